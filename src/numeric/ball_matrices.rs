//! Products and linear systems of matrices of balls.

use super::ball::{Ball, Precision};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;

impl Precision {
    /// The product of two matrices of polynomials.
    pub fn times(self, a: &Matrix<Vec<Ball>>, b: &Matrix<Vec<Ball>>) -> Matrix<Vec<Ball>> {
        Matrix::from_fn_parallel(a.rows(), b.cols(), a.entries().len() > 8, &|i, j| {
            let mut sum = Vec::new();
            for k in 0..a.cols() {
                self.add_product(&mut sum, &a[(i, k)], &b[(k, j)]);
            }
            sum
        })
    }

    /// The X with `A·X = B`, given that there is one. `None` unless the columns of A are shown to be independent.
    pub fn solve(
        self,
        a: &Matrix<Ball>,
        b: &Matrix<Ball>,
        settings: &Settings,
    ) -> Result<Option<Matrix<Ball>>> {
        let unknowns = a.cols();
        let mut rows: Vec<Vec<Ball>> = (0..a.rows())
            .map(|i| [a.row(i), b.row(i)].concat())
            .collect();
        for k in 0..unknowns {
            settings.report("ball arithmetic", k, unknowns)?;
            let Some(pivot) = (k..rows.len()).max_by_key(|&i| rows[i][k].least()) else {
                return Ok(None);
            };
            rows.swap(k, pivot);
            let (above, below) = rows.split_at_mut(k + 1);
            let (pivot, rest) = above[k][k..].split_at_mut(1);
            if !pivot[0].excludes_zero() {
                return Ok(None);
            }
            for entry in rest.iter_mut().filter(|entry| !entry.is_exactly_zero()) {
                *entry = self.div(entry, &pivot[0]).expect("the pivot excludes 0");
            }
            let rest = &*rest;
            parallel::chunks(below, 4, below.len() > 16, &|_, rows| {
                for row in rows {
                    let factor = std::mem::take(&mut row[k]);
                    self.subtract(&mut row[k + 1..], &factor, rest);
                }
            });
        }
        for k in (0..unknowns).rev() {
            settings.check_cancelled()?;
            let (above, solved) = rows.split_at_mut(k);
            for row in above {
                let factor = std::mem::take(&mut row[k]);
                self.subtract(&mut row[unknowns..], &factor, &solved[0][unknowns..]);
            }
        }
        let solution = |i: usize, j: usize| std::mem::take(&mut rows[i][unknowns + j]);
        Ok(Some(Matrix::from_fn(unknowns, b.cols(), solution)))
    }
}
