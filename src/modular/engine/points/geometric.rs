//! A geometric progression, which every prime field has. Unlucky points are left out.

use std::ops::Range;

use super::traits::{Points, Samples};
use crate::base::tuning::tuning;
use crate::modular::engine::interpolate::{
    Fractions, derivative, interpolate, numerators, sum_of_fractions, vanishing_polynomial,
};
use crate::modular::word::block::{Block, padded};
use crate::modular::word::convolution::product;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::LANES;

pub(crate) struct Geometric {
    kernel: Kernel,
    ratio: u64,
    points: Vec<u64>,
}

impl Geometric {
    /// As many as are `wanted`, or all nonzero residues.
    pub fn new(modulus: Modulus, wanted: usize) -> Self {
        let mut random = Sequence(modulus.p);
        let start = 1 + random.below(modulus.p - 1);
        let kernel = Kernel::single(modulus);
        loop {
            let ratio = 1 + random.below(modulus.p - 1);
            let mut points = modulus.powers(ratio, wanted.min(modulus.p as usize - 1));
            if !points[1..].contains(&1) {
                kernel.scale(&mut points, &[start; LANES]);
                return Self {
                    kernel,
                    ratio,
                    points,
                };
            }
        }
    }

    /// `base^T(k)` for k below `count`, where `T(k) = k(k − 1)/2`.
    fn triangular_powers(&self, base: u64, count: usize) -> Vec<u64> {
        let modulus = self.kernel.modulus(0);
        let mut powers = modulus.powers(base, padded(count));
        let mut running = 1;
        for power in &mut powers {
            running = modulus.mul(std::mem::replace(power, running), running);
        }
        powers
    }
}

/// Evaluation on a run of the points by one product (Bluestein 1970), since `t·k = T(t + k) − T(t) − T(k)`.
struct Chirp<'a> {
    kernel: &'a Kernel,
    count: usize,
    rising: Vec<u64>,
    falling: Vec<u64>,
    /// `start^t/ratio^T(t)`.
    weights: Vec<u64>,
}

impl<'a> Chirp<'a> {
    fn new(points: &'a Geometric, length: usize, indices: Range<usize>) -> Self {
        let kernel = &points.kernel;
        let modulus = kernel.modulus(0);
        let falling = points.triangular_powers(
            modulus.inverse(points.ratio),
            length + indices.len() + LANES,
        );
        let mut weights = modulus.powers(points.points[indices.start], length + LANES);
        kernel.multiply_add(&mut weights, &falling, 0);
        Self {
            kernel,
            count: indices.len(),
            rising: points.triangular_powers(points.ratio, length + indices.len() - 1),
            falling,
            weights,
        }
    }

    fn evaluate(&self, mut f: Vec<u64>) -> Vec<u64> {
        self.kernel.multiply_add(&mut f, &self.weights, 0);
        f.reverse();
        let mut values =
            product(self.kernel, &f, &self.rising)[f.len() - 1..][..self.count].to_vec();
        self.kernel.multiply_add(&mut values, &self.falling, 0);
        values
    }
}

impl Points for Geometric {
    fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    fn count(&self) -> usize {
        self.points.len()
    }

    fn point(&self, index: usize) -> u64 {
        self.points[index]
    }

    fn run_length(&self, length: usize) -> Option<usize> {
        (length > tuning().dense_points).then_some(2 * length)
    }

    fn evaluate(&self, polynomials: &Block, indices: Range<usize>) -> Block {
        if self.run_length(polynomials.rows).is_none() || indices.len() <= tuning().dense_points {
            return self.evaluate_by_powers(polynomials, indices);
        }
        let mut values = Block::zeros(indices.len(), polynomials.words);
        let chirp = Chirp::new(self, polynomials.rows, indices);
        for word in 0..polynomials.words {
            let polynomial = (0..polynomials.rows)
                .map(|t| polynomials.row(t)[word])
                .collect();
            for (j, value) in chirp.evaluate(polynomial).into_iter().enumerate() {
                values.row_mut(j)[word] = value;
            }
        }
        values
    }

    fn interpolate(&self, samples: Samples<'_>, length: usize, wide: bool) -> Vec<u64> {
        let kernel = &self.kernel;
        let count = samples.values.len();
        let points: Vec<u64> = samples
            .at
            .iter()
            .map(|sample| self.points[sample.index])
            .collect();
        // A product with the inverse Vandermonde matrix must repay building that.
        let longest = if count >= 4 * LANES {
            tuning().dense_points
        } else {
            tuning().dense_points.div_ceil(8)
        };
        if length <= longest {
            let kernel = kernel.clone().threaded(wide);
            return interpolate(&kernel, &points, samples.block(0..length).all()).columns(count);
        }

        let slope = derivative(kernel, &vanishing_polynomial(kernel, &points));
        let slopes = Chirp::new(self, length, 0..samples.at[length - 1].index + 1).evaluate(slope);
        let mut weights: Vec<u64> = samples
            .at
            .iter()
            .map(|sample| slopes[sample.index])
            .collect();
        kernel.modulus(0).invert_all(&mut weights);
        let leaf = |run: Range<usize>| {
            let points = &points[run.clone()];
            let denominator = vanishing_polynomial(kernel, points);
            let values = samples.block(run.clone());
            Fractions {
                numerators: numerators(kernel, points, &denominator, &weights[run], values.all())
                    .columns(count),
                denominator,
            }
        };
        sum_of_fractions(kernel, 0..length, longest, &leaf).numerators
    }
}
