//! The finite rings beyond GF(p) in a word: Z/N, primes of any size, and GF(q).
//!
//! Their products are costly to reduce, so elimination is arranged to reduce once for each entry. It rests on one
//! operation, a combination of stored lines, which each ring does its own way.

mod big_prime;
mod binary;
mod eliminate;
mod galois;
pub(crate) mod goal;
mod hessenberg;
mod limbs;
pub(crate) mod lines;
pub(crate) mod logarithms;
pub(crate) mod modulo;
mod packed;
pub(crate) mod sampling;

pub use big_prime::BigPrimeField;
pub(crate) use eliminate::reach;
pub use galois::{GaloisElement, GaloisField};
pub use modulo::IntegersModulo;
