//! The lifting steps of exact filters, and of rounded ones.

use super::cost::Judge;
use super::fit::Fit;
use super::rounding::error;
use super::search::Search;
use super::steps::{Filter, Scheme, length};
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::nonzero_det;
use crate::matrix::Matrix;
use crate::ring::internals::Internals;
use crate::ring::{Field, Laurent, LaurentMatrix, Rational, RingMatrix, text};

/// A Laurent matrix as a product of elementary matrices and, last, one with a monomial in each row and column.
#[derive(Clone, Debug)]
pub struct Lifting<K: Field> {
    factors: Vec<LaurentMatrix<K>>,
    is_exact: bool,
}

impl<K: Field> Lifting<K> {
    /// From left to right. Each but the last is the identity with one more entry.
    pub fn factors(&self) -> &[LaurentMatrix<K>] {
        &self.factors
    }

    /// Whether their product is the matrix itself, and not only within the tolerance.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    fn of(ring: &Laurent<K>, scheme: Scheme<K>, is_exact: bool) -> Self {
        let matrices = scheme.into_matrices(ring).into_iter();
        Self {
            factors: matrices.map(|a| RingMatrix::over(ring, a)).collect(),
            is_exact,
        }
    }
}

pub(crate) fn lifting<K: Field>(
    ring: &Laurent<K>,
    a: &Matrix<Filter<K>>,
    settings: &Settings,
) -> Result<Lifting<K>> {
    a.side("lifting")?;
    let determinant = nonzero_det(ring, a, settings)?;
    if length(&determinant) > 1 {
        return Err(Error::NoFactorization(format!(
            "the filter bank does not reconstruct: its determinant is {}, which is not a monomial\n\
             hint: if its coefficients are rounded, give a tolerance",
            abridged(&text(ring, &determinant))
        )));
    }
    let search = Search {
        ring,
        judge: &Judge::new(ring, a),
        noise: None,
        settings,
    };
    let (_, best) = search.schemes(a)?.swap_remove(0);
    Ok(Lifting::of(ring, best, true))
}

/// Each entry of the product is within `tolerance` of that of `a`, on the whole unit circle.
pub(crate) fn lifting_within<K: Field>(
    ring: &Laurent<K>,
    a: &Matrix<Filter<K>>,
    tolerance: &Rational,
    settings: &Settings,
) -> Result<Lifting<K>> {
    let field = ring.polynomials().coefficient_ring();
    let Some(structure) = field.structure().filter(|structure| structure.is_numbers()) else {
        return Err(Error::Unsupported(
            "a tolerance needs complex numbers as coefficients, not GF(p) or parameters".into(),
        ));
    };
    structure.require_conjugates()?;
    if *tolerance.numerator() <= Integer::ZERO {
        return Err(Error::Invalid("the tolerance must be positive".into()));
    }
    a.side("lifting")?;
    let determinant = nonzero_det(ring, a, settings)?;
    let scheme = Fit::new(ring, a, tolerance, settings).scheme(&determinant)?;
    let is_exact = error(ring, &scheme, a)? == f64::NEG_INFINITY;
    Ok(Lifting::of(ring, scheme, is_exact))
}
