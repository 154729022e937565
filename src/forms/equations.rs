//! Linear equations and congruences whose unknowns lie in the ring itself.

use super::RowForm;
use super::row_forms::{hermite, popov, popov_kernel};
use crate::base::error::{Error, Result, abridged};
use crate::base::settings::Settings;
use crate::linear::{Solution, check_heights, kernel, mul, solve};
use crate::matrix::Matrix;
use crate::ring::dense::{normal, remainder};
use crate::ring::matrices::diagonal;
use crate::ring::transfer::Poly;
use crate::ring::{Euclidean, Field, Polynomials, Ring, RingMatrix, text};

/// The solution of `A·X = B` that is reduced by the kernel's Hermite basis.
pub(crate) fn hermite_solve<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Solution<R>> {
    let row_form = |rows: &Matrix<R::Elem>| hermite(ring, rows, true, settings);
    let pivot = |vector: &[R::Elem]| vector.iter().position(|entry| !ring.is_zero(entry));
    solve_in_ring(ring, (a, b), &row_form, &pivot, settings)
}

/// The solution that is reduced by the kernel's Popov basis, and so has the least degree.
pub(crate) fn popov_solve<K: Field>(
    ring: &Polynomials<K>,
    a: &Matrix<Poly<K>>,
    b: &Matrix<Poly<K>>,
    settings: &Settings,
) -> Result<Solution<Polynomials<K>>> {
    let row_form = |rows: &Matrix<Poly<K>>| popov(ring, rows, &[], true, settings);
    let pivot = |vector: &[Poly<K>]| (0..vector.len()).max_by_key(|&j| vector[j].degree());
    solve_in_ring(ring, (a, b), &row_form, &pivot, settings)
}

type RowFormOf<'a, R> = &'a dyn Fn(&Matrix<<R as Ring>::Elem>) -> Result<RowForm<R>>;
type PivotOf<'a, E> = &'a dyn Fn(&[E]) -> Option<usize>;

/// With `A·V = [H | 0]` for a unimodular V and independent columns H, the solutions are V times those of `H·Y = B`.
fn solve_in_ring<R: Euclidean>(
    ring: &R,
    (a, b): (&Matrix<R::Elem>, &Matrix<R::Elem>),
    row_form: RowFormOf<'_, R>,
    pivot: PivotOf<'_, R::Elem>,
    settings: &Settings,
) -> Result<Solution<R>> {
    check_heights("solve", a.shape(), b.shape())?;
    let inner = settings.inner();
    match solve(ring, a, b, &inner) {
        Ok(found) if found.kernel().cols() == 0 => return Ok(found),
        Ok(_) | Err(Error::NotInRing) => {}
        Err(error) => return Err(error),
    }
    let found = row_form(&a.transpose())?;
    let rank = found.rank();
    let h = found.form.block(0..rank, 0..a.rows()).transpose();
    let y = match solve(ring, &h, b, &inner) {
        Err(Error::NotInRing) => return Err(needs_fractions(ring, &h, b, &inner)?),
        other => other?.particular,
    };
    let v = found.transform.block(0..rank, 0..a.cols());
    let mut solutions = mul(ring, &y.transpose(), &v, &inner)?;
    let kernel = found.transform.block(rank..a.cols(), 0..a.cols());
    for k in 0..solutions.rows() {
        settings.check_cancelled()?;
        reduce(ring, solutions.row_mut(k), &kernel, pivot);
    }
    Ok(Solution {
        particular: RingMatrix::over(ring, solutions.transpose()),
        kernel: RingMatrix::over(ring, kernel.transpose()),
    })
}

/// Names the first column of `H⁻¹·B` that has a denominator.
fn needs_fractions<R: Euclidean>(
    ring: &R,
    h: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Error> {
    for column in 0..b.cols() {
        // The one relation between the columns of H and this one has no common factor.
        let relation = kernel(ring, &h.beside(&b.select_cols(&[column])), settings)?;
        let multiplier = normal(ring, &relation[(h.cols(), 0)]);
        if !ring.is_one(&multiplier) {
            let multiplier = abridged(&text(ring, &multiplier));
            return Ok(Error::NoSolutionInRing { column, multiplier });
        }
    }
    Ok(Error::NotInRing)
}

/// Subtracts multiples of the rows of a canonical basis, until each of their pivots leaves only a remainder.
fn reduce<R: Euclidean>(
    ring: &R,
    vector: &mut [R::Elem],
    basis: &Matrix<R::Elem>,
    pivot: PivotOf<'_, R::Elem>,
) {
    let mut is_reduced = false;
    while !is_reduced {
        is_reduced = true;
        for row in (0..basis.rows()).map(|i| basis.row(i)) {
            let j = pivot(row).expect("a basis vector is not 0");
            let (multiple, _) = ring.div_rem(&vector[j], &row[j]).expect("a pivot is not 0");
            if ring.is_zero(&multiple) {
                continue;
            }
            is_reduced = false;
            for (entry, value) in vector.iter_mut().zip(row) {
                *entry = ring.sub(entry, &ring.mul(&multiple, value));
            }
        }
    }
}

/// The Popov basis, as columns, of the vectors v with `(row i)·v ≡ 0` modulo `moduli[i]` for all i.
pub(crate) fn solve_congruences<K: Field>(
    ring: &Polynomials<K>,
    rows: &Matrix<Poly<K>>,
    moduli: &[Poly<K>],
    settings: &Settings,
) -> Result<Matrix<Poly<K>>> {
    let (count, size) = rows.shape();
    let reduced = Matrix::from_fn(count, size, |i, j| {
        remainder(ring, &rows[(i, j)], &moduli[i])
    });
    // The quotients by the moduli have lower degrees than v, so the kernel's pivots all lie in v.
    let system = reduced.beside(&diagonal(ring, (count, count), moduli));
    Ok(popov_kernel(ring, &system, settings)?.block(0..size, 0..size))
}
