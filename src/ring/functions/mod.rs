//! Exponential, circular and hyperbolic functions, and square roots of polynomials.
//!
//! The real parts of all exponents span a lattice, and so do the angles. The exponentials of their bases are
//! algebraically independent over the variables (Ax 1971), so they are further variables, and every identity becomes
//! one of Laurent polynomials. A root is a variable whose square is replaced by its radicand.

mod calls;
mod elementary;
mod folding;
mod formula;
mod shortest;
mod symbols;

pub(crate) use calls::{Call, Calls, Family, Frame, Function, Root};
pub use elementary::{Elementary, FunctionField};
pub(crate) use formula::{Formula, Key};
