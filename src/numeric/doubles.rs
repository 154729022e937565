//! Weierstrass's disks from arithmetic in doubles, with bounds on its rounding (Higham, *Accuracy and Stability of
//! Numerical Algorithms*, sections 3.6 and 5.1). They are enough for zeros that are not clustered.

use num_complex::Complex64;

use super::ball::{Ball, Precision};
use super::guess::{on_circles, polished};
use crate::base::integer::Integer;
use crate::base::parallel;

/// Of the coefficients that come in, and of the disks.
pub(super) const PRECISION: Precision = Precision(512);
/// Long sums and products are scaled by 2 to this power before they leave the range of doubles.
const STEP: i32 = 400;

fn two_to(exponent: i32) -> f64 {
    2f64.powi(exponent)
}

/// For a monic polynomial. If the disks are disjoint, each holds one zero. `None` if a number is out of range.
pub(super) fn disks(f: &[Ball]) -> Option<Vec<Ball>> {
    if f.iter()
        .any(|c| c.size().bits() > PRECISION.0 + 300 || c.radius.bits() > 12)
    {
        return None;
    }
    let double = |part: &Integer| part.to_f64() * two_to(-(PRECISION.0 as i32));
    let coefficients: Vec<Complex64> = f
        .iter()
        .map(|c| Complex64::new(double(&c.re), double(&c.im)))
        .collect();
    let centres = polished(&coefficients, &on_circles(f));
    if !centres.iter().all(|z| z.norm() < two_to(200)) {
        return None;
    }
    let count = centres.len();
    parallel::map(count, count > 64, &|i| disk(&coefficients, &centres, i))
        .into_iter()
        .collect()
}

fn disk(f: &[Complex64], centres: &[Complex64], i: usize) -> Option<Ball> {
    let (value, above) = most_of_value(f, centres[i]);
    let (product, below) = product_of_distances(centres, i)?;
    // The factor 2 covers the relative errors of the product and of this line, a few units of roundoff for each zero.
    let radius = 2.0 * centres.len() as f64 * value / product;
    let shift = above - below;
    if !radius.is_normal() || shift > STEP {
        return None;
    }
    // Three numbers are cut off by less than a unit each.
    Some(Ball {
        re: in_units(centres[i].re, 0),
        im: in_units(centres[i].im, 0),
        radius: in_units(radius, shift) + Integer::from(3),
    })
}

/// `(m, e)` with `|f(z)| ≤ m·2^e`.
///
/// A step of Horner's rule has a relative error below 4u, for the unit roundoff u. With that of the coefficients, the
/// value is off by less than `(4n + 8)·u·Σ|c_k|·|z|^k`, and twice that covers the rounding of the sum itself. Raising
/// each `|c_k|` by 2⁻⁴⁰⁰ covers the radii of the coefficients, and underflow.
fn most_of_value(f: &[Complex64], z: Complex64) -> (f64, i32) {
    let modulus = z.norm();
    let mut value = Complex64::ZERO;
    let mut sum = 0.0;
    let mut scale = 1.0;
    let mut exponent = 0;
    for c in f.iter().rev() {
        value = value * z + c * scale;
        sum = sum * modulus + (c.l1_norm() + two_to(-STEP)) * scale;
        // This happens only outside the unit circle, where the sum cannot fall again.
        if sum > two_to(STEP) {
            value *= two_to(-STEP);
            sum *= two_to(-STEP);
            scale *= two_to(-STEP);
            exponent += STEP;
        }
    }
    (
        value.l1_norm() + 4.0 * (f.len() + 1) as f64 * f64::EPSILON * sum,
        exponent,
    )
}

/// `∏|z_i − z_j|` as `m·2^e`.
fn product_of_distances(centres: &[Complex64], i: usize) -> Option<(f64, i32)> {
    let mut squared = 1.0;
    let mut exponent = 0;
    for other in centres[..i].iter().chain(&centres[i + 1..]) {
        let distance = (centres[i] - other).norm_sqr();
        if distance < two_to(-STEP) {
            return None;
        }
        squared *= distance;
        while squared > two_to(STEP) {
            squared *= two_to(-STEP);
            exponent += STEP / 2;
        }
        if squared < two_to(-STEP) {
            squared *= two_to(STEP);
            exponent -= STEP / 2;
        }
    }
    Some((squared.sqrt(), exponent))
}

/// `x·2^shift`, cut off to whole units.
fn in_units(x: f64, shift: i32) -> Integer {
    if !x.is_normal() {
        return Integer::ZERO;
    }
    let bits = x.to_bits();
    let mantissa = Integer::from(bits & ((1 << 52) - 1) | 1 << 52);
    let exponent = (bits >> 52 & 0x7ff) as i32 - 1075 + shift + PRECISION.0 as i32;
    let size = if exponent < 0 {
        mantissa.shr(exponent.unsigned_abs() as usize)
    } else {
        mantissa.shl(exponent as usize)
    };
    if x < 0.0 { -size } else { size }
}
