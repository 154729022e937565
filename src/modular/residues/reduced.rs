//! The result of a reduction.

use crate::matrix::Matrix;
use crate::modular::engine::task::Pivots;

/// `[A | B]`, reduced with the pivots of A.
pub(crate) struct Reduced {
    pub pivots: Pivots,
    /// α_r. The other parts are not multiplied by it.
    pub minor: u64,
    /// The reduced rows, on the free columns of A and then on B.
    pub free: Matrix<u64>,
    /// What is left of B in the rows without a pivot.
    pub rest: Matrix<u64>,
}
