//! What a job supplies.

use super::flatten::Flattened;
use super::words::{self, Words};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Joined, Matrix};
use crate::modular::word::scalar::Modulus;
use crate::plan::Work;
use crate::ring::Domain;
use crate::ring::dense::exact;
use crate::ring::finite::goal::{Goal, Reached};

/// A computation on one matrix that scaling the rows changes in a known way.
pub(crate) trait Job: Copy + Sync {
    type Output<E>;

    const WORK: Work;
    /// Whether all rows must be scaled alike.
    const UNIFORM: bool = false;

    /// The most entries that are multiplied together in one value.
    fn factors(self, (rows, cols): (usize, usize)) -> usize {
        rows.min(cols)
    }

    /// The side of the square matrix on which elimination costs as much.
    fn side(self, (rows, cols): (usize, usize)) -> usize {
        rows.min(cols)
    }

    /// By one of the job's own methods, which may decline: one image, or elimination in the field.
    fn attempt<R: Domain>(
        self,
        _ring: &R,
        _a: &Matrix<R::Elem>,
        _settings: &Settings,
    ) -> Result<Option<Self::Output<R::Elem>>> {
        Ok(None)
    }

    /// For a matrix of integers, if the values fit in machine words.
    fn in_words<R: Domain>(
        self,
        ring: &R,
        a: &Joined<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Self::Output<R::Elem>>> {
        let Some(words) = words::of(ring, a) else {
            return Ok(None);
        };
        let output = self.generic(&Words, &words, settings)?;
        Ok(Some(Self::map(output, |value| {
            ring.integer((value as i64).into())
        })))
    }

    /// With each minor found by expansion, unless that would hold too many.
    fn by_expansion<R: Domain>(
        self,
        _ring: &R,
        _a: &Matrix<R::Elem>,
        _settings: &Settings,
    ) -> Result<Option<Self::Output<R::Elem>>> {
        Ok(None)
    }

    /// For a matrix over GF(p), if the job has a way of its own.
    fn on_residues(self, _modulus: Modulus, _a: &Joined<'_, u64>) -> Option<Self::Output<u64>> {
        None
    }

    /// What to ask of a finite field that has an elimination of its own.
    fn goal(self) -> Goal;

    fn of_reached<R: Domain>(self, ring: &R, reached: Reached<R::Elem>) -> Self::Output<R::Elem>;

    /// The same job with minors as its values, and the columns that take pivots, if the values depend on those.
    fn in_minors(self, cols: usize) -> (Self, Option<usize>) {
        let has_pivots = !matches!(
            Self::WORK,
            Work::Determinant | Work::Charpoly | Work::Product
        );
        (self, has_pivots.then_some(cols))
    }

    /// By arithmetic in the ring.
    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Self::Output<R::Elem>>;

    /// `None` if the engine cannot do it.
    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Self::Output<R::Elem>>>;

    fn map<E, F>(output: Self::Output<E>, f: impl Fn(E) -> F) -> Self::Output<F>;

    /// Turns the result for the matrix with row i times `scales[i]` into the one for the matrix.
    fn unscale<R: Domain>(self, ring: &R, output: &mut Self::Output<R::Elem>, scales: &[R::Elem]);
}

/// `value` without the scales of `rows`. Small divisors, one at a time, cancel fastest.
pub(crate) fn without_scales<R: Domain>(
    ring: &R,
    value: &R::Elem,
    scales: &[R::Elem],
    rows: impl Iterator<Item = usize>,
) -> R::Elem {
    let mut value = value.clone();
    for i in rows {
        if !ring.is_one(&scales[i]) {
            value = exact(ring, &value, &scales[i]);
        }
    }
    value
}
