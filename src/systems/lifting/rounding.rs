//! Arithmetic on filters whose coefficients were rounded.

use super::cost::Judge;
use super::steps::{Filter, Scheme};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::numeric::ball::Precision;
use crate::numeric::on_circle::most_of;
use crate::numeric::rounding::decimal_terms;
use crate::ring::internals::Internals;
use crate::ring::terms::{Coefficients, sum_of, terms_of};
use crate::ring::{Field, Laurent, Ring};

pub(super) struct Rounding<'a, K: Field> {
    ring: &'a Laurent<K>,
    numbers: Coefficients,
    /// A power of 10.
    denominator: Integer,
}

impl<'a, K: Field> Rounding<'a, K> {
    /// For complex numbers as coefficients.
    pub fn to_places(ring: &'a Laurent<K>, places: usize) -> Self {
        Self {
            ring,
            numbers: ring.structure().unwrap_or_default().coefficients,
            denominator: Integer::from(10).pow(places),
        }
    }

    pub fn round(&self, filter: &Filter<K>) -> Filter<K> {
        let polynomials = self.ring.polynomials();
        let terms = terms_of(polynomials, &filter.body).unwrap_or_default();
        let mut precision = Precision(self.denominator.bits() + 64);
        loop {
            let balls = precision.polynomial(&self.numbers, &terms);
            if let Some(terms) = decimal_terms(&self.numbers, precision, &balls, &self.denominator)
            {
                let body = sum_of(polynomials, terms).expect("the field holds its decimals");
                return self.ring.polynomial(filter.low, body.0);
            }
            precision.0 *= 2;
        }
    }
}

/// Without the terms for whose power and coefficient `is_dropped` holds.
pub(super) fn without<K: Field>(
    ring: &Laurent<K>,
    filter: &Filter<K>,
    is_dropped: &dyn Fn(i64, &K::Elem) -> bool,
) -> Filter<K> {
    let field = ring.polynomials().coefficient_ring();
    let mut coefficients = filter.coefficients().to_vec();
    for (power, c) in (filter.low..).zip(&mut coefficients) {
        if !field.is_zero(c) && is_dropped(power, c) {
            *c = field.zero();
        }
    }
    ring.polynomial(filter.low, coefficients)
}

pub(super) fn largest_term<K: Field>(
    ring: &Laurent<K>,
    judge: &Judge<'_, K>,
    filter: &Filter<K>,
) -> Filter<K> {
    let sizes = (filter.low..).zip(filter.coefficients().iter().map(|c| judge.size(c)));
    let largest = sizes.max_by(|a, b| a.1.total_cmp(&b.1)).map(|term| term.0);
    without(ring, filter, &|power, _| Some(power) != largest)
}

/// At least log₂ of the error of each entry of the product, on the whole unit circle.
pub(super) fn error<K: Field>(
    ring: &Laurent<K>,
    scheme: &Scheme<K>,
    a: &Matrix<Filter<K>>,
) -> Result<f64> {
    let mut error = f64::NEG_INFINITY;
    for (found, wanted) in scheme.product(ring).entries().iter().zip(a.entries()) {
        error = error.max(most_of(ring.polynomials(), &ring.sub(found, wanted).body)?);
    }
    Ok(error)
}
