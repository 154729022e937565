//! The least-squares solution of least norm.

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
    name: "lstsq",
    about: "The least-squares solution of A*X = B with the least norm",
    example: "lstsq a.csv b.csv",
    options: &[],
    keys: &[Key::matrix("result")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        matrices: 2,
        needs_conjugates: true,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::lstsq(a.ring(), a, answer.second::<F>(), &options.settings)?;
    answer.push("result", Value::matrix(a.ring(), found));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    verify::linear::lstsq(
        a.ring(),
        a,
        &result.second::<F>()?,
        &result.part::<F>("result")?,
        result.settings,
    )
}
