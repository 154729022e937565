//! The one place that picks an algorithm. Choosing is a pure function of a [`Profile`] and a tuning; every method
//! gives the same result.

mod choose;
mod engine;
mod method;
mod profile;
#[cfg(test)]
mod tests;

pub(crate) use choose::{choose, elimination};
pub(crate) use engine::{Interpolation, interpolation_pays, lifting_pays, starts_from_a_divisor};
pub(crate) use method::Method;
pub(crate) use profile::{Profile, Work};
