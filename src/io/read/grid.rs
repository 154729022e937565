//! What every grammar and file format produces: a shape, and the syntax tree of each entry.

use std::sync::Arc;

use super::expr::Expr;
use super::fault::{At, Fault, Parsed};
use super::options::Limits;
use crate::base::parallel;
use crate::matrix::layout::Layout;

/// A machine integer, which most entries are, or the index of an [`Entry`].
#[derive(Clone, Copy, PartialEq, Eq, bytemuck::Zeroable)]
pub(super) struct Cell(i64);

pub(super) enum Content {
    Integer(i64),
    Entry(usize),
}

impl Cell {
    /// `value` must have at most 62 bits.
    #[inline]
    pub fn integer(value: i64) -> Self {
        Self(value << 1)
    }

    fn entry(index: usize) -> Self {
        Self((index as i64) << 1 | 1)
    }

    #[inline]
    pub fn content(self) -> Content {
        if self.0 & 1 == 0 {
            Content::Integer(self.0 >> 1)
        } else {
            Content::Entry((self.0 >> 1) as usize)
        }
    }
}

#[derive(Clone, PartialEq)]
pub(super) struct Entry<'a> {
    pub expr: Expr<'a>,
    pub at: At,
}

impl Entry<'_> {
    fn unpacked(self) -> Self {
        Self {
            expr: self.expr.unpacked(),
            ..self
        }
    }
}

/// Entries as they are collected. Each [`Entry`] belongs to one cell.
#[derive(Default)]
pub(super) struct Cells<'a> {
    cells: Vec<Cell>,
    entries: Vec<Entry<'a>>,
}

impl<'a> Cells<'a> {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cell of an entry, which the caller places.
    pub fn cell(&mut self, expr: Expr<'a>, at: At) -> Cell {
        if let Some(value) = expr.as_i64().filter(|value| value.unsigned_abs() < 1 << 62) {
            return Cell::integer(value);
        }
        let expr = expr.packed().unwrap_or(expr);
        self.entries.push(Entry { expr, at });
        Cell::entry(self.entries.len() - 1)
    }

    pub fn push(&mut self, expr: Expr<'a>, at: At) {
        let cell = self.cell(expr, at);
        self.cells.push(cell);
    }

    /// `value` must have at most 62 bits.
    #[inline]
    pub fn push_small(&mut self, value: i64) {
        self.cells.push(Cell::integer(value));
    }

    /// Appends the entries of a grid, row after row.
    pub fn append(&mut self, grid: Grid<'a>) {
        let grid = grid.spread();
        let first = self.entries.len();
        self.cells
            .extend(grid.cells.iter().map(|&cell| match cell.content() {
                Content::Integer(_) => cell,
                Content::Entry(index) => Cell::entry(first + index),
            }));
        self.entries.append(&mut Arc::unwrap_or_clone(grid.entries));
    }

    pub fn into_grid(self, rows: usize, cols: usize) -> Grid<'a> {
        debug_assert_eq!(rows * cols, self.len());
        Grid {
            rows,
            cols,
            cells: Arc::new(self.cells),
            entries: Arc::new(self.entries),
            layout: None,
        }
    }

    /// With one of `cells` for each position of the layout.
    pub fn into_sparse_grid(self, layout: Layout, cells: Vec<Cell>) -> Grid<'a> {
        Grid {
            rows: layout.shape.0,
            cols: layout.shape.1,
            cells: Arc::new(cells),
            entries: Arc::new(self.entries),
            layout: Some(Arc::new(layout)),
        }
    }

    pub fn into_row(self) -> Grid<'a> {
        let cols = self.len();
        self.into_grid(1, cols)
    }
}

/// A matrix of syntax trees. Copies share their entries.
#[derive(Clone, Default)]
pub(super) struct Grid<'a> {
    pub rows: usize,
    pub cols: usize,
    cells: Arc<Vec<Cell>>,
    entries: Arc<Vec<Entry<'a>>>,
    /// If there is one, there are cells only at its positions, and the other entries are 0.
    layout: Option<Arc<Layout>>,
}

impl PartialEq for Grid<'_> {
    /// Whether the trees are the same. Different trees may still have the same value.
    fn eq(&self, other: &Self) -> bool {
        let same_entries =
            Arc::ptr_eq(&self.entries, &other.entries) || self.entries == other.entries;
        self.shape() == other.shape()
            && self.layout == other.layout
            && self.cells == other.cells
            && same_entries
    }
}

