//! What a circle does to polynomials: it parts their zeros, exactly or in decimals.

use std::f64::consts::LOG10_2;

use super::Radius;
use super::approximate::{Located, Problem};
use super::recognise::candidate;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::birkhoff::split::Split;
use crate::linear::{adjugate, det, mul};
use crate::matrix::Matrix;
use crate::modular::engine::basis::Basis;
use crate::numeric::ball::Precision;
use crate::numeric::roots::{Location, Roots};
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::terms::{Coefficients, Term, sum_of, terms_of};
use crate::ring::{Domain, Field, GcdDomain, Polynomial, Polynomials, QQ, Ring, power, text};

pub(super) type Poly<K> = Polynomial<<K as Ring>::Elem>;

/// A polynomial's zeros, and its monic factor with those inside the circle if that lies over K.
pub(super) struct Parted<K: Field> {
    pub located: Located,
    pub inner: Option<Poly<K>>,
}

/// The numbers of zeros inside and outside, and their places.
pub(super) type Census = ((usize, usize), Vec<[f64; 2]>);

pub(super) struct Circle<'a, K> {
    pub ring: &'a Polynomials<K>,
    pub radius: &'a Radius,
    pub coefficients: Coefficients,
    /// Of the field that the entries generate, if its degree is low enough to look for exact factors in it.
    pub basis: Option<Basis>,
    pub settings: &'a Settings,
}

/// `M = N/q` with both split into an inner and an outer factor.
pub(super) struct Separated<K: Field> {
    pub numerator: Split<K::Elem>,
    pub inner_poles: Poly<K>,
    pub outer_poles: Poly<K>,
    /// For decimal factors, the exponent of the bound on their error.
    pub residual: Option<i64>,
    /// Whether the indices are proved.
    pub proved: bool,
}

