//! AVX-512 IFMA: two instructions add the low and the high 52 bits of eight products.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::avx2::Avx2;
use super::fused::Fused;
use super::traits::{Doubles, LANES, Lanes, Loop, Moduli, Shorts, Simd, TILE_ROWS};
use crate::scalar::Modulus;

const LOW_BITS: i64 = (1 << 52) - 1;

/// Proof that the processor has AVX-512DQ and IFMA. Small primes take the kernels of AVX2.
#[derive(Clone, Copy, Debug)]
pub struct Avx512(Avx2);

/// The weights 2⁵² and 2¹⁰⁴ modulo p, and Shoup's quotients for the weights 1, 2⁵² and 2¹⁰⁴.
pub(super) fn constants(modulus: Modulus) -> [u64; 5] {
    let shifted = |x: u64| modulus.div_rem(u128::from(x) << 52);
    let (quotient0, weight1) = shifted(1);
    let (quotient1, weight2) = shifted(weight1);
    [weight1, weight2, quotient0, quotient1, shifted(weight2).0]
}

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let is_there =
            is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512ifma");
        if is_there {
            Avx2::detect().map(Self)
        } else {
            None
        }
    }

    pub(super) fn run(self, work: impl Loop) {
        #[target_feature(enable = "avx2,fma,avx512dq,avx512ifma")]
        fn enabled(simd: Avx512, work: impl Loop) {
            work.run::<_, 4, 3>(simd);
        }
        // SAFETY: `self` exists only if these features were detected.
        unsafe { enabled(self, work) }
    }
}

impl Simd for Avx512 {
    type Operand = __m512i;
    type Sum = [__m512i; 2];

    #[inline(always)]
    fn load(self, words: &Lanes) -> __m512i {
        cast(*words)
    }

    #[inline(always)]
    fn splat(self, word: u64) -> __m512i {
        // SAFETY: a register operation, and `self` proves the feature.
        unsafe { _mm512_set1_epi64(word as i64) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        // SAFETY: a register operation, and `self` proves the feature.
        unsafe { _mm512_add_epi64(a, b) }
    }

    #[inline(always)]
    fn zero(self) -> Self::Sum {
        [self.splat(0); 2]
    }

    #[inline(always)]
    fn mul_add(self, [low, high]: Self::Sum, a: __m512i, b: __m512i) -> Self::Sum {
        // SAFETY: register operations, and `self` proves the feature.
        unsafe {
            [
                _mm512_madd52lo_epu64(low, a, b),
                _mm512_madd52hi_epu64(high, a, b),
            ]
        }
    }

    /// Splits the sum into three 52-bit digits and takes each times its weight into `0..2p`.
    #[inline(always)]
    fn reduce(self, [low, high]: Self::Sum, depth: usize, moduli: &Moduli) -> Lanes {
        let [weight1, weight2, quotient0, quotient1, quotient2]: [__m512i; 5] =
            cast(moduli.constants);
        let p = self.load(&moduli.p);
        let zero = self.splat(0);
        // SAFETY: register operations, and `self` proves the features.
        unsafe {
            // The multiplier reads only the low 52 bits of an operand, so no digit needs a mask.
            let middle = _mm512_add_epi64(high, _mm512_srli_epi64::<52>(low));
            let mut q = _mm512_madd52hi_epu64(
                _mm512_madd52hi_epu64(zero, low, quotient0),
                middle,
                quotient1,
            );
            let mut r = _mm512_madd52lo_epu64(low, middle, weight1);
            if depth >= 16 {
                let top = _mm512_srli_epi64::<52>(middle);
                q = _mm512_madd52hi_epu64(q, top, quotient2);
                r = _mm512_madd52lo_epu64(r, top, weight2);
            }
            r = _mm512_madd52lo_epu64(r, q, _mm512_sub_epi64(zero, p));
            r = _mm512_and_si512(r, _mm512_set1_epi64(LOW_BITS));
            if depth >= 16 {
                r = _mm512_min_epu64(r, _mm512_sub_epi64(r, _mm512_slli_epi64::<2>(p)));
            }
            r = _mm512_min_epu64(r, _mm512_sub_epi64(r, _mm512_add_epi64(p, p)));
            cast(_mm512_min_epu64(r, _mm512_sub_epi64(r, p)))
        }
    }

    #[inline(always)]
    fn widen(self, sum: Self::Sum, _: usize) -> [u128; LANES] {
        let [low, high]: [Lanes; 2] = cast(sum);
        let mut wide = [0; LANES];
        for lane in 0..LANES {
            wide[lane] = u128::from(low[lane]) + (u128::from(high[lane]) << 52);
        }
        wide
    }

    #[inline(always)]
    fn reduce_doubles(self, values: Doubles, moduli: &Moduli) -> Lanes {
        // SAFETY: a register operation, and `self` proves the feature.
        let words = unsafe { _mm512_cvtpd_epu64(cast(values)) };
        self.reduce([words, self.splat(0)], 1, moduli)
    }

    #[inline(always)]
    fn tile_of_shorts(self, a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS] {
        Fused(self.0).tile_of_shorts(a, b)
    }

    #[inline(always)]
    fn tile_of_doubles(self, a: [&[f64]; TILE_ROWS], b: &[Doubles]) -> [Doubles; TILE_ROWS] {
        Fused(self.0).tile_of_doubles(a, b)
    }
}
