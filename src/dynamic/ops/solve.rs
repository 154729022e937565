//! The solutions of `A·X = B`.

use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{Definition, Key, Modulo, Traits, check_in_field, run_in_field};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::{forms, linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "solve",
    about: "Solve A*X = B",
    example: "solve a.txt b.txt",
    options: &[],
    keys: &[Key::matrix("result"), Key::matrix("kernel")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        matrices: 2,
        meaning: |_| Some("A*result = B, A*kernel = 0"),
        hinges_on_cancellation: false,
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::solve(a.ring(), a, answer.second::<F>(), &options.settings)?;
    answer.push(
        "result",
        Value::matrix(a.ring(), found.particular.into_matrix()),
    );
    answer.push(
        "kernel",
        Value::matrix(a.ring(), found.kernel.into_matrix()),
    );
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let b = result.second::<F>()?;
    let x = result.part::<F>("result")?;
    let kernel = result.part::<F>("kernel")?;
    verify::linear::solution(a.ring(), a, &b, &x, result.settings)?;
    verify::linear::kernel(a.ring(), a, &kernel, result.settings)?;
    result.is_primitive(a.ring(), "kernel")
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let residues = Residues::of(answer, "solve")?;
    let a = residues.entries(&answer.input);
    let b = residues.entries(answer.rhs.as_ref().ok_or_else(|| missing("rhs"))?);
    let [solution, kernel] = forms::modulo::solve(&residues.ring, &a, &b, &options.settings)?;
    residues.push(answer, "result", solution);
    residues.push(answer, "kernel", kernel);
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let residues = Residues::of(result.answer, "solve")?;
    let a = residues.entries(&result.input);
    let b = residues.entries(result.answer.rhs.as_ref().ok_or_else(|| missing("rhs"))?);
    residues.check_kernel(&a, result, "kernel")?;
    residues.verifier(result).solution(
        &a,
        &b,
        &residues.part(result, "result")?,
        &residues.part(result, "kernel")?,
    )
}
