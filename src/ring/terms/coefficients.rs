//! The one description of a field of coefficients, which is all that the algorithms know of it.

use std::any::Any;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::term::{Term, used_elements};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::modular::engine::basis::{Basis, BasisElement};

/// A field as a vector space over its prime field. Its ring does the arithmetic, and takes elements apart on the
/// basis that this describes. The defaults suit a prime field.
pub(crate) trait Description: Any + Debug + Send + Sync + RefUnwindSafe {
    fn characteristic(&self) -> Integer;

    fn equals(&self, other: &dyn Any) -> bool;

    /// The name of the least ring that holds these basis elements, and fractions if `has_fractions`.
    fn name(&self, used: &BTreeSet<BasisElement>, has_fractions: bool) -> String;

    /// The engine's view of a subfield that holds these elements. With `None`, the ring's own arithmetic is used.
    fn basis(&self, used: &BTreeSet<BasisElement>) -> Option<Basis>;

    /// The degree over the prime field of the least subfield that holds these elements.
    fn degree(&self, _used: &BTreeSet<BasisElement>) -> f64 {
        1.0
    }

    /// Fails if products of these elements could be past what a term can hold.
    fn check_limits(&self, _used: &BTreeSet<BasisElement>) -> Result<()> {
        Ok(())
    }

    /// At least log₂ of the modulus of a basis element, in every complex embedding.
    fn size_bits(&self, _element: BasisElement) -> f64 {
        0.0
    }

    /// A basis element in the plain syntax; nothing for 1.
    fn spelling(&self, _element: BasisElement) -> String {
        String::new()
    }

    /// The real and the imaginary part of a basis element times 2^`precision`, each with an error below 1. `None`
    /// if the field is not embedded in the complex numbers.
    fn value(&self, _element: BasisElement, _precision: usize) -> Option<[Integer; 2]> {
        None
    }

    fn is_real(&self, element: BasisElement) -> bool {
        element == BasisElement::ONE
    }

    /// `I`, if it is a basis element.
    fn imaginary_unit(&self) -> Option<BasisElement> {
        None
    }
}

#[derive(Debug, PartialEq)]
struct RationalField;

impl Description for RationalField {
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.is::<Self>()
    }

    fn name(&self, _: &BTreeSet<BasisElement>, has_fractions: bool) -> String {
        if has_fractions { "Q" } else { "Z" }.to_owned()
    }

    fn basis(&self, _: &BTreeSet<BasisElement>) -> Option<Basis> {
        Some(Basis::default())
    }

    fn value(&self, _: BasisElement, precision: usize) -> Option<[Integer; 2]> {
        Some([Integer::ONE.shl(precision), Integer::ZERO])
    }
}

/// A shared [`Description`]; by default that of Q.
#[derive(Clone, Debug, Default)]
pub(crate) struct Coefficients(Option<Arc<dyn Description>>);

impl Deref for Coefficients {
    type Target = dyn Description;

    fn deref(&self) -> &dyn Description {
        self.0.as_deref().unwrap_or(&RationalField)
    }
}

impl PartialEq for Coefficients {
    fn eq(&self, other: &Self) -> bool {
        self.equals(&**other)
    }
}

impl Coefficients {
    pub fn new(description: impl Description) -> Self {
        Self(Some(Arc::new(description)))
    }

    /// The description, if it is of this type.
    pub fn get<D: Description>(&self) -> Option<&D> {
        let description: &dyn Any = &**self;
        description.downcast_ref()
    }

    pub fn is_rational(&self) -> bool {
        self.0.is_none()
    }

    pub fn is_finite(&self) -> bool {
        !self.characteristic().is_zero()
    }

    /// The characteristic, if it is not 0 and fits in a word.
    pub fn word_modulus(&self) -> Option<u64> {
        self.characteristic()
            .to_i64()
            .filter(|&p| p > 0)
            .map(i64::unsigned_abs)
    }

    pub fn is_complex(&self) -> bool {
        self.value(BasisElement::ONE, 0).is_some()
    }

    /// The engine's view of a subfield that holds these terms.
    pub fn basis_for<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Option<Basis> {
        self.basis(&used_elements(terms))
    }

    /// The real and the imaginary part of a term's coefficient times 2^`precision`, each with an error below 2.
    pub fn fixed_point(&self, term: &Term, precision: usize) -> [Integer; 2] {
        if term.is_plain() {
            return [
                term.numerator.shl(precision).div_euclid(&term.denominator),
                Integer::ZERO,
            ];
        }
        // The fraction is below 2^spare, so the element's error counts for less than 1. Rounding adds as much.
        let spare = (term.numerator.bits() + 1).saturating_sub(term.denominator.bits());
        let parts = self
            .value(term.element, precision + spare)
            .expect("the coefficients are complex numbers");
        parts.map(|part| (part * &term.numerator).div_euclid(&term.denominator.shl(spare)))
    }

    /// The coefficients that hold both. Integers map into any ring.
    fn join(&self, other: &Self) -> Result<Self> {
        if self.is_rational() {
            return Ok(other.clone());
        }
        if other.is_rational() || self == other {
            return Ok(self.clone());
        }
        if self.is_finite() != other.is_finite() {
            return Err(Self::no_meaning_modulo_a_prime());
        }
        let [own, other] = [self, other].map(|field| field.name(&BTreeSet::new(), true));
        Err(Error::Invalid(format!(
            "one matrix is over {own} and the other over {other}"
        )))
    }

    pub fn no_meaning_modulo_a_prime() -> Error {
        let message = "`I` and square roots have no single meaning modulo a prime\nhint: write the residue that you mean";
        Error::Unsupported(message.into())
    }
}

/// What the elements of a built-in ring are made of.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    /// The outermost first.
    pub(crate) variables: Vec<String>,
    pub(crate) coefficients: Coefficients,
}

impl Structure {
    pub(crate) fn of_constants(coefficients: Coefficients) -> Self {
        Self {
            variables: Vec::new(),
            coefficients,
        }
    }

    pub(crate) fn constants(&self) -> Self {
        Self::of_constants(self.coefficients.clone())
    }

    /// Whether the elements are numbers of characteristic 0.
    pub(crate) fn is_numbers(&self) -> bool {
        self.variables.is_empty() && !self.coefficients.is_finite()
    }

    /// With these variables too, and all in alphabetical order, but `x2` before `x10`.
    pub(crate) fn with_variables<'a>(mut self, names: impl IntoIterator<Item = &'a str>) -> Self {
        fn key(name: &str) -> (&str, usize, &str) {
            (
                name.trim_end_matches(|c: char| c.is_ascii_digit()),
                name.len(),
                name,
            )
        }
        self.variables.extend(names.into_iter().map(str::to_owned));
        self.variables.sort_by(|a, b| key(a).cmp(&key(b)));
        self.variables.dedup();
        self
    }

    /// The least structure that holds both.
    pub(crate) fn join(&self, other: &Self) -> Result<Self> {
        let coefficients = self.coefficients.join(&other.coefficients)?;
        let own = Self {
            variables: self.variables.clone(),
            coefficients,
        };
        Ok(own.with_variables(other.variables.iter().map(String::as_str)))
    }
}
