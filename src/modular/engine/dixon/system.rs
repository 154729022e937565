//! An integer matrix, eliminated modulo one prime, and the systems that this solves.

use super::digits::{Digits, Solution};
use super::lifting::Lifting;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, complement};
use crate::modular::engine::flat::FlatMatrix;
use crate::modular::engine::solution::Sizes;
use crate::modular::engine::task::Pivots;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::primes;

pub(crate) struct System<'a> {
    pub(super) a: &'a FlatMatrix,
    pub(super) kernel: Kernel,
    pub(super) image: Elimination,
}

impl<'a> System<'a> {
    /// Takes pivots in the first `limit` columns.
    pub fn new(a: &'a FlatMatrix, limit: usize) -> Self {
        let kernel = Kernel::single(primes::nth(0)).threaded(true);
        let mut image = Elimination::default();
        a.reduce_into(&kernel, a.cols, &mut image.work);
        image.run(&kernel, limit);
        Self { a, kernel, image }
    }

    pub fn pivots(&self) -> &Pivots {
        &self.image.pivots
    }

    /// Solves the pivot block B for each row of `rhs`, and recovers the first `wanted` unknowns. Cramer's rule must
    /// keep the solution within the sizes `certain`.
    pub(super) fn solve(
        &self,
        rhs: &Matrix<Integer>,
        wanted: usize,
        certain: Sizes,
        settings: &Settings,
    ) -> Result<Solution> {
        let rank = self.image.rank();
        let last_step = primes::count_for((certain.numerator + certain.denominator + 2) as f64);
        let rhs_bits = rhs.entries().iter().map(Integer::bits).max().unwrap_or(0);
        let block_bits = self.a.bits() + rank.max(1).ilog2() as usize + 1;
        // B·N ≡ d·b modulo p^steps. With these bits to spare, both sides are too small to differ by a multiple of it.
        let spare_bits = block_bits.max(rhs_bits) + 32;
        // That proof takes the sizes of all unknowns.
        let proof = (wanted == rank).then_some(spare_bits);
        let mut next_attempt = if wanted < rank { last_step } else { 2 };

        let mut lifting = Lifting::new(self.a, &self.kernel, &self.image, rhs);
        let mut digits = Digits::new(self.kernel.modulus(0), (rhs.rows(), wanted));
        loop {
            settings.report("p-adic lifting", digits.len(), last_step)?;
            digits.push(&lifting.next_digits());
            if digits.len() == last_step {
                return Ok(digits
                    .recover(certain, proof)
                    .expect("Cramer's rule bounds the solution"));
            }
            if digits.len() == next_attempt {
                let room = digits.bits().saturating_sub(spare_bits);
                if let Some(solution) = digits.recover(Sizes::both(room / 2), proof) {
                    return Ok(solution);
                }
                // A failed attempt costs a gcd, so none is made near the end.
                if 8 * next_attempt <= last_step || next_attempt < 8 {
                    next_attempt += next_attempt.div_ceil(2);
                }
            }
        }
    }

    /// A multiple of the reduced rows on the columns without a pivot, and that multiple, if the rows
    /// with a pivot span all rows. That proves the pivot columns and the rank.
    pub fn reduce(&self, settings: &Settings) -> Result<Option<(Matrix<Integer>, Integer)>> {
        let a = self.a;
        let (rows, cols): (Vec<usize>, Vec<usize>) = self.pivots().iter().copied().unzip();
        let rank = rows.len();
        let free = complement(a.cols, &cols);
        if free.is_empty() {
            return Ok(Some((Matrix::from_vec(rank, 0, Vec::new()), Integer::ONE)));
        }

        let rhs = Matrix::from_fn(free.len(), rank, |c, k| a.entry(rows[k], free[c]));
        let bits = a.norms().minors()[rank].bits;
        let bytes = rhs.entries().len() as f64 * bits + (rank * rank * a.bits()) as f64 / 6.0;
        settings.reserve(bytes, "the result")?;
        let solution = self.solve(&rhs, rank, Sizes::both(bits.ceil() as usize + 1), settings)?;

        let is_proved = is_in_echelon_form(&solution, &cols, &free)
            && self.holds_in_rows(&complement(a.rows, &rows), &solution, &free);
        if !is_proved {
            return Ok(None);
        }
        Ok(Some((
            solution.numerators.transpose(),
            solution.denominator,
        )))
    }

    /// Whether the combinations of the pivot columns give the `free` columns in these `rows` too.
    fn holds_in_rows(&self, rows: &[usize], solution: &Solution, free: &[usize]) -> bool {
        let holds = parallel::map(rows.len() * free.len(), true, &|at| {
            let i = rows[at / free.len()];
            let c = at % free.len();
            let mut sum = Integer::ZERO;
            for (&(_, j), x) in self.pivots().iter().zip(solution.numerators.row(c)) {
                if !x.is_zero() {
                    sum += self.a.entry(i, j) * x;
                }
            }
            sum == self.a.entry(i, free[c]) * &solution.denominator
        });
        !holds.contains(&false)
    }
}

/// Whether each free column is a combination of the pivot columns on its left.
fn is_in_echelon_form(solution: &Solution, pivot_cols: &[usize], free: &[usize]) -> bool {
    free.iter().enumerate().all(|(c, &own)| {
        let on_the_left = pivot_cols.partition_point(|&j| j < own);
        solution.numerators.row(c)[on_the_left..]
            .iter()
            .all(Integer::is_zero)
    })
}
