//! Pivots that form a triangular matrix as they stand, so that only the other rows need arithmetic.
//!
//! The column with the fewest rows gives the next pivot, and its other rows are set aside. On a boundary map this is the
//! collapse of free faces, and it finds all but a few of the pivots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::accumulator::Accumulator;
use super::lines::{Lines, sample};
use super::remainder::{Pivot, Remainder, Rule};
use super::triangle::Triangle;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::{Line, Sparse, entry_at};
use crate::matrix::{complement, completed};
use crate::ring::Domain;

/// No row of a pivot has an entry in the column of an earlier one.
fn triangular_pivots<E>(a: &Sparse<E>, rule: &Rule<E>) -> Vec<(usize, usize)> {
    let users = a.users();
    let mut counts: Vec<usize> = users.iter().map(Vec::len).collect();
    let mut queue: BinaryHeap<_> = counts
        .iter()
        .zip(0..)
        .map(|(&count, j)| Reverse((count, j)))
        .collect();
    let mut is_taken = vec![false; a.rows.len()];
    let mut pivots = Vec::new();
    while let Some(Reverse((count, j))) = queue.pop() {
        if count != counts[j] {
            continue;
        }
        let is_free =
            |&&i: &&usize| !is_taken[i] && entry_at(&a.rows[i], j).is_some_and(rule.admits);
        let Some(&row) = users[j]
            .iter()
            .filter(is_free)
            .min_by_key(|&&i| a.rows[i].len())
        else {
            continue;
        };
        pivots.push((row, j));
        for &i in &users[j] {
            if std::mem::replace(&mut is_taken[i], true) {
                continue;
            }
            for &(other, _) in &a.rows[i] {
                counts[other] -= 1;
                if counts[other] > 0 {
                    queue.push(Reverse((counts[other], other)));
                }
            }
        }
    }
    pivots
}

pub(super) struct Plan<E> {
    pivots: Vec<(usize, usize)>,
    triangle: Triangle<E>,
    /// The rows that were set aside, with the columns of the pivots first.
    aside: Sparse<E>,
    /// The rows and the columns without a pivot.
    lines: [Vec<usize>; 2],
}

impl<E: Clone + Send + Sync> Plan<E> {
    /// `None` if no entry may be a pivot.
    pub fn of<R: Domain<Elem = E>>(
        ring: &R,
        a: &Sparse<E>,
        rule: &Rule<E>,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let pivots = triangular_pivots(a, rule);
        if pivots.is_empty() {
            return Ok(None);
        }
        let (rows, cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
        let column_order = completed(a.cols, &cols);
        let triangle = Triangle::new(ring, &a.select(&rows, &column_order).rows, a.cols, settings)?;
        let lines = [complement(a.rows.len(), &rows), complement(a.cols, &cols)];
        Ok(Some(Self {
            pivots,
            triangle: triangle.expect("the pivots are units as they stand"),
            aside: a.select(&lines[0], &column_order),
            lines,
        }))
    }

    /// The entries of the Schur complement and the work on them, as a sample shows them.
    pub fn cost<R: Domain<Elem = E>>(&self, ring: &R) -> f64 {
        /// An entry that is stored, and eliminated later, weighs as much as this many products.
        const PRODUCTS_PER_ENTRY: f64 = 16.0;
        let mut sum = Accumulator::new(ring, self.aside.cols);
        let rows = sample(self.aside.rows.len());
        let mut products = 0;
        let mut entries = 0;
        for &i in &rows {
            let count = |k, _| products += self.triangle.length(k);
            entries += self
                .triangle
                .remainder(ring, &mut sum, &self.aside.rows[i], count)
                .len();
        }
        let scale = self.aside.rows.len() as f64 / rows.len().max(1) as f64;
        scale * (entries as f64 + products as f64 / PRODUCTS_PER_ENTRY)
    }

    pub fn carry_out<R: Domain<Elem = E>>(
        self,
        ring: &R,
        state: &mut Remainder<E>,
        settings: &Settings,
    ) -> Result<()> {
        let lines = Lines {
            count: self.aside.rows.len(),
            stage: "Schur complement",
            purpose: &state.describe(self.pivots.len()),
            workspace: &|| Accumulator::new(ring, self.aside.cols),
        };
        let rows: Vec<Line<E>> = lines.compute(ring, settings, &|sum, i| {
            Ok(self
                .triangle
                .remainder(ring, sum, &self.aside.rows[i], |_, _| ()))
        })?;
        let pivots = self.pivots.into_iter().zip(self.triangle.diagonal);
        state.advance(
            pivots
                .map(|((row, col), value)| Pivot { row, col, value })
                .collect(),
            Sparse {
                rows,
                cols: self.lines[1].len(),
            },
            [&self.lines[0], &self.lines[1]],
        );
        Ok(())
    }
}
