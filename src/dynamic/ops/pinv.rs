//! The Moore–Penrose inverse.

use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Traits, check_in_field, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "pinv",
    about: "The Moore-Penrose inverse",
    example: "pinv a.txt",
    options: &[],
    keys: &[Key::matrix("result")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        needs_conjugates: true,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::pinv(a.ring(), a, &options.settings)?;
    answer.push("result", Value::matrix(a.ring(), found));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    verify::linear::pinv(a.ring(), a, &result.part::<F>("result")?, result.settings)
}
