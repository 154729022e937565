//! Fractions with one denominator, from their residues.

use std::ops::Range;

use super::lift::centred;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::modular::long::{Divisor, multiply, rational};

/// The most bits that a solution may have.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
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

/// Gives the residues at some of the positions.
type AtPositions<'a> = &'a (dyn Fn(Range<usize>) -> Vec<Integer> + Sync);

/// The `count` numerators and the denominator, if there are any of these sizes.
pub(super) fn common_fractions(
    modulus: &Integer,
    count: usize,
    residues: AtPositions<'_>,
    sizes: Sizes,
) -> Option<(Vec<Integer>, Integer)> {
    let residues = Residues::new(modulus, count, residues);
    // The first few nearly always show the whole denominator.
    let mut denominator = Integer::ONE;
    let mut unexplained = (residues.at)(0..count.min(4));
    loop {
        for x in &unexplained {
            let x = residues.scaled(x, &denominator);
            if x.bits() > sizes.numerator {
                denominator = multiply(&denominator, &rational(&x, modulus, sizes.numerator).1);
            }
            if denominator.bits() > sizes.denominator {
                return None;
            }
        }
        match residues.numerators(&denominator, sizes.numerator) {
            Ok(numerators) => return Some((numerators, denominator)),
            Err(x) => unexplained = vec![x],
        }
    }
}

pub(super) struct Residues<'a> {
    modulus: &'a Integer,
    divisor: Divisor,
    count: usize,
    at: AtPositions<'a>,
}

impl<'a> Residues<'a> {
    pub fn new(modulus: &'a Integer, count: usize, at: AtPositions<'a>) -> Self {
        Self {
            modulus,
            divisor: Divisor::new(modulus),
            count,
            at,
        }
    }

    fn scaled(&self, x: &Integer, denominator: &Integer) -> Integer {
        centred(
            &self.divisor.remainder(&multiply(x, denominator)),
            self.modulus,
        )
    }

    /// The numerators over this denominator, or else a residue whose numerator has more than `bits` bits.
    pub fn numerators(&self, denominator: &Integer, bits: usize) -> Result<Vec<Integer>, Integer> {
        let count = self.count;
        let chunk = count.div_ceil(16 * parallel::threads()).clamp(1, 512);
        let wide = count * self.modulus.bits() > 1 << 16;
        let chunks = parallel::try_map(count.div_ceil(chunk), wide, &|k| {
            let mut numerators = Vec::new();
            for x in (self.at)(k * chunk..count.min((k + 1) * chunk)) {
                let numerator = self.scaled(&x, denominator);
                if numerator.bits() > bits {
                    return Err(x);
                }
                numerators.push(numerator);
            }
            Ok(numerators)
        })?;
        Ok(chunks.into_iter().flatten().collect())
    }
}
