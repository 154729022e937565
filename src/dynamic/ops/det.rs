//! The determinant.

use super::sparse::arithmetic::DET;
use crate::base::error::Result;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{
    Definition, Key, Kind, Modulo, Picture, Traits, check_in_field, run_in_field,
};
use crate::dynamic::modulo::{self, Residues};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::matrix::Matrix;
use crate::ring::RingMatrix;
use crate::{forms, linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "det",
    about: "The determinant",
    example: "det a.txt --at x=1/2",
    options: &[],
    keys: &[Key::part("value", Kind::Element)],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(DET),
        picture: Some(Picture::Patterns),
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        ..Traits::POLYNOMIAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    // The blocks of a matrix with functions may be longer to write than their product.
    if options.factor
        && !answer.input.variables().is_empty()
        && answer.label.structure.functions.is_empty()
    {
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

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let Ok(residues) = Residues::of(answer, "det") else {
        return modulo::from_integers(&DEFINITION, options, answer);
    };
    let value = forms::modulo::det(
        &residues.ring,
        &residues.entries(&answer.input),
        &options.settings,
    )?;
    answer.push(
        "value",
        Value::Element(residues.matrix(Matrix::filled(1, 1, value))),
    );
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    modulo::check_from_integers(&DEFINITION, result)
}
