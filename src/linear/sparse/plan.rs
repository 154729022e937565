//! Pivots that are known in advance: what they would cost, and the Schur complement that they leave.

use super::accumulator::Accumulator;
use super::lines::{Lines, sample};
use super::remainder::{Pivot, Remainder};
use super::triangle::Triangle;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::{Line, Sparse};
use crate::matrix::{complement, completed};
use crate::ring::Domain;

// Costs are counted in entries that are stored. One weighs as much as so many products, sparse or in the engine.
const SPARSE_PRODUCTS: f64 = 16.0;
const DENSE_PRODUCTS: f64 = 1000.0;

/// Of storing a matrix with this shorter side, and of eliminating it in the engine.
pub(super) fn dense_cost(entries: f64, side: f64) -> f64 {
    entries * (1.0 + side / DENSE_PRODUCTS)
}

pub(super) struct Plan<E> {
    pivots: Vec<(usize, usize)>,
    triangle: Triangle<E>,
    /// The rows that were set aside, with the columns of the pivots first.
    aside: Sparse<E>,
    /// The rows and the columns without a pivot.
    lines: [Vec<usize>; 2],
    /// Of the Schur complement and its elimination, as a sample shows it.
    pub cost: f64,
}

impl<E: Clone + Send + Sync> Plan<E> {
    /// For pivots that can be taken in this order. `None` if there are none, or one is lost to an overflow.
    pub fn of<R: Domain<Elem = E>>(
        ring: &R,
        a: &Sparse<E>,
        pivots: Vec<(usize, usize)>,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        if pivots.is_empty() {
            return Ok(None);
        }
        let (rows, cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
        let column_order = completed(a.cols, &cols);
        let Some(triangle) =
            Triangle::new(ring, &a.select(&rows, &column_order).rows, a.cols, settings)?
        else {
            return Ok(None);
        };
        let lines = [complement(a.rows.len(), &rows), complement(a.cols, &cols)];
        let aside = a.select(&lines[0], &column_order);
        let mut plan = Self {
            pivots,
            triangle,
            aside,
            lines,
            cost: 0.0,
        };
        plan.cost = plan.sampled_cost(ring);
        Ok(Some(plan))
    }

    pub fn pivot_count(&self) -> usize {
        self.pivots.len()
    }

    fn sampled_cost<R: Domain<Elem = E>>(&self, ring: &R) -> f64 {
        let mut sum = Accumulator::new(ring, self.aside.cols);
        let rows = sample(self.aside.rows.len());
        let mut products = 0;
        let mut lengths = Vec::new();
        for &i in &rows {
            let count = |k, _| products += self.triangle.length(k);
            lengths.push(
                self.triangle
                    .remainder(ring, &mut sum, &self.aside.rows[i], count)
                    .len(),
            );
        }
        let scale = self.aside.rows.len() as f64 / rows.len().max(1) as f64;
        let entries = scale * lengths.iter().sum::<usize>() as f64;
        let filled_rows = scale * lengths.iter().filter(|&&length| length > 0).count() as f64;
        let longest = lengths.into_iter().max().unwrap_or(0) as f64;
        scale * products as f64 / SPARSE_PRODUCTS + dense_cost(entries, filled_rows.min(longest))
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
