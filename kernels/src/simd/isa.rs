//! The choice of an instruction set.

use std::sync::OnceLock;

use super::portable;
use super::traits::{LANES, Loop, Moduli, Nibbles, Quad};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512, fused};
#[cfg(target_arch = "aarch64")]
use super::{fused, neon};
use crate::primes::PRIME_BITS;
use crate::scalar::Modulus;

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    #[cfg(target_arch = "aarch64")]
    Neon(neon::Neon),
    Portable,
}

impl Isa {
    /// All that the processor has, fastest first.
    pub fn available() -> Vec<Self> {
        let mut found = Vec::new();
        #[cfg(target_arch = "x86_64")]
        found.extend(
            [
                avx512::Avx512::detect().map(Self::Avx512),
                avx2::Avx2::detect().map(Self::Avx2),
            ]
            .iter()
            .flatten(),
        );
        #[cfg(target_arch = "aarch64")]
        found.extend(neon::Neon::detect().map(Self::Neon));
        found.push(Self::Portable);
        found
    }

    /// The one that `RINGMAT_SIMD` names, if the processor has it, else the fastest.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Isa> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let available = Self::available();
            let wanted = std::env::var("RINGMAT_SIMD").unwrap_or_default();
            *available
                .iter()
                .find(|isa| isa.name() == wanted)
                .unwrap_or(&available[0])
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            #[cfg(target_arch = "aarch64")]
            Self::Neon(_) => "neon",
            Self::Portable => "portable",
        }
    }

    /// Whether it multiplies residues as doubles, which it must first convert them to.
    pub fn has_doubles(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => false,
            Self::Portable => false,
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            _ => true,
        }
    }

    /// Whether its vectors multiply words as integers.
    #[inline]
    pub fn has_integer_products(self) -> bool {
        !self.has_doubles() && !matches!(self, Self::Portable)
    }

    /// Prepares the moduli, and names the instruction set that can take them.
    pub fn prepare(self, scalar: [Modulus; LANES]) -> (Self, Moduli) {
        let isa = if scalar.iter().any(|modulus| modulus.p >> PRIME_BITS != 0) {
            Self::Portable
        } else {
            self
        };
        let mut constants = [[0; LANES]; 5];
        let mut lane_constants = [0; 5];
        for (lane, &modulus) in scalar.iter().enumerate() {
            if lane == 0 || modulus != scalar[lane - 1] {
                lane_constants = match isa {
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx512(_) => avx512::constants(modulus),
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx2(_) => fused::constants(modulus),
                    #[cfg(target_arch = "aarch64")]
                    Self::Neon(_) => fused::constants(modulus),
                    Self::Portable => [0; 5],
                };
            }
            for (lanes, value) in constants.iter_mut().zip(lane_constants) {
                lanes[lane] = value;
            }
        }
        (
            isa,
            Moduli {
                scalar,
                p: scalar.map(|modulus| modulus.p),
                constants,
            },
        )
    }

    /// Whether [`Isa::tile_of_limbs`] is faster than products of whole words.
    #[inline]
    pub fn has_limb_products(self) -> bool {
        cfg!(target_arch = "x86_64") && !matches!(self, Self::Portable)
    }

    /// The sums of the products of each of three words with each of three quads, half by half. They must fit in a word.
    #[inline]
    pub fn tile_of_limbs(self, a: &[[u64; 3]], b: &[[Quad; 3]]) -> [[Quad; 3]; 3] {
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = avx2::Avx2::detect().filter(|_| self.has_limb_products()) {
            return simd.tile_of_limbs(a, b);
        }
        let mut sums = [[Quad::default(); 3]; 3];
        for (limbs, quads) in a.iter().zip(b) {
            for (sums, limb) in sums.iter_mut().zip(limbs) {
                for (sum, other) in sums.as_flattened_mut().iter_mut().zip(quads.as_flattened()) {
                    *sum +=
                        (limb & 0xffff_ffff) * (other & 0xffff_ffff) + (limb >> 32) * (other >> 32);
                }
            }
        }
        sums
    }

    /// Adds a multiple of `bytes` to as many `sums`, in a binary field.
    #[inline]
    pub fn add_multiple_of_bytes(self, sums: &mut [u8], factor: &Nibbles, bytes: &[u8]) {
        let done = match self {
            Self::Portable => 0,
            #[cfg(target_arch = "x86_64")]
            _ => avx2::Avx2::detect()
                .map_or(0, |simd| simd.add_multiple_of_bytes(sums, factor, bytes)),
            #[cfg(target_arch = "aarch64")]
            _ => 0,
        };
        for (sum, &byte) in sums[done..].iter_mut().zip(&bytes[done..]) {
            *sum ^= factor[0][usize::from(byte & 15)] ^ factor[1][usize::from(byte >> 4)];
        }
    }

    #[inline]
    pub fn run(self, work: impl Loop) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.run(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.run(work),
            #[cfg(target_arch = "aarch64")]
            Self::Neon(simd) => simd.run(work),
            Self::Portable => work.run::<_, 1, 1>(portable::Portable),
        }
    }
}
