//! Polynomials in sines, cosines and tangents, as results are written.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::calls::Function;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::terms::Powers;
use crate::ring::traits::Ring;

/// A function of an element of a family.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Symbol {
    pub family: usize,
    /// The argument on the family's basis.
    pub multiples: Reverse<Vec<i64>>,
    pub function: Function,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    /// Of the ring's variables. Those of exponentials are 0 once they have become symbols.
    pub powers: Powers,
    /// In order. Among monomials, one with an early symbol is high.
    pub symbols: Vec<(Reverse<Symbol>, i64)>,
}

impl Monomial {
    pub fn is_one(&self) -> bool {
        self.symbols.is_empty() && self.powers.iter().all(|&power| power == 0)
    }

    pub fn times(mut self, symbol: Symbol, power: i64) -> Self {
        if power > 0 {
            let place = self
                .symbols
                .partition_point(|(Reverse(own), _)| *own < symbol);
            self.symbols.insert(place, (Reverse(symbol), power));
        }
        self
    }
}

/// No coefficient is 0.
#[derive(Clone, Default)]
pub(super) struct Sum(pub BTreeMap<Monomial, Boxed>);

impl Sum {
    pub fn add(&mut self, field: &Erased, monomial: Monomial, coefficient: Boxed) {
        let sum = match self.0.remove(&monomial) {
            Some(known) => field.add(&known, &coefficient),
            None => coefficient,
        };
        if !field.is_zero(&sum) {
            self.0.insert(monomial, sum);
        }
    }

    /// `change` must keep distinct monomials distinct.
    pub fn with_powers(&self, change: impl Fn(&mut Powers)) -> Self {
        let changed = self.0.iter().map(|(monomial, coefficient)| {
            let mut monomial = monomial.clone();
            change(&mut monomial.powers);
            (monomial, coefficient.clone())
        });
        Self(changed.collect())
    }

    pub fn scale(&mut self, field: &Erased, factor: &Boxed) {
        for coefficient in self.0.values_mut().filter(|_| !field.is_one(factor)) {
            *coefficient = field.mul(coefficient, factor);
        }
    }

    /// For each monomial in the other variables, the coefficient of each power of this one.
    pub fn in_variable(&self, variable: usize) -> BTreeMap<Monomial, BTreeMap<i64, Boxed>> {
        let mut groups: BTreeMap<Monomial, BTreeMap<i64, Boxed>> = BTreeMap::new();
        for (monomial, coefficient) in &self.0 {
            let mut rest = monomial.clone();
            let power = std::mem::take(&mut rest.powers[variable]);
            groups
                .entry(rest)
                .or_default()
                .insert(power, coefficient.clone());
        }
        groups
    }
}

/// A numerator and a denominator.
pub(super) type Quotient = [Sum; 2];

/// The least and the greatest power of a variable.
pub(super) fn range_of<'a>(sums: impl IntoIterator<Item = &'a Sum>, variable: usize) -> (i64, i64) {
    let powers = sums
        .into_iter()
        .flat_map(|sum| sum.0.keys())
        .map(|monomial| monomial.powers[variable]);
    powers
        .map(|power| (power, power))
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or((0, 0))
}
