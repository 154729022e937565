//! A lattice that holds every solution in 0 and 1 of some approximate congruences, and little else.
//!
//! Each congruence adds a coordinate. After reduction (Lenstra, Lenstra and Lovász 1982), a last row whose
//! Gram–Schmidt vector is longer than every solution takes no part in any, and is dropped. Floating point only steers:
//! the rows are exact integers, and that length is compared exactly.

use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::ldu::ldu;
use crate::matrix::Matrix;
use crate::modular::word::simd::{Isa, LANES, Loop, Simd};
use crate::ring::ZZ;

/// The congruences are modulo 2 to this power.
pub(super) const WINDOW: usize = 30;

pub(super) struct Knapsack {
    unknowns: usize,
    /// The first coordinates are the unknowns times this.
    weight: f64,
    rows: Vec<Vec<f64>>,
    /// At least the squared length of a solution.
    bound: u64,
}

impl Knapsack {
    pub fn new(unknowns: usize) -> Self {
        let weight = (unknowns as u64 / 4 + 1).next_power_of_two();
        let unit = |i: usize| {
            (0..unknowns)
                .map(|j| if i == j { weight as f64 } else { 0.0 })
                .collect()
        };
        Self {
            unknowns,
            weight: weight as f64,
            rows: (0..unknowns).map(unit).collect(),
            bound: unknowns as u64 * weight.pow(2),
        }
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// Takes in that `Σ unknown·coefficient` is within `unknowns/2 + 1` of a multiple of the modulus, and says if a row
    /// was dropped.
    pub fn add(&mut self, coefficients: &[u64], settings: &Settings) -> Result<bool> {
        let residue = |row: &Vec<f64>| {
            let mut sum = 0i64;
            for (entry, &c) in row.iter().zip(coefficients) {
                sum = sum.wrapping_add(((entry / self.weight) as i64).wrapping_mul(c as i64));
            }
            sum << (64 - WINDOW) >> (64 - WINDOW)
        };
        let residues: Vec<i64> = self.rows.iter().map(residue).collect();
        let tells_nothing = residues.iter().all(|value| value.abs() < 1 << (WINDOW - 8));
        if tells_nothing {
            return Ok(false);
        }
        settings.check_cancelled()?;
        for (row, value) in self.rows.iter_mut().zip(residues) {
            row.push(value as f64);
        }
        let mut modulus = vec![0.0; self.rows[0].len() - 1];
        modulus.push((1u64 << WINDOW) as f64);
        self.rows.insert(0, modulus);
        self.bound += (self.unknowns as u64 / 2 + 2).pow(2);

        let mut last_length = None;
        Isa::chosen().run(Reduction {
            rows: &mut self.rows,
            last_length: &mut last_length,
        });
        let Some(last_length) = last_length else {
            return Err(Error::limit(format!(
                "factoring is past the limit of its lattice reduction: a polynomial has {} factors modulo the best prime",
                self.unknowns
            )));
        };
        if last_length.powi(2) <= self.bound as f64 {
            return Ok(false);
        }
        self.drop_long_rows(settings)
    }

    /// The squared Gram–Schmidt lengths are the ratios of the leading minors of the Gram matrix.
    fn drop_long_rows(&mut self, settings: &Settings) -> Result<bool> {
        let rank = self.rank();
        let exact: Vec<Vec<i64>> = self
            .rows
            .iter()
            .map(|row| row.iter().map(|&x| x as i64).collect())
            .collect();
        let gram = Matrix::from_fn(rank, rank, |i, j| {
            Integer::from(
                exact[i]
                    .iter()
                    .zip(&exact[j])
                    .map(|(&x, &y)| i128::from(x) * i128::from(y))
                    .sum::<i128>(),
            )
        });
        let minors = ldu(&ZZ, &gram, &settings.inner())?.minors();
        let mut kept = rank;
        while kept > 1 && minors[kept - 1] > &minors[kept - 2] * Integer::from(self.bound) {
            kept -= 1;
        }
        self.rows.truncate(kept);
        Ok(kept < rank)
    }

    /// The unknowns that are equal in every row, and so in every solution.
    pub fn classes(&self) -> Vec<Vec<usize>> {
        classes(self.unknowns, &self.rows)
    }
}

/// The first `count` columns, grouped where they are equal.
pub(super) fn classes<T: PartialEq>(count: usize, rows: &[Vec<T>]) -> Vec<Vec<usize>> {
    let mut classes: Vec<Vec<usize>> = Vec::new();
    for j in 0..count {
        match classes
            .iter_mut()
            .find(|class| rows.iter().all(|row| row[class[0]] == row[j]))
        {
            Some(class) => class.push(j),
            None => classes.push(vec![j]),
        }
    }
    classes
}

/// It leaves the length of the last Gram–Schmidt vector, unless doubles were not enough.
struct Reduction<'a> {
    rows: &'a mut [Vec<f64>],
    last_length: &'a mut Option<f64>,
}

