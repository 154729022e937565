//! The least field that holds two.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::adjoin::{adjoin_name, coefficients_of};
use super::calls::with_calls;
use super::needs::Needs;
use super::rewrite::images_of_levels;
use super::values::{Point, monic_terms};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::ring::algebraic::{Atom, Number, Tower};
use crate::ring::functions::Calls;
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{BasisElement, Coefficients, Structure};

/// `square_roots` gives those that the matrices over a structure without a tower use.
pub(crate) fn joined(
    structures: [&Structure; 2],
    square_roots: &dyn Fn() -> BTreeSet<BasisElement>,
) -> Result<Structure> {
    let settings = &Settings::new();
    let [first, second] = structures;
    let calls = structures.map(|structure| structure.functions.shared::<Calls>());
    let all_roots = || {
        let mut roots = square_roots();
        roots.extend(calls.iter().flatten().flat_map(|own| own.square_roots()));
        roots
    };
    let coefficients = joined_coefficients(
        [&first.coefficients, &second.coefficients],
        &all_roots,
        settings,
    )?;
    let variables = [first.plain_variables(), second.plain_variables()].concat();
    let plain =
        Structure::of_constants(coefficients).with_variables(variables.iter().map(String::as_str));
    for name in &plain.variables {
        if plain
            .coefficients
            .get::<Tower>()
            .is_some_and(|tower| tower.has_name(name))
        {
            return Err(Error::Invalid(format!(
                "`{name}` is a variable in one matrix, and has a relation in the other"
            )));
        }
    }
    if calls.iter().any(Option::is_some) && plain.coefficients.is_finite() {
        return Err(no_functions_modulo());
    }
    if calls[0].is_some() && (calls[1].is_none() || first.functions == second.functions) {
        let stand_ins = first.variables.iter().map(String::as_str);
        return Ok(Structure {
            functions: first.functions.clone(),
            ..plain
        }
        .with_variables(stand_ins));
    }
    let all = calls
        .iter()
        .flatten()
        .flat_map(|own| own.calls.clone())
        .collect();
    with_calls(plain, all, Vec::new(), settings)
}

pub(crate) fn no_functions_modulo() -> Error {
    Error::Unsupported("functions and roots have no single meaning modulo a number\nhint: give each a name, and its relation with `--where`".into())
}

fn joined_coefficients(
    both: [&Coefficients; 2],
    square_roots: &dyn Fn() -> BTreeSet<BasisElement>,
    settings: &Settings,
) -> Result<Coefficients> {
    let [first, second] = both;
    let towers: Vec<Arc<Tower>> = both.iter().filter_map(|own| own.shared()).collect();
    let is_plain = |own: &Coefficients| own.is_rational() || own.is_finite() && !own.is_extension();
    let has_one_characteristic = first.characteristic() == second.characteristic();
    match &towers[..] {
        _ if first == second || !has_one_characteristic => return first.join(second),
        [] => return first.join(second),
        [tower] if is_plain(first) || is_plain(second) => {
            return Ok(Coefficients::of_shared(tower.clone()));
        }
        _ => {}
    }

    let mut needs = Needs::default();
    for element in square_roots() {
        needs.add_root(element.0);
    }
    for (atom, _) in towers.iter().flat_map(|tower| &tower.known) {
        needs.add_atom(atom);
    }
    let mut joint = if first.is_finite() {
        Arc::new(Tower::prime(first.characteristic()))
    } else {
        needs.tower(settings)?
    };
    for tower in &towers {
        joint = with_names_of(tower, joint, settings)?.ok_or_else(|| {
            Error::Invalid(format!(
                "one matrix is over {} and the other over {}",
                first.full_name(),
                second.full_name()
            ))
        })?;
    }
    Ok(Coefficients::of_shared(joint))
}

/// `None` if `joint` has one of the names with another meaning.
fn with_names_of(
    tower: &Tower,
    mut joint: Arc<Tower>,
    settings: &Settings,
) -> Result<Option<Arc<Tower>>> {
    for (count, level) in tower.levels.iter().enumerate() {
        let Some(images) = images_of_levels(tower, count, &joint) else {
            return Ok(None);
        };
        if let (Atom::Named(name), None) = (&level.atom, joint.value_of(&level.atom)) {
            let polynomial: Vec<Number> = level
                .polynomial
                .iter()
                .map(|c| joint.algebra.mapped(c, &images))
                .collect();
            let near = level.near.as_ref().map(Point::of_decimal);
            joint = adjoin_name(
                &joint,
                name,
                &monic_terms(&polynomial),
                near.as_ref(),
                settings,
            )?;
        }
    }
    Ok(images_of_levels(tower, tower.levels.len(), &joint).map(|_| joint))
}

/// The same field without a tower, if square roots or the prime field are all that is left of it.
pub(crate) fn simplest(coefficients: &Coefficients) -> Result<Coefficients> {
    let Some(tower) = coefficients.shared::<Tower>() else {
        return Ok(coefficients.clone());
    };
    if tower.levels.is_empty() {
        return coefficients_of(&tower);
    }
    let has_only_roots = tower
        .levels
        .iter()
        .all(|level| matches!(level.atom, Atom::Root(_)));
    Ok(if has_only_roots {
        SquareRoots::coefficients()
    } else {
        coefficients.clone()
    })
}
