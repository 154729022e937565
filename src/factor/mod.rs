//! Irreducible factors of polynomials over Z, number fields and finite fields.
//!
//! A factor is always checked by exact arithmetic. It is irreducible because an image shows that there can be no more
//! factors than were found. Random choices decide only how soon that happens.

mod cantor_zassenhaus;
mod cyclotomic;
mod division;
mod hensel;
mod lattice;
mod over_integers;
mod over_large_fields;
mod over_number_fields;
mod over_prime_fields;
mod separable;
mod series;
mod sparse;
mod sums;
mod trager;
mod van_hoeij;

pub(crate) use cyclotomic::cyclotomic;
pub(crate) use sums::{CoefficientField, factor_all};
