//! The Hermite form.

use super::shared::main_variable::{ASSUMES, VARIABLE};
use super::shared::modules::{
    FORM_VARIABLE, Named, OnModules, Scope, assume_form, check_at_home, check_form, restore_home,
    run_at_home, start_at_home,
};
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Gcds, Key, Modulo, Traits};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::Options;
use crate::matrix::Matrix;
use crate::ring::Euclidean;
use crate::{forms, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "hermite",
    about: "The Hermite form over Z, Z[I] or K[x], and the Howell form over Z/N",
    example: "hermite a.txt --show form",
    options: &[FORM_VARIABLE],
    keys: &[
        VARIABLE,
        ASSUMES,
        Key::matrix("form"),
        Key::matrix("transform"),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("transform*A = form"),
        gcds: Gcds::InRowOperations,
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        restore: restore_home,
        ..Traits::USUAL
    },
};

struct Hermite;

impl OnModules for Hermite {
    const SCOPE: Scope = Scope::of_form("hermite");
    const PARTS: &'static [&'static str] = &["form", "transform"];

    fn run<R: Euclidean>(
        ring: &R,
        inputs: &[Matrix<R::Elem>],
        options: &Options,
    ) -> Result<Named<R::Elem>> {
        let found = forms::hermite(
            ring,
            &inputs[0],
            options.needs(&["transform"]),
            &options.settings,
        )?;
        Ok(vec![
            ("form", found.form.into_matrix()),
            ("transform", found.transform.into_matrix()),
        ])
    }

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()> {
        check_form(
            ring,
            verify::forms::is_hermite(ring, &matrices[1]),
            matrices,
            result,
        )
    }
}

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let options = &start_at_home(options, answer)?;
    run_at_home::<Hermite>(&answer.input.clone(), options, answer)?;
    Assumptions::record(answer, &options.settings, &assume_form)
}

fn check(result: &Check<'_>) -> Result<()> {
    check_at_home::<Hermite>(result)?;
    Assumptions::check(result, &assume_form)
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let residues = Residues::of(answer, "hermite")?;
    let a = residues.entries(&answer.input);
    let found = forms::modulo::howell(
        &residues.ring,
        &a,
        options.needs(&["transform"]),
        &options.settings,
    )?;
    residues.push(answer, "form", found.form.into_matrix());
    residues.push(answer, "transform", found.transform.into_matrix());
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let residues = Residues::of(result.answer, "hermite")?;
    let form = residues.part(result, "form")?;
    residues.verifier(result).howell(
        &residues.entries(&result.input),
        &form,
        &residues.part(result, "transform")?,
    )
}
