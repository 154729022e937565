//! A finite field whose elements are words: GF(p), or an extension that has enough points.

use std::sync::Arc;

use super::dense::Shifted;
use super::internals::Internals;
use super::prime_field::PrimeField;
use super::traits::{BuiltIn, Domain, FastPaths, Ring, field};
use crate::base::integer::Integer;
use crate::modular::word::galois::Galois;
use crate::modular::word::scalar::{Modulus, Sequence};

#[derive(Clone)]
pub(crate) struct WordField {
    pub prime: Modulus,
    base: PrimeField,
    extension: Option<Arc<Galois>>,
}

impl WordField {
    pub fn of(prime: Modulus) -> Self {
        Self {
            prime,
            base: PrimeField::of(prime),
            extension: None,
        }
    }

    /// A field over GF(p) to draw points from. It grows with the attempts that have failed.
    pub fn for_points(prime: Modulus, attempt: usize) -> Self {
        Self {
            extension: Galois::new(prime, 12 + 4 * attempt).map(Arc::new),
            ..Self::of(prime)
        }
    }

    /// Over GF(p). It is 1 or a prime.
    pub fn degree(&self) -> usize {
        self.extension.as_ref().map_or(1, |field| field.degree)
    }

    pub fn size(&self) -> u64 {
        self.prime.p.pow(self.degree() as u32)
    }

    pub fn random(&self, random: &mut Sequence) -> u64 {
        match &self.extension {
            Some(field) => field.element(|_| random.below(self.prime.p)),
            None => random.below(self.prime.p),
        }
    }

    pub fn random_unit(&self, random: &mut Sequence) -> u64 {
        self.random(random).max(1)
    }

    fn prime_field(&self) -> Option<&PrimeField> {
        self.extension.is_none().then_some(&self.base)
    }
}

impl Ring for WordField {
    type Elem = u64;

    fn zero(&self) -> u64 {
        0
    }

    fn one(&self) -> u64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u64) -> bool {
        *a == 0
    }

    #[inline]
    fn equal(&self, a: &u64, b: &u64) -> bool {
        a == b
    }

    #[inline]
    fn add(&self, a: &u64, b: &u64) -> u64 {
        match &self.extension {
            Some(field) => field.add(*a, *b),
            None => self.prime.add(*a, *b),
        }
    }

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        match &self.extension {
            Some(field) => field.neg(*a),
            None => self.prime.neg(*a),
        }
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        match &self.extension {
            Some(field) => field.mul(*a, *b),
            None => self.prime.mul(*a, *b),
        }
    }

    fn integer(&self, n: Integer) -> u64 {
        n.residue(self.prime.p)
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<WordField> for BuiltIn {
    fn convolve(self, ring: &WordField, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        PrimeField::fast_paths().convolve(ring.prime_field()?, a, b)
    }

    fn convolve_all(self, ring: &WordField, pairs: &[[&[u64]; 2]]) -> Option<Vec<u64>> {
        PrimeField::fast_paths().convolve_all(ring.prime_field()?, pairs)
    }

    fn divide_lists(self, ring: &WordField, a: &mut Vec<u64>, b: &[u64]) -> Option<Vec<u64>> {
        PrimeField::fast_paths().divide_lists(ring.prime_field()?, a, b)
    }

    fn gcd_of_lists(self, ring: &WordField, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        PrimeField::fast_paths().gcd_of_lists(ring.prime_field()?, a, b)
    }

    fn subtract_combination(
        self,
        ring: &WordField,
        target: &mut [u64],
        terms: &[Shifted<'_, u64>],
    ) {
        if let Some(base) = ring.prime_field() {
            return base.subtract_combination(target, terms);
        }
        for term in terms {
            let factor = ring.neg(&term.factor);
            for (entry, value) in target.iter_mut().skip(term.offset).zip(term.values) {
                ring.add_product(entry, &factor, value);
            }
        }
    }
}

impl Domain for WordField {
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a u64) -> impl Fn(&u64) -> Option<u64> + Sync + 'a {
        let reciprocal = match &self.extension {
            Some(field) if *b >= self.prime.p => field.pow(*b, field.size() - 2),
            _ => self.prime.inverse(*b),
        };
        move |a| (*b != 0).then(|| self.mul(a, &reciprocal))
    }
}

field!(for WordField);
