//! The radius of a Wiener–Hopf problem, and its text.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::ring::{QQ, Rational, Ring};

/// The radius of the circle about 0 that parts the two factors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radius {
    /// So small that only 0 is inside.
    Zero,
    /// A positive rational number.
    Finite(Rational),
    /// So large that only ∞ is outside.
    Infinite,
}

impl Default for Radius {
    /// The unit circle.
    fn default() -> Self {
        Self::Finite(QQ.one())
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Zero => f.write_str("0"),
            Self::Finite(radius) => radius.fmt(f),
            Self::Infinite => f.write_str("inf"),
        }
    }
}

impl FromStr for Radius {
    type Err = Error;

    /// Reads `inf`, or a number such as `2`, `3/2` or `0.9`; anything else is [`Error::Invalid`].
    fn from_str(text: &str) -> Result<Self> {
        let (numerator, denominator) = match (text.split_once('/'), text.split_once('.')) {
            _ if ["inf", "infinity", "oo", "∞"].contains(&text) => return Ok(Self::Infinite),
            (Some((numerator, denominator)), _) => (numerator.parse(), denominator.parse()),
            (_, Some((whole, places))) => (
                [whole, places].concat().parse(),
                Ok(Integer::from(10).pow(places.len())),
            ),
            _ => (text.parse(), Ok(Integer::ONE)),
        };
        match numerator
            .ok()
            .zip(denominator.ok())
            .and_then(|(numerator, denominator)| QQ.fraction(&numerator, &denominator))
        {
            Some(radius) if QQ.is_zero(&radius) => Ok(Self::Zero),
            Some(radius) if !radius.numerator().is_negative() => Ok(Self::Finite(radius)),
            _ => Err(Error::Invalid(format!(
                "the radius must be 0, `inf`, or a positive number such as 3/2, not `{}`",
                abridged(text)
            ))),
        }
    }
}
