//! What the algorithms know of a tower. It is always taken whole, whichever of its elements a matrix uses.

use std::any::Any;
use std::collections::BTreeSet;

use super::cover::FreeGenerators;
use super::level::Atom;
use super::number::{Number, element_at, position_of};
use super::tower::Tower;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::modular::engine::basis::Basis;
use crate::modular::word::scalar::Modulus;
use crate::ring::terms::{BasisElement, Cover, Description, Term};

impl Description for Tower {
    fn characteristic(&self) -> Integer {
        self.algebra.characteristic.clone()
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn name(&self, _: &BTreeSet<BasisElement>, _: bool) -> String {
        Tower::name(self)
    }

    fn conditions(&self) -> String {
        Tower::conditions(self)
    }

    fn is_extension(&self) -> bool {
        true
    }

    fn basis(&self, used: &BTreeSet<BasisElement>) -> Option<Basis> {
        match (self.is_finite(), used.is_empty()) {
            (false, true) => Some(Basis::default()),
            (false, false) => self.splitting().basis(),
            (true, true) => Some(Basis::of_residues(Modulus::new(
                self.algebra.characteristic.to_i64()? as u64,
            ))),
            (true, false) => None,
        }
    }

    fn partial_basis(&self, used: &BTreeSet<BasisElement>) -> Option<Basis> {
        if self.is_finite() || used.is_empty() {
            return self.basis(used);
        }
        Some(self.splitting().partial_basis())
    }

    fn cover(&self, factors: usize) -> Option<Box<dyn Cover + '_>> {
        Some(Box::new(FreeGenerators::new(self, factors)))
    }

    fn degree(&self, _: &BTreeSet<BasisElement>) -> f64 {
        self.algebra.degree() as f64
    }

    fn size_bits(&self, element: BasisElement) -> f64 {
        self.splitting().size_bits(position_of(element))
    }

    fn write_number(&self, terms: &[Term], out: &mut String) {
        self.write(&self.algebra.of_terms(terms).unwrap_or_default(), out);
    }

    fn value(&self, element: BasisElement, precision: usize) -> Option<[Integer; 2]> {
        match self.levels.last() {
            Some(level) => Some(
                level
                    .values
                    .as_ref()?
                    .value(position_of(element), precision),
            ),
            None if self.is_finite() => None,
            None => Some([Integer::ONE.shl(precision), Integer::ZERO]),
        }
    }

    fn is_complex(&self) -> bool {
        !self.is_finite() && self.levels.iter().all(|level| level.values.is_some())
    }

    fn is_real(&self, element: BasisElement) -> bool {
        let position = position_of(element);
        let conjugate = self.conjugates.as_ref().map(|all| &all[position]);
        position == 0 || self.is_finite() || conjugate == Some(&Number::basis_element(position))
    }

    fn imaginary_unit(&self) -> Option<BasisElement> {
        self.value_of(&Atom::Root(-1))
            .map(|unit| element_at(unit.coordinates().len() - 1))
    }

    fn require_conjugates(&self) -> Result<()> {
        if self.is_finite() || self.conjugates.is_some() {
            return Ok(());
        }
        let open = self.levels.iter().find(|level| level.values.is_none());
        let message = match open.map(|level| &level.atom) {
            Some(Atom::Named(name)) => format!(
                "this needs a conjugate or an absolute value, so it matters which root `{name}` is\n\
                 hint: end its relation with a number near that root, as in `a^3 = 2 near 1.26`"
            ),
            _ => format!(
                "this needs complex conjugates, which {self:?} lacks\nhint: adjoin them by further relations"
            ),
        };
        Err(Error::Unsupported(message))
    }
}
