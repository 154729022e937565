//! The lifting steps of a polyphase matrix.

use super::shared::main_variable::{
    ASSUMES, MAIN_VARIABLE, VARIABLE, main_variable, recorded_main_variable,
};
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::check::{Check, inside, missing};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Traits};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::Variable;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo, OptionKind};
use crate::ring::{QQ, Rational, Ring};
use crate::systems::{lifting, lifting_within};
use crate::verify::{self, require};
use crate::wiener_hopf::Radius;

pub(crate) const DEFINITION: Definition = Definition {
    name: "lifting",
    about: "A filter bank's polyphase matrix as few and short lifting steps",
    example: "lifting polyphase.txt --tolerance 1e-10",
    options: &[TOLERANCE, MAIN_VARIABLE],
    keys: &[
        VARIABLE,
        Key::context("exact", Kind::Flag),
        Key::context("tolerance", Kind::Text),
        ASSUMES,
        Key::part("factors", Kind::Matrices),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("A is the product of the factors, from left to right"),
        gcds: Gcds::InRowOperations,
        ..Traits::USUAL
    },
};

const TOLERANCE: OptionInfo = OptionInfo {
    name: "tolerance",
    help: "For rounded coefficients: how far the product may be from the matrix",
    kind: OptionKind::Text,
    placeholder: "T",
    parse: |text| tolerance_of(text).map(|_| Setting::Text(text.to_owned())),
};

fn tolerance_of(text: &str) -> Result<Rational> {
    const LARGEST_EXPONENT: u32 = 10_000;
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    match (mantissa.parse(), exponent.parse::<i32>()) {
        (Ok(Radius::Finite(mantissa)), Ok(exponent))
            if exponent.unsigned_abs() <= LARGEST_EXPONENT =>
        {
            let power = |exponent: i32| Integer::from(10).pow(exponent.max(0) as usize);
            let scale = QQ.fraction(&power(exponent), &power(-exponent));
            Ok(QQ.mul(&mantissa, &scale.expect("a power of 10 is not 0")))
        }
        _ => Err(Error::Invalid(format!(
            "the tolerance must be a positive number such as 1e-10, not `{}`",
            abridged(text)
        ))),
    }
}

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let (name, input) = main_variable(options, answer)?;
    answer.label.inverted.insert(name.clone());
    let z = Variable::erased(&input, &name);
    let a = z.to_laurent(
        &input,
        "a ring of Laurent polynomials\nhint: lifting steps are for filters of finite length",
    )?;
    let tolerance = options.text("tolerance");
    let found = match tolerance {
        Some(text) => lifting_within(&z.laurent, &a, &tolerance_of(text)?, &options.settings)?,
        None => lifting(&z.laurent, &a, &options.settings)?,
    };
    answer.record("exact", Value::Flag(Some(found.is_exact())));
    if let Some(text) = tolerance.filter(|_| !found.is_exact()) {
        answer.record("tolerance", Value::Text(text.clone()));
    }
    let factors = found.factors().iter().map(|factor| z.of_laurent(factor));
    answer.push("factors", Value::Matrices(factors.collect()));
    Assumptions::record(answer, &options.settings, &assume)
}

fn factors_of(answer: &Answer) -> Result<Vec<AnyMatrix>> {
    match answer.get("factors") {
        Some(Value::Matrices(factors)) => Ok(factors),
        _ => Err(missing("factors")),
    }
}

fn assume(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    for factor in factors_of(answer)? {
        let factor = assumptions.functions(&factor)?;
        assumptions.keep_finite(&factor);
        assumptions.keep_invertible(&factor)?;
    }
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    let z = Variable::erased(&result.input, &recorded_main_variable(result)?);
    let structure = result.input.structure();
    let laurent = |a: &AnyMatrix| {
        inside(
            a.recast(&structure)
                .and_then(|a| z.to_laurent(&a, "the ring")),
        )
    };
    let factors: Vec<_> = factors_of(result.answer)?
        .iter()
        .map(laurent)
        .collect::<Result<_>>()?;
    let mut tolerance = None;
    if let Some(text) = result.answer.text("tolerance") {
        let is_numbers = structure.variables.len() == 1 && structure.coefficients.is_complex();
        require(is_numbers, "a tolerance needs numbers as coefficients")?;
        tolerance = Some(inside(tolerance_of(&text))?.log2());
    }
    result.agrees("exact", &Value::Flag(Some(tolerance.is_none())))?;
    verify::systems::lifting(
        &z.laurent,
        &laurent(&result.input)?,
        &factors,
        tolerance,
        result.settings,
    )?;
    Assumptions::check(result, &assume)
}