impl<'a> Grid<'a> {
    pub fn of_integers(rows: usize, cols: usize, cells: Vec<Cell>) -> Self {
        Cells {
            cells,
            entries: Vec::new(),
        }
        .into_grid(rows, cols)
    }

    pub fn zeros(rows: usize, cols: usize, at: At, limits: &Limits) -> Parsed<Self> {
        limits.check_shape(rows, cols, at)?;
        Ok(Self::of_integers(
            rows,
            cols,
            bytemuck::zeroed_vec(rows * cols),
        ))
    }

    pub fn single(expr: Expr<'a>, at: At) -> Self {
        let mut cells = Cells::default();
        cells.push(expr, at);
        cells.into_row()
    }

    /// The grid of `entry(i, j)`.
    pub fn tabulate(
        (rows, cols): (usize, usize),
        at: At,
        limits: &Limits,
        mut entry: impl FnMut(usize, usize) -> Parsed<Expr<'a>>,
    ) -> Parsed<Self> {
        limits.check_shape(rows, cols, at)?;
        let mut cells = Cells::default();
        let mut budget = Budget::default();
        for position in 0..rows * cols {
            let expr = entry(position / cols, position % cols)?;
            if expr.as_i64().is_none() {
                budget.spend(expr.weight(), at, limits)?;
            }
            cells.push(expr, at);
        }
        Ok(cells.into_grid(rows, cols))
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    pub fn len(&self) -> usize {
        self.rows.saturating_mul(self.cols)
    }

    pub fn layout(&self) -> Option<&Arc<Layout>> {
        self.layout.as_ref()
    }

    /// The same grid with a cell for every entry, if the limits allow it.
    pub fn with_zeros(self, at: At, limits: &Limits) -> Parsed<Self> {
        if self.layout.is_some() {
            limits.check_shape(self.rows, self.cols, at)?;
        }
        Ok(self.spread())
    }

    /// [`Grid::with_zeros`] for a shape that was checked.
    fn spread(self) -> Self {
        let Some(layout) = &self.layout else {
            return self;
        };
        let mut cells: Vec<Cell> = bytemuck::zeroed_vec(self.len());
        for (&(i, j), &cell) in layout.positions().iter().zip(self.cells.iter()) {
            cells[i * self.cols + j] = cell;
        }
        Self {
            cells: Arc::new(cells),
            layout: None,
            ..self
        }
    }

    /// Those that are stored.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    pub fn entries(&self) -> &[Entry<'a>] {
        &self.entries
    }

    /// A copy of an entry. An integer has no place of its own, and gets `at`.
    pub fn entry(&self, i: usize, j: usize, at: At) -> Entry<'a> {
        let cell = match &self.layout {
            Some(layout) => layout
                .find((i, j))
                .map_or(Cell::integer(0), |k| self.cells[k]),
            None => self.cells[i * self.cols + j],
        };
        match cell.content() {
            Content::Integer(value) => Entry {
                expr: Expr::integer(value),
                at,
            },
            Content::Entry(index) => self.entries[index].clone().unpacked(),
        }
    }

    pub fn get(&self, i: usize, j: usize) -> Expr<'a> {
        self.entry(i, j, At::default()).expr
    }

    /// The entries, row after row. An integer has no place of its own, and gets `at`.
    pub fn into_entries(self, at: At) -> impl Iterator<Item = Entry<'a>> {
        let grid = self.spread();
        let mut entries = Arc::unwrap_or_clone(grid.entries);
        Arc::unwrap_or_clone(grid.cells)
            .into_iter()
            .map(move |cell| match cell.content() {
                Content::Integer(value) => Entry {
                    expr: Expr::integer(value),
                    at,
                },
                Content::Entry(index) => std::mem::replace(
                    &mut entries[index],
                    Entry {
                        expr: Expr::integer(0),
                        at,
                    },
                )
                .unpacked(),
            })
    }

    /// Changes each entry that is no machine integer.
    pub fn map_entries(
        mut self,
        mut change: impl FnMut(Expr<'a>, At) -> Parsed<Expr<'a>>,
    ) -> Parsed<Self> {
        for entry in Arc::make_mut(&mut self.entries) {
            let expr = std::mem::replace(&mut entry.expr, Expr::integer(0));
            entry.expr = change(expr.unpacked(), entry.at)?;
        }
        Ok(self)
    }

    pub fn transposed(self) -> Self {
        if let Some(layout) = &self.layout {
            let (layout, sources) = layout.transposed();
            return Self {
                rows: self.cols,
                cols: self.rows,
                cells: Arc::new(sources.into_iter().map(|k| self.cells[k]).collect()),
                entries: self.entries,
                layout: Some(Arc::new(layout)),
            };
        }
        if self.rows <= 1 || self.cols <= 1 {
            return Self {
                rows: self.cols,
                cols: self.rows,
                ..self
            };
        }
        let cells = parallel::tabulate(self.len(), |at| {
            self.cells[at % self.rows * self.cols + at / self.rows]
        });
        Self {
            rows: self.cols,
            cols: self.rows,
            cells: Arc::new(cells),
            entries: self.entries,
            layout: None,
        }
    }

    /// The same entries, row after row, in another shape.
    pub fn reshaped(self, rows: usize, cols: usize, at: At, limits: &Limits) -> Parsed<Self> {
        limits.check_shape(rows, cols, at)?;
        if rows * cols != self.len() {
            let message = format!(
                "the shape says {rows}×{cols}, but there are {} entries",
                self.len()
            );
            return Err(Fault::new(at, message).settled());
        }
        Ok(Self {
            rows,
            cols,
            ..self.spread()
        })
    }

    pub fn scaled(self, factor: &Expr<'a>, at: At, limits: &Limits) -> Parsed<Self> {
        if factor.as_i64() == Some(1) {
            return Ok(self);
        }
        Self::tabulate(self.shape(), at, limits, |i, j| {
            Ok(self.get(i, j).times(factor.clone()))
        })
    }
}

