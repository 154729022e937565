//! Tests that need what is private: another tuning, and a description of coefficients.

mod cube_root;
mod sparse;
mod support;
mod thresholds;
