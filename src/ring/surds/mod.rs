//! Numbers with `I` and square roots.

mod arithmetic;
pub(crate) mod radicands;
pub(crate) mod square_roots;

pub use arithmetic::{Surd, Surds};
