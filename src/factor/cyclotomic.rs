//! `xⁿ ± 1`, whose factors are known, and which has very many modulo every prime.

use super::hensel::Integral;
use crate::base::integer::Integer;
use crate::modular::word::primes::is_prime;
use crate::ring::Polynomial;

/// `None` for any other polynomial.
pub(super) fn of_binomial(f: &Integral) -> Option<Vec<Integral>> {
    let [first, middle @ .., last] = &f.0[..] else {
        return None;
    };
    if !first.abs().is_one() || !last.abs().is_one() || !middle.iter().all(Integer::is_zero) {
        return None;
    }
    let n = f.0.len() - 1;
    let is_order = |&order: &usize| {
        if first == last {
            (2 * n).is_multiple_of(order) && !n.is_multiple_of(order)
        } else {
            n.is_multiple_of(order)
        }
    };
    Some((1..=2 * n).filter(is_order).map(cyclotomic).collect())
}

/// Up to its sign it is `∏(1 − x^(order/d))^μ(d)` over the divisors d, which is computed as a power series.
pub(crate) fn cyclotomic(order: usize) -> Polynomial<Integer> {
    let mut degree = order;
    // Each power of x, and whether its factor divides.
    let mut powers = vec![(order, false)];
    for prime in (2..=order).filter(|&q| order.is_multiple_of(q) && is_prime(q as u64)) {
        degree -= degree / prime;
        for k in 0..powers.len() {
            powers.push((powers[k].0 / prime, !powers[k].1));
        }
    }
    let mut series = vec![Integer::ZERO; degree + 1];
    series[0] = Integer::ONE;
    for (power, divides) in powers {
        if divides {
            for k in power..=degree {
                series[k] = &series[k] + &series[k - power];
            }
        } else {
            for k in (power..=degree).rev() {
                series[k] = &series[k] - &series[k - power];
            }
        }
    }
    Polynomial(series)
}
