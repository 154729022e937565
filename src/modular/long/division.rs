//! Division by a prepared reciprocal (Barrett 1986), which Newton's iteration finds.

use std::sync::OnceLock;

use super::product::multiply;
use crate::base::integer::Integer;
use crate::base::tuning::tuning;

/// A positive integer.
pub(crate) struct Divisor {
    value: Integer,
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

impl Divisor {
    pub fn new(value: &Integer) -> Self {
        let is_long = value.words().len() >= tuning().transform_integer_words;
        Self {
            value: value.clone(),
            reciprocal: is_long.then(|| reciprocal(value)),
        }
    }

    /// In `0..value`.
    pub fn remainder(&self, a: &Integer) -> Integer {
        if self.reciprocal.is_none() {
            return a.rem_euclid(&self.value);
        }
        self.div_rem(a).1
    }

    fn div_rem(&self, a: &Integer) -> (Integer, Integer) {
        let bits = self.value.bits();
        let mut quotient = Integer::ZERO;
        let mut rest = a.clone();
        while let Some(reciprocal) = &self.reciprocal
            && rest.bits() > bits + 128
        {
            // Up to `bits` bits of the quotient at a time, from as much of the reciprocal as they need.
            let excess = rest.bits() - bits;
            let lower = excess.saturating_sub(bits);
            let unneeded = bits.saturating_sub(excess + 64);
            let estimate =
                multiply(&rest.shr(bits + lower), &reciprocal.shr(unneeded)).shr(bits - unneeded);
            rest -= multiply(&estimate, &self.value).shl(lower);
            quotient += estimate.shl(lower);
        }
        let (correction, remainder) = rest.div_rem_euclid(&self.value);
        (quotient + correction, remainder)
    }

    /// The remainder of the product.
    pub fn product<'f>(&self, factors: impl Iterator<Item = &'f Integer>) -> Integer {
        if self.reciprocal.is_none() {
            return Integer::product_modulo(factors, &self.value);
        }
        factors.fold(Integer::ONE, |product, factor| {
            self.remainder(&multiply(&product, factor))
        })
    }
}

/// Exact division by `b`. The reciprocal is found when a long quotient first needs it.
pub(crate) fn divider(b: &Integer) -> impl Fn(&Integer) -> Option<Integer> + Sync + '_ {
    let prepared = OnceLock::new();
    move |a| {
        let quotient_words = a.words().len().saturating_sub(b.words().len());
        if quotient_words.min(b.words().len()) < 2 * tuning().transform_integer_words {
            return a.div_exact(b);
        }
        let divisor = prepared.get_or_init(|| Divisor::new(&b.abs()));
        let (quotient, remainder) = divisor.div_rem(a);
        let quotient = if b.is_negative() { -quotient } else { quotient };
        remainder.is_zero().then_some(quotient)
    }
}
