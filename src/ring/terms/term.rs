//! One term.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::base::integer::Integer;
use crate::modular::engine::basis::{Basis, BasisElement, SplitPrime};
use crate::modular::word::decimal::write_integer;

pub(crate) type Powers = SmallVec<[i64; 2]>;

/// `numerator/denominator · element · monomial`, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub(crate) powers: Powers,
    pub(crate) element: BasisElement,
    pub(crate) numerator: Integer,
    pub(crate) denominator: Integer,
}

/// Terms with small integer coefficients and no negative power, in far less memory.
#[derive(Default)]
pub struct PlainTerms {
    /// Those of one term after another.
    pub(crate) exponents: Vec<u64>,
    pub(crate) coefficients: Vec<i64>,
}

impl Term {
    pub(crate) fn constant(value: Integer) -> Self {
        Self {
            powers: Powers::new(),
            element: BasisElement::ONE,
            numerator: value,
            denominator: Integer::ONE,
        }
    }

    /// Whether the coefficient lies in the prime field.
    pub(crate) fn is_plain(&self) -> bool {
        self.element == BasisElement::ONE
    }

    /// The order of printing: higher monomials first.
    #[inline]
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        other
            .powers
            .cmp(&self.powers)
            .then(self.element.cmp(&other.element))
    }

    pub(crate) fn write_fraction(&self, out: &mut String) {
        write_integer(&self.numerator, out);
        if !self.denominator.is_one() {
            out.push('/');
            write_integer(&self.denominator, out);
        }
    }

    pub(crate) fn reduce(&mut self) {
        if !self.denominator.is_one() {
            let common = self.numerator.gcd(&self.denominator);
            self.numerator = self.numerator.div_euclid(&common);
            self.denominator = self.denominator.div_euclid(&common);
        }
    }

    /// The coefficient modulo a prime, unless that divides the denominator.
    pub(crate) fn image(&self, basis: &Basis, prime: &SplitPrime, embedding: usize) -> Option<u64> {
        let fraction = [&self.numerator, &self.denominator];
        prime.image_of_multiple(fraction, self.position_in(basis), embedding)
    }

    /// That of its basis element.
    #[inline]
    pub(crate) fn position_in(&self, basis: &Basis) -> usize {
        if self.is_plain() {
            0
        } else {
            basis.position(self.element)
        }
    }
}

/// The basis elements other than 1 that occur.
pub(crate) fn used_elements<'a>(
    terms: impl IntoIterator<Item = &'a Term>,
) -> BTreeSet<BasisElement> {
    let mut used = BTreeSet::new();
    for term in terms {
        if !term.is_plain() {
            used.insert(term.element);
        }
    }
    used
}

/// Sorts terms, and adds those that are alike.
pub(crate) fn collected(mut terms: Vec<Term>) -> Vec<Term> {
    if terms.is_sorted_by(|a, b| b.order(a).is_le()) {
        terms.reverse();
    }
    terms.sort_by(Term::order);
    terms.dedup_by(|later, kept| {
        let alike = later.order(kept).is_eq();
        if alike {
            kept.numerator =
                &kept.numerator * &later.denominator + &later.numerator * &kept.denominator;
            kept.denominator *= &later.denominator;
            kept.reduce();
        }
        alike
    });
    terms
}

/// Appends the terms of one monomial, from its coordinates as fractions.
pub(crate) fn lifted_terms(
    basis: &Basis,
    powers: &[i64],
    coordinates: &[(Integer, Integer)],
    out: &mut Vec<Term>,
) {
    for (position, (numerator, denominator)) in coordinates.iter().enumerate() {
        if !numerator.is_zero() {
            out.push(Term {
                powers: powers.into(),
                element: basis.element(position),
                numerator: numerator.clone(),
                denominator: denominator.clone(),
            });
        }
    }
}
