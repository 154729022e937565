//! Lifting steps, and the divisions that give them.

use crate::matrix::Matrix;
use crate::ring::dense::div_rem;
use crate::ring::matrices::identity;
use crate::ring::{Field, Laurent, LaurentPolynomial, Ring};

pub(super) type Filter<K> = LaurentPolynomial<<K as Ring>::Elem>;

/// The identity, with `filter` in row `target` and column `source`.
#[derive(Clone)]
pub(super) struct Step<K: Field> {
    pub target: usize,
    pub source: usize,
    pub filter: Filter<K>,
}

/// The product of the steps and, last, the rest.
#[derive(Clone)]
pub(super) struct Scheme<K: Field> {
    pub steps: Vec<Step<K>>,
    pub rest: Matrix<Filter<K>>,
}

impl<K: Field> Scheme<K> {
    /// Two steps in the same place are one.
    pub fn append(&mut self, ring: &Laurent<K>, mut step: Step<K>) {
        let is_alike =
            |last: &mut Step<K>| (last.target, last.source) == (step.target, step.source);
        if let Some(last) = self.steps.pop_if(is_alike) {
            step.filter = ring.add(&last.filter, &step.filter);
        }
        if !ring.is_zero(&step.filter) {
            self.steps.push(step);
        }
    }

    /// With `change` applied to every filter, and to the entries of the rest.
    pub fn map(&self, ring: &Laurent<K>, change: &dyn Fn(&Filter<K>) -> Filter<K>) -> Self {
        let mut changed = Self {
            steps: Vec::new(),
            rest: self.rest.map(change),
        };
        for step in &self.steps {
            let filter = change(&step.filter);
            changed.append(ring, Step { filter, ..*step });
        }
        changed
    }

    pub fn product(&self, ring: &Laurent<K>) -> Matrix<Filter<K>> {
        let mut product = self.rest.clone();
        for step in self.steps.iter().rev() {
            for j in 0..product.cols() {
                let added = ring.mul(&step.filter, &product[(step.source, j)]);
                product[(step.target, j)] = ring.add(&product[(step.target, j)], &added);
            }
        }
        product
    }

    pub fn into_matrices(self, ring: &Laurent<K>) -> Vec<Matrix<Filter<K>>> {
        let mut matrices = Vec::new();
        for step in self.steps {
            let mut elementary = identity(ring, self.rest.rows());
            elementary[(step.target, step.source)] = step.filter;
            matrices.push(elementary);
        }
        matrices.push(self.rest);
        matrices
    }
}

/// From the lowest power to the highest, zeros between them included.
pub(super) fn length<E>(filter: &LaurentPolynomial<E>) -> usize {
    filter.coefficients().len()
}

/// How many terms a quotient cancels at each end of the dividend.
#[derive(Clone, Copy)]
pub(super) struct Ends {
    pub low: usize,
    pub high: usize,
}

/// The divisions of one Laurent polynomial by another that is no longer.
pub(super) struct Division<'a, K: Field> {
    ring: &'a Laurent<K>,
    lowest_power: i64,
    /// The quotients that cancel only low terms, and only high ones. Their ends do not disturb each other.
    from_below: Vec<K::Elem>,
    from_above: Vec<K::Elem>,
}

impl<'a, K: Field> Division<'a, K> {
    pub fn new(ring: &'a Laurent<K>, dividend: &Filter<K>, divisor: &Filter<K>) -> Self {
        let field = ring.polynomials().coefficient_ring();
        let quotient = |mut a: Vec<K::Elem>, b: &[K::Elem]| {
            div_rem(field, &mut a, b).expect("the divisor is not 0")
        };
        let reversed = |a: &[K::Elem]| -> Vec<K::Elem> { a.iter().rev().cloned().collect() };
        let (a, b) = (dividend.coefficients(), divisor.coefficients());
        Self {
            ring,
            lowest_power: dividend.low - divisor.low,
            from_below: reversed(&quotient(reversed(a), &reversed(b))),
            from_above: quotient(a.to_vec(), b),
        }
    }

    /// The most terms that a quotient can cancel.
    pub fn terms(&self) -> usize {
        self.from_above.len()
    }

    pub fn quotient(&self, ends: Ends) -> Filter<K> {
        let zero = self.ring.polynomials().coefficient_ring().zero();
        let high_start = self.terms() - ends.high;
        let mut coefficients = self.from_below[..ends.low].to_vec();
        coefficients.resize(high_start, zero);
        coefficients.extend_from_slice(&self.from_above[high_start..]);
        self.ring.polynomial(self.lowest_power, coefficients)
    }
}
