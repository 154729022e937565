//! Division by a monic polynomial over any ring, by Newton's iteration (von zur Gathen and Gerhard, section 9.1).

use crate::base::integer::Integer;
use crate::ring::dense::convolve;
use crate::ring::{Polynomial, Polynomials, Ring};

/// The first `length` coefficients of `1/a`, where `first` is the reciprocal of `a[0]`.
pub(super) fn reciprocal_series<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    first: R::Elem,
    length: usize,
) -> Vec<R::Elem> {
    let mut reciprocal = vec![first];
    while reciprocal.len() < length {
        let known = reciprocal.len();
        let next = length.min(2 * known);
        let mut excess = convolve(ring, &a[..next.min(a.len())], &reciprocal);
        excess.resize(next, ring.zero());
        let correction = convolve(ring, &excess[known..], &reciprocal[..next - known]);
        reciprocal.extend(correction[..next - known].iter().map(|c| ring.neg(c)));
    }
    reciprocal
}

/// A monic polynomial that is not constant.
pub(super) struct Monic<'a, R: Ring> {
    pub ring: &'a Polynomials<R>,
    pub polynomial: &'a Polynomial<R::Elem>,
    /// Of its coefficients from the top.
    reciprocal: Vec<R::Elem>,
}

impl<'a, R: Ring> Monic<'a, R> {
    /// Prepared for quotients of this length.
    pub fn new(
        ring: &'a Polynomials<R>,
        polynomial: &'a Polynomial<R::Elem>,
        length: usize,
    ) -> Self {
        let coefficients = ring.coefficient_ring();
        let top_down: Vec<R::Elem> = polynomial.0.iter().rev().cloned().collect();
        Self {
            ring,
            polynomial,
            reciprocal: reciprocal_series(coefficients, &top_down, coefficients.one(), length),
        }
    }

    pub fn degree(&self) -> usize {
        self.polynomial.0.len() - 1
    }

    pub fn quotient(&self, a: &Polynomial<R::Elem>) -> Polynomial<R::Elem> {
        let length = a.0.len().saturating_sub(self.degree());
        if length == 0 {
            return self.ring.zero();
        }
        if length > self.reciprocal.len() {
            return Self::new(self.ring, self.polynomial, length).quotient(a);
        }
        let top_down: Vec<R::Elem> = a.0.iter().rev().take(length).cloned().collect();
        let mut quotient = convolve(
            self.ring.coefficient_ring(),
            &top_down,
            &self.reciprocal[..length],
        );
        quotient.truncate(length);
        quotient.reverse();
        self.ring.polynomial(quotient)
    }

    pub fn remainder(&self, a: &Polynomial<R::Elem>) -> Polynomial<R::Elem> {
        let coefficients = self.ring.coefficient_ring();
        let degree = self.degree();
        let quotient = self.quotient(a).0;
        if quotient.is_empty() {
            return a.clone();
        }
        let low = convolve(
            coefficients,
            &quotient[..quotient.len().min(degree)],
            &self.polynomial.0[..degree],
        );
        self.ring.polynomial(
            a.0[..degree]
                .iter()
                .zip(&low)
                .map(|(x, y)| coefficients.sub(x, y))
                .collect(),
        )
    }

    /// The remainder of the product.
    pub fn mul(&self, a: &Polynomial<R::Elem>, b: &Polynomial<R::Elem>) -> Polynomial<R::Elem> {
        self.remainder(&self.ring.mul(a, b))
    }

    /// The remainder of the power.
    pub fn pow(&self, base: &Polynomial<R::Elem>, exponent: &Integer) -> Polynomial<R::Elem> {
        let mut power = self.ring.one();
        for bit in (0..exponent.bits()).rev() {
            power = self.mul(&power, &power);
            if exponent.bit(bit) {
                power = self.mul(&power, base);
            }
        }
        power
    }
}
