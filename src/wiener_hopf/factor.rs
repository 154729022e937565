//! Wiener–Hopf factorization of rational matrices on a circle.
//!
//! Write `M = N/q`, and let d be the factor of det N with the zeros inside the circle. The columns
//! of N and of `d·I` span the same module as the inner factor of N, so their Popov basis is it.

use std::collections::BTreeSet;

use super::Radius;
use super::approximate::Located;
use super::circle::{Census, Circle, Parted, Poly};
use super::printed::{Separated, Symbol};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::birkhoff::split::{Split, nonzero_det, split};
use crate::birkhoff::{Order, are_stable};
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::diagonal;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::terms::{terms_of, used_elements};
use crate::ring::{Field, Fraction, Fractions, GcdDomain, Polynomials, Ring, RingMatrix, power};

/// The circle, the order of the factors, and the digits of approximate ones.
pub(crate) struct Contour<'a> {
    pub radius: &'a Radius,
    pub order: Order,
    pub digits: usize,
    /// If not, approximate factors serve only for the indices, and get no residual.
    pub is_printed: bool,
}

type Functions<K> = Fractions<Polynomials<K>>;

/// A rational matrix as `M₋·diag(z^k)·M₊`, or in the other [`Order`]. M₊ and its inverse have no pole
/// in the closed disk; M₋ and its inverse have none outside the open disk or at ∞.
#[derive(Clone, Debug)]
pub struct WienerHopf<K: Field> {
    order: Order,
    indices: Vec<i64>,
    pub(crate) minus: RingMatrix<Functions<K>>,
    pub(crate) plus: RingMatrix<Functions<K>>,
    is_exact: bool,
    residual: Option<i64>,
    proved: bool,
    pub(crate) zeros: Vec<[f64; 2]>,
    pub(crate) poles: Vec<[f64; 2]>,
    counts: (usize, usize),
}

impl<K: Field> WienerHopf<K> {
    /// The order of the product.
    pub fn order(&self) -> Order {
        self.order
    }

    /// The partial indices, from the largest down. See [`WienerHopf::is_proved`].
    pub fn indices(&self) -> &[i64] {
        &self.indices
    }

    /// Their sum: the winding number of the determinant. It is always exact.
    pub fn total_index(&self) -> i64 {
        self.indices.iter().sum()
    }

    /// Whether the indices differ by at most 1, so that small changes of the matrix keep them.
    pub fn is_stable(&self) -> bool {
        are_stable(&self.indices)
    }

    /// M₋.
    pub fn minus(&self) -> &RingMatrix<Functions<K>> {
        &self.minus
    }

    /// M₊.
    pub fn plus(&self) -> &RingMatrix<Functions<K>> {
        &self.plus
    }

    /// Whether the factors are exact. If not, their coefficients are decimal fractions.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether the indices and the pattern of the normal form are rigorously established, as those of exact factors always are.
    pub fn is_proved(&self) -> bool {
        self.proved
    }

    /// For approximate factors, an e such that each entry of their product is within 10^e of the
    /// matrix, all around the circle.
    pub fn residual_exponent(&self) -> Option<i64> {
        self.residual
    }

    /// How many finite zeros of the determinant lie inside the circle, and how many outside.
    pub fn zero_counts(&self) -> (usize, usize) {
        self.counts
    }
}

pub(crate) fn wiener_hopf<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Fraction<Poly<K>>>,
    contour: &Contour<'_>,
    settings: &Settings,
) -> Result<WienerHopf<K>> {
    let size = m.side("wiener-hopf")?;
    let ring = field.base();
    let (entries, q) = field.clear(m.entries());
    let n = contour.order.orient(Matrix::from_vec(size, size, entries));
    let circle = circle_for(ring, &n, &q, contour.radius, settings)?;

    let determinant = nonzero_det(ring, &n, settings)?;
    let poles = circle.part(&q, true)?;
    let zeros = circle.part(&determinant, false)?;
    let (counts, zero_places) = census_of_zeros(&circle, &zeros, &determinant, &q, size)?;
    let (_, pole_places) = circle.census(&poles, &q, 0);

    let is_exact = zeros.0.mixed.is_empty() && poles.0.mixed.is_empty();
    let separated = if let (Some(d), Some(inner_poles)) = (zeros.0.inner(), poles.0.inner()) {
        Separated {
            numerator: split_exactly(ring, n, d, &determinant, settings)?,
            inner_poles: inner_poles.clone(),
            outer_poles: exact(ring, &q, inner_poles),
            residual: None,
            proved: true,
        }
    } else {
        let symbol = Symbol {
            circle: &circle,
            n: &n,
            q: &q,
        };
        symbol.approximate(
            &zeros.0,
            [zeros.1, poles.1],
            contour.digits,
            contour.is_printed,
        )?
    };

    let indices = separated.indices();
    let minus = separated.minus(field, &indices);
    let plus = separated.plus(field);
    Ok(WienerHopf {
        order: contour.order,
        indices,
        minus: RingMatrix::over(field, contour.order.orient(minus)),
        plus: RingMatrix::over(field, contour.order.orient(plus)),
        is_exact,
        residual: separated.residual,
        proved: separated.proved,
        zeros: zero_places,
        poles: pole_places,
        counts,
    })
}

