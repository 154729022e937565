//! `A = P·L·D·U·Q`.

use super::shared::factors::{FACTOR_TRAITS, THIN, check_factors, run_factors};
use crate::dynamic::answer::Answer;
use crate::dynamic::definition::{
    Definition, Key, Kind, Picture, Traits, check_in_field, run_in_field,
};
use crate::ldu::views::Form;

pub(crate) const DEFINITION: Definition = Definition {
    name: "etd",
    about: "Factor A = P*L*D*U*Q, with D diagonal",
    example: "etd a.txt --plot factors.svg",
    options: &[THIN],
    keys: &[
        Key::context("thin", Kind::Flag),
        Key::part("rank", Kind::Number),
        Key::part("pivots", Kind::Positions),
        Key::part("minors", Kind::Elements),
        Key::part("row_order", Kind::Lines),
        Key::part("column_order", Kind::Lines),
        Key::matrix("P"),
        Key::matrix("L"),
        Key::matrix("D"),
        Key::matrix("U"),
        Key::matrix("Q"),
    ],
    run: run_in_field!(run_factors, Form::Etd),
    check: check_in_field!(check_factors, Form::Etd),
    traits: Traits {
        meaning,
        picture: Some(Picture::PermutedFactors),
        ..FACTOR_TRAITS
    },
};

fn meaning(answer: &Answer) -> Option<&'static str> {
    Some(if answer.flag("thin").is_none() {
        "A = P*L*D*U*Q"
    } else {
        "A[row_order, column_order] = L*D*U"
    })
}
