//! Products and exact quotients of dense polynomials over Z.

use smallvec::SmallVec;

use super::dense;
use super::traits::Ring;
use crate::base::integer::{Integer, bits_at};
use crate::base::tuning::tuning;
use crate::modular::long;

/// Short polynomials are multiplied in registers, and long ones as integers (Kronecker's substitution).
pub(super) fn sum_of_products(
    ring: &impl Ring<Elem = Integer>,
    pairs: &[[&[Integer]; 2]],
) -> Vec<Integer> {
    let longest = |list: &[Integer]| list.iter().map(Integer::bits).max().unwrap_or(0);
    let mut short = 1;
    let mut length = 0;
    let mut widest = 0;
    let mut slot = 0;
    for [a, b] in pairs {
        let bits = [longest(a), longest(b)];
        short = short.max(a.len().min(b.len()));
        length = length.max(a.len() + b.len() - 1);
        widest = widest.max(bits[0]).max(bits[1]);
        slot = slot.max(bits[0] + bits[1]);
    }
    // A coefficient of the result is a signed sum of this many products.
    slot += (short * pairs.len().max(1)).ilog2() as usize + 2;
    if short <= tuning().word_convolution && widest < 64 && slot <= 128 {
        return convolve_words(pairs, length);
    }
    if short < tuning().fast_convolution {
        return match pairs {
            [[a, b]] => dense::schoolbook(ring, a, b),
            _ => dense::sum_of_products(ring, pairs),
        };
    }
    let mut sum = Integer::ZERO;
    for [a, b] in pairs {
        sum += long::multiply(&pack(a, slot), &pack(b, slot));
    }
    unpack(&sum, slot, length)
}

/// For coefficients that fit in a word, and a product whose coefficients fit in two.
fn convolve_words(pairs: &[[&[Integer]; 2]], length: usize) -> Vec<Integer> {
    let mut sums = SmallVec::<[i128; 64]>::from_elem(0, length);
    for pair in pairs {
        let [a, b] = pair.map(|list| {
            list.iter()
                .filter_map(Integer::to_i64)
                .collect::<SmallVec<[i64; 32]>>()
        });
        for (k, &x) in a.iter().enumerate() {
            for (sum, &y) in sums[k..].iter_mut().zip(&b) {
                *sum += i128::from(x) * i128::from(y);
            }
        }
    }
    sums.iter().map(|&sum| sum.into()).collect()
}

/// The quotient of short polynomials, if it is exact and its coefficients and the divisor's fit in a word.
pub(super) fn quotient_in_words(a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
    let count = (a.len() + 1).checked_sub(b.len())?;
    if count.min(b.len()) > 2 * tuning().word_convolution {
        return None;
    }
    let b: SmallVec<[i64; 32]> = b.iter().map(Integer::to_i64).collect::<Option<_>>()?;
    let mut rest: SmallVec<[i128; 64]> = a.iter().map(Integer::to_i128).collect::<Option<_>>()?;
    let mut quotient = vec![Integer::ZERO; count];
    for k in (0..count).rev() {
        let factor =
            i64::try_from(rest[k + b.len() - 1].checked_div(b[b.len() - 1].into())?).ok()?;
        for (entry, &c) in rest[k..].iter_mut().zip(&b) {
            *entry = entry.checked_sub(i128::from(factor) * i128::from(c))?;
        }
        quotient[k] = factor.into();
    }
    rest.iter().all(|&entry| entry == 0).then_some(quotient)
}

/// The value of a polynomial at 2^`slot`.
fn pack(coefficients: &[Integer], slot: usize) -> Integer {
    let mut by_sign = [(); 2].map(|()| vec![0u64; (coefficients.len() * slot).div_ceil(64) + 1]);
    for (k, coefficient) in coefficients.iter().enumerate() {
        let words = &mut by_sign[usize::from(coefficient.is_negative())][k * slot / 64..];
        for (at, &word) in coefficient.words().iter().enumerate() {
            let shifted = u128::from(word) << (k * slot % 64);
            words[at] |= shifted as u64;
            words[at + 1] |= (shifted >> 64) as u64;
        }
    }
    Integer::from_words(false, &by_sign[0]) - Integer::from_words(false, &by_sign[1])
}

/// The signed digits of `packed` in base 2^`slot`.
fn unpack(packed: &Integer, slot: usize, count: usize) -> Vec<Integer> {
    let mut words = vec![0; slot.div_ceil(64)];
    let mut carry = false;
    let base = Integer::ONE.shl(slot);
    let digit = |k: usize| {
        if slot < 127 {
            let [low, high] = [0, 64].map(|at| i128::from(bits_at(packed.words(), k * slot + at)));
            let digit = ((low | high << 64) & ((1 << slot) - 1)) + i128::from(carry);
            carry = digit >> (slot - 1) != 0;
            let digit = digit - (i128::from(carry) << slot);
            return Integer::from(if packed.is_negative() { -digit } else { digit });
        }
        for (at, word) in words.iter_mut().enumerate() {
            *word = bits_at(packed.words(), k * slot + 64 * at);
        }
        words[(slot - 1) / 64] &= u64::MAX >> (slot.wrapping_neg() % 64);
        let mut digit = Integer::from_words(false, &words) + Integer::from(u8::from(carry));
        carry = digit.bits() >= slot;
        if carry {
            digit -= &base;
        }
        if packed.is_negative() { -digit } else { digit }
    };
    (0..count).map(digit).collect()
}
