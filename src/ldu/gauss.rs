//! Gaussian elimination in a field, for sparse matrices of rational functions in several variables.
//!
//! Clearing their denominators multiplies the degrees, and fraction-free steps multiply every row by
//! every pivot. Here an entry changes only where it must, and cancels at once.

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::matrices::total_weight;
use crate::ring::{Domain, inverse};

pub(crate) struct Gauss<E> {
    pub pivots: Vec<(usize, usize)>,
    /// Each entry as it was when its row or its column took a pivot.
    pub work: Matrix<E>,
}

/// Takes pivots in the first `limit` columns. In `field`, every division must succeed.
pub(crate) fn eliminate<K: Domain>(
    field: &K,
    a: &Matrix<K::Elem>,
    limit: usize,
    settings: &Settings,
) -> Result<Gauss<K::Elem>> {
    let mut work = a.clone();
    let mut pivots = Vec::new();
    let mut waiting = vec![true; a.rows()];
    for j in 0..limit {
        settings.report("elimination", j, limit)?;
        settings.reserve(
            16.0 * total_weight(field, work.entries()) as f64,
            "elimination",
        )?;
        let live: Vec<usize> = (0..a.rows())
            .filter(|&i| waiting[i] && !field.is_zero(&work[(i, j)]))
            .collect();
        let Some((&i, below)) = live.split_first() else {
            continue;
        };
        subtract_pivot_row(field, &mut work, (i, j), below, settings)?;
        pivots.push((i, j));
        waiting[i] = false;
    }
    Ok(Gauss { pivots, work })
}

/// Subtracts from each of `rows` the multiple of row i that would clear its column j, which is left as it is.
fn subtract_pivot_row<K: Domain>(
    field: &K,
    work: &mut Matrix<K::Elem>,
    (i, j): (usize, usize),
    rows: &[usize],
    settings: &Settings,
) -> Result<()> {
    let reciprocal = inverse(field, &work[(i, j)]);
    let mut multipliers = Vec::new();
    for &row in rows {
        multipliers.push(field.mul(&work[(row, j)], &reciprocal));
    }
    let cols: Vec<usize> = (j + 1..work.cols())
        .filter(|&col| !field.is_zero(&work[(i, col)]))
        .collect();

    let place = |at: usize| (rows[at / cols.len()], cols[at % cols.len()]);
    let updated = parallel::try_map(rows.len() * cols.len(), true, &|at| -> Result<K::Elem> {
        settings.check_cancelled()?;
        let (row, col) = place(at);
        let product = field.mul(&multipliers[at / cols.len()], &work[(i, col)]);
        Ok(field.sub(&work[(row, col)], &product))
    })?;
    for (at, value) in updated.into_iter().enumerate() {
        work[place(at)] = value;
    }
    Ok(())
}

impl<E: Clone + Send + Sync> Gauss<E> {
    /// α₀ … α_r.
    pub fn minors<K: Domain<Elem = E>>(&self, field: &K) -> Vec<E> {
        let mut minors = vec![field.one()];
        for (k, &pivot) in self.pivots.iter().enumerate() {
            minors.push(field.mul(&minors[k], &self.work[pivot]));
        }
        minors
    }

    /// A minor that borders α_k is α_k times an entry of the Schur complement.
    pub fn into_thin<K: Domain<Elem = E>>(self, field: &K) -> Thin<E> {
        let (rows, cols) = self.work.shape();
        let pivots = &self.pivots;
        let minors = self.minors(field);
        let lower = Matrix::from_fn_parallel(rows, pivots.len(), true, &|i, k| {
            let has_earlier_pivot = pivots[..k].iter().any(|pivot| pivot.0 == i);
            if has_earlier_pivot {
                return field.zero();
            }
            field.mul(&minors[k], &self.work[(i, pivots[k].1)])
        });
        let upper = Matrix::from_fn_parallel(pivots.len(), cols, true, &|k, j| {
            if j < pivots[k].1 {
                return field.zero();
            }
            field.mul(&minors[k], &self.work[(pivots[k].0, j)])
        });
        Thin {
            pivots: self.pivots,
            lower,
            upper,
        }
    }

    /// The rows of the reduced echelon form, on these columns without a pivot.
    pub fn reduced<K: Domain<Elem = E>>(
        &self,
        field: &K,
        free: &[usize],
        settings: &Settings,
    ) -> Result<Matrix<E>> {
        let columns = parallel::try_map(free.len(), true, &|c| {
            self.back_substitute(field, free[c], settings)
        })?;
        Ok(Matrix::from_vec(free.len(), self.pivots.len(), columns.concat()).transpose())
    }

    /// Column `col` as a combination of the pivot columns.
    fn back_substitute<K: Domain<Elem = E>>(
        &self,
        field: &K,
        col: usize,
        settings: &Settings,
    ) -> Result<Vec<E>> {
        let mut x = vec![field.zero(); self.pivots.len()];
        let earlier = self.pivots.partition_point(|pivot| pivot.1 < col);
        for k in (0..earlier).rev() {
            settings.check_cancelled()?;
            let (i, j) = self.pivots[k];
            let mut known = Vec::new();
            for (pivot, unknown) in self.pivots[k + 1..].iter().zip(&x[k + 1..]) {
                known.push((&self.work[(i, pivot.1)], unknown));
            }
            let rest = field.sub(&self.work[(i, col)], &field.dot(&known));
            x[k] = field.mul(&rest, &inverse(field, &self.work[(i, j)]));
        }
        Ok(x)
    }
}
