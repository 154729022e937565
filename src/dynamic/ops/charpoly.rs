//! The characteristic polynomial.

use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Kind, Traits, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::Variable;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::ring::erased::Erased;
use crate::ring::matrices::{diagonal, sub};
use crate::ring::{Ring, RingMatrix};
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "charpoly",
    about: "The characteristic polynomial det(t*I - A)",
    example: "charpoly a.txt --var s",
    options: &[OptionInfo::variable("The new variable [default: t]")],
    keys: &[
        Key::context("variable", Kind::Text),
        Key::part("value", Kind::Element),
    ],
    run: run_in_field!(run),
    check,
    traits: Traits::POLYNOMIAL,
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let name = new_variable(options, &answer.input.variables())?;
    let found = linear::charpoly(a.ring(), a, &options.settings)?;
    let coefficients = AnyMatrix::list(a.ring(), found.0).with_variable(&name)?;
    let t = Variable::with_parameters(&coefficients, &name);
    let value = t.raise(0, coefficients.typed::<Erased>().entries());
    answer.context.push(("variable", Value::Text(name)));
    answer.push("value", Value::element(&t.carrier, value));
    Ok(())
}

fn new_variable(options: &Options, used: &[String]) -> Result<String> {
    if let Some(name) = options.variable() {
        if used.contains(name) {
            return Err(Error::Invalid(format!(
                "the matrix already uses the variable `{name}`"
            )));
        }
        return Ok(name.clone());
    }
    let mut name = "t".to_owned();
    let mut number = 0;
    while used.contains(&name) {
        number += 1;
        name = format!("t{number}");
    }
    Ok(name)
}

fn check(result: &Check<'_>) -> Result<()> {
    let name = result.answer.text("variable");
    let Some(name) = name.filter(|name| !result.answer.input.variables().contains(name)) else {
        return Err(Error::Wrong("the variable is not a new one".into()));
    };
    let a = result.input.typed::<Erased>();
    let field = a.ring();
    let t = Variable::with_parameters(&result.input, &name).raise(1, &[field.one()]);
    let scalar = diagonal(field, a.shape(), &vec![t; a.rows()]);
    let pencil = sub(field, scalar.view(), a.view());
    result.is(
        field,
        "value",
        verify::det(field, &pencil, result.settings)?,
    )
}
