//! First guesses at the zeros of a polynomial. They decide only how soon the proved iteration settles.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::ball::{Ball, Precision};
use crate::base::integer::Integer;

const SWEEPS: usize = 100;

/// For a monic polynomial with a nonzero constant term.
pub(super) fn starting_points(f: &[Ball], precision: Precision) -> Vec<Ball> {
    let mut points = on_circles(f);
    let to_double = |part: &Integer| part.shr(precision.0 - 64).to_f64();
    let coefficients: Vec<Complex64> = f
        .iter()
        .map(|c| Complex64::new(to_double(&c.re), to_double(&c.im)))
        .collect();
    let zeros = polished(&coefficients, &points);
    if coefficients[0].norm() > 1e6 && zeros.iter().all(|z| z.norm().is_normal()) {
        points = zeros.iter().map(|z| (z.norm().log2(), z.arg())).collect();
    }
    let ball = |(k, (size, angle)): (usize, (f64, f64))| {
        let exponent = (precision.0 as f64 + size).max(60.0);
        // The last bits differ, so that no two points meet and none is stuck on the real line.
        let part = |x: f64| {
            Integer::from((x * (50.0 + exponent.fract()).exp2()) as i64 + k as i64 + 1)
                .shl(exponent as usize - 50)
        };
        Ball {
            re: part(angle.cos()),
            im: part(angle.sin()),
            radius: Integer::ZERO,
        }
    };
    points.into_iter().enumerate().map(ball).collect()
}

/// log₂ of the modulus, and the angle, on the circles that the Newton polygon suggests (Bini 1996).
pub(super) fn on_circles(f: &[Ball]) -> Vec<(f64, f64)> {
    let heights: Vec<f64> = f.iter().map(|c| (c.size() + Integer::ONE).log2()).collect();
    let mut points = Vec::new();
    let mut from = 0;
    let slope = |from: usize, to: usize| (heights[to] - heights[from]) / (to - from) as f64;
    while let Some(to) =
        (from + 1..f.len()).max_by(|&a, &b| slope(from, a).total_cmp(&slope(from, b)))
    {
        points.extend((from..to).map(|k| {
            (
                -slope(from, to),
                TAU * (k as f64 / (to - from) as f64) + 0.4 + from as f64,
            )
        }));
        from = to;
    }
    points
}

/// Aberth's iteration in floating point.
pub(super) fn polished(f: &[Complex64], points: &[(f64, f64)]) -> Vec<Complex64> {
    let mut zeros: Vec<Complex64> = points
        .iter()
        .map(|&(size, angle)| Complex64::from_polar(size.exp2(), angle))
        .collect();
    let horner = |coefficients: &mut dyn Iterator<Item = &Complex64>, z: Complex64| {
        let (value, slope) = coefficients
            .fold((Complex64::ZERO, Complex64::ZERO), |(value, slope), c| {
                (value * z + c, slope * z + value)
            });
        slope / value
    };
    let mut moving: Vec<usize> = (0..zeros.len()).collect();
    for _ in 0..SWEEPS {
        moving.retain(|&i| {
            let z = zeros[i];
            // f′/f; outside the circle from the reversed polynomial, which cannot overflow there.
            let ratio = if z.norm() <= 1.0 {
                horner(&mut f.iter().rev(), z)
            } else {
                (zeros.len() as f64 - horner(&mut f.iter(), z.inv()) / z) / z
            };
            let step = (ratio
                - zeros
                    .iter()
                    .filter(|&&other| other != z)
                    .map(|other| (z - other).inv())
                    .sum::<Complex64>())
            .inv();
            if step.is_finite() {
                zeros[i] -= step;
            }
            step.norm() > 1e-14 * z.norm()
        });
    }
    zeros
}
