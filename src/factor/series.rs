//! Polynomials in x whose coefficients are power series in t over a finite field, and Hensel's lemma for them.

use super::cantor_zassenhaus::{FiniteRing, Residues};
use super::division::reciprocal_series;
use super::lattice::classes;
use crate::ring::dense::exact;
use crate::ring::{Domain, Euclidean, Ring, product};

/// For each power of x, its coefficient in t.
pub(super) type Bivariate = Vec<Residues>;

/// With the two variables exchanged.
fn transposed(ring: &FiniteRing, a: &[Residues]) -> Bivariate {
    let length = a.iter().map(|part| part.0.len()).max().unwrap_or(0);
    let line = |k: usize| {
        ring.polynomial(
            a.iter()
                .map(|part| part.0.get(k).copied().unwrap_or(0))
                .collect(),
        )
    };
    (0..length).map(line).collect()
}

pub(super) fn truncated_product(
    ring: &FiniteRing,
    a: &Residues,
    b: &Residues,
    order: usize,
) -> Residues {
    let mut product = ring.mul(a, b).0;
    product.truncate(order);
    ring.polynomial(product)
}

/// The monic factors of `f` modulo `t^order`, from those at t = 0. `None` if `f` loses its degree there, or they are not
/// coprime.
pub(super) fn lift(
    ring: &FiniteRing,
    f: &Bivariate,
    factors: &[Residues],
    order: usize,
) -> Option<Vec<Bivariate>> {
    let field = ring.coefficient_ring();
    let lead = &f.last()?.0;
    let reciprocal = ring.polynomial(reciprocal_series(
        field,
        lead,
        field.divide(&1, lead.first()?)?,
        order,
    ));
    let monic: Bivariate = f
        .iter()
        .map(|c| truncated_product(ring, c, &reciprocal, order))
        .collect();
    let mut target = transposed(ring, &monic);
    target.resize(order, ring.zero());

    let whole = product(ring, factors);
    let remainder = |a: &Residues, factor: &Residues| Some(ring.div_rem(a, factor)?.1);
    let mut weights = Vec::new();
    for factor in factors {
        let (common, weight, _) =
            ring.extended_gcd(&remainder(&exact(ring, &whole, factor), factor)?, factor);
        weights.push(ring.is_one(&common).then_some(weight)?);
    }

    // By powers of t: each factor, and the product of those before it.
    let mut lifted: Vec<Vec<Residues>> =
        factors.iter().map(|factor| vec![factor.clone()]).collect();
    let mut before: Vec<Vec<Residues>> = (0..factors.len())
        .map(|i| vec![product(ring, &factors[..i])])
        .collect();
    for (k, wanted) in target.iter().enumerate().skip(1) {
        // Coefficient k of the products, while that of each factor is 0.
        let mut so_far = ring.zero();
        for (own, earlier) in lifted.iter_mut().zip(&mut before) {
            earlier.push(so_far);
            so_far = ring.dot(
                &earlier[1..]
                    .iter()
                    .zip(own.iter().rev())
                    .collect::<Vec<_>>(),
            );
        }
        let error = ring.sub(wanted, &so_far);
        let mut change = ring.zero();
        for (i, factor) in factors.iter().enumerate() {
            before[i][k] = ring.add(&before[i][k], &change);
            let correction = remainder(&ring.mul(&error, &weights[i]), factor)?;
            change = ring.dot(&[(&change, factor), (&before[i][0], &correction)]);
            lifted[i].push(correction);
        }
    }
    Some(
        lifted
            .iter()
            .map(|factor| transposed(ring, factor))
            .collect(),
    )
}

/// The `lifted` factors of `f` in classes, each of which lies within one true factor (Lecerf 2007).
///
/// For a true factor g, `f·g′/g` has no higher degree in t than f. That is a linear condition on which lifted factors g
/// has, and at a high enough order no other combination meets it.
pub(super) fn inseparable_classes(
    ring: &FiniteRing,
    f: &Bivariate,
    lifted: &[Bivariate],
    order: usize,
) -> Vec<Vec<usize>> {
    let field = ring.coefficient_ring();
    // With t = x^stride, no product below mixes the two variables.
    let stride = f.len();
    let packed = |a: &[Residues]| {
        let mut coefficients = vec![0; stride * order];
        for (i, part) in a.iter().enumerate() {
            for (k, &c) in part.0.iter().enumerate() {
                coefficients[k * stride + i] = c;
            }
        }
        ring.polynomial(coefficients)
    };
    let times = |a: &Residues, b: &Residues| truncated_product(ring, a, b, stride * order);
    let mut after = vec![packed(&f[stride - 1..])];
    for factor in lifted[1..].iter().rev() {
        after.push(times(&after[after.len() - 1], &packed(factor)));
    }
    let mut before = ring.one();
    let mut derivatives = Vec::new();
    for (factor, after) in lifted.iter().zip(after.iter().rev()) {
        let derivative: Bivariate = (1..factor.len())
            .map(|i| ring.mul(&factor[i], &ring.integer(i.into())))
            .collect();
        derivatives.push(times(&times(&before, &packed(&derivative)), after));
        before = times(&before, &packed(factor));
    }

    let count = lifted.len();
    let mut solutions: Vec<Vec<u64>> = (0..count)
        .map(|i| (0..count).map(|j| u64::from(i == j)).collect())
        .collect();
    let length = f.iter().map(|c| c.0.len()).max().unwrap_or(0);
    for place in length * stride..order * stride {
        let equation: Vec<u64> = derivatives
            .iter()
            .map(|a| a.0.get(place).copied().unwrap_or(0))
            .collect();
        let mut values: Vec<u64> = solutions
            .iter()
            .map(|e| field.dot(&e.iter().zip(&equation).collect::<Vec<_>>()))
            .collect();
        let Some(at) = values.iter().position(|&value| value != 0) else {
            continue;
        };
        let pivot = solutions.swap_remove(at);
        let pivot_value = values.swap_remove(at);
        for (solution, value) in solutions.iter_mut().zip(values) {
            for (entry, above) in solution.iter_mut().zip(&pivot) {
                *entry = field.sub(&field.mul(entry, &pivot_value), &field.mul(above, &value));
            }
        }
    }
    classes(count, &solutions)
}
