//! A filter bank near a rounded one that reconstructs to many more digits.
//!
//! Euclid's algorithm on long filters magnifies the errors of their coefficients. Newton's iteration removes them first:
//! each round takes the least change that clears all terms of the determinant but its largest, to first order.

use super::cost::Judge;
use super::rounding::{Rounding, largest_term};
use super::steps::Filter;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{adjugate, det, lstsq};
use crate::matrix::Matrix;
use crate::ring::{Field, Laurent, Ring};

/// Each doubles the digits, unless the problem is singular.
const ROUNDS: usize = 5;

pub(super) struct Repair<'a, K: Field> {
    pub ring: &'a Laurent<K>,
    pub judge: &'a Judge<'a, K>,
    pub rounding: &'a Rounding<'a, K>,
    /// Whether the change of a coefficient is measured against its size, as for floating-point numbers.
    pub is_relative: bool,
    pub settings: &'a Settings,
}

impl<K: Field> Repair<'_, K> {
    pub fn repaired(&self, a: &Matrix<Filter<K>>) -> Result<Matrix<Filter<K>>> {
        let ring = self.ring;
        let field = ring.polynomials().coefficient_ring();
        // A coefficient that may change: its row and column, and the term that is a unit of its change.
        let mut unknowns = Vec::new();
        for (at, entry) in a.entries().iter().enumerate() {
            for (power, c) in (entry.low..).zip(entry.coefficients()) {
                if !field.is_zero(c) {
                    let unit = if self.is_relative {
                        c.clone()
                    } else {
                        field.one()
                    };
                    unknowns.push((
                        (at / a.cols(), at % a.cols()),
                        ring.polynomial(power, vec![unit]),
                    ));
                }
            }
        }
        let mut a = a.clone();
        for round in 0..ROUNDS {
            self.settings
                .report("repairing the filters", round, ROUNDS)?;
            let changes = self.least_change(&a, &unknowns)?;
            for ((place, unit), change) in unknowns.iter().zip(changes) {
                let change = ring.mul(unit, &ring.polynomial(0, vec![change]));
                a[*place] = self.rounding.round(&ring.sub(&a[*place], &change));
            }
        }
        Ok(a)
    }

    /// The derivative of the determinant by entry (i, j) is entry (j, i) of the adjugate.
    fn least_change(
        &self,
        a: &Matrix<Filter<K>>,
        unknowns: &[((usize, usize), Filter<K>)],
    ) -> Result<Vec<K::Elem>> {
        let ring = self.ring;
        let field = ring.polynomials().coefficient_ring();
        let inner = &self.settings.inner();
        let determinant = det(ring, a, inner)?;
        let kept = largest_term(ring, self.judge, &determinant).low;
        let (lowest, highest) = determinant.powers().unwrap_or((0, 0));
        let powers: Vec<i64> = (lowest..=highest).filter(|&power| power != kept).collect();
        let at = |f: &Filter<K>, power: i64| {
            f.coefficient(power)
                .map_or_else(|| field.zero(), Clone::clone)
        };

        let cofactors = adjugate(ring, a, inner)?;
        let slopes: Vec<Filter<K>> = unknowns
            .iter()
            .map(|((i, j), unit)| self.rounding.round(&ring.mul(unit, &cofactors[(*j, *i)])))
            .collect();
        let jacobian =
            Matrix::from_fn(powers.len(), slopes.len(), |i, k| at(&slopes[k], powers[i]));
        let excess = Matrix::from_fn(powers.len(), 1, |i, _| at(&determinant, powers[i]));
        Ok(lstsq(field, &jacobian, &excess, inner)?.into_entries())
    }
}
