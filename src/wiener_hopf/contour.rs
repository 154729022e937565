//! The contours of a factorization, and how the straight ones are bent into the unit circle.

use std::fmt;
use std::str::FromStr;

use num_complex::Complex64;

use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::ring::internals::Internals;
use crate::ring::moebius::Moebius;
use crate::ring::terms::{Term, sum_of};
use crate::ring::transfer::{Functions, Poly, degree};
use crate::ring::{Field, dense, text};

/// The curve that parts the zeros and poles of two factors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Contour {
    /// A circle about 0, as for systems in discrete time.
    #[default]
    Circle,
    /// The imaginary axis, as for systems in continuous time. Its + side is the right half-plane.
    Axis,
    /// The real line. Its + side is the upper half-plane.
    Line,
}

impl Contour {
    /// What to call it in a sentence.
    pub(crate) fn description(self) -> &'static str {
        match self {
            Self::Circle => "the circle",
            Self::Axis => "the imaginary axis",
            Self::Line => "the real line",
        }
    }

    /// The variable in which it is the unit circle, with the + side inside: `(s − 1)/(s + 1)` or `(x − I)/(x + I)`.
    pub(crate) fn bending<K: Field>(self, functions: &Functions<K>) -> Result<Moebius<K>> {
        let field = functions.base().coefficient_ring();
        let structure = field.structure().filter(|structure| structure.is_numbers());
        let centre = match (self, structure) {
            (Self::Circle, _) => return Ok(Moebius::of_integers(functions, [1, 0, 0, 1])),
            (_, None) => return Err(self.needs_numbers()),
            (Self::Axis, _) => Some(field.one()),
            (Self::Line, Some(structure)) => {
                let unit = |element| Term {
                    element,
                    ..Term::constant(Integer::ONE)
                };
                let element = structure.coefficients.imaginary_unit();
                element.and_then(|element| sum_of(field, vec![unit(element)]))
            }
        };
        let centre = centre.ok_or_else(|| {
            Error::Unsupported("the real line needs coefficients that include I".into())
        })?;
        let coefficients = [field.one(), field.neg(&centre), field.one(), centre];
        Ok(Moebius::new(functions, coefficients))
    }

    pub(crate) fn needs_numbers(self) -> Error {
        Error::Unsupported(format!(
            "{} needs complex numbers as coefficients, not GF(p) or parameters\nhint: give the parameters values (at)",
            self.description()
        ))
    }

    /// The point that [`Contour::bending`] takes to this one, which may be ∞.
    pub(crate) fn unbent(self, [re, im]: [f64; 2]) -> [f64; 2] {
        let centre = match self {
            Self::Circle => return [re, im],
            Self::Axis => Complex64::ONE,
            Self::Line => Complex64::I,
        };
        let w = Complex64::new(re, im);
        let point = if w.is_finite() {
            centre * (1.0 + w) / (1.0 - w)
        } else {
            -centre
        };
        [point.re, point.im]
    }

    /// The refusal of a straight contour on which zeros of `bent_factor` lie.
    pub(super) fn is_met<K: Field>(
        self,
        functions: &Functions<K>,
        bent_factor: &Poly<K>,
        is_pole: bool,
    ) -> Result<Error> {
        let ring = functions.base();
        let factor = self.bending(functions)?.polynomial(bent_factor);
        let contour = self.description();
        let message = match (degree(&factor) < degree(bent_factor), is_pole) {
            (true, true) => format!("the matrix has a pole at infinity, which lies on {contour}"),
            (true, false) => format!("the matrix is singular at infinity, which lies on {contour}"),
            (false, _) => {
                let what = if is_pole {
                    "the matrix has a pole"
                } else {
                    "the determinant has a zero"
                };
                let factor = abridged(&text(ring, &dense::normal(ring, &factor)));
                format!("{what} on {contour}, from the factor {factor}")
            }
        };
        Ok(Error::NoFactorization(message))
    }
}

impl fmt::Display for Contour {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Circle => "circle",
            Self::Axis => "axis",
            Self::Line => "line",
        })
    }
}

impl FromStr for Contour {
    type Err = Error;

    /// Reads `circle`, `axis` or `line`; anything else is [`Error::Invalid`].
    fn from_str(text: &str) -> Result<Self> {
        match text {
            "circle" => Ok(Self::Circle),
            "axis" => Ok(Self::Axis),
            "line" => Ok(Self::Line),
            _ => Err(Error::Invalid(format!(
                "the contour must be one of circle, axis, line, not `{}`",
                abridged(text)
            ))),
        }
    }
}
