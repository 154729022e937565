//! `A = V·w·U`.

use super::shared::factors::{FACTOR_TRAITS, THIN, check_factors, run_factors};
use crate::dynamic::definition::{Definition, Key, Kind, Traits, check_in_field, run_in_field};
use crate::ldu::views::Form;

pub(crate) const DEFINITION: Definition = Definition {
    name: "bruhat",
    about: "Factor A = V*w*U, with V and U upper triangular",
    example: "bruhat a.txt --format latex",
    options: &[THIN],
    keys: &[
        Key::context("thin", Kind::Flag),
        Key::part("rank", Kind::Number),
        Key::part("pivots", Kind::Positions),
        Key::part("minors", Kind::Elements),
        Key::matrix("V"),
        Key::matrix("w"),
        Key::matrix("U"),
    ],
    run: run_in_field!(run_factors, Form::Bruhat),
    check: check_in_field!(check_factors, Form::Bruhat),
    traits: Traits {
        meaning: |_| Some("A = V*w*U"),
        ..FACTOR_TRAITS
    },
};
