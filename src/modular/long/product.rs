//! Integers as polynomials in a power of two, multiplied by transforms modulo two primes.

use super::digits::{digits_of, value_of};
use crate::base::integer::Integer;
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
    let [a_digits, b_digits] = [a, b].map(|value| digits_of(value, bits).collect::<Vec<u64>>());
    let digits = in_mixed_radix(&[[&a_digits, &b_digits]], 2);

    let radix = i128::from(fixed_prime(0));
    let joined = |(&low, &high): (&u64, &u64)| i128::from(low) + i128::from(high) * radix;
    let magnitude = value_of(digits[0].iter().zip(&digits[1]).map(joined), bits);
    if a.is_negative() == b.is_negative() {
        magnitude
    } else {
        -magnitude
    }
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
