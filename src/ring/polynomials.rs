//! Dense polynomials in one variable.

use std::sync::Arc;

use super::dense::{self, convolve, convolve_all};
use super::internals::Internals;
use super::matrices::divide_all;
use super::terms::{PlainTerms, Structure, SumWriter, Term};
use super::traits::{BuiltIn, FastPaths};
use super::{Domain, Euclidean, Field, GcdDomain, Multivariate, Ring};
use crate::base::integer::Integer;

/// Polynomials in one variable with coefficients in `C`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Polynomials<C> {
    coefficients: C,
    variable: Arc<str>,
}

/// An element of [`Polynomials`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Polynomial<E>(pub(crate) Vec<E>);

impl<E> Polynomial<E> {
    /// The coefficients from the constant one up. The last is not zero.
    pub fn coefficients(&self) -> &[E] {
        &self.0
    }

    /// The degree, or `None` for the zero polynomial.
    pub fn degree(&self) -> Option<usize> {
        self.0.len().checked_sub(1)
    }
}

impl<C: Ring> Polynomials<C> {
    /// Polynomials in `variable`.
    pub fn new(coefficients: C, variable: &str) -> Self {
        Self {
            coefficients,
            variable: variable.into(),
        }
    }

    /// The ring of the coefficients.
    pub fn coefficient_ring(&self) -> &C {
        &self.coefficients
    }

    /// The name of the variable.
    pub fn variable(&self) -> &str {
        &self.variable
    }

    /// The polynomial with these coefficients, from the constant one up.
    pub fn polynomial(&self, mut coefficients: Vec<C::Elem>) -> Polynomial<C::Elem> {
        dense::trim(&self.coefficients, &mut coefficients);
        Polynomial(coefficients)
    }

    pub(crate) fn monomial(&self, coefficient: C::Elem, degree: usize) -> Polynomial<C::Elem> {
        let mut coefficients = vec![self.coefficients.zero(); degree];
        coefficients.push(coefficient);
        self.polynomial(coefficients)
    }

    /// `a + x^offset·b`, or the difference.
    pub(crate) fn combine(
        &self,
        a: &Polynomial<C::Elem>,
        offset: usize,
        b: &Polynomial<C::Elem>,
        subtract: bool,
    ) -> Polynomial<C::Elem> {
        let mut sum = a.0.clone();
        dense::accumulate(&self.coefficients, &mut sum, offset, &b.0, subtract);
        self.polynomial(sum)
    }

