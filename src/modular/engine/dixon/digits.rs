//! From p-adic digits to fractions with one denominator.

use std::ops::Range;

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::crt::Table;
use crate::modular::engine::lift::{centred, rational};
use crate::modular::word::block::Rows;
use crate::modular::word::limbs::LIMB_BITS;
use crate::modular::word::primes::PRIME_BITS;
use crate::modular::word::scalar::Modulus;

pub(super) struct Solution {
    /// A row for each right-hand side.
    pub numerators: Matrix<Integer>,
    pub denominator: Integer,
}

/// The most bits that a solution may have.
#[derive(Clone, Copy)]
pub(super) struct Sizes {
    pub numerator: usize,
    pub denominator: usize,
}

impl Sizes {
    pub fn both(bits: usize) -> Self {
        Self {
            numerator: bits,
            denominator: bits,
        }
    }
}

/// The first digits of a matrix of p-adic numbers.
pub(super) struct Digits {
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

    /// The bits of p^steps.
    pub fn bits(&self) -> usize {
        self.p.pow(self.len()).bits()
    }

    /// Columns beyond the shape are dropped.
    pub fn push(&mut self, digits: &Matrix<u64>) {
        let (rows, cols) = self.shape;
        self.steps
            .push(digits.block(0..rows, 0..cols).into_entries());
    }

    /// Fractions with these digits, if there are any of these sizes.
    pub fn recover(&self, sizes: Sizes) -> Option<Solution> {
        const CHUNK: usize = 16;
        let (rows, cols) = self.shape;
        let power = self.p.pow(self.len());
        let table = self.table_of_powers();
        let chunk = |k: usize| {
            let positions = k * CHUNK..(rows * cols).min((k + 1) * CHUNK);
            self.integers(0..self.len(), positions, &table)
        };
        let numerator_of = |x: &Integer, denominator: &Integer| {
            let numerator = centred(&(x * denominator), &power);
            (numerator.bits() <= sizes.numerator).then_some(numerator)
        };

        // The first few entries nearly always show the whole denominator.
        let mut denominator = Integer::ONE;
        let mut unexplained = chunk(0);
        loop {
            for x in &unexplained {
                denominator *= rational(&(x * &denominator), &power, sizes.numerator).1;
                if denominator.bits() > sizes.denominator {
                    return None;
                }
            }
            let found = parallel::try_map((rows * cols).div_ceil(CHUNK), true, &|k| {
                let mut numerators = Vec::new();
                for x in chunk(k) {
                    numerators.push(numerator_of(&x, &denominator).ok_or(x)?);
                }
                Ok(numerators)
            });
            match found {
                Ok(chunks) => {
                    return Some(Solution {
                        numerators: Matrix::from_vec(
                            rows,
                            cols,
                            chunks.into_iter().flatten().collect(),
                        ),
                        denominator,
                    });
                }
                Err(x)
                    if rational(&(&x * &denominator), &power, sizes.numerator)
                        .1
                        .is_one() =>
                {
                    return None;
                }
                Err(x) => unexplained = vec![x],
            }
        }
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
    ) -> Vec<Integer> {
        let depth = table.len();
        if steps.len() > depth {
            let middle = steps.start + steps.len().div_ceil(2 * depth) * depth;
            let power = self.p.pow(middle - steps.start);
            let mut values = self.integers(steps.start..middle, positions.clone(), table);
            let high = self.integers(middle..steps.end, positions, table);
            for (value, high) in values.iter_mut().zip(high) {
                *value += high * &power;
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
        table.combine(Rows::of(&weights), |value| values.push(value));
        values
    }
}
