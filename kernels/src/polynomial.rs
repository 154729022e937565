//! Division and gcds of dense polynomials modulo a prime, in nearly linear time.
//!
//! Coefficients run from the constant one up. The methods are those of von zur Gathen and Gerhard, *Modern Computer
//! Algebra*, sections 9.1 and 11.1.

use crate::convolution::{Factors, product, sum_of_products};
use crate::kernel::{Kernel, Shifted};
use crate::parallel;
use crate::simd::LANES;
use crate::tuning::tuning;

pub fn trim(a: &mut Vec<u64>) {
    while a.last() == Some(&0) {
        a.pop();
    }
}

/// Subtracts `a·b` from as much of it as `target` holds.
fn subtract_product(kernel: &Kernel, target: &mut [u64], a: &[u64], b: &[u64]) {
    if a.len() > LANES {
        let values = &product(kernel, a, b);
        return kernel.subtract_combination(
            target,
            &[Shifted {
                factor: 1,
                offset: 0,
                values,
            }],
        );
    }
    let mut terms = smallvec::SmallVec::<[_; LANES]>::new();
    for (offset, &factor) in a.iter().enumerate() {
        terms.push(Shifted {
            factor,
            offset,
            values: b,
        });
    }
    kernel.subtract_combination(target, &terms);
}

/// The first `length` coefficients of `a/b`, where `b(0)` is not 0.
fn series_quotient(kernel: &Kernel, a: &[u64], b: &[u64], length: usize) -> Vec<u64> {
    let modulus = kernel.modulus(0);
    let b = &b[..b.len().min(length)];
    if b.len() <= tuning().newton_length {
        let reciprocal = modulus.inverse(b[0]);
        let mut quotient: Vec<u64> = Vec::with_capacity(length);
        for k in 0..length {
            let known = modulus.dot(quotient.iter().rev().copied().zip(b[1..].iter().copied()));
            quotient.push(modulus.mul(
                modulus.sub(a.get(k).copied().unwrap_or(0), known),
                reciprocal,
            ));
        }
        return quotient;
    }
    // Newton's step: half of the reciprocal gives the lower half, and then the upper one from what is left.
    let half = length.div_ceil(2);
    let reciprocal = series_quotient(kernel, &[1], b, half);
    let mut quotient = product(kernel, &a[..a.len().min(half)], &reciprocal);
    quotient.resize(half, 0);
    let mut rest = a.to_vec();
    rest.resize(length, 0);
    subtract_product(kernel, &mut rest, &quotient, b);
    quotient.extend(product(kernel, &rest[half..], &reciprocal));
    quotient.truncate(length);
    quotient
}

/// The quotient by a trimmed `b` that is not 0. The remainder is left in `a`, trimmed.
pub fn divide(kernel: &Kernel, a: &mut Vec<u64>, b: &[u64]) -> Vec<u64> {
    let length = (a.len() + 1).saturating_sub(b.len());
    let mut quotient = Vec::new();
    if length > 0 {
        let top_down = |f: &[u64]| f.iter().rev().take(length).copied().collect::<Vec<u64>>();
        quotient = series_quotient(kernel, &top_down(a), &top_down(b), length);
        quotient.reverse();
        a.truncate(b.len() - 1);
        let low = &quotient[..length.min(a.len())];
        subtract_product(kernel, a, low, b);
    }
    trim(a);
    quotient
}

/// Two successive remainders, or their cofactors.
type Pair = [Vec<u64>; 2];

/// Steps of Euclid's algorithm as a matrix, by columns.
struct Steps([Pair; 2]);

impl Steps {
    fn none() -> Self {
        Self([[vec![1], vec![]], [vec![], vec![1]]])
    }

    fn applied_to(&self, kernel: &Kernel, pair: &Pair) -> Pair {
        [0, 1].map(|row| {
            let mut products: Vec<Factors<'_>> = Vec::new();
            for (column, entry) in self.0.iter().zip(pair) {
                if !column[row].is_empty() && !entry.is_empty() {
                    products.push([&column[row], entry]);
                }
            }
            let mut sum = sum_of_products(kernel, &products);
            trim(&mut sum);
            sum
        })
    }

