//! The Wiener–Hopf factorization on a circle.

use std::f64::consts::LOG2_10;

use super::shared::loops::{
    ASSUMES, INVERSES, LOOP_VARIABLE, ORDER, check_loop, loop_meaning, needs_factors, order_named,
    push_indices, push_loop_factors, start_loop,
};
use crate::base::error::{Error, ErrorKind, Result};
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
use crate::ring::{QQ, power};
use crate::verify::loops::Region;
use crate::verify::residual::are_close;
use crate::verify::{self, require};
use crate::wiener_hopf::{Contour, Radius, count_zeros, wiener_hopf};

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
        needs_conjugates: true,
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
        is_printed: needs_factors(options, answer),
    };
    answer
        .context
        .push(("radius", Value::Text(radius.to_string())));
    let needs_indices = input.shape() != (1, 1) && options.needs(&["indices", "stable"]);
    if !needs_indices && !needs_factors(options, answer) {
        let counts = count_zeros(
            &z.functions(),
            &z.to_functions(input),
            &radius,
            &options.settings,
        )?;
        answer
            .context
            .push(("exact", Value::Flag(Some(counts.is_exact))));
        answer.context.push(("proved", Value::Flag(Some(true))));
        // Of a larger matrix, only the sum of the indices is shown.
        push_indices(&[counts.total_index], answer);
        push_counts(counts.zeros, answer);
        answer.points = counts.places;
        return Ok(());
    }
    let found = wiener_hopf(
        &z.functions(),
        &z.to_functions(input),
        &contour,
        &options.settings,
    )?;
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
    push_counts(found.zero_counts(), answer);
    answer.points = [found.zeros.clone(), found.poles.clone()];
    if needs_factors(options, answer) {
        let factors = [z.of_functions(&found.minus), z.of_functions(&found.plus)];
        push_loop_factors(z, found.indices(), factors, options, answer)?;
    }
    Ok(())
}

fn push_counts((inside, outside): (usize, usize), answer: &mut Answer) {
    answer.push("zeros_inside", Value::Number(inside as i64));
    answer.push("zeros_outside", Value::Number(outside as i64));
}

fn check(result: &Check<'_>) -> Result<()> {
    let name = result.text("variable")?;
    in_variable!(&result.input, &name, z => {
        let residual = residual(z.field(), result)?;
        let is_exact = residual.is_none();
        check_loop(z, regions(z.field(), result)?, residual, result)?;
        if is_exact { check_exact(z, result) } else { check_approximate(z, result) }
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
        return Err(Error::Wrong("`residual` is no power of 10".into()));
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

/// An exact M₊ has the zeros outside.
fn check_exact<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<()> {
    for key in ["digits", "residual"] {
        require(
            result.answer.get(key).is_none(),
            &format!("exact factors have no `{key}`"),
        )?;
    }
    for key in ["exact", "proved"] {
        result.agrees(key, &Value::Flag(Some(true)))?;
    }
    let zeros = |a: &AnyMatrix| {
        let determinant = verify::det(&z.functions(), &z.to_functions(a), result.settings)?;
        Ok::<_, Error>(determinant.numerator.0.len() as i64 - 1)
    };
    let outside = zeros(&result.any("plus")?)?;
    result.agrees("zeros_outside", &Value::Number(outside))?;
    result.agrees(
        "zeros_inside",
        &Value::Number(zeros(&result.input)? - outside),
    )
}

/// A small residual says nothing of the indices, which a small change may alter. So they are proved anew, and the
/// digits are compared with more of them.
fn check_approximate<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<()> {
    const MORE_DIGITS: usize = 3;
    let Some(Value::Number(claimed @ 1..=1_000_000)) = result.answer.get("digits") else {
        return Err(Error::Wrong("`digits` is no number of digits".into()));
    };
    let claimed = claimed as usize;
    let radius = result.text("radius")?.parse()?;
    let order = order_named(&result.text("order")?).unwrap_or_default();
    let m = z.to_functions(&result.input);
    // A false claim of very many digits fails before they are computed.
    let mut digits = claimed.min(100);
    loop {
        let contour = Contour {
            radius: &radius,
            order,
            digits: digits + MORE_DIGITS,
            is_printed: false,
        };
        let known = match wiener_hopf(&z.functions(), &m, &contour, &result.settings.inner()) {
            Err(error) if error.kind() == ErrorKind::NoResult => {
                return Err(Error::Wrong(error.to_string()));
            }
            other => other?,
        };
        result.agrees("indices", &Value::Numbers(known.indices().to_vec()))?;
        let (inside, outside) = known.zero_counts();
        result.agrees("zeros_inside", &Value::Number(inside as i64))?;
        result.agrees("zeros_outside", &Value::Number(outside as i64))?;
        // Stable indices rest on independence alone, which balls always prove.
        let can_prove = known.is_proved() || known.is_stable();
        require(
            can_prove || !result.has("proved"),
            "`proved` cannot be checked: the proof is past the limits",
        )?;

        for (name, factor) in [("minus", known.minus()), ("plus", known.plus())] {
            for (entry, better) in z
                .to_functions(&result.any(name)?)
                .entries()
                .iter()
                .zip(factor.entries())
            {
                let is_right =
                    are_close(z.polynomials(), entry, better, -(digits as f64) * LOG2_10)?;
                require(
                    is_right,
                    &format!("`{name}` is not right to as many places as `digits` says"),
                )?;
            }
        }
        if digits == claimed {
            return Ok(());
        }
        digits = claimed.min(8 * digits);
    }
}
