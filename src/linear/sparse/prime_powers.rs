//! Elimination modulo a power of a prime, with the pivots that the prime does not divide.

use super::elimination::eliminate;
use super::remainder::{Remainder, Rule};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::Sparse;
use crate::modular::word::scalar::Modulus;
use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Domain, Ring};

/// It passes for a domain, and divides by units only.
#[derive(Clone, Copy)]
pub(crate) struct PrimePower {
    pub prime: u64,
    pub modulus: Modulus,
}

impl PrimePower {
    pub fn is_unit(&self, a: u64) -> bool {
        !a.is_multiple_of(self.prime)
    }

    /// What is left is dense, or a multiple of the prime.
    pub fn eliminate_units(&self, a: Sparse<u64>, settings: &Settings) -> Result<Remainder<u64>> {
        let rule = Rule {
            admits: &|&entry| self.is_unit(entry),
            is_overgrown: &|_| false,
        };
        eliminate(self, a, &rule, settings)
    }
}

impl Ring for PrimePower {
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
    fn add(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.add(*a, *b)
    }

    fn neg(&self, a: &u64) -> u64 {
        self.modulus.neg(*a)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.mul(*a, *b)
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<PrimePower> for BuiltIn {
    fn weight(self, _: &PrimePower, _: &u64) -> usize {
        1
    }
}

impl Domain for PrimePower {
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a u64) -> impl Fn(&u64) -> Option<u64> + Sync + 'a {
        let reciprocal = self.is_unit(*b).then(|| self.modulus.inverse(*b));
        move |a| Some(self.mul(a, &reciprocal?))
    }
}
