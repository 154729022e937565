//! Rigorous numerics: complex balls, and the zeros of polynomials in disks of their own.

pub(crate) mod ball;
mod guess;
pub(crate) mod roots;
