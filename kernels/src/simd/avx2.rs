//! AVX2 with FMA: eight lanes are two registers.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::fused::{Fused, Instructions};
use super::traits::{Loop, Nibbles, Quad, Shorts, TILE_ROWS};

/// Proof that the processor has AVX2 and FMA.
#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

impl Avx2 {
    pub(super) fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")).then_some(Self(()))
    }

    pub(super) fn run(self, work: impl Loop) {
        #[target_feature(enable = "avx2,fma")]
        fn enabled(simd: Avx2, work: impl Loop) {
            work.run::<_, 1, 1>(Fused(simd));
        }
        // SAFETY: `self` exists only if both features were detected.
        unsafe { enabled(self, work) }
    }

    #[inline]
    pub(super) fn tile_of_limbs(self, a: &[[u64; 3]], b: &[[Quad; 3]]) -> [[Quad; 3]; 3] {
        #[target_feature(enable = "avx2")]
        fn enabled(a: &[[u64; 3]], b: &[[Quad; 3]]) -> [[Quad; 3]; 3] {
            let mut sums = [[_mm256_setzero_si256(); 3]; 3];
            for (limbs, quads) in a.iter().zip(b) {
                let mut xs = [_mm256_setzero_si256(); 3];
                for (x, &limb) in xs.iter_mut().zip(limbs) {
                    *x = _mm256_set1_epi64x(limb as i64);
                }
                let mut ys: [__m256i; 3] = cast(*quads);
                for _ in 0..2 {
                    for (sums, x) in sums.iter_mut().zip(&mut xs) {
                        for (sum, &y) in sums.iter_mut().zip(&ys) {
                            *sum = _mm256_add_epi64(*sum, _mm256_mul_epu32(*x, y));
                        }
                        *x = _mm256_srli_epi64::<32>(*x);
                    }
                    for y in &mut ys {
                        *y = _mm256_srli_epi64::<32>(*y);
                    }
                }
            }
            cast(sums)
        }
        // SAFETY: `self` exists only if the feature was detected.
        unsafe { enabled(a, b) }
    }

    /// Looks up 32 half bytes at once. Says how many bytes it has done: all, unless they are too few for a register.
    #[inline]
    pub(super) fn add_multiple_of_bytes(
        self,
        sums: &mut [u8],
        factor: &Nibbles,
        bytes: &[u8],
    ) -> usize {
        #[target_feature(enable = "avx2")]
        fn enabled(sums: &mut [u8], factor: &Nibbles, bytes: &[u8]) -> Option<()> {
            let low: __m256i = cast([factor[0]; 2]);
            let high: __m256i = cast([factor[1]; 2]);
            let mask = _mm256_set1_epi8(15);
            let updated = |sum: &[u8; 32], bytes: &[u8; 32]| -> [u8; 32] {
                let bytes: __m256i = cast(*bytes);
                let of_low = _mm256_shuffle_epi8(low, _mm256_and_si256(bytes, mask));
                let of_high = _mm256_shuffle_epi8(
                    high,
                    _mm256_and_si256(_mm256_srli_epi64::<4>(bytes), mask),
                );
                cast(_mm256_xor_si256(
                    cast(*sum),
                    _mm256_xor_si256(of_low, of_high),
                ))
            };
            // The last register overlaps the one before, so it is found first and stored last.
            let last = updated(sums.last_chunk()?, bytes.last_chunk()?);
            for (sum, bytes) in sums.as_chunks_mut().0.iter_mut().zip(bytes.as_chunks().0) {
                *sum = updated(sum, bytes);
            }
            *sums.last_chunk_mut()? = last;
            Some(())
        }
        // SAFETY: `self` exists only if the feature was detected.
        unsafe { enabled(sums, factor, bytes) }.map_or(0, |()| sums.len())
    }
}

/// Defines methods that apply an intrinsic to both registers.
macro_rules! on_both {
    ($($name:ident($($argument:ident),*) = $intrinsic:path[$($order:ident),*];)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self::Bits),*) -> Self::Bits {
            // SAFETY: register operations, and `self` proves the features.
            unsafe { [cast($intrinsic($(cast($order[0])),*)), cast($intrinsic($(cast($order[1])),*))] }
        }
    )*};
}

impl Instructions for Avx2 {
    type Bits = [__m256d; 2];

    on_both! {
        add_doubles(a, b) = _mm256_add_pd[a, b];
        sub_doubles(a, b) = _mm256_sub_pd[a, b];
        mul_doubles(a, b) = _mm256_mul_pd[a, b];
        add_product(c, a, b) = _mm256_fmadd_pd[a, b, c];
        sub_product(c, a, b) = _mm256_fnmadd_pd[a, b, c];
        add_words(a, b) = _mm256_add_epi64[a, b];
        sub_words(a, b) = _mm256_sub_epi64[a, b];
        and(a, b) = _mm256_and_pd[a, b];
        or(a, b) = _mm256_or_pd[a, b];
        shift_right_50(a) = _mm256_srli_epi64::<50>[a];
    }

    #[inline(always)]
    fn add_if_negative(self, a: Self::Bits, b: Self::Bits) -> Self::Bits {
        let sum = self.add_words(a, b);
        // SAFETY: register operations, and `self` proves the feature.
        unsafe {
            [
                _mm256_blendv_pd(a[0], sum[0], a[0]),
                _mm256_blendv_pd(a[1], sum[1], a[1]),
            ]
        }
    }

    #[inline(always)]
    fn multiply_shorts(self, mut a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS] {
        for row in &mut a {
            *row = &row[..b.len()];
        }
        let mut sums: [[__m256i; 2]; TILE_ROWS] = cast([Shorts::default(); TILE_ROWS]);
        for (k, line) in b.iter().enumerate() {
            let [left, right]: [__m256i; 2] = cast(*line);
            for (sum, row) in sums.iter_mut().zip(a) {
                // SAFETY: register operations, and `self` proves the feature.
                unsafe {
                    let pair = _mm256_set1_epi32(row[k] as i32);
                    sum[0] = _mm256_add_epi32(sum[0], _mm256_madd_epi16(pair, left));
                    sum[1] = _mm256_add_epi32(sum[1], _mm256_madd_epi16(pair, right));
                }
            }
        }
        cast(sums)
    }
}