impl Loop for Reduction<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        *self.last_length = reduce(self.rows);
    }
}

#[inline(always)]
fn subtract(target: &mut [f64], factor: f64, values: &[f64]) {
    for (entry, value) in target.iter_mut().zip(values) {
        *entry -= factor * value;
    }
}

/// In several sums, so that it is a vector loop.
#[inline(always)]
fn dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    let (a_vectors, a_rest) = a.as_chunks::<LANES>();
    let (b_vectors, b_rest) = b.as_chunks::<LANES>();
    for (x, y) in a_vectors.iter().zip(b_vectors) {
        for lane in 0..LANES {
            sums[lane] += x[lane] * y[lane];
        }
    }
    for (x, y) in a_rest.iter().zip(b_rest) {
        sums[0] += x * y;
    }
    sums.iter().sum()
}

/// The rows in the orthonormal frame of Gram and Schmidt: a lower triangular matrix.
#[inline(always)]
fn triangular(rows: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut frame: Vec<Vec<f64>> = Vec::new();
    let mut lower = vec![vec![0.0; rows.len()]; rows.len()];
    for (k, row) in rows.iter().enumerate() {
        let mut rest = row.clone();
        for (j, axis) in frame.iter().enumerate() {
            lower[k][j] = dot(&rest, axis);
            subtract(&mut rest, lower[k][j], axis);
        }
        lower[k][k] = dot(&rest, &rest).sqrt();
        for entry in &mut rest {
            *entry /= lower[k][k];
        }
        frame.push(rest);
    }
    lower
}

#[inline(always)]
fn reduce(rows: &mut [Vec<f64>]) -> Option<f64> {
    const LOVASZ: f64 = 0.9;
    /// Integers below this are exact, with room for the rounding of their bounds.
    const EXACT: f64 = (1u64 << 50) as f64;
    let mut lower = triangular(rows);
    let mut lengths: Vec<f64> = rows.iter().map(|row| dot(row, row).sqrt()).collect();
    let mut k = 1;
    // A swap lowers the potential by a fixed ratio, so far more steps than this mean that rounding has taken over.
    for _ in 0..64 * WINDOW * rows.len().pow(2) {
        if k == rows.len() {
            return Some(lower[k - 1][k - 1].abs());
        }
        let (earlier, own) = lower.split_at_mut(k);
        let (earlier_rows, own_row) = rows.split_at_mut(k);
        let mut reach = lengths[k];
        for j in (0..k).rev() {
            if own[0][j].abs() > 0.51 * earlier[j][j].abs() {
                let multiple = (own[0][j] / earlier[j][j]).round_ties_even();
                subtract(&mut own[0][..=j], multiple, &earlier[j]);
                subtract(&mut own_row[0], multiple, &earlier_rows[j]);
                reach += multiple.abs() * lengths[j];
            }
        }
        if reach.is_nan() || reach >= EXACT {
            return None;
        }
        if reach > lengths[k] {
            lengths[k] = dot(&rows[k], &rows[k]).sqrt();
        }

        let [along, across] = [lower[k][k - 1], lower[k][k]];
        let projected = (along * along + across * across).sqrt();
        if projected * projected >= LOVASZ * lower[k - 1][k - 1].powi(2) {
            k += 1;
            continue;
        }
        rows.swap(k - 1, k);
        lower.swap(k - 1, k);
        lengths.swap(k - 1, k);
        // A rotation of the frame makes the matrix triangular again.
        let [cos, sin] = [along / projected, across / projected];
        for row in &mut lower[k - 1..] {
            let [x, y] = [row[k - 1], row[k]];
            row[k - 1] = cos * x + sin * y;
            row[k] = cos * y - sin * x;
        }
        k = (k - 1).max(1);
    }
    None
}
