//! Lifting steps whose product is within a tolerance of rounded filters.

use std::f64::consts::{LOG2_10, LOG10_2};

use super::cost::Judge;
use super::repair::Repair;
use super::rounding::{Rounding, error, largest_term, without};
use super::search::{Noise, Search};
use super::steps::{Filter, Scheme, length};
use crate::base::error::{Error, Result};
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::on_circle::most_of;
use crate::ring::{Field, Laurent, Rational, Ring};

pub(super) struct Fit<'a, K: Field> {
    ring: &'a Laurent<K>,
    a: &'a Matrix<Filter<K>>,
    judge: Judge<'a, K>,
    /// log₂ of the tolerance.
    allowed: f64,
    /// log₂ of the least error of the schemes that failed.
    nearest: f64,
    settings: &'a Settings,
}

impl<'a, K: Field> Fit<'a, K> {
    pub fn new(
        ring: &'a Laurent<K>,
        a: &'a Matrix<Filter<K>>,
        tolerance: &Rational,
        settings: &'a Settings,
    ) -> Self {
        Self {
            ring,
            a,
            judge: Judge::new(ring, a),
            allowed: tolerance.log2(),
            nearest: f64::INFINITY,
            settings,
        }
    }

    pub fn scheme(mut self, determinant: &Filter<K>) -> Result<Scheme<K>> {
        match self.best_scheme()? {
            Some(scheme) => self.with_fewest_places(scheme),
            None => Err(self.failure(determinant)?),
        }
    }

    fn holds(&self, scheme: &Scheme<K>) -> Result<bool> {
        self.settings.check_cancelled()?;
        let is_regular = self.judge.terms(scheme.rest.entries()) == self.a.rows();
        Ok(is_regular && error(self.ring, scheme, self.a)? <= self.allowed)
    }

    fn best_scheme(&mut self) -> Result<Option<Scheme<K>>> {
        let ring = self.ring;
        let mut scale = f64::NEG_INFINITY;
        for entry in self.a.entries() {
            scale = scale.max(most_of(ring.polynomials(), &entry.body)?);
        }
        let good_bits = (scale - self.allowed).max(2.0);
        let longest = self.a.entries().iter().map(length).max().unwrap_or(0);
        let working_bits = 2.0 * good_bits + scale.abs() + 100.0 + 8.0 * longest as f64;
        let rounding = &Rounding::to_places(ring, (working_bits * LOG10_2) as usize);
        let is_dust = |_, c: &K::Elem| self.judge.size(c) < self.allowed - 4.0;
        let dusted = self.a.map(|entry| without(ring, entry, &is_dust));

        // Rounding errors grow on the way, so it is not known how much cancellation means 0.
        let mut found = Vec::new();
        for (start, cancelled_bits) in [
            (&dusted, good_bits / 2.0),
            (&dusted, good_bits),
            (self.a, working_bits / 2.0),
        ] {
            found.extend(self.search(start, rounding, cancelled_bits)?);
        }
        for is_relative in [true, false] {
            if found.is_empty() {
                let repair = Repair {
                    ring,
                    judge: &self.judge,
                    rounding,
                    is_relative,
                    settings: self.settings,
                };
                let repaired = repair.repaired(self.a)?;
                found.extend(self.search(&repaired, rounding, working_bits / 4.0)?);
            }
        }
        Ok(found
            .into_iter()
            .min_by_key(|scheme| self.judge.cost(scheme, true)))
    }

    /// The best scheme for a nearby matrix that holds for this one.
    fn search(
        &mut self,
        start: &Matrix<Filter<K>>,
        rounding: &Rounding<'_, K>,
        cancelled_bits: f64,
    ) -> Result<Option<Scheme<K>>> {
        let search = Search {
            ring: self.ring,
            judge: &self.judge,
            noise: Some(Noise {
                rounding,
                cancelled_bits,
            }),
            settings: self.settings,
        };
        for (_, scheme) in search.schemes(start)? {
            if self.holds(&scheme)? {
                return self.without_needless_terms(scheme).map(Some);
            }
            self.nearest = self.nearest.min(error(self.ring, &scheme, self.a)?);
        }
        Ok(None)
    }

    /// Drops the smallest terms of the steps for as long as the product holds.
    fn without_needless_terms(&self, mut scheme: Scheme<K>) -> Result<Scheme<K>> {
        let coefficients = scheme
            .steps
            .iter()
            .flat_map(|step| step.filter.coefficients());
        let mut sizes: Vec<f64> = coefficients.map(|c| self.judge.size(c)).collect();
        sizes.order_by(f64::total_cmp);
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

    fn failure(&self, determinant: &Filter<K>) -> Result<Error> {
        let ring = self.ring;
        let monomial = largest_term(ring, &self.judge, determinant);
        let others = most_of(ring.polynomials(), &ring.sub(determinant, &monomial).body)?;
        let distortion = others - most_of(ring.polynomials(), &monomial.body)?;
        let mut message = format!(
            "no lifting steps were found within the tolerance: beside its largest term, the others of the determinant add up to {:.1e}",
            distortion.exp2()
        );
        if self.nearest.is_finite() {
            let reached = (self.nearest * LOG10_2).ceil() as i64;
            message += &format!("\nhint: the nearest product was within 1e{reached}");
        }
        Ok(Error::NoFactorization(message))
    }
}
