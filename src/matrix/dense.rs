//! The dense matrix.

use std::fmt;
use std::ops::{Index, IndexMut};

use super::origin::Origin;
use crate::base::error::{Error, Result};
use crate::base::parallel;

/// A dense matrix, stored by rows. Positions count from 0, and indexing out of range panics.
///
/// ```
/// let a = ringmat::Matrix::from_rows([[1, 2, 3], [4, 5, 6]])?;
/// assert_eq!((a.shape(), a[(1, 0)]), ((2, 3), 4));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Matrix<T> {
    rows: usize,
    cols: usize,
    entries: Vec<T>,
    pub(crate) origin: Origin,
}

impl<T: fmt::Debug> fmt::Debug for Matrix<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matrix")
            .field("rows", &self.rows)
            .field("cols", &self.cols)
            .field("entries", &self.entries)
            .finish()
    }
}

impl<T> Matrix<T> {
    /// A matrix from its entries, row after row.
    ///
    /// # Errors
    /// [`Error::Shape`] unless there are `rows·cols` entries.
    pub fn new(rows: usize, cols: usize, entries: Vec<T>) -> Result<Self> {
        if rows.checked_mul(cols) != Some(entries.len()) {
            return Err(Error::Shape(format!(
                "{} entries do not make a {rows}×{cols} matrix",
                entries.len()
            )));
        }
        Ok(Self {
            rows,
            cols,
            entries,
            origin: Origin::NONE,
        })
    }

    /// A matrix from its rows.
    ///
    /// # Errors
    /// [`Error::Shape`] if they differ in length.
    pub fn from_rows(rows: impl IntoIterator<Item = impl IntoIterator<Item = T>>) -> Result<Self> {
        let mut matrix = Self {
            rows: 0,
            cols: 0,
            entries: Vec::new(),
            origin: Origin::NONE,
        };
        for row in rows {
            matrix.entries.extend(row);
            let length = matrix.entries.len() - matrix.rows * matrix.cols;
            if matrix.rows > 0 && length != matrix.cols {
                let row = matrix.rows + 1;
                let first = matrix.cols;
                return Err(Error::Shape(format!(
                    "row {row} has length {length}, but row 1 has length {first}"
                )));
            }
            matrix.rows += 1;
            matrix.cols = length;
        }
        Ok(matrix)
    }

    /// The matrix with `entry(i, j)` in row `i` and column `j`.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> T) -> Self {
        let mut entries = Vec::with_capacity(rows * cols);
        for i in 0..rows {
            entries.extend((0..cols).map(|j| entry(i, j)));
        }
        Self {
            rows,
            cols,
            entries,
            origin: Origin::NONE,
        }
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// Rows and columns.
    pub fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    /// Row `i`.
    #[inline]
    pub fn row(&self, i: usize) -> &[T] {
        &self.entries[i * self.cols..][..self.cols]
    }

    /// All entries, row after row.
    pub fn entries(&self) -> &[T] {
        &self.entries
    }

    /// Gives up the entries, row after row.
    pub fn into_entries(self) -> Vec<T> {
        self.entries
    }

    /// The matrix of `f` of each entry.
    pub fn map<U>(&self, f: impl FnMut(&T) -> U) -> Matrix<U> {
        Matrix {
            rows: self.rows,
            cols: self.cols,
            entries: self.entries.iter().map(f).collect(),
            origin: Origin::NONE,
        }
    }

    pub(crate) fn from_vec(rows: usize, cols: usize, entries: Vec<T>) -> Self {
        assert_eq!(entries.len(), rows * cols);
        Self {
            rows,
            cols,
            entries,
            origin: Origin::NONE,
        }
    }

    pub(crate) fn from_fn_parallel(
        rows: usize,
        cols: usize,
        wide: bool,
        entry: &(dyn Fn(usize, usize) -> T + Sync),
    ) -> Self
    where
        T: Send,
    {
        Self {
            rows,
            cols,
            entries: parallel::map(rows * cols, wide, &|at| entry(at / cols, at % cols)),
            origin: Origin::NONE,
        }
    }

    pub(crate) fn map_into<U>(self, f: impl FnMut(T) -> U) -> Matrix<U> {
        Matrix {
            rows: self.rows,
            cols: self.cols,
            entries: self.entries.into_iter().map(f).collect(),
            origin: Origin::NONE,
        }
    }

    pub(crate) fn try_map<U>(&self, f: impl FnMut(&T) -> Option<U>) -> Option<Matrix<U>> {
        Some(Matrix {
            rows: self.rows,
            cols: self.cols,
            entries: self.entries.iter().map(f).collect::<Option<_>>()?,
            origin: Origin::NONE,
        })
    }

    pub(crate) fn entries_mut(&mut self) -> &mut [T] {
        &mut self.entries
    }

    #[inline]
    pub(crate) fn row_mut(&mut self, i: usize) -> &mut [T] {
        &mut self.entries[i * self.cols..][..self.cols]
    }

    /// The size of a square matrix.
    pub(crate) fn side(&self, operation: &str) -> Result<usize> {
        square_side(self.shape(), operation)
    }
}

/// The size of a square, for an operation that needs one.
pub(crate) fn square_side((rows, cols): (usize, usize), operation: &str) -> Result<usize> {
    if rows != cols {
        return Err(Error::Shape(format!(
            "{operation} needs a square matrix, but this one is {rows}×{cols}"
        )));
    }
    Ok(rows)
}

impl<T: Clone> Matrix<T> {
    /// The transpose.
    #[must_use]
    pub fn transpose(&self) -> Self {
        let transposed = Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)].clone());
        Self {
            origin: self.origin.clone(),
            ..transposed
        }
    }

    pub(crate) fn filled(rows: usize, cols: usize, value: T) -> Self {
        Self {
            rows,
            cols,
            entries: vec![value; rows * cols],
            origin: Origin::NONE,
        }
    }

    /// The submatrix on these rows and columns, in the order given.
    pub(crate) fn select(&self, rows: &[usize], cols: &[usize]) -> Self {
        Self::from_fn(rows.len(), cols.len(), |i, j| {
            self[(rows[i], cols[j])].clone()
        })
    }

    pub(crate) fn select_rows(&self, rows: &[usize]) -> Self {
        Self::from_fn(rows.len(), self.cols, |i, j| self[(rows[i], j)].clone())
    }

    pub(crate) fn select_cols(&self, cols: &[usize]) -> Self {
        Self::from_fn(self.rows, cols.len(), |i, j| self[(i, cols[j])].clone())
    }

    /// `[self | right]`.
    pub(crate) fn beside(&self, right: &Self) -> Self {
        let mut entries = Vec::with_capacity(self.entries.len() + right.entries.len());
        for i in 0..self.rows {
            entries.extend_from_slice(self.row(i));
            entries.extend_from_slice(right.row(i));
        }
        Self::from_vec(self.rows, self.cols + right.cols, entries)
    }

    /// `self` on top of `below`.
    pub(crate) fn above(&self, below: &Self) -> Self {
        Self::from_vec(
            self.rows + below.rows,
            self.cols,
            [self.entries(), below.entries()].concat(),
        )
    }
}

impl<T> Index<(usize, usize)> for Matrix<T> {
    type Output = T;
    #[inline]
    fn index(&self, (i, j): (usize, usize)) -> &T {
        &self.row(i)[j]
    }
}

impl<T> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (i, j): (usize, usize)) -> &mut T {
        &mut self.row_mut(i)[j]
    }
}
