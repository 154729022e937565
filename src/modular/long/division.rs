//! Division by a prepared reciprocal (Barrett 1986), which Newton's iteration finds.

use super::product::multiply;
use crate::base::integer::Integer;
use crate::base::tuning::tuning;

/// A positive integer.
pub(crate) struct Divisor<'a> {
    value: &'a Integer,
    /// About `4^bits/value`, if the value is long.
    reciprocal: Option<Integer>,
}

/// Within a few units of `4^bits/value`.
fn reciprocal(value: &Integer) -> Integer {
    let bits = value.bits();
    if value.words().len() <= tuning().transform_integer_words + 4 {
        return Integer::ONE.shl(2 * bits).div_euclid(value);
    }
    // The top half, with a word to spare, gives a reciprocal x of half the precision. Then `x + x·(1 − value·x)`.
    let dropped = bits / 2 - 64;
    let kept = bits - dropped;
    let rough = reciprocal(&value.shr(dropped));
    let error = Integer::ONE.shl(bits + kept) - multiply(value, &rough);
    rough.shl(dropped) + multiply(&rough, &error.shr(kept - 64)).shr(kept + 64)
}

impl<'a> Divisor<'a> {
    pub fn new(value: &'a Integer) -> Self {
        let is_long = value.words().len() >= tuning().transform_integer_words;
        Self {
            value,
            reciprocal: is_long.then(|| reciprocal(value)),
        }
    }

    /// In `0..value`.
    pub fn remainder(&self, a: &Integer) -> Integer {
        let bits = self.value.bits();
        let Some(reciprocal) = &self.reciprocal else {
            return a.rem_euclid(self.value);
        };
        let mut rest = a.clone();
        while rest.bits() > bits + 128 {
            // Up to `bits` bits of the quotient at a time, from as much of the reciprocal as they need.
            let excess = rest.bits() - bits;
            let lower = excess.saturating_sub(bits);
            let unneeded = bits.saturating_sub(excess + 64);
            let estimate =
                multiply(&rest.shr(bits + lower), &reciprocal.shr(unneeded)).shr(bits - unneeded);
            rest -= multiply(&estimate, self.value).shl(lower);
        }
        rest.rem_euclid(self.value)
    }

    /// The remainder of the product.
    pub fn product<'f>(&self, factors: impl Iterator<Item = &'f Integer>) -> Integer {
        if self.reciprocal.is_none() {
            return Integer::product_modulo(factors, self.value);
        }
        factors.fold(Integer::ONE, |product, factor| {
            self.remainder(&multiply(&product, factor))
        })
    }
}
