//! Tries the methods that [`choose`] gives for a job, until one does not decline.

use super::definition::Job;
use super::flatten::{Flattened, flatten, flatten_covered, flatten_small};
use super::layout::Needs;
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Joint, Matrix};
use crate::modular::engine::{images, tasks};
use crate::modular::word::scalar::Modulus;
use crate::plan::{Method, Profile, choose};
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, is_heavy, typical_weight};
use crate::ring::traits::FastPaths;
use crate::ring::{Domain, Quotients, Ring, Route};

pub(crate) fn run<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<J::Output<R::Elem>> {
    run_joined(job, ring, &Joined::of(a), settings)
}

pub(crate) fn run_joined<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Joined<'_, R::Elem>,
    settings: &Settings,
) -> Result<J::Output<R::Elem>> {
    settings.check_cancelled()?;
    let profile = Profile {
        side: job.side(a.shape()),
        ..Profile::of_joined(J::WORK, ring, a, settings)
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
    a: &'a Joined<'a, E>,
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
            Method::Words => job.in_words(ring, a, settings),
            Method::Residues => on_residues(job, ring, a, settings),
            Method::SmallImages | Method::Images => {
                on_images(job, ring, a, method, &profile, settings)
            }
            Method::Lines => {
                let reached = R::fast_paths().reach(ring, job.goal(), a, settings)?;
                Ok(reached.map(|reached| job.of_reached(ring, reached)))
            }
            Method::Cover => on_a_cover(job, ring, a, &profile, settings),
            Method::Expansion => job.by_expansion(ring, &a.whole(), settings),
            Method::OneImage if const { !J::WORK.eliminates_in_fields() } => {
                job.attempt(ring, &a.whole(), settings)
            }
            _ => job.generic(ring, &a.whole(), settings).map(Some),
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
            Method::Words => job.in_words(ring, a, settings),
            Method::SmallImages => on_images(job, ring, a, method, &profile, settings),
            Method::FieldElimination if const { J::WORK.eliminates_in_fields() } => {
                job.attempt(ring, &a.whole(), settings)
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

fn on_residues<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Joined<'_, R::Elem>,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let words = |a| R::fast_paths().residues(a);
    let modulus = ring
        .structure()
        .and_then(|structure| structure.coefficients.word_modulus());
    let Some((first, p)) = words(a.first).zip(modulus) else {
        return Ok(None);
    };
    let joint = match a.joint {
        Joint::Nothing => Some(Joint::Nothing),
        Joint::Beside(b) => words(b).map(Joint::Beside),
        Joint::BesideIdentity(_) => Some(Joint::BesideIdentity(&[0, 1])),
        Joint::AboveTransposeOf(b) => words(b).map(Joint::AboveTransposeOf),
    };
    let (rows, cols) = a.shape();
    settings.reserve((rows * cols * 24) as f64, "the result")?;
    let output = joint.and_then(|joint| job.on_residues(Modulus::new(p), &Joined { first, joint }));
    Ok(output.map(|output| J::map(output, |residue| R::fast_paths().of_residue(ring, residue))))
}

fn on_images<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Joined<'_, R::Elem>,
    method: Method,
    profile: &Profile,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let needs = needs_of(job, a.shape(), profile);
    let flat = if method == Method::SmallImages {
        flatten_small(ring, a, needs)
    } else {
        flatten(ring, a, needs)
    };
    match flat {
        Some(flat) => on_flat(job, ring, &flat, profile, settings),
        None => Ok(None),
    }
}

fn needs_of<J: Job>(job: J, shape: (usize, usize), profile: &Profile) -> Needs {
    Needs {
        side: profile.side,
        factors: job.factors(shape),
        uniform: J::UNIFORM,
        insist: profile.algorithm == Algorithm::Modular,
    }
}

/// What is 0 in the cover is 0 in the ring. So the pivots are the same there, unless one of their minors vanishes.
fn on_a_cover<J: Job, R: Domain>(
    job: J,
    ring: &R,
    a: &Joined<'_, R::Elem>,
    profile: &Profile,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let needs = needs_of(job, a.shape(), profile);
    let coefficients = ring.structure().unwrap_or_default().coefficients;
    let Some(cover) = coefficients.cover(needs.factors) else {
        return Ok(None);
    };
    let Some(flat) = flatten_covered(ring, a, &*cover, needs) else {
        return Ok(None);
    };
    let (job, limit) = job.in_minors(a.shape().1);
    if let Some(limit) = limit {
        let minors = match images::compute(&flat.matrix, &tasks::Minors { limit }, settings) {
            Ok(Some(values)) => flat.elements(ring, values),
            Ok(None) | Err(Error::Limit(_)) => return Ok(None),
            Err(error) => return Err(error),
        };
        if minors.iter().any(|minor| ring.is_zero(minor)) {
            return Ok(None);
        }
    }
    match on_flat(job, ring, &flat, profile, settings) {
        // Before their relations are applied, the values are many times as large.
        Err(Error::Limit(_)) => Ok(None),
        other => other,
    }
}

fn on_flat<J: Job, R: Domain>(
    job: J,
    ring: &R,
    flat: &Flattened<'_, R::Elem>,
    profile: &Profile,
    settings: &Settings,
) -> Attempt<J, R::Elem> {
    let mut output = match job.modular(ring, flat, settings) {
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
    a: &Joined<'_, Q::Elem>,
    settings: &Settings,
) -> Result<J::Output<Q::Elem>> {
    let base = ring.base_ring();
    let (rows, cols) = a.shape();
    let mut entries = Vec::with_capacity(rows * cols);
    let mut scales = Vec::new();
    let clear_row = |i: usize| clear_denominators(ring, (0..cols).map(|j| a.at(i, j)));
    if J::UNIFORM {
        let (cleared, scale) = clear_denominators(ring, a.whole().entries().iter());
        entries = cleared;
        scales = vec![scale; rows];
    } else {
        let wide = is_heavy(rows * cols, typical_weight(ring, a.first.entries()));
        for (row, scale) in parallel::map(rows, wide, &clear_row) {
            entries.extend(row);
            scales.push(scale);
        }
    }
    let is_scaled = !scales.iter().all(|scale| base.is_one(scale));
    if is_scaled {
        Method::ClearDenominators.announce(settings);
    }
    let output = run(job, base, &Matrix::from_vec(rows, cols, entries), settings)?;
    let mut output = J::map(output, |value| ring.embed(value));
    if is_scaled {
        let scales: Vec<Q::Elem> = scales.into_iter().map(|scale| ring.embed(scale)).collect();
        job.unscale(ring, &mut output, &scales);
    }
    Ok(output)
}
