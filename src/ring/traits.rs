//! The ladder of traits: ring, domain, domain with gcds, Euclidean domain, field.
//!
//! Hidden methods are the built-in rings' way onto the fast paths. Their defaults are right for
//! every ring, and they are no part of the public interface.

use std::fmt::{Debug, Write};

use super::dense;
use super::term::{Structure, Term};
use crate::base::integer::Integer;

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
        let (magnitude, one) = (n.abs(), self.one());
        let value = (0..n.bits()).rev().fold(self.zero(), |sum, bit| {
            let twice = self.add(&sum, &sum);
            if magnitude.bit(bit) { self.add(&twice, &one) } else { twice }
        });
        if n.is_negative() { self.neg(&value) } else { value }
    }

    /// The sum of the products of the pairs. Override it if that can be done faster at once.
    fn dot(&self, pairs: &[(&Self::Elem, &Self::Elem)]) -> Self::Elem {
        let mut sum = self.zero();
        pairs.iter().for_each(|(a, b)| self.add_product(&mut sum, a, b));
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

    #[doc(hidden)]
    fn add_product(&self, sum: &mut Self::Elem, a: &Self::Elem, b: &Self::Elem) {
        *sum = self.add(sum, &self.mul(a, b));
    }

    /// The words of memory that `a` takes, roughly.
    #[doc(hidden)]
    fn weight(&self, _a: &Self::Elem) -> usize {
        4
    }

    /// The product of two nonempty lists of coefficients.
    #[doc(hidden)]
    fn convolve(&self, a: &[Self::Elem], b: &[Self::Elem]) -> Vec<Self::Elem> {
        dense::karatsuba(self, a, b)
    }

    /// The sum of such products.
    #[doc(hidden)]
    fn convolve_all(&self, pairs: &[[&[Self::Elem]; 2]]) -> Vec<Self::Elem> {
        dense::sum_of_products(self, pairs)
    }

    /// Subtracts a linear combination of shifted vectors.
    #[doc(hidden)]
    fn subtract_combination(&self, target: &mut [Self::Elem], terms: &[dense::Shifted<'_, Self::Elem>]) {
        for term in terms {
            let factor = self.neg(&term.factor);
            for (entry, value) in
                target.iter_mut().skip(term.offset).zip(term.values).filter(|(_, value)| !self.is_zero(value))
            {
                self.add_product(entry, &factor, value);
            }
        }
    }

    /// What the elements are made of, if they can be taken apart into terms.
    #[doc(hidden)]
    fn structure(&self) -> Option<Structure> {
        None
    }

    /// The ring of this type with exactly that structure.
    #[doc(hidden)]
    fn with_structure(_structure: &Structure) -> Option<Self> {
        None
    }

    /// `a` as a machine integer, if it plainly is one.
    #[doc(hidden)]
    fn small(&self, _a: &Self::Elem) -> Option<i64> {
        None
    }

    /// Appends the terms of `a`, highest first, or fails if it is no sum of terms.
    #[doc(hidden)]
    fn terms(&self, _a: &Self::Elem, _out: &mut Vec<Term>) -> Option<()> {
        None
    }

    /// The sum of distinct nonzero terms, highest first, if it lies in the ring. The first `skip`
    /// powers of each belong to an enclosing ring. The terms are used up.
    #[doc(hidden)]
    fn assemble(&self, _terms: &mut [Term], _skip: usize) -> Option<Self::Elem> {
        None
    }
}

/// A ring without zero divisors.
pub trait Domain: Ring {
    /// The `q` with `q·b = a`, or `None` if there is none or `b` is 0.
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem>;

    /// Division by `b`, prepared for many dividends.
    fn divider<'a>(&'a self, b: &'a Self::Elem) -> impl Fn(&Self::Elem) -> Option<Self::Elem> + Sync + 'a {
        move |a| self.divide(a, b)
    }

    /// Divides all `values` by `b`.
    #[doc(hidden)]
    fn divide_all(&self, values: &mut [Self::Elem], b: &Self::Elem) -> Option<()> {
        let divide = self.divider(b);
        super::matrices::update_all(self, values, &|value| divide(value))
    }

    /// Lets a field of fractions hand work to the ring that it comes from.
    #[doc(hidden)]
    fn route<T: Route<Self>>(&self, work: T) -> T::Output {
        work.here(self)
    }
}

/// A domain with greatest common divisors.
pub trait GcdDomain: Domain {
    /// The greatest common divisor, in normal form; `gcd(0, 0)` is 0.
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    /// The unit that `a` is divided by to give its normal form, such as its sign; 1 for 0.
    fn unit_part(&self, a: &Self::Elem) -> Self::Elem;

    /// A divisor of `b` that has the same gcd with each nonzero value as `b` has.
    #[doc(hidden)]
    fn shared_part(&self, b: &Self::Elem, _values: &[&Self::Elem]) -> Self::Elem {
        b.clone()
    }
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
        let mut rows = [[a.clone(), self.one(), self.zero()], [b.clone(), self.zero(), self.one()]].map(normalised);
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

pub(crate) fn has_several_variables<R: Ring>(ring: &R) -> bool {
    ring.structure().is_some_and(|structure| structure.variables.len() > 1)
}

/// The inverse of an element that is known to be a unit.
pub(crate) fn inverse<R: Domain>(ring: &R, unit: &R::Elem) -> R::Elem {
    ring.divide(&ring.one(), unit).expect("a unit has an inverse")
}

pub(crate) fn power<R: Ring>(ring: &R, base: &R::Elem, exponent: u64) -> R::Elem {
    let Some(top) = exponent.checked_ilog2() else { return ring.one() };
    (0..top).rev().fold(base.clone(), |power, bit| {
        let square = ring.mul(&power, &power);
        if exponent >> bit & 1 == 1 { ring.mul(&square, base) } else { square }
    })
}

pub(crate) fn product<'a, R: Ring<Elem: 'a>>(ring: &R, factors: impl IntoIterator<Item = &'a R::Elem>) -> R::Elem {
    factors.into_iter().fold(ring.one(), |product, factor| ring.mul(&product, factor))
}

pub(crate) fn text<R: Ring>(ring: &R, a: &R::Elem) -> String {
    let mut out = String::new();
    ring.write(a, &mut out);
    out
}

/// Makes a field a [`GcdDomain`], in which every nonzero element is a unit.
macro_rules! field {
    ($(<$($P:ident),*>)? for $Field:ty $(where $($bounds:tt)*)?) => {
        impl$(<$($P),*>)? $crate::ring::GcdDomain for $Field $(where $($bounds)*)? {
            fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
                if self.is_zero(a) && self.is_zero(b) { self.zero() } else { self.one() }
            }

            fn unit_part(&self, a: &Self::Elem) -> Self::Elem {
                if self.is_zero(a) { self.one() } else { a.clone() }
            }
        }

        impl$(<$($P),*>)? $crate::ring::Field for $Field $(where $($bounds)*)? {}
    };
}
pub(crate) use field;
