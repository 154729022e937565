//! Integers as polynomials in a power of two, whose exponent `bits` is below 64.

use crate::base::integer::{Integer, bits_at};

/// Those of the absolute value, from the lowest up.
pub(crate) fn digits_of(value: &Integer, bits: usize) -> impl Iterator<Item = u64> + '_ {
    let starts = (0..value.bits()).step_by(bits);
    starts.map(move |start| bits_at(value.words(), start) & ((1 << bits) - 1))
}

/// `Σ coefficients[k]·2^(bits·k)`, for coefficients below 2¹²⁶ in size.
pub(crate) fn value_of(coefficients: impl Iterator<Item = i128>, bits: usize) -> Integer {
    let mut words = Vec::with_capacity(coefficients.size_hint().0 * bits / 64 + 4);
    // What has not been written yet, and the bit of it at which the next coefficient starts.
    let mut pending = 0u128;
    let mut filled = 0;
    let mut carry = 0i128;
    // The zeros at the end leave only the sign in the carry and in the last word.
    for coefficient in coefficients.chain(std::iter::repeat_n(0, 192usize.div_ceil(bits))) {
        carry += coefficient;
        pending |= (carry as u128 & ((1 << bits) - 1)) << filled;
        carry >>= bits;
        filled += bits;
        if filled >= 64 {
            words.push(pending as u64);
            pending >>= 64;
            filled -= 64;
        }
    }
    Integer::from_twos_complement(&mut words)
}
