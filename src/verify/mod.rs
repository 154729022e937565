//! The definitions of the results, as checks.
//!
//! Only ring arithmetic and the plain matrix product are used here. The one elimination is
//! this module's own, so a fault in the algorithms cannot hide itself.

mod arithmetic;
mod elimination;
pub(crate) mod forms;
pub(crate) mod ldu;
pub(crate) mod linear;
pub(crate) mod loops;

pub(crate) use arithmetic::{is_zero_where, permutation, require, require_equal, times};
pub(crate) use elimination::{det, profile, rank};
