//! A sparse polynomial seen in one of its variables.

use super::{Multivariate, SparsePolynomial};
use crate::ring::Ring;

type Poly<C> = SparsePolynomial<<C as Ring>::Elem>;

impl<C: Ring> Multivariate<C> {
    /// The nonzero coefficients of `a` in one variable, with their degrees, highest first.
    pub(crate) fn split(&self, a: &Poly<C>, variable: usize) -> Vec<(u64, Poly<C>)> {
        let mut parts = std::collections::BTreeMap::new();
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let part = parts
                .entry(a.packing.exponent(monomial, variable))
                .or_insert_with(|| SparsePolynomial::empty(a.packing));
            a.packing.push(
                a.packing
                    .exponents(monomial)
                    .enumerate()
                    .map(|(v, e)| if v == variable { 0 } else { e }),
                &mut part.words,
            );
            part.coefficients.push(c.clone());
        }
        parts.into_iter().rev().collect()
    }

    /// `Σ coefficients[k]·variableᵏ`.
    pub(crate) fn in_variable(&self, variable: usize, coefficients: Vec<C::Elem>) -> Poly<C> {
        let count = self.variables.len();
        let mut exponents = vec![0; coefficients.len() * count];
        for (degree, own) in exponents.chunks_mut(count).enumerate() {
            own[variable] = degree as u64;
        }
        self.collect(&exponents, coefficients)
    }

    /// The reverse, for a polynomial that has no other variable.
    pub(crate) fn as_list(&self, a: &Poly<C>, variable: usize) -> Option<Vec<C::Elem>> {
        let degrees = a.degrees();
        if (0..degrees.len()).any(|v| v != variable && degrees[v].1 > 0) {
            return None;
        }
        let mut list = vec![self.coefficients.zero(); degrees[variable].1 as usize + 1];
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            list[a.packing.exponent(monomial, variable) as usize] = c.clone();
        }
        Some(list)
    }

    pub(crate) fn derivative(&self, a: &Poly<C>, variable: usize) -> Poly<C> {
        let ring = &self.coefficients;
        let mut derivative = SparsePolynomial::empty(a.packing);
        let mut unit = Vec::new();
        a.packing.push(
            (0..self.variables.len()).map(|v| u64::from(v == variable)),
            &mut unit,
        );
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let coefficient = ring.mul(
                c,
                &ring.integer(a.packing.exponent(monomial, variable).into()),
            );
            if !ring.is_zero(&coefficient) {
                derivative
                    .words
                    .extend(monomial.iter().zip(&unit).map(|(word, one)| word - one));
                derivative.coefficients.push(coefficient);
            }
        }
        derivative
    }

    /// `a` with `variable + shift` in the place of the variable, by Horner's rule.
    pub(crate) fn shifted(&self, a: &Poly<C>, variable: usize, shift: &C::Elem) -> Poly<C> {
        let moved = self.in_variable(variable, vec![shift.clone(), self.coefficients.one()]);
        let mut parts = self.split(a, variable).into_iter().peekable();
        let mut value = self.zero();
        for degree in (0..=parts.peek().map_or(0, |top| top.0)).rev() {
            value = self.mul(&value, &moved);
            if let Some((_, part)) = parts.next_if(|part| part.0 == degree) {
                value = self.add(&value, &part);
            }
        }
        value
    }
}
