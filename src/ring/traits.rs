//! The ladder of traits: ring, domain, domain with gcds, Euclidean domain, field.
//!
//! A ring of your own implements what is shown. The built-in rings also have [`FastPaths`], through one hidden hook.

use std::fmt::{Debug, Write};

use super::finite::goal::{Goal, Reached};
use super::terms::{PlainTerms, Structure, Term};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::{Joined, Matrix};
use crate::modular::word::kernel::Shifted;

/// A commutative ring with 1.
///
/// Methods take elements that this ring, or an equal one, has made.
pub trait Ring: Clone + Send + Sync {
    /// An element.
    type Elem: Clone + Debug + Send + Sync;

    /// 0.
    fn zero(&self) -> Self::Elem;
    /// 1.
    fn one(&self) -> Self::Elem;
    /// Whether `a` is 0. The answer must be exact.
    fn is_zero(&self, a: &Self::Elem) -> bool;
    /// `a + b`.
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    /// `−a`.
    fn neg(&self, a: &Self::Elem) -> Self::Elem;
    /// `a·b`.
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// `a − b`.
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.add(a, &self.neg(b))
    }

    /// Whether `a = b`.
    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        self.is_zero(&self.sub(a, b))
    }

    /// Whether `a` is 1.
    fn is_one(&self, a: &Self::Elem) -> bool {
        self.equal(a, &self.one())
    }

    /// The image of an integer.
    fn integer(&self, n: Integer) -> Self::Elem {
        let magnitude = n.abs();
        let one = self.one();
        let value = (0..n.bits()).rev().fold(self.zero(), |sum, bit| {
            let twice = self.add(&sum, &sum);
            if magnitude.bit(bit) {
                self.add(&twice, &one)
            } else {
                twice
            }
        });
        if n.is_negative() {
            self.neg(&value)
        } else {
            value
        }
    }

    /// The sum of the products of the pairs. Override it if that can be done faster at once.
    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        let mut sum = self.zero();
        for (a, b) in pairs {
            Self::fast_paths().add_product(self, &mut sum, a, b);
        }
        sum
    }

    /// The complex conjugate, which is `a` itself by default. Variables count as real.
    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        a.clone()
    }

    /// Appends `a` as text; by default its `Debug` form.
    fn write(&self, a: &Self::Elem, out: &mut String) {
        write!(out, "{a:?}").unwrap_or(());
    }

    /// No part of the public interface: its trait cannot be named outside the crate.
    #[doc(hidden)]
    fn fast_paths() -> impl FastPaths<Self> {
        Plain
    }
}

/// Splits its first argument into the powers of the primes that divide the second, and the rest.
pub type Split<'a, E> = &'a dyn Fn(&E, &E) -> [E; 2];

/// What a built-in ring `R` knows beyond its arithmetic. The defaults are right for every ring.
pub trait FastPaths<R: Ring>: Sized {
    #[inline]
    fn add_product(self, ring: &R, sum: &mut R::Elem, a: &R::Elem, b: &R::Elem) {
        *sum = ring.add(sum, &ring.mul(a, b));
    }

