//! A multiple of the roots of unity, where evaluation and interpolation are transforms. Every point must be lucky.

use std::ops::Range;

use super::traits::{Points, Samples};
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::word::block::{Block, Rows, RowsMut, padded, transpose};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::modular::word::simd::LANES;
use crate::modular::word::transform::Transform;

/// Polynomials that are transformed together.
const STRIP: usize = 2 * LANES;

pub(crate) struct Fourier {
    transform: Transform,
    count: usize,
    /// The variable is multiplied by this, since the roots of unity themselves are often zeros of a minor.
    shift: u64,
}

impl Fourier {
    pub fn new(modulus: Modulus, count: usize) -> Option<Self> {
        Some(Self {
            transform: Transform::new(modulus, count)?,
            count,
            shift: 1 + Sequence(modulus.p).below(modulus.p - 1),
        })
    }
}

impl Points for Fourier {
    fn kernel(&self) -> &Kernel {
        &self.transform.kernel
    }

    fn count(&self) -> usize {
        self.count
    }

    fn point(&self, index: usize) -> u64 {
        self.transform.point(index)
    }

    fn prepare(&self, polynomials: &mut Block) {
        let mut power = 1;
        for t in 1..polynomials.rows {
            power = self.kernel().modulus(0).mul(power, self.shift);
            self.kernel().scale(polynomials.row_mut(t), &[power; LANES]);
        }
    }

    fn run_length(&self, length: usize) -> Option<usize> {
        let is_long = length >= tuning().fourier_length && length <= self.count;
        is_long.then(|| length.next_power_of_two())
    }

    /// The polynomials are their own residues at a node with as many leaves as a run has points.
    fn evaluate(&self, polynomials: &Block, indices: Range<usize>) -> Block {
        let Some(run) = self.run_length(polynomials.rows) else {
            return self.evaluate_by_powers(polynomials, indices);
        };
        let mut values = Block::zeros(indices.len(), polynomials.words);
        let mut data = Vec::new();
        for left in (0..polynomials.words).step_by(STRIP) {
            let words = left..polynomials.words.min(left + STRIP);
            data.clear();
            for t in 0..polynomials.rows {
                data.extend_from_slice(&polynomials.row(t)[words.clone()]);
            }
            data.resize(run * words.len(), 0);
            self.transform
                .forward(&mut data, words.len(), indices.start / run, indices.len());
            for (j, row) in data.chunks(words.len()).take(indices.len()).enumerate() {
                values.row_mut(j)[words.clone()].copy_from_slice(row);
            }
        }
        values
    }

    fn interpolate(&self, samples: Samples<'_>, length: usize, wide: bool) -> Vec<u64> {
        let kernel = self.kernel();
        let unshift = kernel
            .modulus(0)
            .powers(kernel.modulus(0).inverse(self.shift), padded(length));
        let mut coefficients = vec![0; samples.values.len() * length];
        parallel::chunks(&mut coefficients, STRIP * length, wide, &|strip, target| {
            let first = samples.values.start + strip * STRIP;
            let count = target.len() / length;
            let width = padded(count);
            let mut data = vec![0; length.next_power_of_two() * width];
            for (row, sample) in data.chunks_mut(width).zip(samples.at) {
                row[..count].copy_from_slice(&sample.values[first..first + count]);
            }
            self.transform.inverse(&mut data, width, 0, length);

            let by_power = Rows {
                data: &data,
                rows: length,
                words: count,
                stride: width,
            };
            transpose(by_power, RowsMut::dense(target, count, length));
            for polynomial in target.chunks_mut(length) {
                kernel.multiply_add(polynomial, &unshift, 0);
            }
        });
        coefficients
    }
}
