//! The determinant.

use crate::base::error::Result;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Kind, Traits, check_in_field, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "det",
    about: "The determinant",
    example: "det a.txt --at x=1/2",
    options: &[],
    keys: &[Key::part("value", Kind::Element)],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits::POLYNOMIAL,
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    if options.factor && !answer.input.variables().is_empty() {
        let blocks = linear::det_by_blocks(a.ring(), a, &options.settings)?;
        return answer.push_factored(
            "value",
            &AnyMatrix::list(a.ring(), blocks),
            &options.settings,
        );
    }
    let value = linear::det(a.ring(), a, &options.settings)?;
    answer.push("value", Value::element(a.ring(), value));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    result.is(
        a.ring(),
        "value",
        verify::det(a.ring(), a, result.settings)?,
    )
}
