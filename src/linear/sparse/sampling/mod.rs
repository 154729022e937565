//! Systems with parameters, whose solutions are far smaller than their determinants.
//!
//! Modulo a prime, the system is solved at points (`black_box`). On a line each unknown is a quotient in one variable
//! (`line`), whose coefficients are the homogeneous parts of its numerator and denominator (Cuyt and Lee 2011). Those are
//! interpolated (`zippel`, `quotients`), lifted from the primes, and proved by substitution (`solve`).

mod black_box;
mod formulas;
mod line;
mod quotients;
mod solve;
mod zippel;

pub(super) use formulas::Source;
pub(crate) use formulas::can_sample;
pub(super) use solve::solve_by_samples;
