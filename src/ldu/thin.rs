//! The thin factors, which every elimination produces.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, complement};
use crate::modular::engine::task::Pivots;
use crate::ring::internals::Internals;
use crate::ring::matrices::is_heavy;
use crate::ring::{Domain, Ring};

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
        k.checked_sub(1)
            .map_or_else(|| ring.one(), |k| self.minor(k).clone())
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
            let divide = ring.divider(self.minor(k));
            let negated = (k + 1..rank).map(|t| (t, ring.neg(&self.upper[(k, self.pivots[t].1)])));
            let negated: Vec<(usize, E)> =
                negated.filter(|(_, entry)| !ring.is_zero(entry)).collect();
            let row = crate::base::parallel::map(
                cols,
                is_heavy(cols * (rank - k), ring.weight(&scale)),
                &|j| {
                    let pairs: smallvec::SmallVec<[_; 16]> = negated
                        .iter()
                        .map(|(t, entry)| (entry, &b[(*t, j)]))
                        .chain([(&scale, &b[(k, j)])])
                        .collect();
                    divide(&ring.dot(&pairs)).expect("Cramer's rule makes the division exact")
                },
            );
            for (entry, value) in b.row_mut(k).iter_mut().zip(row) {
                *entry = value;
            }
        }
        Ok(b)
    }

    /// α_r times the reduced rows, on the columns without a pivot.
    pub fn reduced_free_columns<R: Domain<Elem = E>>(
        &self,
        ring: &R,
        settings: &Settings,
    ) -> Result<Matrix<E>> {
        self.back_substitute(
            ring,
            self.upper
                .select_cols(&complement(self.upper.cols(), &self.pivot_cols())),
            settings,
        )
    }
}
