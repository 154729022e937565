//! A loop made ready for factoring, and the way from polynomial factors back to its own.

use super::result::{Birkhoff, Order};
use super::split::{PolynomialMatrix, Split, split};
use crate::base::error::{Error, Result, abridged};
use crate::base::settings::Settings;
use crate::linear::{mul, nonzero_det};
use crate::matrix::Matrix;
use crate::ring::{Field, Laurent, LaurentPolynomial, Polynomial, RingMatrix, text};

/// A loop with a unit determinant, in the default order, as `z^low` times a polynomial matrix.
pub(crate) struct Loop<'a, K: Field> {
    pub(super) ring: &'a Laurent<K>,
    order: Order,
    pub(super) low: i64,
    pub(super) matrix: PolynomialMatrix<K>,
    pub(super) determinant: Polynomial<K::Elem>,
}

impl<'a, K: Field> Loop<'a, K> {
    pub fn new(
        ring: &'a Laurent<K>,
        m: &Matrix<LaurentPolynomial<K::Elem>>,
        order: Order,
        settings: &Settings,
    ) -> Result<Self> {
        let size = m.side("birkhoff")?;
        let (low, high) = m
            .entries()
            .iter()
            .filter_map(|entry| entry.powers())
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0, 0));
        settings.reserve(
            3.0 * (high - low) as f64 * (size * size * size_of::<K::Elem>()) as f64,
            "the factorization",
        )?;
        let matrix = order.orient(m.map(|entry| ring.to_polynomial(entry, low)));
        let determinant = nonzero_det(ring.polynomials(), &matrix, settings)?;
        let shifted = ring.polynomial(low * size as i64, determinant.0.clone());
        if shifted.coefficients().len() > 1 {
            return Err(Error::NotUnit {
                determinant: abridged(&text(ring, &shifted)),
            });
        }
        Ok(Self {
            ring,
            order,
            low,
            matrix,
            determinant,
        })
    }

    /// The factors in normal form, from any column reduced matrix and its cofactor.
    pub(super) fn normalised(
        &self,
        inner: &PolynomialMatrix<K>,
        outer: &PolynomialMatrix<K>,
        settings: &Settings,
    ) -> Result<Birkhoff<K>> {
        let mut found = split(self.ring.polynomials(), inner, &self.determinant, settings)?;
        found.outer = mul(
            self.ring.polynomials(),
            &found.outer,
            outer,
            &settings.inner(),
        )?;
        Ok(self.factors(found))
    }

    pub(super) fn factors(
        &self,
        Split {
            degrees,
            inner,
            outer,
        }: Split<K::Elem>,
    ) -> Birkhoff<K> {
        let ring = self.ring;
        let mut columns = degrees.iter().cycle();
        let minus = inner.map_into(|entry| {
            ring.polynomial(
                columns.next().map_or(0, |&degree| -(degree as i64)),
                entry.0,
            )
        });
        let [minus, plus] = [minus, outer.map_into(|entry| ring.polynomial(0, entry.0))]
            .map(|factor| RingMatrix::over(ring, self.order.orient(factor)));
        Birkhoff {
            order: self.order,
            indices: degrees
                .iter()
                .map(|&degree| degree as i64 + self.low)
                .collect(),
            minus,
            plus,
        }
    }
}