    /// `(k, b)` with `a = x^k·b`, and k as high as can be. Products, quotients and gcds spend no work on the zeros.
    fn without_power<'a>(&self, a: &'a Polynomial<C::Elem>) -> (usize, &'a [C::Elem]) {
        let order =
            a.0.iter()
                .take_while(|c| self.coefficients.is_zero(c))
                .count();
        (order, &a.0[order..])
    }

    /// `x^power` times the polynomial with these coefficients.
    fn with_power(&self, power: usize, mut coefficients: Vec<C::Elem>) -> Polynomial<C::Elem> {
        if power > 0 {
            coefficients.splice(..0, vec![self.coefficients.zero(); power]);
        }
        self.polynomial(coefficients)
    }

    pub(crate) fn derivative(&self, a: &Polynomial<C::Elem>) -> Polynomial<C::Elem> {
        let ring = &self.coefficients;
        self.polynomial(
            a.0.iter()
                .enumerate()
                .skip(1)
                .map(|(k, c)| ring.mul(c, &ring.integer(k.into())))
                .collect(),
        )
    }

    /// `a(factor·x)`.
    pub(crate) fn dilate(&self, a: &Polynomial<C::Elem>, factor: &C::Elem) -> Polynomial<C::Elem> {
        let ring = &self.coefficients;
        let powers = std::iter::successors(Some(ring.one()), |power| Some(ring.mul(power, factor)));
        self.polynomial(
            a.0.iter()
                .zip(powers)
                .map(|(c, power)| ring.mul(c, &power))
                .collect(),
        )
    }

    /// The polynomial whose zeros are those of `a`, reflected in the unit circle.
    pub(crate) fn reflect(&self, a: &Polynomial<C::Elem>) -> Polynomial<C::Elem> {
        self.polynomial(
            a.0.iter()
                .rev()
                .map(|c| self.coefficients.conjugate(c))
                .collect(),
        )
    }

    /// `x^degree` times the conjugate of `a` at `1/x`, for an `a` of at most that degree.
    pub(crate) fn reflect_within(
        &self,
        a: &Polynomial<C::Elem>,
        degree: usize,
    ) -> Polynomial<C::Elem> {
        self.with_power(degree + 1 - a.0.len(), self.reflect(a).0)
    }

    pub(crate) fn value_at(&self, a: &Polynomial<C::Elem>, point: &C::Elem) -> C::Elem {
        let ring = &self.coefficients;
        let mut value = ring.zero();
        for c in a.0.iter().rev() {
            value = ring.add(&ring.mul(&value, point), c);
        }
        value
    }

    pub(crate) fn coefficient(&self, a: &Polynomial<C::Elem>, power: usize) -> C::Elem {
        a.0.get(power)
            .map_or_else(|| self.coefficients.zero(), Clone::clone)
    }

    /// The power of the variable that divides a polynomial other than 0.
    pub(crate) fn order_at_zero(&self, a: &Polynomial<C::Elem>) -> usize {
        self.without_power(a).0
    }

    pub(crate) fn without_zeros_at_0(&self, a: &Polynomial<C::Elem>) -> Polynomial<C::Elem> {
        Polynomial(self.without_power(a).1.to_vec())
    }

    /// In characteristic 0, the monic polynomial that has each zero of `a` once.
    pub(crate) fn squarefree(&self, a: &Polynomial<C::Elem>) -> Polynomial<C::Elem>
    where
        C: Field,
    {
        let repeated = self.gcd(a, &self.derivative(a));
        dense::normal(self, &dense::exact(self, a, &repeated))
    }

    /// The nonzero coefficients of `x^low·a` with their powers, highest first.
    fn nonzero<'a>(
        &'a self,
        a: &'a Polynomial<C::Elem>,
        low: i64,
    ) -> impl Iterator<Item = (i64, &'a C::Elem)> {
        a.0.iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !self.coefficients.is_zero(c))
            .map(move |(k, c)| (low + k as i64, c))
    }

    pub(crate) fn write_shifted(&self, a: &Polynomial<C::Elem>, low: i64, out: &mut String) {
        let mut sum = SumWriter::new(out);
        for (power, c) in self.nonzero(a, low) {
            sum.term(
                |out| self.coefficients.write(c, out),
                [(self.variable(), power)].into_iter(),
            );
        }
        sum.finish();
    }

    pub(crate) fn shifted_terms(
        &self,
        a: &Polynomial<C::Elem>,
        low: i64,
        out: &mut Vec<Term>,
    ) -> Option<()> {
        for (power, c) in self.nonzero(a, low) {
            let start = out.len();
            self.coefficients.terms(c, out)?;
            for term in &mut out[start..] {
                term.powers.insert(0, power);
            }
        }
        Some(())
    }

    /// The sum of the terms, divided by `x^low`.
    pub(crate) fn assemble_shifted(
        &self,
        terms: &mut [Term],
        skip: usize,
        low: i64,
    ) -> Option<Polynomial<C::Elem>> {
        let length = terms.first().map_or(Some(0), |top| {
            usize::try_from(top.powers[skip] - low + 1).ok()
        })?;
        let mut coefficients = vec![self.coefficients.zero(); length];
        for like in terms.chunk_by_mut(|a, b| a.powers[skip] == b.powers[skip]) {
            let degree = usize::try_from(like[0].powers[skip] - low).ok()?;
            coefficients[degree] = self.coefficients.assemble(like, skip + 1)?;
        }
        Some(self.polynomial(coefficients))
    }
}

impl<C: Ring> Ring for Polynomials<C> {
    type Elem = Polynomial<C::Elem>;

    fn zero(&self) -> Self::Elem {
        Polynomial(Vec::new())
    }

