//! The Hermite basis over any Euclidean domain.
//!
//! If `A·y = d·b`, every row v of the lattice has `v·y ≡ 0 mod d`. A few such conditions nearly
//! always give the whole lattice (Pauderis and Storjohann 2013). What they miss has a small
//! determinant, and is found modulo that.

use super::Basis;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::reduce::{Scale, reduce};
use crate::linear::{det, mul};
use crate::matrix::{Matrix, complement};
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::{Shifted, exact, normal, remainder};
use crate::ring::internals::Internals;
use crate::ring::matrices::{diagonal, divided, identity};
use crate::ring::{Domain, Euclidean, Ring, product};

fn subtract<R: Ring>(ring: &R, row: &mut [R::Elem], factor: R::Elem, values: &[R::Elem]) {
    if !ring.is_zero(&factor) {
        ring.subtract_combination(
            row,
            &[Shifted {
                factor,
                offset: 0,
                values,
            }],
        );
    }
}

pub(super) fn hermite_basis<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    with_cofactor: bool,
    settings: &Settings,
) -> Result<Basis<R::Elem>> {
    let determinant = if a.rows() == a.cols() {
        det(ring, a, settings)?
    } else {
        ring.zero()
    };
    let (rows, cols) = if ring.is_zero(&determinant) {
        of_any_rank(ring, a, settings)?
    } else {
        (
            of_nonsingular(ring, a, &determinant, settings)?,
            (0..a.cols()).collect(),
        )
    };
    let cofactor = match with_cofactor {
        true => right_quotient(ring, a.select_cols(&cols), &rows.select_cols(&cols)),
        false => Matrix::from_vec(0, rows.rows(), Vec::new()),
    };
    Ok(Basis { rows, cofactor })
}

/// The basis and its pivot columns. Those columns alone decide it; the others follow linearly.
fn of_any_rank<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<(Matrix<R::Elem>, Vec<usize>)> {
    let reduced = reduce(
        ring,
        a,
        &Matrix::from_vec(a.rows(), 0, Vec::new()),
        Scale::Any,
        settings,
    )?;
    let (rows, cols): (Vec<usize>, Vec<usize>) = reduced.pivots.iter().copied().unzip();
    let square = a.select(&rows, &cols);
    let mut h = of_nonsingular(ring, &square, &det(ring, &square, settings)?, settings)?;
    insert_rows(
        ring,
        &mut h,
        &a.select(&complement(a.rows(), &rows), &cols),
        None,
        settings,
    )?;
    let others = divided(
        ring,
        mul(ring, &h, &reduced.free, settings)?,
        &reduced.scale,
    );
    let order = crate::matrix::inverted(&crate::matrix::completed(a.cols(), &cols));
    Ok((h.beside(&others).select_cols(&order), cols))
}

/// Numerators of `A⁻¹·b` for a few fixed b, as columns, and their denominator.
pub(super) fn projections<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<(Matrix<R::Elem>, R::Elem)> {
    let mut random = Sequence(2);
    let b = Matrix::from_fn(a.rows(), tuning().projections, |_, _| {
        ring.integer(random.below(256).into())
    });
    reduce(ring, a, &b, Scale::Any, settings).map(|reduced| (reduced.free, reduced.scale))
}

fn pivot_product<R: Ring>(ring: &R, h: &Matrix<R::Elem>) -> R::Elem {
    product(ring, (0..h.rows()).map(|i| &h[(i, i)]))
}

fn of_nonsingular<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    determinant: &R::Elem,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let size = a.rows();
    let (numerators, denominator) = projections(ring, a, settings)?;
    let missing =
        |h: &Matrix<R::Elem>| normal(ring, &exact(ring, determinant, &pivot_product(ring, h)));
    let mut h = identity(ring, size);
    for column in 0..numerators.cols() {
        settings.check_cancelled()?;
        if ring.is_one(&missing(&h)) {
            return Ok(h);
        }
        let y = crate::ring::matrices::classical(
            ring,
            h.view(),
            numerators.view().block(0..size, column..column + 1),
        );
        h = compose(ring, &orthogonal(ring, y.entries(), &denominator), &h);
    }
    let modulus = missing(&h);
    if ring.is_one(&modulus) {
        return Ok(h);
    }
    let mut rest = diagonal(ring, (size, size), &vec![modulus.clone(); size]);
    insert_rows(
        ring,
        &mut rest,
        &right_quotient(ring, a.clone(), &h),
        Some(modulus),
        settings,
    )?;
    Ok(compose(ring, &rest, &h))
}

