//! Combinations of stored rows or columns.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::traits::Ring;

/// A finite ring that keeps vectors in the form that it combines fastest.
pub(crate) trait Combining: Ring {
    type Lines;

    /// Room for `count` lines of this length.
    fn lines(&self, length: usize, count: usize) -> Self::Lines;

    fn push(&self, lines: &mut Self::Lines, line: &[Self::Elem]);

    /// Subtracts each line times its factor from `target`, at these increasing positions.
    fn subtract(
        &self,
        target: &mut [Self::Elem],
        factors: &[&Self::Elem],
        lines: &Self::Lines,
        positions: &[usize],
    );

    /// `None` unless `a` is a unit.
    fn reciprocal(&self, a: &Self::Elem) -> Option<Self::Elem>;
}

pub(crate) fn all_positions(length: usize) -> Vec<usize> {
    (0..length).collect()
}

pub(crate) fn scale<R: Ring>(ring: &R, line: &mut [R::Elem], factor: &R::Elem) {
    if ring.is_one(factor) {
        return;
    }
    for entry in line {
        if !ring.is_zero(entry) {
            *entry = ring.mul(entry, factor);
        }
    }
}

/// The rows of `−a`, so that subtracting a combination of them multiplies by `a`.
pub(super) fn negated_rows<R: Combining>(ring: &R, a: &Matrix<R::Elem>) -> R::Lines {
    let mut lines = ring.lines(a.cols(), a.rows());
    for i in 0..a.rows() {
        let negated: Vec<R::Elem> = a.row(i).iter().map(|entry| ring.neg(entry)).collect();
        ring.push(&mut lines, &negated);
    }
    lines
}

pub(crate) fn product<R: Combining>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    let lines = negated_rows(ring, b);
    let positions = all_positions(b.cols());
    let mut product = Matrix::filled(a.rows(), b.cols(), ring.zero());
    for i in 0..a.rows() {
        settings.report("product", i, a.rows())?;
        let factors: Vec<&R::Elem> = a.row(i).iter().collect();
        ring.subtract(product.row_mut(i), &factors, &lines, &positions);
    }
    Ok(product)
}
