//! The Wiener–Hopf factorization on a circle.

use super::shared::loops::{
    ASSUMES, INVERSES, LOOP_VARIABLE, ORDER, check_loop, loop_meaning, needs_factors, push_indices,
    push_loop_factors, start_loop,
};
use crate::base::error::{Error, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{Definition, Family, Key, Kind, Picture, Traits};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo, OptionKind};
use crate::ring::internals::Internals;
use crate::ring::terms::{sum_of, terms_of};
use crate::ring::{Polynomial, QQ, power};
use crate::verify::loops::Region;
use crate::verify::{self, require};
use crate::wiener_hopf::{Contour, Radius, wiener_hopf};

pub(crate) const DEFINITION: Definition = Definition {
    name: "wiener-hopf",
    about: "Factor a rational matrix on a circle as minus*diag(z^k)*plus",
    example: "wiener-hopf symbol.txt --radius 3/2 --digits 50",
    options: &[ORDER, LOOP_VARIABLE, INVERSES, RADIUS, DIGITS],
    keys: &[
        Key::context("order", Kind::Text),
        Key::context("variable", Kind::Text),
        Key::context("radius", Kind::Text),
        Key::context("exact", Kind::Flag),
        Key::context("proved", Kind::Flag),
        Key::context("digits", Kind::Number),
        Key::context("residual", Kind::Text),
        Key::part("indices", Kind::Numbers),
        Key::part("total_index", Kind::Number),
        Key::part("stable", Kind::Flag),
        ASSUMES,
        Key::part("zeros_inside", Kind::Number),
        Key::part("zeros_outside", Kind::Number),
        Key::matrix("minus"),
        Key::matrix("middle"),
        Key::matrix("plus"),
        Key::matrix("minus_inverse"),
        Key::matrix("plus_inverse"),
    ],
    run,
    check,
    traits: Traits {
        meaning: loop_meaning,
        picture: Some(Picture::Zeros),
        family: Family::Loop {
            has_clancey_gohberg: false,
        },
        ..Traits::USUAL
    },
};

const RADIUS: OptionInfo = OptionInfo {
    name: "radius",
    help: "The circle's radius: a rational number, 0 or inf [default: 1]",
    kind: OptionKind::Text,
    placeholder: "R",
    parse: |text| text.parse().map(Setting::Radius),
};

const DIGITS: OptionInfo = OptionInfo::count(
    "digits",
    "Digits of factors that cannot be exact [default: 30]",
);

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let (name, input) = start_loop(options, answer)?;
    in_variable!(&input, &name, z => factor(z, &input, options, answer))
}

fn factor<K: Carrier>(
    z: &Variable<K>,
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let radius = options.radius();
    let digits = options.count("digits").unwrap_or(30);
    let contour = Contour {
        radius: &radius,
        order: options.order(),
        digits,
    };
    let found = wiener_hopf(
        &z.functions(),
        &z.to_functions(input),
        &contour,
        &options.settings,
    )?;
    answer
        .context
        .push(("radius", Value::Text(radius.to_string())));
    answer
        .context
        .push(("exact", Value::Flag(Some(found.is_exact()))));
    answer
        .context
        .push(("proved", Value::Flag(Some(found.is_proved()))));
    if let Some(exponent) = found.residual_exponent() {
        answer
            .context
            .push(("digits", Value::Number(digits as i64)));
        answer
            .context
            .push(("residual", Value::Text(format!("1e{exponent}"))));
    }
    push_indices(found.indices(), answer);
    let (inside, outside) = found.zero_counts();
    answer.push("zeros_inside", Value::Number(inside as i64));
    answer.push("zeros_outside", Value::Number(outside as i64));
    answer.points = [found.zeros.clone(), found.poles.clone()];
    if needs_factors(options, answer) {
        let factors = [z.of_functions(&found.minus), z.of_functions(&found.plus)];
        push_loop_factors(z, found.indices(), factors, options, answer)?;
    }
    Ok(())
}

fn check(result: &Check<'_>) -> Result<()> {
    let name = result.text("variable")?;
    in_variable!(&result.input, &name, z => {
        check_loop(z, regions(z.field(), result)?, residual(z.field(), result)?, result)?;
        check_zero_counts(z, result)
    })
}

/// Where M₋ and M₊ may have zeros and poles.
fn regions<K: Carrier>(field: &K, result: &Check<'_>) -> Result<[Region<K::Elem>; 2]> {
    let radius = match result.text("radius")?.parse()? {
        Radius::Zero => return Ok([Region::AtZero, Region::AwayFromZero]),
        Radius::Infinite => return Ok([Region::Anywhere, Region::Nowhere]),
        Radius::Finite(radius) => terms_of(&QQ, &radius).unwrap_or_default(),
    };
    let complaint = "a finite radius needs complex numbers as coefficients";
    require(
        field
            .structure()
            .is_some_and(|structure| structure.is_numbers()),
        complaint,
    )?;
    let radius = sum_of(field, radius).ok_or_else(|| Error::Wrong(complaint.into()))?;
    Ok([Region::Inside(radius.clone()), Region::Outside(radius)])
}

/// The bound that approximate factors claim.
fn residual<K: Carrier>(field: &K, result: &Check<'_>) -> Result<Option<K::Elem>> {
    if result.answer.flag("exact") != Some(false) {
        return Ok(None);
    }
    let exponent = result
        .text("residual")?
        .strip_prefix("1e")
        .and_then(|digits| digits.parse::<i32>().ok());
    let Some(exponent) = exponent.filter(|exponent| exponent.unsigned_abs() < 10_000_000) else {
        return Err(missing("residual"));
    };
    let size = power(
        field,
        &field.integer(10.into()),
        exponent.unsigned_abs().into(),
    );
    let bound = if exponent < 0 {
        field.divide(&field.one(), &size)
    } else {
        Some(size)
    };
    bound.map(Some).ok_or_else(|| missing("residual"))
}

/// An exact M₊ has the zeros outside. Otherwise the total index counts those inside, less the poles
/// there, which are known if all lie at 0.
fn check_zero_counts<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<()> {
    let Some(Value::Number(claimed)) = result.answer.get("zeros_outside") else {
        return Ok(());
    };
    let Some(Value::Numbers(indices)) = result.answer.get("indices") else {
        return Err(missing("indices"));
    };
    let det = |a: &AnyMatrix| verify::det(&z.functions(), &z.to_functions(a), result.settings);
    let degree = |f: &Polynomial<_>| f.0.len() as i64 - 1;
    let whole = det(&result.input)?;
    let outside = match whole.denominator() {
        _ if result.answer.flag("exact") != Some(false) => {
            degree(&det(&result.any("plus")?)?.numerator)
        }
        Some(poles) if poles.0.iter().rev().skip(1).any(|c| !z.field().is_zero(c)) => claimed,
        poles => degree(&whole.numerator) - indices.iter().sum::<i64>() - poles.map_or(0, degree),
    };
    require(claimed == outside, "`zeros_outside` is wrong")?;
    result.agrees(
        "zeros_inside",
        &Value::Number(degree(&whole.numerator).saturating_sub(outside)),
    )
}
