//! The Popov form.

use super::shared::main_variable::{ASSUMES, VARIABLE};
use super::shared::modules::{
    FORM_VARIABLE, Scope, assume_form, check_form, label_of, push_part, restore_home,
    start_at_home, variable_of, with_variable,
};
use crate::base::error::Result;
use crate::dynamic::OptionInfo;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::check::{Check, inside};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::in_variable;
use crate::dynamic::value::Value;
use crate::{forms, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "popov",
    about: "The Popov form over K[x]",
    example: "popov a.txt --shift 0,2,-1",
    options: &[
        OptionInfo::numbers(
            "shift",
            "S1,S2,...",
            "What is added to the degrees in each column",
        ),
        FORM_VARIABLE,
    ],
    keys: &[
        VARIABLE,
        ASSUMES,
        Key::context("shift", Kind::Numbers),
        Key::matrix("form"),
        Key::matrix("transform"),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("transform*A = form"),
        gcds: Gcds::InRowOperations,
        restore: restore_home,
        ..Traits::USUAL
    },
};

const SCOPE: Scope = Scope {
    integers: false,
    ..Scope::of_form("popov")
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let options = &start_at_home(options, answer)?;
    SCOPE.home(&answer.label)?;
    answer.label.rational = true;
    let shift = options.numbers("shift");
    if !shift.is_empty() {
        answer
            .context
            .push(("shift", Value::Numbers(shift.to_vec())));
    }
    let variable = variable_of(answer);
    let input = answer.input.with_variable(&variable)?;
    in_variable!(&input, &variable, x => {
        let a = x.to_polynomials(&input)?;
        let found = forms::popov(x.polynomials(), &a, shift, options.needs(&["transform"]), &options.settings)?;
        push_part(answer, "form", &x.of_polynomials(&found.form))?;
        push_part(answer, "transform", &x.of_polynomials(&found.transform))
    })?;
    Assumptions::record(answer, &options.settings, &assume_form)
}

fn check(result: &Check<'_>) -> Result<()> {
    SCOPE.home(&label_of(result)?)?;
    let shift = if let Some(Value::Numbers(shift)) = result.answer.get("shift") {
        shift
    } else {
        Vec::new()
    };
    let variable = variable_of(result.answer);
    let matrices = [
        result.input.clone(),
        result.any("form")?,
        result.any("transform")?,
    ];
    let matrices = with_variable(&matrices, &variable)?;
    in_variable!(&matrices[0], &variable, x => {
        let polynomials = inside(matrices.iter().map(|a| x.to_polynomials(a)).collect::<Result<Vec<_>>>())?;
        let is_normal = verify::forms::is_popov(x.polynomials(), &polynomials[1], &shift);
        check_form(x.polynomials(), is_normal, &polynomials, result)
    })?;
    Assumptions::check(result, &assume_form)
}
