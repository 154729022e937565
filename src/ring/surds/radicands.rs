//! Squarefree integers, which stand under the roots.

use crate::base::error::{Error, Result};
use crate::base::integer::Integer;

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// `(s, d)` with `n = s²·d` and d squarefree, for positive n, if d is below 2⁶³ and can be proved so.
pub(crate) fn split_square(n: &Integer) -> Option<(Integer, i64)> {
    /// After trial division to the cube root, what is left is a square or is squarefree.
    const LAST_DIVISOR: u64 = 1 << 21;
    let last = if n.bits() > 1024 {
        1 << 10
    } else {
        LAST_DIVISOR
    };
    let mut rest = n.clone();
    let mut root = Integer::ONE;
    let mut radicand = 1i64;
    for q in std::iter::once(2).chain((3..=last).step_by(2)) {
        if rest.bits() <= 3 * q.ilog2() as usize {
            break;
        }
        if rest.residue(q) == 0 {
            let (quotient, count) = rest.remove_factor(q);
            rest = quotient;
            root *= Integer::from(q).pow(count / 2);
            if count % 2 == 1 {
                radicand = radicand.checked_mul(q as i64)?;
            }
        }
    }
    match rest.sqrt() {
        exact if &exact * &exact == rest => Some((root * exact, radicand)),
        _ if rest.bits() > 3 * last.ilog2() as usize => None,
        _ => Some((root, radicand.checked_mul(rest.to_i64()?)?)),
    }
}

/// `(f, d)` with `√a·√b = f·√d`, if d fits in a word.
pub(crate) fn multiply_roots(a: i64, b: i64) -> Option<(i64, i64)> {
    let shared = gcd(a.unsigned_abs(), b.unsigned_abs()) as i64;
    let factor = if a < 0 && b < 0 { -shared } else { shared };
    Some((factor, (a / shared).checked_mul(b / shared)?))
}

/// As [`multiply_roots`], for radicands of any size.
pub(super) fn multiply_any_roots(a: &Integer, b: &Integer) -> (Integer, Integer) {
    if let (Some(a), Some(b)) = (a.to_i64(), b.to_i64())
        && let Some((factor, radicand)) = multiply_roots(a, b)
    {
        return (factor.into(), radicand.into());
    }
    let shared = a.gcd(b);
    let radicand = a.div_euclid(&shared) * b.div_euclid(&shared);
    (
        if a.is_negative() && b.is_negative() {
            -shared
        } else {
            shared
        },
        radicand,
    )
}

/// Fails if a product of the roots could have a radicand that does not fit in a word, and so in a term.
pub(crate) fn check_radicands(radicands: impl IntoIterator<Item = i64>) -> Result<()> {
    let mut multiple = 1;
    for radicand in radicands {
        let least = multiply_roots(multiple, radicand.abs())
            .and_then(|(shared, rest)| shared.checked_mul(rest));
        multiple = least.ok_or_else(past_the_limit)?;
    }
    Ok(())
}

pub(crate) fn past_the_limit() -> Error {
    Error::limit("the radicands have a least common multiple past the limit of 2^63")
}
