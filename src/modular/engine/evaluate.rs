//! The image of a matrix of polynomials at some points, as one product of its coefficients with weights.

use super::basis::SplitPrime;
use super::flat::FlatMatrix;
use crate::modular::word::block::{Block, Rows, RowsMut};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::product::Update;
use crate::modular::word::simd::LANES;

/// Row t holds, for each point, what coefficient t of an entry is multiplied by.
pub(super) fn weights_at(
    a: &FlatMatrix,
    prime: &SplitPrime,
    points: &[u64],
    embedding: usize,
) -> Block {
    let degree = a.basis.degree();
    let mut weights = Block::zeros(a.stride(), LANES);
    for t in 0..a.stride() {
        for (lane, &point) in points.iter().enumerate() {
            weights.row_mut(t)[lane] = match t.checked_sub(degree) {
                Some(lower_power) => prime.modulus.mul(weights.row(lower_power)[lane], point),
                None => prime.image(t, embedding),
            };
        }
    }
    weights
}

/// Fills `image` with the values of the entries whose `coefficients` are given, in the layout of `kernel`.
pub(super) fn evaluate(
    kernel: &Kernel,
    a: &FlatMatrix,
    coefficients: &Block,
    weights: &Block,
    image: &mut Block,
) {
    let stride = a.stride();
    let scalar = kernel.with_width(1);
    let values_of_row = |i: usize, target: &mut [u64]| {
        let entries = Rows {
            data: coefficients.row(i),
            rows: a.cols,
            words: stride,
            stride,
        };
        scalar.product(
            Update::Set,
            RowsMut::dense(target, a.cols, LANES),
            entries,
            weights.all(),
        );
    };
    image.reshape(a.rows, a.cols * kernel.width);
    if kernel.width == LANES {
        for i in 0..a.rows {
            values_of_row(i, image.row_mut(i));
        }
        return;
    }
    let mut lanes = vec![0; a.cols * LANES];
    for i in 0..a.rows {
        values_of_row(i, &mut lanes);
        image.row_mut(i).fill(0);
        for (word, &value) in image.row_mut(i).iter_mut().zip(lanes.iter().step_by(LANES)) {
            *word = value;
        }
    }
}
