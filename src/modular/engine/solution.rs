//! Fractions with one denominator, from their residues.

use std::ops::Range;

use super::lift::centred;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::modular::long::{Divisor, multiply, rational};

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

/// The numerators and the denominator, if there are any of these sizes. `residues` gives those at some of the `count`
/// positions.
pub(super) fn common_fractions(
    modulus: &Integer,
    count: usize,
    residues: &(dyn Fn(Range<usize>) -> Vec<Integer> + Sync),
    sizes: Sizes,
) -> Option<(Vec<Integer>, Integer)> {
    let chunk = count.div_ceil(16 * parallel::threads()).clamp(1, 512);
    let divisor = Divisor::new(modulus);
    let scaled = |x: &Integer, denominator: &Integer| {
        centred(&divisor.remainder(&multiply(x, denominator)), modulus)
    };

    // The first few nearly always show the whole denominator.
    let mut denominator = Integer::ONE;
    let mut unexplained = residues(0..count.min(4));
    loop {
        for x in &unexplained {
            let x = scaled(x, &denominator);
            if x.bits() > sizes.numerator {
                denominator = multiply(&denominator, &rational(&x, modulus, sizes.numerator).1);
            }
            if denominator.bits() > sizes.denominator {
                return None;
            }
        }
        let found = parallel::try_map(
            count.div_ceil(chunk),
            count * modulus.bits() > 1 << 16,
            &|k| {
                let mut numerators = Vec::new();
                for x in residues(k * chunk..count.min((k + 1) * chunk)) {
                    let numerator = scaled(&x, &denominator);
                    if numerator.bits() > sizes.numerator {
                        return Err(x);
                    }
                    numerators.push(numerator);
                }
                Ok(numerators)
            },
        );
        match found {
            Ok(chunks) => return Some((chunks.into_iter().flatten().collect(), denominator)),
            Err(x) => unexplained = vec![x],
        }
    }
}
