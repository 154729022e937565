//! A field that holds its complex conjugates.

use std::sync::Arc;

use super::adjoin::adjoin_zero;
use super::values::Point;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::ring::algebraic::{Atom, Number, Tower};
use crate::ring::terms::Description;

/// The same tower, with a generator such as `a_bar` for each conjugate that it lacks. No such name is one of `taken`.
pub(crate) fn with_conjugates(
    given: &Arc<Tower>,
    taken: &[String],
    settings: &Settings,
) -> Result<Arc<Tower>> {
    if given.is_finite() || given.conjugates.is_some() {
        return Ok(given.clone());
    }
    if !given.is_complex() {
        given.require_conjugates()?;
    }
    let mut tower = given.clone();
    let mut conjugates: Vec<Number> = Vec::new();
    // A conjugate that is adjoined has the generator that it came from as its own.
    let mut of_later_levels = Vec::new();
    for (level, generator) in given.levels.iter().zip(given.generator_values()) {
        let (Atom::Named(name), Some(near)) = (&level.atom, &level.near) else {
            conjugates.push(given.conjugate_of_atom(&level.atom, &generator));
            continue;
        };
        let images = given.images_of_basis(&tower.algebra, &conjugates);
        let polynomial: Vec<Number> = level
            .polynomial
            .iter()
            .map(|c| tower.algebra.mapped(c, &images))
            .collect();
        let mut point = Point::of_decimal(near);
        point.numerators[1] = -&point.numerators[1];

        let mut name = format!("{name}_bar");
        while taken.contains(&name) || tower.has_name(&name) {
            name.push('_');
        }
        let atom = Atom::Named(name);
        let larger = adjoin_zero(&tower, atom.clone(), &polynomial, &point, settings)?;
        conjugates.extend(larger.value_of(&atom).cloned());
        if larger.levels.len() > tower.levels.len() {
            of_later_levels.push(generator);
            tower = larger;
        }
    }
    conjugates.append(&mut of_later_levels);
    Ok(Arc::new(tower.with_conjugates(&conjugates)))
}
