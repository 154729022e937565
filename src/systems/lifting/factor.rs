//! The lifting steps of exact filters, and of rounded ones.

use std::f64::consts::{LOG2_10, LOG10_2};

use super::cost::{Cost, Judge};
use super::rounding::{Rounding, error, largest_term, without};
use super::search::{Noise, Search};
use super::steps::{Filter, Scheme, length};
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::{det, rank};
use crate::matrix::Matrix;
use crate::numeric::on_circle::most_of;
use crate::ring::internals::Internals;
use crate::ring::{Field, Laurent, LaurentMatrix, Rational, Ring, RingMatrix, text};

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

fn nonzero_det<K: Field>(
    ring: &Laurent<K>,
    a: &Matrix<Filter<K>>,
    settings: &Settings,
) -> Result<Filter<K>> {
    let size = a.side("lifting")?;
    let determinant = det(ring, a, &settings.inner())?;
    if ring.is_zero(&determinant) {
        let rank = rank(ring, a, &settings.inner())?;
        return Err(Error::Singular { rank, size });
    }
    Ok(determinant)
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
    let determinant = nonzero_det(ring, a, settings)?;
    let fit = Fit {
        ring,
        a,
        judge: Judge::new(ring, a),
        allowed: tolerance.log2(),
        settings,
    };
    match fit.best_scheme()? {
        Ok(scheme) => {
            let scheme = fit.with_fewest_places(scheme)?;
            let is_exact = error(ring, &scheme, a)? == f64::NEG_INFINITY;
            Ok(Lifting::of(ring, scheme, is_exact))
        }
        Err(least_error) => Err(fit.failure(&determinant, least_error)?),
    }
}

struct Fit<'a, K: Field> {
    ring: &'a Laurent<K>,
    a: &'a Matrix<Filter<K>>,
    judge: Judge<'a, K>,
    /// log₂ of the tolerance.
    allowed: f64,
    settings: &'a Settings,
}

impl<K: Field> Fit<'_, K> {
    fn holds(&self, scheme: &Scheme<K>) -> Result<bool> {
        self.settings.checkpoint()?;
        let is_regular = self.judge.terms(scheme.rest.entries()) == self.a.rows();
        Ok(is_regular && error(self.ring, scheme, self.a)? <= self.allowed)
    }

    /// The best scheme that holds, or else log₂ of the least error that was reached.
    fn best_scheme(&self) -> Result<Result<Scheme<K>, f64>> {
        let ring = self.ring;
        let mut scale = f64::NEG_INFINITY;
        for entry in self.a.entries() {
            scale = scale.max(most_of(ring.polynomials(), &entry.body)?);
        }
        let good_bits = (scale - self.allowed).max(2.0);
        let working_bits = 2.0 * good_bits + scale.abs() + 100.0;
        let rounding = &Rounding::to_places(ring, (working_bits * LOG10_2) as usize);
        let is_dust = |_, c: &K::Elem| self.judge.size(c) < self.allowed - 4.0;
        let dusted = self.a.map(|entry| without(ring, entry, &is_dust));

        // Rounding errors grow on the way, so it is not known how much cancellation means 0.
        let tries = [
            (&dusted, good_bits / 2.0),
            (&dusted, good_bits),
            (self.a, 2.0 * good_bits + 50.0),
        ];
        let mut best: Option<(Cost, Scheme<K>)> = None;
        let mut least_error = f64::INFINITY;
        for (start, cancelled_bits) in tries {
            let search = Search {
                ring,
                judge: &self.judge,
                noise: Some(Noise {
                    rounding,
                    cancelled_bits,
                }),
                settings: self.settings,
            };
            for (_, scheme) in search.schemes(start)? {
                if !self.holds(&scheme)? {
                    least_error = least_error.min(error(ring, &scheme, self.a)?);
                    continue;
                }
                let scheme = self.without_needless_terms(scheme)?;
                let cost = self.judge.cost(&scheme, true);
                if best.as_ref().is_none_or(|best| cost < best.0) {
                    best = Some((cost, scheme));
                }
                break;
            }
        }
        Ok(best.map(|best| best.1).ok_or(least_error))
    }

    /// Drops the smallest terms of the steps for as long as the product holds.
    fn without_needless_terms(&self, mut scheme: Scheme<K>) -> Result<Scheme<K>> {
        let coefficients = scheme
            .steps
            .iter()
            .flat_map(|step| step.filter.coefficients());
        let mut sizes: Vec<f64> = coefficients.map(|c| self.judge.size(c)).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        for bound in sizes {
            let is_small = |_, c: &K::Elem| self.judge.size(c) <= bound;
            let shorter = Scheme {
                rest: scheme.rest.clone(),
                ..scheme.map(self.ring, &|filter| without(self.ring, filter, &is_small))
            };
            if !self.holds(&shorter)? {
                break;
            }
            scheme = shorter;
        }
        Ok(scheme)
    }

    /// From as many as the tolerance has. The scheme itself is rounded, so some number of places holds.
    fn with_fewest_places(&self, scheme: Scheme<K>) -> Result<Scheme<K>> {
        let mut places = (-self.allowed / LOG2_10).max(0.0).round() as usize;
        loop {
            let rounding = Rounding::to_places(self.ring, places);
            let rounded = scheme.map(self.ring, &|filter| rounding.round(filter));
            if self.holds(&rounded)? {
                return Ok(rounded);
            }
            places += 1;
        }
    }

    fn failure(&self, determinant: &Filter<K>, least_error: f64) -> Result<Error> {
        let ring = self.ring;
        let monomial = largest_term(ring, &self.judge, determinant);
        let others = most_of(ring.polynomials(), &ring.sub(determinant, &monomial).body)?;
        let distortion = others - most_of(ring.polynomials(), &monomial.body)?;
        let mut message = format!(
            "no lifting steps were found within the tolerance: beside its largest term, the others of the determinant add up to {:.1e}",
            distortion.exp2()
        );
        if least_error.is_finite() {
            let reached = (least_error * LOG10_2).ceil();
            message += &format!("\nhint: the nearest product was within 1e{reached}");
        }
        Ok(Error::NoFactorization(message))
    }
}
