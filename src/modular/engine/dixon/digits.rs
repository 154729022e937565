//! From p-adic digits to fractions with one denominator.

use std::ops::Range;

use crate::base::integer::Integer;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::crt::Table;
use crate::modular::engine::solution::{Residues, Sizes, common_fractions};
use crate::modular::long::{multiply, power};
use crate::modular::word::limbs::LIMB_BITS;
use crate::modular::word::matrices::rows_of;
use crate::modular::word::primes::{BITS_PER_PRIME, PRIME_BITS, count_for};
use crate::modular::word::scalar::Modulus;

pub(crate) struct Solution {
    /// A row for each right-hand side.
    pub numerators: Matrix<Integer>,
    pub denominator: Integer,
}

/// The first digits of a matrix of p-adic numbers.
pub(crate) struct Digits {
    p: Integer,
    shape: (usize, usize),
    /// One digit of every entry, for each step.
    steps: Vec<Vec<u64>>,
}

impl Digits {
    pub fn new(prime: Modulus, shape: (usize, usize)) -> Self {
        Self {
            p: prime.p.into(),
            shape,
            steps: Vec::new(),
        }
    }

    pub fn len(&self) -> usize {
        self.steps.len()
    }

    /// At most the bits of p^steps.
    pub fn bits(&self) -> usize {
        (BITS_PER_PRIME * self.len() as f64) as usize
    }

    /// Columns beyond the shape are dropped.
    pub fn push(&mut self, digits: &Matrix<u64>) {
        let (rows, cols) = self.shape;
        self.steps
            .push(digits.block(0..rows, 0..cols).into_entries());
    }

    /// Fractions with these digits, if there are any of these sizes. With `spare_bits`, it is enough that they agree
    /// with the digits modulo a power of p that is so much longer than they are.
    pub fn recover(&self, sizes: Sizes, spare_bits: Option<usize>) -> Option<Solution> {
        /// Entries that nearly always show the whole denominator, and the size of all numerators.
        const FEW: usize = 6;
        let (rows, cols) = self.shape;
        let count = rows * cols;
        let table = self.table_of_powers();
        // Halves have a power of two of tables, so the powers of p that join them are successive squares.
        let mut squares = vec![self.p.pow(table.len())];
        while table.len() << squares.len() < self.len() {
            let last = &squares[squares.len() - 1];
            squares.push(multiply(last, last));
        }
        let residues = |positions| self.integers(0..self.len(), positions, &table, &squares);
        let modulus = power(&self.p, self.len());
        let solution = |numerators, denominator| Solution {
            numerators: Matrix::from_vec(rows, cols, numerators),
            denominator,
        };

        // Once the denominator is known, half of the digits give the numerators.
        if let Some(spare_bits) = spare_bits
            && count > 2 * FEW
        {
            let (first, denominator) = common_fractions(&modulus, FEW, &residues, sizes)?;
            let bits = first
                .iter()
                .map(Integer::bits)
                .fold(denominator.bits(), usize::max)
                + 32;
            let steps = count_for((bits + spare_bits) as f64);
            if steps < self.len() {
                let shorter = |positions| self.integers(0..steps, positions, &table, &squares);
                let found = Residues::new(&power(&self.p, steps), count, &shorter)
                    .numerators(&denominator, bits);
                if let Ok(numerators) = found {
                    return Some(solution(numerators, denominator));
                }
            }
        }
        let (numerators, denominator) = common_fractions(&modulus, count, &residues, sizes)?;
        Some(solution(numerators, denominator))
    }

    fn table_of_powers(&self) -> Table {
        let count = self.len().min(tuning().crt_table_primes);
        let mut powers = vec![Integer::ONE];
        for k in 1..count {
            powers.push(&powers[k - 1] * &self.p);
        }
        Table::new(
            &powers,
            (count * PRIME_BITS as usize + 1).div_ceil(LIMB_BITS),
        )
    }

    /// The integers that have the digits of these `steps`, for the entries at `positions`.
    fn integers(
        &self,
        steps: Range<usize>,
        positions: Range<usize>,
        table: &Table,
        squares: &[Integer],
    ) -> Vec<Integer> {
        let depth = table.len();
        if steps.len() > depth {
            let level = ((steps.len() - 1) / depth).ilog2() as usize;
            let middle = steps.start + (depth << level);
            let mut values = self.integers(steps.start..middle, positions.clone(), table, squares);
            let high = self.integers(middle..steps.end, positions, table, squares);
            for (value, high) in values.iter_mut().zip(high) {
                *value += multiply(&high, &squares[level]);
            }
            return values;
        }
        let mut weights = Matrix::filled(positions.len(), depth, 0);
        for (t, digits) in self.steps[steps].iter().enumerate() {
            for (k, &digit) in digits[positions.clone()].iter().enumerate() {
                weights[(k, t)] = digit;
            }
        }
        let mut values = Vec::new();
        table.combine(rows_of(&weights), |value| values.push(value));
        values
    }
}
