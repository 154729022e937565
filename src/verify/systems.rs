//! Smith–McMillan forms, coprime fractions and lifting steps.

use super::forms::{equivalent, is_popov, is_smith};
use super::{has_rank_at_least, rank, require, require_equal, times};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::matrix::{Matrix, complement};
use crate::numeric::on_circle::most_of;
use crate::ring::dense::exact;
use crate::ring::matrices::identity;
use crate::ring::transfer::{
    Function, Functions, Poly, column_degrees, degree, highest_degree, over_one_denominator,
    over_row_denominators,
};
use crate::ring::{Field, Laurent, LaurentPolynomial, Polynomials, Ring};

/// With `A = N/q`, the form times q must be the Smith form of N.
pub(crate) fn smith_mcmillan<K: Field>(
    field: &Functions<K>,
    [a, form]: [&Matrix<Function<K>>; 2],
    [left, right]: [&Matrix<Poly<K>>; 2],
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let (n, q) = over_one_denominator(field, a);
    let (smith, denominator) = over_one_denominator(field, form);
    let is_normal = ring.equal(&q, &denominator) && is_smith(ring, &smith);
    require(is_normal, "the form is not in normal form")?;
    equivalent(ring, &n, &smith, left, Some(right), settings)
}

/// The degrees of the columns of a unimodular matrix from `rank` on. They are least if their top coefficients are independent.
pub(crate) fn minimal_indices<K: Field>(
    ring: &Polynomials<K>,
    transform: &Matrix<Poly<K>>,
    rank: usize,
    settings: &Settings,
) -> Result<Vec<i64>> {
    let basis = transform.block(0..transform.rows(), rank..transform.cols());
    let mut degrees = column_degrees(&basis);
    let leading = Matrix::from_fn(basis.rows(), basis.cols(), |i, j| {
        ring.coefficient(&basis[(i, j)], degrees[j])
    });
    require(
        has_rank_at_least(ring.coefficient_ring(), &leading, basis.cols(), settings)?,
        "the last lines of a transform are no minimal basis of the kernel",
    )?;
    degrees.sort_unstable();
    Ok(degrees.into_iter().map(|degree| degree as i64).collect())
}

/// For as many ascending orders as the rank of A.
pub(crate) fn orders_at_infinity<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
    claimed: &[i64],
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let (n, q) = over_one_denominator(field, a);
    let lowest = degree(&q) as i64 - highest_degree(n.entries()) as i64;
    let depths: Option<Vec<usize>> = claimed
        .iter()
        .map(|order| usize::try_from(order.checked_sub(lowest)?).ok())
        .collect();
    let wrong = || Error::Wrong("`orders_at_infinity` is wrong".into());
    let depths = depths
        .filter(|depths| depths.is_sorted())
        .ok_or_else(wrong)?;
    let holds = if depths.last().is_some_and(|&deepest| deepest < depths.len()) {
        has_toeplitz_ranks(ring, &n, &depths, settings)?
    } else {
        depths_by_minors(ring, &n, settings)? == depths
    };
    if holds { Ok(()) } else { Err(wrong()) }
}

/// The block Toeplitz matrix of the top k coefficients has the rank `Σ max(0, k − depth)`.
fn has_toeplitz_ranks<K: Field>(
    ring: &Polynomials<K>,
    n: &Matrix<Poly<K>>,
    depths: &[usize],
    settings: &Settings,
) -> Result<bool> {
    let field = ring.coefficient_ring();
    let (rows, cols) = n.shape();
    let top = highest_degree(n.entries());
    for k in 1..=depths[depths.len() - 1] + 1 {
        let toeplitz = Matrix::from_fn(k * rows, k * cols, |i, j| {
            let power = (i / rows)
                .checked_sub(j / cols)
                .and_then(|depth| top.checked_sub(depth));
            power.map_or_else(
                || field.zero(),
                |power| ring.coefficient(&n[(i % rows, j % cols)], power),
            )
        });
        let expected: usize = depths.iter().map(|&depth| k.saturating_sub(depth)).sum();
        if rank(field, &toeplitz, settings)? != expected {
            return Ok(false);
        }
    }
    Ok(true)
}

