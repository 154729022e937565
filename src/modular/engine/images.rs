//! Runs a task on enough images, proves the rank profile, and rebuilds the values.
//!
//! An unlucky image has a lexicographically later profile than the true one. If the best profile
//! seen were not the true one, a nonzero minor of size at most r + 1 would vanish in every image
//! that shows it. Enough such images exceed the bounds on those minors, which rules that out.

use std::sync::Arc;

use super::basis::SplitPrime;
use super::flat::FlatMatrix;
use super::points::{Geometric, InExtension, Points};
use super::rebuild::rebuild;
use super::sampler::{Outcome, Residues, Wanted, load};
use super::schedule::{Schedule, Supply};
use super::small_solution;
use super::source::Source;
use super::task::{Pivots, Run, Task, Values, compare_profiles};
use super::tasks::Determinant;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::zech::Zech;

/// The values of `task` on `a`, or `None` if `a`'s prime field has too few good points.
pub(crate) fn compute(
    a: &FlatMatrix,
    task: &dyn Task,
    settings: &Settings,
) -> Result<Option<Values>> {
    // A matrix of residues is its own image.
    if a.basis.modulus.is_some() && a.stride() == 1 {
        settings.reserve((a.rows * a.cols * 48) as f64, "the result")?;
        let (pivots, values) = first_image(a, task, None);
        let coefficients = values.into_iter().map(Integer::from).collect();
        return Ok(Some(Values {
            pivots,
            is_rescaled: false,
            runs: vec![Run {
                length: 1,
                coefficients,
            }],
        }));
    }

    let norms = a.norms();
    let side = if task.has_pivots() {
        a.rows.min(a.cols)
    } else {
        0
    };
    let largest = if task.has_pivots() {
        norms.minors()[side]
    } else {
        task.bounds(&norms, &[]).proof
    };
    let extension = match Supply::of(a, largest.degree + 1, side) {
        Supply::Enough => None,
        Supply::Extension(field) => Some(field),
        Supply::TooFew => return Ok(None),
    };
    let mut pivots = Pivots::new();
    if task.has_pivots() {
        pivots = first_image(a, task, extension.as_ref()).0;
        if task.needs_only_rank() && pivots.len() == side {
            return Ok(Some(Values {
                pivots,
                runs: Vec::new(),
                is_rescaled: false,
            }));
        }
    }
    loop {
        let bounds = task.bounds(&norms, &pivots);
        let schedule = Schedule::new(a, pivots, &bounds, extension.clone());
        let mut supply: Box<dyn Iterator<Item = SplitPrime>> = if schedule.wants_roots_of_unity() {
            Box::new(a.basis.fourier_primes())
        } else {
            Box::new(a.basis.primes())
        };
        match gather(a, task, &schedule, &mut supply, settings)? {
            Outcome::Good(values) => return Ok(Some(values)),
            Outcome::Better(better) => pivots = better,
            Outcome::Unlucky => return Ok(None),
        }
    }
}

/// The determinant of a matrix of integers, modulo each of these primes.
pub(super) fn determinants(
    a: &FlatMatrix,
    primes: Vec<SplitPrime>,
    settings: &Settings,
) -> Result<Vec<u64>> {
    if primes.is_empty() {
        return Ok(Vec::new());
    }
    let schedule = Schedule::of_residues(a, 1, primes.len());
    let places = primes.into_iter().enumerate();
    let wanted: Vec<Wanted> = places
        .map(|(place, prime)| Wanted { place, prime })
        .collect();
    let mut values = Vec::new();
    for outcome in Source::new(a, &Determinant, &schedule, settings)?.residues(&wanted)? {
        let Outcome::Good(stages) = outcome else {
            unreachable!("without pivots no image is unlucky");
        };
        values.push(stages[0][0]);
    }
    Ok(values)
}

