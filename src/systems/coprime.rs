//! Coprime matrix fractions.
//!
//! The columns of a right denominator are a basis of the polynomial vectors v for which `A·v` is polynomial too.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::{popov, solve_congruences};
use crate::linear::mul;
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::transfer::{Function, Functions, over_row_denominators};
use crate::ring::{Field, Polynomials, RingMatrix};

/// `A = N·D⁻¹` with `X·N + Y·D = I`, or from the left `A = D⁻¹·N` with `N·X + D·Y = I`.
#[derive(Clone, Debug)]
pub struct Coprime<K: Field> {
    numerator: RingMatrix<Polynomials<K>>,
    denominator: RingMatrix<Polynomials<K>>,
    bezout: [RingMatrix<Polynomials<K>>; 2],
}

impl<K: Field> Coprime<K> {
    /// N.
    pub fn numerator(&self) -> &RingMatrix<Polynomials<K>> {
        &self.numerator
    }

    /// D. A left denominator is in Popov form, and so is the transpose of a right one.
    pub fn denominator(&self) -> &RingMatrix<Polynomials<K>> {
        &self.denominator
    }

    /// X and Y, of least degree.
    pub fn bezout(&self) -> (&RingMatrix<Polynomials<K>>, &RingMatrix<Polynomials<K>>) {
        (&self.bezout[0], &self.bezout[1])
    }
}

/// Without `with_bezout`, X and Y have no rows.
pub(crate) fn right_coprime<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
    with_bezout: bool,
    settings: &Settings,
) -> Result<Coprime<K>> {
    let ring = field.base();
    let (rows, cols) = a.shape();
    let (cleared, row_denominators) = over_row_denominators(field, a);
    let denominator = solve_congruences(ring, &cleared, &row_denominators, settings)?;
    let scaled = mul(ring, &cleared, &denominator, &settings.inner())?;
    let numerator = Matrix::from_fn(rows, cols, |i, j| {
        exact(ring, &scaled[(i, j)], &row_denominators[i])
    });

    // The Popov form of N above D is I above 0, so `[X | Y]` is the top of its transform.
    let mut inverse = Matrix::from_vec(0, rows + cols, Vec::new());
    if with_bezout {
        let found = popov(ring, &numerator.above(&denominator), &[], true, settings)?;
        inverse = found.transform.block(0..cols, 0..rows + cols);
    }
    let part = |columns| RingMatrix::over(ring, inverse.block(0..inverse.rows(), columns));
    Ok(Coprime {
        numerator: RingMatrix::over(ring, numerator),
        denominator: RingMatrix::over(ring, denominator),
        bezout: [part(0..rows), part(rows..rows + cols)],
    })
}

pub(crate) fn left_coprime<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
    with_bezout: bool,
    settings: &Settings,
) -> Result<Coprime<K>> {
    let found = right_coprime(field, &a.transpose(), with_bezout, settings)?;
    Ok(Coprime {
        numerator: found.numerator.transpose(),
        denominator: found.denominator.transpose(),
        bezout: found.bezout.map(|part| part.transpose()),
    })
}
