//! Residues in machine words: primes, vector kernels, and elimination modulo a prime.

pub(crate) mod block;
mod combination;
pub(crate) mod convolution;
pub(crate) mod decimal;
pub(crate) mod eliminate;
pub(crate) mod galois;
pub(crate) mod kernel;
pub(crate) mod limbs;
mod narrow;
pub(crate) mod paired;
pub(crate) mod polynomial;
pub(crate) mod primes;
pub(crate) mod product;
pub(crate) mod roots;
pub(crate) mod scalar;
mod scalar_pairs;
pub(crate) mod scratch;
pub(crate) mod simd;
pub(crate) mod transform;
mod vectors;
pub(super) mod wide;
pub(crate) mod zech;
