//! An element of a tower.

use crate::base::integer::Integer;
use crate::ring::terms::{BasisElement, Term};

/// Coordinates over one denominator, in lowest terms. The basis of a tower starts with that of each lower one, so an
/// element of that is one of this as it stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Number {
    /// The last is not 0.
    coordinates: Vec<Integer>,
    /// Positive, and never 1.
    denominator: Option<Integer>,
}

pub(super) fn element_at(position: usize) -> BasisElement {
    BasisElement(position as i64 + 1)
}

pub(super) fn position_of(element: BasisElement) -> usize {
    (element.0 as usize).wrapping_sub(1)
}

impl Number {
    pub fn integral(mut coordinates: Vec<Integer>) -> Self {
        while coordinates.last().is_some_and(Integer::is_zero) {
            coordinates.pop();
        }
        Self {
            coordinates,
            denominator: None,
        }
    }

    /// For a denominator that is not 0.
    pub fn fraction(coordinates: Vec<Integer>, denominator: Integer) -> Self {
        let mut number = Self::integral(coordinates);
        let mut common = denominator.abs();
        for coordinate in &number.coordinates {
            if common.is_one() {
                break;
            }
            common = common.gcd(coordinate);
        }
        if denominator.is_negative() {
            common = -common;
        }
        if !common.is_one() {
            for coordinate in &mut number.coordinates {
                *coordinate = coordinate.div_euclid(&common);
            }
        }
        number.denominator = Some(denominator.div_euclid(&common)).filter(|rest| !rest.is_one());
        number
    }

    pub fn basis_element(position: usize) -> Self {
        let mut coordinates = vec![Integer::ZERO; position];
        coordinates.push(Integer::ONE);
        Self::integral(coordinates)
    }

    pub fn coordinates(&self) -> &[Integer] {
        &self.coordinates
    }

    pub fn denominator(&self) -> &Integer {
        static ONE: Integer = Integer::ONE;
        self.denominator.as_ref().unwrap_or(&ONE)
    }

    pub fn is_integral(&self) -> bool {
        self.denominator.is_none()
    }

    pub fn append_terms(&self, out: &mut Vec<Term>) {
        for (position, coordinate) in self.coordinates.iter().enumerate() {
            if !coordinate.is_zero() {
                let mut term = Term {
                    element: element_at(position),
                    denominator: self.denominator().clone(),
                    ..Term::constant(coordinate.clone())
                };
                term.reduce();
                out.push(term);
            }
        }
    }

    pub fn to_terms(&self) -> Vec<Term> {
        let mut terms = Vec::new();
        self.append_terms(&mut terms);
        terms
    }
}
