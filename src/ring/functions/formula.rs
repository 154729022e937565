//! The argument of a function.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::ring::fractions::{QQ, Rational};
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{BasisElement, Powers, Structure, Term, write_terms};
use crate::ring::traits::Ring;

/// A monomial times a square root.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    /// Those that are not 0, by name.
    pub powers: Vec<(String, i64)>,
    pub radicand: i64,
}

impl Key {
    /// In an argument, `pi` is the number.
    pub fn is_constant(&self) -> bool {
        self.powers.iter().all(|(name, _)| name == "pi")
    }
}

/// A Laurent polynomial with `I` and square roots, which belongs to no one ring. No coefficient is 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Formula(pub BTreeMap<Key, Rational>);

impl Formula {
    pub fn of_terms(terms: &[Term], variables: &[String]) -> Self {
        let mut formula = Self::default();
        for term in terms {
            let named = variables
                .iter()
                .zip(&term.powers)
                .filter(|(_, power)| **power != 0);
            let mut powers: Vec<(String, i64)> =
                named.map(|(name, &power)| (name.clone(), power)).collect();
            powers.order_by(Ord::cmp);
            let coefficient = QQ
                .fraction(&term.numerator, &term.denominator)
                .expect("a denominator is not zero");
            formula.add_term(
                Key {
                    powers,
                    radicand: term.element.0,
                },
                &coefficient,
            );
        }
        formula
    }

    /// Highest first, for variables that include its own.
    pub fn to_terms(&self, variables: &[String]) -> Vec<Term> {
        let mut terms = Vec::new();
        for (key, coefficient) in &self.0 {
            let power = |variable: &String| {
                key.powers
                    .iter()
                    .find(|(name, _)| name == variable)
                    .map_or(0, |found| found.1)
            };
            terms.push(Term {
                powers: variables.iter().map(power).collect::<Powers>(),
                element: BasisElement(key.radicand),
                numerator: coefficient.numerator().clone(),
                denominator: coefficient.denominator().cloned().unwrap_or(Integer::ONE),
            });
        }
        terms.sort_by(Term::order);
        terms
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn variables(&self) -> BTreeSet<&str> {
        self.0
            .keys()
            .flat_map(|key| &key.powers)
            .map(|(name, _)| name.as_str())
            .collect()
    }

    /// The polynomials in its variables.
    pub fn structure(&self) -> Structure {
        Structure::of_constants(SquareRoots::coefficients()).with_variables(self.variables())
    }

    pub fn add_term(&mut self, key: Key, coefficient: &Rational) {
        let sum = match self.0.remove(&key) {
            Some(known) => QQ.add(&known, coefficient),
            None => coefficient.clone(),
        };
        if !QQ.is_zero(&sum) {
            self.0.insert(key, sum);
        }
    }

    pub fn add_multiple(&mut self, other: &Self, factor: &Rational) {
        for (key, coefficient) in &other.0 {
            self.add_term(key.clone(), &QQ.mul(coefficient, factor));
        }
    }

    pub fn scaled(&self, factor: &Rational) -> Self {
        let mut product = Self::default();
        product.add_multiple(self, factor);
        product
    }

    pub fn negated(&self) -> Self {
        self.scaled(&QQ.integer((-1).into()))
    }

    pub fn times_i(&self) -> Self {
        let mut product = Self::default();
        for (key, coefficient) in &self.0 {
            let own = if key.radicand < 0 {
                QQ.neg(coefficient)
            } else {
                coefficient.clone()
            };
            product.add_term(
                Key {
                    radicand: -key.radicand,
                    ..key.clone()
                },
                &own,
            );
        }
        product
    }

    pub fn real_part(&self) -> Self {
        let mut part = self.clone();
        part.0.retain(|key, _| key.radicand > 0);
        part
    }

    pub fn imaginary_part(&self) -> Self {
        self.times_i().real_part().negated()
    }

    /// Whether it is written with a minus in front.
    pub fn is_negative(&self) -> bool {
        let terms = self.to_terms(&self.structure().variables);
        terms
            .first()
            .is_some_and(|first| first.numerator.is_negative())
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let structure = self.structure();
        let mut text = String::new();
        write_terms(&self.to_terms(&structure.variables), &structure, &mut text);
        f.write_str(&text)
    }
}
