//! Borrowed rectangular parts of a matrix.

use std::ops::Range;

use super::Matrix;

pub(crate) struct View<'a, T> {
    matrix: &'a Matrix<T>,
    top: usize,
    left: usize,
    pub rows: usize,
    pub cols: usize,
}

impl<T> Clone for View<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for View<'_, T> {}

impl<'a, T> View<'a, T> {
    pub(super) fn of(matrix: &'a Matrix<T>) -> Self {
        Self {
            matrix,
            top: 0,
            left: 0,
            rows: matrix.rows(),
            cols: matrix.cols(),
        }
    }

    pub fn at(self, i: usize, j: usize) -> &'a T {
        &self.matrix[(self.top + i, self.left + j)]
    }

    pub fn block(self, rows: Range<usize>, cols: Range<usize>) -> Self {
        Self {
            top: self.top + rows.start,
            left: self.left + cols.start,
            rows: rows.len(),
            cols: cols.len(),
            ..self
        }
    }

    /// The four blocks, by rows, of a cut above row `i` and left of column `j`.
    pub fn split(self, i: usize, j: usize) -> [Self; 4] {
        let m = self.rows;
        let n = self.cols;
        [
            self.block(0..i, 0..j),
            self.block(0..i, j..n),
            self.block(i..m, 0..j),
            self.block(i..m, j..n),
        ]
    }

    pub fn all(self, test: impl Fn(&T) -> bool) -> bool {
        (0..self.rows).all(|i| (0..self.cols).all(|j| test(self.at(i, j))))
    }

    pub fn to_matrix(self) -> Matrix<T>
    where
        T: Clone,
    {
        Matrix::from_fn(self.rows, self.cols, |i, j| self.at(i, j).clone())
    }
}

impl<T> Matrix<T> {
    pub(crate) fn view(&self) -> View<'_, T> {
        View::of(self)
    }

    pub(crate) fn block(&self, rows: Range<usize>, cols: Range<usize>) -> Self
    where
        T: Clone,
    {
        self.view().block(rows, cols).to_matrix()
    }
}
