//! The Wiener–Hopf factorization on a circle or a straight line.

use std::collections::BTreeSet;

use super::shared::loops::{
    INVERSES, LOOP_VARIABLE, ORDER, check_loop, loop_meaning, needs_factors, order_named,
    push_indices, push_loop_factors, start_loop,
};
use super::shared::main_variable::ASSUMES;
use super::shared::rounded::{
    DIGITS, check_digits, contour_option, digits_of, record_residual, require_close, require_exact,
    residual_exponent,
};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, inside, missing};
use crate::dynamic::definition::{Definition, Family, Key, Kind, Picture, Traits};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::{Part, Value};
use crate::dynamic::{AnyMatrix, OptionInfo, OptionKind};
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, sum_of, terms_of};
use crate::ring::transfer::degree;
use crate::ring::{QQ, power};
use crate::verify::loops::Region;
use crate::verify::{self, require};
use crate::wiener_hopf::{Contour, Radius, Setup, bent, count_zeros, wiener_hopf};

pub(crate) const DEFINITION: Definition = Definition {
    name: "wiener-hopf",
    about: "Factor a rational matrix on a circle or a line as minus*diag(z^k)*plus",
    example: "wiener-hopf symbol.txt --radius 3/2 --digits 50",
    options: &[ORDER, LOOP_VARIABLE, INVERSES, RADIUS, DIGITS, CONTOUR],
    keys: &[
        Key::context("order", Kind::Text),
        Key::context("variable", Kind::Text),
        Key::context("radius", Kind::Text),
        Key::context("contour", Kind::Text),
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
        restore: |answer| widen_ring(answer, &Settings::new()),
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

const CONTOUR: OptionInfo = contour_option(
    "circle, axis (imaginary; + is the right half-plane) or line (real; + is the upper half-plane) [default: circle]",
);

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let contour = options.contour();
    if contour != Contour::Circle {
        if options.radius() != Radius::default() {
            return Err(Error::Invalid(format!(
                "{} has no radius",
                contour.description()
            )));
        }
        if answer.has_parameters() {
            return Err(contour.needs_numbers());
        }
        answer.record("contour", Value::Text(contour.to_string()));
        widen_ring(answer, &options.settings)?;
    }
    let (name, input) = start_loop(options, answer)?;
    if contour == Contour::Circle {
        answer.record("radius", Value::Text(options.radius().to_string()));
    }
    in_variable!(&input, &name, z => factor(z, &input, options, answer))
}

/// On a straight contour the factors are rational functions, and on the real line they have `I`.
fn widen_ring(answer: &mut Answer, settings: &Settings) -> Result<()> {
    let contour = answer.contour()?;
    answer.label.functions |= contour != Contour::Circle;
    if contour != Contour::Line || answer.label.structure.coefficients.is_finite() {
        return Ok(());
    }
    answer.label.adjoin(BTreeSet::from([BasisElement(-1)]))?;
    answer.input = answer.input.recast(&answer.label.structure)?;
    answer.give_conjugates(settings)
}

fn factor<K: Carrier>(
    z: &Variable<K>,
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let setup = Setup {
        contour: options.contour(),
        radius: &options.radius(),
        order: options.order(),
        digits: digits_of(options),
        is_printed: needs_factors(options, answer),
    };
    let (field, m) = (z.functions(), z.to_functions(input));
    let needs_indices = input.shape() != (1, 1) && options.needs(&["indices", "stable"]);
    if !needs_indices && !setup.is_printed {
        let counts = count_zeros(&field, &m, &setup, &options.settings)?;
        answer.record("exact", Value::Flag(Some(counts.is_exact)));
        answer.record("proved", Value::Flag(Some(true)));
        // Of a larger matrix, only the sum of the indices is shown.
        push_indices(&[counts.total_index], answer);
        push_counts(counts.zeros, answer);
        answer.points = counts.places;
        return Ok(());
    }
    let found = wiener_hopf(&field, &m, &setup, &options.settings)?;
    answer.record("exact", Value::Flag(Some(found.is_exact())));
    answer.record("proved", Value::Flag(Some(found.is_proved())));
    if let Some(exponent) = found.residual_exponent() {
        answer.record("digits", Value::Number(setup.digits as i64));
        record_residual(answer, exponent);
    }
    push_indices(found.indices(), answer);
    push_counts(found.zero_counts(), answer);
    answer.points = found.counts.places.clone();
    if setup.is_printed {
        let bending = setup.contour.bending(&field)?;
        let powers = z.to_functions(&z.diagonal_of_powers(found.indices()));
        let middle = powers.map(|entry| bending.function(entry));
        let factors = [&*found.minus, &middle, &*found.plus].map(|factor| z.of_functions(factor));
        push_loop_factors(z, factors, options, answer)?;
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
        if result.answer.get("contour").is_none() {
            return check_on_circle(z, result);
        }
        check_on_circle(z, &Check::new(&on_the_circle(z, result)?, result.settings)?)
    })
}

/// A result on a straight contour, in the variable that bends it into the unit circle.
fn on_the_circle<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<Answer> {
    let contour = result.answer.contour()?;
    let has_radius = result.answer.get("radius").is_some();
    require(
        contour != Contour::Circle && !has_radius,
        "a result has `radius` or a straight `contour`",
    )?;
    let field = z.functions();
    let bending = inside(contour.bending(&field))?;
    let m = bent(&bending, &z.to_functions(&result.input));
    let mut answer = result.answer.clone();
    answer.input = z.of_functions(&m);
    answer.record("radius", Value::Text(Radius::default().to_string()));

    // The circle counts no zeros at its ∞, which is a finite point here.
    let determinant = verify::det(&field, &m, result.settings)?;
    let at_infinity = determinant
        .denominator()
        .map_or(0, degree)
        .saturating_sub(degree(&determinant.numerator));
    for (name, part) in &mut answer.parts {
        match part {
            Part::Table(_) => {
                let own = bent(&bending, &z.to_functions(&result.any(name)?));
                *part = Value::Matrix(z.of_functions(&own)).into();
            }
            Part::Plain(Value::Number(count)) if *name == "zeros_outside" => {
                *count = count.saturating_sub(at_infinity as i64);
            }
            _ => {}
        }
    }
    Ok(answer)
}

fn check_on_circle<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<()> {
    let residual = residual(z.field(), result)?;
    let is_exact = residual.is_none();
    check_loop(z, regions(z.field(), result)?, residual, result)?;
    if is_exact {
        check_exact(z, result)
    } else {
        check_approximate(z, result)
    }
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
    let exponent = residual_exponent(result)?;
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
    require_exact(result)?;
    result.agrees("proved", &Value::Flag(Some(true)))?;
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
    let radius = result.text("radius")?.parse()?;
    let order = order_named(&result.text("order")?).unwrap_or_default();
    let m = z.to_functions(&result.input);
    check_digits(result, &|digits, more_digits| {
        let setup = Setup {
            contour: Contour::Circle,
            radius: &radius,
            order,
            digits: more_digits,
            is_printed: false,
        };
        let known = wiener_hopf(&z.functions(), &m, &setup, &result.settings.inner())?;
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
        for (name, better) in [("minus", known.minus()), ("plus", known.plus())] {
            let claimed = z.to_functions(&result.any(name)?);
            require_close(z.polynomials(), (name, &claimed), better, digits)?;
        }
        Ok(())
    })
}
