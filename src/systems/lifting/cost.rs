//! What makes one lifting scheme better than another.

use super::steps::{Filter, Scheme};
use crate::matrix::Matrix;
use crate::numeric::on_circle::most;
use crate::ring::internals::Internals;
use crate::ring::terms::{Coefficients, terms_of};
use crate::ring::{Field, Laurent, LaurentPolynomial};

/// Less is better, and an earlier field counts before all later ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    /// The steps that spoil the linear phase of filters that have it.
    pub spoilers: usize,
    pub steps: usize,
    /// The nonzero coefficients, those of the rest included.
    terms: usize,
    unsymmetric: usize,
    /// The entries of a finished rest that lie off the diagonal, and the sizes of its powers.
    displacement: u64,
    /// Sixteenths of a bit, from the smallest or the largest coefficient to 1.
    range: i64,
    /// The memory of the coefficients.
    weight: usize,
    /// The sizes of the powers at the ends of the steps.
    delays: u64,
}

pub(super) struct Judge<'a, K: Field> {
    field: &'a K,
    /// If they are complex numbers.
    numbers: Option<Coefficients>,
    pub has_linear_phase: bool,
}

impl<'a, K: Field> Judge<'a, K> {
    pub fn new(ring: &'a Laurent<K>, a: &Matrix<Filter<K>>) -> Self {
        let field = ring.polynomials().coefficient_ring();
        let structure = field.structure().filter(|structure| structure.is_numbers());
        let numbers = structure.map(|structure| structure.coefficients);
        // The phases of a symmetric filter are symmetric themselves, or mirror each other.
        let has_mirror = |i: usize, j: usize| {
            let mut in_line = (0..a.rows()).flat_map(|k| [&a[(i, k)], &a[(k, j)]]);
            in_line.any(|other| mirrors(field, &a[(i, j)], other))
        };
        Self {
            field,
            numbers: numbers.filter(|numbers| numbers.is_complex()),
            has_linear_phase: (0..a.rows()).all(|i| (0..a.cols()).all(|j| has_mirror(i, j))),
        }
    }

    pub fn terms<'f>(&self, filters: impl IntoIterator<Item = &'f Filter<K>>) -> usize
    where
        K::Elem: 'f,
    {
        let coefficients = filters.into_iter().flat_map(|filter| filter.coefficients());
        coefficients.filter(|c| !self.field.is_zero(c)).count()
    }

    /// About log₂ of a coefficient's modulus, and 0 if it has none.
    pub fn size(&self, c: &K::Elem) -> f64 {
        let Some(numbers) = &self.numbers else {
            return 0.0;
        };
        most(numbers, &terms_of(self.field, c).unwrap_or_default())
    }

    pub fn cost(&self, scheme: &Scheme<K>, is_finished: bool) -> Cost {
        let field = self.field;
        let mut filters: Vec<&Filter<K>> = scheme.steps.iter().map(|step| &step.filter).collect();
        let unsymmetric = filters.iter().filter(|f| !mirrors(field, f, f)).count();
        let mut cost = Cost {
            spoilers: if self.has_linear_phase {
                unsymmetric
            } else {
                0
            },
            steps: if is_finished { filters.len() } else { 0 },
            terms: self.terms(filters.iter().copied().chain(scheme.rest.entries())),
            unsymmetric,
            displacement: 0,
            range: 0,
            weight: 0,
            delays: filters.iter().map(|filter| delay(filter)).sum(),
        };
        if is_finished {
            let size = scheme.rest.rows();
            let moved = (0..size).filter(|&i| scheme.rest[(i, i)].powers().is_none());
            cost.displacement = moved.count() as u64;
            cost.displacement += scheme.rest.entries().iter().map(delay).sum::<u64>();
            filters.extend(scheme.rest.entries());
        }
        for c in filters.iter().flat_map(|filter| filter.coefficients()) {
            if !field.is_zero(c) {
                cost.range = cost.range.max((16.0 * self.size(c).abs()).round() as i64);
                cost.weight += field.weight(c);
            }
        }
        cost
    }
}

fn delay<E>(filter: &LaurentPolynomial<E>) -> u64 {
    let (low, high) = filter.powers().unwrap_or((0, 0));
    low.unsigned_abs() + high.unsigned_abs()
}

/// Whether one filter is the other read backwards, up to a sign and a delay.
fn mirrors<K: Field>(field: &K, a: &Filter<K>, b: &Filter<K>) -> bool {
    let pairs = || a.coefficients().iter().zip(b.coefficients().iter().rev());
    let is_even = pairs().all(|(x, y)| field.equal(x, y));
    let is_odd = || pairs().all(|(x, y)| field.is_zero(&field.add(x, y)));
    a.coefficients().len() == b.coefficients().len() && (is_even || is_odd())
}