/// Counts the nodes of syntax trees, and stops before they pass the memory limit.
#[derive(Clone, Copy, Default)]
pub(super) struct Budget {
    pub spent: usize,
    checked: usize,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, nodes: usize, at: At, limits: &Limits) -> Parsed<()> {
        const BETWEEN_CHECKS: usize = 1 << 12;
        self.spent += nodes;
        if self.spent - self.checked < BETWEEN_CHECKS {
            return Ok(());
        }
        self.checked = self.spent;
        // Two of every three nodes are folded into a monomial, or are integers.
        limits.reserve((self.spent * size_of::<Entry<'_>>() / 3) as f64, at)
    }
}

/// A grid that grows by rows, which must be equally long.
#[derive(Default)]
pub(super) struct Rows<'a> {
    cells: Cells<'a>,
    pub rows: usize,
    pub cols: usize,
}

impl<'a> Rows<'a> {
    /// Appends the rows of `block`, which starts at `at`.
    pub fn append(&mut self, block: Grid<'a>, at: At, limits: &Limits) -> Parsed<()> {
        if self.rows > 0 && block.cols != self.cols {
            return Err(ragged(at, self.rows, block.cols, self.cols));
        }
        self.rows += block.rows;
        self.cols = block.cols;
        limits.check_shape(self.rows, self.cols, at)?;
        self.cells.append(block);
        Ok(())
    }

    pub fn finish(self) -> Grid<'a> {
        self.cells.into_grid(self.rows, self.cols)
    }
}

/// Blocks of equal height, from left to right.
pub(super) fn side_by_side<'a>(blocks: Vec<(Grid<'a>, At)>, limits: &Limits) -> Parsed<Grid<'a>> {
    let mut columns = Rows::default();
    for (block, at) in blocks {
        if block.shape() == (0, 0) {
            continue;
        }
        if columns.rows > 0 && block.rows != columns.cols {
            let message = format!(
                "this has {} rows, but what stands beside it has {}",
                block.rows, columns.cols
            );
            return Err(Fault::new(at, message).settled());
        }
        columns.append(block.transposed(), at, limits)?;
    }
    Ok(columns.finish().transposed())
}

/// Row `row`, counted from 0, has `length` entries in place of `expected`.
pub(super) fn ragged(at: At, row: usize, length: usize, expected: usize) -> Box<Fault> {
    let entries = if length == 1 { "entry" } else { "entries" };
    Fault::new(
        at,
        format!(
            "row {} has {length} {entries}, but row 1 has {expected}",
            row + 1
        ),
    )
    .hint("every row needs the same number of entries; write 0 for a zero")
    .settled()
}
