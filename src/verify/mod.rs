//! The definitions of the results, as checks.
//!
//! Ring arithmetic, matrix products and ball arithmetic are shared with the algorithms. Every elimination is this
//! module's own, so a fault in theirs cannot hide itself.

mod arithmetic;
mod elimination;
pub(crate) mod forms;
mod laplace;
pub(crate) mod ldu;
pub(crate) mod linear;
pub(crate) mod loops;
pub(crate) mod modulo;
mod points;
pub(crate) mod residual;
mod residues;
pub(crate) mod sparse;
pub(crate) mod spectral;
pub(crate) mod systems;

pub(crate) use arithmetic::{
    is_zero_where, permutation, plain_product, require, require_equal, times,
};
pub(crate) use elimination::{det, has_rank_at_least, profile, rank};
