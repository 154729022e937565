//! Sums of square roots as a ring.
//!
//! Roots of distinct squarefree integers are linearly independent over Q, so a sum of them is zero
//! only if it is empty.

use std::cmp::Ordering;

use super::radicands::{multiply_any_roots, split_square};
use super::square_roots::{SquareRoots, spelled_root};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::ring::fractions::Rationals;
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, Structure, SumWriter, Term};
use crate::ring::traits::{BuiltIn, Domain, FastPaths, Ring, field};

/// The coefficients `C`, which are Z or Q, extended by `I` and the square roots of all integers.
///
/// Arithmetic takes radicands of any size. Text, `serde` and Wiener–Hopf factorization need their least common
/// multiple below 2⁶³, and give [`Error::Limit`] past it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Surds<C> {
    coefficients: C,
}

/// An element of [`Surds`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Surd<E>(Vec<(Integer, E)>);

impl<E> Surd<E> {
    /// The terms `(d, c)` that stand for `c·√d`. Each d is squarefree; `√−1` is `I`.
    ///
    /// # Panics
    /// If a product has made a radicand of 2⁶³ or more. [`Surd::terms_of_any_size`] never does.
    pub fn terms(&self) -> impl Iterator<Item = (i64, &E)> {
        self.terms_of_any_size()
            .map(|(d, c)| (d.to_i64().expect("the radicand fits in 64 bits"), c))
    }

    /// As [`Surd::terms`], with radicands of any size.
    pub fn terms_of_any_size(&self) -> impl Iterator<Item = (&Integer, &E)> {
        self.0
            .iter()
            .map(|(radicand, coefficient)| (radicand, coefficient))
    }
}

/// Real roots before imaginary ones, and small ones first.
fn radicand_order(a: &Integer, b: &Integer) -> Ordering {
    match (a.is_negative(), b.is_negative()) {
        (false, false) => a.cmp(b),
        _ => b.cmp(a),
    }
}

/// −1, or a factor of a radicand of `a` that divides each of the others or is coprime to it. `None` if `a` has no root.
fn some_generator<E>(a: &Surd<E>) -> Option<Integer> {
    let radicands = || a.0.iter().map(|(radicand, _)| radicand);
    if radicands().any(Integer::is_negative) {
        return Some(-Integer::ONE);
    }
    let mut generator = radicands().find(|radicand| !radicand.is_one())?.clone();
    for radicand in radicands() {
        let shared = generator.gcd(radicand);
        if !shared.is_one() {
            generator = shared;
        }
    }
    Some(generator)
}

impl<C: Ring> Surds<C> {
    /// The extension of `coefficients`.
    pub const fn new(coefficients: C) -> Self {
        Self { coefficients }
    }

    /// A coefficient as an element.
    pub fn constant(&self, c: C::Elem) -> Surd<C::Elem> {
        self.collect(vec![(Integer::ONE, c)])
    }

    /// `√n`, which is `I·√−n` for negative n.
    ///
    /// # Errors
    /// [`Error::Limit`] if the squarefree part of `n` is too large to find.
    pub fn sqrt(&self, n: &Integer) -> Result<Surd<C::Elem>> {
        if n.is_zero() {
            return Ok(self.zero());
        }
        let (root, radicand) = split_square(&n.abs())
            .ok_or_else(|| Error::limit("a radicand is past the limit of 2^63"))?;
        let radicand = if n.is_negative() { -radicand } else { radicand };
        Ok(self.collect(vec![(radicand.into(), self.coefficients.integer(root))]))
    }

    fn collect(&self, mut terms: Vec<(Integer, C::Elem)>) -> Surd<C::Elem> {
        terms.sort_unstable_by(|a, b| radicand_order(&a.0, &b.0));
        terms.dedup_by(|later, kept| {
            let alike = later.0 == kept.0;
            if alike {
                kept.1 = self.coefficients.add(&kept.1, &later.1);
            }
            alike
        });
        terms.retain(|(_, c)| !self.coefficients.is_zero(c));
        Surd(terms)
    }

    fn negate_where(&self, a: &Surd<C::Elem>, flips: &dyn Fn(&Integer) -> bool) -> Surd<C::Elem> {
        let mut terms = a.0.clone();
        for (radicand, c) in &mut terms {
            if flips(radicand) {
                *c = self.coefficients.neg(c);
            }
        }
        Surd(terms)
    }

