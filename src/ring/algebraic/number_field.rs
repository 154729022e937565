//! A number field.

use std::sync::Arc;

use super::number::Number;
use super::tower::Tower;
use crate::base::integer::Integer;
use crate::ring::terms::{Coefficients, Structure, Term};
use crate::ring::traits::{BuiltIn, Domain, FastPaths, Ring, field};

/// Q with algebraic numbers, each given by a relation.
///
/// ```
/// use ringmat::{Reader, ring::{NumberField, Ring}};
///
/// let field = NumberField::new(&["a^3 = 2"])?;
/// let (any, _) = Reader::new().relation("a^3 = 2").read(b"[[a, 1], [2, a^2]]")?;
/// assert!(field.is_zero(&any.to_ring(&field)?.det()?));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct NumberField(Arc<Tower>);

/// An element of a [`NumberField`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct AlgebraicNumber(pub(crate) Number);

impl NumberField {
    pub(crate) fn of(tower: Arc<Tower>) -> Self {
        Self(tower)
    }

    /// The degree over Q.
    pub fn degree(&self) -> usize {
        self.0.algebra.degree()
    }

    /// The number that a relation has named.
    pub fn generator(&self, name: &str) -> Option<AlgebraicNumber> {
        self.0
            .value_of(&super::level::Atom::Named(name.to_owned()))
            .cloned()
            .map(AlgebraicNumber)
    }
}

impl Eq for NumberField {}

impl std::fmt::Debug for NumberField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Ring for NumberField {
    type Elem = AlgebraicNumber;

    fn zero(&self) -> AlgebraicNumber {
        AlgebraicNumber::default()
    }

    fn one(&self) -> AlgebraicNumber {
        AlgebraicNumber(self.0.algebra.one())
    }

    fn is_zero(&self, a: &AlgebraicNumber) -> bool {
        a.0.coordinates().is_empty()
    }

    fn is_one(&self, a: &AlgebraicNumber) -> bool {
        a.0.is_integral() && matches!(a.0.coordinates(), [only] if only.is_one())
    }

    fn equal(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> bool {
        a == b
    }

    fn add(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> AlgebraicNumber {
        AlgebraicNumber(self.0.algebra.add(&a.0, &b.0))
    }

    fn neg(&self, a: &AlgebraicNumber) -> AlgebraicNumber {
        AlgebraicNumber(self.0.algebra.neg(&a.0))
    }

    fn mul(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> AlgebraicNumber {
        AlgebraicNumber(self.0.algebra.mul(&a.0, &b.0))
    }

    fn integer(&self, n: Integer) -> AlgebraicNumber {
        AlgebraicNumber(self.0.algebra.integer(n))
    }

    fn dot(&self, pairs: &[(&AlgebraicNumber, &AlgebraicNumber)]) -> AlgebraicNumber {
        let pairs: smallvec::SmallVec<[_; 8]> = pairs.iter().map(|(a, b)| (&a.0, &b.0)).collect();
        AlgebraicNumber(self.0.algebra.dot(&pairs))
    }

    /// A field that lacks its conjugates, or whose relations say no root, leaves `a` as it is. The operations that
    /// need a conjugate refuse such a field.
    fn conjugate(&self, a: &AlgebraicNumber) -> AlgebraicNumber {
        self.0
            .conjugate(&a.0)
            .map_or_else(|| a.clone(), AlgebraicNumber)
    }

    fn write(&self, a: &AlgebraicNumber, out: &mut String) {
        self.0.write(&a.0, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<NumberField> for BuiltIn {
    fn weight(self, _: &NumberField, a: &AlgebraicNumber) -> usize {
        let coordinates = a.0.coordinates();
        let longest = coordinates
            .iter()
            .map(|c| c.words().len())
            .max()
            .unwrap_or(0);
        3 + coordinates.len() * (3 + longest) + a.0.denominator().words().len()
    }

    fn structure(self, field: &NumberField) -> Option<Structure> {
        Some(Structure::of_constants(Coefficients::of_shared(
            field.0.clone(),
        )))
    }

    fn with_structure(self, structure: &Structure) -> Option<NumberField> {
        structure
            .coefficients
            .shared()
            .filter(|_| structure.is_numbers())
            .map(NumberField)
    }

    fn contains(self, field: &NumberField, a: &AlgebraicNumber) -> bool {
        a.0.coordinates().len() <= field.degree()
    }

    fn terms(self, _: &NumberField, a: &AlgebraicNumber, out: &mut Vec<Term>) -> Option<()> {
        a.0.append_terms(out);
        Some(())
    }

    fn assemble(
        self,
        field: &NumberField,
        terms: &mut [Term],
        _: usize,
    ) -> Option<AlgebraicNumber> {
        field.0.algebra.of_terms(terms).map(AlgebraicNumber)
    }
}

impl Domain for NumberField {
    fn divide(&self, a: &AlgebraicNumber, b: &AlgebraicNumber) -> Option<AlgebraicNumber> {
        self.divider(b)(a)
    }

    fn divider<'a>(
        &'a self,
        b: &'a AlgebraicNumber,
    ) -> impl Fn(&AlgebraicNumber) -> Option<AlgebraicNumber> + Sync + 'a {
        let reciprocal = self.0.algebra.reciprocal(&b.0);
        move |a| {
            Some(AlgebraicNumber(
                self.0.algebra.mul(&a.0, reciprocal.as_ref()?),
            ))
        }
    }
}

field!(for NumberField);
