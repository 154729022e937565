//! Products of long polynomials, by transforms.
//!
//! A polynomial is one in `y = x⁸` whose coefficients are vectors. The transform in y leaves products modulo
//! `x⁸ − point`, so no butterfly mixes the lanes.

use std::sync::{Arc, Mutex};

use crate::kernel::{Kernel, Shifted};
use crate::parallel::lock;
use crate::primes::{self, PRIME_BITS};
use crate::product::lanes;
use crate::scalar::Modulus;
use crate::simd::{LANES, Loop, Moduli, Simd};
use crate::transform::Transform;
use crate::tuning::tuning;

/// Two nonempty lists of coefficients, from the constant one up.
pub type Factors<'a> = [&'a [u64]; 2];

/// The longest product that the fixed primes have the roots of unity for.
pub const LONGEST: usize = LANES << primes::FOURIER_BITS;

fn length_of(pairs: &[Factors<'_>]) -> usize {
    pairs
        .iter()
        .map(|[a, b]| a.len() + b.len() - 1)
        .max()
        .unwrap_or(0)
}

pub fn product(kernel: &Kernel, a: &[u64], b: &[u64]) -> Vec<u64> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    sum_of_products(kernel, &[[a, b]])
}

pub fn sum_of_products(kernel: &Kernel, pairs: &[Factors<'_>]) -> Vec<u64> {
    let modulus = kernel.modulus(0);
    let length = length_of(pairs);
    let terms: usize = pairs.iter().map(|[a, b]| a.len().min(b.len())).sum();
    let is_vector_sized = modulus.p >> PRIME_BITS == 0;
    let has_own_roots = is_vector_sized && Transform::exists(modulus, length.div_ceil(LANES));
    // A coefficient over Z is below `terms·p²`.
    let bits = 2.0 * (modulus.p as f64).log2() + (terms.max(1) as f64).log2();
    let count = if has_own_roots {
        1
    } else {
        primes::count_for(bits)
    };

    let transforms = if is_vector_sized { count } else { 1 };
    if terms <= pairs.len() * transforms * tuning().vector_convolution || length > LONGEST {
        return kernel.sum_of_convolutions(pairs, length);
    }
    if let Some(terms) = as_few_shifts(modulus, pairs) {
        let mut sum = vec![0; length];
        kernel.subtract_combination(&mut sum, &terms);
        return sum;
    }
    if has_own_roots && let Some(transform) = Transform::new(modulus, length.div_ceil(LANES)) {
        return modulo(&transform, pairs, length);
    }

    let digits = in_mixed_radix(pairs, count);
    let mut terms = Vec::new();
    let mut weight = modulus.neg(1);
    for (k, values) in digits.iter().enumerate() {
        terms.push(Shifted {
            factor: weight,
            offset: 0,
            values,
        });
        weight = modulus.mul(weight, fixed_prime(k) % modulus.p);
    }
    let mut sum = vec![0; length];
    kernel.subtract_combination(&mut sum, &terms);
    sum
}

/// Minus the sum as shifts of one factor of each pair, if the other is nearly all zeros.
fn as_few_shifts<'a>(modulus: Modulus, pairs: &[Factors<'a>]) -> Option<Vec<Shifted<'a, u64>>> {
    let most = tuning().vector_convolution / 2;
    let is_sparse = |list: &[u64]| list.iter().filter(|&&c| c != 0).nth(most).is_none();
    let mut terms = Vec::new();
    for &[a, b] in pairs {
        let (sparse, values) = [(a, b), (b, a)]
            .into_iter()
            .find(|(list, _)| is_sparse(list))?;
        for (offset, &c) in sparse.iter().enumerate() {
            if c != 0 {
                terms.push(Shifted {
                    factor: modulus.neg(c),
                    offset,
                    values,
                });
            }
        }
    }
    Some(terms)
}

pub fn fixed_prime(index: usize) -> u64 {
    primes::fourier(index).p
}

