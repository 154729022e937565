//! The p-adic digits of `B⁻¹·b`, one after another.

use super::residual::{Residual, residual};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::flat::FlatMatrix;
use crate::modular::word::block::{Block, RowsMut, transpose};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::limbs::LIMB_BITS;
use crate::modular::word::matrices::rows_of;
use crate::modular::word::product::{PANEL, Update};

pub(super) struct Lifting {
    kernel: Kernel,
    /// Some rows each of the inverse of the pivot block B modulo p, transposed so that they stream well.
    panels: Vec<Block>,
    residual: Box<dyn Residual>,
    /// Multiplications in a product with the inverse, and with B.
    work: [usize; 2],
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
        let panels = parallel::map(rank.div_ceil(PANEL), rank > 4 * PANEL, &|index| {
            let rows = index * PANEL..rank.min((index + 1) * PANEL);
            let mut panel = Block::zeros(rank, PANEL);
            transpose(inverse.all().part(rows, 0..rank), panel.all_mut());
            panel
        });
        let work = rhs.rows() * rank * rank;
        Self {
            kernel: kernel.clone().threaded(false),
            panels,
            residual: residual(a, &image.pivots, rhs),
            work: [work, work * (a.bits() / LIMB_BITS + 1)],
        }
    }

    /// `x = B⁻¹·residual mod p`. The residual becomes `(residual − B·x)/p`.
    pub fn next_digits(&mut self) -> Matrix<u64> {
        let prime = self.kernel.modulus(0);
        let [wide_inverse, wide_block] =
            self.work.map(|work| work > tuning().threaded_lifting_work);
        let digits = self.solve_modulo_p(&self.residual.residues(prime), wide_inverse);
        self.residual.advance(prime, &digits, wide_block);
        digits
    }

    fn solve_modulo_p(&self, residues: &Matrix<u64>, wide: bool) -> Matrix<u64> {
        let (count, rank) = residues.shape();
        let kernel = &self.kernel;
        let panels = &self.panels;
        let mut by_panel = vec![0; panels.len() * count * PANEL];
        parallel::chunks(&mut by_panel, count * PANEL, wide, &|index, digits| {
            let target = RowsMut::dense(digits, count, PANEL);
            kernel.product(Update::Set, target, rows_of(residues), panels[index].all());
        });
        Matrix::from_fn(count, rank, |c, k| {
            by_panel[(k / PANEL * count + c) * PANEL + k % PANEL]
        })
    }
}
