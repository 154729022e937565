//! Between the two ways in which a matrix is stored: every cell, or the nonzero entries and their positions.

use std::borrow::Cow;
use std::sync::Arc;

use super::any_matrix::{AnyMatrix, Scatter};
use super::carrier::{Carrier, each};
use crate::base::error::{Error, Result};
use crate::base::settings::{MOST_ENTRIES, Settings};
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::matrix::layout::{Layout, Position, cells, is_mostly_zero};
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::{Ring, RingMatrix};

/// The longest side of a sparse matrix. The sum of two positions then fits in a word.
pub(crate) const LONGEST_SIDE: usize = 1_000_000_000_000_000_000;

impl AnyMatrix {
    /// A matrix that has the entries of `values`, row after row, at these positions, and zeros elsewhere.
    ///
    /// ```
    /// use ringmat::{AnyMatrix, Operation, Request};
    ///
    /// let side = 1_000_000_000;
    /// let a = AnyMatrix::from_nonzero((side, side), &[(0, 7), (side - 1, 0)], &"[[x, 1/2]]".parse()?)?;
    /// assert_eq!(Request::new(Operation::Rank).run(&a, None)?.to_string(), "2\n");
    /// # Ok::<(), ringmat::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Shape`] unless there is one value for each position, [`Error::Invalid`] for a position that lies outside
    /// or is given twice, and [`Error::Limit`] for a side past 10¹⁸.
    pub fn from_nonzero(
        shape: (usize, usize),
        positions: &[(usize, usize)],
        values: &Self,
    ) -> Result<Self> {
        if cells(values.shape()) != positions.len() as f64 {
            let (rows, cols) = values.shape();
            return Err(Error::Shape(format!(
                "{} positions do not hold {rows}×{cols} values",
                positions.len()
            )));
        }
        let order = order_of(shape, positions)?;
        let sorted = order.iter().map(|&k| positions[k]);
        Ok(each!(values.with_zeros().dense(), a => {
            Self::scattered(a.ring(), shape, sorted.zip(order.iter().map(|&k| &a.entries()[k]).cloned()))
        }))
    }

    /// The positions of the nonzero entries, row after row, and those entries as a matrix of one row.
    pub fn nonzero(&self) -> (Vec<(usize, usize)>, Self) {
        let sparse = self.without_zeros();
        (
            sparse.positions().into_owned(),
            Self {
                stored: sparse.stored,
                scatter: None,
            },
        )
    }

    /// Whether [`AnyMatrix::to_dense`] would succeed, with room to work on the result.
    pub(crate) fn fits_dense(&self, settings: &Settings) -> bool {
        let (rows, cols) = self.shape();
        let count = cells((rows.max(1), cols.max(1)));
        let has_room = || {
            settings
                .reserve(2.0 * count * self.entry_bytes() as f64, "")
                .is_ok()
        };
        !self.is_sparse() || count <= self.most_entries() as f64 && has_room()
    }

    pub(crate) fn most_entries(&self) -> usize {
        self.scatter
            .as_ref()
            .map_or(MOST_ENTRIES, |scatter| scatter.most_entries)
    }

    pub(crate) fn with_entry_limit(mut self, most_entries: usize) -> Self {
        if let Some(scatter) = &mut self.scatter {
            scatter.most_entries = most_entries;
        }
        self
    }

    /// Whether it is stored without its zeros, or would better be.
    pub(crate) fn is_mostly_zero(&self) -> bool {
        if self.is_sparse() {
            return true;
        }
        let too_many = (cells(self.shape()) * tuning().sparse_share) as usize + 1;
        let count = each!(self.dense(), a => a.entries().iter().filter(|entry| !a.ring().is_zero(entry)).take(too_many).count());
        is_mostly_zero(self.shape(), count)
    }

    /// From entries in the order of their positions, stored in the way that suits them.
    pub(crate) fn scattered<F: Carrier>(
        field: &F,
        shape: (usize, usize),
        entries: impl Iterator<Item = (Position, F::Elem)>,
    ) -> Self {
        let sparse = Self::sparse(field, shape, entries);
        let count = sparse.positions().len();
        if is_mostly_zero(shape, count) || cells(shape) > MOST_ENTRIES as f64 {
            sparse
        } else {
            sparse.with_zeros()
        }
    }

