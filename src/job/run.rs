//! Tries the methods that [`choose`] gives for a job, until one does not decline.

use super::definition::Job;
use super::flatten::{Needs, flatten, flatten_small};
use super::words::{self, Words};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::plan::{Method, Profile, choose};
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, is_heavy, typical_weight};
use crate::ring::{Domain, Quotients, Ring, Route};

pub(crate) fn run<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<J::Output<R::Elem>> {
    settings.checkpoint()?;
    let profile = Profile {
        side: job.side(a.shape()),
        ..Profile::of(J::WORK, ring, a, settings)
    };
    ring.route(Run {
        job,
        a,
        profile,
        settings,
    })
}

/// The methods of a field of fractions are apart from those of other rings, so that each is compiled only where it can
/// be chosen.
struct Run<'a, J, E> {
    job: J,
    a: &'a Matrix<E>,
    profile: Profile,
    settings: &'a Settings,
}

/// The output of a method, or `None` if it declines.
type Attempt<J, E> = Result<Option<<J as Job>::Output<E>>>;

impl<J: Job, R: Domain> Route<R> for Run<'_, J, R::Elem> {
    type Output = Result<J::Output<R::Elem>>;

    fn here(self, ring: &R) -> Self::Output {
        let Self {
            job,
            a,
            profile,
            settings,
        } = self;
        first_to_succeed(&profile, settings, &|method| match method {
            Method::Words => in_words(job, ring, a, settings),
            Method::SmallImages => on_small_images(job, ring, a, settings),
            Method::Images => on_images(job, ring, a, &profile, settings),
            Method::OneImage | Method::Expansion if const { !J::WORK.eliminates_in_fields() } => {
                job.attempt(method, ring, a, settings)
            }
            _ => job.generic(ring, a, settings).map(Some),
        })
    }

    fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
        let Self {
            job,
            a,
            profile,
            settings,
        } = self;
        first_to_succeed(&profile, settings, &|method| match method {
            Method::Words => in_words(job, ring, a, settings),
            Method::SmallImages => on_small_images(job, ring, a, settings),
            Method::FieldElimination if const { J::WORK.eliminates_in_fields() } => {
                job.attempt(method, ring, a, settings)
            }
            _ => without_denominators(job, ring, a, settings).map(Some),
        })
    }
}

fn first_to_succeed<T>(
    profile: &Profile,
    settings: &Settings,
    attempt: &dyn Fn(Method) -> Result<Option<T>>,
) -> Result<T> {
    for method in choose(profile, tuning()) {
        if let Some(output) = attempt(method)? {
            // That one speaks for itself, if it finds a denominator.
            if method != Method::ClearDenominators {
                method.announce(settings);
            }
            return Ok(output);
        }
    }
    unreachable!("the last method cannot decline")
}

fn on_small_images<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    match flatten_small(ring, a) {
        Some(flat) => job.modular(ring, &flat, settings),
        None => Ok(None),
    }
}

fn in_words<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let Some(words) = words::of(ring, a) else {
        return Ok(None);
    };
    let output = job.generic(&Words, &words, settings)?;
    Ok(Some(J::map(output, |value| {
        ring.integer((value as i64).into())
    })))
}

fn on_images<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    profile: &Profile,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let needs = Needs {
        side: profile.side,
        factors: job.factors(a.shape()),
        uniform: J::UNIFORM,
        insist: profile.algorithm == Algorithm::Modular,
    };
    let Some(flat) = flatten(ring, a, needs) else {
        return Ok(None);
    };
    let mut output = match job.modular(ring, &flat, settings) {
        Ok(Some(output)) => output,
        // The engine's estimate takes every monomial in several variables to occur, so the ring may yet manage.
        Err(Error::Limit(_)) if profile.variables > 1 => return Ok(None),
        other => return other,
    };
    if !flat.scales.is_empty() {
        job.unscale(ring, &mut output, &flat.scales);
    }
    Ok(Some(output))
}

/// Fractions are cleared row by row, the job runs on what is left, and its result is scaled back.
fn without_denominators<J: Job, Q: Quotients>(
    job: J,
    ring: &Q,
    a: &Matrix<Q::Elem>,
    settings: &Settings,
) -> Result<J::Output<Q::Elem>> {
    let base = ring.base_ring();
    let mut entries = Vec::with_capacity(a.entries().len());
    let mut scales = Vec::new();
    if J::UNIFORM {
        let (cleared, scale) = clear_denominators(ring, a.entries());
        entries = cleared;
        scales = vec![scale; a.rows()];
    } else {
        let wide = is_heavy(a.entries().len(), typical_weight(ring, a.entries()));
        for (row, scale) in parallel::map(a.rows(), wide, &|i| clear_denominators(ring, a.row(i))) {
            entries.extend(row);
            scales.push(scale);
        }
    }
    let is_scaled = !scales.iter().all(|scale| base.is_one(scale));
    if is_scaled {
        Method::ClearDenominators.announce(settings);
    }
    let output = run(
        job,
        base,
        &Matrix::from_vec(a.rows(), a.cols(), entries),
        settings,
    )?;
    let mut output = J::map(output, |value| ring.embed(value));
    if is_scaled {
        let scales: Vec<Q::Elem> = scales.into_iter().map(|scale| ring.embed(scale)).collect();
        job.unscale(ring, &mut output, &scales);
    }
    Ok(output)
}
