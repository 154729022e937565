//! The characteristic polynomial.

use super::shared::new_variable::{NEW_VARIABLE, new_variable, recorded_variable};
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Kind, Traits, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::{Variable, written_in};
use crate::dynamic::value::Value;
use crate::ring::erased::Erased;
use crate::ring::matrices::{diagonal, sub};
use crate::ring::{Ring, RingMatrix};
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "charpoly",
    about: "The characteristic polynomial det(t*I - A)",
    example: "charpoly a.txt --var s",
    options: &[NEW_VARIABLE],
    keys: &[
        Key::context("variable", Kind::Text),
        Key::part("value", Kind::Element),
    ],
    run: run_in_field!(run),
    check,
    traits: Traits::POLYNOMIAL,
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let settings = &options.settings;
    let name = new_variable(options, answer)?;
    if options.factor {
        let blocks = linear::charpoly_by_blocks(a.ring(), a, settings)?;
        return answer.push_factored("value", &written_in(&name, a.ring(), &blocks)?, settings);
    }
    let whole = linear::charpoly(a.ring(), a, settings)?;
    answer.push(
        "value",
        Value::Element(written_in(&name, a.ring(), &[whole])?),
    );
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    let name = recorded_variable(result)?;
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
