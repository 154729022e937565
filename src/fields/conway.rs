//! Conway's polynomials, by which Sage, Magma, GAP, FLINT and `galois` define GF(q) unless told otherwise.
//!
//! That of degree n is the first primitive one whose root has as its norm, in each subfield, a root of that field's.
//! The order is lexicographic in the coefficients from the top, with alternating signs.

use crate::modular::word::convolution::product;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::polynomial::{divide, trim};
use crate::modular::word::roots::power_of_linear;
use crate::modular::word::scalar::Modulus;

/// The search takes about a second at these limits.
const MOST_ORDER_BITS: u32 = 40;
const MOST_CANDIDATES: u64 = 40_000;

/// Its coefficients from the constant one up, unless the search is too long.
pub(crate) fn conway_polynomial(p: u64, degree: usize) -> Option<Vec<u64>> {
    let modulus = Modulus::new(p);
    let units = p
        .checked_pow(degree.try_into().ok()?)
        .filter(|order| order >> MOST_ORDER_BITS == 0)?
        - 1;
    let has_full_order = |x: u64| {
        prime_divisors(p - 1)
            .iter()
            .all(|q| modulus.pow(x, (p - 1) / q) != 1)
    };
    let norm = (1..p).find(|&x| has_full_order(x))?;
    if degree == 1 {
        return Some(vec![modulus.neg(norm), 1]);
    }
    let mut subfields = Vec::new();
    for lower in (2..degree)
        .rev()
        .filter(|&lower| degree.is_multiple_of(lower))
    {
        subfields.push((
            units / (p.pow(lower as u32) - 1),
            conway_polynomial(p, lower)?,
        ));
    }
    let primes = prime_divisors(units);
    for number in 0..MOST_CANDIDATES.max(if degree == 2 { p } else { 0 }) {
        let candidate = candidate(modulus, degree, number * p + norm);
        let power = |exponent: u64| {
            let mut power = power_of_linear(modulus, &candidate, 0, exponent);
            trim(&mut power);
            power
        };
        let is_compatible = subfields
            .iter()
            .all(|(exponent, own)| is_root(modulus, own, &power(*exponent), &candidate));
        if is_compatible && power(units) == [1] && primes.iter().all(|q| power(units / q) != [1]) {
            return Some(candidate);
        }
    }
    None
}

/// The monic polynomial whose coefficients are the digits of `number`, with alternating signs.
fn candidate(modulus: Modulus, degree: usize, mut number: u64) -> Vec<u64> {
    let mut coefficients = Vec::new();
    for power in 0..degree {
        let digit = number % modulus.p;
        coefficients.push(if (degree - power) % 2 == 1 {
            modulus.neg(digit)
        } else {
            digit
        });
        number /= modulus.p;
    }
    coefficients.push(1);
    coefficients
}

/// Whether `f(x)` is a multiple of `relation`.
fn is_root(modulus: Modulus, f: &[u64], x: &[u64], relation: &[u64]) -> bool {
    let kernel = Kernel::single(modulus);
    let mut value = Vec::new();
    for &c in f.iter().rev() {
        value = if value.is_empty() || x.is_empty() {
            vec![0]
        } else {
            product(&kernel, &value, x)
        };
        value[0] = modulus.add(value[0], c);
        trim(&mut value);
        divide(&kernel, &mut value, relation);
    }
    value.is_empty()
}

fn prime_divisors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    let mut q = 2;
    while q * q <= n {
        if n.is_multiple_of(q) {
            primes.push(q);
        }
        while n.is_multiple_of(q) {
            n /= q;
        }
        q += 1;
    }
    primes.extend((n > 1).then_some(n));
    primes
}
