//! The roots of a short polynomial modulo a large prime (Cantor and Zassenhaus 1981).

use crate::kernel::Kernel;
use crate::polynomial::{divide, gcd, trim};
use crate::scalar::Modulus;

/// The distinct roots, as the monic polynomial that has no others.
pub struct Roots {
    modulus: Modulus,
    product: Vec<u64>,
}

impl Roots {
    /// Of the monic polynomial with these lower coefficients, whose degree is at least 2. They are those of `xᵖ − x`.
    pub fn of(modulus: Modulus, mut polynomial: Vec<u64>) -> Self {
        polynomial.push(1);
        let mut power = power_of_linear(modulus, &polynomial, 0, modulus.p);
        power[1] = modulus.sub(power[1], 1);
        Self {
            modulus,
            product: monic_gcd(modulus, polynomial, power),
        }
    }

    pub fn count(&self) -> usize {
        self.product.len() - 1
    }

    /// So many of them.
    pub fn first(self, count: usize) -> Vec<u64> {
        let modulus = self.modulus;
        let mut roots = Vec::new();
        let mut waiting = vec![self.product];
        let mut shift = 0;
        while roots.len() < count
            && let Some(mut product) = waiting.pop()
        {
            if let [constant, _] = product[..] {
                roots.push(modulus.neg(constant));
                continue;
            }
            // `root + shift` is a square for about half of the roots.
            shift += 1;
            let mut character = power_of_linear(modulus, &product, shift, modulus.p / 2);
            character[0] = modulus.sub(character[0], 1);
            let half = monic_gcd(modulus, product.clone(), character);
            let rest = divide(&Kernel::single(modulus), &mut product, &half);
            waiting.extend([half, rest].into_iter().filter(|part| part.len() > 1));
        }
        roots
    }
}

fn monic_gcd(modulus: Modulus, a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
    trim(&mut b);
    let common = gcd(&Kernel::single(modulus), a, b);
    let scale = modulus.inverse(common[common.len() - 1]);
    common.into_iter().map(|c| modulus.mul(c, scale)).collect()
}

/// `(x + shift)^exponent` modulo a monic polynomial. A sum of products of 49-bit residues fits in two words.
pub fn power_of_linear(
    modulus: Modulus,
    polynomial: &[u64],
    shift: u64,
    exponent: u64,
) -> Vec<u64> {
    let degree = polynomial.len() - 1;
    let rule: Vec<u64> = polynomial[..degree]
        .iter()
        .map(|&c| modulus.neg(c))
        .collect();
    let mut power = vec![0; degree];
    power[0] = 1;
    let mut factor = vec![0; degree + 1];
    let mut sums = vec![0u128; 2 * degree];
    for bit in (0..=exponent.ilog2()).rev() {
        factor[..degree].copy_from_slice(&power);
        factor[degree] = 0;
        if exponent >> bit & 1 == 1 {
            factor.rotate_right(1);
            for (entry, &c) in factor.iter_mut().zip(&power).filter(|_| shift > 0) {
                *entry = modulus.add(*entry, modulus.mul(c, shift));
            }
        }
        sums.fill(0);
        for (k, &c) in power.iter().enumerate() {
            add_multiple(&mut sums[k..], c, &factor);
        }
        for top in (degree..2 * degree).rev() {
            let c = modulus.reduce_wide(0, sums[top]);
            add_multiple(&mut sums[top - degree..], c, &rule);
        }
        for (c, &sum) in power.iter_mut().zip(&sums) {
            *c = modulus.reduce_wide(0, sum);
        }
    }
    power
}

fn add_multiple(sums: &mut [u128], factor: u64, values: &[u64]) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum += u128::from(factor) * u128::from(value);
    }
}
