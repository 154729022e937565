//! GF(q).

use std::sync::Arc;

use super::binary::Binary;
use super::eliminate::reach;
use super::goal::{Goal, Reached};
use super::lines::Combining;
use super::logarithms::Logarithms;
use super::packed::Packed;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Joined;
use crate::modular::long::{digits_in_base, number_in_base};
use crate::ring::algebraic::{Number, Tower};
use crate::ring::terms::{Coefficients, Structure, Term};
use crate::ring::traits::{BuiltIn, Domain, FastPaths, Ring, field};

/// A finite field, given by a prime of any size and the relations of its generators.
///
/// ```
/// use ringmat::{Reader, ring::GaloisField};
///
/// let field = GaloisField::new(2, &["a^8 + a^4 + a^3 + a + 1 = 0"])?;
/// let [x, y] = [0x53, 0xca].map(|byte| field.element(byte).unwrap());
/// let a = ringmat::Matrix::from_rows([[x.clone(), y.clone()], [y, x]])?;
/// assert_eq!(ringmat::rank(&field, &a)?, 2);
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone)]
pub struct GaloisField {
    tower: Arc<Tower>,
    order: Integer,
    /// Of a small field.
    tables: Option<Logarithms>,
    /// Of a larger one, if it fits in two words.
    binary: Option<Binary>,
}

/// An element of a [`GaloisField`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GaloisElement(Integer);

impl GaloisElement {
    /// The number whose digits in base p are the coefficients of 1, a, a², …: 5 for `a² + 1` over GF(2).
    pub fn number(&self) -> &Integer {
        &self.0
    }

    #[inline]
    fn short(&self) -> u16 {
        self.0.words().first().map_or(0, |&word| word as u16)
    }

    fn bits(&self) -> u128 {
        self.0
            .words()
            .iter()
            .rfold(0, |bits, &word| bits << 64 | u128::from(word))
    }

    fn of_bits(bits: u128) -> Self {
        Self(Integer::from_words(
            false,
            &[bits as u64, (bits >> 64) as u64],
        ))
    }

    #[inline]
    fn of_short(number: u16) -> Self {
        Self(number.into())
    }
}

impl GaloisField {
    pub(crate) fn of(tower: Arc<Tower>) -> Self {
        let tables = tower.logarithms();
        Self {
            binary: Binary::of(&tower).filter(|_| tables.is_none()),
            order: tower.algebra.characteristic.pow(tower.algebra.degree()),
            tables,
            tower,
        }
    }

    /// p.
    pub fn characteristic(&self) -> &Integer {
        &self.tower.algebra.characteristic
    }

    /// The degree over GF(p).
    pub fn degree(&self) -> usize {
        self.tower.algebra.degree()
    }

    /// The element with this [number](GaloisElement::number), or `None` unless that is in `0..q`.
    pub fn element(&self, number: impl Into<Integer>) -> Option<GaloisElement> {
        let number = number.into();
        (!number.is_negative() && number < self.order).then_some(GaloisElement(number))
    }

    fn coordinates(&self, a: &GaloisElement) -> Number {
        Number::integral(digits_in_base(&a.0, self.characteristic()))
    }

    fn of_coordinates(&self, a: &Number) -> GaloisElement {
        GaloisElement(number_in_base(a.coordinates(), self.characteristic()))
    }
}

impl std::fmt::Debug for GaloisField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.tower.fmt(f)
    }
}

impl PartialEq for GaloisField {
    fn eq(&self, other: &Self) -> bool {
        self.tower == other.tower
    }
}

impl Eq for GaloisField {}

impl Ring for GaloisField {
    type Elem = GaloisElement;

    fn zero(&self) -> GaloisElement {
        GaloisElement(Integer::ZERO)
    }

    fn one(&self) -> GaloisElement {
        GaloisElement(Integer::ONE)
    }

    fn is_zero(&self, a: &GaloisElement) -> bool {
        a.0.is_zero()
    }

    fn equal(&self, a: &GaloisElement, b: &GaloisElement) -> bool {
        a == b
    }

    fn add(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        match &self.tables {
            Some(tables) => GaloisElement::of_short(tables.add(&a.short(), &b.short())),
            None if self.binary.is_some() => GaloisElement::of_bits(a.bits() ^ b.bits()),
            None => self.of_coordinates(
                &self
                    .tower
                    .algebra
                    .add(&self.coordinates(a), &self.coordinates(b)),
            ),
        }
    }

    fn neg(&self, a: &GaloisElement) -> GaloisElement {
        match &self.tables {
            Some(tables) => GaloisElement::of_short(tables.neg(&a.short())),
            None if self.binary.is_some() => a.clone(),
            None => self.of_coordinates(&self.tower.algebra.neg(&self.coordinates(a))),
        }
    }

    fn mul(&self, a: &GaloisElement, b: &GaloisElement) -> GaloisElement {
        self.dot(&[(a, b)])
    }

    fn integer(&self, n: Integer) -> GaloisElement {
        GaloisElement(n.rem_euclid(self.characteristic()))
    }

    fn dot(&self, pairs: &[(&GaloisElement, &GaloisElement)]) -> GaloisElement {
        if let Some(tables) = &self.tables {
            let mut sum = 0;
            for (a, b) in pairs {
                sum = tables.add(&sum, &tables.mul(&a.short(), &b.short()));
            }
            return GaloisElement::of_short(sum);
        }
        if let Some(binary) = &self.binary {
            return GaloisElement::of_bits(
                pairs
                    .iter()
                    .fold(0, |sum, (a, b)| sum ^ binary.mul(&a.bits(), &b.bits())),
            );
        }
        let spacing = Spacing::new(self, pairs.len());
        let mut sum = Integer::ZERO;
        for (a, b) in pairs {
            sum += spacing.spread(a) * spacing.spread(b);
        }
        spacing.gathered(&sum)
    }

