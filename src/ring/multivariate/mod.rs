//! Sparse polynomials in any number of variables.

mod arithmetic;
mod coprime;
mod gcd;
mod lines;
mod packing;
pub(crate) mod sampling;
mod short;
mod variables;
mod zippel;

use std::borrow::Cow;
use std::sync::Arc;

use packing::Packing;

use super::internals::Internals;
use super::terms::{PlainTerms, Structure, SumWriter, Term};
use super::traits::{BuiltIn, FastPaths, Split};
use super::{Domain, Ring};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;

/// Sparse polynomials in named variables, with coefficients in `C`, in lexicographic order.
///
/// Negative powers and quotients live in its [`Fractions`](super::Fractions).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multivariate<C> {
    coefficients: C,
    variables: Arc<[String]>,
}

/// An element of [`Multivariate`].
#[derive(Clone, Debug)]
pub struct SparsePolynomial<E> {
    packing: Packing,
    /// The packed monomials, highest first.
    words: Vec<u64>,
    coefficients: Vec<E>,
}

impl<E> SparsePolynomial<E> {
    /// The exponents and the coefficient of each term, highest first.
    pub fn terms(&self) -> impl Iterator<Item = (Vec<u64>, &E)> {
        self.monomials()
            .map(|monomial| self.packing.exponents(monomial).collect())
            .zip(&self.coefficients)
    }

    fn empty(packing: Packing) -> Self {
        Self {
            packing,
            words: Vec::new(),
            coefficients: Vec::new(),
        }
    }

    pub(crate) fn coefficients(&self) -> &[E] {
        &self.coefficients
    }

    pub(crate) fn len(&self) -> usize {
        self.coefficients.len()
    }

    fn monomials(&self) -> std::slice::ChunksExact<'_, u64> {
        self.words.chunks_exact(self.packing.stride())
    }

    /// `f` must not give 0.
    pub(crate) fn map<T>(&self, f: impl FnMut(&E) -> T) -> SparsePolynomial<T> {
        SparsePolynomial {
            packing: self.packing,
            words: self.words.clone(),
            coefficients: self.coefficients.iter().map(f).collect(),
        }
    }

    fn repacked(&self, packing: Packing) -> Cow<'_, [u64]> {
        if packing == self.packing {
            return Cow::Borrowed(&self.words);
        }
        let mut words = Vec::with_capacity(self.len() * packing.stride());
        for monomial in self.monomials() {
            packing.push(self.packing.exponents(monomial), &mut words);
        }
        Cow::Owned(words)
    }

    /// The lowest and the highest exponent of each variable.
    pub(crate) fn degrees(&self) -> Vec<(u64, u64)> {
        let mut ranges = vec![(u64::MAX, 0); self.packing.variables];
        for monomial in self.monomials() {
            for ((low, high), exponent) in ranges.iter_mut().zip(self.packing.exponents(monomial)) {
                *low = exponent.min(*low);
                *high = exponent.max(*high);
            }
        }
        ranges
    }
}

impl<E: PartialEq> PartialEq for SparsePolynomial<E> {
    fn eq(&self, other: &Self) -> bool {
        self.terms().eq(other.terms())
    }
}

impl<E: Eq> Eq for SparsePolynomial<E> {}

impl<C: Ring> Multivariate<C> {
    /// Polynomials in `variables`, of which the first ranks highest.
    pub fn new(coefficients: C, variables: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self {
            coefficients,
            variables: variables.into_iter().map(Into::into).collect(),
        }
    }

    /// The ring of the coefficients.
    pub fn coefficient_ring(&self) -> &C {
        &self.coefficients
    }

    /// The names of the variables.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// The sum of terms given as exponents and a coefficient, in any order.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless each term has one exponent for each variable.
    pub fn polynomial(
        &self,
        terms: impl IntoIterator<Item = (Vec<u32>, C::Elem)>,
    ) -> Result<SparsePolynomial<C::Elem>> {
        let mut exponents = Vec::new();
        let mut coefficients = Vec::new();
        for (powers, coefficient) in terms {
            if powers.len() != self.variables.len() {
                return Err(Error::Invalid(format!(
                    "a term has {} exponents for {} variables",
                    powers.len(),
                    self.variables.len()
                )));
            }
            exponents.extend(powers.into_iter().map(u64::from));
            coefficients.push(coefficient);
        }
        Ok(self.collect(&exponents, coefficients))
    }

