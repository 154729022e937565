//! Z.

use smallvec::SmallVec;

use super::matrices::is_heavy;
use super::terms::{Structure, Term};
use super::traits::{BuiltIn, FastPaths};
use super::{Domain, Euclidean, GcdDomain, Ring, dense};
use crate::base::integer::{Integer, bits_at};
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::long::{self, Divisor};
use crate::modular::word::decimal::write_integer;

/// The ring of [`Integer`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Integers;

/// The integers.
pub const ZZ: Integers = Integers;

impl Ring for Integers {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    #[inline]
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    #[inline]
    fn neg(&self, a: &Integer) -> Integer {
        -a
    }

    #[inline]
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        long::multiply(a, b)
    }

    #[inline]
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }

    #[inline]
    fn equal(&self, a: &Integer, b: &Integer) -> bool {
        a == b
    }

    #[inline]
    fn integer(&self, n: Integer) -> Integer {
        n
    }

    /// Products of machine integers are summed in registers.
    fn dot(&self, pairs: &[(&Integer, &Integer)]) -> Integer {
        let mut small = 0i128;
        let mut large = Integer::ZERO;
        for &(a, b) in pairs {
            match a
                .to_i64()
                .zip(b.to_i64())
                .and_then(|(a, b)| small.checked_add(i128::from(a) * i128::from(b)))
            {
                Some(sum) => small = sum,
                None => large += long::multiply(a, b),
            }
        }
        match small {
            0 => large,
            _ if large.is_zero() => small.into(),
            _ => large + Integer::from(small),
        }
    }

    fn write(&self, a: &Integer, out: &mut String) {
        write_integer(a, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Integers> for BuiltIn {
    #[inline]
    fn add_product(self, _: &Integers, sum: &mut Integer, a: &Integer, b: &Integer) {
        match (sum.to_i64(), a.to_i64(), b.to_i64()) {
            (Some(start), Some(a), Some(b)) => {
                *sum = (i128::from(start) + i128::from(a) * i128::from(b)).into()
            }
            _ => *sum += long::multiply(a, b),
        }
    }

    fn weight(self, _: &Integers, a: &Integer) -> usize {
        3 + a.words().len()
    }

    fn convolve(self, _: &Integers, a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
        Some(sum_of_products(&[[a, b]]))
    }

    fn convolve_all(self, _: &Integers, pairs: &[[&[Integer]; 2]]) -> Option<Vec<Integer>> {
        Some(sum_of_products(pairs))
    }

    fn structure(self, _: &Integers) -> Option<Structure> {
        Some(Structure::default())
    }

    fn with_structure(self, structure: &Structure) -> Option<Integers> {
        structure.is_numbers().then_some(Integers)
    }

    #[inline]
    fn small(self, _: &Integers, a: &Integer) -> Option<i64> {
        a.to_i64()
    }

    fn terms(self, _: &Integers, a: &Integer, out: &mut Vec<Term>) -> Option<()> {
        out.extend((!a.is_zero()).then(|| Term::constant(a.clone())));
        Some(())
    }

    fn assemble(self, _: &Integers, terms: &mut [Term], _: usize) -> Option<Integer> {
        match terms {
            [] => Some(Integer::ZERO),
            [term] if term.is_plain() && term.denominator.is_one() => {
                Some(std::mem::take(&mut term.numerator))
            }
            [term] if term.is_plain() => term.numerator.div_exact(&term.denominator),
            _ => None,
        }
    }

    /// A modular product for each value is far cheaper than a gcd for each.
    fn shared_part(self, _: &Integers, b: &Integer, values: &[&Integer]) -> Integer {
        if b.words().len() < 3 || values.len() < 3 {
            return b.clone();
        }
        let modulus = b.abs();
        let divisor = Divisor::new(&modulus);
        let shares: Vec<_> = values
            .chunks(values.len().div_ceil(parallel::threads()))
            .collect();
        let wide = is_heavy(values.len(), b.words().len() / 8);
        let products = parallel::map(shares.len(), wide, &|k| {
            divisor.product(shares[k].iter().copied())
        });
        long::gcd(&divisor.product(products.iter()), b)
    }
}

/// Short polynomials are multiplied in registers, and long ones as integers (Kronecker's substitution).
fn sum_of_products(pairs: &[[&[Integer]; 2]]) -> Vec<Integer> {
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
            [[a, b]] => dense::schoolbook(&ZZ, a, b),
            _ => dense::sum_of_products(&ZZ, pairs),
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

impl Domain for Integers {
    #[inline]
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        a.div_exact(b)
    }
}

impl GcdDomain for Integers {
    fn gcd(&self, a: &Integer, b: &Integer) -> Integer {
        long::gcd(a, b)
    }

    fn unit_part(&self, a: &Integer) -> Integer {
        if a.is_negative() {
            -Integer::ONE
        } else {
            Integer::ONE
        }
    }
}

impl Euclidean for Integers {
    fn div_rem(&self, a: &Integer, b: &Integer) -> Option<(Integer, Integer)> {
        (!b.is_zero()).then(|| a.div_rem_euclid(b))
    }

    fn extended_gcd(&self, a: &Integer, b: &Integer) -> (Integer, Integer, Integer) {
        if b.is_zero() {
            (a.abs(), self.unit_part(a), Integer::ZERO)
        } else {
            a.extended_gcd(b)
        }
    }
}
