//! Finite fields that elements are drawn from.

use std::collections::BTreeSet;

use crate::base::integer::Integer;
use crate::modular::word::scalar::Sequence;
use crate::ring::erased::Erased;
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, Term, sum_of};
use crate::ring::traits::{Field, Ring};
use crate::ring::word_field::WordField;

pub(crate) trait Finite: Field {
    /// The number of elements.
    fn order(&self) -> Integer;

    fn random_element(&self, random: &mut Sequence) -> Self::Elem;
}

impl Finite for WordField {
    fn order(&self) -> Integer {
        self.size().into()
    }

    fn random_element(&self, random: &mut Sequence) -> u64 {
        self.random(random)
    }
}

/// For one that holds a finite field.
impl Finite for Erased {
    fn order(&self) -> Integer {
        let coefficients = self.structure().unwrap_or_default().coefficients;
        coefficients
            .characteristic()
            .pow(coefficients.degree(&BTreeSet::new()) as usize)
    }

    fn random_element(&self, random: &mut Sequence) -> Self::Elem {
        random_constant(self, random)
    }
}

/// Of a built-in finite field. Its coordinates have at most 62 bits, which is plenty to be lucky with.
pub(crate) fn random_constant<R: Ring>(field: &R, random: &mut Sequence) -> R::Elem {
    let coefficients = field.structure().unwrap_or_default().coefficients;
    let mut terms = Vec::new();
    for position in 1..=coefficients.degree(&BTreeSet::new()) as i64 {
        terms.push(Term {
            element: BasisElement(position),
            ..Term::constant(random.below(1 << 62).into())
        });
    }
    sum_of(field, terms).expect("the field holds its basis")
}
