//! Fields that generators with relations give: number fields over Q, and GF(q) over GF(p).
//!
//! A tower adjoins one generator after another, and its basis is their products. This module has the arithmetic;
//! `fields` builds towers, since that takes factoring and numerics.

mod algebra;
mod constants;
mod cover;
mod description;
mod embeddings;
mod level;
mod number;
mod number_field;
mod spelling;
mod tower;

pub(crate) use constants::Turn;
pub(crate) use level::{Atom, Level, Near, Values};
pub(crate) use number::Number;
pub use number_field::{AlgebraicNumber, NumberField};
pub(crate) use tower::Tower;
