//! What an instruction set supplies, and what a loop asks of it.

use crate::scalar::Modulus;

pub const LANES: usize = 8;
pub type Lanes = [u64; LANES];

/// Rows in a tile of a product modulo a small prime.
pub const TILE_ROWS: usize = 6;
/// Sixteen pairs of 15-bit numbers, or their sums of products.
pub type Shorts = [u32; 16];
/// The multiples of an element of a binary field by each low half of a byte, and by each high half.
pub type Nibbles = [[u8; 16]; 2];
/// Limbs of long numbers at four positions. A word holds two, in its halves.
pub type Quad = [u64; 4];
pub type Doubles = [f64; LANES];

/// Most products that one [`Simd::Sum`] may take.
pub const MAX_DEPTH: usize = 1024;

/// The moduli of the eight lanes, with the constants that the instruction set reduces by.
#[derive(Clone, Debug)]
pub struct Moduli {
    pub scalar: [Modulus; LANES],
    pub p: Lanes,
    pub(super) constants: [Lanes; 5],
}

/// Sums of products with delayed reduction. Operands are below 2⁴⁹, or 2⁶³ on the portable set. In a
/// product that will be reduced, one of the two is a residue.
pub trait Simd: Copy {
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

    /// A word in the form that loads fastest, for one that is loaded often.
    #[inline(always)]
    fn prepare(self, word: u64) -> u64 {
        word
    }

    #[inline(always)]
    fn load_prepared(self, words: &Lanes) -> Self::Operand {
        self.load(words)
    }

    #[inline(always)]
    fn splat_prepared(self, word: u64) -> Self::Operand {
        self.splat(word)
    }

    /// The product of some rows and a strip, where each cell holds two terms. The sums must stay below 2³¹.
    #[inline(always)]
    fn tile_of_shorts(self, a: [&[u32]; TILE_ROWS], b: &[Shorts]) -> [Shorts; TILE_ROWS] {
        let mut sums = [Shorts::default(); TILE_ROWS];
        for (sums, row) in sums.iter_mut().zip(a) {
            for (&x, line) in row.iter().zip(b) {
                for (sum, &y) in sums.iter_mut().zip(line) {
                    *sum += (x & 0xffff) * (y & 0xffff) + (x >> 16) * (y >> 16);
                }
            }
        }
        sums
    }

    /// The same with one term in a cell. The sums must stay below 2⁵³.
    #[inline(always)]
    fn tile_of_doubles(self, a: [&[f64]; TILE_ROWS], b: &[Doubles]) -> [Doubles; TILE_ROWS] {
        let mut sums = [Doubles::default(); TILE_ROWS];
        for (sums, row) in sums.iter_mut().zip(a) {
            for (&x, line) in row.iter().zip(b) {
                for (sum, &y) in sums.iter_mut().zip(line) {
                    *sum += x * y;
                }
            }
        }
        sums
    }

    /// The residues of integers below 2⁵¹, for one modulus in all lanes.
    #[inline(always)]
    fn reduce_doubles(self, values: Doubles, moduli: &Moduli) -> Lanes {
        values.map(|value| moduli.scalar[0].div_rem(u128::from(value as i64 as u64)).1)
    }

    #[inline(always)]
    fn mul_residues(self, a: Self::Operand, b: Self::Operand, moduli: &Moduli) -> Lanes {
        self.reduce(self.mul_add(self.zero(), a, b), 1, moduli)
    }

    #[inline(always)]
    fn add_residues(self, a: &Lanes, b: &Lanes, moduli: &Moduli) -> Lanes {
        let mut sum = [0; LANES];
        for lane in 0..LANES {
            let plain = a[lane] + b[lane];
            sum[lane] = plain.min(plain.wrapping_sub(moduli.p[lane]));
        }
        sum
    }

    #[inline(always)]
    fn sub_residues(self, a: &Lanes, b: &Lanes, moduli: &Moduli) -> Lanes {
        let mut difference = [0; LANES];
        for lane in 0..LANES {
            let plain = a[lane].wrapping_sub(b[lane]);
            difference[lane] = plain.min(plain.wrapping_add(moduli.p[lane]));
        }
        difference
    }
}

/// A loop written once for all instruction sets. `ROWS × COLS` sums fit in the registers.
///
/// Implementations are `#[inline(always)]` and call no closures, so that they compile with the
/// features of the function that dispatches to them.
pub trait Loop {
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S);
}
