//! LU modulo a prime, by recursion on the columns onto the product kernel.
//!
//! The pivot of a column is its nonzero entry of least original row index, so the pivots are the
//! rank profile matrix of the image.

use std::ops::Range;

use crate::block::{Block, Rows, RowsMut, padded, transpose};
use crate::kernel::Kernel;
use crate::product::{PANEL, Update};
use crate::simd::{LANES, Lanes};
use crate::tuning::tuning;

/// A matrix under elimination. Its storage serves one image after another.
#[derive(Default)]
pub struct Elimination {
    /// Rows of U on top of the Schur complement. Words left of a row's pivot are stale.
    pub work: Block,
    /// Column k holds, below row k, the multipliers of pivot k.
    pub lower: Block,
    /// The original index of each row.
    pub order: Vec<usize>,
    /// Original row and column of each pivot.
    pub pivots: Vec<(usize, usize)>,
    /// The inverse of each pivot.
    pub inverses: Vec<Lanes>,
    /// The lanes that follow `pivots`. Each other lane has a lexicographically later profile.
    pub alive: u8,
    /// Only columns below this one take pivots.
    limit: usize,
    /// Columns under elimination, and their multipliers, each as a row.
    panel: [Block; 2],
}

impl Elimination {
    /// Eliminates `self.work`, taking pivots in its first `limit` columns.
    pub fn run(&mut self, kernel: &Kernel, limit: usize) {
        let rows = self.work.rows;
        self.lower.reshape(rows, rows.min(limit) * kernel.width);
        self.order.clear();
        self.order.extend(0..rows);
        self.pivots.clear();
        self.inverses.clear();
        self.alive = u8::MAX >> (LANES - kernel.width);
        self.limit = limit;
        let split = padded(limit * kernel.width);
        self.factor(kernel, 0..split);
        self.apply(kernel, 0, split..self.work.words);
    }

    #[inline]
    pub fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The leading minors α₁ … α_r, each in all lanes.
    pub fn minors(&self, kernel: &Kernel) -> Vec<Lanes> {
        let mut minor = [1; LANES];
        let next = |(k, &(_, j)): (usize, &(usize, usize))| {
            kernel.scale(
                &mut minor,
                &kernel.spread(&self.work.row(k)[j * kernel.width..]),
            );
            minor
        };
        self.pivots.iter().enumerate().map(next).collect()
    }

    /// α_r, in all lanes.
    #[inline]
    pub fn last_minor(&self, kernel: &Kernel) -> Lanes {
        self.minors(kernel).pop().unwrap_or([1; LANES])
    }

    /// Each of these columns as a combination of the pivot columns, with a row for each pivot.
    pub fn combinations(&self, kernel: &Kernel, columns: &[usize]) -> Block {
        let width = kernel.width;
        let mut weights = Block::zeros(self.rank(), columns.len() * width);
        for (k, &(_, pivot)) in self.pivots.iter().enumerate() {
            let target = weights.row_mut(k);
            let source = self.work.row(k);
            for (c, &column) in columns.iter().enumerate() {
                if column > pivot {
                    copy_entry(width, &mut target[c * width..], &source[column * width..]);
                }
            }
        }
        self.back_substitute(kernel, weights.all_mut());
        weights
    }

    /// Of one square image.
    pub fn determinant(&self, kernel: &Kernel) -> u64 {
        if self.rank() < self.work.rows {
            return 0;
        }
        let minor = self.last_minor(kernel)[0];
        if is_odd(&self.order) {
            kernel.modulus(0).neg(minor)
        } else {
            minor
        }
    }

    /// Of one image: `U⁻¹·L⁻¹` on the rows and columns of the pivots, in their order.
    pub fn inverse_of_pivot_block(&self, kernel: &Kernel) -> Block {
        let rank = self.rank();
        let mut inverse = Block::zeros(rank, rank);
        for k in 0..rank {
            inverse.row_mut(k)[k] = 1;
        }
        // L⁻¹ is triangular: each band of its columns starts at the diagonal.
        let band = inverse.words.div_ceil(4).next_multiple_of(PANEL).max(PANEL);
        for left in (0..rank).step_by(band) {
            let columns = left..inverse.words.min(left + band);
            let lower = self.lower.all().part(left..rank, left..rank);
            let target = inverse.all_mut().part(left..rank, columns);
            solve_lower(kernel, lower, target);
        }
        self.back_substitute(kernel, inverse.all_mut());
        inverse
    }

    fn factor(&mut self, kernel: &Kernel, words: Range<usize>) {
        if self.rank() == self.work.rows || words.is_empty() {
            return;
        }
        if kernel.width == 1 && words.len() <= tuning().panel_columns {
            return self.eliminate_panel(kernel, words);
        }
        if kernel.width == LANES && words.len() <= tuning().crout_columns * LANES {
            return self.eliminate_by_crout(kernel, words);
        }
        let first = self.rank();
        let middle = words.start + padded(words.len() / 2);
        self.factor(kernel, words.start..middle);
        self.apply(kernel, first, middle..words.end);
        self.factor(kernel, middle..words.end);
    }

