//! Residues in machine words: primes, vector kernels, and elimination modulo a prime.

pub(crate) mod block;
pub(crate) mod convolution;
pub(crate) mod decimal;
pub(crate) mod eliminate;
pub(crate) mod kernel;
pub(crate) mod limbs;
mod narrow;
pub(crate) mod paired;
pub(crate) mod polynomial;
pub(crate) mod primes;
pub(crate) mod product;
pub(crate) mod scalar;
pub(crate) mod scratch;
pub(crate) mod simd;
pub(crate) mod transform;
mod wide;
pub(crate) mod zech;
