//! Exact answers from images modulo word-size primes. It works on plain numbers and knows nothing of rings.

pub(crate) mod engine;
#[cfg(test)]
mod tests;
pub(crate) mod word;
