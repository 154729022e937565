//! AVX2 with FMA: a product of doubles splits exactly into a high and a low part.
//!
//! Adding a large constant rounds a product to a multiple of 2⁵⁰, and a second FMA recovers the
//! rest. Both results have a fixed exponent, so their bit patterns add as integers.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{LANES, Lanes, Loop, Moduli, Simd};
use crate::modular::word::scalar::Modulus;

const TWO_52: f64 = (1u64 << 52) as f64;
const LOW_ANCHOR: f64 = 1.5 * TWO_52;
const HIGH_ANCHOR: f64 = 1.5 * (1u128 << 102) as f64;
const LOW_BITS: i64 = (1 << 50) - 1;

/// Proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Avx2(());

/// As doubles: p, 1/p, and the weights 2⁵⁰ and 2¹⁰⁰ modulo p.
pub(super) fn constants(modulus: Modulus) -> [u64; 5] {
    let p = modulus.p as f64;
    let weight = (1 << 50) % modulus.p;
    [
        p,
        1.0 / p,
        weight as f64,
        modulus.mul(weight, weight) as f64,
        0.0,
    ]
    .map(f64::to_bits)
}

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run(self, work: impl Loop) {
        #[target_feature(enable = "avx2,fma")]
        fn enabled(simd: Avx2, work: impl Loop) {
            work.run::<_, 2, 1>(simd);
        }
        // SAFETY: `self` exists only if both features were detected.
        unsafe { enabled(self, work) }
    }

    /// Converts integers below 2⁵².
    #[inline(always)]
    fn to_double(self, x: __m256i) -> __m256d {
        // SAFETY: register operations, and `self` proves the feature.
        unsafe {
            _mm256_sub_pd(
                _mm256_or_pd(cast(x), _mm256_set1_pd(TWO_52)),
                _mm256_set1_pd(TWO_52),
            )
        }
    }

    /// The sum as `high·2⁵⁰ + low`, with `0 ≤ low < 2⁵⁰`.
    #[inline(always)]
    fn digits(self, [low, high]: [__m256i; 2], depth: usize) -> [__m256i; 2] {
        // The bias keeps the signed low part positive, since AVX2 has no arithmetic shift.
        let low_offset = LOW_ANCHOR
            .to_bits()
            .wrapping_mul(depth as u64)
            .wrapping_sub(1 << 62);
        let high_offset = HIGH_ANCHOR
            .to_bits()
            .wrapping_mul(depth as u64)
            .wrapping_add(1 << 12);
        // SAFETY: register operations, and `self` proves the feature.
        unsafe {
            let low = _mm256_sub_epi64(low, _mm256_set1_epi64x(low_offset as i64));
            let high = _mm256_sub_epi64(high, _mm256_set1_epi64x(high_offset as i64));
            [
                _mm256_and_si256(low, _mm256_set1_epi64x(LOW_BITS)),
                _mm256_add_epi64(high, _mm256_srli_epi64::<50>(low)),
            ]
        }
    }

    /// A number congruent to `x·weight`, less than p in size.
    #[inline(always)]
    fn weigh(self, x: __m256d, weight: __m256d, p: __m256d, inverse: __m256d) -> __m256d {
        // SAFETY: register operations, and `self` proves the features.
        unsafe {
            let rounded = _mm256_mul_pd(x, weight);
            let anchor = _mm256_set1_pd(LOW_ANCHOR);
            let q = _mm256_sub_pd(_mm256_fmadd_pd(rounded, inverse, anchor), anchor);
            _mm256_add_pd(
                _mm256_fnmadd_pd(q, p, rounded),
                _mm256_fmsub_pd(x, weight, rounded),
            )
        }
    }
}

impl Simd for Avx2 {
    type Operand = [__m256d; 2];
    type Sum = [[__m256i; 2]; 2];

    #[inline(always)]
    fn load(self, words: &Lanes) -> Self::Operand {
        let [first, second]: [__m256i; 2] = cast(*words);
        [self.to_double(first), self.to_double(second)]
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Self::Operand {
        [self.to_double(cast([word; 4])); 2]
    }

    #[inline(always)]
    fn add(self, a: Self::Operand, b: Self::Operand) -> Self::Operand {
        // SAFETY: register operations, and `self` proves the feature.
        unsafe { [_mm256_add_pd(a[0], b[0]), _mm256_add_pd(a[1], b[1])] }
    }

    #[inline(always)]
    fn zero(self) -> Self::Sum {
        cast([0u64; 2 * LANES])
    }

    #[inline(always)]
    fn mul_add(self, mut sum: Self::Sum, a: Self::Operand, b: Self::Operand) -> Self::Sum {
        for half in 0..2 {
            // SAFETY: register operations, and `self` proves the features.
            unsafe {
                let high = _mm256_fmadd_pd(a[half], b[half], _mm256_set1_pd(HIGH_ANCHOR));
                let low = _mm256_fmadd_pd(
                    a[half],
                    b[half],
                    _mm256_sub_pd(_mm256_set1_pd(HIGH_ANCHOR + LOW_ANCHOR), high),
                );
                sum[half] = [
                    _mm256_add_epi64(sum[half][0], cast(low)),
                    _mm256_add_epi64(sum[half][1], cast(high)),
                ];
            }
        }
        sum
    }

    #[inline(always)]
    fn reduce(self, sum: Self::Sum, depth: usize, moduli: &Moduli) -> Lanes {
        let [p, inverse, weight1, weight2, _]: [[__m256d; 2]; 5] = cast(moduli.constants);
        let mut residues: [__m256d; 2] = cast([0u64; LANES]);
        for half in 0..2 {
            let [low, high] = self.digits(sum[half], depth);
            let p = p[half];
            let inverse = inverse[half];
            // SAFETY: register operations, and `self` proves the features.
            unsafe {
                let middle = self.to_double(_mm256_and_si256(high, _mm256_set1_epi64x(LOW_BITS)));
                let mut r = _mm256_add_pd(
                    self.to_double(low),
                    self.weigh(middle, weight1[half], p, inverse),
                );
                if depth >= 4 {
                    let top = self.to_double(_mm256_srli_epi64::<50>(high));
                    r = _mm256_add_pd(r, self.weigh(top, weight2[half], p, inverse));
                }
                r = self.weigh(r, _mm256_set1_pd(1.0), p, inverse);
                r = _mm256_add_pd(
                    r,
                    _mm256_and_pd(p, _mm256_cmp_pd::<_CMP_LT_OQ>(r, _mm256_setzero_pd())),
                );
                residues[half] = _mm256_xor_pd(
                    _mm256_add_pd(r, _mm256_set1_pd(TWO_52)),
                    _mm256_set1_pd(TWO_52),
                );
            }
        }
        cast(residues)
    }

    #[inline(always)]
    fn widen(self, sum: Self::Sum, depth: usize) -> [u128; LANES] {
        let halves: [[[u64; 4]; 2]; 2] =
            cast([self.digits(sum[0], depth), self.digits(sum[1], depth)]);
        let mut wide = [0; LANES];
        for lane in 0..LANES {
            let [low, high] = &halves[lane / 4];
            wide[lane] = u128::from(low[lane % 4]) + (u128::from(high[lane % 4]) << 50);
        }
        wide
    }
}
