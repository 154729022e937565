//! The thin factors, which every elimination produces, and the job that chooses the elimination.

use super::job::Job;
use super::{bareiss, gauss, recursive};
use crate::error::Result;
use crate::matrix::{Matrix, complement};
use crate::modular::images::{self, Pivots};
use crate::modular::tasks;
use crate::ring::flatten::Flattened;
use crate::ring::matrices::{is_heavy, typical_weight};
use crate::ring::{Domain, Ring};
use crate::settings::{Algorithm, Settings};

/// `A = lower·diag(1/(α_(k−1)·α_k))·upper`, with a column of `lower` and a row of `upper` for each pivot.
#[derive(Clone, Debug)]
pub(crate) struct Thin<E> {
    pub pivots: Pivots,
    pub lower: Matrix<E>,
    pub upper: Matrix<E>,
}

impl<E: Clone + Send + Sync> Thin<E> {
    /// α_(k+1).
    pub fn minor(&self, k: usize) -> &E {
        &self.upper[(k, self.pivots[k].1)]
    }

    /// α_k, where α₀ is 1.
    pub fn leading<R: Ring<Elem = E>>(&self, ring: &R, k: usize) -> E {
        k.checked_sub(1).map_or_else(|| ring.one(), |k| self.minor(k).clone())
    }

    pub fn pivot_rows(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.0).collect()
    }

    pub fn pivot_cols(&self) -> Vec<usize> {
        self.pivots.iter().map(|pivot| pivot.1).collect()
    }

    /// α_r times the solution of `upper·x = b` on the pivot columns, by fraction-free back substitution.
    pub fn back_substitute<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        mut b: Matrix<E>,
        settings: &Settings,
    ) -> Result<Matrix<E>> {
        let (rank, cols) = b.shape();
        let scale = self.leading(ring, rank);
        for k in (0..rank.saturating_sub(1)).rev() {
            settings.report("back substitution", rank - k, rank)?;
            let (divide, negated) =
                (ring.divider(self.minor(k)), (k + 1..rank).map(|t| (t, ring.neg(&self.upper[(k, self.pivots[t].1)]))));
            let negated: Vec<(usize, E)> = negated.filter(|(_, entry)| !ring.is_zero(entry)).collect();
            let row = crate::parallel::map(cols, is_heavy(cols * (rank - k), ring.weight(&scale)), &|j| {
                let pairs: Vec<_> =
                    negated.iter().map(|(t, entry)| (entry, &b[(*t, j)])).chain([(&scale, &b[(k, j)])]).collect();
                divide(&ring.dot(&pairs)).expect("Cramer's rule makes the division exact")
            });
            b.row_mut(k).iter_mut().zip(row).for_each(|(entry, value)| *entry = value);
        }
        Ok(b)
    }

    /// α_r times the reduced rows, on the columns without a pivot.
    pub fn reduced_free_columns<R: Domain<Elem = E>>(&self, ring: &R, settings: &Settings) -> Result<Matrix<E>> {
        self.back_substitute(ring, self.upper.select_cols(&complement(self.upper.cols(), &self.pivot_cols())), settings)
    }
}

/// The thin factors by ring operations.
pub(crate) fn eliminate<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Thin<R::Elem>> {
    match settings.algorithm {
        Algorithm::Recursive => recursive::factor(ring, a, settings),
        _ => bareiss::factor(ring, a, settings),
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Factor;

impl Job for Factor {
    type Output<E> = Thin<E>;

    fn generic<R: Domain>(self, ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Thin<R::Elem>> {
        eliminate(ring, a, settings)
    }

    fn in_field<K: Domain>(self, field: &K, a: &Matrix<K::Elem>, settings: &Settings) -> Option<Result<Thin<K::Elem>>> {
        Some(gauss::eliminate(field, a, a.cols(), settings).map(|found| found.into_thin(field)))
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Thin<R::Elem>>> {
        let (rows, cols) = (a.matrix.rows, a.matrix.cols);
        let Some(values) = images::compute(&a.matrix, &tasks::Factors { shape: (rows, cols) }, settings)? else {
            return Ok(None);
        };
        let pivots = values.pivots.clone();
        let (mut values, order) = (a.elements(ring, values).into_iter(), tasks::swapped_rows(rows, &pivots));
        let (mut lower, mut upper) =
            (Matrix::filled(rows, pivots.len(), ring.zero()), Matrix::filled(pivots.len(), cols, ring.zero()));
        for (k, &(i, j)) in pivots.iter().enumerate() {
            upper.row_mut(k)[j..].iter_mut().zip(&mut values).for_each(|(entry, value)| *entry = value);
            order[k + 1..].iter().zip(&mut values).for_each(|(&below, value)| lower[(below, k)] = value);
            lower[(i, k)] = upper[(k, j)].clone();
        }
        Ok(Some(Thin { pivots, lower, upper }))
    }

    fn map<E, F>(thin: Thin<E>, f: impl Fn(E) -> F) -> Thin<F> {
        Thin { pivots: thin.pivots, lower: thin.lower.map_into(&f), upper: thin.upper.map_into(&f) }
    }

    fn unscale<R: Domain>(self, ring: &R, thin: &mut Thin<R::Elem>, scales: &[R::Elem]) {
        let mut products = vec![ring.one()];
        for (k, &(i, _)) in thin.pivots.iter().enumerate() {
            products.push(ring.mul(&products[k], &scales[i]));
            ring.divide_all(thin.upper.row_mut(k), &products[k + 1]).expect("a minor has the scales of its rows");
        }
        let (lower, (rows, rank)) = (&thin.lower, thin.lower.shape());
        thin.lower = Matrix::from_fn_parallel(
            rows,
            rank,
            is_heavy(rows * rank, typical_weight(ring, lower.entries())),
            &|i, k| match &lower[(i, k)] {
                zero if ring.is_zero(zero) => ring.zero(),
                entry => {
                    ring.divide(entry, &ring.mul(&products[k], &scales[i])).expect("a minor has the scales of its rows")
                }
            },
        );
    }
}
