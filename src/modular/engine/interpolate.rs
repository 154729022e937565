//! Interpolation of many polynomials at the same points, by Lagrange's formula.
//!
//! With `M = ∏(x − point)`, the polynomial is the numerator of `Σ value/M′(point)/(x − point)`. Short sums of such
//! fractions are one matrix product, and long ones are added up in a tree.

use std::ops::Range;

use crate::base::parallel;
use crate::modular::word::block::{Block, Rows, padded};
use crate::modular::word::convolution::{product, sum_of_products};
use crate::modular::word::kernel::{Kernel, Shifted};
use crate::modular::word::product::Update;
use crate::modular::word::simd::LANES;

/// `∏(x − point)`, from the constant coefficient up.
pub(super) fn vanishing_polynomial(kernel: &Kernel, points: &[u64]) -> Vec<u64> {
    if points.len() > 4 * LANES {
        let (low, high) = points.split_at(points.len() / 2);
        return product(
            kernel,
            &vanishing_polynomial(kernel, low),
            &vanishing_polynomial(kernel, high),
        );
    }
    let mut product = vec![0; points.len() + 1];
    let mut previous = Vec::new();
    product[points.len()] = 1;
    for (done, &point) in points.iter().enumerate() {
        let low = points.len() - done;
        previous.clear();
        previous.extend_from_slice(&product[low..]);
        let term = Shifted {
            factor: point,
            offset: 0,
            values: &previous,
        };
        kernel.subtract_combination(&mut product[low - 1..], &[term]);
    }
    product
}

pub(super) fn derivative(kernel: &Kernel, f: &[u64]) -> Vec<u64> {
    let modulus = kernel.modulus(0);
    (1..f.len())
        .map(|k| modulus.mul(f[k], k as u64 % modulus.p))
        .collect()
}

/// Column t of `values` holds a polynomial at the distinct `points`; column t of the result holds
/// its coefficients.
pub(super) fn interpolate(kernel: &Kernel, points: &[u64], values: Rows<'_>) -> Block {
    let master = vanishing_polynomial(kernel, points);
    let mut nodes = points.to_vec();
    nodes.resize(padded(points.len()), 0);
    let mut weights = vec![0; nodes.len()];
    for &coefficient in derivative(kernel, &master).iter().rev() {
        kernel.multiply_add(&mut weights, &nodes, coefficient);
    }
    kernel.modulus(0).invert_all(&mut weights);
    numerators(kernel, points, &master, &weights, values)
}

/// For each column of `values`, the numerator of `Σ weight·value/(x − point)` over the denominator `master`.
pub(super) fn numerators(
    kernel: &Kernel,
    points: &[u64],
    master: &[u64],
    weights: &[u64],
    values: Rows<'_>,
) -> Block {
    /// Rows of the inverse Vandermonde matrix that exist at one time.
    const STRIP: usize = 128;
    let n = points.len();
    let mut nodes = points.to_vec();
    let mut weights = weights[..n].to_vec();
    nodes.resize(padded(n), 0);
    weights.resize(padded(n), 0);

    // Word j of `quotients` runs through the coefficients of master/(x − point j), from the top.
    let mut quotients = vec![0; nodes.len()];
    let mut strip = Block::zeros(STRIP.min(n), n);
    let mut coefficients = Block::zeros(n, values.words);
    for low in (0..n).step_by(STRIP).rev() {
        let high = n.min(low + STRIP);
        for k in (low..high).rev() {
            kernel.multiply_add(&mut quotients, &nodes, master[k + 1]);
            strip.row_mut(k - low).copy_from_slice(&quotients);
            kernel.multiply_add(strip.row_mut(k - low), &weights, 0);
        }
        let target = coefficients.all_mut().part(low..high, 0..values.words);
        kernel.product(
            Update::Set,
            target,
            strip.all().part(0..high - low, 0..n),
            values,
        );
    }
    coefficients
}

/// Proper fractions with one denominator.
pub(super) struct Fractions {
    pub denominator: Vec<u64>,
    /// One after another, each as long as the denominator's degree.
    pub numerators: Vec<u64>,
}

/// The sums of the fractions that `leaf` gives for runs of at most `longest` terms.
pub(super) fn sum_of_fractions(
    kernel: &Kernel,
    terms: Range<usize>,
    longest: usize,
    leaf: &(dyn Fn(Range<usize>) -> Fractions + Sync),
) -> Fractions {
    if terms.len() <= longest {
        return leaf(terms);
    }
    let middle = terms.start + terms.len() / 2;
    let (low, high) = parallel::join(
        || sum_of_fractions(kernel, terms.start..middle, longest, leaf),
        || sum_of_fractions(kernel, middle..terms.end, longest, leaf),
    );
    let low_degree = low.denominator.len() - 1;
    let high_degree = high.denominator.len() - 1;
    let mut numerators = vec![0; low.numerators.len() + high.numerators.len()];
    parallel::chunks(
        &mut numerators,
        low_degree + high_degree,
        true,
        &|k, numerator| {
            let pairs = [
                [
                    &low.numerators[k * low_degree..][..low_degree],
                    &high.denominator,
                ],
                [
                    &high.numerators[k * high_degree..][..high_degree],
                    &low.denominator,
                ],
            ];
            numerator.copy_from_slice(&sum_of_products(kernel, &pairs));
        },
    );
    Fractions {
        denominator: product(kernel, &low.denominator, &high.denominator),
        numerators,
    }
}
