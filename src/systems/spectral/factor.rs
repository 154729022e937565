//! The factors of a spectrum, by the exact way or the approximate one.

use super::approximate::System;
use super::normal_form::Frame;
use super::printed::Printed;
use super::spectrum::Spectrum;
use crate::base::error::{Error, Result, abridged};
use crate::base::settings::Settings;
use crate::birkhoff::Order;
use crate::matrix::Matrix;
use crate::numeric::ball::Precision;
use crate::ring::internals::Internals;
use crate::ring::matrices::total_weight;
use crate::ring::transfer::{Function, Functions, mirrored_in_axis, mirrored_in_circle};
use crate::ring::{Field, Fractions, Polynomials, Ring, RingMatrix, text};
use crate::wiener_hopf::{Contour, Radius, Setup, wiener_hopf};

/// `S = W·Σ·W~`, where `W~` is the conjugate transpose of W at `1/z` on the circle, and at `−s` on the axis.
#[derive(Clone, Debug)]
pub struct Spectral<K: Field> {
    factor: RingMatrix<Functions<K>>,
    sigma: RingMatrix<K>,
    is_exact: bool,
    is_proved: bool,
    residual: Option<i64>,
}

impl<K: Field> Spectral<K> {
    /// W. It and its inverse have no pole in `|z| > 1` or at ∞, where it is I; on the axis, none in `Re s > 0`.
    pub fn factor(&self) -> &RingMatrix<Fractions<Polynomials<K>>> {
        &self.factor
    }

    /// Σ, which is Hermitian.
    pub fn sigma(&self) -> &RingMatrix<K> {
        &self.sigma
    }

    /// Whether W and Σ are exact. If not, their coefficients are rounded.
    pub fn is_exact(&self) -> bool {
        self.is_exact
    }

    /// Whether it is rigorously established that W has the least degree and the pattern of the normal form. On the circle
    /// it always is.
    pub fn is_proved(&self) -> bool {
        self.is_proved
    }

    /// For rounded factors of a spectrum without poles on the contour, an e such that each entry of their product is
    /// within 10^e of it all along the contour.
    pub fn residual_exponent(&self) -> Option<i64> {
        self.residual
    }
}

pub(crate) fn spectral<K: Field>(
    field: &Functions<K>,
    s: &Matrix<Function<K>>,
    contour: Contour,
    digits: usize,
    settings: &Settings,
) -> Result<Spectral<K>> {
    let constants = field.base().coefficient_ring();
    s.side("spectral")?;
    if contour == Contour::Line {
        return Err(Error::Unsupported(
            "spectral takes the circle or the axis\nhint: `-I*s` in place of x turns the real line into the axis".into(),
        ));
    }
    let structure = constants
        .structure()
        .filter(|structure| structure.is_numbers());
    structure
        .ok_or_else(|| contour.needs_numbers())?
        .require_conjugates()?;
    require_para_hermitian(field, s, contour)?;

    let spectrum = Spectrum::new(field, s, contour, settings)?;
    let is_exact = spectrum.is_exact();
    let found = if is_exact {
        let (factors, is_proved) = spectrum.factor_exactly()?;
        Printed {
            factors,
            residual: None,
            is_proved,
        }
    } else {
        let (system, precision) = solvable_system(&spectrum)?;
        Frame::new(system)?.printed(precision, digits)?
    };
    Ok(Spectral {
        factor: RingMatrix::over(field, found.factors.0),
        sigma: RingMatrix::over(constants, found.factors.1),
        is_exact,
        is_proved: found.is_proved,
        residual: found.residual,
    })
}