    /// Takes one more step on `pair`, and records it.
    fn divide(&mut self, kernel: &Kernel, pair: &mut Pair) {
        let quotient = euclid_step(kernel, pair);
        for [earlier, later] in &mut self.0 {
            earlier.resize(earlier.len().max(quotient.len() + later.len()), 0);
            subtract_product(kernel, earlier, &quotient, later);
            trim(earlier);
            std::mem::swap(earlier, later);
        }
    }
}

fn euclid_step(kernel: &Kernel, [a, b]: &mut Pair) -> Vec<u64> {
    let quotient = divide(kernel, a, b);
    std::mem::swap(a, b);
    quotient
}

/// The steps whose quotients have degrees that sum to at most `drop`. They depend on the top `2·drop + 1`
/// coefficients alone.
fn half_gcd(kernel: &Kernel, pair: &Pair, drop: usize) -> Steps {
    let ignored = pair[0].len().saturating_sub(2 * drop + 1);
    let mut top = pair.each_ref().map(|f| f[ignored.min(f.len())..].to_vec());
    let shortest_divisor = top[0].len().saturating_sub(drop).max(1);
    let mut steps = Steps::none();
    if drop <= tuning().half_gcd_degree {
        while top[1].len() >= shortest_divisor {
            steps.divide(kernel, &mut top);
        }
        return steps;
    }

    steps = half_gcd(kernel, &top, drop / 2);
    top = steps.applied_to(kernel, &top);
    if top[1].len() < shortest_divisor {
        return steps;
    }
    steps.divide(kernel, &mut top);
    let later = half_gcd(kernel, &top, top[0].len() - shortest_divisor);
    Steps(steps.0.map(|column| later.applied_to(kernel, &column)))
}

/// The monic gcd.
pub fn gcd(kernel: &Kernel, a: Vec<u64>, b: Vec<u64>) -> Vec<u64> {
    let mut pair = [a, b];
    for polynomial in &mut pair {
        trim(polynomial);
    }
    // Sparse polynomials end after a few long quotients, which cost less than one half-gcd.
    let mut steps = 0;
    while !pair[1].is_empty() {
        euclid_step(kernel, &mut pair);
        steps += 1;
        if steps > tuning().half_gcd_degree && pair[1].len() > 8 * tuning().half_gcd_degree {
            pair = half_gcd(kernel, &pair, pair[0].len() / 3).applied_to(kernel, &pair);
        }
    }
    let [mut common, _] = pair;
    let reciprocal = kernel
        .modulus(0)
        .inverse(common.last().copied().unwrap_or(0));
    kernel.scale(&mut common, &[reciprocal; LANES]);
    common
}

/// The monic gcd of a trimmed `b` that is not 0 and the product of the `factors`.
pub fn gcd_with_product(kernel: &Kernel, b: &[u64], factors: &[&[u64]]) -> Vec<u64> {
    // The reciprocal of b from the top turns each division into two products.
    let top_down =
        |f: &[u64], length: usize| f.iter().rev().take(length).copied().collect::<Vec<u64>>();
    let reciprocal = series_quotient(kernel, &[1], &top_down(b, b.len()), b.len());
    let reduced_product = |factors: &[&[u64]]| {
        let mut running = vec![1];
        for factor in factors {
            running = product(kernel, &running, factor);
            trim(&mut running);
            let length = (running.len() + 1).saturating_sub(b.len());
            if length == 0 || length > b.len() {
                divide(kernel, &mut running, b);
                continue;
            }
            let mut quotient = product(kernel, &top_down(&running, length), &reciprocal[..length]);
            quotient.truncate(length);
            quotient.reverse();
            running.truncate(b.len() - 1);
            subtract_product(kernel, &mut running, &quotient, b);
        }
        running
    };
    let (first, second) = factors.split_at(factors.len() / 2);
    let wide = factors.len() * b.len() > tuning().threaded_copy_words / 8;
    let (first, second) =
        parallel::join_if(wide, || reduced_product(first), || reduced_product(second));
    gcd(kernel, reduced_product(&[&first, &second]), b.to_vec())
}
