//! Wiener–Hopf factorization of rational matrices on a circle.
//!
//! Write `M = N/q`, and let d be the factor of det N with the zeros inside the circle. The columns
//! of N and of `d·I` span the same module as the inner factor of N, so their Popov basis is it.

use super::approximate::Located;
use super::circle::{Census, Circle, Parted};
use super::printed::{Separated, Symbol};
use super::{Contour, Radius};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::birkhoff::split::{Split, split};
use crate::birkhoff::{Order, are_stable};
use crate::linear::nonzero_det;
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::matrices::diagonal;
use crate::ring::transfer::{
    Function, Functions, Poly, degree, highest_degree, over_one_denominator,
};
use crate::ring::{Field, GcdDomain, Polynomials, Ring, RingMatrix, power};

/// The contour, the order of the factors, and the digits of approximate ones.
#[derive(Clone, Copy)]
pub(crate) struct Setup<'a> {
    pub contour: Contour,
    /// 1 for a straight contour.
    pub radius: &'a Radius,
    pub order: Order,
    pub digits: usize,
    /// If not, approximate factors serve only for the indices, and get no residual.
    pub is_printed: bool,
}

/// A rational matrix as `M₋·diag(z^k)·M₊`, or in the other [`Order`]. M₊ and its inverse have no pole
/// in the closed disk; M₋ and its inverse have none outside the open disk or at ∞.
///
/// On a straight [`Contour`], z stands for `(s − 1)/(s + 1)` or `(x − I)/(x + I)`, and the disk is the + side.
#[derive(Clone, Debug)]
pub struct WienerHopf<K: Field> {
    order: Order,
    indices: Vec<i64>,
    pub(crate) minus: RingMatrix<Functions<K>>,
    pub(crate) plus: RingMatrix<Functions<K>>,
    residual: Option<i64>,
    proved: bool,
    pub(crate) counts: Counts,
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
        self.counts.is_exact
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
        self.counts.zeros
    }
}

/// What the determinant alone tells.
#[derive(Clone, Debug)]
pub(crate) struct Counts {
    pub total_index: i64,
    /// Of the finite zeros, inside and outside.
    pub zeros: (usize, usize),
    pub is_exact: bool,
    /// Of the zeros and the poles.
    pub places: [Vec<[f64; 2]>; 2],
}

/// `M = N/q`, with the zeros of q and of det N located.
struct Analysis<'a, K: Field> {
    circle: Circle<'a, K>,
    n: Matrix<Poly<K>>,
    q: Poly<K>,
    determinant: Poly<K>,
    poles: (Parted<K>, Located),
    zeros: (Parted<K>, Located),
}

impl<'a, K: Field> Analysis<'a, K> {
    fn of(
        field: &'a Functions<K>,
        m: &Matrix<Function<K>>,
        setup: &Setup<'a>,
        settings: &'a Settings,
    ) -> Result<Self> {
        m.side("wiener-hopf")?;
        let ring = field.base();
        let (n, q) = over_one_denominator(field, m);
        let n = setup.order.orient(n);
        let circle = Circle::around(ring, (&n, &q), setup.radius, setup.contour, settings)?;
        let determinant = nonzero_det(ring, &n, settings)?;
        Ok(Self {
            poles: circle.part(&q, true)?,
            zeros: circle.part(&determinant, false)?,
            circle,
            n,
            q,
            determinant,
        })
    }

    fn counts(&self) -> Result<Counts> {
        let Self { circle, q, .. } = self;
        let size = self.n.rows();
        let (mut zeros, mut zero_places) =
            census_of_zeros(circle, &self.zeros, &self.determinant, q, size)?;
        let ((poles_inside, _), mut pole_places) = circle.census(&self.poles, q, 0);
        let ((zeros_inside, _), _) = circle.census(&self.zeros, &self.determinant, 0);

        // Beside a straight contour, the circle's ∞ is a finite point.
        if circle.contour != Contour::Circle {
            let at_infinity = (size * degree(q)).saturating_sub(degree(&self.determinant));
            zeros.1 += at_infinity;
            if at_infinity > 0 {
                zero_places.push([f64::INFINITY, 0.0]);
            }
            if highest_degree(self.n.entries()) > degree(q) {
                pole_places.push([f64::INFINITY, 0.0]);
            }
        }
        let unbent = |places: Vec<_>| {
            places
                .into_iter()
                .map(|w| circle.contour.unbent(w))
                .collect()
        };
        Ok(Counts {
            total_index: zeros_inside as i64 - (size * poles_inside) as i64,
            zeros,
            is_exact: self.zeros.0.mixed.is_empty() && self.poles.0.mixed.is_empty(),
            places: [zero_places, pole_places].map(unbent),
        })
    }

    fn separated(self, setup: &Setup<'_>) -> Result<Separated<K>> {
        let Self {
            circle,
            n,
            q,
            zeros,
            poles,
            ..
        } = self;
        let ring = circle.ring;
        if let (Some(d), Some(inner_poles)) = (zeros.0.inner(), poles.0.inner()) {
            return Ok(Separated {
                numerator: split_exactly(ring, n, d, &self.determinant, circle.settings)?,
                inner_poles: inner_poles.clone(),
                outer_poles: exact(ring, &q, inner_poles),
                residual: None,
                proved: true,
            });
        }
        let symbol = Symbol {
            circle: &circle,
            n: &n,
            q: &q,
        };
        symbol.approximate(&zeros.0, [zeros.1, poles.1], setup.digits, setup.is_printed)
    }
}

pub(super) fn on_circle<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Function<K>>,
    setup: &Setup<'_>,
    settings: &Settings,
) -> Result<WienerHopf<K>> {
    let analysis = Analysis::of(field, m, setup, settings)?;
    let counts = analysis.counts()?;
    let separated = analysis.separated(setup)?;

    let indices = separated.indices();
    let minus = separated.minus(field, &indices);
    let plus = separated.plus(field);
    Ok(WienerHopf {
        order: setup.order,
        indices,
        minus: RingMatrix::over(field, setup.order.orient(minus)),
        plus: RingMatrix::over(field, setup.order.orient(plus)),
        residual: separated.residual,
        proved: separated.proved,
        counts,
    })
}

pub(super) fn count_on_circle<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Function<K>>,
    setup: &Setup<'_>,
    settings: &Settings,
) -> Result<Counts> {
    Analysis::of(field, m, setup, settings)?.counts()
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
    fn minus(&self, field: &Functions<K>, indices: &[i64]) -> Matrix<Function<K>> {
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
    fn plus(&self, field: &Functions<K>) -> Matrix<Function<K>> {
        self.numerator.outer.map(|entry| {
            field
                .fraction(entry, &self.outer_poles)
                .expect("a denominator is monic")
        })
    }
}
