//! The inverse.

use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::{Carrier, each, parts_of};
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Key, Modulo, Traits, check_in_field, run_in_field};
use crate::dynamic::modulo::Residues;
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::matrices::identity;
use crate::ring::{Ring, RingMatrix, text};
use crate::{forms, linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "inverse",
    about: "The inverse, in lowest terms",
    example: "inverse a.txt --format sympy",
    options: &[],
    keys: &[Key::matrix("result")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        hinges_on_cancellation: false,
        modulo: Some(Modulo::Own {
            run: run_modulo,
            check: check_modulo,
        }),
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let found = linear::inverse(a.ring(), a, &options.settings)?;
    answer.push("result", Value::matrix(a.ring(), found));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    verify::linear::inverse(a.ring(), a, &result.part::<F>("result")?, result.settings)
}

fn run_modulo(options: &Options, answer: &mut Answer) -> Result<()> {
    let Ok(residues) = Residues::of(answer, "inverse") else {
        let inverse = of_polynomials_modulo(&answer.input, &options.settings)?;
        answer.push("result", Value::Matrix(inverse));
        return Ok(());
    };
    let found = forms::modulo::inverse(
        &residues.ring,
        &residues.entries(&answer.input),
        &options.settings,
    )?;
    residues.push(answer, "result", found);
    Ok(())
}

/// The adjugate over the determinant. A polynomial is a unit if it is a unit of Z/N plus a nilpotent one, and then
/// Newton's iteration for its reciprocal ends.
fn of_polynomials_modulo(input: &AnyMatrix, settings: &Settings) -> Result<AnyMatrix> {
    let label = input.label();
    if !label.inverted.is_empty() {
        return Err(Error::Unsupported(format!(
            "inverse is not defined over {label}: its modulus is not prime, so it needs polynomials\nhint: multiply by a power of each variable"
        )));
    }
    let coefficients = &label.structure.coefficients;
    let modulus = coefficients.characteristic();
    let lifted = input.lifted()?;
    let a = lifted.typed::<Erased>();
    let ring = a.ring();
    let residue = |value: Boxed| {
        Ok::<_, Error>(
            AnyMatrix::list(ring, vec![value])
                .reduced(coefficients)?
                .lifted()?
                .typed::<Erased>()[(0, 0)]
                .clone(),
        )
    };

    let determinant = residue(linear::det(ring, a, settings)?)?;
    let mut constant = Integer::ZERO;
    let mut is_nilpotent = true;
    for term in parts_of(ring, &determinant).numerator {
        if term.powers.iter().all(|&power| power == 0) {
            constant = term.numerator;
        } else {
            is_nilpotent &= Integer::product_modulo(
                std::iter::repeat_n(&term.numerator, modulus.bits()),
                &modulus,
            )
            .is_zero();
        }
    }
    let (common, first, _) = constant.extended_gcd(&modulus);
    if !common.is_one() || !is_nilpotent {
        return Err(forms::modulo::not_invertible(
            &text(ring, &determinant),
            &modulus,
        ));
    }
    let mut reciprocal = ring.integer(first);
    loop {
        settings.check_cancelled()?;
        let error = residue(ring.sub(&ring.one(), &ring.mul(&determinant, &reciprocal)))?;
        if ring.is_zero(&error) {
            break;
        }
        reciprocal = residue(ring.add(&reciprocal, &ring.mul(&reciprocal, &error)))?;
    }
    let inverse = linear::adjugate(ring, a, settings)?.map(|entry| ring.mul(entry, &reciprocal));
    AnyMatrix::over(ring, inverse).reduced(coefficients)
}

fn check_modulo(result: &Check<'_>) -> Result<()> {
    let lifted = result.input.lifted()?;
    each!(lifted.dense(), a => check_lifted(a, result))
}

fn check_lifted<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let product = verify::times(
        a.ring(),
        a,
        result.any("result")?.lifted()?.typed::<F>(),
        result.settings,
    )?;
    let coefficients = &result.answer.label.structure.coefficients;
    let residues = |m| AnyMatrix::over(a.ring(), m).reduced(coefficients);
    let is_identity = residues(product)? == residues(identity(a.ring(), a.rows()))?;
    verify::require(
        a.rows() == a.cols() && is_identity,
        "A times the result is not the identity",
    )
}
