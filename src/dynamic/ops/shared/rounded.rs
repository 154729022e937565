//! What the factorizations on a contour share, whose factors may be rounded.

use std::f64::consts::LOG2_10;

use crate::base::error::{Error, ErrorKind, Result};
use crate::dynamic::answer::Answer;
use crate::dynamic::check::Check;
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::value::Value;
use crate::dynamic::{OptionInfo, OptionKind};
use crate::matrix::Matrix;
use crate::ring::transfer::Function;
use crate::ring::{Field, Polynomials};
use crate::verify::require;
use crate::verify::residual::are_close;

pub(crate) const DIGITS: OptionInfo = OptionInfo::count(
    "digits",
    "Digits of factors that cannot be exact [default: 30]",
);

pub(crate) const fn contour_option(help: &'static str) -> OptionInfo {
    OptionInfo {
        name: "contour",
        help,
        kind: OptionKind::Text,
        placeholder: "CONTOUR",
        parse: |text| text.parse().map(Setting::Contour),
    }
}

pub(crate) fn digits_of(options: &Options) -> usize {
    options.count("digits").unwrap_or(30)
}

pub(crate) fn record_residual(answer: &mut Answer, exponent: i64) {
    answer.record("residual", Value::Text(format!("1e{exponent}")));
}

/// The e of `"residual": "1e…"`.
pub(crate) fn residual_exponent(result: &Check<'_>) -> Result<i32> {
    let text = result.text("residual")?;
    let exponent = text
        .strip_prefix("1e")
        .and_then(|digits| digits.parse::<i32>().ok());
    exponent
        .filter(|exponent| exponent.unsigned_abs() < 10_000_000)
        .ok_or_else(|| Error::Wrong("`residual` is no power of 10".into()))
}

pub(crate) fn claimed_digits(result: &Check<'_>) -> Result<usize> {
    match result.answer.get("digits") {
        Some(Value::Number(claimed @ 1..=1_000_000)) => Ok(claimed as usize),
        _ => Err(Error::Wrong("`digits` is no number of digits".into())),
    }
}

pub(crate) fn require_exact(result: &Check<'_>) -> Result<()> {
    for key in ["digits", "residual"] {
        require(
            result.answer.get(key).is_none(),
            &format!("exact factors have no `{key}`"),
        )?;
    }
    result.agrees("exact", &Value::Flag(Some(true)))
}

/// Calls `compare` with the digits to check and the more to compute, in stages up to those claimed. So a false claim of
/// very many fails before they are computed.
pub(crate) fn check_digits(
    result: &Check<'_>,
    compare: &dyn Fn(usize, usize) -> Result<()>,
) -> Result<()> {
    const MORE_DIGITS: usize = 3;
    let claimed = claimed_digits(result)?;
    let mut digits = claimed.min(100);
    loop {
        match compare(digits, digits + MORE_DIGITS) {
            Err(error @ Error::Wrong(_)) => return Err(error),
            Err(error) if error.kind() == ErrorKind::NoResult => {
                return Err(Error::Wrong(error.to_string()));
            }
            other => other?,
        }
        if digits == claimed {
            return Ok(());
        }
        digits = claimed.min(8 * digits);
    }
}

pub(crate) fn require_close<K: Field>(
    ring: &Polynomials<K>,
    (name, claimed): (&str, &Matrix<Function<K>>),
    better: &Matrix<Function<K>>,
    digits: usize,
) -> Result<()> {
    for (entry, better) in claimed.entries().iter().zip(better.entries()) {
        let is_right = are_close(ring, entry, better, -(digits as f64) * LOG2_10)?;
        require(
            is_right,
            &format!("`{name}` is not right to as many places as `digits` says"),
        )?;
    }
    Ok(())
}
