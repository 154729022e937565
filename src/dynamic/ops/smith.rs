//! The Smith form.

use super::shared::main_variable::{ASSUMES, VARIABLE};
use super::shared::modules::{
    FORM_VARIABLE, Home, Named, OnModules, Scope, assume_form, check_form, check_in, label_of,
    matrices_of, push_part, restore_home, run_at_home, start_at_home, variable_of,
};
use super::sparse::smith::SMITH;
use crate::base::error::Result;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::{Carrier, each};
use crate::dynamic::check::{Check, inside};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Modulo, Picture, Traits};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::in_variable;
use crate::dynamic::value::Value;
use crate::matrix::Matrix;
use crate::ring::{Euclidean, Ring, RingMatrix};
use crate::verify::require;
use crate::{forms, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "smith",
    about: "The Smith form over Z, Z[I], Z/N, K[x] or K[z, z^-1]",
    example: "smith boundary.mtx --show invariants",
    options: &[FORM_VARIABLE],
    keys: &[
        VARIABLE,
        ASSUMES,
        Key::matrix("form"),
        Key::matrix("left"),
        Key::matrix("right"),
        Key::part("invariants", Kind::Counted),
    ],
    run,
    check: |result| check_with(result, run, check),
    traits: Traits {
        sparse: Some(SMITH),
        picture: Some(Picture::Patterns),
        meaning: |_| Some("left*A*right = form"),
        gcds: Gcds::InRowOperations,
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: |result| check_with(result, run_modulo, check_modulo),
        }),
        restore: restore_home,
        ..Traits::USUAL
    },
};

struct Smith;

impl OnModules for Smith {
    const SCOPE: Scope = Scope {
        laurent: true,
        ..Scope::of_form("smith")
    };
    const PARTS: &'static [&'static str] = &["form", "left", "right"];

    fn run<R: Euclidean>(
        ring: &R,
        inputs: &[Matrix<R::Elem>],
        options: &Options,
    ) -> Result<Named<R::Elem>> {
        Ok(named(forms::smith(
            ring,
            &inputs[0],
            options.needs(&["left", "right"]),
            &options.settings,
        )?))
    }

    fn check<R: Euclidean>(
        ring: &R,
        matrices: &[Matrix<R::Elem>],
        result: &Check<'_>,
    ) -> Result<()> {
        check_form(
            ring,
            verify::forms::is_smith(ring, &matrices[1]),
            matrices,
            result,
        )
    }
}

fn named<R: Ring>(found: forms::Smith<R>) -> Named<R::Elem> {
    let parts = [found.form, found.left, found.right].map(RingMatrix::into_matrix);
    Smith::PARTS.iter().copied().zip(parts).collect()
}

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let at_home = &start_at_home(options, answer)?;
    find_form(at_home, answer)?;
    Assumptions::record(answer, &options.settings, &assume_form)?;
    add_invariants(options, answer);
    Ok(())
}

/// They come only when they are asked for.
fn add_invariants(options: &Options, answer: &mut Answer) {
    if let (true, Some(Value::Matrix(form))) = (options.shows("invariants"), answer.get("form")) {
        answer.push("invariants", each!(form.dense(), a => invariants_of(a)));
    }
}

fn invariants_of<F: Carrier>(form: &RingMatrix<F>) -> Value {
    let field = form.ring();
    let diagonal = (0..form.rows().min(form.cols())).map(|k| &form[(k, k)]);
    let nonzero: Vec<&F::Elem> = diagonal.filter(|entry| !field.is_zero(entry)).collect();
    let runs = nonzero.chunk_by(|a, b| field.equal(a, b));
    let (values, counts) = runs.map(|run| (run[0].clone(), run.len())).unzip();
    Value::Counted(AnyMatrix::list(field, values), counts)
}

/// Checks the form by `check_parts`, and the invariants by the form. If the invariants come without transforms, those are
/// computed for the check.
fn check_with(
    result: &Check<'_>,
    run: fn(&Options, &mut Answer) -> Result<()>,
    check_parts: fn(&Check<'_>) -> Result<()>,
) -> Result<()> {
    let has = |key: &str| result.answer.names().contains(&key);
    let mut whole = result.answer.clone();
    if has("invariants") && !has("left") && !has("right") {
        let mut options = Options {
            settings: result.settings.inner(),
            ..Options::default()
        };
        options.given.extend(
            result
                .answer
                .text("variable")
                .map(|name| ("var", Setting::Text(name))),
        );
        whole = Answer::new(&result.answer.input, None)?;
        run(&options, &mut whole)?;
        require(
            result.answer.get("assumes") == whole.get("assumes"),
            "`assumes` is wrong",
        )?;
        require(
            !has("form") || result.answer.get("form") == whole.get("form"),
            "`form` is wrong",
        )?;
    }
    let whole = Check::new(&whole, result.settings)?;
    check_parts(&whole)?;
    result.agrees(
        "invariants",
        &each!(whole.any("form")?.dense(), a => invariants_of(a)),
    )
}

fn find_form(options: &Options, answer: &mut Answer) -> Result<()> {
    let input = answer.input.clone();
    let Home::Laurent = Smith::SCOPE.home(&answer.label)? else {
        return run_at_home::<Smith>(&input, options, answer);
    };
    answer.label.rational = true;
    in_variable!(&input, &variable_of(answer), z => {
        let a = z.to_laurent(&input, "the ring")?;
        let found = forms::laurent_smith(&z.laurent, &a, options.needs(&["left", "right"]), &options.settings)?;
        for (name, part) in named(found) {
            push_part(answer, name, &z.of_laurent(&part))?;
        }
    });
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    check_equivalence(result)?;
    Assumptions::check(result, &assume_form)
}

fn check_equivalence(result: &Check<'_>) -> Result<()> {
    let home = Smith::SCOPE.home(&label_of(result)?)?;
    let Home::Laurent = home else {
        return check_in::<Smith>(&home, result);
    };
    let matrices = matrices_of::<Smith>(result)?;
    in_variable!(&result.input, &variable_of(result.answer), z => {
        let laurent = inside(matrices.iter().map(|a| z.to_laurent(a, "the ring")).collect::<Result<Vec<_>>>())?;
        check_form(&z.laurent, verify::forms::is_smith(&z.laurent, &laurent[1]), &laurent, result)
    })
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let residues = Residues::of(answer, "smith")?;
    let a = residues.entries(&answer.input);
    let found = forms::modulo::smith(
        &residues.ring,
        &a,
        options.needs(&["left", "right"]),
        &options.settings,
    )?;
    for (name, part) in named(found) {
        residues.push(answer, name, part);
    }
    add_invariants(options, answer);
    Ok(())
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let residues = Residues::of(result.answer, "smith")?;
    let parts = [
        &residues.part(result, "form")?,
        &residues.part(result, "left")?,
        &residues.part(result, "right")?,
    ];
    residues
        .verifier(result)
        .smith(&residues.entries(&result.input), parts)
}
