//! The variable of a characteristic polynomial.

use crate::base::error::{Error, Result};
use crate::dynamic::OptionInfo;
use crate::dynamic::answer::Answer;
use crate::dynamic::check::Check;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;

pub(crate) const NEW_VARIABLE: OptionInfo = OptionInfo::variable("The new variable [default: t]");

/// Settles and records it.
pub(crate) fn new_variable(options: &Options, answer: &mut Answer) -> Result<String> {
    let variables = answer.input.variables();
    let is_used = |name: &String| variables.contains(name) || answer.input.has_algebraic_name(name);
    let mut name = options.variable().map_or("t", String::as_str).to_owned();
    if options.variable().is_some() && is_used(&name) {
        return Err(Error::Invalid(format!(
            "the matrix already uses the variable `{name}`"
        )));
    }
    let mut number = 0;
    while is_used(&name) {
        number += 1;
        name = format!("t{number}");
    }
    answer.context.push(("variable", Value::Text(name.clone())));
    Ok(name)
}

pub(crate) fn recorded_variable(result: &Check<'_>) -> Result<String> {
    let name = result.answer.text("variable");
    name.filter(|name| !result.answer.input.variables().contains(name))
        .ok_or_else(|| Error::Wrong("the variable is not a new one".into()))
}
