//! The neutral form of an element of any built-in ring: a sum of terms, or a quotient of two.
//!
//! The engine, conversion, printing and the numerics all work on it, and so are written once.

mod coefficients;
mod sums;
mod term;
mod text;

pub(crate) use coefficients::{Coefficients, Description, Structure};
pub(crate) use sums::{
    Parts, Translation, convert, integer_of, not_an_element, sign, sum_of, terms_of,
};
pub(crate) use term::{PlainTerms, Powers, Term, collected, lifted_terms, used_elements};
pub(crate) use text::{SumWriter, is_sum, write_terms};

pub(crate) use crate::modular::engine::basis::BasisElement;
