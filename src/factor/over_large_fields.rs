//! Polynomials over GF(q), and modulo primes that pass a word.
//!
//! Several variables become powers of one (Kronecker). That image has too many factors, so their products are tried.

use super::cantor_zassenhaus::ByDegree;
use super::separable::{self, Sparse};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::ring::dense::normal;
use crate::ring::erased::Erased;
use crate::ring::{Domain, Multivariate, Polynomial, Polynomials, Ring, product};

/// Past these the time is hours.
const MOST_IMAGE_DEGREE: u64 = 2000;
const MOST_TRIALS: usize = 1 << 18;

/// A [`Splitter`](super::separable::Splitter).
pub(super) fn split(
    ring: &Multivariate<Erased>,
    f: &Sparse<Erased>,
    main: usize,
    settings: &Settings,
) -> Result<Vec<Sparse<Erased>>> {
    settings.allow_factoring(f.degrees()[main].1)?;
    let Some(list) = ring.as_list(f, main) else {
        return by_substitution(ring, f, settings);
    };
    let dense = Polynomials::new(ring.coefficient_ring().clone(), "x");
    let factors = ByDegree::new(&dense, &normal(&dense, &Polynomial(list)), settings)?
        .into_factors(settings)?;
    Ok(factors
        .into_iter()
        .map(|factor| ring.in_variable(main, factor.0))
        .collect())
}

fn past_the_limit() -> Error {
    Error::limit(
        "this is past the limit for factoring in several variables over GF(q) or a prime above 2^63",
    )
}

fn by_substitution(
    ring: &Multivariate<Erased>,
    f: &Sparse<Erased>,
    settings: &Settings,
) -> Result<Vec<Sparse<Erased>>> {
    let radices: Vec<u64> = f.degrees().iter().map(|range| range.1 + 1).collect();
    if radices
        .iter()
        .fold(1, |count: u64, radix| count.saturating_mul(*radix))
        > MOST_IMAGE_DEGREE
    {
        return Err(past_the_limit());
    }
    let line = Multivariate::new(ring.coefficient_ring().clone(), ["x"]);
    let joined = |exponents: Vec<u64>| {
        exponents
            .iter()
            .zip(&radices)
            .rev()
            .fold(0, |power, (e, radix)| power * radix + e)
    };
    let powers: Vec<u64> = f.terms().map(|(exponents, _)| joined(exponents)).collect();
    let mut local = factors_on_a_line(&line, &powers, f, settings)?;

    let mut rest = f.clone();
    let mut factors = Vec::new();
    let mut chosen = vec![0];
    let mut trials = 0;
    while 2 * chosen.len() <= local.len() {
        settings.check_cancelled()?;
        trials += 1;
        if trials > MOST_TRIALS {
            return Err(past_the_limit());
        }
        let candidate = parted(
            ring,
            &product(&line, chosen.iter().map(|&k| &local[k])),
            &radices,
        );
        let Some(quotient) = ring.divide(&rest, &candidate) else {
            next_subset(&mut chosen, local.len());
            continue;
        };
        rest = quotient;
        factors.push(candidate);
        for &k in chosen.iter().rev() {
            local.remove(k);
        }
        chosen = (0..chosen.len()).collect();
    }
    factors.push(rest);
    Ok(factors)
}

/// Of the polynomial with these powers and the coefficients of `f`, each as often as it divides.
fn factors_on_a_line(
    line: &Multivariate<Erased>,
    powers: &[u64],
    f: &Sparse<Erased>,
    settings: &Settings,
) -> Result<Vec<Sparse<Erased>>> {
    let lowest = powers.iter().copied().min().unwrap_or(0);
    let lowered: Vec<u64> = powers.iter().map(|power| power - lowest).collect();
    let image = line.collect(&lowered, f.coefficients().to_vec());
    let variable = line.collect(&[1], vec![line.coefficient_ring().one()]);
    let mut factors = vec![variable; lowest as usize];
    for (factor, count) in separable::factor(
        line,
        image,
        &|f, main| split(line, f, main, settings),
        settings,
    )? {
        factors.extend(vec![factor; count as usize]);
    }
    Ok(factors)
}

/// The polynomial in several variables whose image this is.
fn parted(ring: &Multivariate<Erased>, image: &Sparse<Erased>, radices: &[u64]) -> Sparse<Erased> {
    let mut exponents = Vec::new();
    for (power, _) in image.terms() {
        let mut rest = power[0];
        for radix in radices {
            exponents.push(rest % radix);
            rest /= radix;
        }
    }
    ring.collect(&exponents, image.coefficients().to_vec())
}

/// The next subset of its size, or else the first larger one.
fn next_subset(chosen: &mut Vec<usize>, count: usize) {
    let size = chosen.len();
    match (0..size).rfind(|&k| chosen[k] + size - k < count) {
        Some(first) => {
            let start = chosen[first] + 1;
            chosen.splice(first.., start..start + size - first);
        }
        None => *chosen = (0..=size).collect(),
    }
}
