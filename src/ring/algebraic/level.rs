//! One generator of a tower.

use std::sync::Arc;

use super::number::Number;
use crate::base::integer::Integer;

/// What a generator stands for. A tower adjoins them in this order.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Atom {
    /// The square root of a squarefree integer; `I` for −1.
    Root(i64),
    /// The positive root of this order.
    Radical { radicand: Integer, order: u64 },
    /// `cos(2π/n)`.
    Cosine(u64),
    /// `sin(2π/n)`.
    Sine(u64),
    /// `exp(2π·I/n)`.
    Unity(u64),
    /// A name with a relation.
    Named(String),
}

/// A decimal that is far nearer to one root of a relation than to any other.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Near {
    /// The real and the imaginary part, in units of the last place.
    pub parts: [Integer; 2],
    pub places: usize,
}

/// The complex values of the basis of a tower.
pub(crate) trait Values: Send + Sync {
    /// As [`Description::value`](crate::ring::terms::Description::value).
    fn value(&self, position: usize, precision: usize) -> [Integer; 2];
}

#[derive(Clone)]
pub(crate) struct Level {
    pub atom: Atom,
    /// Its irreducible polynomial over the lower generators, without the leading 1.
    pub polynomial: Vec<Number>,
    /// The basis has the powers of this multiple of the generator, whose polynomial has no denominator.
    pub scale: Integer,
    /// Which root a name stands for.
    pub near: Option<Near>,
    /// Of the tower up to here, if each of its generators is one definite number.
    pub values: Option<Arc<dyn Values>>,
}

impl Level {
    pub fn new(atom: Atom, polynomial: Vec<Number>) -> Self {
        let mut scale = Integer::ONE;
        for (coefficient, depth) in polynomial.iter().rev().zip(1..) {
            // Its denominator must divide `scale^depth`. That of a cosine is a high power of 2.
            let denominator = coefficient.denominator();
            let lacking = denominator.div_euclid(&denominator.gcd(&scale.pow(depth)));
            let (odd, twos) = lacking.remove_factor(2);
            scale *= odd.shl(twos.div_ceil(depth));
        }
        Self {
            atom,
            polynomial,
            scale,
            near: None,
            values: None,
        }
    }

    pub fn degree(&self) -> usize {
        self.polynomial.len()
    }

    /// The polynomial of the scaled generator, without the leading 1.
    pub fn rule(&self) -> Vec<Number> {
        let mut rule = Vec::new();
        for (k, coefficient) in self.polynomial.iter().enumerate() {
            let factor = self
                .scale
                .pow(self.degree() - k)
                .div_euclid(coefficient.denominator());
            rule.push(Number::integral(
                coefficient
                    .coordinates()
                    .iter()
                    .map(|c| c * &factor)
                    .collect(),
            ));
        }
        rule
    }

    /// The primes that are 1 modulo this split it.
    pub fn conductor(&self) -> u64 {
        match self.atom {
            Atom::Cosine(order) | Atom::Unity(order) => order,
            _ => 1,
        }
    }
}

/// For each basis element of a tower, the exponent of each generator.
pub(super) fn exponents_at(levels: &[Level], mut position: usize) -> impl Iterator<Item = usize> {
    levels.iter().map(move |level| {
        let exponent = position % level.degree();
        position /= level.degree();
        exponent
    })
}
