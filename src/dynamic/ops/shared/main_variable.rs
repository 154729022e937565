//! The main variable of a matrix, beside which any others are parameters.

use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Key, Kind};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::verify::require;

pub(crate) const MAIN_VARIABLE: OptionInfo = OptionInfo::variable(
    "The main variable; any others are parameters [default: the only one, z or s]",
);

pub(crate) const VARIABLE: Key = Key::context("variable", Kind::Text);

/// What must not vanish, which only a result with parameters has.
pub(crate) const ASSUMES: Key = Key {
    can_be_shown: true,
    ..Key::context("assumes", Kind::Elements)
};

/// Settles and records the variable. Gives its name, and the input over a ring that has it.
///
/// Of several variables it is the first of the `usual` ones that occurs. `noun` is what to call it in a refusal.
pub(crate) fn settle_variable(
    options: &Options,
    answer: &mut Answer,
    usual: &[&str],
    noun: &str,
) -> Result<(String, AnyMatrix)> {
    let variables = answer.input.variables();
    let functions = answer.input.structure().functions;
    let outside: Vec<&String> = variables
        .iter()
        .filter(|name| !functions.depend_on(name))
        .collect();
    let occurs = |name: &&&str| variables.iter().any(|own| own == *name);
    let name = match (options.variable(), &outside[..], &variables[..]) {
        (Some(name), ..) | (None, &[name], _) | (None, _, [name]) => name.clone(),
        _ => usual.iter().find(occurs).unwrap_or(&usual[0]).to_string(),
    };
    if functions.depend_on(&name) {
        return Err(Error::Unsupported(format!(
            "a function has {noun} `{name}` in its argument, so the entries are not rational in it\n\
             hint: on the circle, write `z` for `exp(I*t)`"
        )));
    }
    if !variables.is_empty() && !variables.contains(&name) {
        return Err(Error::Invalid(format!(
            "the matrix has no variable `{name}`; name {noun} (var) among {}",
            variables.join(", ")
        )));
    }
    let input = answer.input.with_variable(&name)?;
    answer.label.structure = input.structure();
    answer.label.rational = true;
    answer.record("variable", Value::Text(name.clone()));
    Ok((name, input))
}

/// For an operation on systems.
pub(crate) fn main_variable(options: &Options, answer: &mut Answer) -> Result<(String, AnyMatrix)> {
    settle_variable(options, answer, &["z", "s"], "the main variable")
}

/// That of a result, in which its entries must be rational.
pub(crate) fn recorded_main_variable(result: &Check<'_>) -> Result<String> {
    let name = result.text("variable")?;
    let variables = result.answer.input.variables();
    require(
        variables.is_empty() || variables.contains(&name),
        "`variable` is none of the ring",
    )?;
    let is_in_function = result.input.structure().functions.depend_on(&name);
    require(
        !is_in_function,
        "a function has the main variable in its argument",
    )?;
    Ok(name)
}

/// With parameters, any part needs all the others, which tell what it assumes.
pub(crate) fn for_all_parts_if_needed(options: &Options, answer: &Answer) -> Options {
    let mut options = options.clone();
    if answer.has_parameters() {
        options.show = None;
    }
    options
}
