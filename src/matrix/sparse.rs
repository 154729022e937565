//! A matrix as the nonzero entries of each row.

use serde::{Deserialize, Serialize};

use super::dense::Matrix;
use crate::base::tuning::tuning;

/// Nonzero entries, with their positions in increasing order.
pub(crate) type Line<T> = Vec<(usize, T)>;

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Sparse<T> {
    pub rows: Vec<Line<T>>,
    pub cols: usize,
}

/// The entry of a line at a position, unless it is 0.
#[inline]
pub(crate) fn entry_at<T>(line: &[(usize, T)], position: usize) -> Option<&T> {
    let at = line.binary_search_by_key(&position, |entry| entry.0).ok()?;
    Some(&line[at].1)
}

/// Where each of `0..size` stands in a list.
pub(crate) fn places(size: usize, list: &[usize]) -> Vec<Option<usize>> {
    let mut places = vec![None; size];
    for (place, &index) in list.iter().enumerate() {
        places[index] = Some(place);
    }
    places
}

fn put_in_order<T>(line: &mut [(usize, T)]) {
    line.sort_unstable_by_key(|entry| entry.0);
}

/// The same entries, with position k called `names[k]`.
pub(crate) fn renamed<T>(mut line: Line<T>, names: &[usize]) -> Line<T> {
    for entry in &mut line {
        entry.0 = names[entry.0];
    }
    put_in_order(&mut line);
    line
}

/// The entries that have a place, at that place.
pub(crate) fn placed<T: Clone>(line: &[(usize, T)], places: &[Option<usize>]) -> Line<T> {
    let mut kept = Line::with_capacity(line.len());
    for (position, value) in line {
        if let Some(place) = places[*position] {
            kept.push((place, value.clone()));
        }
    }
    put_in_order(&mut kept);
    kept
}

/// Whether so many entries are better eliminated with all the zeros between them.
pub(crate) fn fill_a_dense_matrix(entries: usize, (rows, cols): (usize, usize)) -> bool {
    entries as f64 >= rows as f64 * cols as f64 * tuning().dense_remainder_share
}

impl<T> Sparse<T> {
    pub fn zeros(rows: usize, cols: usize) -> Self {
        Self {
            rows: (0..rows).map(|_| Line::new()).collect(),
            cols,
        }
    }

    pub fn shape(&self) -> (usize, usize) {
        (self.rows.len(), self.cols)
    }

    pub fn shorter_side(&self) -> usize {
        self.rows.len().min(self.cols)
    }

    /// The number of nonzero entries.
    pub fn count(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    pub fn values(&self) -> impl Iterator<Item = &T> {
        self.rows.iter().flatten().map(|entry| &entry.1)
    }

    pub fn is_dense(&self) -> bool {
        fill_a_dense_matrix(self.count(), self.shape())
    }

    /// For each column, the rows that have an entry in it.
    pub fn users(&self) -> Vec<Vec<usize>> {
        let mut users = vec![Vec::new(); self.cols];
        for (i, row) in self.rows.iter().enumerate() {
            for (j, _) in row {
                users[*j].push(i);
            }
        }
        users
    }

    /// The matrix of `f` of each entry, which is `None` for 0.
    pub fn map<U>(&self, mut f: impl FnMut(&T) -> Option<U>) -> Sparse<U> {
        let mut rows = Vec::with_capacity(self.rows.len());
        for row in &self.rows {
            let mut mapped = Line::with_capacity(row.len());
            for (j, value) in row {
                mapped.extend(f(value).map(|value| (*j, value)));
            }
            rows.push(mapped);
        }
        Sparse {
            rows,
            cols: self.cols,
        }
    }

    /// As [`Sparse::map`], unless `f` fails on an entry.
    pub fn try_map<U>(&self, mut f: impl FnMut(&T) -> Option<Option<U>>) -> Option<Sparse<U>> {
        let mut has_failed = false;
        let mapped = self.map(|value| {
            let image = f(value);
            has_failed |= image.is_none();
            image.flatten()
        });
        (!has_failed).then_some(mapped)
    }

    pub fn into_transpose(self) -> Self {
        let mut transpose = Self::zeros(self.cols, self.rows.len());
        for (i, row) in self.rows.into_iter().enumerate() {
            for (j, value) in row {
                transpose.rows[j].push((i, value));
            }
        }
        transpose
    }

    /// The matrix or its transpose, whichever has no more rows than columns.
    pub fn into_wide(self) -> Self {
        if self.rows.len() > self.cols {
            self.into_transpose()
        } else {
            self
        }
    }

    /// Drops the rows and the columns that have no entry, and lists those that stay.
    pub fn drop_empty_lines(&mut self) -> [Vec<usize>; 2] {
        let kept_rows = (0..self.rows.len())
            .filter(|&i| !self.rows[i].is_empty())
            .collect();
        self.rows.retain(|row| !row.is_empty());
        let mut is_used = vec![false; self.cols];
        for (j, _) in self.rows.iter().flatten() {
            is_used[*j] = true;
        }
        let kept_cols: Vec<usize> = (0..self.cols).filter(|&j| is_used[j]).collect();
        let places = places(self.cols, &kept_cols);
        for (j, _) in self.rows.iter_mut().flatten() {
            *j = places[*j].unwrap_or_default();
        }
        self.cols = kept_cols.len();
        [kept_rows, kept_cols]
    }

    /// The submatrices on lists of rows and of columns, no two of which share a line.
    pub fn into_blocks(mut self, lines: &[[&[usize]; 2]]) -> Vec<Self> {
        let mut homes = vec![None; self.cols];
        for (block, [_, cols]) in lines.iter().enumerate() {
            for (place, &j) in cols.iter().enumerate() {
                homes[j] = Some((block, place));
            }
        }
        let mut blocks = Vec::new();
        for (block, [rows, cols]) in lines.iter().enumerate() {
            let mut own = Self::zeros(rows.len(), cols.len());
            for (row, &i) in own.rows.iter_mut().zip(*rows) {
                for (j, value) in std::mem::take(&mut self.rows[i]) {
                    if let Some((_, place)) = homes[j].filter(|home| home.0 == block) {
                        row.push((place, value));
                    }
                }
                put_in_order(row);
            }
            blocks.push(own);
        }
        blocks
    }
}

impl<T: Clone> Sparse<T> {
    pub fn transpose(&self) -> Self {
        self.clone().into_transpose()
    }

    /// The submatrix on these rows and columns, in the order given.
    pub fn select(&self, rows: &[usize], cols: &[usize]) -> Self {
        let places = places(self.cols, cols);
        Self {
            rows: rows
                .iter()
                .map(|&i| placed(&self.rows[i], &places))
                .collect(),
            cols: cols.len(),
        }
    }

    pub fn select_rows(&self, rows: &[usize]) -> Self {
        Self {
            rows: rows.iter().map(|&i| self.rows[i].clone()).collect(),
            cols: self.cols,
        }
    }

    pub fn into_dense(self, zero: T) -> Matrix<T> {
        let mut dense = Matrix::filled(self.rows.len(), self.cols, zero);
        for (i, row) in self.rows.into_iter().enumerate() {
            let target = dense.row_mut(i);
            for (j, value) in row {
                target[j] = value;
            }
        }
        dense
    }
}
