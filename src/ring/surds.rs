//! Numbers with `I` and square roots.
//!
//! Roots of distinct squarefree integers are linearly independent over Q, so a sum of them is zero
//! only if it is empty.

use super::term::{Structure, SumWriter, Term, radicand_order};
use super::traits::field;
use super::{Domain, Rationals, Ring};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::modular::engine::radicals::{Radicals, gcd};

/// The coefficients `C`, which are Z or Q, extended by `I` and the square roots of all integers.
///
/// The least common multiple of the radicands in one computation must be below 2⁶³. Reading text
/// checks this; arithmetic on elements from [`Surds::sqrt`] panics past it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Surds<C> {
    coefficients: C,
}

/// An element of [`Surds`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Surd<E>(Vec<(i64, E)>);

impl<E> Surd<E> {
    /// The terms `(d, c)` that stand for `c·√d`. Each d is squarefree; `√−1` is `I`.
    pub fn terms(&self) -> impl Iterator<Item = (i64, &E)> {
        self.0.iter().map(|(radicand, coefficient)| (*radicand, coefficient))
    }
}

/// `(s, d)` with `n = s²·d` and d squarefree, for positive n, if d is below 2⁶³ and can be proved so.
pub(crate) fn split_square(n: &Integer) -> Option<(Integer, i64)> {
    /// After trial division to the cube root, what is left is a square or is squarefree.
    const LAST_DIVISOR: u64 = 1 << 21;
    let (mut rest, mut root, mut radicand) = (n.clone(), Integer::ONE, 1i64);
    let last = if n.bits() > 1024 { 1 << 10 } else { LAST_DIVISOR };
    for q in std::iter::once(2).chain((3..=last).step_by(2)) {
        if rest.bits() <= 3 * q.ilog2() as usize {
            break;
        }
        if rest.residue(q) == 0 {
            let (quotient, count) = rest.remove_factor(q);
            (rest, root) = (quotient, root * Integer::from(q).pow(count / 2));
            radicand = radicand.checked_mul(if count % 2 == 1 { q as i64 } else { 1 })?;
        }
    }
    match rest.sqrt() {
        exact if &exact * &exact == rest => Some((root * exact, radicand)),
        _ if rest.bits() > 3 * last.ilog2() as usize => None,
        _ => Some((root, radicand.checked_mul(rest.to_i64()?)?)),
    }
}

/// `(f, d)` with `√a·√b = f·√d`.
pub(crate) fn multiply_roots(a: i64, b: i64) -> Option<(i64, i64)> {
    let shared = gcd(a.unsigned_abs(), b.unsigned_abs()) as i64;
    Some((if a < 0 && b < 0 { -shared } else { shared }, (a / shared).checked_mul(b / shared)?))
}

impl<C: Ring> Surds<C> {
    /// The extension of `coefficients`.
    pub const fn new(coefficients: C) -> Self {
        Self { coefficients }
    }

    /// A coefficient as an element.
    pub fn constant(&self, c: C::Elem) -> Surd<C::Elem> {
        self.collect(vec![(1, c)])
    }

    /// `√n`, which is `I·√−n` for negative n.
    ///
    /// # Errors
    /// [`Error::Limit`] if the squarefree part of `n` is too large to find.
    pub fn sqrt(&self, n: &Integer) -> Result<Surd<C::Elem>> {
        if n.is_zero() {
            return Ok(self.zero());
        }
        let (root, radicand) =
            split_square(&n.abs()).ok_or_else(|| Error::limit("a radicand is past the limit of 2^63"))?;
        Ok(self.collect(vec![(if n.is_negative() { -radicand } else { radicand }, self.coefficients.integer(root))]))
    }

