//! How far `W·Σ·W~` is from a spectrum, in the variable of the unit circle.

use super::on_circle::{Zeros, least_of, most_of, one_sided};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::matrices::multiply;
use crate::ring::transfer::{
    Function, Functions, Poly, degree, over_one_denominator, over_row_denominators,
};
use crate::ring::{Field, Ring};

/// With `S = N/q`, and row i of W as `P_i/d_i`, entry (i, j) of the error is `errors_ij/(q·d_i·d_j~)`.
pub(crate) struct SpectrumError<'a, K: Field> {
    field: &'a Functions<K>,
    errors: Matrix<Poly<K>>,
    /// S over the same denominators.
    expected: Matrix<Poly<K>>,
    n: Matrix<Poly<K>>,
    q: Poly<K>,
    row_denominators: Vec<Poly<K>>,
}

impl<'a, K: Field> SpectrumError<'a, K> {
    /// For a W that is finite at ∞.
    pub fn new(
        field: &'a Functions<K>,
        s: &Matrix<Function<K>>,
        w: &Matrix<Function<K>>,
        sigma: &Matrix<K::Elem>,
    ) -> Self {
        let ring = field.base();
        let size = s.rows();
        let (n, q) = over_one_denominator(field, s);
        let (p, d) = over_row_denominators(field, w);
        let mirrored = Matrix::from_fn(size, size, |k, j| {
            ring.reflect_within(&p[(j, k)], degree(&d[j]))
        });
        let sigma = sigma.map(|entry| ring.polynomial(vec![entry.clone()]));
        let found = multiply(ring, &multiply(ring, &p, &sigma), &mirrored);
        let expected = Matrix::from_fn(size, size, |i, j| {
            ring.mul(&n[(i, j)], &ring.mul(&d[i], &ring.reflect(&d[j])))
        });
        let errors = Matrix::from_fn(size, size, |i, j| {
            ring.sub(&ring.mul(&found[(i, j)], &q), &expected[(i, j)])
        });
        Self {
            field,
            errors,
            expected,
            n,
            q,
            row_denominators: d,
        }
    }

    pub fn is_zero(&self) -> bool {
        self.errors.entries().iter().all(|error| error.0.is_empty())
    }

    fn largest(&self, a: &Matrix<Poly<K>>) -> Result<f64> {
        let mut largest = f64::NEG_INFINITY;
        for entry in a.entries() {
            largest = largest.max(most_of(self.field.base(), entry)?);
        }
        Ok(largest)
    }

    /// About log₂ of the error of the numerators' coefficients, beside the largest of them.
    pub fn relative(&self) -> Result<f64> {
        Ok(self.largest(&self.errors)? - self.largest(&self.expected)?)
    }

    /// About log₂ of the size of S on the circle.
    pub fn scale(&self) -> Result<f64> {
        Ok(self.largest(&self.n)? - most_of(self.field.base(), &self.q)?)
    }

    /// At least log₂ of each entry on the whole circle. `None` unless S has no pole on it, and W has all inside.
    pub fn on_circle(&self, settings: &Settings) -> Result<Option<f64>> {
        let ring = self.field.base();
        let Some(of_q) = least_of(ring, &self.q, settings)? else {
            return Ok(None);
        };
        let mut of_rows = Vec::new();
        for denominator in &self.row_denominators {
            let Zeros::OnThatSide(least) = one_sided(ring, denominator, true, settings)? else {
                return Ok(None);
            };
            of_rows.push(least);
        }
        let mut bound = f64::NEG_INFINITY;
        for (i, of_row) in of_rows.iter().enumerate() {
            for (error, of_column) in self.errors.row(i).iter().zip(&of_rows) {
                bound = bound.max(most_of(ring, error)? - of_q - of_row - of_column);
            }
        }
        Ok(Some(bound))
    }
}
