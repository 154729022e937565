//! The matrix itself, for writing in another format.

use super::sparse::arithmetic::CONVERT;
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Gcds, Key, Picture, Traits, check_in_field};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::verify::require_equal;

pub(crate) const DEFINITION: Definition = Definition {
    name: "convert",
    about: "The matrix itself, in another format",
    example: "convert a.mtx --format mathematica",
    options: &[],
    keys: &[Key::matrix("result")],
    run,
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(CONVERT),
        picture: Some(Picture::Patterns),
        gcds: Gcds::Never,
        ..Traits::POLYNOMIAL
    },
};

fn run(_: &Options, answer: &mut Answer) -> Result<()> {
    answer.push("result", Value::Matrix(answer.input.clone()));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    require_equal(
        a.ring(),
        &result.part::<F>("result")?,
        a,
        "the result is not the input",
    )
}
