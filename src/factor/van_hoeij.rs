//! Squarefree polynomials in one variable over Z, by van Hoeij's knapsack (2002) on logarithmic derivatives (Belabas,
//! van Hoeij, Klüners and Steel 2009).
//!
//! A true factor g is a product of local ones, so `f·g′/g` is the sum of theirs, and it has small coefficients. Local
//! factors that no such sum can part lie in one true factor. If each of these classes is a factor, they are irreducible.

use super::cantor_zassenhaus::{ByDegree, FiniteRing, Residues, is_squarefree};
use super::cyclotomic::of_binomial;
use super::division::Monic;
use super::hensel::{Integral, LocalFactors};
use super::lattice::{Knapsack, WINDOW};
use crate::base::error::Result;
use crate::base::integer::{Integer, bits_at};
use crate::base::order::Sort;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::modular::engine::lift::centred;
use crate::modular::word::primes::is_prime;
use crate::modular::word::scalar::Modulus;
use crate::ring::dense::{make_primitive, normal};
use crate::ring::word_field::WordField;
use crate::ring::{Domain, Polynomial, Polynomials, Ring, ZZ, product};

/// For a primitive polynomial whose constant term is not 0. The factors are right up to their signs.
pub(super) fn factor(f: &Integral, settings: &Settings) -> Result<Vec<Integral>> {
    if f.0.len() == 2 {
        return Ok(vec![f.clone()]);
    }
    if let Some(factors) = of_binomial(f) {
        return Ok(factors);
    }
    settings.allow_factoring(f.0.len() as u64 - 1)?;
    let images = images_of(f);
    let by_degree = parallel::try_map(images.len(), f.0.len() > 40, &|k| {
        ByDegree::new(&images[k].0, &images[k].1, settings)
    })?;
    let (fewest, (ring, _)) = by_degree
        .into_iter()
        .zip(&images)
        .min_by_key(|pair| pair.0.count())
        .expect("there are images");
    if fewest.count() == 1 {
        return Ok(vec![f.clone()]);
    }
    recombine(
        LocalFactors::new(f, ring, fewest.into_factors(settings)?),
        settings,
    )
}

/// Monic and squarefree, modulo primes that are small enough for one transform to multiply.
fn images_of(f: &Integral) -> Vec<(FiniteRing, Residues)> {
    let count = if f.0.len() > 300 { 2 } else { 4 };
    let mut images = Vec::new();
    for p in (1 << 17..).filter(|&p| is_prime(p)) {
        let ring = Polynomials::new(WordField::of(Modulus::new(p)), "x");
        let image = normal(
            &ring,
            &ring.polynomial(f.0.iter().map(|c| c.residue(p)).collect()),
        );
        if image.0.len() == f.0.len() && is_squarefree(&ring, &image) {
            images.push((ring, image));
        }
        if images.len() == count {
            break;
        }
    }
    images
}

fn recombine(mut local: LocalFactors<'_>, settings: &Settings) -> Result<Vec<Integral>> {
    let mut knapsack = Knapsack::new(local.factors().len());
    let mut bounds: Vec<(usize, usize)> =
        coefficient_bounds(local.f).into_iter().zip(0..).collect();
    bounds.sort_unstable();
    loop {
        settings.check_cancelled()?;
        local.square_the_modulus();
        if local.modulus().bits() <= bounds[0].0 + WINDOW {
            continue;
        }
        if let Some(factors) = true_factors(&local, &knapsack) {
            return Ok(factors);
        }
        let derivatives = logarithmic_derivatives(&local);
        for &(bound, power) in &bounds {
            for congruence in congruences(&derivatives, power, bound, local.modulus()) {
                if knapsack.add(&congruence, settings)?
                    && let Some(factors) = true_factors(&local, &knapsack)
                {
                    return Ok(factors);
                }
            }
        }
    }
}

