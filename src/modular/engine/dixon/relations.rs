//! Rows that are small combinations of other rows. They prove a rank that lifting would need a long time for.

use super::system::System;
use crate::base::integer::Integer;
use crate::modular::long::rational;
use crate::modular::word::kernel::Shifted;

/// Numerators and denominators of this size are unique modulo the prime, and rare by chance.
const SMALL_BITS: usize = 18;

impl System<'_> {
    /// Whether each row without a pivot is a combination of the others with weights that one prime shows.
    pub fn rows_have_small_relations(&self) -> bool {
        (self.image.rank()..self.a.rows).all(|position| match self.small_weights(position) {
            Some(weights) => self.is_combination(self.image.order[position], &weights),
            None => false,
        })
    }

    /// The x with `x·L = l`, for the multipliers l of the row at `position`: its nonzero entries as a row of A, a
    /// numerator and a denominator.
    fn small_weights(&self, position: usize) -> Option<Vec<(usize, Integer, Integer)>> {
        let prime = Integer::from(self.kernel.modulus(0).p);
        let mut rest = self.image.lower.row(position)[..self.image.rank()].to_vec();
        let mut weights = Vec::new();
        while let Some(factor) = rest.pop() {
            if factor == 0 {
                continue;
            }
            let k = rest.len();
            let (numerator, denominator) = rational(&factor.into(), &prime, SMALL_BITS);
            if denominator.bits() > SMALL_BITS {
                return None;
            }
            weights.push((self.image.order[k], numerator, denominator));
            let values = &self.image.lower.row(k)[..k];
            self.kernel.subtract_combination(
                &mut rest,
                &[Shifted {
                    factor,
                    offset: 0,
                    values,
                }],
            );
        }
        Some(weights)
    }

    fn is_combination(&self, row: usize, weights: &[(usize, Integer, Integer)]) -> bool {
        let common = weights
            .iter()
            .fold(Integer::ONE, |common, weight| common.lcm(&weight.2));
        let mut rest: Vec<Integer> = (0..self.a.cols)
            .map(|j| self.a.entry(row, j) * &common)
            .collect();
        for (i, numerator, denominator) in weights {
            let factor = numerator * common.div_euclid(denominator);
            for (j, entry) in rest.iter_mut().enumerate() {
                *entry -= self.a.entry(*i, j) * &factor;
            }
        }
        rest.iter().all(Integer::is_zero)
    }
}
