//! What a finite field can be asked to compute, and its answer.

use crate::matrix::Matrix;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    /// No parts.
    Pivots,
    /// The thin L and U of minors.
    Factors,
    /// With pivots in the first matrix: the reduced rows on the columns without a pivot, and what is left of the second
    /// matrix in the other rows. Both are multiplied by α_r if `is_scaled`.
    Reduction { is_scaled: bool },
    /// Of the two matrices.
    Product,
    /// One row of coefficients, from the constant one up.
    Charpoly,
}

pub struct Reached<E> {
    /// Of the first matrix.
    pub(crate) rows: usize,
    pub(crate) pivots: Vec<(usize, usize)>,
    /// α_r.
    pub(crate) minor: E,
    pub(crate) parts: Vec<Matrix<E>>,
}

impl<E> Reached<E> {
    pub(crate) fn map<T>(self, mut f: impl FnMut(E) -> T) -> Reached<T> {
        Reached {
            rows: self.rows,
            pivots: self.pivots,
            minor: f(self.minor),
            parts: self
                .parts
                .into_iter()
                .map(|part| part.map_into(&mut f))
                .collect(),
        }
    }

    pub(crate) fn next_part(&mut self) -> Matrix<E> {
        self.parts.remove(0)
    }
}