    fn one(&self) -> Self::Elem {
        Polynomial(vec![self.coefficients.one()])
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.0.is_empty()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.combine(a, 0, b, false)
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        Polynomial(a.0.iter().map(|c| self.coefficients.neg(c)).collect())
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let (i, a) = self.without_power(a);
        let (j, b) = self.without_power(b);
        if a.is_empty() || b.is_empty() {
            return self.zero();
        }
        self.with_power(i + j, convolve(&self.coefficients, a, b))
    }

    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.combine(a, 0, b, true)
    }

    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        a.0.len() == b.0.len()
            && a.0
                .iter()
                .zip(&b.0)
                .all(|(a, b)| self.coefficients.equal(a, b))
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        matches!(&a.0[..], [c] if self.coefficients.is_one(c))
    }

    fn integer(&self, n: Integer) -> Self::Elem {
        self.polynomial(vec![self.coefficients.integer(n)])
    }

    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        let factors = pairs
            .iter()
            .filter(|(a, b)| !a.0.is_empty() && !b.0.is_empty());
        self.polynomial(convolve_all(
            &self.coefficients,
            &factors
                .map(|(a, b)| [&a.0[..], &b.0])
                .collect::<smallvec::SmallVec<[_; 8]>>(),
        ))
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        Polynomial(a.0.iter().map(|c| self.coefficients.conjugate(c)).collect())
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        self.write_shifted(a, 0, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl<C: Ring> FastPaths<Polynomials<C>> for BuiltIn {
    fn weight(self, ring: &Polynomials<C>, a: &Polynomial<C::Elem>) -> usize {
        3 + a
            .0
            .iter()
            .map(|c| ring.coefficients.weight(c))
            .sum::<usize>()
    }

    fn structure(self, ring: &Polynomials<C>) -> Option<Structure> {
        let mut structure = ring.coefficients.structure()?;
        structure.variables.insert(0, ring.variable().to_owned());
        Some(structure)
    }

    fn with_structure(self, structure: &Structure) -> Option<Polynomials<C>> {
        let inner = Structure {
            variables: structure.variables.iter().skip(1).cloned().collect(),
            ..structure.constants()
        };
        Some(Polynomials::new(
            C::with_structure(&inner)?,
            structure.variables.first().map_or("z", String::as_str),
        ))
    }

    fn terms(
        self,
        ring: &Polynomials<C>,
        a: &Polynomial<C::Elem>,
        out: &mut Vec<Term>,
    ) -> Option<()> {
        ring.shifted_terms(a, 0, out)
    }

    fn plain_terms(
        self,
        ring: &Polynomials<C>,
        a: &Polynomial<C::Elem>,
        out: &mut PlainTerms,
    ) -> Option<()> {
        for (power, c) in ring.nonzero(a, 0) {
            out.coefficients.push(ring.coefficients.small(c)?);
            out.exponents.push(power as u64);
        }
        Some(())
    }

    fn of_plain_terms(
        self,
        ring: &Polynomials<C>,
        exponents: &[u64],
        coefficients: &mut [Integer],
    ) -> Option<Polynomial<C::Elem>> {
        if exponents.len() != coefficients.len() {
            return None;
        }
        let mut dense =
            vec![ring.coefficients.zero(); exponents.first().map_or(0, |&top| top as usize + 1)];
        for (&power, integer) in exponents.iter().zip(coefficients) {
            dense[power as usize] = ring.coefficients.integer(std::mem::take(integer));
        }
        Some(ring.polynomial(dense))
    }

    fn assemble(
        self,
        ring: &Polynomials<C>,
        terms: &mut [Term],
        skip: usize,
    ) -> Option<Polynomial<C::Elem>> {
        ring.assemble_shifted(terms, skip, 0)
    }

    fn contains(self, ring: &Polynomials<C>, a: &Polynomial<C::Elem>) -> bool {
        a.0.iter().all(|c| ring.coefficients.contains(c))
    }
}

impl<C: Domain> Domain for Polynomials<C> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        let (power, b) = self.without_power(b);
        let (low, high) = a.0.split_at(power.min(a.0.len()));
        if !low.iter().all(|c| self.coefficients.is_zero(c)) {
            return None;
        }
        let mut remainder = high.to_vec();
        if let [constant] = b {
            divide_all(&self.coefficients, &mut remainder, constant)?;
            return Some(Polynomial(remainder));
        }
        let quotient = dense::div_rem(&self.coefficients, &mut remainder, b)?;
        remainder.is_empty().then_some(Polynomial(quotient))
    }
}

impl<C: GcdDomain> GcdDomain for Polynomials<C> {
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        // Remainders swell in characteristic 0, where the sparse ring has a modular gcd.
        if self
            .coefficients
            .structure()
            .is_some_and(|structure| structure.is_numbers())
        {
            let sparse = Multivariate::new(self.coefficients.clone(), [self.variable()]);
            return Polynomial(sparse.to_dense(
                &sparse.gcd(&sparse.of_dense(a.0.clone()), &sparse.of_dense(b.0.clone())),
            ));
        }
        let (i, a) = self.without_power(a);
        let (j, b) = self.without_power(b);
        // Every power divides 0.
        let shared = if a.is_empty() || b.is_empty() {
            i + j
        } else {
            i.min(j)
        };
        self.with_power(
            shared,
            dense::gcd(&self.coefficients, a.to_vec(), b.to_vec()),
        )
    }

    fn unit_part(&self, a: &Self::Elem) -> Self::Elem {
        a.0.last().map_or_else(
            || self.one(),
            |lead| Polynomial(vec![self.coefficients.unit_part(lead)]),
        )
    }
}

impl<K: Field> Euclidean for Polynomials<K> {
    fn div_rem(&self, a: &Self::Elem, b: &Self::Elem) -> Option<(Self::Elem, Self::Elem)> {
        let mut remainder = a.0.clone();
        let quotient = dense::div_rem(&self.coefficients, &mut remainder, &b.0)?;
        Some((Polynomial(quotient), Polynomial(remainder)))
    }
}
