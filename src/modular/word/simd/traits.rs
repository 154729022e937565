//! What an instruction set supplies, and what a loop asks of it.

use crate::modular::word::scalar::Modulus;

pub(crate) const LANES: usize = 8;
pub(crate) type Lanes = [u64; LANES];

/// Most products that one [`Simd::Sum`] may take.
pub(crate) const MAX_DEPTH: usize = 1024;

/// The moduli of the eight lanes, with the constants that the instruction set reduces by.
#[derive(Clone, Debug)]
pub(crate) struct Moduli {
    pub scalar: [Modulus; LANES],
    pub p: Lanes,
    pub(super) constants: [Lanes; 5],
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
