//! Bounds on the modulus of a polynomial on the unit circle, as logarithms to the base 2.

use super::ball::{Ball, Precision};
use super::roots::{Location, Roots};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::terms::{Coefficients, Term, terms_of};
use crate::ring::{Field, GcdDomain, Polynomial, Polynomials, inverse};

/// Each bound gives way by this much, which is far more than logarithms in doubles can be off.
const SLACK: f64 = 0.01;

/// The sum of the moduli of the coefficients.
pub(crate) fn most(field: &Coefficients, terms: &[Term]) -> f64 {
    let mut sizes = Vec::new();
    // Roots and decimals cancel within a coefficient, so each is summed before its size is taken.
    for like in terms.chunk_by(|a, b| a.powers == b.powers) {
        let precision = Precision(
            64 + like
                .iter()
                .map(|term| term.denominator.bits())
                .max()
                .unwrap_or(0),
        );
        let ball = precision.enclose(field, like);
        sizes.push(precision.log2(&(ball.size() + ball.radius)));
    }
    let Some(largest) = sizes.iter().copied().reduce(f64::max) else {
        return f64::NEG_INFINITY;
    };
    largest
        + sizes
            .iter()
            .map(|size| (size - largest).exp2())
            .sum::<f64>()
            .log2()
        + SLACK
}

pub(crate) fn most_of<K: Field>(ring: &Polynomials<K>, f: &Polynomial<K::Elem>) -> Result<f64> {
    let terms = terms_of(ring, f).ok_or_else(past_the_limit)?;
    let field = ring.structure().unwrap_or_default().coefficients;
    Ok(most(&field, &terms))
}

/// At most the least modulus of a polynomial whose zeros may be on both sides: the product of their distances from the
/// circle. `None` if one is on it.
pub(crate) fn least_of<K: Field>(
    ring: &Polynomials<K>,
    f: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Option<f64>> {
    let reciprocal = inverse(ring.coefficient_ring(), &f.0[f.0.len() - 1]);
    let mut least = -most_of(ring, &ring.polynomial(vec![reciprocal]))?;
    let mut rest = normal(ring, &ring.without_zeros_at_0(f));
    while rest.0.len() > 1 {
        let distinct = ring.squarefree(&rest);
        for roots in located(ring, &distinct, settings)? {
            if roots.locations.contains(&Location::On) {
                return Ok(None);
            }
            let gaps = (0..roots.disks.len()).map(|i| roots.precision.log2(&roots.gap(i)));
            least += gaps.sum::<f64>() - SLACK;
        }
        rest = exact(ring, &rest, &distinct);
    }
    Ok(Some(least))
}

/// The zeros of a monic squarefree polynomial with a nonzero constant term.
pub(crate) fn located<K: Field>(
    ring: &Polynomials<K>,
    f: &Polynomial<K::Elem>,
    settings: &Settings,
) -> Result<Vec<Roots>> {
    let field = ring.structure().unwrap_or_default().coefficients;
    // Zeros on the circle are their own reflections, so they lie in the symmetric part.
    let symmetric = ring.gcd(f, &ring.reflect(f));
    let mut all = Vec::new();
    for (part, is_symmetric) in [(exact(ring, f, &symmetric), false), (symmetric, true)] {
        if part.0.len() > 1 {
            let terms = terms_of(ring, &part).ok_or_else(past_the_limit)?;
            all.push(Roots::locate(&field, terms, is_symmetric, settings)?);
        }
    }
    Ok(all)
}

pub(crate) enum Zeros {
    /// With a lower bound on the modulus.
    OnThatSide(f64),
    NotAll,
    /// As where a zero is on the circle.
    Undecided,
}

/// Whether all zeros lie inside the unit circle, or all outside.
pub(crate) fn one_sided<K: Field>(
    ring: &Polynomials<K>,
    f: &Polynomial<K::Elem>,
    inside: bool,
    settings: &Settings,
) -> Result<Zeros> {
    let constants = ring.coefficient_ring();
    if f.0.is_empty() || !inside && constants.is_zero(&f.0[0]) {
        return Ok(Zeros::NotAll);
    }
    // A reflection keeps the modulus on the circle.
    let f = if inside { f.clone() } else { ring.reflect(f) };
    let reciprocal = inverse(constants, &f.0[f.0.len() - 1]);
    let field = &ring.structure().unwrap_or_default().coefficients;
    let terms = |f: &Polynomial<K::Elem>| terms_of(ring, f).ok_or_else(past_the_limit);
    Ok(
        match all_inside(field, &terms(&normal(ring, &f))?, settings)? {
            Zeros::OnThatSide(least) => {
                Zeros::OnThatSide(least - most(field, &terms(&ring.polynomial(vec![reciprocal]))?))
            }
            other => other,
        },
    )
}

/// The Schur–Cohn test of a monic polynomial.
fn all_inside(field: &Coefficients, terms: &[Term], settings: &Settings) -> Result<Zeros> {
    let degree = terms[0].powers[0] as usize;
    let height = terms
        .iter()
        .map(|term| term.numerator.bits() + term.denominator.bits())
        .max()
        .unwrap_or(0);
    let mut precision = Precision(128 + 4 * degree);
    while precision.0 < 64 * (128 + degree + height) {
        match schur_cohn(precision, precision.polynomial(field, terms), settings)? {
            Zeros::Undecided => precision.0 *= 2,
            decided => return Ok(decided),
        }
    }
    Ok(Zeros::Undecided)
}

/// With `k = f(0)` and the reflection f*, let `f − k·f* = (1 − |k|²)·z·g`. Then f has all zeros inside exactly if
/// `|k| < 1` and g has. And `f = z·g + k·g*`, so on the circle `|f| ≥ (1 − |k|)·|g|`.
fn schur_cohn(precision: Precision, mut f: Vec<Ball>, settings: &Settings) -> Result<Zeros> {
    let one = precision.one();
    let mut least = -SLACK;
    while f.len() > 1 {
        settings.check_cancelled()?;
        let k = f[0].clone();
        // The modulus of the centre lies between this root and the next integer.
        let modulus = k.norm().sqrt();
        if &modulus - &k.radius >= one.re {
            return Ok(Zeros::NotAll);
        }
        let margin = &one.re - modulus - &k.radius - Integer::ONE;
        let shrinkage = one.sub(&precision.mul(&k, &k.conjugate()));
        let Some(growth) = precision
            .div(&one, &shrinkage)
            .filter(|_| margin > Integer::ZERO)
        else {
            return Ok(Zeros::Undecided);
        };
        least += precision.log2(&margin);
        let reflected: Vec<Ball> = f.iter().rev().map(Ball::conjugate).collect();
        precision.subtract(&mut f, &k, &reflected);
        f = f[1..f.len() - 1]
            .iter()
            .map(|c| precision.mul(c, &growth))
            .collect();
        f.push(one.clone());
    }
    Ok(Zeros::OnThatSide(least))
}