    /// Subtracts a linear combination of shifted vectors.
    fn subtract_combination(
        self,
        ring: &R,
        target: &mut [R::Elem],
        terms: &[Shifted<'_, R::Elem>],
    ) {
        for term in terms {
            let factor = ring.neg(&term.factor);
            for (entry, value) in target.iter_mut().skip(term.offset).zip(term.values) {
                if !ring.is_zero(value) {
                    R::fast_paths().add_product(ring, entry, &factor, value);
                }
            }
        }
    }

    /// The words of memory that `a` takes, roughly.
    fn weight(self, _ring: &R, _a: &R::Elem) -> usize {
        4
    }

    /// The product of two nonempty lists of coefficients, unless Karatsuba's method should find it.
    fn convolve(self, _ring: &R, _a: &[R::Elem], _b: &[R::Elem]) -> Option<Vec<R::Elem>> {
        None
    }

    /// The sum of such products, unless they should be found one by one.
    fn convolve_all(self, _ring: &R, _pairs: &[[&[R::Elem]; 2]]) -> Option<Vec<R::Elem>> {
        None
    }

    /// The quotient by a trimmed list that is not empty, with the remainder left in `a`, unless long division should
    /// find it.
    fn divide_lists(
        self,
        _ring: &R,
        _a: &mut Vec<R::Elem>,
        _b: &[R::Elem],
    ) -> Option<Vec<R::Elem>> {
        None
    }

    /// The gcd of two lists, unless pseudo-remainders should find it.
    fn gcd_of_lists(self, _ring: &R, _a: &[R::Elem], _b: &[R::Elem]) -> Option<Vec<R::Elem>> {
        None
    }

    /// Divides all `values` by `b` and says if that was exact, unless they should be divided one by one. If there
    /// are `witnesses`, each prime that `b` shares with a nonzero value divides the value at one of these positions.
    fn divide_all(
        self,
        _ring: &R,
        _values: &mut [R::Elem],
        _b: &R::Elem,
        _witnesses: &[usize],
    ) -> Option<bool> {
        None
    }

    /// A divisor of `b` that its gcd with each of the `values` divides. None of them is 0.
    fn shared_part(
        self,
        _ring: &R,
        b: &R::Elem,
        _values: &[&R::Elem],
        _split: Split<'_, R::Elem>,
    ) -> R::Elem {
        b.clone()
    }

    /// The entries of a matrix over GF(p), as they are.
    fn residues(self, _a: &Matrix<R::Elem>) -> Option<&Matrix<u64>> {
        None
    }

    /// For a matrix over a finite field that has an elimination of its own.
    fn reach(
        self,
        _ring: &R,
        _goal: Goal,
        _a: &Joined<'_, R::Elem>,
        _settings: &Settings,
    ) -> Result<Option<Reached<R::Elem>>> {
        Ok(None)
    }

    /// In a ring with few elements, a small number that no other has.
    fn index(self, _ring: &R, _a: &R::Elem) -> Option<usize> {
        None
    }

    /// The element for a residue.
    #[inline]
    fn of_residue(self, ring: &R, residue: u64) -> R::Elem {
        ring.integer(residue.into())
    }

    /// Appends the terms of a polynomial whose coefficients are machine integers, or fails.
    fn plain_terms(self, _ring: &R, _a: &R::Elem, _out: &mut PlainTerms) -> Option<()> {
        None
    }

    /// The polynomial with these distinct terms, highest first, unless it should be assembled. The coefficients are
    /// used up if there is a result.
    fn of_plain_terms(
        self,
        _ring: &R,
        _exponents: &[u64],
        _coefficients: &mut [Integer],
    ) -> Option<R::Elem> {
        None
    }

    /// What the elements are made of, if they can be taken apart into terms.
    fn structure(self, _ring: &R) -> Option<Structure> {
        None
    }

    /// The ring of this type with those variables and that characteristic.
    fn with_structure(self, _structure: &Structure) -> Option<R> {
        None
    }

    /// Whether `a` is in the form that this ring makes. One of another ring of the same type may not be.
    #[inline]
    fn contains(self, _ring: &R, _a: &R::Elem) -> bool {
        true
    }

    /// `a` as a machine integer, if it plainly is one.
    fn small(self, _ring: &R, _a: &R::Elem) -> Option<i64> {
        None
    }

    /// Appends the terms of `a`, highest first, or fails if it is no sum of terms.
    fn terms(self, _ring: &R, _a: &R::Elem, _out: &mut Vec<Term>) -> Option<()> {
        None
    }

    /// The terms of the numerator and of the denominator of a fraction.
    fn quotient_terms(self, _ring: &R, _a: &R::Elem) -> Option<[Vec<Term>; 2]> {
        None
    }

    /// The sum of distinct nonzero terms, highest first, if it lies in the ring. The first `skip`
    /// powers of each belong to an enclosing ring. The terms are used up.
    fn assemble(self, _ring: &R, _terms: &mut [Term], _skip: usize) -> Option<R::Elem> {
        None
    }

    /// What its fractions must know, if its variables stand for functions.
    fn relations(self, _ring: &R) -> Option<&dyn Relations<R::Elem>> {
        None
    }

    /// Lets a field of fractions hand work to the ring that it comes from.
    fn route<T: Route<R>>(self, ring: &R, work: T) -> T::Output
    where
        R: Domain,
    {
        work.here(ring)
    }
}

/// A ring of polynomials in functions. A quotient is a numerator and a denominator.
pub trait Relations<E> {
    /// If so, a denominator is kept free of them.
    fn has_roots(&self) -> bool;

    /// An element whose product with `b` has no root, unless `b` has none.
    fn rationaliser(&self, b: &E) -> Option<E>;

    fn conjugate_quotient(&self, quotient: [&E; 2]) -> [E; 2];

    fn write_quotient(&self, quotient: [&E; 2], out: &mut String);
}

/// The fast paths of a ring that has none.
struct Plain;

impl<R: Ring> FastPaths<R> for Plain {}

/// Carries the fast paths of each built-in ring.
pub(crate) struct BuiltIn;

/// A ring without zero divisors.
pub trait Domain: Ring {
    /// The `q` with `q·b = a`, or `None` if there is none or `b` is 0.
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem>;

    /// Division by `b`, prepared for many dividends.
    fn divider<'a>(
        &'a self,
        b: &'a Self::Elem,
    ) -> impl Fn(&Self::Elem) -> Option<Self::Elem> + Sync + 'a {
        move |a| self.divide(a, b)
    }
}