fn fixed_transform(index: usize, points: usize) -> Arc<Transform> {
    static KEPT: Mutex<[Option<Arc<Transform>>; 4]> = Mutex::new([const { None }; 4]);
    let kept = &mut lock(&KEPT)[index];
    kept.take_if(|transform| transform.points() < points);
    let build =
        || Transform::new(primes::fourier(index), points).expect("no product passes `LONGEST`");
    kept.get_or_insert_with(|| Arc::new(build())).clone()
}

/// The sum of products over Z as `d₀ + P₀·(d₁ + P₁·d₂ …)`, by Garner's method on `count` fixed primes.
pub fn in_mixed_radix(pairs: &[Factors<'_>], count: usize) -> Vec<Vec<u64>> {
    let length = length_of(pairs);
    let mut digits: Vec<Vec<u64>> = Vec::new();
    for index in 0..count {
        let transform = fixed_transform(index, length.div_ceil(LANES));
        let kernel = &transform.kernel;
        let modulus = kernel.modulus(0);
        let mut digit = modulo(&transform, pairs, length);
        for (earlier, values) in digits.iter().enumerate() {
            kernel.subtract_combination(
                &mut digit,
                &[Shifted {
                    factor: 1,
                    offset: 0,
                    values,
                }],
            );
            let reciprocal = modulus.inverse(fixed_prime(earlier) % modulus.p);
            kernel.scale(&mut digit, &[reciprocal; LANES]);
        }
        digits.push(digit);
    }
    digits
}

fn modulo(transform: &Transform, pairs: &[Factors<'_>], length: usize) -> Vec<u64> {
    let modulus = transform.kernel.modulus(0);
    let points = length.div_ceil(LANES);
    let words = points.next_power_of_two() * LANES;
    let values_of = |coefficients: &[u64]| {
        let mut data = vec![0; words];
        modulus.reduce_all(bytemuck::cast_slice(coefficients), &mut data);
        transform.forward(&mut data, LANES, 0, points);
        data
    };

    let mut sum = vec![0; words];
    for [a, b] in pairs {
        let a = values_of(a);
        let b = values_of(b);
        let sum = &mut sum[..points * LANES];
        transform.kernel.run(|moduli| AtPoints {
            sum,
            a: &a,
            b: &b,
            transform,
            moduli,
        });
    }
    transform.inverse(&mut sum, LANES, 0, points);
    sum.truncate(length);
    sum
}

/// Adds the products modulo `x⁸ − point`.
struct AtPoints<'a> {
    sum: &'a mut [u64],
    a: &'a [u64],
    b: &'a [u64],
    transform: &'a Transform,
    moduli: &'a Moduli,
}

impl Loop for AtPoints<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        /// Points that are written out before any is read back, since an unaligned read of fresh words stalls.
        const BATCH: usize = 16;
        // `xⁱ·b` is a window on `point·b` followed by b.
        let mut windows = [[0; 2 * LANES]; BATCH];
        for (batch, sums) in self
            .sum
            .as_chunks_mut::<LANES>()
            .0
            .chunks_mut(BATCH)
            .enumerate()
        {
            let leaves = batch * BATCH..batch * BATCH + sums.len();
            for (window, leaf) in windows.iter_mut().zip(leaves.clone()) {
                let b = lanes(self.b, leaf * LANES);
                let point = simd.splat(self.transform.point(leaf));
                window[..LANES].copy_from_slice(&simd.mul_residues(
                    simd.load(b),
                    point,
                    self.moduli,
                ));
                window[LANES..].copy_from_slice(b);
            }
            for ((sum, window), leaf) in sums.iter_mut().zip(&windows).zip(leaves) {
                let mut product = simd.zero();
                for (i, &a) in lanes(self.a, leaf * LANES).iter().enumerate() {
                    product =
                        simd.mul_add(product, simd.splat(a), simd.load(lanes(window, LANES - i)));
                }
                *sum =
                    simd.add_residues(sum, &simd.reduce(product, LANES, self.moduli), self.moduli);
            }
        }
    }
}
