//! Integers as polynomials in a power of two, multiplied by transforms modulo two primes.

use crate::base::integer::{Integer, bits_at};
use crate::base::tuning::tuning;
use crate::modular::word::convolution::{LONGEST, fixed_prime, in_mixed_radix};

#[inline]
pub(crate) fn multiply(a: &Integer, b: &Integer) -> Integer {
    if a.words().len().min(b.words().len()) < tuning().transform_integer_words {
        return a * b;
    }
    by_transforms(a, b)
}

fn by_transforms(a: &Integer, b: &Integer) -> Integer {
    // A coefficient of the product is a sum of fewer than `terms` products, and must stay below 2⁹⁷.
    let terms = a.bits().min(b.bits()) / 32 + 2;
    let bits = (96 - terms.ilog2() as usize) / 2;
    if (a.bits() + b.bits()) / bits + 2 > LONGEST {
        return a * b;
    }
    let digits_of = |value: &Integer| -> Vec<u64> {
        let starts = (0..value.bits()).step_by(bits);
        starts
            .map(|start| bits_at(value.words(), start) & ((1 << bits) - 1))
            .collect()
    };
    let digits = in_mixed_radix(&[[&digits_of(a), &digits_of(b)]], 2);

    let radix = u128::from(fixed_prime(0));
    let mut words = Vec::with_capacity(a.words().len() + b.words().len() + 3);
    // What has not been written yet, and the bit of it at which the next coefficient starts.
    let mut pending = 0u128;
    let mut filled = 0;
    let mut carry = 0;
    let coefficients = digits[0].iter().zip(&digits[1]);
    for (&low, &high) in coefficients.chain([(&0, &0); 4]) {
        carry += u128::from(low) + u128::from(high) * radix;
        pending |= (carry & ((1 << bits) - 1)) << filled;
        carry >>= bits;
        filled += bits;
        if filled >= 64 {
            words.push(pending as u64);
            pending >>= 64;
            filled -= 64;
        }
    }
    Integer::from_words(a.is_negative() != b.is_negative(), &words)
}

pub(crate) fn power(base: &Integer, exponent: usize) -> Integer {
    if exponent * base.words().len() < 2 * tuning().transform_integer_words || exponent < 2 {
        return base.pow(exponent);
    }
    let root = power(base, exponent / 2);
    let square = multiply(&root, &root);
    if exponent % 2 == 1 {
        square * base
    } else {
        square
    }
}