/// The bits of coefficient j of `f·g′/g`, for every factor g.
///
/// That is a sum of at most n quotients `f/(x − α)`. Coefficient j of one is `Σ fᵢ·α^(i−j−1)` over the i above j, and
/// also minus that sum over the others. Whatever |α| is, in one of the two no term passes the upper convex hull of the
/// `log |fᵢ|` at j + 1.
fn coefficient_bounds(f: &Integral) -> Vec<usize> {
    let degree = f.0.len() - 1;
    let height = |i: usize| f.0[i].bits() as f64;
    let slope = |from: usize, to: usize| (height(to) - height(from)) / (to - from) as f64;
    let mut corners = vec![0];
    for i in (1..=degree).filter(|&i| !f.0[i].is_zero()) {
        while let [.., before, last] = corners[..]
            && slope(before, last) <= slope(last, i)
        {
            corners.pop();
        }
        corners.push(i);
    }
    let mut bounds = Vec::new();
    for edge in corners.windows(2) {
        for i in edge[0] + 1..=edge[1] {
            let hull = height(edge[0]) + slope(edge[0], edge[1]) * (i - edge[0]) as f64;
            bounds.push((hull + 2.0 * (degree as f64).log2()) as usize + 2);
        }
    }
    bounds
}

/// `f·g′/g` for each local factor g.
fn logarithmic_derivatives(local: &LocalFactors<'_>) -> Vec<Integral> {
    let ring = &local.ring;
    let f = ring.polynomial(
        local
            .f
            .0
            .iter()
            .map(|c| ring.coefficient_ring().integer(c.clone()))
            .collect(),
    );
    let factors = local.factors();
    parallel::map(factors.len(), f.0.len() > 40, &|k| {
        ring.mul(
            &Monic::new(ring, factors[k], 1).quotient(&f),
            &ring.derivative(factors[k]),
        )
    })
}

/// The digits of `coefficient/modulus` in base 2^WINDOW, rounded, down to the size of `2^bound/modulus`. For a true
/// factor the fractions sum to an integer within that, so each digit sums to nearly 0.
fn congruences(
    derivatives: &[Integral],
    power: usize,
    bound: usize,
    modulus: &Integer,
) -> Vec<Vec<u64>> {
    let count = (modulus.bits() - 1).saturating_sub(bound) / WINDOW;
    if count == 0 {
        return Vec::new();
    }
    let fraction = |a: &Integral| {
        a.0.get(power).map_or(Integer::ZERO, |c| {
            c.shl(count * WINDOW + 1).div_euclid(modulus)
        })
    };
    let fractions: Vec<Integer> = derivatives.iter().map(fraction).collect();
    let digit = |fraction: &Integer, place: usize| {
        (bits_at(fraction.words(), place * WINDOW) & ((2 << WINDOW) - 1)).div_ceil(2)
    };
    (0..count)
        .rev()
        .map(|place| {
            fractions
                .iter()
                .map(|fraction| digit(fraction, place))
                .collect()
        })
        .collect()
}

/// The products of the classes, if they are factors and the modulus is large enough to show them.
fn true_factors(local: &LocalFactors<'_>, knapsack: &Knapsack) -> Option<Vec<Integral>> {
    let mut classes = knapsack.classes();
    if classes.len() > knapsack.rank() {
        return None;
    }
    let integers = Polynomials::new(ZZ, "x");
    let modulo = local.ring.coefficient_ring();
    let all = local.factors();
    classes.order_by_key(|class| class.iter().map(|&k| all[k].0.len() - 1).sum::<usize>());
    classes.pop();

    let mut rest = local.f.clone();
    let mut factors = Vec::new();
    for class in classes {
        let monic = product(&local.ring, class.iter().map(|&k| all[k]));
        let mut candidate: Vec<Integer> = monic
            .0
            .iter()
            .map(|c| centred(&modulo.mul(c, local.lead()), &modulo.0))
            .collect();
        make_primitive(&ZZ, &mut candidate);
        // Division by a wrong candidate can swell, so its values at 0 and 1 are tried first.
        let at_one = |a: &[Integer]| a.iter().fold(Integer::ZERO, |sum, c| sum + c);
        rest.0[0].div_exact(&candidate[0])?;
        if !at_one(&rest.0).is_zero() {
            at_one(&rest.0).div_exact(&at_one(&candidate))?;
        }
        let candidate = Polynomial(candidate);
        rest = integers.divide(&rest, &candidate)?;
        factors.push(candidate);
    }
    factors.push(rest);
    Some(factors)
}
