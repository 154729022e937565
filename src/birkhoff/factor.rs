//! The factors or the indices of a loop, by the chosen method.

use super::loops::Loop;
use super::result::{Birkhoff, Order};
use super::split::split;
use super::{approximants, clancey_gohberg};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::forms::reduced_degrees;
use crate::matrix::{Matrix, sorted};
use crate::plan::{Method, Profile, Work, choose};
use crate::ring::{Field, Laurent, LaurentPolynomial, Polynomial};

impl<K: Field> Loop<'_, K> {
    fn degree(&self) -> usize {
        self.matrix
            .entries()
            .iter()
            .filter_map(Polynomial::degree)
            .max()
            .unwrap_or(0)
    }

    fn method(&self, settings: &Settings) -> Method {
        let profile = Profile::of(
            Work::Loop {
                degree: self.degree(),
            },
            self.ring.polynomials(),
            &self.matrix,
            settings,
        );
        let method = choose(&profile, tuning())[0];
        method.announce(settings);
        method
    }

    /// The indices, without the factors wherever they can be proved without them.
    pub fn indices(&self, settings: &Settings) -> Result<Vec<i64>> {
        let ring = self.ring.polynomials();
        if self.method(settings) == Method::RowReduction
            && let Some(degrees) =
                reduced_degrees(ring, &self.matrix.transpose(), &self.determinant, settings)?
        {
            let indices = degrees.into_iter().map(|degree| degree as i64 + self.low);
            return Ok(sorted(indices, &|index| -index));
        }
        Ok(self.factor(settings)?.indices)
    }

    pub fn factor(&self, settings: &Settings) -> Result<Birkhoff<K>> {
        let ring = self.ring.polynomials();
        match self.method(settings) {
            Method::ClanceyGohberg => {
                let (_, normalised) = clancey_gohberg::factor(self, &mut |_| (), settings)?;
                Ok(normalised)
            }
            Method::ApproximantBases => {
                let [reduced, unimodular] =
                    approximants::factor(ring, &self.matrix, self.degree(), settings)?;
                self.normalised(&reduced, &unimodular, settings)
            }
            _ => Ok(self.factors(split(ring, &self.matrix, &self.determinant, settings)?)),
        }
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
