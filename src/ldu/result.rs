//! The factorization.

use super::thin::Thin;
use crate::matrix::Matrix;
use crate::ring::Domain;

/// `A = L·D·U` for an m×n matrix of rank r, with L and U triangular and in the ring of A.
///
/// In each column from left to right, the pivot is the topmost nonzero entry of the Schur
/// complement. α_k is the minor on the first k pivots. L and U hold the minors that border those,
/// and D has `1/(α_(k−1)·α_k)` at pivot k.
///
/// ```
/// use ringmat::{RingMatrix, ring::Integers};
///
/// let f = "[[0, 2], [3, 1]]".parse::<RingMatrix<Integers>>()?.ldu()?;
/// assert_eq!(f.pivots(), [(1, 0), (0, 1)]);
/// assert_eq!(f.upper().to_string(), "[[3, 1],\n [0, 6]]");
/// assert_eq!(f.det()?.to_string(), "-6");
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Ldu<R: Domain> {
    pub(crate) ring: R,
    pub(crate) thin: Thin<R::Elem>,
}

impl<R: Domain> Ldu<R> {
    /// The ring of A.
    pub fn ring(&self) -> &R {
        &self.ring
    }

    /// The shape of A.
    pub fn shape(&self) -> (usize, usize) {
        (self.thin.lower.rows(), self.thin.upper.cols())
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.thin.pivots.len()
    }

    /// The row and column of each pivot: the rank profile matrix of A.
    pub fn pivots(&self) -> &[(usize, usize)] {
        &self.thin.pivots
    }

    /// α₁ … α_r.
    pub fn minors(&self) -> Vec<R::Elem> {
        (0..self.rank())
            .map(|k| self.thin.minor(k).clone())
            .collect()
    }

    /// `α_(k−1)·α_k` for each pivot: the reciprocals of the entries of D.
    pub fn denominators(&self) -> Vec<R::Elem> {
        (0..self.rank())
            .map(|k| {
                self.ring
                    .mul(&self.thin.leading(&self.ring, k), self.thin.minor(k))
            })
            .collect()
    }

    /// The m×r matrix of the columns of L that have a pivot, in the order of the pivots.
    pub fn thin_lower(&self) -> &Matrix<R::Elem> {
        &self.thin.lower
    }

    /// The r×n matrix of the rows of U that have a pivot.
    pub fn thin_upper(&self) -> &Matrix<R::Elem> {
        &self.thin.upper
    }
}
