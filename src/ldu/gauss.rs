//! Gaussian elimination in a field, for sparse matrices of rational functions in several variables.
//!
//! Clearing their denominators multiplies the degrees, and fraction-free steps multiply every row by
//! every pivot. Here an entry changes only where it must, and cancels at once.

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::internals::Internals;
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
            16.0 * work
                .entries()
                .iter()
                .map(|entry| field.weight(entry))
                .sum::<usize>() as f64,
            "elimination",
        )?;
        let live: Vec<usize> = (0..a.rows())
            .filter(|&i| waiting[i] && !field.is_zero(&work[(i, j)]))
            .collect();
        let Some((&i, below)) = live.split_first() else {
            continue;
        };
        let scale = field.neg(&inverse(field, &work[(i, j)]));
        let right = (j + 1..a.cols()).filter(|&t| !field.is_zero(&work[(i, t)]));
        let places: Vec<(usize, usize)> = right
            .flat_map(|t| (0..below.len()).map(move |k| (k, t)))
            .collect();
        let factors: Vec<K::Elem> = below
            .iter()
            .map(|&row| field.mul(&work[(row, j)], &scale))
            .collect();
        let updated = parallel::try_map(places.len(), true, &|at| {
            let (k, t) = places[at];
            settings
                .checkpoint()
                .map(|()| field.add(&work[(below[k], t)], &field.mul(&factors[k], &work[(i, t)])))
        })?;
        for ((k, t), value) in places.into_iter().zip(updated) {
            work[(below[k], t)] = value;
        }
        pivots.push((i, j));
        waiting[i] = false;
    }
    Ok(Gauss { pivots, work })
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
        let minor = |k: usize, place, borders: bool| {
            if borders {
                field.mul(&minors[k], &self.work[place])
            } else {
                field.zero()
            }
        };
        let lower = Matrix::from_fn_parallel(rows, pivots.len(), true, &|i, k| {
            minor(
                k,
                (i, pivots[k].1),
                pivots[..k].iter().all(|pivot| pivot.0 != i),
            )
        });
        let upper = Matrix::from_fn_parallel(pivots.len(), cols, true, &|k, j| {
            minor(k, (pivots[k].0, j), j >= pivots[k].1)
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
        let column = |c: usize| {
            let mut x = vec![field.zero(); self.pivots.len()];
            for (k, &(i, j)) in self
                .pivots
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, pivot)| pivot.1 < free[c])
            {
                settings.checkpoint()?;
                let known = field.dot(
                    &self
                        .pivots
                        .iter()
                        .zip(&x)
                        .skip(k + 1)
                        .map(|(pivot, x)| (&self.work[(i, pivot.1)], x))
                        .collect::<Vec<_>>(),
                );
                x[k] = field.mul(
                    &field.sub(&self.work[(i, free[c])], &known),
                    &inverse(field, &self.work[(i, j)]),
                );
            }
            Ok(x)
        };
        let columns: Result<Vec<Vec<E>>> = parallel::try_map(free.len(), true, &column);
        Ok(Matrix::from_vec(free.len(), self.pivots.len(), columns?.concat()).transpose())
    }
}
