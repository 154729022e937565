//! Matrices whose ring is known only at run time, and the operations on them.
//!
//! A field carries every such matrix: its coefficients, or the rational functions over them. The smaller ring that
//! the entries lie in is found by looking at them.

pub(crate) mod answer;
mod any_matrix;
mod assumptions;
pub(crate) mod carrier;
mod check;
pub(crate) mod declared;
pub(crate) mod definition;
mod entry;
mod factors;
pub(crate) mod label;
mod modulo;
pub(crate) mod name;
mod operation;
mod ops;
mod options;
pub(crate) mod points;
mod report;
mod request;
pub(crate) mod route;
mod spectrum;
mod storage;
mod univariate;
pub(crate) mod value;

pub use any_matrix::AnyMatrix;
pub use entry::{Entry, Term};
pub use factors::Factors;
pub(crate) use label::Label;
pub use operation::Operation;
pub use options::{OptionInfo, OptionKind};
pub use report::Report;
pub use request::Request;
pub(crate) use storage::LONGEST_SIDE;
pub use value::Value;
