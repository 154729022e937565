//! Tests that need what is private: another tuning, and a description of coefficients.

mod batches;
mod cube_root;
mod sparse;
pub(crate) mod support;
mod thresholds;
