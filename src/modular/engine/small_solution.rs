//! A reduction whose fractions are far smaller than its minors, from the first few primes.
//!
//! Let every image have the same pivots and no remainder, and let N and d be congruent to a multiple of the reduced
//! rows and to that multiple. Then `A·N ≡ d·B` modulo the product M of the primes, for the pivot columns A and the
//! others B. If both sides are too small to differ by M, they are equal. That proves the solution and the rank.

use std::ops::Range;

use super::crt::Crt;
use super::flat::FlatMatrix;
use super::sampler::Residues;
use super::schedule::Schedule;
use super::solution::{Sizes, common_fractions};
use super::task::Run;
use crate::base::integer::Integer;
use crate::base::tuning::tuning;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::LANES;

/// The numbers of primes after which to look. A look costs a gcd, which must be small beside the images.
pub(super) fn early_counts(a: &FlatMatrix, schedule: &Schedule, at_once: usize) -> Vec<usize> {
    let fewest = schedule
        .stages
        .iter()
        .map(|stage| stage.primes)
        .min()
        .unwrap_or(0);
    let last = (fewest / 2).min(schedule.image_work / tuning().work_per_early_prime);
    let mut counts = Vec::new();
    let mut count = 2 * at_once;
    while count <= last {
        if 48 * count > a.bits() {
            counts.push(count);
        }
        count *= 2;
    }
    counts
}

/// The values of the reduction, with another denominator than α_r.
pub(super) fn attempt(a: &FlatMatrix, rank: usize, images: &[&(Modulus, Residues)]) -> Option<Run> {
    let count = rank * (a.cols - rank);
    let moduli: Vec<Modulus> = images.iter().map(|image| image.0).collect();
    let crt = Crt::new(&moduli);
    // One stage has the denominator and the numerators. The remainder ends it, or is the next.
    let reciprocals: Vec<u64> = images
        .iter()
        .map(|(modulus, stages)| modulus.inverse(stages[0][0]))
        .collect();
    let quotients = |positions: Range<usize>| {
        let mut by_prime = Vec::new();
        for ((modulus, stages), &reciprocal) in images.iter().zip(&reciprocals) {
            let mut values = stages[0][1..][positions.clone()].to_vec();
            Kernel::single(*modulus).scale(&mut values, &[reciprocal; LANES]);
            by_prime.push(values);
        }
        crt.combine(&by_prime.iter().map(Vec::as_slice).collect::<Vec<_>>())
    };
    // A row of A·N − d·B is a sum of at most `cols` products.
    let room = crt
        .product
        .bits()
        .checked_sub(a.bits() + a.cols.ilog2() as usize + 3)?;
    let sizes = Sizes::both(room.min(crt.product.bits() / 2 - 16));

    // A few entries first, since the first may be the only small ones.
    let spread = |samples: Range<usize>| {
        let positions = samples.map(|k| Sequence(k as u64).below(count as u64) as usize);
        positions.flat_map(|at| quotients(at..at + 1)).collect()
    };
    common_fractions(&crt.product, count.min(16), &spread, sizes)?;

    let mut remainder = 0;
    for (_, stages) in images {
        remainder = 0;
        for &word in stages.iter().flatten().skip(1 + count) {
            if word != 0 {
                return None;
            }
            remainder += 1;
        }
    }
    let (mut coefficients, denominator) = common_fractions(&crt.product, count, &quotients, sizes)?;
    coefficients.insert(0, denominator);
    coefficients.resize(1 + count + remainder, Integer::ZERO);
    Some(Run {
        length: 1,
        coefficients,
    })
}