fn require_para_hermitian<K: Field>(
    field: &Functions<K>,
    s: &Matrix<Function<K>>,
    contour: Contour,
) -> Result<()> {
    let mirrored = |contour: Contour, entry: &Function<K>| match contour {
        Contour::Circle => mirrored_in_circle(field, entry),
        _ => mirrored_in_axis(field, entry),
    };
    let fault = |contour: Contour| {
        let mut places = (0..s.rows()).flat_map(|i| (i..s.cols()).map(move |j| (i, j)));
        places.find(|&(i, j)| !field.equal(&s[(j, i)], &mirrored(contour, &s[(i, j)])))
    };
    let Some((i, j)) = fault(contour) else {
        return Ok(());
    };
    let x = field.base().variable();
    let (point, other) = match contour {
        Contour::Circle => (format!("1/{x}"), Contour::Axis),
        _ => (format!("-{x}"), Contour::Circle),
    };
    let mut message = format!(
        "the matrix is not para-Hermitian on {}: entry ({1}, {2}) is {3}, but the conjugate of entry ({2}, {1}) at {point} is {4}",
        contour.description(),
        j + 1,
        i + 1,
        abridged(&text(field, &s[(j, i)])),
        abridged(&text(field, &mirrored(contour, &s[(i, j)]))),
    );
    if fault(other).is_none() {
        message += &format!(
            "\nhint: it is on {}; choose the contour `{other}`",
            other.description()
        );
    }
    Err(Error::Invalid(message))
}

/// The first choice whose equations are shown to have one solution, and a precision that shows it.
///
/// Those of a definite spectrum always have. The precisions do not depend on the digits asked for, so neither does the choice.
fn solvable_system<'a, K: Field>(
    spectrum: &'a Spectrum<'a, K>,
) -> Result<(System<'a, K>, Precision)> {
    let mut systems = Vec::new();
    for choice in 0..spectrum.choices() {
        systems.extend(System::new(spectrum, choice)?);
    }
    let Some(unknowns) = systems.first().map(System::unknowns) else {
        return Err(lacks_factor(spectrum, None)?);
    };
    let first = 256 + 6 * unknowns;
    let words =
        total_weight(spectrum.field, spectrum.bent.entries()) / spectrum.bent.entries().len();
    let mut last = 16 * first + 256 * words;
    let mut precision = Precision(first);
    loop {
        for at in 0..systems.len() {
            if systems[at].solve(precision)?.is_some() {
                return Ok((systems.swap_remove(at), precision));
            }
        }
        // Balls cannot show that the equations are singular, but the partial indices can.
        if precision.0 == 2 * first && !spectrum.meets_contour() {
            let indices = proved_indices(spectrum)?;
            if indices.iter().any(|&index| index != 0) {
                return Err(lacks_factor(spectrum, Some(indices))?);
            }
            last = usize::MAX;
        }
        if precision.0 > last {
            return Err(Error::limit(format!(
                "no factor was found within the limit of ball arithmetic: {} bits do not tell whether there is one",
                precision.0
            )));
        }
        precision.0 *= 2;
    }
}

fn proved_indices<K: Field>(spectrum: &Spectrum<'_, K>) -> Result<Vec<i64>> {
    let setup = Setup {
        contour: Contour::Circle,
        radius: &Radius::default(),
        order: Order::MinusPlus,
        digits: 1,
        is_printed: false,
    };
    let found = wiener_hopf(spectrum.field, &spectrum.bent, &setup, spectrum.settings)?;
    if !found.is_proved() {
        return Err(Error::limit(format!(
            "the spectrum seems to have the partial indices {:?}, and so no factorization, but a proof is past the limit",
            found.indices()
        )));
    }
    Ok(found.indices().to_vec())
}

/// For conditions that no n vectors of the right degree meet.
fn lacks_factor<K: Field>(
    spectrum: &Spectrum<'_, K>,
    mut indices: Option<Vec<i64>>,
) -> Result<Error> {
    if spectrum.contour == Contour::Axis {
        return Ok(Error::limit(
            "no factor was found with half the degree of the spectrum, which is the limit for one that is not exact",
        ));
    }
    if indices.is_none() && !spectrum.meets_contour() {
        indices = proved_indices(spectrum).ok();
        spectrum.settings.check_cancelled()?;
    }
    Ok(spectrum.is_unbalanced(indices.as_deref()))
}
