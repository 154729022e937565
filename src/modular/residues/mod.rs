//! Matrices over GF(p), which are their own images: as words, and over GF(2) as bits.

mod bits;
mod dispatch;
mod reduced;
mod words;

pub(crate) use dispatch::{last_minor, product, reduce};
pub(crate) use reduced::Reduced;
