//! Reading a matrix: decode the text, find its dialects, parse it in each, infer the ring.

mod agree;
mod census;
mod decode;
mod detect;
mod dialects;
mod evaluate;
mod evaluation;
mod expr;
mod fault;
mod files;
mod filler;
mod grid;
mod ground;
mod intake;
mod integers;
mod meanings;
mod options;
mod reading;
mod relations;
mod ring_line;
mod size;
mod substitution;
mod syntax;

pub(super) use agree::Outcome;
pub(super) use intake::Intake;
pub use options::{InputFormat, Limits};
