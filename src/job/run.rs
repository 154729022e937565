//! The one place that chooses between the modular engine and arithmetic in the ring.
//!
//! Fractions are cleared row by row, the job runs on what is left, and its result is scaled back.

use super::flatten::{Flattened, Needs, flatten, flatten_small};
use super::words::{self, Words};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, is_heavy, is_sparse, typical_weight};
use crate::ring::{Domain, Quotients, Ring, Route};

/// A computation on one matrix that scaling the rows changes in a known way.
pub(crate) trait Job: Copy + Sync {
    type Output<E>;

    /// Whether all rows must be scaled alike.
    const UNIFORM: bool = false;
    /// Whether every value that `generic` multiplies or returns is a minor.
    const MINORS: bool = true;

    /// The most entries that are multiplied together in one value.
    fn factors(self, (rows, cols): (usize, usize)) -> usize {
        rows.min(cols)
    }

    /// The side of the square matrix on which elimination costs as much.
    fn side(self, (rows, cols): (usize, usize)) -> usize {
        rows.min(cols)
    }

    /// An answer that takes far less work than either method, where there is one.
    fn shortcut<R: Domain>(self, _ring: &R, _a: &Matrix<R::Elem>) -> Option<Self::Output<R::Elem>> {
        None
    }

    fn generic<R: Domain>(self, ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Self::Output<R::Elem>>;

    /// For a sparse matrix over a field of rational functions, if clearing its denominators would not pay.
    fn in_field<K: Domain>(
        self,
        _field: &K,
        _a: &Matrix<K::Elem>,
        _settings: &Settings,
    ) -> Option<Result<Self::Output<K::Elem>>> {
        None
    }

    /// `None` if the engine cannot do it.
    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Self::Output<R::Elem>>>;

    fn map<E, F>(output: Self::Output<E>, f: impl Fn(E) -> F) -> Self::Output<F>;

    /// Turns the result for the matrix with row i times `scales[i]` into the one for the matrix.
    fn unscale<R: Domain>(self, ring: &R, output: &mut Self::Output<R::Elem>, scales: &[R::Elem]);
}

pub(crate) fn run<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<J::Output<R::Elem>> {
    settings.checkpoint()?;
    if let Some(words) = (J::MINORS && settings.algorithm == Algorithm::Auto).then(|| words::of(ring, a)).flatten() {
        return Ok(J::map(job.generic(&Words, &words, settings)?, |value| ring.integer((value as i64).into())));
    }
    let modular = wants_engine(ring, a, job.side(a.shape()), settings);
    if let Some(flat) = modular.then(|| flatten_small(ring, a)).flatten()
        && let Some(output) = job.modular(ring, &flat, settings)?
    {
        return Ok(output);
    }
    ring.route(Run { job, a, settings })
}

fn wants_engine<R: Domain>(ring: &R, a: &Matrix<R::Elem>, least: usize, settings: &Settings) -> bool {
    // A long matrix is as much work as a larger square one.
    let side = ((least * least * a.rows().max(a.cols())) as f64 + 0.5).cbrt() as usize;
    match settings.algorithm {
        Algorithm::Recursive | Algorithm::Bareiss => false,
        Algorithm::Modular => least > 0,
        _ if least < tuning().modular_side => false,
        _ => ring.structure().is_some_and(|structure| {
            match (structure.variables.len(), structure.coefficients.word_modulus()) {
                (0, Some(_)) => side >= tuning().modular_residue_side,
                (0, None) => side >= side_for(&tuning().modular_integer_sides, typical_weight(ring, a.entries())),
                _ => side >= side_for(&tuning().modular_polynomial_sides, typical_weight(ring, a.entries())),
            }
        }),
    }
}

fn side_for(sides: &[(usize, usize)], weight: usize) -> usize {
    sides.iter().rfind(|pair| pair.0 <= weight).map_or(0, |pair| pair.1)
}

struct Run<'a, J, E> {
    job: J,
    a: &'a Matrix<E>,
    settings: &'a Settings,
}

impl<J: Job, R: Domain> Route<R> for Run<'_, J, R::Elem> {
    type Output = Result<J::Output<R::Elem>>;

    fn here(self, ring: &R) -> Self::Output {
        let Self { job, a, settings } = self;
        if let Some(output) = (settings.algorithm == Algorithm::Auto).then(|| job.shortcut(ring, a)).flatten() {
            return Ok(output);
        }
        // The engine's estimate takes every monomial in several variables to occur.
        let may_be_sparse = |error: &Error| matches!(error, Error::Limit(_)) && ring.variable_count() > 1;
        let needs = Needs {
            side: job.side(a.shape()),
            factors: job.factors(a.shape()),
            uniform: J::UNIFORM,
            insist: settings.algorithm == Algorithm::Modular,
        };
        if let Some(flat) =
            wants_engine(ring, a, job.side(a.shape()), settings).then(|| flatten(ring, a, needs)).flatten()
            && let Some(mut output) = job
                .modular(ring, &flat, settings)
                .or_else(|error| if may_be_sparse(&error) { Ok(None) } else { Err(error) })?
        {
            if !flat.scales.is_empty() {
                job.unscale(ring, &mut output, &flat.scales);
            }
            return Ok(output);
        }
        job.generic(ring, a, settings)
    }

    fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
        let (Self { job, a, settings }, base) = (self, ring.base_ring());
        let is_symbolic = settings.algorithm == Algorithm::Auto && a.rows() > 3 && ring.variable_count() > 1;
        if let Some(output) = (is_symbolic && is_sparse(ring, a)).then(|| job.in_field(ring, a, settings)).flatten() {
            return output;
        }
        let (mut entries, mut scales) = (Vec::with_capacity(a.entries().len()), Vec::new());
        if J::UNIFORM {
            let (cleared, scale) = clear_denominators(ring, a.entries());
            (entries, scales) = (cleared, vec![scale; a.rows()]);
        } else {
            let wide = is_heavy(a.entries().len(), typical_weight(ring, a.entries()));
            for (row, scale) in parallel::map(a.rows(), wide, &|i| clear_denominators(ring, a.row(i))) {
                entries.extend(row);
                scales.push(scale);
            }
        }
        let output = run(job, base, &Matrix::from_vec(a.rows(), a.cols(), entries), settings)?;
        let mut output = J::map(output, |value| ring.embed(value));
        if !scales.iter().all(|scale| base.is_one(scale)) {
            job.unscale(ring, &mut output, &scales.into_iter().map(|scale| ring.embed(scale)).collect::<Vec<_>>());
        }
        Ok(output)
    }
}

/// `value` without the scales of `rows`. Small divisors, one at a time, cancel fastest.
pub(crate) fn without_scales<R: Domain>(
    ring: &R,
    value: &R::Elem,
    scales: &[R::Elem],
    rows: impl Iterator<Item = usize>,
) -> R::Elem {
    rows.filter(|&i| !ring.is_one(&scales[i])).fold(value.clone(), |value, i| exact(ring, &value, &scales[i]))
}
