//! The factors or the indices of a loop, by the chosen method.

use super::loops::Loop;
use super::result::{Birkhoff, Order};
use super::split::split;
use super::{approximants, clancey_gohberg};
use crate::base::error::Result;
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::forms::reduced_degrees;
use crate::matrix::{Matrix, sorted};
use crate::ring::internals::Internals;
use crate::ring::{Field, Laurent, LaurentPolynomial, Polynomial};

impl<K: Field> Loop<'_, K> {
    /// The indices, without the factors wherever they can be proved without them.
    pub fn indices(&self, settings: &Settings) -> Result<Vec<i64>> {
        let degrees = (settings.algorithm != Algorithm::ClanceyGohberg && self.high_degree().is_none())
            .then(|| reduced_degrees(self.ring.polynomials(), &self.matrix.transpose(), &self.determinant, settings));
        match degrees.transpose()?.flatten() {
            Some(degrees) => Ok(sorted(degrees.into_iter().map(|degree| degree as i64 + self.low), &|k| -k)),
            None => self.factor(settings).map(|found| found.indices),
        }
    }

    pub fn factor(&self, settings: &Settings) -> Result<Birkhoff<K>> {
        if settings.algorithm == Algorithm::ClanceyGohberg {
            return clancey_gohberg::factor(self, &mut |_| (), settings).map(|(_, normalised)| normalised);
        }
        let Some(degree) = self.high_degree() else {
            return Ok(self.factors(split(self.ring.polynomials(), &self.matrix, &self.determinant, settings)?));
        };
        let [reduced, unimodular] = approximants::factor(self.ring.polynomials(), &self.matrix, degree, settings)?;
        self.normalised(&reduced, &unimodular, settings)
    }

    /// The degree, if it is high enough for approximant bases, and the coefficients cannot swell.
    fn high_degree(&self) -> Option<usize> {
        let is_prime_field = self
            .ring
            .structure()
            .is_some_and(|structure| structure.coefficients.is_finite() && structure.variables.len() == 1);
        self.matrix
            .entries()
            .iter()
            .filter_map(Polynomial::degree)
            .max()
            .filter(|&degree| is_prime_field && degree >= tuning().approximant_degree)
    }
}

pub(crate) fn birkhoff<K: Field>(
    ring: &Laurent<K>,
    m: &Matrix<LaurentPolynomial<K::Elem>>,
    order: Order,
    settings: &Settings,
) -> Result<Birkhoff<K>> {
    Loop::new(ring, m, order, settings)?.factor(settings)
}
