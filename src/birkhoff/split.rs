//! The inner and the outer factor of a polynomial matrix.
//!
//! `M·M₊⁻¹ = M₋·diag(z^k)` is the column Popov form of M, with pivots taken from the top. Its column
//! degrees are the indices, and the conditions on a Popov form are those on the normal form of M₋.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::popov_factors;
use crate::matrix::{Matrix, sorted};
use crate::ring::{Field, Polynomial, Polynomials, Ring};

pub(crate) type PolynomialMatrix<K> = Matrix<Polynomial<<K as Ring>::Elem>>;

/// `N = inner·outer`, where `inner` is in column Popov form and its degrees decrease.
pub(crate) struct Split<E> {
    pub degrees: Vec<usize>,
    pub inner: Matrix<Polynomial<E>>,
    pub outer: Matrix<Polynomial<E>>,
}

/// Splits the first columns of `generators` by the canonical basis of all of them. `minor` is the
/// determinant of those first columns.
pub(crate) fn split<K: Field>(
    ring: &Polynomials<K>,
    generators: &PolynomialMatrix<K>,
    minor: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Split<K::Elem>> {
    let size = generators.rows();
    // A Popov pivot is the last of highest degree; reversing makes it the first.
    let rows = Matrix::from_fn(generators.cols(), size, |i, j| {
        generators[(size - 1 - j, i)].clone()
    });
    let basis = popov_factors(ring, &rows, minor, settings)?;
    let degree = |k: usize| basis.rows[(k, k)].degree().unwrap_or(0);
    let order = sorted((0..size).rev(), &|&k| -(degree(k) as i64));
    Ok(Split {
        degrees: order.iter().map(|&k| degree(k)).collect(),
        inner: Matrix::from_fn(size, size, |i, j| {
            basis.rows[(order[j], size - 1 - i)].clone()
        }),
        outer: Matrix::from_fn(size, size, |i, j| basis.cofactor[(j, order[i])].clone()),
    })
}
