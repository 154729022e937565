//! The Hermite and Popov forms, and kernels as modules.
//!
//! A transform is the right half of the canonical basis of `[A | I]`. That makes it unique, and
//! reduces it by the kernel, so that it is no larger than it must be.

use super::basis_images::Form;
use super::hermite_basis::hermite_basis;
use super::lifted::Known;
use super::result::{Basis, RowForm};
use super::{lifted, row_reduction};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::linear::{rank, solve_square};
use crate::matrix::Matrix;
use crate::ring::matrices::identity;
use crate::ring::{Euclidean, Field, Polynomial, Polynomials, Ring};

fn augmented<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    track: bool,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    if !track {
        return Ok(a.clone());
    }
    settings.reserve(
        4.0 * (a.rows() as f64).powi(2) * size_of::<R::Elem>() as f64,
        "the transform",
    )?;
    Ok(a.beside(&identity(ring, a.rows())))
}

/// Without `track`, the transform has no columns.
pub(crate) fn hermite<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    track: bool,
    settings: &Settings,
) -> Result<RowForm<R>> {
    let whole = augmented(ring, a, track, settings)?;
    let known = if track {
        Known::Augmented
    } else {
        Known::Nothing
    };
    let basis = match lifted::basis(ring, &whole, &known, Form::Hermite, settings)? {
        Some(basis) => basis,
        None => hermite_basis(ring, &whole, false, settings)?,
    };
    Ok(RowForm::split(ring, &basis.rows, a.shape()))
}

type PolynomialMatrix<K> = Matrix<Polynomial<<K as Ring>::Elem>>;

/// The Popov basis with its cofactor. `minor` is a nonzero minor of the size of the columns.
pub(crate) fn popov_factors<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    minor: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Basis<Polynomial<K::Elem>>> {
    popov_basis(ring, a, &vec![0; a.cols()], &Known::Minor(minor), settings)
}

/// The row degrees of the Popov form of a nonsingular matrix, unless only the whole form proves them.
pub(crate) fn reduced_degrees<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    determinant: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Option<Vec<usize>>> {
    let size = a.rows();
    let shift = vec![0; a.cols()];
    let form = Form::Popov {
        shift: shift.clone(),
    };
    let Some(images) = lifted::Images::of(ring, a, &Known::Minor(determinant), form, settings)?
    else {
        let rows = row_reduction::popov_basis(ring, a, &shift, false, settings)?.rows;
        return Ok((0..size).map(|k| rows[(k, k)].degree()).collect());
    };
    // Reduction modulo a prime can only spread the degrees, so balanced ones are the true ones.
    let degrees: Vec<usize> = images
        .first_lengths(settings)?
        .iter()
        .step_by(size + 1)
        .map(|&length| length as usize - 1)
        .collect();
    Ok(degrees
        .iter()
        .all(|a| degrees.iter().all(|b| a.abs_diff(*b) <= 1))
        .then_some(degrees))
}

fn popov_basis<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    shift: &[i64],
    known: &Known<'_, Polynomial<K::Elem>>,
    settings: &Settings,
) -> Result<Basis<Polynomial<K::Elem>>> {
    if let Some(basis) = of_equal_degrees(ring, a, shift, settings)? {
        return Ok(basis);
    }
    let form = Form::Popov {
        shift: shift.to_vec(),
    };
    match lifted::basis(ring, a, known, form, settings)? {
        Some(basis) => Ok(basis),
        None => {
            row_reduction::popov_basis(ring, a, shift, matches!(known, Known::Minor(_)), settings)
        }
    }
}

/// The usual case needs no reduction: if the coefficient L of the highest power is invertible, the basis is `L⁻¹·A`.
fn of_equal_degrees<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    shift: &[i64],
    settings: &Settings,
) -> Result<Option<Basis<Polynomial<K::Elem>>>> {
    let size = a.rows();
    if size == 0 || shift.len() != size || shift.iter().any(|&s| s != shift[0]) {
        return Ok(None);
    }
    let field = ring.coefficient_ring();
    let length_in = |j: usize| (0..size).map(|i| a[(i, j)].0.len()).max().unwrap_or(0);
    let lengths: Vec<usize> = (0..a.cols()).map(length_in).collect();
    let top = lengths[..size]
        .iter()
        .max()
        .map_or(0, |length| length.saturating_sub(1));
    let coefficient = |i: usize, (j, power): (usize, usize)| {
        a[(i, j)]
            .0
            .get(power)
            .cloned()
            .unwrap_or_else(|| field.zero())
    };
    let leading = Matrix::from_fn(size, size, |i, j| coefficient(i, (j, top)));
    let inner = settings.inner();
    if rank(field, &leading, &inner)? < size {
        return Ok(None);
    }

    let places: Vec<(usize, usize)> = (0..a.cols())
        .flat_map(|j| (0..lengths[j]).map(move |power| (j, power)))
        .collect();
    let coefficients = Matrix::from_fn(size, places.len(), |i, k| coefficient(i, places[k]));
    let mut solved = solve_square(field, &leading, &coefficients, &inner)?
        .into_entries()
        .into_iter();
    Ok(Some(Basis {
        rows: Matrix::from_fn(size, a.cols(), |_, j| {
            ring.polynomial(solved.by_ref().take(lengths[j]).collect())
        }),
        cofactor: leading.map_into(|constant| ring.polynomial(vec![constant])),
    }))
}

/// Without `track`, the transform has no columns. An empty shift is zero.
pub(crate) fn popov<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    shift: &[i64],
    track: bool,
    settings: &Settings,
) -> Result<RowForm<Polynomials<K>>> {
    if !shift.is_empty() && shift.len() != a.cols() {
        return Err(Error::Shape(format!(
            "the shift has {} entries, but the matrix has {} columns",
            shift.len(),
            a.cols()
        )));
    }
    let shift = if shift.is_empty() {
        &vec![0; a.cols()]
    } else {
        shift
    };
    let whole = augmented(ring, a, track, settings)?;
    let known = if track {
        Known::Augmented
    } else {
        Known::Nothing
    };
    let basis = popov_basis(ring, &whole, shift, &known, settings)?;
    Ok(RowForm::split(ring, &basis.rows, a.shape()))
}

pub(crate) fn hermite_kernel<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    Ok(hermite(ring, &a.transpose(), true, settings)?.into_kernel())
}

pub(crate) fn popov_kernel<K: Field>(
    ring: &Polynomials<K>,
    a: &PolynomialMatrix<K>,
    settings: &Settings,
) -> Result<PolynomialMatrix<K>> {
    Ok(popov(ring, &a.transpose(), &[], true, settings)?.into_kernel())
}