    /// The sum of terms in any order, with their exponents one after another.
    pub(crate) fn collect(
        &self,
        exponents: &[u64],
        coefficients: Vec<C::Elem>,
    ) -> SparsePolynomial<C::Elem> {
        let ring = &self.coefficients;
        let count = self.variables.len();
        let mut terms: Vec<_> = coefficients
            .into_iter()
            .enumerate()
            .map(|(t, c)| (&exponents[t * count..][..count], c))
            .collect();
        terms.sort_by(|a, b| b.0.cmp(a.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0.iter().eq(kept.0);
            if alike {
                kept.1 = ring.add(&kept.1, &later.1);
            }
            alike
        });
        let mut sum = SparsePolynomial::empty(Packing::holding(
            exponents.iter().copied().max().unwrap_or(0),
            count,
        ));
        sum.coefficients.reserve_exact(terms.len());
        for (exponents, coefficient) in terms.into_iter().filter(|(_, c)| !ring.is_zero(c)) {
            sum.packing.push(exponents.iter().copied(), &mut sum.words);
            sum.coefficients.push(coefficient);
        }
        sum
    }

    pub(crate) fn constant(&self, c: C::Elem) -> SparsePolynomial<C::Elem> {
        let packing = Packing::holding(0, self.variables.len());
        if self.coefficients.is_zero(&c) {
            return SparsePolynomial::empty(packing);
        }
        SparsePolynomial {
            packing,
            words: vec![0; packing.stride()],
            coefficients: vec![c],
        }
    }

    pub(crate) fn as_constant<'a>(&self, a: &'a SparsePolynomial<C::Elem>) -> Option<&'a C::Elem> {
        a.coefficients
            .first()
            .filter(|_| a.len() == 1 && a.words.iter().all(|&word| word == 0))
    }

    /// For a ring of one variable, where a monomial is its exponent.
    pub(crate) fn to_dense(&self, a: &SparsePolynomial<C::Elem>) -> Vec<C::Elem> {
        let mut dense =
            vec![self.coefficients.zero(); a.words.first().map_or(0, |&top| top as usize + 1)];
        for (&degree, c) in a.words.iter().zip(&a.coefficients) {
            dense[degree as usize] = c.clone();
        }
        dense
    }

    pub(crate) fn of_dense(&self, dense: Vec<C::Elem>) -> SparsePolynomial<C::Elem> {
        let terms = dense
            .into_iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !self.coefficients.is_zero(c));
        let (words, coefficients) = terms.map(|(degree, c)| (degree as u64, c)).unzip();
        SparsePolynomial {
            packing: Packing::holding(0, 1),
            words,
            coefficients,
        }
    }
}

impl<C: Ring> Ring for Multivariate<C> {
    type Elem = SparsePolynomial<C::Elem>;

    fn zero(&self) -> Self::Elem {
        SparsePolynomial::empty(Packing::holding(0, self.variables.len()))
    }

