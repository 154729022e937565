//! Spectral factorizations.

use super::loops::is_one_sided;
use super::{det, profile, require, require_equal};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::on_circle::located;
use crate::numeric::roots::Location;
use crate::numeric::spectrum_error::SpectrumError;
use crate::ring::dense::{exact, normal};
use crate::ring::matrices::{adjoint, identity};
use crate::ring::transfer::{
    Function, Functions, Poly, degree, highest_degree, over_one_denominator, over_row_denominators,
};
use crate::ring::{Euclidean, Field, GcdDomain, Polynomials, Ring};

/// What is claimed of the error of rounded factors, as logarithms to the base 2.
pub(crate) struct Bounds {
    /// Of the numerators' coefficients, beside the largest of them.
    pub relative: f64,
    /// Of each entry on the whole contour, if S is bounded there.
    pub residual: Option<f64>,
}

/// In the variable of the unit circle. Exact factors have no bounds.
pub(crate) fn factorization<K: Field>(
    field: &Functions<K>,
    [s, w]: [&Matrix<Function<K>>; 2],
    sigma: &Matrix<K::Elem>,
    bounds: Option<Bounds>,
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let constants = ring.coefficient_ring();
    let square = (s.rows(), s.rows());
    require(
        [s.shape(), w.shape(), sigma.shape()] == [square; 3],
        "the matrices differ in size",
    )?;
    require_equal(
        constants,
        sigma,
        &adjoint(constants, sigma),
        "`Sigma` is not Hermitian",
    )?;
    let is_regular = !constants.is_zero(&det(constants, sigma, settings)?);
    require(is_regular, "`Sigma` is singular")?;
    is_outer(field, w, settings)?;

    let error = SpectrumError::new(field, s, w, sigma);
    let Some(bounds) = bounds else {
        return require(
            error.is_zero(),
            "the factors do not multiply back to the input",
        );
    };
    require(
        error.relative()? <= bounds.relative,
        "the product of the factors is not near the input",
    )?;
    let holds = match (error.on_circle(settings)?, bounds.residual) {
        (Some(found), Some(claimed)) => found <= claimed,
        (found, claimed) => found.is_none() && claimed.is_none(),
    };
    require(
        holds,
        "the error of the product is not shown to be within `residual`",
    )
}

/// W and its inverse have no pole outside the closed disk.
fn is_outer<K: Field>(
    field: &Functions<K>,
    w: &Matrix<Function<K>>,
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let complaint = "`W` or its inverse has a pole on the wrong side of the contour";
    let (p, denominators) = over_row_denominators(field, w);
    for (i, denominator) in denominators.iter().enumerate() {
        require(highest_degree(p.row(i)) <= degree(denominator), complaint)?;
    }
    let determinant = det(ring, &p, settings)?;
    require(
        determinant.degree() == Some(denominators.iter().map(degree).sum()),
        complaint,
    )?;
    for f in denominators.iter().chain([&determinant]) {
        require(has_no_zero_outside(ring, f, settings)?, complaint)?;
    }
    Ok(())
}

fn has_no_zero_outside<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    settings: &Settings,
) -> Result<bool> {
    let f = normal(ring, &ring.without_zeros_at_0(f));
    // This has all the zeros on the circle. With any other zero it has the reflection too, and one of them is outside.
    let symmetric = ring.gcd(&f, &ring.reflect(&f));
    for roots in located(ring, &ring.squarefree(&symmetric), settings)? {
        if roots.locations.contains(&Location::Outside) {
            return Ok(false);
        }
    }
    is_one_sided(ring, &exact(ring, &f, &symmetric), true, settings)
}

/// The coefficients at ∞, stacked from the highest power down, are in reduced column echelon form.
pub(crate) fn normal_form<K: Field>(
    field: &Functions<K>,
    w: &Matrix<Function<K>>,
    settings: &Settings,
) -> Result<()> {
    let ring = field.base();
    let constants = ring.coefficient_ring();
    let size = w.rows();
    let (p, d) = over_one_denominator(field, w);
    let raise = ring.monomial(constants.one(), degree(&d));
    let series = p.map(|entry| {
        ring.div_rem(&ring.mul(entry, &raise), &d)
            .expect("d is monic")
            .0
    });
    let top = highest_degree(series.entries());
    let stack = Matrix::from_fn(size, (top + 1) * size, |j, k| {
        ring.coefficient(&series[(k % size, j)], top - k / size)
    });
    let (pivots, _) = profile(constants, &stack, settings)?;
    let columns: Vec<usize> = pivots.iter().map(|pivot| pivot.1).collect();
    require_equal(
        constants,
        &stack.select_cols(&columns),
        &identity(constants, size),
        "`W` is not in normal form",
    )
}
