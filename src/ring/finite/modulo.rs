//! Z/N.

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::Arc;

use super::lines::Combining;
use super::packed::{Packed, sum_of_products};
use crate::base::error::{Error, Result};
use crate::base::integer::{Integer, Reducer};
use crate::modular::long::is_probable_prime;
use crate::modular::word::decimal::write_integer;
use crate::ring::terms::{BasisElement, Coefficients, Cover, Description, Structure, Term};
use crate::ring::traits::{BuiltIn, FastPaths, Ring};

/// The integers modulo any N ≥ 2. Its elements are the [`Integer`]s in `0..N`.
///
/// It may have zero divisors, so it is no [`Domain`](crate::ring::Domain), and has operations of its own. None of them
/// factors N.
///
/// ```
/// use ringmat::{AnyMatrix, Integer, ring::IntegersModulo};
///
/// let ring = IntegersModulo::new(26)?;
/// let key = ringmat::Matrix::from_rows([[3, 3], [2, 5]])?.map(|&entry| Integer::from(entry));
/// assert_eq!(ring.inverse(&key)?.entries(), [15, 17, 20, 9].map(Integer::from));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone)]
pub struct IntegersModulo(Arc<Modulo>);

/// The description of Z/N, which is GF(N) for a prime.
pub(crate) struct Modulo {
    modulus: Integer,
    reducer: Reducer,
    is_prime: bool,
}

impl IntegersModulo {
    /// Z/N.
    ///
    /// # Errors
    /// [`Error::Invalid`] if N is below 2, and [`Error::Limit`] if it is too long to be told from a prime.
    pub fn new(modulus: impl Into<Integer>) -> Result<Self> {
        let modulus = modulus.into();
        if modulus < Integer::from(2) {
            return Err(Error::Invalid(format!(
                "the modulus must be at least 2, and {modulus} is not"
            )));
        }
        let is_prime = is_probable_prime(&modulus)?;
        Ok(Self::of(modulus, is_prime))
    }

    pub(crate) fn of(modulus: Integer, is_prime: bool) -> Self {
        Self(Arc::new(Modulo {
            reducer: Reducer::new(&modulus),
            modulus,
            is_prime,
        }))
    }

    pub(crate) fn described_by(coefficients: &Coefficients) -> Option<Self> {
        coefficients.shared().map(Self)
    }

    pub(crate) fn coefficients(&self) -> Coefficients {
        Coefficients::of_shared(self.0.clone())
    }

    /// N.
    pub fn modulus(&self) -> &Integer {
        &self.0.modulus
    }

    pub(crate) fn is_field(&self) -> bool {
        self.0.is_prime
    }

    #[inline]
    pub(crate) fn reduce(&self, a: Integer) -> Integer {
        self.0.reducer.reduce(a)
    }
}

impl std::fmt::Debug for Modulo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.name(&BTreeSet::new(), true))
    }
}

impl std::fmt::Debug for IntegersModulo {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for IntegersModulo {
    fn eq(&self, other: &Self) -> bool {
        self.modulus() == other.modulus()
    }
}

impl Eq for IntegersModulo {}

impl Description for Modulo {
    fn characteristic(&self) -> Integer {
        self.modulus.clone()
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other
            .downcast_ref()
            .is_some_and(|other: &Self| other.modulus == self.modulus)
    }

    fn name(&self, _: &BTreeSet<BasisElement>, _: bool) -> String {
        if self.is_prime {
            format!("GF({})", self.modulus)
        } else {
            format!("Z/{}", self.modulus)
        }
    }

    fn is_domain(&self) -> bool {
        self.is_prime
    }

    fn cover(&self, _: usize) -> Option<Box<dyn Cover + '_>> {
        Some(Box::new(OverIntegers))
    }
}

/// A ring reduces the integers that it assembles.
struct OverIntegers;

impl Cover for OverIntegers {}

impl Ring for IntegersModulo {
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
        let sum = a + b;
        if sum >= *self.modulus() {
            sum - self.modulus()
        } else {
            sum
        }
    }

    fn neg(&self, a: &Integer) -> Integer {
        if a.is_zero() {
            Integer::ZERO
        } else {
            self.modulus() - a
        }
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        let difference = a - b;
        if difference.is_negative() {
            difference + self.modulus()
        } else {
            difference
        }
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.reduce(a * b)
    }

    fn integer(&self, n: Integer) -> Integer {
        self.reduce(n)
    }

    fn dot(&self, pairs: &[(&Integer, &Integer)]) -> Integer {
        self.reduce(sum_of_products(pairs, self.modulus().words().len()))
    }

    fn write(&self, a: &Integer, out: &mut String) {
        write_integer(a, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<IntegersModulo> for BuiltIn {
    fn weight(self, ring: &IntegersModulo, _: &Integer) -> usize {
        3 + ring.modulus().words().len()
    }

    fn structure(self, ring: &IntegersModulo) -> Option<Structure> {
        Some(Structure::of_constants(ring.coefficients()))
    }

    fn contains(self, ring: &IntegersModulo, a: &Integer) -> bool {
        !a.is_negative() && a < ring.modulus()
    }

    fn terms(self, _: &IntegersModulo, a: &Integer, out: &mut Vec<Term>) -> Option<()> {
        if !a.is_zero() {
            out.push(Term::constant(a.clone()));
        }
        Some(())
    }

    fn assemble(self, ring: &IntegersModulo, terms: &mut [Term], _: usize) -> Option<Integer> {
        let [term] = terms else {
            return terms.is_empty().then_some(Integer::ZERO);
        };
        if !term.is_plain() {
            return None;
        }
        let numerator = ring.reduce(std::mem::take(&mut term.numerator));
        if term.denominator.is_one() {
            return Some(numerator);
        }
        Some(ring.mul(&numerator, &ring.reciprocal(&term.denominator)?))
    }
}

impl Combining for IntegersModulo {
    type Lines = Packed;

    fn lines(&self, length: usize, _: usize) -> Packed {
        Packed::new(length, (self.modulus() - Integer::ONE).bits())
    }

    fn push(&self, lines: &mut Packed, line: &[Integer]) {
        lines.push(line);
    }

    fn subtract(
        &self,
        target: &mut [Integer],
        factors: &[&Integer],
        lines: &Packed,
        positions: &[usize],
    ) {
        let differences =
            lines.combine(factors, positions, &|j, sum| self.reduce(&target[j] - sum));
        for (&j, difference) in positions.iter().zip(differences) {
            target[j] = difference;
        }
    }

    fn reciprocal(&self, a: &Integer) -> Option<Integer> {
        let (common, reciprocal, _) = a.extended_gcd(self.modulus());
        common.is_one().then(|| self.reduce(reciprocal))
    }
}
