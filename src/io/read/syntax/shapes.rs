//! A node as what a rule needs: an entry, a list, a vector or a matrix.

use super::parser::Parser;
use super::rules::Flat;
use super::tree::{Call, List, Node, Value};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::filler::Filler;
use crate::io::read::grid::{Cells, Grid, Rows};

impl<'a> Parser<'a> {
    /// A string in the place of an entry is read as one.
    #[inline]
    pub fn scalar(&mut self, node: Node<'a>) -> Parsed<Expr<'a>> {
        match node.value {
            Value::Scalar(expr) => Ok(expr),
            Value::Text(text) => self.entry(text),
            Value::Matrix(grid) if grid.shape() == (1, 1) => Ok(grid.get(0, 0)),
            _ => Err(node.misplaced("an entry")),
        }
    }

    pub fn scalar_argument(&mut self, call: &mut Call<'a>) -> Parsed<Expr<'a>> {
        let node = call.need("an argument")?;
        self.scalar(node)
    }

    /// A name as a string spells it, such as `\alpha` or `x_{1}`.
    pub fn spelled_name(&self, text: &'a str) -> String {
        let mut parser = Parser::new(self.dialect, self.options);
        parser.allows_native = true;
        let entry = parser.entry(text).ok();
        entry
            .as_ref()
            .and_then(Expr::as_name)
            .map_or(text, |name| name)
            .to_owned()
    }

    pub fn items(&mut self, node: Node<'a>) -> Parsed<Vec<Node<'a>>> {
        let at = node.at;
        match node.value {
            Value::List(List::Mixed(items)) => Ok(items),
            Value::List(List::Scalars(grid)) => {
                let grid = grid.with_zeros(at, self.limits())?;
                self.spend(3 * grid.len(), at)?;
                Ok(grid
                    .into_entries(at)
                    .map(|entry| Node::scalar(entry.at, entry.expr))
                    .collect())
            }
            Value::List(List::Rows(grid)) => {
                let grid = grid.with_zeros(at, self.limits())?;
                self.spend(3 * grid.rows, at)?;
                let (rows, cols) = grid.shape();
                let mut entries = grid.into_entries(at);
                let mut items = Vec::new();
                for _ in 0..rows {
                    let mut row = Cells::default();
                    for entry in entries.by_ref().take(cols) {
                        row.push(entry.expr, entry.at);
                    }
                    items.push(Node::new(at, Value::List(List::Scalars(row.into_row()))));
                }
                Ok(items)
            }
            _ => Err(node.misplaced("a list")),
        }
    }

    /// A flat list, or a matrix with one row or one column, as a row.
    pub fn vector(&mut self, node: Node<'a>) -> Parsed<Grid<'a>> {
        match node.value {
            Value::List(List::Scalars(grid)) => Ok(grid),
            Value::Matrix(grid) if grid.rows == 1 => grid.with_zeros(node.at, self.limits()),
            Value::Matrix(grid) if grid.cols == 1 => {
                grid.transposed().with_zeros(node.at, self.limits())
            }
            Value::List(List::Mixed(items)) => {
                let mut cells = Cells::default();
                for item in items {
                    let at = item.at;
                    cells.push(self.scalar(item)?, at);
                }
                Ok(cells.into_row())
            }
            _ => Err(node.misplaced("a flat list")),
        }
    }

    /// A matrix, a list of rows, or a flat list.
    pub fn matrix(&mut self, node: Node<'a>, flat: Flat) -> Parsed<Grid<'a>> {
        let has_rows = node.has_rows();
        match node.value {
            Value::Matrix(grid) | Value::List(List::Rows(grid)) => Ok(grid),
            Value::List(List::Mixed(rows)) if has_rows => self.stacked(rows),
            Value::List(_) => {
                let row = self.vector(node)?;
                Ok(match flat {
                    _ if row.len() == 0 => Grid::default(),
                    Flat::Row => row,
                    Flat::Column => row.transposed(),
                })
            }
            _ => Err(node.misplaced("a matrix")),
        }
    }

    /// The matrix whose rows these lists are.
    pub fn stacked(&mut self, lists: Vec<Node<'a>>) -> Parsed<Grid<'a>> {
        let mut rows = Rows::default();
        for list in lists {
            let at = list.at;
            if !list.is_list() {
                return Err(list.misplaced("a row"));
            }
            rows.append(self.vector(list)?, at, self.limits())?;
        }
        Ok(rows.finish())
    }

    /// A matrix of a given shape: its rows, or a flat list that runs along them.
    pub fn shaped(&mut self, node: Node<'a>, rows: usize, cols: usize) -> Parsed<Grid<'a>> {
        let at = node.at;
        if !node.has_rows() {
            return self.vector(node)?.reshaped(rows, cols, at, self.limits());
        }
        let grid = self.matrix(node, Flat::Row)?;
        check_shape(&grid, (rows, cols), at)?;
        Ok(grid)
    }

    /// `(rows, cols)`.
    pub fn shape(&mut self, node: Node<'a>) -> Parsed<(usize, usize)> {
        let at = node.at;
        let sizes: Option<Vec<usize>> = self.items(node)?.iter().map(Node::as_size).collect();
        match sizes.as_deref() {
            Some(&[rows, cols]) => Ok((rows, cols)),
            _ => Err(Fault::new(
                at,
                "the numbers of rows and columns should stand here",
            )),
        }
    }

    /// The matrix of a table of positions that are counted from `first`. Without a shape, it is the least.
    pub fn scattered(
        &mut self,
        table: Grid<'a>,
        shape: Option<(usize, usize)>,
        first: usize,
        at: At,
    ) -> Parsed<Grid<'a>> {
        let index =
            |expr: &Expr<'a>| match expr.as_i64().and_then(|index| usize::try_from(index).ok()) {
                Some(index) => Ok(index),
                None => Err(Fault::new(at, "a position is a pair of whole numbers")),
            };
        let (mut rows, mut cols) = shape.unwrap_or_default();
        if shape.is_none() {
            for k in 0..table.rows {
                rows = rows.max((index(&table.get(k, 0))? + 1).saturating_sub(first));
                cols = cols.max((index(&table.get(k, 1))? + 1).saturating_sub(first));
            }
        }
        let mut filler = Filler::new(rows, cols, at, self.limits())?;
        let mut entries = table.into_entries(at);
        while let (Some(row), Some(col), Some(value)) =
            (entries.next(), entries.next(), entries.next())
        {
            let place = filler.place(index(&row.expr)?, index(&col.expr)?, first, value.at)?;
            filler.set(place, value.expr, value.at)?;
        }
        filler.finish()
    }
}

/// Fails unless the entries have the shape that the text announces at `at`.
pub fn check_shape(grid: &Grid<'_>, (rows, cols): (usize, usize), at: At) -> Parsed<()> {
    if grid.shape() == (rows, cols) {
        return Ok(());
    }
    let message = format!(
        "the shape says {rows}×{cols}, but the entries make {}×{}",
        grid.rows, grid.cols
    );
    Err(Fault::new(at, message)
        .hint("the text may be cut off")
        .settled())
}