/// What the determinant alone tells.
pub(crate) struct Counts {
    pub total_index: i64,
    /// Of the finite zeros, inside and outside.
    pub zeros: (usize, usize),
    pub is_exact: bool,
    /// Of the zeros and the poles.
    pub places: [Vec<[f64; 2]>; 2],
}

pub(crate) fn count_zeros<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Fraction<Poly<K>>>,
    radius: &Radius,
    settings: &Settings,
) -> Result<Counts> {
    let size = m.side("wiener-hopf")?;
    let ring = field.base();
    let (entries, q) = field.clear(m.entries());
    let n = Matrix::from_vec(size, size, entries);
    let circle = circle_for(ring, &n, &q, radius, settings)?;
    let determinant = nonzero_det(ring, &n, settings)?;
    let poles = circle.part(&q, true)?;
    let zeros = circle.part(&determinant, false)?;
    let (counts, zero_places) = census_of_zeros(&circle, &zeros, &determinant, &q, size)?;
    let ((poles_inside, _), pole_places) = circle.census(&poles, &q, 0);
    let ((zeros_inside, _), _) = circle.census(&zeros, &determinant, 0);
    Ok(Counts {
        total_index: zeros_inside as i64 - (size * poles_inside) as i64,
        zeros: counts,
        is_exact: zeros.0.mixed.is_empty() && poles.0.mixed.is_empty(),
        places: [zero_places, pole_places],
    })
}

/// The circle, with the field that the coefficients of `N/q` generate.
fn circle_for<'a, K: Field>(
    ring: &'a Polynomials<K>,
    n: &Matrix<Poly<K>>,
    q: &Poly<K>,
    radius: &'a Radius,
    settings: &'a Settings,
) -> Result<Circle<'a, K>> {
    let coefficients = ring.structure().unwrap_or_default().coefficients;
    let mut used = BTreeSet::new();
    if matches!(radius, Radius::Finite(_)) && ring.variable_count() == 1 {
        for entry in n.entries().iter().chain([q]) {
            let terms = terms_of(ring, entry).ok_or_else(past_the_limit)?;
            used.extend(used_elements(&terms));
        }
        coefficients.check_limits(&used)?;
        coefficients.require_conjugates()?;
    }
    Ok(Circle {
        ring,
        radius,
        used,
        coefficients,
        settings,
    })
}

/// The zeros of `det M = det N/qⁿ` are those of det N that qⁿ does not cancel.
fn census_of_zeros<K: Field>(
    circle: &Circle<'_, K>,
    zeros: &(Parted<K>, Located),
    determinant: &Poly<K>,
    q: &Poly<K>,
    size: usize,
) -> Result<Census> {
    let ring = circle.ring;
    let cancelled = ring.gcd(determinant, &power(ring, q, size as u64));
    let (_, lower_terms) = cancelled.0.split_last().expect("det N is not 0");
    if lower_terms
        .iter()
        .all(|c| ring.coefficient_ring().is_zero(c))
    {
        // Only zeros at 0 cancel, so the others need not be located again.
        return Ok(circle.census(zeros, determinant, lower_terms.len()));
    }
    let remaining = exact(ring, determinant, &cancelled);
    Ok(circle.census(&circle.part(&remaining, false)?, &remaining, 0))
}

/// `N = inner·outer`, where `det inner` is the factor d of `det N`.
fn split_exactly<K: Field>(
    ring: &Polynomials<K>,
    n: Matrix<Poly<K>>,
    d: &Poly<K>,
    determinant: &Poly<K>,
    settings: &Settings,
) -> Result<Split<K::Elem>> {
    if d.degree() == determinant.degree() {
        return split(ring, &n, determinant, settings);
    }
    let d_times_identity = diagonal(ring, n.shape(), &vec![d.clone(); n.rows()]);
    split(ring, &n.beside(&d_times_identity), determinant, settings)
}

impl<K: Field> Separated<K> {
    /// The column degrees of the inner factor, less the number of poles inside.
    fn indices(&self) -> Vec<i64> {
        let poles = self.inner_poles.0.len() as i64 - 1;
        let degrees = &self.numerator.degrees;
        degrees
            .iter()
            .map(|&degree| degree as i64 - poles)
            .collect()
    }

    /// `M₋ = inner·diag(z^−k)/inner_poles`.
    fn minus(&self, field: &Functions<K>, indices: &[i64]) -> Matrix<Fraction<Poly<K>>> {
        let ring = field.base();
        let z = |power: i64| ring.monomial(ring.coefficient_ring().one(), power.max(0) as usize);
        Matrix::from_fn(indices.len(), indices.len(), |i, j| {
            let numerator = ring.mul(&self.numerator.inner[(i, j)], &z(-indices[j]));
            let denominator = ring.mul(&self.inner_poles, &z(indices[j]));
            field
                .fraction(&numerator, &denominator)
                .expect("a denominator is monic")
        })
    }

    /// `M₊ = outer/outer_poles`.
    fn plus(&self, field: &Functions<K>) -> Matrix<Fraction<Poly<K>>> {
        self.numerator.outer.map(|entry| {
            field
                .fraction(entry, &self.outer_poles)
                .expect("a denominator is monic")
        })
    }
}
