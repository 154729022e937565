//! The unknowns on a line `origin + t·direction`, as quotients of polynomials in t.

use super::black_box::BlackBox;
use crate::base::error::Result;
use crate::base::parallel;
use crate::modular::word::convolution::product;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::polynomial::{divide, trim};
use crate::ring::multivariate::sampling::Lagrange;
use crate::ring::word_field::WordField;

/// The coefficients of a numerator and of a denominator that is 1 at t = 0.
pub(super) type Quotient = [Vec<u64>; 2];

/// The samples that a quotient needs beyond the sum of its degrees: one to fix it, and two that confirm it.
pub(super) const SPARE_SAMPLES: usize = 3;

pub(super) struct Samples<'a> {
    black_box: &'a BlackBox<'a>,
    origin: &'a [u64],
    direction: &'a [u64],
    /// The last t that was tried.
    latest: u64,
    nodes: Vec<u64>,
    /// Of each unknown, at the nodes.
    values: Vec<Vec<u64>>,
}

impl<'a> Samples<'a> {
    /// The nodes follow `start`.
    pub fn new(
        black_box: &'a BlackBox<'a>,
        [origin, direction]: [&'a [u64]; 2],
        start: u64,
    ) -> Self {
        let values = vec![Vec::new(); black_box.unknowns.len()];
        Self {
            black_box,
            origin,
            direction,
            latest: start,
            nodes: Vec::new(),
            values,
        }
    }

    /// Takes samples until there are `count`. Says if it could, which it cannot on a line that lies in a pole.
    pub fn extend_to(&mut self, count: usize) -> Result<bool> {
        const ROUNDS: usize = 4;
        let modulus = self.black_box.modulus();
        for _ in 0..ROUNDS {
            let mut nodes = Vec::new();
            let mut points = Vec::new();
            for _ in self.nodes.len()..count {
                self.latest = modulus.add(self.latest, 1);
                let along = self.origin.iter().zip(self.direction);
                points.push(
                    along
                        .map(|(&start, &step)| modulus.add(start, modulus.mul(step, self.latest)))
                        .collect(),
                );
                nodes.push(self.latest);
            }
            for (node, found) in nodes.into_iter().zip(self.black_box.values(&points)?) {
                let Some(found) = found else { continue };
                self.nodes.push(node);
                for (list, value) in self.values.iter_mut().zip(found) {
                    list.push(value);
                }
            }
        }
        Ok(self.nodes.len() >= count)
    }

    /// `None` if the samples are too few for some unknown, or it has a pole at the origin.
    pub fn quotients(&self, field: &WordField) -> Option<Vec<Quotient>> {
        const AT_A_TIME: usize = 64;
        let kernel = Kernel::single(field.prime);
        let lagrange = Lagrange::new(field, &self.nodes);
        let batches: Vec<&[Vec<u64>]> = self.values.chunks(AT_A_TIME).collect();
        let found = parallel::try_map(batches.len(), true, &|k| {
            let polynomials = lagrange.interpolate(batches[k]).ok_or(())?;
            let quotients = polynomials
                .into_iter()
                .map(|own| small_quotient(&kernel, lagrange.master(), own));
            quotients.collect::<Option<Vec<Quotient>>>().ok_or(())
        });
        Some(found.ok()?.into_iter().flatten().collect())
    }
}

/// The quotient that is congruent to `polynomial` and leaves samples to spare. Euclid's algorithm shows it by a drop in
/// the degree.
fn small_quotient(kernel: &Kernel, master: &[u64], mut polynomial: Vec<u64>) -> Option<Quotient> {
    let modulus = kernel.modulus(0);
    trim(&mut polynomial);
    let mut earlier = [master.to_vec(), Vec::new()];
    let mut later = [polynomial, vec![1]];
    while !later[0].is_empty() && earlier[0].len() - later[0].len() < SPARE_SAMPLES {
        let quotient = divide(kernel, &mut earlier[0], &later[0]);
        let multiple = product(kernel, &quotient, &later[1]);
        earlier[1].resize(multiple.len(), 0);
        for (coefficient, term) in earlier[1].iter_mut().zip(multiple) {
            *coefficient = modulus.sub(*coefficient, term);
        }
        std::mem::swap(&mut earlier, &mut later);
    }
    if later[0].is_empty() || later[1][0] == 0 {
        return None;
    }
    let scale = modulus.inverse(later[1][0]);
    for coefficient in later.iter_mut().flatten() {
        *coefficient = modulus.mul(*coefficient, scale);
    }
    Some(later)
}
