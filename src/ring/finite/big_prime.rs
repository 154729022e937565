//! GF(p) for a prime of any size.

use super::eliminate::reach;
use super::goal::{Goal, Reached};
use super::lines::Combining;
use super::modulo::IntegersModulo;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Joined;
use crate::ring::dense;
use crate::ring::internals::Internals;
use crate::ring::terms::{Structure, Term};
use crate::ring::traits::{BuiltIn, Domain, FastPaths, Ring, field};

/// The integers modulo a prime of any size. Its elements are the [`Integer`]s in `0..p`.
///
/// Below 2⁶³, [`PrimeField`](crate::ring::PrimeField) is far faster.
///
/// ```
/// use ringmat::{AnyMatrix, Integer, ring::BigPrimeField};
///
/// let field = BigPrimeField::new(Integer::from(2).pow(255) - Integer::from(19))?;
/// let a = "[[2^255, 1], [1, 1]]".parse::<AnyMatrix>()?.to_ring(&field)?;
/// assert_eq!(a.det()?, Integer::from(18));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct BigPrimeField(IntegersModulo);

impl BigPrimeField {
    /// GF(p). Above 2⁶⁴, a prime is a number that passes the Baillie–PSW test.
    ///
    /// # Errors
    /// [`Error::Invalid`] unless `p` is a prime, and [`Error::Limit`] if it is too long to test.
    pub fn new(p: impl Into<Integer>) -> Result<Self> {
        let ring = IntegersModulo::new(p)?;
        if !ring.is_field() {
            let modulus = abridged(&ring.modulus().to_string());
            return Err(Error::Invalid(format!(
                "the modulus must be a prime, and {modulus} is not"
            )));
        }
        Ok(Self(ring))
    }

    /// For a composite modulus it only carries entries, and divides by units alone.
    pub(crate) fn carrying(ring: IntegersModulo) -> Self {
        Self(ring)
    }

    /// p.
    pub fn modulus(&self) -> &Integer {
        self.0.modulus()
    }
}

impl std::fmt::Debug for BigPrimeField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Ring for BigPrimeField {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn equal(&self, a: &Integer, b: &Integer) -> bool {
        a == b
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        self.0.add(a, b)
    }

    fn neg(&self, a: &Integer) -> Integer {
        self.0.neg(a)
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        self.0.sub(a, b)
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.0.mul(a, b)
    }

    fn integer(&self, n: Integer) -> Integer {
        self.0.integer(n)
    }

    fn dot(&self, pairs: &[(&Integer, &Integer)]) -> Integer {
        self.0.dot(pairs)
    }

    fn write(&self, a: &Integer, out: &mut String) {
        self.0.write(a, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<BigPrimeField> for BuiltIn {
    fn weight(self, field: &BigPrimeField, a: &Integer) -> usize {
        field.0.weight(a)
    }

    fn convolve(self, field: &BigPrimeField, a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
        let over_integers = dense::convolve(&crate::ring::integers::ZZ, a, b);
        Some(
            over_integers
                .into_iter()
                .map(|c| field.integer(c))
                .collect(),
        )
    }

    fn structure(self, field: &BigPrimeField) -> Option<Structure> {
        field.0.structure()
    }

    fn with_structure(self, structure: &Structure) -> Option<BigPrimeField> {
        let coefficients = &structure.coefficients;
        if !structure.variables.is_empty() || coefficients.is_extension() {
            return None;
        }
        BigPrimeField::new(coefficients.characteristic()).ok()
    }

    fn contains(self, field: &BigPrimeField, a: &Integer) -> bool {
        field.0.contains(a)
    }

    fn terms(self, field: &BigPrimeField, a: &Integer, out: &mut Vec<Term>) -> Option<()> {
        field.0.terms(a, out)
    }

    fn assemble(self, field: &BigPrimeField, terms: &mut [Term], skip: usize) -> Option<Integer> {
        field.0.assemble(terms, skip)
    }

    fn reach(
        self,
        field: &BigPrimeField,
        goal: Goal,
        a: &Joined<'_, Integer>,
        settings: &Settings,
    ) -> Result<Option<Reached<Integer>>> {
        reach(&field.0, goal, a, settings).map(Some)
    }
}

impl Domain for BigPrimeField {
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        self.divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a Integer) -> impl Fn(&Integer) -> Option<Integer> + Sync + 'a {
        let reciprocal = self.0.reciprocal(b);
        move |a| Some(self.mul(a, reciprocal.as_ref()?))
    }
}

field!(for BigPrimeField);
