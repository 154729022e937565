//! The triangular factors of rows whose pivots are known, and the reduction of other rows by them.

use super::accumulator::Accumulator;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::Line;
use crate::ring::Domain;

/// Some rows as `L·U`, where L has ones on its diagonal and row k has its pivot in column k.
pub(super) struct Triangle<E> {
    pub diagonal: Vec<E>,
    negated_reciprocals: Vec<E>,
    /// Right of the diagonal.
    upper: Vec<Line<E>>,
    /// Left of the diagonal, negated, and counted from the right: an accumulator gives the lowest position first.
    lower: Vec<Line<E>>,
}

/// A line as `rest − factors·U`.
pub(super) struct Reduction<E> {
    /// Counted from the last row of U.
    factors: Line<E>,
    /// Counted from the first column without a pivot.
    pub rest: Line<E>,
}

impl<E: Clone> Triangle<E> {
    /// `None` if a pivot turns out to be no unit.
    pub fn new<R: Domain<Elem = E>>(
        ring: &R,
        rows: &[Line<E>],
        cols: usize,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let size = rows.len();
        let minus_one = ring.neg(&ring.one());
        let mut sum = Accumulator::new(ring, cols);
        let mut triangle = Self {
            diagonal: Vec::with_capacity(size),
            negated_reciprocals: Vec::with_capacity(size),
            upper: Vec::with_capacity(size),
            lower: Vec::with_capacity(size),
        };
        for (k, row) in rows.iter().enumerate() {
            settings.check_cancelled()?;
            sum.load(row);
            let mut factors = Line::new();
            let first = triangle.clear_pivot_columns(ring, &mut sum, |j, factor| {
                factors.push((size - 1 - j, factor))
            });
            let Some((_, pivot)) = first.filter(|entry| entry.0 == k) else {
                return Ok(None);
            };
            let Some(negated_reciprocal) = ring.divide(&minus_one, &pivot) else {
                return Ok(None);
            };
            triangle.diagonal.push(pivot);
            triangle.negated_reciprocals.push(negated_reciprocal);
            triangle.upper.push(sum.drain(ring));
            triangle.lower.push(factors);
        }
        Ok(Some(triangle))
    }

    pub fn size(&self) -> usize {
        self.upper.len()
    }

    /// The entries of row k of U.
    pub fn length(&self, k: usize) -> usize {
        1 + self.upper[k].len()
    }

    /// Adds multiples of the rows of U, and tells each to `record`. Takes out the first entry that is left.
    #[inline]
    fn clear_pivot_columns<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        sum: &mut Accumulator<E>,
        mut record: impl FnMut(usize, E),
    ) -> Option<(usize, E)> {
        loop {
            let (j, value) = sum.pop(ring)?;
            if j >= self.size() {
                return Some((j, value));
            }
            let factor = ring.mul(&value, &self.negated_reciprocals[j]);
            sum.add_multiple(ring, &factor, &self.upper[j]);
            record(j, factor);
        }
    }

    /// The row of the Schur complement that a line gives. `record` hears of each row of U that was added, and its factor.
    pub fn remainder<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        sum: &mut Accumulator<E>,
        line: &[(usize, E)],
        record: impl FnMut(usize, E),
    ) -> Line<E> {
        sum.load(line);
        let mut rest = Line::new();
        let mut next = self.clear_pivot_columns(ring, sum, record);
        while let Some((j, value)) = next {
            rest.push((j - self.size(), value));
            next = sum.pop(ring);
        }
        rest
    }

    pub fn reduce<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        sum: &mut Accumulator<E>,
        line: &[(usize, E)],
    ) -> Reduction<E> {
        let mut factors = Line::new();
        let rest = self.remainder(ring, sum, line, |j, factor| {
            factors.push((self.size() - 1 - j, factor))
        });
        Reduction { factors, rest }
    }

    /// The combination of the rows that a reduction has taken away.
    pub fn combination<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        sum: &mut Accumulator<E>,
        reduction: &Reduction<E>,
    ) -> Line<E> {
        sum.load(&reduction.factors);
        let mut combination = Line::new();
        while let Some((from_the_end, factor)) = sum.pop(ring) {
            let k = self.size() - 1 - from_the_end;
            sum.add_multiple(ring, &factor, &self.lower[k]);
            combination.push((k, ring.neg(&factor)));
        }
        combination.reverse();
        combination
    }
}
