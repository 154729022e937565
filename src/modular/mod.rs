//! The modular engine: exact answers from images modulo word-size primes.
//!
//! It works on plain numbers and knows nothing of rings. A matrix arrives as a [`FlatMatrix`], a
//! [`images::Task`] runs on its images, and interpolation and Chinese remaindering rebuild the minors.

pub(crate) mod block;
pub(crate) mod crt;
pub(crate) mod decimal;
pub(crate) mod dixon;
pub(crate) mod eliminate;
pub(crate) mod flat;
pub(crate) mod gcd;
pub(crate) mod images;
mod interpolate;
pub(crate) mod kernel;
pub(crate) mod lift;
mod paired;
pub(crate) mod primes;
mod product;
pub(crate) mod radicals;
pub(crate) mod scalar;
pub(crate) mod simd;
pub(crate) mod tasks;
#[cfg(test)]
mod tests;

pub(crate) use flat::FlatMatrix;
