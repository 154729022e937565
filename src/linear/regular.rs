//! The determinant of a matrix that must be nonsingular.

use super::det::det;
use super::rank::rank;
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Domain;

/// For a square matrix, as a step inside another algorithm.
pub(crate) fn nonzero_det<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<R::Elem> {
    match det(ring, a, &settings.inner())? {
        zero if ring.is_zero(&zero) => Err(Error::Singular {
            rank: rank(ring, a, &settings.inner())?,
            size: a.rows(),
        }),
        determinant => Ok(determinant),
    }
}
