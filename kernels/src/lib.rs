//! Residues in machine words: primes, vector kernels, and elimination modulo a prime.
//!
//! These are the inner loops of `ringmat`, and have no stable interface. They are a crate of their own so that they can
//! be compiled as one unit, in which everything is inlined, while the far larger rest is compiled in parts.

pub mod arrays;
pub mod bits;
pub mod block;
mod combination;
pub mod convolution;
pub mod eliminate;
pub mod galois;
pub mod kernel;
mod narrow;
pub mod paired;
pub mod parallel;
pub mod polynomial;
pub mod primes;
pub mod product;
pub mod roots;
pub mod scalar;
mod scalar_pairs;
pub mod scratch;
pub mod simd;
pub mod transform;
pub mod tuning;
mod vectors;
pub mod wide;
pub mod zech;
