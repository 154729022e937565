//! Greatest common divisors of polynomials modulo a prime.
//!
//! In several variables this is Zippel's sparse interpolation (1979): the gcd in the first variable
//! is sampled at points, and the other variables are recovered one at a time.

use std::collections::BTreeMap;

use super::interpolate::{interpolate, vanishing_polynomial};
use crate::modular::word::block::Block;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::polynomial::gcd as univariate;
use crate::modular::word::scalar::{Modulus, Sequence};

/// Terms as exponents and a coefficient.
pub(crate) type Terms = Vec<(Vec<u64>, u64)>;

/// The value of a monomial at a point, leaving out variable `skip`.
fn monomial_at(modulus: Modulus, exponents: &[u64], point: &[u64], skip: usize) -> u64 {
    let factors = exponents
        .iter()
        .zip(point)
        .enumerate()
        .filter(|&(v, (&e, _))| v != skip && e != 0);
    factors.fold(1, |product, (_, (&e, &x))| {
        modulus.mul(product, modulus.pow(x, e))
    })
}

/// A polynomial on the points `start·ratioᵏ`, as a dense polynomial in one remaining variable.
struct Walk {
    degrees: Vec<usize>,
    values: Vec<u64>,
    ratios: Vec<u64>,
}

impl Walk {
    fn new(modulus: Modulus, terms: &Terms, variable: usize, start: &[u64], ratio: &[u64]) -> Self {
        let at =
            |point: &[u64], exponents: &[u64]| monomial_at(modulus, exponents, point, variable);
        Self {
            degrees: terms
                .iter()
                .map(|(exponents, _)| exponents[variable] as usize)
                .collect(),
            values: terms
                .iter()
                .map(|(exponents, c)| modulus.mul(*c, at(start, exponents)))
                .collect(),
            ratios: terms
                .iter()
                .map(|(exponents, _)| at(ratio, exponents))
                .collect(),
        }
    }

    /// The next image, unless its leading coefficient vanishes.
    fn next(&mut self, modulus: Modulus) -> Option<Vec<u64>> {
        let mut image = vec![0; self.degrees.iter().max()? + 1];
        for ((value, &ratio), &degree) in
            self.values.iter_mut().zip(&self.ratios).zip(&self.degrees)
        {
            *value = modulus.mul(*value, ratio);
            image[degree] = modulus.add(image[degree], *value);
        }
        (image.last() != Some(&0)).then_some(image)
    }
}

fn random_point(modulus: Modulus, variables: usize, random: &mut Sequence) -> Vec<u64> {
    (0..variables)
        .map(|_| 1 + random.below(modulus.p - 1))
        .collect()
}

/// A proved upper bound on the degree of `gcd(a, b)` in one variable, if the point drawn is good.
pub(crate) fn degree_bound(
    kernel: &Kernel,
    [a, b]: [&Terms; 2],
    variable: usize,
    random: &mut Sequence,
) -> Option<usize> {
    let modulus = kernel.modulus(0);
    let point = random_point(modulus, a.first()?.0.len(), random);
    let image = |terms| Walk::new(modulus, terms, variable, &point, &[]).next(modulus);
    Some(univariate(kernel, image(a)?, image(b)?).len() - 1)
}

/// Solves `Σ c_t·nodes[t]^(k+1) = samples[k]` for the `c_t`.
fn solve_transposed_vandermonde(
    kernel: &Kernel,
    nodes: &[u64],
    samples: &[u64],
) -> Option<Vec<u64>> {
    let modulus = kernel.modulus(0);
    let master = vanishing_polynomial(kernel, nodes);
    let coefficient = |&node: &u64| {
        let mut quotient = 0;
        let mut sum = 0;
        let mut value = 0;
        for k in (0..nodes.len()).rev() {
            quotient = modulus.add(modulus.mul(quotient, node), master[k + 1]);
            sum = modulus.add(sum, modulus.mul(quotient, samples[k]));
            value = modulus.mul(modulus.add(value, quotient), node);
        }
        (value != 0).then(|| modulus.mul(sum, modulus.inverse(value)))
    };
    nodes.iter().map(coefficient).collect()
}

/// The multiple of `gcd(a, b)` whose leading coefficient in variable `main` is `lead`, with high
/// probability. `bounds` limits its degrees, and is exact for `main`. `None` means unlucky points.
pub(crate) fn interpolated(
    kernel: &Kernel,
    [a, b, lead]: [&Terms; 3],
    main: usize,
    bounds: &[usize],
    random: &mut Sequence,
) -> Option<Terms> {
    let modulus = kernel.modulus(0);
    let variables = bounds.len();
    // The coefficients of the terms in `support`, with the variables outside it fixed at `start`.
    let coefficients = |support: &[Vec<u64>], start: &[u64], ratio: &[u64]| {
        let groups: Vec<&[Vec<u64>]> = support.chunk_by(|x, y| x[main] == y[main]).collect();
        let mut walks = [a, b, lead].map(|terms| Walk::new(modulus, terms, main, start, ratio));
        let mut samples = Vec::new();
        for _ in 0..groups.iter().map(|group| group.len()).max()? {
            let [a, b, lead] = walks.each_mut().map(|walk| walk.next(modulus));
            let mut image =
                Some(univariate(kernel, a?, b?)).filter(|image| image.len() == bounds[main] + 1)?;
            kernel.scale(&mut image, &[lead?[0]; 8]);
            samples.push(image);
        }
        let mut solved = Vec::new();
        for group in groups {
            let nodes: Vec<u64> = group
                .iter()
                .map(|exponents| monomial_at(modulus, exponents, ratio, main))
                .collect();
            let samples: Vec<u64> = samples
                .iter()
                .map(|image| image[group[0][main] as usize])
                .collect();
            solved.extend(solve_transposed_vandermonde(kernel, &nodes, &samples)?);
        }
        Some(solved)
    };
    let mut start = random_point(modulus, variables, random);
    let mut ratio = vec![1; variables];
    let power_of_main = |degree: usize| {
        (0..variables)
            .map(|v| if v == main { degree as u64 } else { 0 })
            .collect()
    };
    let support: Vec<Vec<u64>> = (0..=bounds[main]).map(power_of_main).collect();
    let values = coefficients(&support, &start, &ratio)?;
    let mut terms: Terms = support
        .into_iter()
        .zip(values)
        .filter(|term| term.1 != 0)
        .collect();
    for variable in (0..variables).filter(|&v| v != main && bounds[v] > 0) {
        let support: Vec<Vec<u64>> = terms.into_iter().map(|term| term.0).collect();
        let first = random.below(modulus.p);
        let points: Vec<u64> = (0..=bounds[variable] as u64)
            .map(|k| (first + k) % modulus.p)
            .collect();
        let mut values = Block::zeros(points.len(), support.len());
        for (k, &point) in points.iter().enumerate() {
            start[variable] = point;
            values.row_mut(k)[..support.len()]
                .copy_from_slice(&coefficients(&support, &start, &ratio)?);
        }
        start[variable] = 1;
        ratio[variable] = 1 + random.below(modulus.p - 1);
        let found = interpolate(kernel, &points, values.all());
        let mut sorted = BTreeMap::new();
        for (t, mut exponents) in support.into_iter().enumerate() {
            for degree in (0..points.len()).filter(|&degree| found.row(degree)[t] != 0) {
                exponents[variable] = degree as u64;
                sorted.insert((exponents[main], exponents.clone()), found.row(degree)[t]);
            }
        }
        terms = sorted
            .into_iter()
            .map(|((_, exponents), c)| (exponents, c))
            .collect();
    }
    Some(terms)
}
