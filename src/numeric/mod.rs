//! Rigorous numerics: complex balls, and the zeros of polynomials in disks of their own.

pub(crate) mod ball;
mod ball_matrices;
mod ball_polynomials;
pub(crate) mod decimals;
mod doubles;
mod guess;
pub(crate) mod on_circle;
pub(crate) mod roots;
pub(crate) mod rounding;
pub(crate) mod spectrum_error;