/// The pivots and the values of one image. The pivots are the true ones unless the prime or the point is unlucky.
fn first_image(
    a: &FlatMatrix,
    task: &dyn Task,
    extension: Option<&Arc<Zech>>,
) -> (Pivots, Vec<u64>) {
    let prime = a.basis.first_prime();
    let mut kernel = Kernel::single(prime.modulus).threaded(true);
    let mut image = Elimination::default();
    if a.stride() == 1 {
        a.reduce_into(&kernel, a.cols, &mut image.work);
    } else {
        let points: Box<dyn Points> = match extension {
            Some(field) => Box::new(InExtension::new(field, 1)),
            None => Box::new(Geometric::new(prime.modulus, 1)),
        };
        let mut polynomials = prime.embed(&a.coefficients_modulo(prime.modulus), 0);
        points.prepare(&mut polynomials);
        load(
            a,
            &points.evaluate_by_powers(&polynomials, 0..1),
            0..1,
            1,
            &mut image.work,
        );
        kernel = points.kernel().clone().threaded(true);
    }
    let mut values = Vec::new();
    task.run(&kernel, &mut image, &mut values);
    (image.pivots, values)
}

/// The values, from as few images as prove them.
fn gather(
    a: &FlatMatrix,
    task: &dyn Task,
    schedule: &Schedule,
    supply: &mut dyn Iterator<Item = SplitPrime>,
    settings: &Settings,
) -> Result<Outcome<Values>> {
    let source = Source::new(a, task, schedule, settings)?;
    let mut counts = Vec::new();
    if task.is_up_to_a_factor() && a.is_integer() {
        counts = small_solution::early_counts(a, schedule, source.primes_at_once());
    }
    counts.push(schedule.primes);
    let values = |runs, is_rescaled| Values {
        pivots: schedule.pivots.clone(),
        runs,
        is_rescaled,
    };
    let mut places = Vec::new();
    for count in counts {
        schedule.reserve(a, count, settings)?;
        places.resize(count, None);
        match fill(a, &source, &mut places, supply)? {
            Outcome::Good(()) => {}
            Outcome::Unlucky => return Ok(Outcome::Unlucky),
            Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
        }
        if count < schedule.primes {
            let images: Vec<_> = places.iter().flatten().collect();
            if let Some(run) = small_solution::attempt(a, schedule.pivots.len(), &images) {
                return Ok(Outcome::Good(values(vec![run], true)));
            }
        }
    }
    drop(source);
    let runs = rebuild(
        a,
        schedule,
        places.into_iter().flatten().collect(),
        settings,
    )?;
    Ok(Outcome::Good(values(runs, false)))
}

/// Finds a lucky prime for each vacant place, unless an image shows a better profile. GF(p) has no other prime to
/// take.
fn fill(
    a: &FlatMatrix,
    source: &Source<'_>,
    places: &mut [Option<(Modulus, Residues)>],
    supply: &mut dyn Iterator<Item = SplitPrime>,
) -> Result<Outcome<()>> {
    loop {
        let vacant = (0..places.len()).filter(|&place| places[place].is_none());
        let wanted: Vec<Wanted> = vacant
            .zip(&mut *supply)
            .map(|(place, prime)| Wanted { place, prime })
            .collect();
        if wanted.is_empty() {
            return Ok(Outcome::Good(()));
        }
        let mut better = Vec::new();
        for (outcome, wanted) in source.residues(&wanted)?.into_iter().zip(&wanted) {
            match outcome {
                Outcome::Good(residues) => {
                    places[wanted.place] = Some((wanted.prime.modulus, residues))
                }
                Outcome::Better(pivots) => better.push(pivots),
                Outcome::Unlucky if a.basis.modulus.is_some() => return Ok(Outcome::Unlucky),
                Outcome::Unlucky => {}
            }
        }
        if let Some(best) = better.into_iter().min_by(|a, b| compare_profiles(a, b)) {
            return Ok(Outcome::Better(best));
        }
    }
}
