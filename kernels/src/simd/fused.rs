//! Products of 49-bit residues on any processor with fused multiply-add of doubles.
//!
//! Adding a large constant rounds a product to a multiple of 2⁵⁰, and a second operation recovers the
//! rest. Both results have a fixed exponent, so their bit patterns add as integers.

use bytemuck::{Pod, cast};

use super::traits::{Doubles, LANES, Lanes, Moduli, Shorts, Simd, TILE_ROWS};
use crate::scalar::Modulus;

const TWO_50: f64 = (1u64 << 50) as f64;
const TWO_52: f64 = (1u64 << 52) as f64;
const TWO_102: f64 = TWO_50 * TWO_52;
/// A number below 2⁵¹ in size that is added to this is rounded to an integer.
const LOW_ANCHOR: f64 = 1.5 * TWO_52;
/// The same for multiples of 2⁵⁰.
const HIGH_ANCHOR: f64 = 1.5 * TWO_102;
const LOW_BITS: u64 = (1 << 50) - 1;

/// The instructions that are needed, each on eight lanes of 64 bits.
pub trait Instructions: Copy {
    type Bits: Pod;

    fn add_doubles(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn sub_doubles(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn mul_doubles(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    /// `c + a·b`, rounded once.
    fn add_product(self, c: Self::Bits, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    /// `c − a·b`, rounded once.
    fn sub_product(self, c: Self::Bits, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn add_words(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn sub_words(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn and(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn or(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    fn shift_right_50(self, a: Self::Bits) -> Self::Bits;
    /// `a + b` in the lanes where `a` is a negative word, and `a` in the others.
    fn add_if_negative(self, a: Self::Bits, b: Self::Bits) -> Self::Bits;
    /// As [`Simd::tile_of_shorts`].
    fn multiply_shorts(self, a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS];
}

/// As doubles: p and 1/p.
pub(super) fn constants(modulus: Modulus) -> [u64; 5] {
    let p = modulus.p as f64;
    [p.to_bits(), (1.0 / p).to_bits(), 0, 0, 0]
}

#[derive(Clone, Copy)]
pub(super) struct Fused<I>(pub I);

impl<I: Instructions> Fused<I> {
    #[inline(always)]
    fn word(self, word: u64) -> I::Bits {
        cast([word; LANES])
    }

    #[inline(always)]
    fn double(self, double: f64) -> I::Bits {
        cast([double; LANES])
    }

    /// `words·unit/2⁵²`, for words below 2⁵² and a power of two.
    #[inline(always)]
    fn scaled_to_doubles(self, words: I::Bits, unit: f64) -> I::Bits {
        self.0
            .sub_doubles(self.0.or(words, self.double(unit)), self.double(unit))
    }

    #[inline(always)]
    fn to_doubles(self, words: I::Bits) -> I::Bits {
        self.scaled_to_doubles(words, TWO_52)
    }

    /// From integers that are less than p in size.
    #[inline(always)]
    fn to_residues(self, doubles: I::Bits, moduli: &Moduli) -> Lanes {
        let anchor = self.double(LOW_ANCHOR);
        let signed = self
            .0
            .sub_words(self.0.add_doubles(doubles, anchor), anchor);
        cast(self.0.add_if_negative(signed, cast(moduli.p)))
    }

    /// `x − q·p`, where q is `near/p` rounded. If that quotient is at most 2⁵⁰, two roundings of relative size 2⁻⁵³
    /// move it by at most 1/4, so `near − q·p` is within 3p/4. The result is exact if it is below 2⁵³.
    #[inline(always)]
    fn less_multiple(self, x: I::Bits, near: I::Bits, moduli: &Moduli) -> I::Bits {
        let anchor = self.double(LOW_ANCHOR);
        let rounded = self.0.add_product(anchor, near, cast(moduli.constants[1]));
        let q = self.0.sub_doubles(rounded, anchor);
        self.0.sub_product(x, q, cast(moduli.constants[0]))
    }

    /// A number congruent to `large + small`, less than p in size.
    #[inline(always)]
    fn reduce_two(self, large: I::Bits, small: I::Bits, moduli: &Moduli) -> I::Bits {
        let near = self.0.add_doubles(large, small);
        self.0
            .add_doubles(self.less_multiple(large, near, moduli), small)
    }

    /// The sum as `high·2⁵⁰ + low`, with `0 ≤ low < 2⁵⁰`.
    #[inline(always)]
    fn digits(self, [low, high]: [I::Bits; 2], depth: usize) -> [I::Bits; 2] {
        // A bias of 2⁶² keeps the signed low part positive, since AVX2 has no arithmetic shift.
        let low_offset = LOW_ANCHOR
            .to_bits()
            .wrapping_mul(depth as u64)
            .wrapping_sub(1 << 62);
        let high_offset = HIGH_ANCHOR
            .to_bits()
            .wrapping_mul(depth as u64)
            .wrapping_add(1 << 12);
        let low = self.0.sub_words(low, self.word(low_offset));
        let high = self.0.sub_words(high, self.word(high_offset));
        [
            self.0.and(low, self.word(LOW_BITS)),
            self.0.add_words(high, self.0.shift_right_50(low)),
        ]
    }
}

impl<I: Instructions> Simd for Fused<I> {
    type Operand = I::Bits;
    type Sum = [I::Bits; 2];

    #[inline(always)]
    fn load(self, words: &Lanes) -> I::Bits {
        self.to_doubles(cast(*words))
    }

    #[inline(always)]
    fn splat(self, word: u64) -> I::Bits {
        self.to_doubles(self.word(word))
    }

    #[inline(always)]
    fn prepare(self, word: u64) -> u64 {
        (f64::from_bits(word | TWO_52.to_bits()) - TWO_52).to_bits()
    }

    #[inline(always)]
    fn load_prepared(self, words: &Lanes) -> I::Bits {
        cast(*words)
    }

    #[inline(always)]
    fn splat_prepared(self, word: u64) -> I::Bits {
        self.word(word)
    }

    #[inline(always)]
    fn add(self, a: I::Bits, b: I::Bits) -> I::Bits {
        self.0.add_doubles(a, b)
    }

    #[inline(always)]
    fn zero(self) -> Self::Sum {
        [self.word(0); 2]
    }

    #[inline(always)]
    fn mul_add(self, [low_sum, high_sum]: Self::Sum, a: I::Bits, b: I::Bits) -> Self::Sum {
        let high = self.0.add_product(self.double(HIGH_ANCHOR), a, b);
        let less_high = self
            .0
            .sub_doubles(self.double(HIGH_ANCHOR + LOW_ANCHOR), high);
        let low = self.0.add_product(less_high, a, b);
        [
            self.0.add_words(low_sum, low),
            self.0.add_words(high_sum, high),
        ]
    }

    /// Each product is below `2⁵¹·p`, so `high/p` is at most `2·depth`. Once `high` is reduced to a little over p/2,
    /// the quotient of the whole sum is at most 2⁵⁰.
    #[inline(always)]
    fn reduce(self, sum: Self::Sum, depth: usize, moduli: &Moduli) -> Lanes {
        let [low, high] = self.digits(sum, depth);
        let top = self.scaled_to_doubles(self.0.shift_right_50(high), TWO_102);
        let middle = self.to_doubles(self.0.and(high, self.word(LOW_BITS)));
        let high = self.reduce_two(top, middle, moduli);
        let shifted = self.0.mul_doubles(high, self.double(TWO_50));
        self.to_residues(
            self.reduce_two(shifted, self.to_doubles(low), moduli),
            moduli,
        )
    }

    #[inline(always)]
    fn widen(self, sum: Self::Sum, depth: usize) -> [u128; LANES] {
        let [low, high] = self.digits(sum, depth);
        let low: Lanes = cast(low);
        let high: Lanes = cast(high);
        let mut wide = [0; LANES];
        for lane in 0..LANES {
            wide[lane] = u128::from(low[lane]) + (u128::from(high[lane]) << 50);
        }
        wide
    }

    #[inline(always)]
    fn reduce_doubles(self, values: Doubles, moduli: &Moduli) -> Lanes {
        self.to_residues(
            self.less_multiple(cast(values), cast(values), moduli),
            moduli,
        )
    }

    /// The quotient is below 2⁴⁹, which leaves 5p/8, and the product is rounded by less than p/16.
    #[inline(always)]
    fn mul_residues(self, a: I::Bits, b: I::Bits, moduli: &Moduli) -> Lanes {
        let rounded = self.0.mul_doubles(a, b);
        let excess = self.0.sub_product(rounded, a, b);
        let reduced = self.less_multiple(rounded, rounded, moduli);
        self.to_residues(self.0.sub_doubles(reduced, excess), moduli)
    }

    #[inline(always)]
    fn add_residues(self, a: &Lanes, b: &Lanes, moduli: &Moduli) -> Lanes {
        let p = cast(moduli.p);
        let sum = self.0.add_words(cast(*a), cast(*b));
        cast(self.0.add_if_negative(self.0.sub_words(sum, p), p))
    }

    #[inline(always)]
    fn sub_residues(self, a: &Lanes, b: &Lanes, moduli: &Moduli) -> Lanes {
        let difference = self.0.sub_words(cast(*a), cast(*b));
        cast(self.0.add_if_negative(difference, cast(moduli.p)))
    }

    #[inline(always)]
    fn tile_of_shorts(self, a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS] {
        self.0.multiply_shorts(a, b)
    }

    #[inline(always)]
    fn tile_of_doubles(self, mut a: [&[f64]; TILE_ROWS], b: &[Doubles]) -> [Doubles; TILE_ROWS] {
        for row in &mut a {
            *row = &row[..b.len()];
        }
        let mut sums = [self.word(0); TILE_ROWS];
        for (k, line) in b.iter().enumerate() {
            for (sum, row) in sums.iter_mut().zip(a) {
                *sum = self.0.add_product(*sum, self.double(row[k]), cast(*line));
            }
        }
        cast(sums)
    }
}
