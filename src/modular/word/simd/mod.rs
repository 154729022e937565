//! Eight lanes of multiply-and-add, on each instruction set.
//!
//! This is the only module with `unsafe` code. A value of an instruction set's type exists only
//! after the processor was seen to support it, and that is what makes its intrinsics sound.
#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod portable;

use std::sync::OnceLock;

use super::primes::PRIME_BITS;
use super::scalar::Modulus;

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes = [u64; LANES];

/// Most products that one [`Simd::Sum`] may take.
pub(crate) const MAX_DEPTH: usize = 1024;

/// The moduli of the eight lanes, with the constants that the instruction set reduces by.
#[derive(Clone, Debug)]
pub(crate) struct Moduli {
    pub scalar: [Modulus; LANES],
    pub p: Lanes,
    constants: [Lanes; 5],
}

/// Sums of products with delayed reduction. Operands are below 2⁴⁹, or 2⁶³ on the portable set.
pub(crate) trait Simd: Copy {
    type Operand: Copy;
    type Sum: Copy;

    fn load(self, words: &Lanes) -> Self::Operand;
    fn splat(self, word: u64) -> Self::Operand;
    /// A sum of two operands, which may itself be multiplied.
    fn add(self, a: Self::Operand, b: Self::Operand) -> Self::Operand;
    fn zero(self) -> Self::Sum;
    fn mul_add(self, sum: Self::Sum, a: Self::Operand, b: Self::Operand) -> Self::Sum;
    /// The residues of a sum of `depth` products; of 16 or more if its factors came from `add`.
    fn reduce(self, sum: Self::Sum, depth: usize, moduli: &Moduli) -> Lanes;
    /// The exact values of a sum of `depth` products.
    fn widen(self, sum: Self::Sum, depth: usize) -> [u128; LANES];
}

/// A loop written once for all instruction sets. `ROWS × COLS` sums fit in the registers.
///
/// Implementations are `#[inline(always)]` and call no closures, so that they compile with the
/// features of the function that dispatches to them.
pub(crate) trait Loop {
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S);
}

/// An instruction set that this processor has.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Isa {
    #[cfg(target_arch = "x86_64")]
    Avx512(avx512::Avx512),
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Avx2),
    Portable,
}

impl Isa {
    /// All that the processor has, fastest first.
    pub fn available() -> Vec<Self> {
        let mut found = Vec::new();
        #[cfg(target_arch = "x86_64")]
        found.extend(
            [avx512::Avx512::detect().map(Self::Avx512), avx2::Avx2::detect().map(Self::Avx2)].iter().flatten(),
        );
        found.push(Self::Portable);
        found
    }

    /// The one that `RINGMAT_SIMD` names, if the processor has it, else the fastest.
    pub fn chosen() -> Self {
        static CHOSEN: OnceLock<Isa> = OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let (available, wanted) = (Self::available(), std::env::var("RINGMAT_SIMD").unwrap_or_default());
            *available.iter().find(|isa| isa.name() == wanted).unwrap_or(&available[0])
        })
    }

    pub fn name(self) -> &'static str {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
            Self::Portable => "portable",
        }
    }

    /// Prepares the moduli, and names the instruction set that can take them.
    pub fn prepare(self, scalar: [Modulus; LANES]) -> (Self, Moduli) {
        let isa = if scalar.iter().any(|modulus| modulus.p >> PRIME_BITS != 0) { Self::Portable } else { self };
        let mut constants = [[0; LANES]; 5];
        let mut lane_constants = [0; 5];
        for (lane, &modulus) in scalar.iter().enumerate() {
            if lane == 0 || modulus != scalar[lane - 1] {
                lane_constants = match isa {
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx512(_) => avx512::constants(modulus),
                    #[cfg(target_arch = "x86_64")]
                    Self::Avx2(_) => avx2::constants(modulus),
                    Self::Portable => [0; 5],
                };
            }
            constants.iter_mut().zip(lane_constants).for_each(|(lanes, value)| lanes[lane] = value);
        }
        (isa, Moduli { scalar, p: scalar.map(|modulus| modulus.p), constants })
    }

    #[inline]
    pub fn run(self, work: impl Loop) {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx512(simd) => simd.run(work),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(simd) => simd.run(work),
            Self::Portable => work.run::<_, 1, 1>(portable::Portable),
        }
    }
}
