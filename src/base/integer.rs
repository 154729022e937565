//! Integers of any size.

use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use dashu_base::{
    BitTest, DivEuclid, DivExact, DivRem, DivRemEuclid, EstimatedLog2, ExtendedGcd, Gcd, RemEuclid,
    Sign, SquareRoot, UnsignedAbs,
};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::error::{Error, abridged};

/// An integer of any size. Values up to 128 bits need no allocation.
///
/// It converts to and from the primitive integers and [`num_bigint::BigInt`].
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Integer(IBig);

impl Integer {
    /// 0.
    pub const ZERO: Self = Self(IBig::ZERO);
    /// 1.
    pub const ONE: Self = Self(IBig::ONE);

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether this is below 0.
    #[inline]
    pub fn is_negative(&self) -> bool {
        self.0.sign() == Sign::Negative
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(&self) -> Self {
        Self((&self.0).unsigned_abs().into())
    }

    /// This to the power `exponent`.
    #[must_use]
    pub fn pow(&self, exponent: usize) -> Self {
        Self(self.0.pow(exponent))
    }

    /// The number of bits in the absolute value.
    #[inline]
    pub fn bits(&self) -> usize {
        let words = self.words();
        words
            .last()
            .map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
    }

    /// The value, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match *self.words() {
            [] => Some(0),
            [word] if self.is_negative() => 0i64.checked_sub_unsigned(word),
            [word] => word.try_into().ok(),
            _ => None,
        }
    }

    /// Reads two's complement, least significant byte first.
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self(IBig::from_le_bytes(bytes))
    }

    /// Two's complement, least significant byte first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.0.to_le_bytes().into_vec()
    }

    #[inline]
    pub(crate) fn is_one(&self) -> bool {
        self.0.is_one()
    }

    /// The absolute value, least significant word first.
    #[inline]
    pub(crate) fn words(&self) -> &[u64] {
        self.0.as_sign_words().1
    }

    pub(crate) fn from_words(negative: bool, words: &[u64]) -> Self {
        Self(IBig::from_parts(
            if negative {
                Sign::Negative
            } else {
                Sign::Positive
            },
            UBig::from_words(words),
        ))
    }

    /// The top bit of the last word is the sign. The words are used up.
    pub(crate) fn from_twos_complement(words: &mut [u64]) -> Self {
        let is_negative = words.last().is_some_and(|top| top >> 63 == 1);
        if is_negative {
            let lowest = words.iter().position(|&word| word != 0).unwrap_or(0);
            words[lowest] -= 1;
            for word in &mut words[lowest..] {
                *word = !*word;
            }
        }
        let length = words
            .iter()
            .rposition(|&word| word != 0)
            .map_or(0, |top| top + 1);
        Self::from_words(is_negative, &words[..length])
    }

    pub(crate) fn to_i128(&self) -> Option<i128> {
        i128::try_from(&self.0).ok()
    }

    /// An upper bound on log₂ of the absolute value.
    pub(crate) fn log2(&self) -> f64 {
        match self.to_i64() {
            Some(small) => (small as f64).abs().log2(),
            None => f64::from(self.0.log2_bounds().1),
        }
    }

    pub(crate) fn to_f64(&self) -> f64 {
        self.0.to_f64().value()
    }

    /// The residue in `0..modulus`.
    #[inline]
    pub(crate) fn residue(&self, modulus: u64) -> u64 {
        let magnitude = match *self.words() {
            [] => 0,
            [word] if word < modulus => word,
            [word] => word % modulus,
            // A short number does not repay the copy and the reciprocal that `dashu` makes.
            ref words if words.len() <= 8 => words.iter().rev().fold(0, |rest, &word| {
                ((u128::from(rest) << 64 | u128::from(word)) % u128::from(modulus)) as u64
            }),
            _ => (&self.0).unsigned_abs() % modulus,
        };
        if self.is_negative() && magnitude != 0 {
            modulus - magnitude
        } else {
            magnitude
        }
    }

    pub(crate) fn div_exact(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        if let (Some(a), Some(b)) = (self.to_i64(), divisor.to_i64())
            && let Some(quotient) = a.checked_div(b)
        {
            return (quotient * b == a).then(|| quotient.into());
        }
        if let (Ok(a), Ok(b)) = (i128::try_from(&self.0), i128::try_from(&divisor.0))
            && let Some(quotient) = a.checked_div(b)
        {
            return (quotient * b == a).then(|| quotient.into());
        }
        if let [word] = *divisor.words() {
            let (quotient, remainder) = (&self.0).div_rem(i128::from(word));
            let quotient = if divisor.is_negative() {
                -quotient
            } else {
                quotient
            };
            return (remainder == 0).then_some(Self(quotient));
        }
        DivExact::div_exact(self.0.clone(), divisor.0.clone(), &()).map(Self)
    }

    /// The quotient that leaves a remainder in `0..|divisor|`.
    pub(crate) fn div_euclid(&self, divisor: &Self) -> Self {
        Self((&self.0).div_euclid(&divisor.0))
    }

    pub(crate) fn rem_euclid(&self, divisor: &Self) -> Self {
        Self((&self.0).rem_euclid(&divisor.0).into())
    }

    pub(crate) fn div_rem_euclid(&self, divisor: &Self) -> (Self, Self) {
        let (quotient, remainder) = (&self.0).div_rem_euclid(&divisor.0);
        (Self(quotient), Self(remainder.into()))
    }

    pub(crate) fn product_modulo<'a>(
        factors: impl Iterator<Item = &'a Self>,
        modulus: &Self,
    ) -> Self {
        let modulus = ConstDivisor::new((&modulus.0).unsigned_abs());
        Self(
            factors
                .fold(modulus.reduce(1), |product, factor| {
                    product * modulus.reduce(factor.0.clone())
                })
                .residue()
                .into(),
        )
    }

    /// The absolute value without its factors `q`, and their number.
    pub(crate) fn remove_factor(&self, q: u64) -> (Self, usize) {
        let mut rest = (&self.0).unsigned_abs();
        let count = rest.remove(&q.into()).unwrap_or(0);
        (Self(rest.into()), count)
    }

    /// The nearest integer to the quotient by a positive divisor.
    /// For a positive integer.
    pub(crate) fn divides_a_power_of_ten(&self) -> bool {
        self.remove_factor(2).0.remove_factor(5).0.is_one()
    }

    pub(crate) fn div_round(&self, divisor: &Self) -> Self {
        (self + divisor.shr(1)).div_euclid(divisor)
    }

    pub(crate) fn gcd(&self, other: &Self) -> Self {
        match (self.words(), other.words()) {
            ([], []) => Self::ZERO,
            (_, &[word]) => word.gcd(self.residue(word)).into(),
            (&[word], _) => word.gcd(other.residue(word)).into(),
            _ => Self((&self.0).gcd(&other.0).into()),
        }
    }

    pub(crate) fn lcm(&self, other: &Self) -> Self {
        self * other.div_euclid(&self.gcd(other))
    }

    /// `(g, s, t)` with `g = s·self + t·other`, for arguments that are not both zero.
    pub(crate) fn extended_gcd(&self, other: &Self) -> (Self, Self, Self) {
        let (g, s, t) = (&self.0).gcd_ext(&other.0);
        (Self(g.into()), Self(s), Self(t))
    }

    /// The square root of the absolute value, rounded down.
    pub(crate) fn sqrt(&self) -> Self {
        Self((&self.0).unsigned_abs().sqrt().into())
    }

    /// The number whose power this positive one is, if there is one.
    pub(crate) fn exact_root(&self, order: usize) -> Option<Self> {
        if order >= self.bits() {
            return self.is_one().then_some(Self::ONE);
        }
        let root = Self(self.0.nth_root(order));
        (root.pow(order) == *self).then_some(root)
    }

    pub(crate) fn shl(&self, bits: usize) -> Self {
        Self(&self.0 << bits)
    }

    /// Division by `2^bits`, rounded down.
    pub(crate) fn shr(&self, bits: usize) -> Self {
        Self(&self.0 >> bits)
    }

    pub(crate) fn bit(&self, index: usize) -> bool {
        self.0.bit(index)
    }
}

