//! Short numbers in any base.

use smallvec::{SmallVec, smallvec};

use crate::base::integer::{Integer, bits_at};

/// The digits of a number that is not negative, from the lowest to the last that is not 0.
pub(crate) fn digits_in_base(number: &Integer, base: &Integer) -> Vec<Integer> {
    if *base.words() == [2] {
        return (0..number.bits())
            .map(|k| u8::from(number.bit(k)).into())
            .collect();
    }
    let mut digits = Vec::new();
    let mut rest = number.clone();
    while !rest.is_zero() {
        let digit;
        (rest, digit) = rest.div_rem_euclid(base);
        digits.push(digit);
    }
    digits
}

pub(crate) fn number_in_base(digits: &[Integer], base: &Integer) -> Integer {
    let mut number = Integer::ZERO;
    for digit in digits.iter().rev() {
        number = number * base + digit;
    }
    number
}

/// The digits in base 2^`bits`, from the lowest up.
pub(crate) fn digits_in_bits(number: &Integer, bits: usize) -> Vec<Integer> {
    let mut digits = Vec::new();
    for start in (0..number.bits()).step_by(bits) {
        let mut words = SmallVec::<[u64; 8]>::new();
        for offset in (0..bits).step_by(64) {
            let mask = u64::MAX >> 64usize.saturating_sub(bits - offset);
            words.push(bits_at(number.words(), start + offset) & mask);
        }
        digits.push(Integer::from_words(false, &words));
    }
    digits
}

/// The number in base 2^`bits` that has each digit at its place. The places increase.
pub(crate) fn number_in_bits<'a>(
    digits: impl Iterator<Item = (usize, &'a Integer)>,
    bits: usize,
) -> Integer {
    let mut words: SmallVec<[u64; 16]> = smallvec![];
    for (place, digit) in digits {
        let (first, shift) = (place * bits / 64, place * bits % 64);
        words.resize(words.len().max(first + digit.words().len() + 1), 0);
        for (k, &word) in digit.words().iter().enumerate() {
            let shifted = u128::from(word) << shift;
            words[first + k] |= shifted as u64;
            words[first + k + 1] |= (shifted >> 64) as u64;
        }
    }
    Integer::from_words(false, &words)
}