    /// The conjugate in which `√generator` changes its sign. The generator is −1, or divides each radicand that it is
    /// not coprime to.
    pub(crate) fn negate_root(&self, a: &Surd<C::Elem>, generator: &Integer) -> Surd<C::Elem> {
        if generator.is_negative() {
            return self.negate_where(a, &Integer::is_negative);
        }
        self.negate_where(a, &|radicand| radicand.div_exact(generator).is_some())
    }

    /// `(m, n)` with `b·m = n` free of roots: each generator goes by a product with a conjugate.
    fn rationalise(&self, b: &Surd<C::Elem>) -> Option<(Surd<C::Elem>, C::Elem)> {
        let mut multiplier = self.one();
        let mut norm = b.clone();
        while let Some(generator) = some_generator(&norm) {
            let conjugate = self.negate_root(&norm, &generator);
            multiplier = self.mul(&multiplier, &conjugate);
            norm = self.mul(&norm, &conjugate);
        }
        Some((multiplier, norm.0.pop()?.1))
    }
}

impl<C: Ring> Ring for Surds<C> {
    type Elem = Surd<C::Elem>;

    fn zero(&self) -> Self::Elem {
        Surd(Vec::new())
    }

    fn one(&self) -> Self::Elem {
        Surd(vec![(Integer::ONE, self.coefficients.one())])
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.0.is_empty()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.collect([&a.0[..], &b.0].concat())
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.negate_where(a, &|_| true)
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.dot(&[(a, b)])
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        matches!(&a.0[..], [(radicand, c)] if radicand.is_one() && self.coefficients.is_one(c))
    }

    fn integer(&self, n: Integer) -> Self::Elem {
        self.constant(self.coefficients.integer(n))
    }

    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        let ring = &self.coefficients;
        let mut terms = Vec::new();
        for (left, right) in pairs {
            for (d, a) in &left.0 {
                for (e, b) in &right.0 {
                    let (factor, radicand) = multiply_any_roots(d, e);
                    let mut product = ring.mul(a, b);
                    if !factor.is_one() {
                        product = ring.mul(&product, &ring.integer(factor));
                    }
                    terms.push((radicand, product));
                }
            }
        }
        self.collect(terms)
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        self.negate_where(a, &Integer::is_negative)
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        let mut sum = SumWriter::new(out);
        for (radicand, c) in &a.0 {
            sum.multiple(
                |out| self.coefficients.write(c, out),
                &spelled_root(radicand),
            );
        }
        sum.finish();
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl<C: Ring> FastPaths<Surds<C>> for BuiltIn {
    fn weight(self, ring: &Surds<C>, a: &Surd<C::Elem>) -> usize {
        3 + a
            .0
            .iter()
            .map(|(_, c)| 1 + ring.coefficients.weight(c))
            .sum::<usize>()
    }

    fn structure(self, ring: &Surds<C>) -> Option<Structure> {
        let is_over_rationals = ring.coefficients.structure()? == Structure::default();
        is_over_rationals.then(|| Structure::of_constants(SquareRoots::coefficients()))
    }

    fn with_structure(self, structure: &Structure) -> Option<Surds<C>> {
        C::with_structure(structure).map(Surds::new)
    }

    fn terms(self, ring: &Surds<C>, a: &Surd<C::Elem>, out: &mut Vec<Term>) -> Option<()> {
        for (radicand, c) in &a.0 {
            ring.coefficients.terms(c, out)?;
            out.last_mut()?.element = BasisElement(radicand.to_i64()?);
        }
        Some(())
    }

    fn assemble(self, ring: &Surds<C>, terms: &mut [Term], skip: usize) -> Option<Surd<C::Elem>> {
        let mut sum = Vec::with_capacity(terms.len());
        for term in terms {
            let BasisElement(radicand) = std::mem::replace(&mut term.element, BasisElement::ONE);
            sum.push((
                radicand.into(),
                ring.coefficients
                    .assemble(std::slice::from_mut(term), skip)?,
            ));
        }
        Some(Surd(sum))
    }
}

impl<C: Domain> Domain for Surds<C> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        self.divider(b)(a)
    }

    fn divider<'a>(
        &'a self,
        b: &'a Self::Elem,
    ) -> impl Fn(&Self::Elem) -> Option<Self::Elem> + Sync + 'a {
        let prepared = self.rationalise(b);
        move |a| {
            let (multiplier, norm) = prepared.as_ref()?;
            let mut quotient = self.mul(a, multiplier);
            for (_, c) in &mut quotient.0 {
                *c = self.coefficients.divide(c, norm)?;
            }
            Some(quotient)
        }
    }
}

field!(for Surds<Rationals>);