/// A positive modulus, prepared for many remainders.
pub(crate) struct Reducer {
    modulus: UBig,
    prepared: ConstDivisor,
}

impl Reducer {
    pub fn new(modulus: &Integer) -> Self {
        let modulus = (&modulus.0).unsigned_abs();
        Self {
            prepared: ConstDivisor::new(modulus.clone()),
            modulus,
        }
    }

    /// The residue in `0..modulus`.
    #[inline]
    pub fn reduce(&self, a: Integer) -> Integer {
        let (sign, magnitude) = a.0.into_parts();
        let rest = if magnitude < self.modulus {
            magnitude
        } else {
            magnitude % &self.prepared
        };
        if sign == Sign::Negative && !rest.is_zero() {
            return Integer((&self.modulus - rest).into());
        }
        Integer(rest.into())
    }
}

/// The 64 bits of `words` that start at bit `start`.
#[inline]
pub(crate) fn bits_at(words: &[u64], start: usize) -> u64 {
    let word = |index: usize| u128::from(words.get(index).copied().unwrap_or(0));
    ((word(start / 64) | word(start / 64 + 1) << 64) >> (start % 64)) as u64
}

macro_rules! operator {
    ($Op:ident $op:ident $Assign:ident $assign:ident) => {
        operator!(@binary $Op $op, Integer, Integer, |a, b| a.0.$op(b.0));
        operator!(@binary $Op $op, Integer, &Integer, |a, b| a.0.$op(&b.0));
        operator!(@binary $Op $op, &Integer, Integer, |a, b| (&a.0).$op(b.0));
        operator!(@binary $Op $op, &Integer, &Integer, |a, b| (&a.0).$op(&b.0));
        impl $Assign<&Integer> for Integer {
            #[inline]
            fn $assign(&mut self, other: &Integer) {
                self.0.$assign(&other.0);
            }
        }
        impl $Assign for Integer {
            #[inline]
            fn $assign(&mut self, other: Integer) {
                self.0.$assign(other.0);
            }
        }
    };
    (@binary $Op:ident $op:ident, $Left:ty, $Right:ty, |$a:ident, $b:ident| $value:expr) => {
        impl $Op<$Right> for $Left {
            type Output = Integer;
            #[inline]
            fn $op(self, $b: $Right) -> Integer {
                let $a = self;
                Integer($value)
            }
        }
    };
}
operator!(Add add AddAssign add_assign);
operator!(Sub sub SubAssign sub_assign);
operator!(Mul mul MulAssign mul_assign);

