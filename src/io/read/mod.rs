//! Reading a matrix: decode the text, find its dialects, parse it in each, infer the ring.

mod agree;
mod decode;
mod detect;
mod dialects;
mod evaluate;
mod expr;
mod fault;
mod files;
mod grid;
mod intake;
mod integers;
mod options;
mod reading;
mod ring_line;
mod size;
mod syntax;

pub(super) use agree::Outcome;
pub(super) use intake::Intake;
pub use options::{InputFormat, Limits};
