//! The Smith–McMillan form, with the structure at infinity and the minimal indices.

use super::shared::main_variable::{
    ASSUMES, MAIN_VARIABLE, VARIABLE, for_all_parts_if_needed, main_variable,
    recorded_main_variable,
};
use crate::base::error::Result;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, inside, missing};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Picture, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::Value;
use crate::ring::transfer::degree;
use crate::ring::{Euclidean, Fraction, Ring, product};
use crate::systems::mcmillan::Transfer;
use crate::verify::{self, require};

pub(crate) const DEFINITION: Definition = Definition {
    name: "smith-mcmillan",
    about: "The poles, zeros and minimal indices of a transfer matrix or a pencil",
    example: "smith-mcmillan plant.txt --show zeros --factor",
    options: &[MAIN_VARIABLE],
    keys: &[
        VARIABLE,
        ASSUMES,
        Key::part("poles", Kind::Element),
        Key::part("zeros", Kind::Element),
        Key::part("orders_at_infinity", Kind::Numbers),
        Key::part("right_indices", Kind::Numbers),
        Key::part("left_indices", Kind::Numbers),
        Key::part("degree", Kind::Number),
        Key::matrix("form"),
        Key::matrix("left"),
        Key::matrix("right"),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("left*A*right = form"),
        picture: Some(Picture::PolesAndZeros),
        gcds: Gcds::InRowOperations,
        ..Traits::USUAL
    },
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let (name, input) = main_variable(options, answer)?;
    let options = &for_all_parts_if_needed(options, answer);
    in_variable!(&input, &name, s => decompose(s, &input, options, answer))?;
    Assumptions::record(answer, &options.settings, &assume)
}

fn numbers(indices: &[usize]) -> Value {
    Value::Numbers(indices.iter().map(|&index| index as i64).collect())
}

fn decompose<K: Carrier>(
    s: &Variable<K>,
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let field = s.functions();
    let a = s.to_functions(input);
    let transfer = Transfer::new(&field, &a, &options.settings)?;
    let alone = match options.show.as_deref().filter(|_| !options.verify) {
        Some("orders_at_infinity") => Some((
            "orders_at_infinity",
            Value::Numbers(transfer.at_infinity()?.orders),
        )),
        Some("right_indices") => Some(("right_indices", numbers(&transfer.right_indices()?))),
        Some("left_indices") => Some(("left_indices", numbers(&transfer.left_indices()?))),
        _ => None,
    };
    if let Some((name, value)) = alone {
        answer.push(name, value);
        return Ok(());
    }
    let found = transfer.smith_mcmillan(options.needs(&["left", "right"]))?;
    answer.push("poles", Value::Element(s.of_polynomial(found.poles())));
    answer.push("zeros", Value::Element(s.of_polynomial(found.zeros())));
    answer.push(
        "orders_at_infinity",
        Value::Numbers(found.orders_at_infinity().to_vec()),
    );
    answer.push("right_indices", numbers(found.right_indices()));
    answer.push("left_indices", numbers(found.left_indices()));
    answer.push("degree", Value::Number(found.degree() as i64));
    answer.push("form", Value::Matrix(s.of_functions(found.form())));
    answer.push("left", Value::Matrix(s.of_polynomials(found.left())));
    answer.push("right", Value::Matrix(s.of_polynomials(found.right())));
    Ok(())
}

/// The transforms must stay unimodular, no pole may meet the zero above it, and the ranks at infinity must hold.
fn assume(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    let field = assumptions.z.functions();
    for name in ["left", "right"] {
        let transform = assumptions.part(answer, name)?;
        assumptions.keep_invertible(&transform)?;
    }
    for entry in assumptions.part(answer, "form")?.entries() {
        if let Some(denominator) = entry.denominator() {
            let (_, cofactor, _) = field.base().extended_gcd(&entry.numerator, denominator);
            assumptions.keep_coefficients_finite(&cofactor);
        }
    }
    let input = assumptions.functions(&answer.input)?;
    for minor in Transfer::new(&field, &input, assumptions.settings)?
        .at_infinity()?
        .minors
    {
        assumptions.keep_nonzero(&minor);
    }
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    in_variable!(&result.input, &recorded_main_variable(result)?, s => check_in(s, result))?;
    Assumptions::check(result, &assume)
}

fn check_in<K: Carrier>(s: &Variable<K>, result: &Check<'_>) -> Result<()> {
    let (field, ring, settings) = (s.functions(), s.polynomials(), result.settings);
    let a = s.to_functions(&result.input);
    let form = s.to_functions(&result.any("form")?);
    let left = inside(s.to_polynomials(&result.any("left")?))?;
    let right = inside(s.to_polynomials(&result.any("right")?))?;
    verify::systems::smith_mcmillan(&field, [&a, &form], [&left, &right], settings)?;

    let entries: Vec<_> = form
        .entries()
        .iter()
        .filter(|entry| !field.is_zero(entry))
        .collect();
    let poles = product(
        ring,
        entries.iter().copied().filter_map(Fraction::denominator),
    );
    let zeros = product(ring, entries.iter().copied().map(Fraction::numerator));
    result.agrees("poles", &Value::Element(s.of_polynomial(&poles)))?;
    result.agrees("zeros", &Value::Element(s.of_polynomial(&zeros)))?;
    let rank = entries.len();
    for (name, transform) in [("right_indices", right), ("left_indices", left.transpose())] {
        let indices = verify::systems::minimal_indices(ring, &transform, rank, settings)?;
        result.agrees(name, &Value::Numbers(indices))?;
    }

    let Some(Value::Numbers(orders)) = result.answer.get("orders_at_infinity") else {
        return Err(missing("orders_at_infinity"));
    };
    require(
        orders.len() == rank,
        "`orders_at_infinity` are not as many as the rank",
    )?;
    verify::systems::orders_at_infinity(&field, &a, &orders, settings)?;
    let infinite: i64 = orders.iter().filter(|&&order| order < 0).sum();
    result.agrees("degree", &Value::Number(degree(&poles) as i64 - infinite))
}
