//! `A = L·D·Lᵀ`, and definiteness.

use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Kind, Traits, check_in_field, run_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::ring::matrices::diagonal;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "ldlt",
    about: "Factor A = L*D*L^T, and decide if A is positive definite",
    example: "ldlt a.txt --show positive_definite",
    options: &[],
    keys: &[
        Key::part("positive_definite", Kind::Flag),
        Key::matrix("L"),
        Key::matrix("D"),
    ],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        meaning,
        hinges_on_cancellation: false,
        needs_conjugates: true,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::ldlt(a.ring(), a, &options.settings)?;
    let middle = diagonal(a.ring(), a.shape(), found.diagonal());
    answer.push(
        "positive_definite",
        Value::Flag(found.is_positive_definite()),
    );
    answer.push("L", Value::matrix(a.ring(), found.lower.into_matrix()));
    answer.push("D", Value::matrix(a.ring(), middle));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let factors = [&result.part::<F>("L")?, &result.part::<F>("D")?];
    verify::linear::ldlt(
        a.ring(),
        a,
        factors,
        result.answer.flag("positive_definite"),
        result.settings,
    )
}

fn meaning(answer: &Answer) -> Option<&'static str> {
    Some(if answer.label.is_real() {
        "A = L*D*L^T"
    } else {
        "A = L*D*L^H"
    })
}
