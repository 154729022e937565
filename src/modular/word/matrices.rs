//! Between matrices of words and the kernels' blocks.

use ringmat_kernels::block::{Block, Rows};

use crate::matrix::Matrix;

/// Without the padding.
pub(crate) fn matrix_of(block: &Block, cols: usize) -> Matrix<u64> {
    let mut entries = Vec::with_capacity(block.rows * cols);
    for i in 0..block.rows {
        entries.extend_from_slice(&block.row(i)[..cols]);
    }
    Matrix::from_vec(block.rows, cols, entries)
}

#[inline]
pub(crate) fn rows_of(matrix: &Matrix<u64>) -> Rows<'_> {
    Rows {
        data: matrix.entries(),
        rows: matrix.rows(),
        words: matrix.cols(),
        stride: matrix.cols(),
    }
}
