//! What is left of a target in p-adic lifting. Once its entries are short, they stay so, and two words hold them.

use super::accumulator::Accumulator;
use crate::base::integer::Integer;
use crate::job::words::Words;
use crate::matrix::sparse::{Line, Sparse};
use crate::modular::word::scalar::Modulus;
use crate::ring::ZZ;

/// The sum of a column of a short square, and a short residual, stay below 2 to this power.
const SHORT_BITS: usize = 61;

pub(super) enum Residual {
    Long(Line<Integer>),
    Short(Line<i128>),
}

/// The square of a system, and the prime.
pub(super) struct Divider<'a> {
    prime: Modulus,
    long: &'a Sparse<Integer>,
    short: Option<Sparse<i128>>,
}

pub(super) struct Sums {
    long: Accumulator<Integer>,
    short: Accumulator<i128>,
}

impl Sums {
    pub fn new(length: usize) -> Self {
        Self {
            long: Accumulator::new(&ZZ, length),
            short: Accumulator::new(&Words, length),
        }
    }
}

impl<'a> Divider<'a> {
    /// `growth_bits` bounds the sum of the sizes in a column.
    pub fn new(square: &'a Sparse<Integer>, growth_bits: usize, prime: Modulus) -> Self {
        let short = (growth_bits < SHORT_BITS).then(|| square.map(Integer::to_i128));
        Self {
            prime,
            long: square,
            short,
        }
    }

    pub fn residual(&self, line: Line<Integer>) -> Residual {
        if self.short.is_none() || line.iter().any(|(_, value)| value.bits() > SHORT_BITS) {
            return Residual::Long(line);
        }
        Residual::Short(
            line.iter()
                .filter_map(|(j, value)| Some((*j, value.to_i128()?)))
                .collect(),
        )
    }

    pub fn residues(&self, residual: &Residual) -> Line<u64> {
        match residual {
            Residual::Long(line) => line
                .iter()
                .map(|(j, value)| (*j, value.residue(self.prime.p)))
                .collect(),
            Residual::Short(line) => line
                .iter()
                .map(|&(j, value)| (j, self.prime.reduce_signed(value as i64)))
                .collect(),
        }
    }

    /// `(residual − digit·square)/p`.
    pub fn next(&self, sums: &mut Sums, residual: &Residual, digit: &Line<u64>) -> Residual {
        match (residual, &self.short) {
            (Residual::Short(line), Some(square)) => {
                let factors: Line<i128> =
                    digit.iter().map(|&(k, value)| (k, value.into())).collect();
                let mut next = sums.short.difference(&Words, line, &factors, &square.rows);
                for (_, value) in &mut next {
                    *value =
                        value.signum() * i128::from(self.prime.div_rem(value.unsigned_abs()).0);
                }
                Residual::Short(next)
            }
            (Residual::Short(_), None) => unreachable!("only a short square has short residuals"),
            (Residual::Long(line), _) => {
                let factors: Line<Integer> =
                    digit.iter().map(|&(k, value)| (k, value.into())).collect();
                let mut next = sums.long.difference(&ZZ, line, &factors, &self.long.rows);
                let base = Integer::from(self.prime.p);
                for (_, value) in &mut next {
                    *value = value.div_euclid(&base);
                }
                self.residual(next)
            }
        }
    }
}