    fn one(&self) -> Self::Elem {
        self.constant(self.coefficients.one())
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.coefficients.is_empty()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let one = self.one();
        self.dot(&[(&one, a), (&one, b)])
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        a.map(|c| self.coefficients.neg(c))
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.dot(&[(a, b)])
    }

    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        let packing = if a.packing.bits >= b.packing.bits {
            a.packing
        } else {
            b.packing
        };
        a.len() == b.len()
            && a.repacked(packing) == b.repacked(packing)
            && a.coefficients
                .iter()
                .zip(&b.coefficients)
                .all(|(a, b)| self.coefficients.equal(a, b))
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        self.as_constant(a)
            .is_some_and(|c| self.coefficients.is_one(c))
    }

    fn integer(&self, n: Integer) -> Self::Elem {
        self.constant(self.coefficients.integer(n))
    }

    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        self.sum_of_products(pairs)
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        a.map(|c| self.coefficients.conjugate(c))
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        let mut sum = SumWriter::new(out);
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let powers = a
                .packing
                .exponents(monomial)
                .map(|exponent| exponent as i64);
            sum.term(
                |out| self.coefficients.write(c, out),
                self.variables.iter().map(String::as_str).zip(powers),
            );
        }
        sum.finish();
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl<C: Ring> FastPaths<Multivariate<C>> for BuiltIn {
    fn weight(self, ring: &Multivariate<C>, a: &SparsePolynomial<C::Elem>) -> usize {
        8 + a.words.len()
            + a.coefficients
                .get(a.len() / 2)
                .map_or(0, |c| a.len() * ring.coefficients.weight(c))
    }

    fn structure(self, ring: &Multivariate<C>) -> Option<Structure> {
        let mut structure = ring.coefficients.structure()?;
        structure
            .variables
            .splice(..0, ring.variables.iter().cloned());
        Some(structure)
    }

    fn with_structure(self, structure: &Structure) -> Option<Multivariate<C>> {
        Some(Multivariate::new(
            C::with_structure(&structure.constants())?,
            &structure.variables,
        ))
    }

    fn terms(
        self,
        ring: &Multivariate<C>,
        a: &SparsePolynomial<C::Elem>,
        out: &mut Vec<Term>,
    ) -> Option<()> {
        out.reserve(a.len());
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let start = out.len();
            let powers = a
                .packing
                .exponents(monomial)
                .map(|exponent| exponent as i64);
            ring.coefficients.terms(c, out)?;
            for term in out[start..].iter_mut() {
                term.powers = powers.clone().chain(term.powers.iter().copied()).collect();
            }
        }
        Some(())
    }

    fn plain_terms(
        self,
        ring: &Multivariate<C>,
        a: &SparsePolynomial<C::Elem>,
        out: &mut PlainTerms,
    ) -> Option<()> {
        for c in &a.coefficients {
            out.coefficients.push(ring.coefficients.small(c)?);
        }
        if a.packing.variables == 1 {
            out.exponents.extend_from_slice(&a.words);
        } else {
            for monomial in a.monomials() {
                out.exponents.extend(a.packing.exponents(monomial));
            }
        }
        Some(())
    }

    fn of_plain_terms(
        self,
        ring: &Multivariate<C>,
        exponents: &[u64],
        coefficients: &mut [Integer],
    ) -> Option<SparsePolynomial<C::Elem>> {
        let count = ring.variables.len();
        if count == 0 || exponents.len() != coefficients.len() * count {
            return None;
        }
        let highest = exponents.iter().copied().max().unwrap_or(0);
        let mut sum = SparsePolynomial::empty(Packing::holding(highest, count));
        sum.words
            .reserve_exact(coefficients.len() * sum.packing.stride());
        sum.coefficients.reserve_exact(coefficients.len());
        for (monomial, integer) in exponents.chunks_exact(count).zip(coefficients) {
            let coefficient = ring.coefficients.integer(std::mem::take(integer));
            if !ring.coefficients.is_zero(&coefficient) {
                sum.packing.push(monomial.iter().copied(), &mut sum.words);
                sum.coefficients.push(coefficient);
            }
        }
        Some(sum)
    }

    fn shared_part(
        self,
        ring: &Multivariate<C>,
        b: &SparsePolynomial<C::Elem>,
        values: &[&SparsePolynomial<C::Elem>],
        split: Split<'_, SparsePolynomial<C::Elem>>,
    ) -> SparsePolynomial<C::Elem> {
        ring.part_that_may_be_shared(b, values, split)
            .unwrap_or_else(|| b.clone())
    }

    fn assemble(
        self,
        ring: &Multivariate<C>,
        terms: &mut [Term],
        skip: usize,
    ) -> Option<SparsePolynomial<C::Elem>> {
        let own = skip..skip + ring.variables.len();
        let highest = terms
            .iter()
            .flat_map(|term| &term.powers[own.clone()])
            .try_fold(0, |top, &power| Some(u64::try_from(power).ok()?.max(top)))?;
        let mut sum = SparsePolynomial::empty(Packing::holding(highest, own.len()));
        sum.coefficients.reserve_exact(terms.len());
        for like in
            terms.chunk_by_mut(|a, b| a.powers[own.clone()].iter().eq(&b.powers[own.clone()]))
        {
            let coefficient = ring.coefficients.assemble(like, own.end)?;
            if !ring.coefficients.is_zero(&coefficient) {
                sum.packing.push(
                    like[0].powers[own.clone()]
                        .iter()
                        .map(|&power| power as u64),
                    &mut sum.words,
                );
                sum.coefficients.push(coefficient);
            }
        }
        Some(sum)
    }

    fn contains(self, ring: &Multivariate<C>, a: &SparsePolynomial<C::Elem>) -> bool {
        a.packing.variables == ring.variables.len()
            && a.coefficients.iter().all(|c| ring.coefficients.contains(c))
    }
}

impl<C: Domain> Domain for Multivariate<C> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        self.quotient(a, b)
    }
}
