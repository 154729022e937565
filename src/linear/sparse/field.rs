//! What each field does in its own way, and the plain way of those whose elements do not grow.

use super::basis::Basis;
use super::effort::{Effort, Outcome};
use super::elimination::eliminate;
use super::ldu::{self, Factors, Wanted};
use super::remainder::Rule;
use super::system::System;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{det, rank};
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::{Field, PrimeField};

pub(crate) trait SparseField: Field {
    /// `None` if it declines.
    fn sparse_rank(&self, a: Sparse<Self::Elem>, effort: Effort<'_>) -> Result<Option<usize>> {
        rank_in(self, a, effort.settings).map(Some)
    }

    /// Factors of the determinant of a square that is no dense one.
    fn det_factors(&self, a: Sparse<Self::Elem>, settings: &Settings) -> Result<Vec<Self::Elem>> {
        let side = a.cols;
        let mut state = eliminate(self, a, &Rule::OF_A_FIELD, settings)?;
        let Some(mut factors) = state.det_factors(self, side) else {
            return Ok(vec![self.zero()]);
        };
        factors.push(det(self, &state.take_dense(self, settings)?, settings)?);
        Ok(factors)
    }

    /// The canonical ones. `None` if it declines.
    fn factors(
        &self,
        a: &Sparse<Self::Elem>,
        wanted: Wanted,
        effort: Effort<'_>,
    ) -> Result<Option<Factors<Self::Elem>>> {
        ldu::eliminate(self, a, wanted, usize::MAX, effort)
    }

    /// [`Basis::first`] of `a`, or of an image that depends on the attempt. Its rows are independent in any case.
    fn first_basis(
        &self,
        a: &Sparse<Self::Elem>,
        _attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Basis>> {
        Basis::first(self, a, effort.settings).map(Outcome::Found)
    }

    /// The exact solution of a system on the basis of the same attempt.
    fn solve_system(
        &self,
        system: &System<Self::Elem>,
        _attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Vec<Line<Self::Elem>>>> {
        system.solve_in(self, effort.settings).map(Outcome::Found)
    }
}

impl SparseField for PrimeField {}

pub(super) fn rank_in<F: Field>(
    field: &F,
    a: Sparse<F::Elem>,
    settings: &Settings,
) -> Result<usize> {
    let mut state = eliminate(field, a.into_wide(), &Rule::OF_A_FIELD, settings)?;
    Ok(state.pivots.len() + rank(field, &state.take_dense(field, settings)?, settings)?)
}