    fn collect(&self, mut terms: Vec<(i64, C::Elem)>) -> Surd<C::Elem> {
        terms.sort_by(|a, b| radicand_order(a.0, b.0));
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

    fn negate_where(&self, a: &Surd<C::Elem>, flips: impl Fn(i64) -> bool) -> Surd<C::Elem> {
        Surd(a.terms().map(|(d, c)| (d, if flips(d) { self.coefficients.neg(c) } else { c.clone() })).collect())
    }

    /// `(m, n)` with `b·m = n` free of roots: each generator goes by a product with a conjugate.
    fn rationalise(&self, b: &Surd<C::Elem>) -> Option<(Surd<C::Elem>, C::Elem)> {
        let mut radicals = Radicals::default();
        b.terms().for_each(|(d, _)| radicals.include(d));
        let (mut multiplier, mut norm) = (self.one(), b.clone());
        for generator in radicals.generators {
            let flips = |d: i64| if generator == -1 { d < 0 } else { d % generator == 0 };
            if norm.terms().any(|(d, _)| flips(d)) {
                let conjugate = self.negate_where(&norm, flips);
                (multiplier, norm) = (self.mul(&multiplier, &conjugate), self.mul(&norm, &conjugate));
            }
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
        Surd(vec![(1, self.coefficients.one())])
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.0.is_empty()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.collect([&a.0[..], &b.0].concat())
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.negate_where(a, |_| true)
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.dot(&[(a, b)])
    }

    fn is_one(&self, a: &Self::Elem) -> bool {
        matches!(&a.0[..], [(1, c)] if self.coefficients.is_one(c))
    }

    fn integer(&self, n: Integer) -> Self::Elem {
        self.constant(self.coefficients.integer(n))
    }

    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        let (ring, mut terms) = (&self.coefficients, Vec::new());
        for ((d, a), b) in pairs.iter().flat_map(|&(a, b)| a.terms().map(move |term| (term, b))) {
            for (e, b) in b.terms() {
                let (factor, radicand) = multiply_roots(d, e).expect("the radicands' common multiple is below 2^63");
                let product = ring.mul(a, b);
                terms.push((
                    radicand,
                    if factor == 1 { product } else { ring.mul(&product, &ring.integer(factor.into())) },
                ));
            }
        }
        self.collect(terms)
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        self.negate_where(a, |d| d < 0)
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        let mut sum = SumWriter::new(out);
        a.terms().for_each(|(radicand, c)| sum.root(|out| self.coefficients.write(c, out), radicand));
        sum.finish();
    }

    fn weight(&self, a: &Self::Elem) -> usize {
        3 + a.terms().map(|(_, c)| 1 + self.coefficients.weight(c)).sum::<usize>()
    }

    fn structure(&self) -> Option<Structure> {
        self.coefficients.structure().filter(|structure| *structure == Structure::default())
    }

    fn with_structure(structure: &Structure) -> Option<Self> {
        C::with_structure(structure).map(Self::new)
    }

    fn terms(&self, a: &Self::Elem, out: &mut Vec<Term>) -> Option<()> {
        a.terms().try_for_each(|(radicand, c)| {
            self.coefficients.terms(c, out)?;
            out.last_mut().map(|term| term.radicand = radicand)
        })
    }

    fn assemble(&self, terms: &mut [Term], skip: usize) -> Option<Self::Elem> {
        let term = |term: &mut [Term]| {
            Some((std::mem::replace(&mut term[0].radicand, 1), self.coefficients.assemble(term, skip)?))
        };
        terms.chunks_mut(1).map(term).collect::<Option<_>>().map(Surd)
    }
}

impl<C: Domain> Domain for Surds<C> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a Self::Elem) -> impl Fn(&Self::Elem) -> Option<Self::Elem> + Sync + 'a {
        let prepared = self.rationalise(b);
        move |a| {
            let (multiplier, norm) = prepared.as_ref()?;
            let divided = |(radicand, c)| Some((radicand, self.coefficients.divide(&c, norm)?));
            self.mul(a, multiplier).0.into_iter().map(divided).collect::<Option<_>>().map(Surd)
        }
    }
}

field!(for Surds<Rationals>);
