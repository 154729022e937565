//! The one description of a field of coefficients, which is all that the algorithms know of it.

use std::any::Any;
use std::collections::BTreeSet;
use std::fmt::Debug;
use std::ops::Deref;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::functions::Functions;
use super::term::{Term, used_elements};
use super::text::SumWriter;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::modular::engine::basis::{Basis, BasisElement};
use crate::modular::word::scalar::Modulus;

/// A field as a vector space over its prime field. Its ring does the arithmetic, and takes elements apart on the
/// basis that this describes. The defaults suit a prime field.
pub(crate) trait Description: Any + Debug + Send + Sync + RefUnwindSafe {
    fn characteristic(&self) -> Integer;

    fn equals(&self, other: &dyn Any) -> bool;

    /// The name of the least ring that holds these basis elements, and fractions if `has_fractions`.
    fn name(&self, used: &BTreeSet<BasisElement>, has_fractions: bool) -> String;

    /// What follows the name of a ring over it, such as ` where a^2 - 10 = 0`.
    fn conditions(&self) -> String {
        String::new()
    }

    /// The p of a GF(p) whose elements are words.
    fn word_modulus(&self) -> Option<u64> {
        None
    }

    fn is_domain(&self) -> bool {
        true
    }

    /// Whether it is one declared field, and not the least that holds the elements in use.
    fn is_extension(&self) -> bool {
        false
    }

    /// The engine's view of a subfield that holds these elements, if it has images modulo primes.
    fn basis(&self, _used: &BTreeSet<BasisElement>) -> Option<Basis> {
        None
    }

    /// The same for work that takes only the first embedding of a prime.
    fn partial_basis(&self, used: &BTreeSet<BasisElement>) -> Option<Basis> {
        self.basis(used)
    }

    /// The engine's way round where there are no images, for sums of products of so many entries.
    fn cover(&self, _factors: usize) -> Option<Box<dyn Cover + '_>> {
        None
    }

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

    /// Appends the sum of the coefficients of these terms.
    fn write_number(&self, terms: &[Term], out: &mut String) {
        let mut sum = SumWriter::new(out);
        for term in terms {
            sum.multiple(|out| term.write_fraction(out), &self.spelling(term.element));
        }
    }

    /// The real and the imaginary part of a basis element times 2^`precision`, each with an error below 1. `None`
    /// if the field is not embedded in the complex numbers.
    fn value(&self, _element: BasisElement, _precision: usize) -> Option<[Integer; 2]> {
        None
    }

    fn is_complex(&self) -> bool {
        self.value(BasisElement::ONE, 0).is_some()
    }

    /// Fails unless its ring's conjugates are the true ones.
    fn require_conjugates(&self) -> Result<()> {
        Ok(())
    }

    fn is_real(&self, element: BasisElement) -> bool {
        element == BasisElement::ONE
    }

    /// `I`, if it is a basis element.
    fn imaginary_unit(&self) -> Option<BasisElement> {
        None
    }
}

/// Polynomials over Z or GF(p) that map onto the coefficients. The defaults suit Z itself.
///
/// Minors are polynomials in the entries, so they can be computed there.
pub(crate) trait Cover: Send + Sync {
    /// Its own variables, which come after those of a ring.
    fn generators(&self) -> usize {
        0
    }

    fn modulus(&self) -> Option<Modulus> {
        None
    }

    /// Turns a basis element into powers of the generators.
    fn raise(&self, _term: &mut Term) {}

    /// The image of a sum of terms without denominators, highest first.
    fn lower(&self, terms: Vec<Term>) -> Vec<Term> {
        terms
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

    pub fn of_shared(description: Arc<dyn Description>) -> Self {
        Self(Some(description))
    }

    /// As [`Coefficients::get`], for keeping.
    pub fn shared<D: Description>(&self) -> Option<Arc<D>> {
        let description: Arc<dyn Any + Send + Sync> = self.0.clone()?;
        description.downcast().ok()
    }

    /// The description, if it is of this type.
    pub fn get<D: Description>(&self) -> Option<&D> {
        let description: &dyn Any = &**self;
        description.downcast_ref()
    }

    pub fn is_rational(&self) -> bool {
        self.0.is_none()
    }

    pub fn has_cover(&self) -> bool {
        self.is_extension() || self.is_finite() && self.word_modulus().is_none()
    }

    pub fn is_finite(&self) -> bool {
        !self.characteristic().is_zero()
    }

    /// The engine's view of a subfield that holds these terms.
    pub fn basis_for<'a>(&self, terms: impl IntoIterator<Item = &'a Term>) -> Option<Basis> {
        self.basis(&used_elements(terms))
    }

    /// As [`Description::partial_basis`].
    pub fn partial_basis_for<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term>,
    ) -> Option<Basis> {
        self.partial_basis(&used_elements(terms))
    }

    /// The name of the whole field, for a message.
    pub fn full_name(&self) -> String {
        self.name(&BTreeSet::new(), true) + &self.conditions()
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

    /// The coefficients that hold both, if one of them does. Integers map into any ring.
    pub fn join(&self, other: &Self) -> Result<Self> {
        if self.is_rational() {
            return Ok(other.clone());
        }
        if other.is_rational() || self == other {
            return Ok(self.clone());
        }
        if self.is_finite() != other.is_finite() {
            return Err(Self::no_meaning_modulo_a_prime());
        }
        let [own, other] = [self, other].map(Self::full_name);
        Err(Error::Invalid(format!(
            "one matrix is over {own} and the other over {other}"
        )))
    }

    pub fn no_meaning_modulo_a_prime() -> Error {
        let message = "`I` and square roots have no single meaning modulo a prime\nhint: write the residue that you mean, or name the root with `--where`";
        Error::Unsupported(message.into())
    }
}

/// What the elements of a built-in ring are made of.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Structure {
    /// The outermost first.
    pub(crate) variables: Vec<String>,
    pub(crate) coefficients: Coefficients,
    /// What some of the variables stand for.
    pub(crate) functions: Functions,
}

impl Structure {
    pub(crate) fn of_constants(coefficients: Coefficients) -> Self {
        Self {
            coefficients,
            ..Self::default()
        }
    }

    /// Whether no relation holds between the variables, so that they can be given any values.
    pub(crate) fn has_free_variables(&self) -> bool {
        self.functions
            .0
            .as_ref()
            .is_none_or(|calls| !calls.has_relations())
    }

    /// The variables that stand for no function.
    pub(crate) fn plain_variables(&self) -> Vec<String> {
        self.variables
            .iter()
            .filter(|name| !self.functions.have_variable(name))
            .cloned()
            .collect()
    }

    /// Fails unless the ring's conjugates are the true ones.
    pub(crate) fn require_conjugates(&self) -> Result<()> {
        if self
            .functions
            .0
            .as_ref()
            .is_some_and(|calls| !calls.has_conjugates())
        {
            return Err(Error::Unsupported(
                "this needs complex conjugates, which the root of a complex polynomial lacks"
                    .into(),
            ));
        }
        self.coefficients.require_conjugates()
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
        self.variables.order_by(|a, b| key(a).cmp(&key(b)));
        self.variables.dedup();
        self
    }
}