    /// Applies the pivots from `first` on to columns that have not seen them.
    fn apply(&mut self, kernel: &Kernel, first: usize, words: Range<usize>) {
        let rank = self.rank();
        let rows = self.work.rows;
        if rank == first || words.is_empty() {
            return;
        }
        let lower = self
            .lower
            .all()
            .part(first..rows, first * kernel.width..rank * kernel.width);
        let (mut top, bottom) = self
            .work
            .all_mut()
            .part(first..rows, words)
            .split(rank - first);
        solve_lower(kernel, lower, top.borrow());
        kernel.product(
            Update::Subtract,
            bottom,
            lower.part(top.rows..lower.rows, 0..lower.words),
            top.shared(),
        );
    }

    /// The position of the waiting row of least original index that passes `test`.
    fn first_row(&self, test: impl Fn(usize) -> bool) -> Option<usize> {
        let mut best = None;
        let mut least = usize::MAX;
        for (i, &original) in self.order.iter().enumerate().skip(self.rank()) {
            if original < least && test(i) {
                best = Some(i);
                least = original;
            }
        }
        best
    }

    /// Makes `row` the pivot row of column `j`.
    fn promote(&mut self, kernel: &Kernel, row: usize, j: usize, inverse: Lanes) {
        let rank = self.rank();
        if row != rank {
            self.work.swap_rows(rank, row, self.work.words);
            self.lower.swap_rows(rank, row, rank * kernel.width);
            self.order.swap(rank, row);
        }
        self.pivots.push((self.order[rank], j));
        self.inverses.push(inverse);
    }

    /// Eight images: takes the pivot of column `j`, if it has one, and returns its inverse.
    fn take_pivot(&mut self, kernel: &Kernel, j: usize) -> Option<Lanes> {
        let entry = |i: usize| &self.work.row(i)[j * LANES..][..LANES];
        let nonzero = |i: usize| {
            entry(i)
                .iter()
                .enumerate()
                .fold(0, |mask, (lane, &word)| mask | u8::from(word != 0) << lane)
                & self.alive
        };
        let row = self.first_row(|i| nonzero(i) != 0)?;
        let inverse = kernel.invert(entry(row));
        self.alive = nonzero(row);
        self.promote(kernel, row, j, inverse);
        Some(inverse)
    }

    /// One image: a few columns, transposed so that the lanes run down them. Each column takes all
    /// earlier pivots of the panel in one product.
    fn eliminate_panel(&mut self, kernel: &Kernel, words: Range<usize>) {
        let field = kernel.scalars();
        let first = self.rank();
        let height = self.work.rows - self.rank();
        let [mut columns, mut multipliers] = std::mem::take(&mut self.panel);
        for block in [&mut columns, &mut multipliers] {
            block.reshape(words.len(), height);
        }
        transpose(
            self.work.all().part(first..first + height, words.clone()),
            columns.all_mut(),
        );
        let mut upper = Vec::with_capacity(words.len());
        for (c, j) in words.clone().enumerate() {
            let k = self.rank() - first;
            let column = columns.row_mut(c);
            column[height..].fill(0);
            upper.clear();
            for (t, &entry) in column[..k].iter().enumerate() {
                let earlier = upper
                    .iter()
                    .enumerate()
                    .map(|(s, &u)| (multipliers.row(s)[t], u));
                upper.push(field.sub(entry, field.dot(earlier)));
            }
            let known = multipliers.all().part(0..k, 0..column.len());
            kernel.product(
                Update::Subtract,
                RowsMut::dense(column, 1, known.words),
                Rows::single(&upper),
                known,
            );
            if j >= self.limit {
                continue;
            }
            let Some(row) = self.first_row(|i| column[i - first] != 0) else {
                continue;
            };
            let inverse = kernel.invert(&column[row - first..]);
            self.promote(kernel, row, j, inverse);
            if row != first + k {
                for later in c..words.len() {
                    columns.row_mut(later).swap(k, row - first);
                }
                for s in 0..k {
                    multipliers.row_mut(s).swap(k, row - first);
                }
            }
            multipliers.row_mut(k).copy_from_slice(columns.row(c));
            multipliers.row_mut(k)[..=k].fill(0);
            kernel.scale(multipliers.row_mut(k), &inverse);
        }
        // Below the pivot rows, only columns past the limit are read again.
        let rank = self.rank();
        let rows = self.work.rows;
        let kept = if words.end > self.limit { rows } else { rank };
        transpose(
            columns.all().part(0..words.len(), 0..kept - first),
            self.work.all_mut().part(first..kept, words),
        );
        transpose(
            multipliers.all().part(0..rank - first, 0..height),
            self.lower.all_mut().part(first..rows, first..rank),
        );
        self.panel = [columns, multipliers];
    }

