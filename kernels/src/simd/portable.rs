//! Plain 64-bit multiplication: for every processor, and for every modulus below 2⁶³.

use super::{LANES, Lanes, Moduli, Simd};

#[derive(Clone, Copy)]
pub(super) struct Portable;

impl Simd for Portable {
    type Operand = Lanes;
    /// The low 128 bits, and the carries out of them.
    type Sum = ([u128; LANES], Lanes);

    #[inline(always)]
    fn load(self, words: &Lanes) -> Lanes {
        *words
    }

    #[inline(always)]
    fn splat(self, word: u64) -> Lanes {
        [word; LANES]
    }

    #[inline(always)]
    fn add(self, a: Lanes, b: Lanes) -> Lanes {
        std::array::from_fn(|lane| a[lane] + b[lane])
    }

    #[inline(always)]
    fn zero(self) -> Self::Sum {
        ([0; LANES], [0; LANES])
    }

    #[inline(always)]
    fn mul_add(self, (mut low, mut high): Self::Sum, a: Lanes, b: Lanes) -> Self::Sum {
        for lane in 0..LANES {
            let (sum, carry) = low[lane].overflowing_add(u128::from(a[lane]) * u128::from(b[lane]));
            low[lane] = sum;
            high[lane] += u64::from(carry);
        }
        (low, high)
    }

    #[inline(always)]
    fn reduce(self, (low, high): Self::Sum, _: usize, moduli: &Moduli) -> Lanes {
        std::array::from_fn(|lane| moduli.scalar[lane].reduce_wide(high[lane], low[lane]))
    }

    #[inline(always)]
    fn widen(self, (low, _): Self::Sum, _: usize) -> [u128; LANES] {
        low
    }
}
