//! GF(p).

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::dense::Shifted;
use super::terms::{BasisElement, Coefficients, Description, Structure, Term};
use super::traits::{BuiltIn, FastPaths, field};
use super::{Domain, Ring};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::modular::engine::basis::Basis;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::primes::is_prime;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::{convolution, polynomial};

/// The integers modulo a prime below 2⁶³. Its elements are the `u64`s in `0..p`.
#[derive(Clone)]
pub struct PrimeField {
    modulus: Modulus,
    kernel: Arc<Kernel>,
    coefficients: Coefficients,
}

impl PrimeField {
    /// GF(p).
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `p` is a prime below 2⁶³.
    pub fn new(p: u64) -> Result<Self> {
        if p >> 63 != 0 || !is_prime(p) {
            return Err(Error::Invalid(format!(
                "the modulus must be a prime below 2^63, and {p} is not"
            )));
        }
        Ok(Self::of(Modulus::new(p)))
    }

    pub(crate) fn of(modulus: Modulus) -> Self {
        Self {
            modulus,
            kernel: Arc::new(Kernel::single(modulus)),
            coefficients: Coefficients::new(Residues(modulus)),
        }
    }

    pub(crate) fn coefficients(&self) -> &Coefficients {
        &self.coefficients
    }

    /// p.
    pub fn modulus(&self) -> u64 {
        self.modulus.p
    }
}

/// The description of GF(p).
#[derive(Debug, PartialEq)]
pub(crate) struct Residues(Modulus);

impl Residues {
    pub fn field(&self) -> PrimeField {
        PrimeField::of(self.0)
    }
}

impl Description for Residues {
    fn characteristic(&self) -> Integer {
        self.0.p.into()
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn name(&self, _: &BTreeSet<BasisElement>, _: bool) -> String {
        format!("GF({})", self.0.p)
    }

    fn word_modulus(&self) -> Option<u64> {
        Some(self.0.p)
    }

    fn basis(&self, _: &BTreeSet<BasisElement>) -> Option<Basis> {
        Some(Basis::of_residues(self.0))
    }
}

impl std::fmt::Debug for PrimeField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "GF({})", self.modulus.p)
    }
}

impl PartialEq for PrimeField {
    fn eq(&self, other: &Self) -> bool {
        self.modulus == other.modulus
    }
}

impl Eq for PrimeField {}

impl Ring for PrimeField {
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

    #[inline]
    fn neg(&self, a: &u64) -> u64 {
        self.modulus.neg(*a)
    }

    #[inline]
    fn sub(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.sub(*a, *b)
    }

    #[inline]
    fn mul(&self, a: &u64, b: &u64) -> u64 {
        self.modulus.mul(*a, *b)
    }

    #[inline]
    fn integer(&self, n: Integer) -> u64 {
        n.residue(self.modulus.p)
    }

    fn dot(&self, pairs: &[(&u64, &u64)]) -> u64 {
        self.modulus.dot(pairs.iter().map(|&(&a, &b)| (a, b)))
    }

    #[inline]
    fn write(&self, a: &u64, out: &mut String) {
        out.push_str(itoa::Buffer::new().format(*a));
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<PrimeField> for BuiltIn {
    fn weight(self, _: &PrimeField, _: &u64) -> usize {
        1
    }

    fn convolve(self, ring: &PrimeField, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        Some(convolution::product(&ring.kernel, a, b))
    }

    fn convolve_all(self, ring: &PrimeField, pairs: &[[&[u64]; 2]]) -> Option<Vec<u64>> {
        Some(convolution::sum_of_products(&ring.kernel, pairs))
    }

    fn divide_lists(self, ring: &PrimeField, a: &mut Vec<u64>, b: &[u64]) -> Option<Vec<u64>> {
        Some(polynomial::divide(&ring.kernel, a, b))
    }

    fn gcd_of_lists(self, ring: &PrimeField, a: &[u64], b: &[u64]) -> Option<Vec<u64>> {
        Some(polynomial::gcd(&ring.kernel, a.to_vec(), b.to_vec()))
    }

    fn subtract_combination(
        self,
        ring: &PrimeField,
        target: &mut [u64],
        terms: &[Shifted<'_, u64>],
    ) {
        ring.kernel.subtract_combination(target, terms);
    }

    fn residues(self, a: &Matrix<u64>) -> Option<&Matrix<u64>> {
        Some(a)
    }

    #[inline]
    fn of_residue(self, _: &PrimeField, residue: u64) -> u64 {
        residue
    }

    fn structure(self, ring: &PrimeField) -> Option<Structure> {
        Some(Structure::of_constants(ring.coefficients.clone()))
    }

    fn with_structure(self, structure: &Structure) -> Option<PrimeField> {
        PrimeField::new(
            structure
                .coefficients
                .word_modulus()
                .filter(|_| structure.variables.is_empty())?,
        )
        .ok()
    }

    #[inline]
    fn small(self, _: &PrimeField, a: &u64) -> Option<i64> {
        i64::try_from(*a).ok()
    }

    fn terms(self, _: &PrimeField, a: &u64, out: &mut Vec<Term>) -> Option<()> {
        out.extend((*a != 0).then(|| Term::constant((*a).into())));
        Some(())
    }

    fn assemble(self, ring: &PrimeField, terms: &mut [Term], _: usize) -> Option<u64> {
        match terms {
            [] => Some(0),
            [term] if term.is_plain() => ring.divide(
                &term.numerator.residue(ring.modulus.p),
                &term.denominator.residue(ring.modulus.p),
            ),
            _ => None,
        }
    }

    #[inline]
    fn contains(self, ring: &PrimeField, a: &u64) -> bool {
        *a < ring.modulus.p
    }
}

impl Domain for PrimeField {
    fn divide(&self, a: &u64, b: &u64) -> Option<u64> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a u64) -> impl Fn(&u64) -> Option<u64> + Sync + 'a {
        let inverse = (*b != 0).then(|| if *b == 1 { 1 } else { self.modulus.inverse(*b) });
        move |a| Some(self.modulus.mul(*a, inverse?))
    }
}

field!(for PrimeField);
