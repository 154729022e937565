//! The p-adic digits of `B⁻¹·b`, one after another.

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::modular::word::block::{Block, Rows, RowsMut};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::limbs::{LIMB_BITS, split_into_limbs};
use crate::modular::word::paired::exact_product;
use crate::modular::word::product::{PANEL, Update};
use crate::modular::word::simd::Isa;

/// Some rows of the pivot block B and of its inverse, transposed so that they stream well.
struct Panel {
    /// Modulo p.
    inverse: Block,
    /// The limbs of `B + offset`, which has no negative entry.
    limbs: Block,
}

pub(super) struct Lifting {
    kernel: Kernel,
    panels: Vec<Panel>,
    limb_count: usize,
    offset_bits: usize,
    /// `(b − B·x)/p^steps`, where x has the digits so far; a row for each right-hand side.
    residual: Matrix<Integer>,
}

impl Lifting {
    pub fn new(
        a: &FlatMatrix,
        kernel: &Kernel,
        image: &Elimination,
        rhs: &Matrix<Integer>,
    ) -> Self {
        let rank = image.rank();
        let inverse = image.inverse_of_pivot_block(kernel);
        let offset_bits = a.bits();
        let limb_count = (offset_bits + 1).div_ceil(LIMB_BITS);
        let offset = Integer::ONE.shl(offset_bits);
        let write_limbs = |at: usize, target: &mut [u64]| match &a.coefficients {
            Coordinates::Small(values) if limb_count == 1 => {
                target[0] = (values[at] + (1 << offset_bits)) as u64;
            }
            _ => split_into_limbs(&(a.integer(at) + &offset), target),
        };

        let panels = parallel::map(rank.div_ceil(PANEL), true, &|index| {
            let mut panel = Panel {
                inverse: Block::zeros(rank, PANEL),
                limbs: Block::zeros(rank, PANEL * limb_count),
            };
            for (lane, i) in (index * PANEL..rank).take(PANEL).enumerate() {
                let (row, _) = image.pivots[i];
                for (k, &(_, col)) in image.pivots.iter().enumerate() {
                    panel.inverse.row_mut(k)[lane] = inverse.row(i)[k];
                    let limbs = &mut panel.limbs.row_mut(k)[lane * limb_count..][..limb_count];
                    write_limbs(row * a.cols + col, limbs);
                }
            }
            panel
        });
        Self {
            kernel: kernel.clone().threaded(false),
            panels,
            limb_count,
            offset_bits,
            residual: rhs.clone(),
        }
    }

    /// `x = B⁻¹·residual mod p`. The residual becomes `(residual − B·x)/p`.
    pub fn next_digits(&mut self) -> Matrix<u64> {
        let (count, rank) = self.residual.shape();
        let wide = count * rank * rank * self.limb_count > tuning().threaded_lifting_work;
        let digits = self.solve_modulo_p(wide);
        self.residual = self.residual_after(&digits, wide);
        digits
    }

    fn solve_modulo_p(&self, wide: bool) -> Matrix<u64> {
        let (count, rank) = self.residual.shape();
        let p = self.kernel.modulus(0).p;
        let residues = self.residual.map(|x| x.residue(p));
        let parts = parallel::map(self.panels.len(), wide, &|index| {
            let mut digits = vec![0; count * PANEL];
            let target = RowsMut::dense(&mut digits, count, PANEL);
            let inverse = self.panels[index].inverse.all();
            self.kernel
                .product(Update::Set, target, Rows::of(&residues), inverse);
            digits
        });
        Matrix::from_fn(count, rank, |c, k| parts[k / PANEL][c * PANEL + k % PANEL])
    }

    fn residual_after(&self, digits: &Matrix<u64>, wide: bool) -> Matrix<Integer> {
        let (count, rank) = self.residual.shape();
        let p = Integer::from(self.kernel.modulus(0).p);
        // What the offset adds to each entry of B·x.
        let mut excess = Vec::new();
        for c in 0..count {
            let sum: u128 = digits.row(c).iter().map(|&x| u128::from(x)).sum();
            excess.push(Integer::from(sum).shl(self.offset_bits));
        }

        let words = PANEL * self.limb_count;
        let mut parts = parallel::map(self.panels.len(), wide, &|index| {
            let mut sums = vec![0; count * words];
            let target = RowsMut::dense(&mut sums, count, words);
            exact_product(
                Isa::chosen(),
                target,
                Rows::of(digits),
                self.panels[index].limbs.all(),
            );
            Matrix::from_fn(count, PANEL.min(rank - index * PANEL), |c, lane| {
                let limbs = &sums[c * words + lane * self.limb_count..][..self.limb_count];
                let mut product = Integer::ZERO;
                for &limb in limbs.iter().rev() {
                    product = product.shl(LIMB_BITS) + Integer::from(limb);
                }
                (&self.residual[(c, index * PANEL + lane)] + &excess[c] - product).div_euclid(&p)
            })
        });
        Matrix::from_fn(count, rank, |c, k| {
            std::mem::take(&mut parts[k / PANEL][(c, k % PANEL)])
        })
    }
}
