//! Points of an extension, for a prime field that has too few.
//!
//! The value of a polynomial over GF(p) at a point gives its values at all conjugates of the point. So one point of
//! each class is visited, and Lagrange's sum over a class is a trace.

use std::ops::Range;
use std::sync::Arc;

use super::traits::{Points, Samples};
use crate::base::tuning::tuning;
use crate::modular::engine::interpolate::{Fractions, derivative, sum_of_fractions};
use crate::modular::word::block::Block;
use crate::modular::word::convolution::product;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::matrices::matrix_of;
use crate::modular::word::polynomial::divide;
use crate::modular::word::product::Update;
use crate::modular::word::zech::Zech;

pub(crate) struct InExtension {
    field: Arc<Zech>,
    kernel: Kernel,
    points: Vec<u64>,
}

/// The conjugates of a point.
struct Class {
    point: u64,
    /// Over GF(p).
    minimal_polynomial: Vec<u64>,
    /// The minimal polynomial over `x − point`.
    cofactor: Vec<u64>,
}

impl InExtension {
    /// Up to `wanted` points that generate the field, of which no two are conjugate.
    pub fn new(field: &Arc<Zech>, wanted: usize) -> Self {
        let is_least_of_full_class = |&point: &u64| {
            let mut conjugate = point;
            (1..field.degree).all(|_| {
                conjugate = field.conjugate(conjugate);
                conjugate > point
            })
        };
        Self {
            field: field.clone(),
            kernel: Kernel::in_extension(field),
            points: (2..=field.units)
                .filter(is_least_of_full_class)
                .take(wanted)
                .collect(),
        }
    }

    fn class_of(&self, point: u64) -> Class {
        let field = &*self.field;
        let times_x_minus = |f: &[u64], root: u64| {
            let mut product = [&[0], f].concat();
            field.add_multiple(&mut product, field.neg(root), f);
            product
        };
        let mut cofactor = vec![1];
        let mut conjugate = point;
        for _ in 1..field.degree {
            conjugate = field.conjugate(conjugate);
            cofactor = times_x_minus(&cofactor, conjugate);
        }
        let minimal_polynomial = times_x_minus(&cofactor, point)
            .iter()
            .map(|&c| field.residue(c))
            .collect();
        Class {
            point,
            minimal_polynomial,
            cofactor,
        }
    }

    /// `1/M′(point)` for each class, where M vanishes on them all.
    fn weights(&self, base: &Kernel, classes: &[Class]) -> Vec<u64> {
        let field = &*self.field;
        let mut slopes = vec![0; classes.len()];
        for &coefficient in derivative(base, &vanishing_on(base, classes)).iter().rev() {
            for (slope, class) in slopes.iter_mut().zip(classes) {
                *slope = field.add(field.mul(*slope, class.point), field.constant(coefficient));
            }
        }
        slopes
            .into_iter()
            .map(|slope| field.inverse(slope))
            .collect()
    }

    /// The sums over these classes of `trace(weight·value·cofactor)/minimal polynomial`.
    fn sums(
        &self,
        base: &Kernel,
        classes: &[Class],
        weights: &[u64],
        samples: Samples<'_>,
    ) -> Fractions {
        let field = &*self.field;
        let count = samples.values.len();
        let denominator = vanishing_on(base, classes);
        let length = denominator.len() - 1;
        let mut traces = Block::zeros(count, length);
        let mut multiples = Block::zeros(length, length);
        for (i, class) in classes.iter().enumerate() {
            let others = divide(base, &mut denominator.clone(), &class.minimal_polynomial);
            for t in 0..field.degree {
                multiples.row_mut(i * field.degree + t)[t..][..others.len()]
                    .copy_from_slice(&others);
            }
            for (v, &value) in samples.at[i].values[samples.values.clone()]
                .iter()
                .enumerate()
            {
                let weighted = field.mul(value, weights[i]);
                for (trace, &c) in traces.row_mut(v)[i * field.degree..]
                    .iter_mut()
                    .zip(&class.cofactor)
                {
                    *trace = field.trace(field.mul(weighted, c));
                }
            }
        }
        let mut sums = Block::zeros(count, length);
        base.product(
            Update::Set,
            sums.all_mut(),
            traces.all().part(0..count, 0..length),
            multiples.all(),
        );
        Fractions {
            denominator,
            numerators: matrix_of(&sums, length).into_entries(),
        }
    }
}

fn vanishing_on(base: &Kernel, classes: &[Class]) -> Vec<u64> {
    if let [class] = classes {
        return class.minimal_polynomial.clone();
    }
    let (low, high) = classes.split_at(classes.len() / 2);
    product(base, &vanishing_on(base, low), &vanishing_on(base, high))
}

impl Points for InExtension {
    fn kernel(&self) -> &Kernel {
        &self.kernel
    }

    fn count(&self) -> usize {
        self.points.len()
    }

    fn point(&self, index: usize) -> u64 {
        self.points[index]
    }

    fn degree(&self) -> usize {
        self.field.degree
    }

    fn prepare(&self, polynomials: &mut Block) {
        for t in 0..polynomials.rows {
            for word in polynomials.row_mut(t) {
                *word = self.field.constant(*word);
            }
        }
    }

    fn interpolate(&self, samples: Samples<'_>, length: usize, wide: bool) -> Vec<u64> {
        let base = Kernel::single(self.field.prime).threaded(wide);
        let classes: Vec<Class> = samples
            .at
            .iter()
            .map(|sample| self.class_of(self.points[sample.index]))
            .collect();
        let weights = self.weights(&base, &classes);
        let leaf = |run: Range<usize>| {
            let own = Samples {
                at: &samples.at[run.clone()],
                ..samples.clone()
            };
            self.sums(&base, &classes[run.clone()], &weights[run], own)
        };
        let most = if samples.values.len() >= 32 {
            tuning().dense_points
        } else {
            tuning().dense_points / 8
        };
        let sums = sum_of_fractions(
            &base,
            0..classes.len(),
            (most / self.field.degree).max(1),
            &leaf,
        );
        let mut coefficients = Vec::with_capacity(samples.values.len() * length);
        for numerator in sums.numerators.chunks(sums.denominator.len() - 1) {
            coefficients.extend_from_slice(&numerator[..length]);
        }
        coefficients
    }
}
