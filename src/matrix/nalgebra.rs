//! To and from the matrices of `nalgebra`.

use nalgebra::{DMatrix, Dim, RawStorage, Scalar};

use super::dense::Matrix;

/// Any matrix, vector or view.
impl<T: Scalar, R: Dim, C: Dim, S: RawStorage<T, R, C>> From<&nalgebra::Matrix<T, R, C, S>>
    for Matrix<T>
{
    fn from(a: &nalgebra::Matrix<T, R, C, S>) -> Self {
        Self::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
    }
}

impl<T: Scalar> From<&Matrix<T>> for DMatrix<T> {
    fn from(a: &Matrix<T>) -> Self {
        Self::from_fn(a.rows(), a.cols(), |i, j| a[(i, j)].clone())
    }
}
