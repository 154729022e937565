//! Runs a task on enough images, proves the rank profile, and rebuilds the values.
//!
//! An unlucky image has a lexicographically later profile than the true one. If the best profile
//! seen were not the true one, a nonzero minor of size at most r + 1 would vanish in every image
//! that shows it. Enough such images exceed the bounds on those minors, which rules that out.

use super::basis::SplitPrime;
use super::evaluate::{evaluate, weights_at};
use super::flat::FlatMatrix;
use super::rebuild::rebuild;
use super::sampler::{Outcome, Residues, Sampler, Wanted};
use super::schedule::Schedule;
use super::task::{Pivots, Run, Task, Values, compare_profiles};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::modular::word::block::Block;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::{Modulus, Sequence};

/// The values of `task` on `a`, or `None` if `a`'s prime field has too few good points.
pub(crate) fn compute(
    a: &FlatMatrix,
    task: &dyn Task,
    settings: &Settings,
) -> Result<Option<Values>> {
    let first_prime = a.basis.first_prime();
    // A matrix of residues is its own image.
    if a.basis.modulus.is_some() && a.stride() == 1 {
        settings.reserve((a.rows * a.cols * 48) as f64, "the result")?;
        let (pivots, values) = first_image(a, task, &first_prime);
        let coefficients = values.into_iter().map(Integer::from).collect();
        return Ok(Some(Values {
            pivots,
            runs: vec![Run {
                length: 1,
                coefficients,
            }],
        }));
    }

    let norms = a.norms();
    let mut supply = a.basis.primes();
    let mut pivots = if task.has_pivots() {
        first_image(a, task, &first_prime).0
    } else {
        Pivots::new()
    };
    loop {
        let bounds = task.bounds(&norms, &pivots);
        let schedule = Schedule::new(a, pivots, &bounds);
        schedule.reserve(a, settings)?;
        match gather(a, task, &schedule, &mut supply, settings)? {
            Outcome::Good(residues) => {
                let runs = rebuild(a, &schedule, residues, settings)?;
                return Ok(Some(Values {
                    pivots: schedule.pivots,
                    runs,
                }));
            }
            Outcome::Better(better) => pivots = better,
            Outcome::Unlucky => return Ok(None),
        }
    }
}

/// The pivots and the values of one image. The pivots are the true ones unless the prime or the point is unlucky.
fn first_image(a: &FlatMatrix, task: &dyn Task, prime: &SplitPrime) -> (Pivots, Vec<u64>) {
    let kernel = Kernel::single(prime.modulus).threaded(true);
    let mut image = Elimination::default();
    if a.stride() == 1 {
        a.reduce_into(&kernel, a.cols, &mut image.work);
    } else {
        let mut coefficients = Block::default();
        a.reduce_into(&kernel, a.cols * a.stride(), &mut coefficients);
        let point = Sequence(prime.modulus.p).below(prime.modulus.p);
        evaluate(
            &kernel,
            a,
            &coefficients,
            &weights_at(a, prime, &[point], 0),
            &mut image.work,
        );
    }
    let mut values = Vec::new();
    task.run(&kernel, &mut image, &mut values);
    (image.pivots, values)
}

/// Finds a lucky prime for each place of the schedule, unless an image shows a better profile. GF(p) has no other
/// prime to take.
fn gather(
    a: &FlatMatrix,
    task: &dyn Task,
    schedule: &Schedule,
    supply: &mut dyn Iterator<Item = SplitPrime>,
    settings: &Settings,
) -> Result<Outcome<Vec<(Modulus, Residues)>>> {
    let sampler = Sampler::new(a, task, schedule, settings);
    let mut places: Vec<Option<(Modulus, Residues)>> = vec![None; schedule.primes];
    loop {
        let vacant = (0..places.len()).filter(|&place| places[place].is_none());
        let wanted: Vec<Wanted> = vacant
            .zip(&mut *supply)
            .map(|(place, prime)| Wanted { place, prime })
            .collect();
        if wanted.is_empty() {
            return Ok(Outcome::Good(places.into_iter().flatten().collect()));
        }
        let mut better = Vec::new();
        for (outcome, wanted) in sampler.residues(&wanted)?.into_iter().zip(&wanted) {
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