impl Neg for Integer {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}

impl Neg for &Integer {
    type Output = Integer;
    fn neg(self) -> Integer {
        Integer(-&self.0)
    }
}

macro_rules! from_primitives {
    ($($T:ty)*) => {$(
        impl From<$T> for Integer {
            #[inline]
            fn from(value: $T) -> Self {
                Self(value.into())
            }
        }
    )*};
}
from_primitives!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<&num_bigint::BigInt> for Integer {
    fn from(value: &num_bigint::BigInt) -> Self {
        let words: smallvec::SmallVec<[u64; 4]> = value.iter_u64_digits().collect();
        Self::from_words(value.sign() == num_bigint::Sign::Minus, &words)
    }
}

impl From<&Integer> for num_bigint::BigInt {
    fn from(value: &Integer) -> Self {
        let sign = if value.is_negative() {
            num_bigint::Sign::Minus
        } else {
            num_bigint::Sign::Plus
        };
        Self::new(
            sign,
            value
                .words()
                .iter()
                .flat_map(|&word| [word as u32, (word >> 32) as u32])
                .collect(),
        )
    }
}

impl FromStr for Integer {
    type Err = Error;

    /// Reads decimal digits with an optional sign; anything else is [`Error::Invalid`].
    fn from_str(text: &str) -> Result<Self, Error> {
        let value = IBig::from_str_radix(text, 10)
            .ok()
            .filter(|_| !text.contains('_'));
        value
            .map(Self)
            .ok_or_else(|| Error::Invalid(format!("`{}` is not an integer", abridged(text))))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