    fn write(&self, a: &GaloisElement, out: &mut String) {
        self.tower.write(&self.coordinates(a), out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<GaloisField> for BuiltIn {
    fn weight(self, field: &GaloisField, _: &GaloisElement) -> usize {
        if field.tables.is_some() {
            3
        } else {
            3 * field.degree() + field.order.words().len()
        }
    }

    fn structure(self, field: &GaloisField) -> Option<Structure> {
        Some(Structure::of_constants(Coefficients::of_shared(
            field.tower.clone(),
        )))
    }

    fn with_structure(self, structure: &Structure) -> Option<GaloisField> {
        let is_finite_field = structure.variables.is_empty() && structure.coefficients.is_finite();
        structure
            .coefficients
            .shared()
            .filter(|_| is_finite_field)
            .map(GaloisField::of)
    }

    fn contains(self, field: &GaloisField, a: &GaloisElement) -> bool {
        a.0 < field.order
    }

    fn index(self, field: &GaloisField, a: &GaloisElement) -> Option<usize> {
        field.tables.as_ref().map(|_| a.short().into())
    }

    fn terms(self, field: &GaloisField, a: &GaloisElement, out: &mut Vec<Term>) -> Option<()> {
        field.coordinates(a).append_terms(out);
        Some(())
    }

    fn assemble(self, field: &GaloisField, terms: &mut [Term], _: usize) -> Option<GaloisElement> {
        Some(field.of_coordinates(&field.tower.algebra.of_terms(terms)?))
    }

    fn reach(
        self,
        field: &GaloisField,
        goal: Goal,
        a: &Joined<'_, GaloisElement>,
        settings: &Settings,
    ) -> Result<Option<Reached<GaloisElement>>> {
        if let Some(binary) = &field.binary {
            let reached =
                a.with_mapped(GaloisElement::bits, |a| reach(binary, goal, a, settings))?;
            return Ok(Some(reached.map(GaloisElement::of_bits)));
        }
        let Some(tables) = &field.tables else {
            return reach(field, goal, a, settings).map(Some);
        };
        let reached = a.with_mapped(GaloisElement::short, |a| reach(tables, goal, a, settings))?;
        Ok(Some(reached.map(GaloisElement::of_short)))
    }
}

/// Kronecker's substitution: the coordinates stand so far apart in one integer that sums of products keep them apart.
pub(crate) struct Spacing {
    field: GaloisField,
    bits: usize,
}

impl Spacing {
    fn new(field: &GaloisField, products: usize) -> Self {
        let largest = field.characteristic() - Integer::ONE;
        let most = &largest * &largest * Integer::from(products.max(1) * field.degree());
        Self {
            field: field.clone(),
            bits: most.bits(),
        }
    }

    fn spread(&self, a: &GaloisElement) -> Integer {
        self.field
            .tower
            .algebra
            .spread(&self.field.coordinates(a), self.bits)
    }

    fn gathered(&self, sum: &Integer) -> GaloisElement {
        self.field
            .of_coordinates(&self.field.tower.algebra.gathered(sum, self.bits))
    }
}

impl Combining for GaloisField {
    type Lines = (Spacing, Packed);

    fn lines(&self, length: usize, count: usize) -> Self::Lines {
        let spacing = Spacing::new(self, count);
        let largest = spacing.spread(&GaloisElement(&self.order - Integer::ONE));
        (spacing, Packed::new(length, largest.bits()))
    }

    fn push(&self, (spacing, packed): &mut Self::Lines, line: &[GaloisElement]) {
        let spread: Vec<Integer> = line.iter().map(|a| spacing.spread(a)).collect();
        packed.push(&spread);
    }

    fn subtract(
        &self,
        target: &mut [GaloisElement],
        factors: &[&GaloisElement],
        (spacing, packed): &Self::Lines,
        positions: &[usize],
    ) {
        let spread: Vec<Integer> = factors.iter().map(|a| spacing.spread(a)).collect();
        let factors: Vec<&Integer> = spread.iter().collect();
        let differences = packed.combine(&factors, positions, &|j, sum| {
            if sum.is_zero() {
                target[j].clone()
            } else {
                self.sub(&target[j], &spacing.gathered(&sum))
            }
        });
        for (&j, difference) in positions.iter().zip(differences) {
            target[j] = difference;
        }
    }

    fn reciprocal(&self, a: &GaloisElement) -> Option<GaloisElement> {
        if let Some(binary) = &self.binary {
            return binary.reciprocal(&a.bits()).map(GaloisElement::of_bits);
        }
        match &self.tables {
            Some(tables) => tables.reciprocal(&a.short()).map(GaloisElement::of_short),
            None => {
                Some(self.of_coordinates(&self.tower.algebra.reciprocal(&self.coordinates(a))?))
            }
        }
    }
}

impl Domain for GaloisField {
    fn divide(&self, a: &GaloisElement, b: &GaloisElement) -> Option<GaloisElement> {
        self.divider(b)(a)
    }

    fn divider<'a>(
        &'a self,
        b: &'a GaloisElement,
    ) -> impl Fn(&GaloisElement) -> Option<GaloisElement> + Sync + 'a {
        let reciprocal = self.reciprocal(b);
        move |a| Some(self.mul(a, reciprocal.as_ref()?))
    }
}

field!(for GaloisField);