    /// Eight images: each entry is finished by one dot product, so it is reduced once.
    fn eliminate_by_crout(&mut self, kernel: &Kernel, words: Range<usize>) {
        let first = self.rank();
        let rows = self.work.rows;
        let update = |this: &mut Self, targets: Range<usize>, words: Range<usize>| {
            let lower = this
                .lower
                .all()
                .part(targets.clone(), first * LANES..targets.start * LANES);
            let (upper, target) = this
                .work
                .all_mut()
                .part(first..targets.end, words)
                .split(targets.start - first);
            kernel.product(Update::Subtract, target, lower, upper.shared());
        };
        for word in words.clone().step_by(LANES) {
            let k = self.rank();
            let column = word..word + LANES;
            update(self, k..rows, column.clone());
            let Some(inverse) = self.take_pivot(kernel, word / LANES) else {
                continue;
            };
            update(self, k..k + 1, column.end..words.end);
            let multipliers = self
                .lower
                .all_mut()
                .part(k + 1..rows, k * LANES..(k + 1) * LANES);
            kernel.product(
                Update::Set,
                multipliers,
                self.work.all().part(k + 1..rows, column),
                Rows::single(&inverse),
            );
        }
    }

    /// Replaces `b`, which has a row for each pivot, by `U⁻¹·b`, where U is on the pivot columns.
    fn back_substitute(&self, kernel: &Kernel, b: RowsMut<'_>) {
        let rank = self.rank();
        let width = kernel.width;
        if b.words == 0 {
            return;
        }
        let mut gathered = Block::default();
        let is_leading = self.pivots.last().is_none_or(|&(_, j)| j + 1 == rank);
        if !is_leading {
            gathered.reshape(rank, rank * width);
            for k in 0..rank {
                let target = gathered.row_mut(k);
                for (t, &(_, j)) in self.pivots.iter().enumerate().skip(k + 1) {
                    copy_entry(
                        width,
                        &mut target[t * width..],
                        &self.work.row(k)[j * width..],
                    );
                }
            }
        }
        let upper = if is_leading { &self.work } else { &gathered };
        solve_upper(kernel, upper.all(), &self.inverses, b);
    }
}

#[inline]
pub fn copy_entry(width: usize, target: &mut [u64], source: &[u64]) {
    if width == 1 {
        target[0] = source[0]
    } else {
        target[..LANES].copy_from_slice(&source[..LANES])
    }
}

/// Where a triangle of this size is cut, unless its rows are solved one at a time, so that each is reduced once.
fn halfway(n: usize) -> Option<usize> {
    (n > tuning().substitution_rows).then(|| (n / 2).next_multiple_of(4))
}

/// Replaces `b` by `L⁻¹·b`, where L is the strict lower triangle of `lower` with a unit diagonal.
fn solve_lower(kernel: &Kernel, lower: Rows<'_>, b: RowsMut<'_>) {
    let n = b.rows;
    let width = kernel.width;
    if n <= 1 {
        return;
    }
    let cut = halfway(n).unwrap_or(n - 1);
    let (mut top, mut bottom) = b.split(cut);
    solve_lower(kernel, lower, top.borrow());
    kernel.product(
        Update::Subtract,
        bottom.borrow(),
        lower.part(cut..n, 0..cut * width),
        top.shared(),
    );
    solve_lower(kernel, lower.part(cut..n, cut * width..n * width), bottom);
}

/// Replaces `b` by `U⁻¹·b`, where U is the upper triangle of `upper`, whose diagonal has these `inverses`.
fn solve_upper(kernel: &Kernel, upper: Rows<'_>, inverses: &[Lanes], mut b: RowsMut<'_>) {
    let n = b.rows;
    let width = kernel.width;
    if n <= 1 {
        if n == 1 {
            kernel.scale(b.row(0), &inverses[0]);
        }
        return;
    }
    let cut = halfway(n).unwrap_or(1);
    let (mut top, mut bottom) = b.split(cut);
    solve_upper(
        kernel,
        upper.part(cut..n, cut * width..n * width),
        &inverses[cut..],
        bottom.borrow(),
    );
    kernel.product(
        Update::Subtract,
        top.borrow(),
        upper.part(0..cut, cut * width..n * width),
        bottom.shared(),
    );
    solve_upper(kernel, upper, inverses, top);
}

/// Whether a permutation has sign −1.
pub fn is_odd(permutation: &[usize]) -> bool {
    let mut order = permutation.to_vec();
    let mut odd = false;
    for i in 0..order.len() {
        while order[i] != i {
            let target = order[i];
            order.swap(i, target);
            odd = !odd;
        }
    }
    odd
}
