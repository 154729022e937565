//! The fast paths of a ring, as its methods.

use super::terms::{PlainTerms, Structure, Term};
use super::traits::{Domain, FastPaths, Ring, Route, Split};
use crate::base::integer::Integer;
use crate::modular::word::kernel::Shifted;

/// See [`FastPaths`] for what each does.
pub(crate) trait Internals: Ring {
    #[inline]
    fn add_product(&self, sum: &mut Self::Elem, a: &Self::Elem, b: &Self::Elem) {
        Self::fast_paths().add_product(self, sum, a, b);
    }

    fn subtract_combination(&self, target: &mut [Self::Elem], terms: &[Shifted<'_, Self::Elem>]) {
        Self::fast_paths().subtract_combination(self, target, terms);
    }

    #[inline]
    fn weight(&self, a: &Self::Elem) -> usize {
        Self::fast_paths().weight(self, a)
    }

    fn structure(&self) -> Option<Structure> {
        Self::fast_paths().structure(self)
    }

    fn with_structure(structure: &Structure) -> Option<Self> {
        Self::fast_paths().with_structure(structure)
    }

    #[inline]
    fn contains(&self, a: &Self::Elem) -> bool {
        Self::fast_paths().contains(self, a)
    }

    #[inline]
    fn small(&self, a: &Self::Elem) -> Option<i64> {
        Self::fast_paths().small(self, a)
    }

    #[inline]
    fn terms(&self, a: &Self::Elem, out: &mut Vec<Term>) -> Option<()> {
        Self::fast_paths().terms(self, a, out)
    }

    fn plain_terms(&self, a: &Self::Elem, out: &mut PlainTerms) -> Option<()> {
        Self::fast_paths().plain_terms(self, a, out)
    }

    fn of_plain_terms(
        &self,
        exponents: &[u64],
        coefficients: &mut [Integer],
    ) -> Option<Self::Elem> {
        Self::fast_paths().of_plain_terms(self, exponents, coefficients)
    }

    fn quotient_terms(&self, a: &Self::Elem) -> Option<[Vec<Term>; 2]> {
        Self::fast_paths().quotient_terms(self, a)
    }

    #[inline]
    fn assemble(&self, terms: &mut [Term], skip: usize) -> Option<Self::Elem> {
        Self::fast_paths().assemble(self, terms, skip)
    }

    fn shared_part(
        &self,
        b: &Self::Elem,
        values: &[&Self::Elem],
        split: Split<'_, Self::Elem>,
    ) -> Self::Elem {
        Self::fast_paths().shared_part(self, b, values, split)
    }

    fn route<T: Route<Self>>(&self, work: T) -> T::Output
    where
        Self: Domain,
    {
        Self::fast_paths().route(self, work)
    }

    /// The number of variables of a built-in ring; 0 for any other.
    fn variable_count(&self) -> usize {
        self.structure()
            .map_or(0, |structure| structure.variables.len())
    }
}

impl<R: Ring> Internals for R {}
