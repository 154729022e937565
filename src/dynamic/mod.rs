//! Matrices whose ring is known only at run time, and the operations on them.
//!
//! Six fields carry every such matrix: Q, GF(p), Q with square roots, and the rational functions
//! over each. The smaller ring that the entries lie in is found by looking at them.

mod any_matrix;
mod assumptions;
pub(crate) mod carrier;
mod check;
pub(crate) mod entry;
mod factor;
pub(crate) mod label;
mod linear;
mod loops;
pub(crate) mod name;
mod normal_forms;
pub(crate) mod report;
mod request;
mod univariate;

pub use any_matrix::AnyMatrix;
pub use entry::{Entry, Term};
pub(crate) use label::Label;
pub use report::{Report, Value};
pub use request::{Operation, Request};