/// The Hermite basis of the vectors v with `v·y ≡ 0 mod d`.
fn orthogonal<R: Euclidean>(ring: &R, y: &[R::Elem], d: &R::Elem) -> Matrix<R::Elem> {
    /// A column with a pivot other than 1, where `common = gcd(d, y_j, y_(j+1), …) ≡ weight·y_j`.
    struct Step<E> {
        column: usize,
        common: E,
        weight: E,
    }
    let mut h = identity(ring, y.len());
    let mut common = normal(ring, d);
    let mut steps = Vec::<Step<R::Elem>>::new();
    for i in (0..y.len()).rev() {
        let residue = remainder(ring, &y[i], &common);
        let own = (!ring.is_zero(&residue)).then(|| ring.extended_gcd(&residue, &common));
        if let Some((smaller, _, _)) = &own {
            h[(i, i)] = exact(ring, &common, smaller);
        }
        let mut target = ring.neg(&ring.mul(&h[(i, i)], &y[i]));
        for (later, step) in steps.iter().enumerate().rev() {
            let j = step.column;
            h[(i, j)] = remainder(
                ring,
                &ring.mul(&exact(ring, &target, &step.common), &step.weight),
                &h[(j, j)],
            );
            if later > 0 {
                target = remainder(ring, &ring.sub(&target, &ring.mul(&h[(i, j)], &y[j])), d);
            }
        }
        if let Some((smaller, weight, _)) = own {
            steps.push(Step {
                column: i,
                common: smaller.clone(),
                weight,
            });
            common = smaller;
        }
    }
    h
}

/// The Hermite basis of the product of two of them, which are mostly the identity.
fn compose<R: Euclidean>(
    ring: &R,
    left: &Matrix<R::Elem>,
    right: &Matrix<R::Elem>,
) -> Matrix<R::Elem> {
    let mut h = Matrix::filled(left.rows(), left.rows(), ring.zero());
    for i in 0..left.rows() {
        for k in (i..left.rows()).filter(|&k| !ring.is_zero(&left[(i, k)])) {
            subtract(
                ring,
                &mut h.row_mut(i)[k..],
                ring.neg(&left[(i, k)]),
                &right.row(k)[k..],
            );
        }
    }
    reduce_above_pivots(ring, &mut h);
    h
}

fn reduce_above_pivots<R: Euclidean>(ring: &R, h: &mut Matrix<R::Elem>) {
    let size = h.rows();
    for i in (0..size).rev() {
        let (row, below) = h.entries_mut()[i * size..].split_at_mut(size);
        // Over Z[I], a product of normal pivots need not be normal.
        let unit = ring.unit_part(&row[i]);
        if !ring.is_one(&unit) {
            for entry in &mut row[i..] {
                *entry = exact(ring, entry, &unit);
            }
        }
        for (j, pivot_row) in (i + 1..size).zip(below.chunks(size)) {
            if !ring.is_zero(&row[j])
                && let Some((quotient, _)) = ring.div_rem(&row[j], &pivot_row[j])
            {
                subtract(ring, &mut row[j..], quotient, &pivot_row[j..]);
            }
        }
    }
}

/// `a·h⁻¹`, for a triangular h whose lattice holds the rows of `a`.
fn right_quotient<R: Domain>(
    ring: &R,
    mut a: Matrix<R::Elem>,
    h: &Matrix<R::Elem>,
) -> Matrix<R::Elem> {
    let supports: Vec<Vec<usize>> = (0..h.rows())
        .map(|j| (0..j).filter(|&k| !ring.is_zero(&h[(k, j)])).collect())
        .collect();
    for i in 0..a.rows() {
        for (j, support) in supports.iter().enumerate() {
            let known = ring.dot(
                &support
                    .iter()
                    .map(|&k| (&a[(i, k)], &h[(k, j)]))
                    .collect::<Vec<_>>(),
            );
            a[(i, j)] = exact(ring, &ring.sub(&a[(i, j)], &known), &h[(j, j)]);
        }
    }
    a
}

/// Adds rows to the lattice of the triangular `h`, which holds `modulus` times every unit vector.
/// Its own determinant always serves, and shrinks on the way.
fn insert_rows<R: Euclidean>(
    ring: &R,
    h: &mut Matrix<R::Elem>,
    rows: &Matrix<R::Elem>,
    modulus: Option<R::Elem>,
    settings: &Settings,
) -> Result<()> {
    for at in 0..rows.rows() {
        settings.report("Hermite form", at, rows.rows())?;
        let modulus = modulus.clone().unwrap_or_else(|| pivot_product(ring, h));
        let mut row = rows.row(at).to_vec();
        for j in 0..h.rows() {
            row[j] = remainder(ring, &row[j], &modulus);
            if let Some(quotient) = ring.divide(&row[j], &h[(j, j)]) {
                subtract(ring, &mut row[j..], quotient, &h.row(j)[j..]);
                continue;
            }
            // [[s, t], [u, v]] has determinant 1, and takes the two entries of column j to g and 0.
            let (g, s, t) = ring.extended_gcd(&h[(j, j)], &row[j]);
            let u = ring.neg(&exact(ring, &row[j], &g));
            let v = exact(ring, &h[(j, j)], &g);
            for (kept, entry) in h.row_mut(j).iter_mut().zip(&mut row).skip(j + 1) {
                let upper = ring.dot(&[(&s, kept), (&t, entry)]);
                let lower = ring.dot(&[(&u, kept), (&v, entry)]);
                *kept = remainder(ring, &upper, &modulus);
                *entry = remainder(ring, &lower, &modulus);
            }
            h[(j, j)] = g;
        }
    }
    reduce_above_pivots(ring, h);
    Ok(())
}
