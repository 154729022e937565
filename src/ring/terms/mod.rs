//! The neutral form of an element of any built-in ring: a sum of terms, or a quotient of two.
//!
//! The engine, conversion, printing and the numerics all work on it, and so are written once.

mod coefficients;
mod functions;
mod sums;
mod term;
mod text;

pub(crate) use coefficients::{Coefficients, Cover, Description, Structure};
pub(crate) use functions::{Functions, StandIns};
pub(crate) use sums::{
    Parts, Translation, convert, convert_by, integer_of, not_an_element, sign, sum_of, terms_of,
    write_terms,
};
pub(crate) use term::{PlainTerms, Powers, Term, collected, lifted_terms, used_elements};
pub(crate) use text::{SumWriter, is_sum};

pub(crate) use crate::modular::engine::basis::BasisElement;
