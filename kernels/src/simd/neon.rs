//! NEON: eight lanes are four registers.

use std::arch::aarch64::*;

use bytemuck::cast;

use super::fused::{Fused, Instructions};
use super::traits::{Loop, Shorts, TILE_ROWS};

/// Proof that the processor has NEON.
#[derive(Clone, Copy, Debug)]
pub struct Neon(());

impl Neon {
    pub(super) fn detect() -> Option<Self> {
        std::arch::is_aarch64_feature_detected!("neon").then_some(Self(()))
    }

    pub(super) fn run(self, work: impl Loop) {
        #[target_feature(enable = "neon")]
        fn enabled(simd: Neon, work: impl Loop) {
            work.run::<_, 2, 1>(Fused(simd));
        }
        // SAFETY: `self` exists only if the feature was detected.
        unsafe { enabled(self, work) }
    }
}

/// Defines methods that apply an intrinsic to all four registers.
macro_rules! on_each {
    ($($name:ident($($argument:ident),*) = $intrinsic:path;)*) => {$(
        #[inline(always)]
        fn $name(self, $($argument: Self::Bits),*) -> Self::Bits {
            let mut result: Self::Bits = cast([0u64; 8]);
            for part in 0..4 {
                // SAFETY: a register operation, and `self` proves the feature.
                result[part] = cast(unsafe { $intrinsic($(cast($argument[part])),*) });
            }
            result
        }
    )*};
}

impl Instructions for Neon {
    type Bits = [uint64x2_t; 4];

    on_each! {
        add_doubles(a, b) = vaddq_f64;
        sub_doubles(a, b) = vsubq_f64;
        mul_doubles(a, b) = vmulq_f64;
        add_product(c, a, b) = vfmaq_f64;
        sub_product(c, a, b) = vfmsq_f64;
        add_words(a, b) = vaddq_u64;
        sub_words(a, b) = vsubq_u64;
        and(a, b) = vandq_u64;
        or(a, b) = vorrq_u64;
        shift_right_50(a) = vshrq_n_u64::<50>;
    }

    #[inline(always)]
    fn add_if_negative(self, a: Self::Bits, b: Self::Bits) -> Self::Bits {
        let mut is_negative = a;
        for part in &mut is_negative {
            // SAFETY: a register operation, and `self` proves the feature.
            *part = unsafe { vcltzq_s64(cast(*part)) };
        }
        self.add_words(a, self.and(b, is_negative))
    }

    #[inline(always)]
    fn multiply_shorts(self, mut a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS] {
        for row in &mut a {
            *row = &row[..b.len()];
        }
        let mut sums: [[uint32x4_t; 4]; TILE_ROWS] = cast([Shorts::default(); TILE_ROWS]);
        for (k, line) in b.iter().enumerate() {
            let quarters: [uint32x4_t; 4] = cast(*line);
            for (part, quarter) in quarters.into_iter().enumerate() {
                // SAFETY: register operations, and `self` proves the feature.
                unsafe {
                    let even = vmovn_u32(quarter);
                    let odd = vshrn_n_u32::<16>(quarter);
                    for (sum, row) in sums.iter_mut().zip(a) {
                        sum[part] = vmlal_n_u16(sum[part], even, row[k] as u16);
                        sum[part] = vmlal_n_u16(sum[part], odd, (row[k] >> 16) as u16);
                    }
                }
            }
        }
        cast(sums)
    }
}