    /// From rows, of which each has its place.
    pub(crate) fn of_rows<F: Carrier>(
        field: &F,
        shape: (usize, usize),
        rows: impl Iterator<Item = (usize, Line<F::Elem>)>,
    ) -> Self {
        let entries =
            rows.flat_map(|(i, row)| row.into_iter().map(move |(j, value)| ((i, j), value)));
        Self::scattered(field, shape, entries)
    }

    pub(crate) fn without_zeros(&self) -> Self {
        if self.is_sparse() {
            return self.clone();
        }
        each!(self.dense(), a => without_zeros(a))
    }

    /// Those of the nonzero entries.
    pub(crate) fn positions(&self) -> Cow<'_, [Position]> {
        match self.layout() {
            Some(layout) => layout.positions().into(),
            None => self.without_zeros().positions().into_owned().into(),
        }
    }

    /// The rows (axis 0) or the columns (axis 1) that have a nonzero entry.
    pub(crate) fn filled_lines(&self, axis: usize) -> Vec<usize> {
        let mut lines: Vec<usize> = self
            .positions()
            .iter()
            .map(|&(i, j)| [i, j][axis])
            .collect();
        lines.sort_unstable();
        lines.dedup();
        lines
    }

    /// The submatrix on increasing lists of rows and columns, for a carrier that it is known to have.
    pub(crate) fn on_lines<F: Carrier>(&self, rows: &[usize], cols: &[usize]) -> Sparse<F::Elem> {
        let place = |list: &[usize], line: usize| match list.get(line) {
            Some(&own) if own == line => Some(line),
            _ => list.binary_search(&line).ok(),
        };
        let sparse = self.without_zeros();
        let values = sparse.stored_as::<F>().entries();
        let mut selected = Sparse::zeros(rows.len(), cols.len());
        let mut values = values.iter();
        for row in sparse.positions().chunk_by(|a, b| a.0 == b.0) {
            let mut line = Line::with_capacity(row.len());
            for (&(_, j), value) in row.iter().zip(&mut values) {
                line.extend(place(cols, j).map(|j| (j, value.clone())));
            }
            if let Some(i) = place(rows, row[0].0) {
                selected.rows[i] = line;
            }
        }
        selected
    }

    /// The entries of this matrix of one row, at the positions of a layout.
    pub(crate) fn laid_out(&self, layout: &Arc<Layout>) -> Self {
        self.with_scatter(Some(Scatter {
            layout: layout.clone(),
            most_entries: MOST_ENTRIES,
        }))
    }
}

fn without_zeros<F: Carrier>(a: &RingMatrix<F>) -> AnyMatrix {
    let dense: &Matrix<F::Elem> = a;
    let nonzero = dense
        .entries()
        .iter()
        .enumerate()
        .filter(|(_, entry)| !a.ring().is_zero(entry));
    let entries = nonzero.map(|(at, entry)| ((at / a.cols(), at % a.cols()), entry.clone()));
    AnyMatrix::sparse(a.ring(), a.shape(), entries)
}

/// The order in which positions stand in a matrix.
fn order_of((rows, cols): (usize, usize), positions: &[Position]) -> Result<Vec<usize>> {
    if rows.max(cols) > LONGEST_SIDE {
        return Err(Error::limit(format!(
            "{rows}×{cols} is past the limit of 10^18 for a side"
        )));
    }
    let refuse = |(i, j): Position, fault: &str| {
        Err(Error::Invalid(format!(
            "the position ({i}, {j}), counted from 0, {fault}"
        )))
    };
    if let Some(&outside) = positions.iter().find(|&&(i, j)| i >= rows || j >= cols) {
        return refuse(outside, &format!("lies outside a {rows}×{cols} matrix"));
    }
    let mut order: Vec<usize> = (0..positions.len()).collect();
    order.sort_unstable_by_key(|&k| positions[k]);
    match order
        .windows(2)
        .find(|pair| positions[pair[0]] == positions[pair[1]])
    {
        Some(pair) => refuse(positions[pair[0]], "is given twice"),
        None => Ok(order),
    }
}
