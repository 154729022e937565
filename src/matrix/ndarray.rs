//! To and from the two-dimensional arrays of `ndarray`.

use ndarray::{Array2, ArrayBase, Data, Ix2};

use super::dense::Matrix;

/// An array or a view, in any memory order.
impl<T: Clone, S: Data<Elem = T>> From<&ArrayBase<S, Ix2>> for Matrix<T> {
    fn from(a: &ArrayBase<S, Ix2>) -> Self {
        Self::from_fn(a.nrows(), a.ncols(), |i, j| a[(i, j)].clone())
    }
}

impl<T: Clone> From<&Matrix<T>> for Array2<T> {
    fn from(a: &Matrix<T>) -> Self {
        Self::from_shape_fn(a.shape(), |place| a[place].clone())
    }
}
