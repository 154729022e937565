//! The determinant of integers from its residues. One prime finds the pivots, and the others replay them, eight at once.

use serde::{Deserialize, Serialize};

use super::basis::Basis;
use super::rounds::{InLanes, Rounds};
use super::system::Partial;
use super::vectors::{Guard, Vectors, lane_of, residues_in_lanes};
use crate::base::batches::Kind;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::det;
use crate::matrix::sparse::Sparse;
use crate::modular::engine::crt::Crt;
use crate::modular::word::primes;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::LANES;
use crate::plan::Method;
use crate::ring::matrices::signed;
use crate::ring::{PrimeField, ZZ};

/// Hadamard's bound on log₂ of the determinant, with a bit to spare for rounding.
pub(super) fn hadamard_bits(a: &Sparse<Integer>) -> f64 {
    1.0 + a.row_lengths_in_bits().into_iter().sum::<f64>()
}

/// For a square that is nonsingular in the image that has given `basis`.
pub(super) fn det_by_images(
    a: &Sparse<Integer>,
    basis: &Basis,
    settings: &Settings,
) -> Result<Integer> {
    Method::Replay.announce(settings);
    let square = a.select(&basis.rows, &basis.cols);
    let needed = primes::count_for(hadamard_bits(&square).min(hadamard_bits(&square.transpose())));
    let entries = square.count();
    let problem = DetImages {
        square,
        sparse_pivots: basis.sparse_pivots,
    };
    let rounds = Rounds::new(&problem, entries, needed, settings)?;
    let mut images: Vec<(Modulus, u64)> = Vec::new();
    let mut tried = 0;
    while images.len() < needed {
        let groups = (needed - images.len())
            .div_ceil(LANES)
            .min(4 * rounds.at_once());
        settings.report("modular images", images.len(), needed)?;
        images.extend(rounds.images(tried..tried + groups)?.into_iter().flatten());
        tried += groups;
    }
    let moduli: Vec<Modulus> = images.iter().map(|image| image.0).collect();
    let residues: Vec<&[u64]> = images
        .iter()
        .map(|image| std::slice::from_ref(&image.1))
        .collect();
    let value = Crt::new(&moduli).combine(&residues).swap_remove(0);
    Ok(signed(&ZZ, signed(&ZZ, value, &basis.rows), &basis.cols))
}

#[derive(Serialize, Deserialize)]
pub(crate) struct DetImages {
    square: Sparse<Integer>,
    sparse_pivots: usize,
}

impl InLanes for DetImages {
    const KIND: Kind = Kind::SparseDeterminant;
    type Image = Vec<(Modulus, u64)>;

    /// The determinant modulo those primes of `ring` that divide no pivot.
    fn image(&self, ring: &Vectors, settings: &Settings) -> Result<Self::Image> {
        let image = residues_in_lanes(ring, &self.square);
        let Some(partial) = Partial::new(ring, &image, self.sparse_pivots, settings)? else {
            return Ok(Vec::new());
        };
        let mut pivots = Guard::new();
        for pivot in &partial.triangle.diagonal {
            pivots.include(ring, pivot);
        }
        let core = partial.core(settings)?;
        let mut images = Vec::new();
        for lane in (0..LANES).filter(|&lane| pivots.is_sound(lane)) {
            let modulus = ring.modulus(lane);
            let of_core = det(&PrimeField::of(modulus), &lane_of(&core, lane), settings)?;
            images.push((modulus, modulus.mul(pivots.0[lane], of_core)));
        }
        Ok(images)
    }
}
