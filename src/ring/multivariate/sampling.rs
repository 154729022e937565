//! Sparse polynomials over a finite field at geometric progressions of points, and the way back to coefficients.

use crate::ring::Domain;
use crate::ring::Ring;
use crate::ring::dense::{Shifted, convolve};
use crate::ring::internals::Internals;
use crate::ring::word_field::WordField;

/// Exponents and a coefficient.
pub(crate) type Terms = Vec<(Vec<u64>, u64)>;

pub(crate) fn degrees_of(terms: &Terms) -> Vec<u64> {
    let mut degrees = vec![0; terms.first().map_or(0, |term| term.0.len())];
    for (exponents, _) in terms {
        for (degree, &exponent) in degrees.iter_mut().zip(exponents) {
            *degree = exponent.max(*degree);
        }
    }
    degrees
}

/// The powers of each coordinate that is not 1.
pub(crate) struct Point(Vec<(usize, Vec<u64>)>);

impl Point {
    pub fn new(field: &WordField, coordinates: &[u64], degrees: &[u64]) -> Self {
        let mut tables = Vec::new();
        for (variable, (coordinate, &degree)) in coordinates.iter().zip(degrees).enumerate() {
            if *coordinate != 1 {
                let powers =
                    std::iter::successors(Some(1), |power| Some(field.mul(power, coordinate)));
                tables.push((variable, powers.take(degree as usize + 1).collect()));
            }
        }
        Self(tables)
    }

    /// The value of a term.
    #[inline]
    pub fn value(&self, field: &WordField, exponents: &[u64], coefficient: u64) -> u64 {
        let mut value = coefficient;
        for (variable, powers) in &self.0 {
            if exponents[*variable] > 0 {
                value = field.mul(&value, &powers[exponents[*variable] as usize]);
            }
        }
        value
    }
}

/// A polynomial at the points `start·ratioᵏ` for k = 1, 2, …. Each term is added to a slot of the image.
pub(crate) struct Walk {
    slots: Vec<usize>,
    length: usize,
    values: Vec<u64>,
    ratios: Vec<u64>,
}

impl Walk {
    pub fn new(
        field: &WordField,
        terms: &Terms,
        [start, ratio]: [&Point; 2],
        slot: impl Fn(&[u64]) -> u64,
    ) -> Self {
        let slots: Vec<usize> = terms.iter().map(|term| slot(&term.0) as usize).collect();
        Self {
            length: slots.iter().max().map_or(0, |last| last + 1),
            slots,
            values: terms
                .iter()
                .map(|(exponents, c)| start.value(field, exponents, *c))
                .collect(),
            ratios: terms
                .iter()
                .map(|(exponents, _)| ratio.value(field, exponents, 1))
                .collect(),
        }
    }

    pub fn next(&mut self, field: &WordField) -> Vec<u64> {
        let mut image = vec![0; self.length];
        for ((value, ratio), &slot) in self.values.iter_mut().zip(&self.ratios).zip(&self.slots) {
            *value = field.mul(value, ratio);
            image[slot] = field.add(&image[slot], value);
        }
        image
    }
}

/// The polynomials that are 1 at one node and 0 at the others.
pub(crate) struct Lagrange<'a> {
    field: &'a WordField,
    nodes: &'a [u64],
    /// `∏(x − node)`.
    master: Vec<u64>,
}

impl<'a> Lagrange<'a> {
    pub fn new(field: &'a WordField, nodes: &'a [u64]) -> Self {
        fn vanishing(field: &WordField, nodes: &[u64]) -> Vec<u64> {
            if let [node] = nodes {
                return vec![field.neg(node), 1];
            }
            let (low, high) = nodes.split_at(nodes.len() / 2);
            convolve(field, &vanishing(field, low), &vanishing(field, high))
        }
        Self {
            field,
            nodes,
            master: vanishing(field, nodes),
        }
    }

    /// The polynomial that vanishes at all nodes.
    pub fn master(&self) -> &[u64] {
        &self.master
    }

    /// A multiple of the polynomial for one node, and its value there.
    fn multiple(&self, node: &u64) -> (Vec<u64>, u64) {
        let field = self.field;
        let mut quotient = vec![0; self.nodes.len()];
        let mut running = 0;
        let mut value = 0;
        for k in (0..quotient.len()).rev() {
            running = field.add(&field.mul(&running, node), &self.master[k + 1]);
            quotient[k] = running;
            value = field.add(&field.mul(&value, node), &running);
        }
        (quotient, value)
    }

    /// For each list of `values` at the nodes, the coefficients. `None` if two nodes are equal.
    pub fn interpolate(&self, values: &[Vec<u64>]) -> Option<Vec<Vec<u64>>> {
        let field = self.field;
        let mut polynomials = vec![vec![0; self.nodes.len()]; values.len()];
        for (k, node) in self.nodes.iter().enumerate() {
            let (multiple, value) = self.multiple(node);
            let weight = field.divide(&field.neg(&1), &value)?;
            for (polynomial, values) in polynomials.iter_mut().zip(values) {
                let factor = field.mul(&weight, &values[k]);
                field.subtract_combination(
                    polynomial,
                    &[Shifted {
                        factor,
                        offset: 0,
                        values: &multiple,
                    }],
                );
            }
        }
        Some(polynomials)
    }

    /// For each list of `samples`, the c with `Σ c[t]·nodes[t]^(k+1) = samples[k]`. `None` if two nodes are equal, or if
    /// there is one sample more than nodes and it does not agree.
    pub fn weights(&self, samples: &[Vec<u64>]) -> Option<Vec<Vec<u64>>> {
        let field = self.field;
        let dot = |a: &[u64], b: &[u64]| {
            a.iter()
                .zip(b)
                .fold(0, |sum, (x, y)| field.add(&sum, &field.mul(x, y)))
        };
        // Power sums of the nodes satisfy the recurrence of the master polynomial.
        if samples
            .iter()
            .any(|list| list.len() > self.nodes.len() && dot(&self.master, list) != 0)
        {
            return None;
        }
        let mut weights = vec![Vec::with_capacity(self.nodes.len()); samples.len()];
        for node in self.nodes {
            let (multiple, value) = self.multiple(node);
            let scale = field.divide(&1, &field.mul(&value, node))?;
            for (own, list) in weights.iter_mut().zip(samples) {
                own.push(field.mul(&dot(&multiple, list), &scale));
            }
        }
        Some(weights)
    }
}
