//! Euclid's algorithm by halves (Lehmer 1938; Schönhage 1971).
//!
//! The first quotients depend only on the leading bits. The steps found there are applied to the whole numbers as a
//! matrix. It has determinant ±1, so a gcd is kept even if the last of those steps was not the true one.

use super::product::multiply;
use crate::base::integer::{Integer, bits_at};
use crate::base::order::Sort;
use crate::base::tuning::tuning;

/// Two successive remainders, or their cofactors.
type Pair = [Integer; 2];

/// By rows.
type Steps = [Pair; 2];

/// Leading bits that are kept beyond those that the quotients depend on.
const GUARD: usize = 64;

/// Remainders, and the columns that have taken the same steps.
struct State {
    remainders: Pair,
    columns: Vec<Pair>,
}

impl State {
    fn pairs(&mut self) -> impl Iterator<Item = &mut Pair> {
        std::iter::once(&mut self.remainders).chain(&mut self.columns)
    }

    /// Leaves the remainders in descending order, and not negative.
    fn apply(&mut self, steps: &Steps) {
        for pair in self.pairs() {
            *pair = steps
                .each_ref()
                .map(|row| multiply(&row[0], &pair[0]) + multiply(&row[1], &pair[1]));
        }
        for k in 0..2 {
            if self.remainders[k].is_negative() {
                for pair in self.pairs() {
                    pair[k] = -std::mem::take(&mut pair[k]);
                }
            }
        }
        if self.remainders[0] < self.remainders[1] {
            for pair in self.pairs() {
                pair.swap(0, 1);
            }
        }
    }

    fn divide(&mut self) {
        let quotient = self.remainders[0].div_euclid(&self.remainders[1]);
        for pair in self.pairs() {
            let product = multiply(&quotient, &pair[1]);
            pair[0] -= product;
            pair.swap(0, 1);
        }
    }

    /// The steps that the leading words prove, if they prove any (Knuth's algorithm 4.5.2 L).
    fn steps_from_words(&self) -> Option<Steps> {
        let start = self.remainders[0].bits().saturating_sub(62);
        let [mut x, mut y] = self
            .remainders
            .each_ref()
            .map(|value| bits_at(value.words(), start) as i64);
        let [[mut a, mut b], [mut c, mut d]] = [[1i64, 0], [0, 1]];
        while y + c > 0 && y + d > 0 {
            let q = (x + a) / (y + c);
            if q != (x + b) / (y + d) {
                break;
            }
            (a, c) = (c, a - q * c);
            (b, d) = (d, b - q * d);
            (x, y) = (y, x - q * y);
        }
        (b != 0).then(|| [[a.into(), b.into()], [c.into(), d.into()]])
    }

    /// The steps that take about `drop` bits off, from the leading `2·drop` bits.
    fn steps_from_leading_bits(&self, drop: usize) -> Steps {
        let ignored = self.remainders[0].bits().saturating_sub(2 * drop + GUARD);
        let mut top = Self {
            remainders: self.remainders.each_ref().map(|value| value.shr(ignored)),
            columns: vec![[Integer::ONE, Integer::ZERO], [Integer::ZERO, Integer::ONE]],
        };
        let length = top.remainders[0].bits();
        top.approach(length - drop, length / 4);
        let [[a, c], [b, d]]: [Pair; 2] = top.columns.try_into().expect("there are two columns");
        [[a, b], [c, d]]
    }

    /// Takes steps until the second remainder has at most `target` bits, and none after that. `stride` bounds the bits
    /// that are taken off at a time.
    fn approach(&mut self, target: usize, stride: usize) {
        while self.remainders[1].bits() > target {
            let [larger, smaller] = self.remainders.each_ref().map(Integer::bits);
            let drop = stride.min((larger - target).saturating_sub(GUARD));
            if drop > tuning().half_gcd_bits && larger - smaller < drop / 2 {
                self.apply(&self.steps_from_leading_bits(drop));
            } else if smaller > target + GUARD
                && let Some(steps) = self.steps_from_words()
            {
                self.apply(&steps);
                continue;
            }
            if self.remainders[1].bits() > target {
                self.divide();
            }
        }
    }
}

/// A fraction `n/d` congruent to `x`, with `|n| < 2^numerator_bits` and d positive and least.
///
/// This is Euclid's algorithm stopped halfway.
pub(crate) fn rational(
    x: &Integer,
    modulus: &Integer,
    numerator_bits: usize,
) -> (Integer, Integer) {
    let mut state = State {
        remainders: [modulus.clone(), x.rem_euclid(modulus)],
        columns: vec![[Integer::ZERO, Integer::ONE]],
    };
    state.approach(numerator_bits, modulus.bits() / 4 + GUARD);
    let [_, numerator] = state.remainders;
    let [_, denominator] = state.columns.swap_remove(0);
    if denominator.is_negative() {
        (-numerator, -denominator)
    } else {
        (numerator, denominator)
    }
}

#[inline]
pub(crate) fn gcd(a: &Integer, b: &Integer) -> Integer {
    if a.bits().min(b.bits()) <= tuning().long_gcd_bits {
        return a.gcd(b);
    }
    let mut remainders = [a.abs(), b.abs()];
    remainders.order_by(|a, b| b.cmp(a));
    let mut state = State {
        remainders,
        columns: Vec::new(),
    };
    while state.remainders[1].bits() > tuning().long_gcd_bits {
        let bits = state.remainders[1].bits();
        state.approach(2 * bits / 3, bits);
    }
    state.remainders[0].gcd(&state.remainders[1])
}
