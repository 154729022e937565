//! `A = L·D·U`.

use super::shared::factors::{FACTOR_TRAITS, THIN, check_factors, run_factors};
use super::sparse::ldu::LDU;
use crate::dynamic::definition::{Definition, Key, Kind, Traits, check_in_field, run_in_field};
use crate::ldu::views::Form;

pub(crate) const DEFINITION: Definition = Definition {
    name: "ldu",
    about: "Factor A = L*D*U, with L and U in the ring of A",
    example: "ldu a.txt --show U",
    options: &[THIN],
    keys: &[
        Key::context("thin", Kind::Flag),
        Key::part("rank", Kind::Number),
        Key::part("pivots", Kind::Positions),
        Key::part("minors", Kind::Elements),
        Key::matrix("L"),
        Key::matrix("D"),
        Key::matrix("U"),
    ],
    run: run_in_field!(run_factors, Form::Ldu),
    check: check_in_field!(check_factors, Form::Ldu),
    traits: Traits {
        sparse: Some(LDU),
        meaning: |_| Some("A = L*D*U"),
        ..FACTOR_TRAITS
    },
};