/// A domain with greatest common divisors.
pub trait GcdDomain: Domain {
    /// The greatest common divisor, in normal form; `gcd(0, 0)` is 0.
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// The unit that `a` is divided by to give its normal form, such as its sign; 1 for 0.
    fn unit_part(&self, a: &Self::Elem) -> Self::Elem;
}

/// A domain with division with remainder.
pub trait Euclidean: GcdDomain {
    /// Quotient and remainder, where congruent dividends leave equal remainders; `None` if `b` is 0.
    fn div_rem(&self, a: &Self::Elem, b: &Self::Elem) -> Option<(Self::Elem, Self::Elem)>;

    /// `(g, s, t)` with `g = gcd(a, b) = s·a + t·b`.
    fn extended_gcd(&self, a: &Self::Elem, b: &Self::Elem) -> (Self::Elem, Self::Elem, Self::Elem) {
        let normalised = |row: [Self::Elem; 3]| {
            let scale = inverse(self, &self.unit_part(&row[0]));
            row.map(|entry| self.mul(&entry, &scale))
        };
        let mut rows = [
            [a.clone(), self.one(), self.zero()],
            [b.clone(), self.zero(), self.one()],
        ]
        .map(normalised);
        while let Some((quotient, remainder)) = self.div_rem(&rows[0][0], &rows[1][0]) {
            let [s, t] = [1, 2].map(|k| self.sub(&rows[0][k], &self.mul(&quotient, &rows[1][k])));
            rows[0] = normalised([remainder, s, t]);
            rows.swap(0, 1);
        }
        let [[g, s, t], _] = rows;
        (g, s, t)
    }
}

/// A domain in which [`Domain::divide`] succeeds for every nonzero divisor.
pub trait Field: GcdDomain {}

/// Work that can be done in a ring itself, or in the ring that it is the fractions of.
pub trait Route<R: Domain> {
    type Output;
    fn here(self, ring: &R) -> Self::Output;
    fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output;
}

/// The field of fractions of `Base`.
pub trait Quotients: Domain {
    type Base: GcdDomain;
    fn base_ring(&self) -> &Self::Base;
    fn embed(&self, a: <Self::Base as Ring>::Elem) -> Self::Elem;
    fn numerator(&self, a: &Self::Elem) -> <Self::Base as Ring>::Elem;
    /// `None` stands for 1.
    fn denominator(&self, a: &Self::Elem) -> Option<<Self::Base as Ring>::Elem>;
}

/// The inverse of an element that is known to be a unit.
pub(crate) fn inverse<R: Domain>(ring: &R, unit: &R::Elem) -> R::Elem {
    ring.divide(&ring.one(), unit)
        .expect("a unit has an inverse")
}

pub(crate) fn power<R: Ring>(ring: &R, base: &R::Elem, exponent: u64) -> R::Elem {
    let Some(top) = exponent.checked_ilog2() else {
        return ring.one();
    };
    (0..top).rev().fold(base.clone(), |power, bit| {
        let square = ring.mul(&power, &power);
        if exponent >> bit & 1 == 1 {
            ring.mul(&square, base)
        } else {
            square
        }
    })
}

pub(crate) fn product<'a, R: Ring<Elem: 'a>>(
    ring: &R,
    factors: impl IntoIterator<Item = &'a R::Elem>,
) -> R::Elem {
    factors
        .into_iter()
        .fold(ring.one(), |product, factor| ring.mul(&product, factor))
}

/// Factors of like size meet, which keeps a product of many numbers nearly linear.
pub(crate) fn product_by_halves<R: Ring>(ring: &R, factors: &[R::Elem]) -> R::Elem {
    match factors {
        [] => ring.one(),
        [only] => only.clone(),
        _ => {
            let (first, second) = factors.split_at(factors.len() / 2);
            ring.mul(
                &product_by_halves(ring, first),
                &product_by_halves(ring, second),
            )
        }
    }
}

pub(crate) fn text<R: Ring>(ring: &R, a: &R::Elem) -> String {
    let mut out = String::new();
    ring.write(a, &mut out);
    out
}

/// Makes a field a [`GcdDomain`], in which every nonzero element is a unit.
macro_rules! field {
    ($(<$($P:ident),*>)? for $Field:ty $(where $($bounds:tt)*)?) => {
        impl$(<$($P),*>)? $crate::ring::traits::GcdDomain for $Field $(where $($bounds)*)? {
            fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
                if self.is_zero(a) && self.is_zero(b) { self.zero() } else { self.one() }
            }

            fn unit_part(&self, a: &Self::Elem) -> Self::Elem {
                if self.is_zero(a) { self.one() } else { a.clone() }
            }
        }

        impl$(<$($P),*>)? $crate::ring::traits::Field for $Field $(where $($bounds)*)? {}
    };
}
pub(crate) use field;
