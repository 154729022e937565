//! Exact proofs that a row of W's stacked coefficients depends on those above it.
//!
//! Let k of the rows above be independent. The row depends on them if n − k independent columns of factors vanish in all
//! these rows. Columns are combinations of the `z^t·B_j`. Among those, take the ones that vanish there, and that meet the
//! conditions of some irreducible factors at all their zeros: that space lies over K. The other factors cut its dimension
//! by no more than the number of their conditions.
//!
//! A monic scalar factor of P only moves the rows down, so it is left out first.

use super::approximate::System;
use super::exact::stacked;
use super::places::Place;
use crate::base::error::Result;
use crate::linear::{mul, rank};
use crate::matrix::Matrix;
use crate::numeric::roots::Location;
use crate::ring::dense::remainder;
use crate::ring::transfer::{Poly, degree, highest_degree};
use crate::ring::{Field, Ring, power};

/// Up to so many factors, every subset of them is tried.
const FEW_FACTORS: usize = 6;

pub(super) struct Prover<'a, K: Field> {
    system: &'a System<'a, K>,
    /// The stacked coefficients of the `z^t·B_j` in the given variable, and the power of P that their top stands for.
    stack: Matrix<K::Elem>,
    top: usize,
    /// For each factor: how many conditions it has, and the equations over K for all its zeros.
    factors: Vec<(usize, Matrix<K::Elem>)>,
}

impl<'a, K: Field> Prover<'a, K> {
    pub fn new(system: &'a System<'a, K>) -> Result<Self> {
        let spectrum = system.spectrum;
        let ring = spectrum.field.base();
        let size = system.rooms.len();
        let scalar_zeros =
            |place: &Place<K>| scalar_order(place) * place.piece.roots.at(Location::Inside).count();
        let scalar_degree: usize = spectrum.places.iter().map(scalar_zeros).sum();
        let monomials: Vec<(usize, usize)> = (0..size)
            .flat_map(|j| (0..=system.rooms[j] - scalar_degree).map(move |power| (j, power)))
            .collect();
        let multiples = Matrix::from_fn(size, monomials.len(), |i, k| {
            let (j, power) = monomials[k];
            ring.combine(&ring.zero(), power, &system.basis[(i, j)], false)
        });
        let unbent = multiples.map(|entry| {
            spectrum
                .bending
                .form(entry, spectrum.degree() - scalar_degree)
        });
        let mut prover = Self {
            system,
            stack: stacked(ring, &unbent),
            top: highest_degree(unbent.entries()) + scalar_degree,
            factors: Vec::new(),
        };
        for place in &spectrum.places {
            let count = count_conditions(place);
            if count > 0 {
                prover
                    .factors
                    .push((count, prover.equations(place, &multiples)?));
            }
        }
        Ok(prover)
    }

    /// Those for the inside of the circle, which imply the ones on it.
    fn equations(&self, place: &Place<K>, multiples: &Matrix<Poly<K>>) -> Result<Matrix<K::Elem>> {
        let spectrum = self.system.spectrum;
        let ring = spectrum.field.base();
        let mut equations = Matrix::from_vec(0, multiples.cols(), Vec::new());
        for condition in &place.inside {
            let row = Matrix::from_vec(1, condition.row.len(), condition.row.clone());
            let images = mul(ring, &row, multiples, &spectrum.settings.inner())?;
            let modulus = power(
                ring,
                &place.piece.polynomial,
                (condition.order - scalar_order(place)) as u64,
            );
            equations = equations.above(&stacked(
                ring,
                &images.map(|image| remainder(ring, image, &modulus)),
            ));
        }
        Ok(equations)
    }

    /// Whether the rows down to that of this power and row of W have no higher rank than this.
    pub fn has_rank_at_most(
        &self,
        (power, row): (usize, usize),
        known_rank: usize,
    ) -> Result<bool> {
        let spectrum = self.system.spectrum;
        let constants = spectrum.field.base().coefficient_ring();
        let size = self.system.rooms.len();
        let Some(depth) = self.top.checked_sub(power) else {
            return Ok(true);
        };
        let unknowns = self.stack.cols();
        for subset in subsets(self.factors.len()) {
            let mut equations = self.stack.block(
                0..self.stack.rows().min(depth * size + row + 1),
                0..unknowns,
            );
            let mut others = 0;
            for ((count, own), is_chosen) in self.factors.iter().zip(subset) {
                if is_chosen {
                    equations = equations.above(own);
                } else {
                    others += count;
                }
            }
            let lost = rank(constants, &equations, &spectrum.settings.inner())? + others;
            if unknowns + known_rank >= size + lost {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// The power in which the zeros inside divide all of P, for a factor that has none on the circle.
fn scalar_order<K: Field>(place: &Place<K>) -> usize {
    let size = place.inside[0].row.len();
    if place.piece.has(Location::On) || place.inside.len() < size {
        return 0;
    }
    place.inside[size - 1].order
}

/// Those that B does not meet already.
fn count_conditions<K: Field>(place: &Place<K>) -> usize {
    if place.piece.has_only(Location::On) {
        return place.unpaired().len() / 2 * degree(&place.piece.polynomial);
    }
    let multiplicity: usize = place
        .inside
        .iter()
        .map(|condition| condition.order - scalar_order(place))
        .sum();
    let zeros = |location| place.piece.roots.at(location).count();
    multiplicity * zeros(Location::Inside) + multiplicity / 2 * zeros(Location::On)
}

/// Of many: none, and all but each.
fn subsets(count: usize) -> Vec<Vec<bool>> {
    if count <= FEW_FACTORS {
        let members = |bits: usize| (0..count).map(|k| bits >> k & 1 == 1).collect();
        return (0..1 << count).map(members).collect();
    }
    let all_but = |left: usize| (0..count).map(|k| k != left).collect();
    [vec![false; count]]
        .into_iter()
        .chain((0..=count).map(all_but))
        .collect()
}
