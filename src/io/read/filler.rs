//! A grid from entries at given positions.

use super::expr::Expr;
use super::fault::{At, Fault, Parsed};
use super::grid::{Cell, Cells, Grid};
use super::options::Limits;
use crate::dynamic::LONGEST_SIDE;
use crate::matrix::layout::{Layout, Position, cells, is_mostly_zero};

/// Refuses to fill a place twice. Its shape costs nothing.
pub(super) struct Filler<'a> {
    pub rows: usize,
    pub cols: usize,
    /// Where the shape was given.
    at: At,
    limits: Limits,
    entries: Cells<'a>,
    filled: Vec<(Position, Cell, At)>,
}

impl<'a> Filler<'a> {
    pub fn new(rows: usize, cols: usize, at: At, limits: &Limits) -> Parsed<Self> {
        if rows.max(cols) > LONGEST_SIDE {
            return Err(Fault::limit(
                at,
                "this shape is past the limit of 10^18 for a side",
            ));
        }
        Ok(Self {
            rows,
            cols,
            at,
            limits: limits.clone(),
            entries: Cells::default(),
            filled: Vec::new(),
        })
    }

    /// The place of a row and a column that are counted from `first`.
    pub fn place(&self, row: usize, col: usize, first: usize, at: At) -> Parsed<(usize, usize)> {
        let index = |given: usize, size: usize, name: &str| match given.checked_sub(first) {
            Some(index) if index < size => Ok(index),
            _ => Err(Fault::new(at, format!("the matrix has no {name} {given}"))
                .hint(format!("it has {size} {name}s, counted from {first}"))
                .settled()),
        };
        Ok((
            index(row, self.rows, "row")?,
            index(col, self.cols, "column")?,
        ))
    }

    pub fn set(&mut self, position: Position, expr: Expr<'a>, at: At) -> Parsed<()> {
        const BETWEEN_CHECKS: usize = 1 << 16;
        self.filled
            .push((position, self.entries.cell(expr, at), at));
        if self.filled.len().is_multiple_of(BETWEEN_CHECKS) {
            self.limits.check_count(self.filled.len(), at)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Parsed<Grid<'a>> {
        let shape = (self.rows, self.cols);
        self.limits.check_count(self.filled.len(), self.at)?;
        self.filled.sort_by_key(|entry| entry.0);
        if let Some(pair) = self.filled.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let fault = Fault::new(pair[1].2, "this position is given twice");
            return Err(fault
                .hint("some programs add such entries and others keep the last; give it once")
                .settled());
        }
        let is_sparse =
            is_mostly_zero(shape, self.filled.len()) || cells(shape) > self.limits.entries as f64;
        let (positions, values) = self
            .filled
            .into_iter()
            .map(|(position, cell, _)| (position, cell))
            .unzip();
        let grid = self
            .entries
            .into_sparse_grid(Layout::new(shape, positions), values);
        if is_sparse {
            Ok(grid)
        } else {
            grid.with_zeros(self.at, &self.limits)
        }
    }
}

impl Grid<'_> {
    /// The matrix with these entries on its diagonal.
    pub fn diagonal(self, at: At, limits: &Limits) -> Parsed<Self> {
        let entries = self.with_zeros(at, limits)?;
        let mut filler = Filler::new(entries.len(), entries.len(), at, limits)?;
        for (k, entry) in entries.into_entries(at).enumerate() {
            filler.set((k, k), entry.expr, entry.at)?;
        }
        filler.finish()
    }
}
