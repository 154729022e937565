//! The reduced row echelon form, plain or free of fractions.

use super::sparse::echelon::ECHELON;
use crate::base::error::Result;
use crate::dynamic::OptionInfo;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{
    Definition, Gcds, Key, Kind, Picture, Traits, check_in_field, run_in_field,
};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "echelon",
    about: "The fraction-free reduced row echelon form, and its transform",
    example: "echelon a.txt --show form",
    options: &[OptionInfo::flag(
        "reduced",
        "The plain reduced form, whose pivots are 1",
    )],
    keys: &[
        Key::context("reduced", Kind::Flag),
        Key::matrix("form"),
        Key::matrix("transform"),
    ],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(ECHELON),
        picture: Some(Picture::Patterns),
        meaning: |_| Some("transform*A = form"),
        gcds: Gcds::OfFractions,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let with_transform = options.needs(&["transform"]);
    answer.mark("reduced", options.flag("reduced"));
    let found = if options.flag("reduced") {
        linear::reduced_echelon(a.ring(), a, with_transform, &options.settings)?
    } else {
        linear::echelon(a.ring(), a, with_transform, &options.settings)?
    };
    answer.push("form", Value::matrix(a.ring(), found.form.into_matrix()));
    answer.push(
        "transform",
        Value::matrix(a.ring(), found.transform.into_matrix()),
    );
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    if !result.has("reduced") {
        result.is_in_ring("transform")?;
    }
    verify::linear::echelon(
        a.ring(),
        a,
        &result.part::<F>("form")?,
        &result.part::<F>("transform")?,
        result.has("reduced"),
        result.settings,
    )
}