/// In Bareiss's elimination with pivots of the highest degree, each has the highest degree of all minors of its size.
fn depths_by_minors<K: Field>(
    ring: &Polynomials<K>,
    n: &Matrix<Poly<K>>,
    settings: &Settings,
) -> Result<Vec<usize>> {
    let top = highest_degree(n.entries());
    let mut rest = n.clone();
    let mut minor = ring.one();
    let mut depths = Vec::new();
    loop {
        settings.check_cancelled()?;
        let highest = (0..rest.entries().len()).max_by_key(|&at| rest.entries()[at].degree());
        let Some(at) = highest.filter(|&at| !ring.is_zero(&rest.entries()[at])) else {
            return Ok(depths);
        };
        let (i, j) = (at / rest.cols(), at % rest.cols());
        let pivot = rest[(i, j)].clone();
        depths.push(top + degree(&minor) - degree(&pivot));
        let (rows, cols) = (complement(rest.rows(), &[i]), complement(rest.cols(), &[j]));
        rest = Matrix::from_fn(rows.len(), cols.len(), |r, c| {
            let along = ring.mul(&pivot, &rest[(rows[r], cols[c])]);
            let across = ring.mul(&rest[(rows[r], j)], &rest[(i, cols[c])]);
            exact(ring, &ring.sub(&along, &across), &minor)
        });
        minor = pivot;
    }
}

/// `A·D = N` and `X·N + Y·D = I`, with Dᵀ in Popov form.
pub(crate) fn right_coprime<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
    [n, d, x, y]: &[Matrix<Poly<K>>; 4],
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let (rows, cols) = a.shape();
    let shapes = [(rows, cols), (cols, cols), (cols, rows), (cols, cols)];
    require(
        [n, d, x, y].map(Matrix::shape) == shapes,
        "the shapes of the parts do not fit together",
    )?;
    let is_regular = (0..cols).all(|j| !ring.is_zero(&d[(j, j)]));
    require(
        is_regular && is_popov(ring, &d.transpose(), &[]),
        "`D` is not in normal form",
    )?;

    let (cleared, denominators) = over_row_denominators(field, a);
    let expected = Matrix::from_fn(rows, cols, |i, j| ring.mul(&denominators[i], &n[(i, j)]));
    require_equal(
        ring,
        &times(ring, &cleared, d, settings)?,
        &expected,
        "the fraction is not the input",
    )?;
    let sum = times(ring, &x.beside(y), &n.above(d), settings)?;
    require_equal(
        ring,
        &sum,
        &identity(ring, cols),
        "the Bézout identity fails",
    )
}

/// `tolerance` is log₂ of the bound on each entry of the error, for factors that are not exact.
pub(crate) fn lifting<K: Field>(
    ring: &Laurent<K>,
    a: &Matrix<LaurentPolynomial<K::Elem>>,
    factors: &[Matrix<LaurentPolynomial<K::Elem>>],
    tolerance: Option<f64>,
    settings: &Settings,
) -> Result<()> {
    let size = a.rows();
    let fit = factors
        .iter()
        .chain([a])
        .all(|factor| factor.shape() == (size, size));
    let Some((last, steps)) = factors.split_last().filter(|_| fit) else {
        return require(false, "the shapes of the factors do not fit together");
    };
    let terms = |entry: &LaurentPolynomial<K::Elem>| entry.coefficients().len();
    let is_monomial = (0..size).all(|k| {
        let in_row: usize = last.row(k).iter().map(terms).sum();
        let in_column: usize = (0..size).map(|i| terms(&last[(i, k)])).sum();
        (in_row, in_column) == (1, 1)
    });
    require(
        is_monomial,
        "the last factor has not one monomial in each row and column",
    )?;

    let mut product = last.clone();
    for step in steps.iter().rev() {
        let nonzero = step.entries().iter().filter(|entry| !ring.is_zero(entry));
        let is_elementary =
            nonzero.count() == size + 1 && (0..size).all(|k| ring.is_one(&step[(k, k)]));
        require(is_elementary, "a step is no elementary matrix")?;
        product = times(ring, step, &product, settings)?;
    }
    let Some(tolerance) = tolerance else {
        return require_equal(
            ring,
            &product,
            a,
            "the factors do not multiply back to the input",
        );
    };
    for (found, wanted) in product.entries().iter().zip(a.entries()) {
        let error = most_of(ring.polynomials(), &ring.sub(found, wanted).body)?;
        require(
            error <= tolerance,
            "the error of the product is not shown to be within `tolerance`",
        )?;
    }
    Ok(())
}
