//! Wiener–Hopf factorization of rational matrices on a circle.
//!
//! Write `M = N/q`, and let d be the factor of det N with the zeros inside the circle. The columns
//! of N and of `d·I` span the same module as the inner factor of N, so their Popov basis is it.

use std::collections::BTreeSet;

use super::Radius;
use super::circle::{Circle, Poly, Separated};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::birkhoff::split::{nonzero_det, split};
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
        self.residual.is_none()
    }

    /// Whether the indices are rigorously established, as those of exact factors always are.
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
    let coefficients = ring.structure().unwrap_or_default().coefficients;
    let mut used = BTreeSet::new();
    if matches!(contour.radius, Radius::Finite(_)) && ring.variable_count() == 1 {
        for entry in n.entries().iter().chain([&q]) {
            used.extend(used_elements(
                &terms_of(ring, entry).ok_or_else(past_the_limit)?,
            ));
        }
        coefficients.check_limits(&used)?;
    }
    let determinant = nonzero_det(ring, &n, settings)?;
    let circle = Circle {
        ring,
        radius: contour.radius,
        basis: coefficients.basis(&used),
        coefficients,
        settings,
    };
    let poles = circle.part(&q, true)?;
    let zeros = circle.part(&determinant, false)?;
    let own_zeros = exact(
        ring,
        &determinant,
        &ring.gcd(&determinant, &power(ring, &q, size as u64)),
    );
    let (counts, zero_places) = match own_zeros.degree() == determinant.degree()
        || q.0
            .iter()
            .rev()
            .skip(1)
            .all(|c| ring.coefficient_ring().is_zero(c))
    {
        true => circle.census(
            &zeros,
            &determinant,
            determinant.0.len() - own_zeros.0.len(),
        ),
        false => circle.census(&circle.part(&own_zeros, false)?, &own_zeros, 0),
    };
    let pole_places = circle.census(&poles, &q, 0).1;

    let separated = if let (Some(d), Some(q_inner)) = (&zeros.inner, &poles.inner) {
        let generators = if d.degree() == determinant.degree() {
            n
        } else {
            n.beside(&diagonal(ring, (size, size), &vec![d.clone(); size]))
        };
        Separated {
            numerator: split(ring, &generators, &determinant, settings)?,
            inner_poles: q_inner.clone(),
            outer_poles: exact(ring, &q, q_inner),
            residual: None,
            proved: true,
        }
    } else {
        circle.approximate(
            &n,
            &q,
            &determinant,
            [zeros.located, poles.located],
            contour.digits,
        )?
    };
    let Separated {
        numerator: factors,
        inner_poles: q_inner,
        outer_poles: q_outer,
        residual,
        proved,
    } = separated;
    let indices: Vec<i64> = factors
        .degrees
        .iter()
        .map(|&degree| degree as i64 + 1 - q_inner.0.len() as i64)
        .collect();
    let z = |power: i64| ring.monomial(ring.coefficient_ring().one(), power.max(0) as usize);
    let over = |numerator: &Poly<K>, denominator: &Poly<K>| {
        field
            .fraction(numerator, denominator)
            .expect("a denominator is monic")
    };
    let minus = Matrix::from_fn(size, size, |i, j| {
        over(
            &ring.mul(&factors.inner[(i, j)], &z(-indices[j])),
            &ring.mul(&q_inner, &z(indices[j])),
        )
    });
    let [minus, plus] = [minus, factors.outer.map(|entry| over(entry, &q_outer))]
        .map(|factor| RingMatrix::over(field, contour.order.orient(factor)));
    Ok(WienerHopf {
        order: contour.order,
        indices,
        minus,
        plus,
        residual,
        proved,
        zeros: zero_places,
        poles: pole_places,
        counts,
    })
}
