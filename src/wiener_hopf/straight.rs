//! Wiener–Hopf factorization on any contour: that on the circle, in the variable that bends the contour into one.

use std::f64::consts::LOG10_2;

use super::Contour;
use super::factor::{self, Counts, Setup, WienerHopf};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::on_circle::most_of;
use crate::ring::moebius::Moebius;
use crate::ring::transfer::{Function, Functions, degree};
use crate::ring::{Field, Ring, RingMatrix, inverse};

/// The digits that are computed at first beyond those asked for, since the way back from the circle loses some.
const SPARE_DIGITS: usize = 5;

pub(crate) fn wiener_hopf<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Function<K>>,
    setup: &Setup<'_>,
    settings: &Settings,
) -> Result<WienerHopf<K>> {
    if setup.contour == Contour::Circle {
        return factor::on_circle(field, m, setup, settings);
    }
    let bending = setup.contour.bending(field)?;
    let bent = bent(&bending, m);
    let mut spare = SPARE_DIGITS;
    loop {
        let digits = setup.digits + spare;
        let mut found = factor::on_circle(field, &bent, &Setup { digits, ..*setup }, settings)?;
        let mut lost = 0;
        if !found.is_exact() {
            for entry in found.minus.entries().iter().chain(found.plus.entries()) {
                lost = lost.max(digits_lost(field, entry)?);
            }
        }
        if lost > spare {
            spare = lost + 1;
            continue;
        }
        for factor in [&mut found.minus, &mut found.plus] {
            *factor = RingMatrix::over(field, factor.map(|entry| bending.function(entry)));
        }
        return Ok(found);
    }
}

pub(crate) fn count_zeros<K: Field>(
    field: &Functions<K>,
    m: &Matrix<Function<K>>,
    setup: &Setup<'_>,
    settings: &Settings,
) -> Result<Counts> {
    let bending = setup.contour.bending(field)?;
    factor::count_on_circle(field, &bent(&bending, m), setup, settings)
}

/// A matrix as a function of the variable that `bending` brings in.
pub(crate) fn bent<K: Field>(bending: &Moebius<K>, m: &Matrix<Function<K>>) -> Matrix<Function<K>> {
    let back = bending.inverse();
    m.map(|entry| back.function(entry))
}

/// By how many digits the way back can widen an error in the coefficients of `n/d`.
///
/// With g the higher degree, a new coefficient is a sum of g + 1 old ones times numbers up to 2^g. Then all are divided
/// by the new leading coefficient d(1), whose own error grows by the size of the quotients.
fn digits_lost<K: Field>(field: &Functions<K>, entry: &Function<K>) -> Result<usize> {
    let ring = field.base();
    let constants = ring.coefficient_ring();
    let one = ring.one();
    let denominator = entry.denominator().unwrap_or(&one);
    let highest = degree(&entry.numerator).max(degree(denominator)) as f64;
    let leading = ring.value_at(denominator, &constants.one());
    if constants.is_zero(&leading) {
        // Only factors that are not printed can have a pole on the contour.
        return Ok(0);
    }
    let division = most_of(ring, &ring.polynomial(vec![inverse(constants, &leading)]))?;
    let size = most_of(ring, &entry.numerator)?.max(most_of(ring, denominator)?);
    let sums = highest + (highest + 1.0).log2();
    let quotients = (highest + size + division).max(0.0) + 1.0;
    Ok(((sums + division + quotients).max(0.0) * LOG10_2).ceil() as usize)
}
