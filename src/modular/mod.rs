//! Exact answers from images modulo word-size primes. It works on plain numbers and knows nothing of rings.

pub(crate) mod engine;
pub(crate) mod long;
pub(crate) mod residues;
#[cfg(test)]
mod tests;
pub(crate) mod word;
