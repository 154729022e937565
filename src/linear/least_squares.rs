//! The Moore–Penrose inverse, from a basis C of the columns and a basis R of the rows:
//! `A⁺ = R*·(C*·A·R*)⁻¹·C*`.

use super::solve::check_heights;
use super::{basis, mul, solve_square};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Field;
use crate::ring::internals::Internals;
use crate::ring::matrices::{adjoint, identity};

pub(crate) fn pinv<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    settings: &Settings,
) -> Result<Matrix<K::Elem>> {
    apply_pinv(field, a, None, settings)
}

pub(crate) fn lstsq<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    b: &Matrix<K::Elem>,
    settings: &Settings,
) -> Result<Matrix<K::Elem>> {
    check_heights("lstsq", a.shape(), b.shape())?;
    apply_pinv(field, a, Some(b), settings)
}

fn apply_pinv<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    b: Option<&Matrix<K::Elem>>,
    settings: &Settings,
) -> Result<Matrix<K::Elem>> {
    field.structure().unwrap_or_default().require_conjugates()?;
    let (rows, cols): (Vec<usize>, Vec<usize>) = basis(field, a, settings)?.into_iter().unzip();
    // A side of full rank has the identity as its basis.
    let left = (rows.len() < a.rows()).then(|| adjoint(field, &a.select_cols(&cols)));
    let right = (cols.len() < a.cols()).then(|| adjoint(field, &a.select_rows(&rows)));
    let times = |x: Option<&Matrix<_>>, y: Option<&Matrix<_>>| match (x, y) {
        (Some(x), Some(y)) => mul(field, x, y, settings),
        (Some(only), None) | (None, Some(only)) => Ok(only.clone()),
        (None, None) => Ok(identity(field, rows.len())),
    };
    let core = times(Some(&times(left.as_ref(), Some(a))?), right.as_ref())?;
    match solve_square(field, &core, &times(left.as_ref(), b)?, settings) {
        Err(Error::Singular { .. }) => Err(Error::NoPseudoinverse),
        solved => times(right.as_ref(), Some(&solved?)),
    }
}
