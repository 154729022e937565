//! The invariants and the form of `smith`, over Z and finite fields.

use super::compact::{compact, shaped_part, with_field};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::missing;
use crate::dynamic::definition::SparseWay;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::forms;
use crate::linear::sparse::Effort;
use crate::matrix::sparse::Sparse;
use crate::ring::QQ;
use crate::verify::require;
use crate::verify::sparse::Verifier;

pub(in crate::dynamic::ops) const SMITH: SparseWay = SparseWay {
    smaller: Some(
        "over Z and finite fields, `--show invariants` and `--show form` need no dense transforms",
    ),
    ..SparseWay::new(
        with_field!(smith, answer; options, answer, effort),
        with_field!(check, answer; answer, effort),
    )
};

enum Home {
    Integers(Sparse<Integer>),
    FiniteField,
}

fn home(answer: &Answer) -> Option<Home> {
    let structure = &answer.label.structure;
    if !structure.variables.is_empty() {
        return None;
    }
    if structure.coefficients.is_finite() {
        return Some(Home::FiniteField);
    }
    if !structure.coefficients.is_rational() || answer.label.rational {
        return None;
    }
    let integers = compact(&QQ, &answer.input)
        .matrix
        .map(|value| Some(value.numerator().clone()));
    Some(Home::Integers(integers))
}

fn of_a_field(rank: usize) -> Vec<(Integer, usize)> {
    Vec::from_iter((rank > 0).then_some((Integer::ONE, rank)))
}

/// The parts `form` and `invariants`.
fn parts<F: Carrier>(field: &F, shape: (usize, usize), chain: Vec<(Integer, usize)>) -> [Value; 2] {
    let (values, counts): (Vec<F::Elem>, Vec<usize>) = chain
        .into_iter()
        .map(|(value, count)| (field.integer(value), count))
        .unzip();
    let diagonal = values
        .iter()
        .zip(&counts)
        .flat_map(|(value, &count)| std::iter::repeat_n(value.clone(), count));
    let form = AnyMatrix::scattered(
        field,
        shape,
        diagonal.enumerate().map(|(k, value)| ((k, k), value)),
    );
    [
        Value::Matrix(form),
        Value::Counted(AnyMatrix::list(field, values), counts),
    ]
}

fn smith<F: Carrier>(
    field: &F,
    options: &Options,
    answer: &mut Answer,
    effort: Effort<'_>,
) -> Result<bool> {
    let needs_transforms = !options.shows("invariants") && !options.shows("form");
    let names_a_variable = options.variable().is_some() && !options.is_variable_general;
    if needs_transforms || names_a_variable {
        return Ok(false);
    }
    let chain = match home(answer) {
        Some(Home::Integers(a)) => forms::invariants(a, effort.settings)?,
        Some(Home::FiniteField) => {
            match field.sparse_rank(compact(field, &answer.input).matrix, effort)? {
                Some(rank) => of_a_field(rank),
                None => return Ok(false),
            }
        }
        None => return Ok(false),
    };
    let [form, invariants] = parts(field, answer.input.shape(), chain);
    answer.push("form", form);
    answer.push("invariants", invariants);
    Ok(true)
}

fn check<F: Carrier>(field: &F, answer: &Answer, effort: Effort<'_>) -> Result<bool> {
    if ["left", "right", "variable", "assumes"]
        .iter()
        .any(|key| answer.get(key).is_some())
    {
        return Ok(false);
    }
    let claimed = answer.get("invariants").ok_or_else(|| missing("left"))?;
    let Some(home) = home(answer) else {
        return Ok(false);
    };
    Verifier::settles(field, effort, |verifier| {
        let chain = match home {
            Home::Integers(a) => verifier.invariants(&a)?,
            Home::FiniteField => of_a_field(verifier.rank(&compact(field, &answer.input).matrix)?),
        };
        let [form, invariants] = parts(field, answer.input.shape(), chain);
        require(claimed == invariants, "`invariants` is wrong")?;
        if answer.get("form").is_some() {
            require(
                Value::Matrix(shaped_part(answer, "form", answer.input.shape())?) == form,
                "`form` is wrong",
            )?;
        }
        Ok(())
    })
}
