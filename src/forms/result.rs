//! Normal forms with their transforms.

use crate::matrix::Matrix;
use crate::ring::{Ring, RingMatrix};

/// `transform·A = form`, where the transform is invertible over the ring.
#[derive(Clone, Debug)]
pub struct RowForm<R: Ring> {
    pub(crate) form: RingMatrix<R>,
    pub(crate) transform: RingMatrix<R>,
}

impl<R: Ring> RowForm<R> {
    /// The normal form, m×n, with its zero rows last.
    pub fn form(&self) -> &RingMatrix<R> {
        &self.form
    }

    /// The transform, m×m.
    pub fn transform(&self) -> &RingMatrix<R> {
        &self.transform
    }

    /// From the basis of A, or of `[A | I]`.
    pub(super) fn split(ring: &R, basis: &Matrix<R::Elem>, (rows, cols): (usize, usize)) -> Self {
        let whole = basis.above(&Matrix::filled(
            rows - basis.rows(),
            basis.cols(),
            ring.zero(),
        ));
        Self {
            form: RingMatrix::over(ring, whole.block(0..rows, 0..cols)),
            transform: RingMatrix::over(ring, whole.block(0..rows, cols..whole.cols())),
        }
    }

    pub(crate) fn rank(&self) -> usize {
        let ring = self.form.ring();
        let is_live = |&i: &usize| self.form.row(i).iter().any(|entry| !ring.is_zero(entry));
        (0..self.form.rows()).take_while(is_live).count()
    }

    /// The rows of the transform that give zero rows, as columns.
    pub(super) fn into_kernel(self) -> Matrix<R::Elem> {
        let (rows, cols) = self.transform.shape();
        self.transform.block(self.rank()..rows, 0..cols).transpose()
    }
}

/// `left·A·right = form`, where both transforms are invertible over the ring.
#[derive(Clone, Debug)]
pub struct Smith<R: Ring> {
    pub(crate) form: RingMatrix<R>,
    pub(crate) left: RingMatrix<R>,
    pub(crate) right: RingMatrix<R>,
}

impl<R: Ring> Smith<R> {
    /// The diagonal form, m×n, in which each entry divides the next.
    pub fn form(&self) -> &RingMatrix<R> {
        &self.form
    }

    /// The left transform, m×m.
    pub fn left(&self) -> &RingMatrix<R> {
        &self.left
    }

    /// The right transform, n×n.
    pub fn right(&self) -> &RingMatrix<R> {
        &self.right
    }
}

/// The canonical basis of the module that the rows of A span, with `A = cofactor·rows` if asked for.
pub(crate) struct Basis<E> {
    pub rows: Matrix<E>,
    pub cofactor: Matrix<E>,
}
