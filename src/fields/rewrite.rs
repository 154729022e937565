//! The terms of one field as those of a larger one, which may have other generators and other exponentials.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::application::powers_of_exponential;
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::ring::algebraic::{Atom, Near, Number, Tower};
use crate::ring::functions::{Call, Calls, Function};
use crate::ring::internals::Internals;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{
    BasisElement, Coefficients, Parts, Powers, Structure, Term, collected, convert, convert_by,
    terms_of,
};
use crate::ring::{Domain, QQ, Ring, Surds};

/// The same matrix over another built-in ring, or the first entry that is not in it.
pub(crate) fn converted<R: Ring, S: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    target: &S,
) -> Result<Matrix<S::Elem>, (usize, usize)> {
    let from = ring.structure().unwrap_or_default();
    let to = target.structure().unwrap_or_default();
    let has_tower = from.coefficients.is_extension() || to.coefficients.is_extension();
    let keeps_functions = from.functions.is_empty() || from.functions == to.functions;
    if keeps_functions && (!has_tower || from.coefficients == to.coefficients) {
        return convert(ring, a, target);
    }
    let rewriting = Rewriting {
        variables: images_of_variables(&from, &to),
        elements: Elements::new(&from.coefficients, &to.coefficients),
        count: to.variables.len(),
    };
    convert_by(ring, a, target, &|parts| rewriting.apply(parts))
}

/// Each as a monomial of the target, if that has it.
fn images_of_variables(from: &Structure, to: &Structure) -> Vec<Option<Powers>> {
    let mut exponentials = BTreeMap::new();
    let calls = from.functions.shared::<Calls>();
    for family in calls.iter().flat_map(|calls| &calls.families) {
        for (name, element) in family.names.iter().zip(&family.basis) {
            let call = Call {
                function: Function::Exp,
                argument: family.exponent_of(element),
            };
            exponentials.insert(name, powers_of_exponential(to, &call));
        }
    }
    let by_name = |name: &String| {
        to.variables.contains(name).then(|| {
            to.variables
                .iter()
                .map(|own| i64::from(own == name))
                .collect()
        })
    };
    from.variables
        .iter()
        .map(|name| exponentials.remove(name).unwrap_or_else(|| by_name(name)))
        .collect()
}

/// The images of the basis elements other than 1.
enum Elements {
    Same,
    /// Of a tower, by position.
    Listed(Vec<Vec<Term>>),
    SquareRoots(Arc<Tower>),
    Lacking,
}

impl Elements {
    fn new(from: &Coefficients, to: &Coefficients) -> Self {
        match (from.get::<Tower>(), to.shared::<Tower>()) {
            _ if from == to => Self::Same,
            (Some(from), Some(to)) => match images_in(from, &to) {
                Some(images) => Self::Listed(images.iter().map(Number::to_terms).collect()),
                None => Self::Lacking,
            },
            (None, Some(to)) if from.get::<SquareRoots>().is_some() => Self::SquareRoots(to),
            (Some(from), None) if to.get::<SquareRoots>().is_some() => {
                as_square_roots(from).map_or(Self::Lacking, Self::Listed)
            }
            _ => Self::Lacking,
        }
    }

    fn image(&self, element: BasisElement) -> Option<Vec<Term>> {
        match self {
            _ if element == BasisElement::ONE => Some(vec![Term::constant(Integer::ONE)]),
            Self::Same => Some(vec![Term {
                element,
                ..Term::constant(Integer::ONE)
            }]),
            Self::Listed(images) => images.get(element.0 as usize - 1).cloned(),
            Self::SquareRoots(tower) => Some(tower.root(element.0)?.to_terms()),
            Self::Lacking => None,
        }
    }
}

/// Of the basis of the first `count` levels of `from`, if `to` has their generators.
pub(super) fn images_of_levels(from: &Tower, count: usize, to: &Tower) -> Option<Vec<Number>> {
    let mut generators = Vec::new();
    for level in &from.levels[..count] {
        let value = to.value_of_atom(&level.atom)?;
        // A name must mean the same in both.
        if let Atom::Named(_) = level.atom {
            let images = from.images_of_basis(&to.algebra, &generators);
            let mut at_value = to.algebra.one();
            for coefficient in level.polynomial.iter().rev() {
                at_value = to.algebra.add(
                    &to.algebra.mul(&at_value, &value),
                    &to.algebra.mapped(coefficient, &images),
                );
            }
            let own = to.levels.iter().find(|own| own.atom == level.atom);
            let is_other_root =
                own.is_some_and(|own| !is_same_root(level.near.as_ref(), own.near.as_ref()));
            if !to.algebra.is_zero(&at_value) || is_other_root {
                return None;
            }
        }
        generators.push(value);
    }
    Some(from.images_of_basis(&to.algebra, &generators))
}

/// A relation that says no root agrees with any.
fn is_same_root(first: Option<&Near>, second: Option<&Near>) -> bool {
    first
        .zip(second)
        .is_none_or(|(first, second)| first == second)
}

/// Of as many levels as `to` has.
fn images_in(from: &Tower, to: &Tower) -> Option<Vec<Number>> {
    if from.algebra.characteristic != to.algebra.characteristic {
        return None;
    }
    (0..=from.levels.len())
        .rev()
        .find_map(|count| images_of_levels(from, count, to))
}

/// Of the basis of the first levels, which are square roots.
fn as_square_roots(tower: &Tower) -> Option<Vec<Vec<Term>>> {
    let field = Surds::new(QQ);
    let mut generators = Vec::new();
    for level in &tower.levels {
        if let Atom::Root(radicand) = level.atom {
            generators.push(field.sqrt(&radicand.into()).ok()?);
        }
    }
    tower
        .images_of_basis(&field, &generators)
        .iter()
        .map(|image| terms_of(&field, image))
        .collect()
}

struct Rewriting {
    variables: Vec<Option<Powers>>,
    elements: Elements,
    /// Of the target's variables.
    count: usize,
}

impl Rewriting {
    fn apply(&self, parts: Parts) -> Option<Parts> {
        let denominator = match parts.denominator {
            Some(terms) => Some(self.sum(terms)?),
            None => None,
        };
        Some(Parts {
            numerator: self.sum(parts.numerator)?,
            denominator,
        })
    }

    fn sum(&self, terms: Vec<Term>) -> Option<Vec<Term>> {
        let mut sum = Vec::new();
        for term in terms {
            let mut powers = Powers::from_elem(0, self.count);
            for (&power, image) in term
                .powers
                .iter()
                .zip(&self.variables)
                .filter(|(power, _)| **power != 0)
            {
                for (total, own) in powers.iter_mut().zip(image.as_ref()?) {
                    *total += power * own;
                }
            }
            for image in self.elements.image(term.element)? {
                let mut product = Term {
                    powers: powers.clone(),
                    element: image.element,
                    numerator: &term.numerator * image.numerator,
                    denominator: &term.denominator * image.denominator,
                };
                product.reduce();
                sum.push(product);
            }
        }
        Some(collected(sum))
    }
}
