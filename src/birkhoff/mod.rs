//! Birkhoff factorization of loops whose determinant is a monomial.

mod approximants;
pub(crate) mod clancey_gohberg;
mod factor;
mod loops;
mod result;
pub(crate) mod split;

pub(crate) use factor::birkhoff;
pub(crate) use loops::Loop;
pub(crate) use result::are_stable;
pub use result::{Birkhoff, Order};
