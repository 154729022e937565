//! Approximate factors: the error of their product on the whole unit circle, and their digits.

use std::cmp::Ordering;

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::numeric::on_circle::{Zeros, most_of, one_sided};
use crate::numeric::roots::{Location, Roots};
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::past_the_limit;
use crate::ring::terms::{sign, terms_of};
use crate::ring::transfer::Poly;
use crate::ring::{Field, Fraction, Polynomials, Ring, inverse, product};

/// Whether each error is at most `bound` times the product of the denominators of M₋, M₊ and M.
pub(super) fn is_within<K: Field>(
    ring: &Polynomials<K>,
    errors: &[Poly<K>],
    denominators: &[Poly<K>; 3],
    bound: &K::Elem,
    settings: &Settings,
) -> Result<bool> {
    let reciprocal = ring.polynomial(vec![inverse(ring.coefficient_ring(), bound)]);
    let surely_allowed =
        least_of_product(ring, denominators, settings)? - most_of(ring, &reciprocal)?;
    let allowed = ring.mul(
        &product(ring, denominators),
        &ring.polynomial(vec![bound.clone()]),
    );
    for error in errors {
        if most_of(ring, error)? > surely_allowed && !is_smaller(ring, error, &allowed, settings)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// At most log₂ of its least modulus. The poles of M are on both sides, but should be near those of the factors.
fn least_of_product<K: Field>(
    ring: &Polynomials<K>,
    [inner, outer, q]: &[Poly<K>; 3],
    settings: &Settings,
) -> Result<f64> {
    let sides = (
        one_sided(ring, inner, true, settings)?,
        one_sided(ring, outer, false, settings)?,
    );
    let (Zeros::OnThatSide(of_inner), Zeros::OnThatSide(of_outer)) = sides else {
        return Ok(f64::NEG_INFINITY);
    };
    let of_factors = of_inner + of_outer;
    let rounded = ring.without_zeros_at_0(&ring.mul(inner, outer));
    let q = ring.without_zeros_at_0(q);
    // With q = c·r and |r − rounded| at most half of |rounded|, |q| is at least |c| times that half.
    let reciprocal = ring.polynomial(vec![exact(
        ring.coefficient_ring(),
        &rounded.0[rounded.0.len() - 1],
        &q.0[q.0.len() - 1],
    )]);
    if most_of(ring, &ring.sub(&ring.mul(&q, &reciprocal), &rounded))? > of_factors - 1.0 {
        return Ok(f64::NEG_INFINITY);
    }
    Ok(2.0 * of_factors - 1.0 - most_of(ring, &reciprocal)?)
}

/// Whether `|f| < |g|` all around the circle: `|g|² − |f|²` is positive at 1, and has no zero there.
fn is_smaller<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    g: &Poly<K>,
    settings: &Settings,
) -> Result<bool> {
    let field = ring.coefficient_ring();
    let length = f.0.len().max(g.0.len());
    let squared = |h: &Poly<K>| {
        ring.mul(
            &ring.mul(h, &ring.reflect(h)),
            &ring.monomial(field.one(), length - h.0.len()),
        )
    };
    let difference = ring.without_zeros_at_0(&ring.sub(&squared(g), &squared(f)));
    let at_one = difference
        .0
        .iter()
        .fold(field.zero(), |sum, c| field.add(&sum, c));
    if sign(field, &at_one) != Some(Ordering::Greater) {
        return Ok(false);
    }
    if difference.0.len() == 1 {
        return Ok(true);
    }
    let terms = terms_of(ring, &ring.squarefree(&difference)).ok_or_else(past_the_limit)?;
    let roots = Roots::locate(
        &ring.structure().unwrap_or_default().coefficients,
        terms,
        true,
        settings,
    )?;
    Ok(!roots.locations.contains(&Location::On))
}

/// Whether the coefficients of two fractions with monic denominators can be within 2 to the power `tolerance`.
///
/// `n·d′ − n′·d = (n − n′)·d′ − n′·(d − d′)`, and a denominator that is a power of z has no error.
pub(crate) fn are_close<K: Field>(
    ring: &Polynomials<K>,
    claimed: &Fraction<Poly<K>>,
    known: &Fraction<Poly<K>>,
    tolerance: f64,
) -> Result<bool> {
    let [d, known_d] = [claimed, known].map(|fraction| {
        fraction
            .denominator()
            .cloned()
            .unwrap_or_else(|| ring.one())
    });
    let mut weight = most_of(ring, &known_d)?;
    // Rounding may let a factor cancel in one of them alone.
    if [&d, &known_d]
        .iter()
        .any(|f| ring.without_zeros_at_0(f).0.len() > 1)
    {
        weight = weight.max(most_of(ring, &known.numerator)?) + 1.0;
    }
    let difference = ring.sub(
        &ring.mul(&claimed.numerator, &known_d),
        &ring.mul(&known.numerator, &d),
    );
    for coefficient in difference.0 {
        // The bound adds the sizes of the two parts, each of which rounding may move by half the tolerance.
        if most_of(ring, &ring.polynomial(vec![coefficient]))? > tolerance + weight + 0.05 {
            return Ok(false);
        }
    }
    Ok(true)
}
