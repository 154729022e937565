//! `P·A = L·U`.

use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Traits, check_in_field, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::ring::matrices::permutation;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "lup",
    about: "Factor P*A = L*U, with L unit lower triangular",
    example: "lup a.csv",
    options: &[],
    keys: &[Key::matrix("P"), Key::matrix("L"), Key::matrix("U")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        meaning: |_| Some("P*A = L*U"),
        hinges_on_cancellation: false,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::lup(a.ring(), a, &options.settings)?;
    answer.push(
        "P",
        Value::matrix(a.ring(), permutation(a.ring(), &found.order)),
    );
    answer.push("L", Value::matrix(a.ring(), found.lower.into_matrix()));
    answer.push("U", Value::matrix(a.ring(), found.upper.into_matrix()));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let factors = [
        &result.part::<F>("P")?,
        &result.part::<F>("L")?,
        &result.part::<F>("U")?,
    ];
    verify::linear::lup(a.ring(), a, factors, result.settings)
}
