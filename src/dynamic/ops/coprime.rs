//! Coprime matrix fractions.

use super::shared::main_variable::{
    ASSUMES, MAIN_VARIABLE, VARIABLE, for_all_parts_if_needed, main_variable,
    recorded_main_variable,
};
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, inside};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::systems::{left_coprime, right_coprime};
use crate::verify;

pub(crate) const DEFINITION: Definition = Definition {
    name: "coprime",
    about: "A transfer matrix as a coprime fraction N*D^-1, with its Bezout factors",
    example: "coprime plant.txt --left",
    options: &[
        OptionInfo::flag("left", "The left fraction D^-1*N"),
        MAIN_VARIABLE,
    ],
    keys: &[
        Key::context("left_fraction", Kind::Flag),
        VARIABLE,
        ASSUMES,
        Key::matrix("N"),
        Key::matrix("D"),
        Key::matrix("X"),
        Key::matrix("Y"),
    ],
    run,
    check,
    traits: Traits {
        meaning,
        gcds: Gcds::InRowOperations,
        ..Traits::USUAL
    },
};

const PARTS: [&str; 4] = ["N", "D", "X", "Y"];

fn meaning(answer: &Answer) -> Option<&'static str> {
    Some(match answer.flag("left_fraction") {
        Some(true) => "A = D^-1*N, N*X + D*Y = I",
        _ => "A = N*D^-1, X*N + Y*D = I",
    })
}

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    answer.mark("left_fraction", options.flag("left"));
    let (name, input) = main_variable(options, answer)?;
    let options = &for_all_parts_if_needed(options, answer);
    in_variable!(&input, &name, s => divide(s, &input, options, answer))?;
    Assumptions::record(answer, &options.settings, &assume)
}

fn divide<K: Carrier>(
    s: &Variable<K>,
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let fraction = if options.flag("left") {
        left_coprime
    } else {
        right_coprime
    };
    let found = fraction(
        &s.functions(),
        &s.to_functions(input),
        options.needs(&["X", "Y"]),
        &options.settings,
    )?;
    let (x, y) = found.bezout();
    for (name, part) in PARTS
        .into_iter()
        .zip([found.numerator(), found.denominator(), x, y])
    {
        answer.push(name, Value::Matrix(s.of_polynomials(part)));
    }
    Ok(())
}

/// The identities and the monic pivots of D hold wherever the coefficients are finite.
fn assume(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    for name in PARTS {
        assumptions.part(answer, name)?;
    }
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    in_variable!(&result.input, &recorded_main_variable(result)?, s => check_in(s, result))?;
    Assumptions::check(result, &assume)
}

fn check_in<K: Carrier>(s: &Variable<K>, result: &Check<'_>) -> Result<()> {
    let oriented = |a: AnyMatrix| {
        if result.has("left_fraction") {
            a.transpose()
        } else {
            a
        }
    };
    let [n, d, x, y] = PARTS.map(|name| inside(s.to_polynomials(&oriented(result.any(name)?))));
    let a = s.to_functions(&oriented(result.input.clone()));
    verify::systems::right_coprime(&s.functions(), &a, &[n?, d?, x?, y?], result.settings)
}
