//! The zeros of polynomials as decimals.

use std::f64::consts::LOG2_10;

use super::ball::Precision;
use super::roots::Roots;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::ring::terms::{Coefficients, Term};

/// A disk is this many bits narrower than the last place.
const GUARD: usize = 64;

pub(crate) struct Decimals {
    pub places: usize,
    /// The real and imaginary parts in units of the last place, in order. Each is off by less than one.
    pub zeros: Vec<[Integer; 2]>,
}

/// For distinct monic irreducible polynomials. All zeros get the same places: so many that the smallest has `digits`
/// significant ones, and that no two look alike.
pub(crate) fn zeros_as_decimals(
    field: &Coefficients,
    polynomials: Vec<Vec<Term>>,
    digits: usize,
    settings: &Settings,
) -> Result<Decimals> {
    let mut exact = Vec::new();
    let mut all = Vec::new();
    for terms in polynomials {
        if terms.len() == 1 {
            exact.push([Integer::ZERO, Integer::ZERO]);
        } else {
            all.push(Roots::isolate(field, terms, settings)?);
        }
    }
    let mut places = digits;
    loop {
        let mut zeros = Vec::new();
        for roots in &mut all {
            zeros.append(&mut rounded(roots, places, settings)?);
        }
        let length = |zero: &[Integer; 2]| {
            zero[0]
                .abs()
                .max(zero[1].abs())
                .to_string()
                .trim_start_matches('0')
                .len()
        };
        let fewest = zeros.iter().map(length).min().unwrap_or(digits);
        zeros.extend(exact.iter().cloned());
        zeros.order_by(Ord::cmp);
        if fewest < digits {
            places += digits - fewest;
        } else if zeros.windows(2).any(|pair| pair[0] == pair[1]) {
            places *= 2;
        } else {
            return Ok(Decimals { places, zeros });
        }
    }
}

fn rounded(roots: &mut Roots, places: usize, settings: &Settings) -> Result<Vec<[Integer; 2]>> {
    let needed = (places as f64 * LOG2_10) as usize + 1 + GUARD;
    loop {
        let widest = roots
            .disks
            .iter()
            .map(|disk| disk.radius.bits())
            .max()
            .unwrap_or(0);
        if widest + needed <= roots.precision.0 {
            break;
        }
        roots.refine(
            Precision((needed + GUARD).clamp(roots.precision.0 + GUARD, 2 * roots.precision.0)),
            settings,
        )?;
    }
    let bits = roots.precision.0;
    let scale = Integer::from(10).pow(places);
    // A little more than a half, so that a tie goes the same way wherever the centre lies in its disk.
    let half = Integer::ONE.shl(bits - 1) + Integer::ONE.shl(bits - GUARD / 2);
    let nearest = |part: &Integer| (part * &scale + &half).div_euclid(&Integer::ONE.shl(bits));
    Ok(roots
        .disks
        .iter()
        .map(|disk| [nearest(&disk.re), nearest(&disk.im)])
        .collect())
}