impl<K: Field> Circle<'_, K> {
    fn terms(&self, f: &Poly<K>) -> Vec<Term> {
        terms_of(self.ring, f).unwrap_or_default()
    }

    /// The radius as a term; 1 if it is not finite.
    fn scale(&self) -> Term {
        let finite = if let Radius::Finite(radius) = self.radius {
            terms_of(&QQ, radius)
        } else {
            None
        };
        finite
            .and_then(|mut terms| terms.pop())
            .unwrap_or_else(|| Term::constant(Integer::ONE))
    }

    pub fn part(&self, f: &Poly<K>, pole: bool) -> Result<Parted<K>> {
        let ring = self.ring;
        let field = self.ring.coefficient_ring();
        let order = f.0.iter().position(|c| !field.is_zero(c)).unwrap_or(0);
        let mut located = Located {
            order,
            parts: Vec::new(),
        };
        let mut inner = Some(ring.monomial(field.one(), order));
        let radius = match self.radius {
            Radius::Zero => return Ok(Parted { located, inner }),
            Radius::Infinite => {
                return Ok(Parted {
                    located,
                    inner: Some(normal(ring, f)),
                });
            }
            Radius::Finite(radius) if *radius.numerator() <= Integer::ZERO => {
                return Err(Error::Invalid("a finite radius must be positive".into()));
            }
            Radius::Finite(_) => field
                .structure()
                .is_some_and(|structure| structure.is_numbers())
                .then(|| sum_of(field, vec![self.scale()]))
                .flatten(),
        };
        let radius = radius.ok_or_else(|| {
            Error::Unsupported("a circle of finite radius needs complex numbers as coefficients, not GF(p) or parameters\nhint: radius 0 and radius inf work over every field".into())
        })?;
        let unscaled = |factor: &Poly<K>| {
            normal(
                ring,
                &ring.dilate(factor, &crate::ring::inverse(field, &radius)),
            )
        };
        for (multiplicity, squarefree) in self.squarefree_parts(normal(
            ring,
            &ring.dilate(&Polynomial(f.0[order..].to_vec()), &radius),
        )) {
            // Zeros on the circle are their own reflections, so they lie in the symmetric part.
            let symmetric = ring.gcd(&squarefree, &ring.reflect(&squarefree));
            for (part, is_symmetric) in [
                (exact(ring, &squarefree, &symmetric), false),
                (symmetric, true),
            ]
            .into_iter()
            .rev()
            .filter(|(part, _)| part.0.len() > 1)
            {
                let mut roots = Roots::locate(
                    &self.coefficients,
                    self.terms(&part),
                    is_symmetric,
                    self.settings,
                )?;
                if roots.locations.contains(&Location::On) {
                    let factor = self
                        .exact_factor(&part, &mut roots, Location::On)?
                        .unwrap_or(part);
                    return Err(Error::OnCircle {
                        factor: abridged(&text(ring, &unscaled(&factor))),
                        radius: self.radius.to_string(),
                        pole,
                    });
                }
                if let Some(so_far) = inner {
                    let factor = self.exact_factor(&part, &mut roots, Location::Inside)?;
                    inner = factor.map(|factor| {
                        ring.mul(
                            &so_far,
                            &power(ring, &unscaled(&factor), multiplicity as u64),
                        )
                    });
                }
                located.parts.push((multiplicity, roots));
            }
        }
        Ok(Parted { located, inner })
    }

    /// The monic factors whose zeros have multiplicity 1, 2, …, with those multiplicities.
    fn squarefree_parts(&self, f: Poly<K>) -> Vec<(usize, Poly<K>)> {
        let mut repeated = self.ring.gcd(&f, &self.ring.derivative(&f));
        let mut distinct = exact(self.ring, &f, &repeated);
        let mut parts = Vec::new();
        while distinct.0.len() > 1 {
            let higher = self.ring.gcd(&distinct, &repeated);
            parts.push((parts.len() + 1, exact(self.ring, &distinct, &higher)));
            repeated = exact(self.ring, &repeated, &higher);
            distinct = higher;
        }
        parts
    }

    fn exact_factor(
        &self,
        f: &Poly<K>,
        roots: &mut Roots,
        location: Location,
    ) -> Result<Option<Poly<K>>> {
        let count = roots.at(location).count();
        if count == 0 || count == roots.disks.len() {
            return Ok(Some(if count == 0 {
                self.ring.one()
            } else {
                f.clone()
            }));
        }
        let Some(basis) = &self.basis else {
            return Ok(None);
        };
        let found = candidate(roots, location, basis, self.settings)?
            .and_then(|terms| sum_of(self.ring, terms));
        let Some(factor) = found.filter(|factor| {
            factor.degree() == Some(count) && self.ring.divide(f, factor).is_some()
        }) else {
            return Ok(None);
        };
        // It divides f and has the right degree; that its zeros are the right ones is proved afresh.
        Ok((location == Location::On
            || Roots::locate(
                &self.coefficients,
                self.terms(&factor),
                false,
                self.settings,
            )?
            .at(location)
            .count()
                == count)
            .then_some(factor))
    }

    /// The zeros of `f`, leaving out `cancelled` at 0.
    pub fn census(&self, parted: &Parted<K>, f: &Poly<K>, cancelled: usize) -> Census {
        let Located { order, parts } = &parted.located;
        let counted = order
            + parts
                .iter()
                .map(|(multiplicity, roots)| multiplicity * roots.at(Location::Inside).count())
                .sum::<usize>();
        let inside = parted
            .inner
            .as_ref()
            .and_then(Polynomial::degree)
            .unwrap_or(counted);
        let scale = self.coefficients.fixed_point(&self.scale(), 64)[0].to_f64() / 128f64.exp2();
        let place = |roots: &Roots, i: usize| {
            [&roots.disks[i].re, &roots.disks[i].im]
                .map(|part| part.shr(roots.precision.0 - 64).to_f64() * scale)
        };
        let places = parts
            .iter()
            .flat_map(|(_, roots)| (0..roots.disks.len()).map(move |i| place(roots, i)));
        (
            (inside - cancelled.min(*order), f.0.len() - 1 - inside),
            (*order > cancelled)
                .then_some([0.0; 2])
                .into_iter()
                .chain(places)
                .collect(),
        )
    }

    /// At least log₂ of the largest modulus of `f` on the circle.
    fn bound(&self, f: &Poly<K>) -> f64 {
        let terms = self.terms(f);
        let log_radius = self.log_radius();
        // Roots and decimals cancel within a coefficient, so each is summed before its size is taken.
        let size = |like: &[Term]| {
            let precision = Precision(
                64 + like
                    .iter()
                    .map(|term| term.denominator.bits())
                    .max()
                    .unwrap_or(0),
            );
            let ball = precision.enclose(&self.coefficients, like);
            precision.log2(&(ball.size() + ball.radius)) + like[0].powers[0] as f64 * log_radius
        };
        let sizes: Vec<f64> = terms
            .chunk_by(|a, b| a.powers == b.powers)
            .map(size)
            .collect();
        sizes.iter().copied().fold(f64::NEG_INFINITY, f64::max)
            + (sizes.len().max(1) as f64).log2()
            + 0.1
    }

    fn log_radius(&self) -> f64 {
        self.scale().numerator.log2() - self.scale().denominator.log2()
    }

    pub fn approximate(
        &self,
        n: &Matrix<Poly<K>>,
        q: &Poly<K>,
        determinant: &Poly<K>,
        [zeros, poles]: [Located; 2],
        digits: usize,
    ) -> Result<Separated<K>> {
        let ring = self.ring;
        let inner = self.settings.inner();
        let least_q = poles.gaps().sum::<f64>() + (q.0.len() - 1) as f64 * self.log_radius() - 0.1;
        let numerator = n.map(|entry| self.terms(entry));
        let adjugate = adjugate(ring, n, &inner)?.map(|entry| self.terms(entry));
        let mut problem = Problem {
            field: self.coefficients.clone(),
            numerator,
            adjugate,
            determinant: self.terms(&normal(ring, determinant)),
            zeros,
            poles,
            radius: self.scale(),
            digits,
        };
        loop {
            let found = problem.solve(self.settings)?;
            let polynomial = |terms: &Vec<Term>| {
                sum_of(ring, terms.clone()).expect("real input has real factors")
            };
            let factors = Split {
                inner: found.inner.map(polynomial),
                outer: found.outer.map(polynomial),
                degrees: found.degrees,
            };
            let q_factors = [&found.inner_poles, &found.outer_poles].map(polynomial);
            let rounded_q = ring.mul(&q_factors[0], &q_factors[1]);
            let product = mul(ring, &factors.inner, &factors.outer, &inner)?;
            // The residual is (N·q̃ − q·Ñ)/(q·q̃), and |q̃| is at least half the least |q|.
            let residual = |(exact, rounded)| {
                self.bound(&ring.sub(&ring.mul(exact, &rounded_q), &ring.mul(rounded, q)))
            };
            let error = n
                .entries()
                .iter()
                .zip(product.entries())
                .map(residual)
                .fold(f64::NEG_INFINITY, f64::max);
            let size = n
                .entries()
                .iter()
                .map(|entry| self.bound(entry))
                .fold(f64::NEG_INFINITY, f64::max)
                + self.bound(q);
            // Badly scaled factors need more places, for their product and their determinants to be right.
            let drift = self.bound(&ring.sub(&det(ring, &product, &inner)?, determinant))
                - self.bound(determinant);
            let lacking = ((error - size) * LOG10_2 + (digits as f64 - 6.0).max(3.0))
                .max(drift * LOG10_2 + (digits as f64 / 2.0).max(3.0));
            if lacking > 0.0 {
                problem.digits += lacking as usize + 3;
            } else if self.bound(&ring.sub(&rounded_q, q)) >= least_q - 1.0 {
                problem.digits *= 2;
            } else {
                let bits = error.max(-4.0 * digits as f64) - 2.0 * least_q + 1.0;
                let [inner_poles, outer_poles] = q_factors;
                let residual = Some((bits * LOG10_2).ceil() as i64);
                return Ok(Separated {
                    numerator: factors,
                    inner_poles,
                    outer_poles,
                    residual,
                    proved: found.proved,
                });
            }
        }
    }
}
