//! The spectral factorization.

use std::f64::consts::LOG2_10;

use super::shared::main_variable::{VARIABLE, recorded_main_variable, settle_variable};
use super::shared::rounded::{
    DIGITS, check_digits, claimed_digits, contour_option, digits_of, record_residual,
    require_close, require_exact, residual_exponent,
};
use crate::base::error::{Error, ErrorKind, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::check::{Check, inside, missing};
use crate::dynamic::definition::{Definition, Gcds, Key, Kind, Picture, Traits};
use crate::dynamic::options::Options;
use crate::dynamic::univariate::Variable;
use crate::dynamic::value::Value;
use crate::matrix::Matrix;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::matrices::equal;
use crate::ring::transfer::{Function, highest_degree};
use crate::systems::mcmillan::Transfer;
use crate::systems::{bending, spectral};
use crate::verify::spectral::Bounds;
use crate::verify::{self, require};
use crate::wiener_hopf::Contour;

pub(crate) const DEFINITION: Definition = Definition {
    name: "spectral",
    about: "Factor a para-Hermitian matrix as W*Sigma*W~, with a stable, minimum-phase W",
    example: "spectral spectrum.txt --contour axis --digits 50",
    options: &[
        contour_option("circle (discrete time) or axis (continuous time) [default: circle]"),
        DIGITS,
    ],
    keys: &[
        Key::context("contour", Kind::Text),
        VARIABLE,
        Key::context("exact", Kind::Flag),
        Key::context("proved", Kind::Flag),
        Key::context("digits", Kind::Number),
        Key::context("residual", Kind::Text),
        Key::matrix("W"),
        Key::matrix("Sigma"),
    ],
    run,
    check,
    traits: Traits {
        meaning: |_| Some("S = W*Sigma*W~"),
        picture: Some(Picture::Spectrum),
        gcds: Gcds::InRowOperations,
        needs_conjugates: true,
        ..Traits::USUAL
    },
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let contour = options.contour();
    if answer.has_parameters() {
        return Err(contour.needs_numbers());
    }
    answer.record("contour", Value::Text(contour.to_string()));
    let usual = if contour == Contour::Circle { "z" } else { "s" };
    let (name, input) = settle_variable(options, answer, &[usual], "the variable")?;
    let z = Variable::erased(&input, &name);
    let digits = digits_of(options);
    let found = spectral(
        &z.functions(),
        &z.to_functions(&input),
        contour,
        digits,
        &options.settings,
    )?;

    answer.record("exact", Value::Flag(Some(found.is_exact())));
    answer.record("proved", Value::Flag(Some(found.is_proved())));
    if !found.is_exact() {
        answer.record("digits", Value::Number(digits as i64));
    }
    if let Some(exponent) = found.residual_exponent() {
        record_residual(answer, exponent);
    }
    answer.push("W", Value::Matrix(z.of_functions(found.factor())));
    answer.push(
        "Sigma",
        Value::Matrix(z.of_functions(&as_functions(&z, found.sigma()))),
    );
    Ok(())
}

fn as_functions(z: &Variable<Erased>, a: &Matrix<Boxed>) -> Matrix<Function<Erased>> {
    a.map(|c| z.polynomials().polynomial(vec![c.clone()]).into())
}

fn check(result: &Check<'_>) -> Result<()> {
    let z = Variable::erased(&result.input, &recorded_main_variable(result)?);
    let (field, ring) = (z.functions(), z.polynomials());
    let contour = result.answer.contour()?;
    let structure = result.input.structure();
    let is_numbers = structure.variables.len() == 1 && structure.coefficients.is_complex();
    require(
        is_numbers && contour != Contour::Line,
        "a spectrum has numbers as coefficients, and a circle or an axis",
    )?;
    let sigma = inside(z.to_polynomials(&result.any("Sigma")?))?;
    require(
        highest_degree(sigma.entries()) == 0,
        "`Sigma` is not constant",
    )?;
    let sigma = sigma.map(|entry| ring.coefficient(entry, 0));
    let s = z.to_functions(&result.input);
    let w = z.to_functions(&result.any("W")?);

    let is_exact = result
        .answer
        .flag("exact")
        .ok_or_else(|| missing("exact"))?;
    let bounds = if is_exact {
        None
    } else {
        Some(bounds(result)?)
    };
    let bending = bending(&field, contour);
    let [bent_s, bent_w] = [&s, &w].map(|a| a.map(|entry| bending.function(entry)));
    verify::spectral::factorization(&field, [&bent_s, &bent_w], &sigma, bounds, result.settings)?;
    // On the axis, rounding may leave a coefficient of the normal form a little off.
    if is_exact || contour == Contour::Circle {
        verify::spectral::normal_form(&field, &w, result.settings)?;
    }
    if is_exact {
        require_exact(result)?;
        return check_degree(&z, [&s, &w], contour, result);
    }

    // A small residual does not make the digits right, so they are compared with more of them.
    check_digits(result, &|digits, more_digits| {
        let known = match spectral(&field, &s, contour, more_digits, &result.settings.inner()) {
            Err(Error::Invalid(complaint)) => return Err(Error::Wrong(complaint)),
            other => other?,
        };
        let can_prove = known.is_proved() || !result.has("proved");
        require(
            can_prove,
            "`proved` cannot be checked: the proof is past the limits",
        )?;
        require_close(ring, ("W", &w), known.factor(), digits)?;
        require_close(
            ring,
            ("Sigma", &as_functions(&z, &sigma)),
            &as_functions(&z, known.sigma()),
            digits,
        )
    })
}

/// An indefinite spectrum may have factors of several degrees, so W is compared with one that is found anew.
fn check_degree(
    z: &Variable<Erased>,
    [s, w]: [&Matrix<Function<Erased>>; 2],
    contour: Contour,
    result: &Check<'_>,
) -> Result<()> {
    let (field, settings) = (z.functions(), &result.settings.inner());
    let known = match spectral(&field, s, contour, 1, settings) {
        Err(error) if error.kind() == ErrorKind::NoResult => {
            return Err(Error::Wrong(error.to_string()));
        }
        other => other?,
    };
    let degree = |a: &Matrix<Function<Erased>>| -> Result<usize> {
        Ok(Transfer::new(&field, a, settings)?
            .smith_mcmillan(false)?
            .degree())
    };
    if equal(&field, w, known.factor()) {
        return result.agrees("proved", &Value::Flag(Some(known.is_proved())));
    }
    let (own, of_spectrum) = (degree(w)?, degree(s)?);
    let is_least = 2 * own == of_spectrum
        || known.is_exact() && known.is_proved() && own == degree(known.factor())?;
    require(
        is_least || !result.has("proved"),
        "`W` is not shown to have the least degree",
    )
}

fn bounds(result: &Check<'_>) -> Result<Bounds> {
    let mut residual = None;
    if result.answer.get("residual").is_some() {
        residual = Some(f64::from(residual_exponent(result)?) * LOG2_10);
    }
    Ok(Bounds {
        relative: -(claimed_digits(result)? as f64 - 3.0) * LOG2_10,
        residual,
    })
}
