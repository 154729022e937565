//! From the calls in a text to the functions and arguments that they stand for.

use std::collections::{BTreeSet, HashMap};

use super::census::Census;
use super::evaluation::{Context, Locate, Meanings};
use super::expr::{Applied, Operation};
use super::fault::{At, Fault};
use super::grid::Cells;
use super::options::Limits;
use super::size::Estimator;
use crate::base::error::{Error, Result};
use crate::dynamic::carrier::coefficients_for;
use crate::fields::Application;
use crate::ring::functions::{Formula, Function, Key};
use crate::ring::surds::radicands::check_radicands;
use crate::ring::terms::Structure;

/// `algebraic` has the names with a relation.
pub(super) fn meanings_of(
    calls: &[&Applied<'_>],
    algebraic: &BTreeSet<&str>,
    limits: &Limits,
    locate: Locate<'_>,
) -> Result<Meanings> {
    let mut meanings = Meanings::default();
    if calls.is_empty() {
        return Ok(meanings);
    }
    let mut seen = HashMap::new();
    for (call, argument) in calls
        .iter()
        .zip(arguments(calls, algebraic, limits, locate)?)
    {
        let (function, order) = match call.operation {
            Operation::Function(function) => (function, 0),
            Operation::PowerOf(_) => (Function::Exp, 0),
            Operation::Root(order) => (Function::Sqrt, order),
        };
        let position = *seen
            .entry((function.name(), order, argument.to_string()))
            .or_insert(meanings.distinct.len());
        meanings
            .positions
            .insert(std::ptr::from_ref(*call).addr(), position);
        if position < meanings.distinct.len() {
            continue;
        }
        meanings
            .distinct
            .push(match call.argument.as_integer().filter(|_| order > 0) {
                Some(radicand) => Application::Radical {
                    radicand: radicand.clone(),
                    order,
                },
                None if function == Function::Sqrt => Application::new(function, argument)
                    .map_err(|error| placed(error, call.at, locate))?,
                None => Application::new(function, with_one_pi(argument))
                    .map_err(|error| placed(error, call.at, locate))?,
            });
    }
    Ok(meanings)
}

fn placed(error: Error, at: At, locate: Locate<'_>) -> Error {
    let Error::Unsupported(text) = &error else {
        return error;
    };
    match text.split_once("\nhint: ") {
        Some((cause, hint)) => locate(Fault::new(at, cause).hint(hint)),
        None => error,
    }
}

fn arguments(
    calls: &[&Applied<'_>],
    algebraic: &BTreeSet<&str>,
    limits: &Limits,
    locate: Locate<'_>,
) -> Result<Vec<Formula>> {
    let mut cells = Cells::default();
    for call in calls {
        if let Some(name) = call.argument.names().intersection(algebraic).next() {
            let fault = Fault::new(
                call.at,
                format!(
                    "`{name}` has a relation, so it cannot stand in a function or under a root"
                ),
            );
            return Err(locate(fault.hint(
                "write it with square roots, or give the value a name and a relation of its own",
            )));
        }
        cells.push(call.argument.clone(), call.at);
    }
    let grid = cells.into_row();
    let census = Census::of(
        &grid,
        &Estimator {
            limits,
            modular: false,
        },
    )
    .map_err(locate)?;
    if let Some(inner) = census.calls.first() {
        let fault = Fault::new(
            inner.at,
            "this stands inside another function or root, and identities of such cannot be decided",
        );
        return Err(locate(fault.hint(
            "put a variable in its place, if it is independent of all else in the matrix",
        )));
    }
    check_radicands(census.radicands.iter().copied())?;
    let coefficients = coefficients_for(None, !census.radicands.is_empty())?;
    let structure =
        Structure::of_constants(coefficients).with_variables(census.names.iter().copied());
    let context = Context {
        tower: None,
        meanings: &Meanings::default(),
        limits,
        locate,
    };

    let mut formulas = Vec::new();
    for (call, terms) in calls.iter().zip(context.terms(&grid, &structure)?) {
        let Some(terms) = terms else {
            let fault = Fault::new(call.at, "this argument is no polynomial");
            return Err(locate(fault.hint(
                "give it a name, or take the roots of the numerator and the denominator apart",
            )));
        };
        formulas.push(Formula::of_terms(&terms, &structure.variables));
    }
    Ok(formulas)
}

/// A multiple of π is an angle, however it is spelled.
fn with_one_pi(argument: Formula) -> Formula {
    let mut formula = Formula::default();
    for (key, coefficient) in argument.0 {
        let is_angle = matches!(&key.powers[..], [(name, 1)] if name == "Pi" || name == "π");
        let powers = if is_angle {
            vec![("pi".to_owned(), 1)]
        } else {
            key.powers
        };
        formula.add_term(
            Key {
                powers,
                radicand: key.radicand,
            },
            &coefficient,
        );
    }
    formula
}
