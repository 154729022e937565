//! What a supply of points offers.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::modular::word::block::Block;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::product::Update;

/// A task's values at the point with this index.
#[derive(Serialize, Deserialize)]
pub(crate) struct Sample {
    pub index: usize,
    pub values: Vec<u64>,
}

/// Some of the values of some samples.
#[derive(Clone)]
pub(crate) struct Samples<'a> {
    pub at: &'a [Sample],
    pub values: Range<usize>,
}

impl Samples<'_> {
    /// A row for each of these points.
    pub(super) fn block(&self, points: Range<usize>) -> Block {
        let mut block = Block::zeros(points.len(), self.values.len());
        for (j, sample) in self.at[points].iter().enumerate() {
            block.row_mut(j)[..self.values.len()]
                .copy_from_slice(&sample.values[self.values.clone()]);
        }
        block
    }
}

/// A sequence of distinct points. In a block of `polynomials`, row t holds coefficient t of each.
pub(crate) trait Points: Sync {
    /// For one image at a point.
    fn kernel(&self) -> &Kernel;

    fn count(&self) -> usize;

    fn point(&self, index: usize) -> u64;

    /// The coefficients that the value at one point fixes.
    fn degree(&self) -> usize {
        1
    }

    /// Turns residues into the coefficients that [`Points::point`] is put into.
    fn prepare(&self, _polynomials: &mut Block) {}

    /// The number of points at which polynomials of this length are evaluated by transforms, if they are.
    fn run_length(&self, _length: usize) -> Option<usize> {
        None
    }

    /// A row of values for each index. They start at a multiple of the run length, and are no more than it.
    fn evaluate(&self, polynomials: &Block, indices: Range<usize>) -> Block {
        self.evaluate_by_powers(polynomials, indices)
    }

    fn evaluate_by_powers(&self, polynomials: &Block, indices: Range<usize>) -> Block {
        let field = self.kernel().scalars();
        let mut powers = Block::zeros(indices.len(), polynomials.rows);
        let points: Vec<u64> = indices.map(|index| self.point(index)).collect();
        let mut power = vec![1; points.len()];
        for t in 0..polynomials.rows {
            for (j, &point) in points.iter().enumerate() {
                powers.row_mut(j)[t] = power[j];
                power[j] = field.mul(power[j], point);
            }
        }
        let mut values = Block::zeros(points.len(), polynomials.words);
        let powers = powers.all().part(0..points.len(), 0..polynomials.rows);
        self.kernel()
            .product(Update::Set, values.all_mut(), powers, polynomials.all());
        values
    }

    /// The `length` coefficients of each value, one value after another, from just enough samples.
    fn interpolate(&self, samples: Samples<'_>, length: usize, wide: bool) -> Vec<u64>;
}
