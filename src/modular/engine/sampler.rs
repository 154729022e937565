//! The residues of a task's values modulo each prime: from one image, or by interpolation from many.

use std::cmp::Ordering;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::basis::SplitPrime;
use super::evaluate::{evaluate, weights_at};
use super::flat::FlatMatrix;
use super::interpolate::interpolate;
use super::schedule::Schedule;
use super::task::{Pivots, Task, compare_profiles};
use crate::base::error::Result;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::modular::word::block::Block;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Sequence;
use crate::modular::word::simd::{Isa, LANES};

/// A prime, and its place among those of the schedule. Early places serve all stages, and late ones the large.
pub(super) struct Wanted {
    pub place: usize,
    pub prime: SplitPrime,
}

/// What some images gave.
pub(super) enum Outcome<T> {
    Good(T),
    /// Their rank profile is later than the assumed one.
    Unlucky,
    /// It is earlier, so the assumed one was wrong.
    Better(Pivots),
}

/// The residues of the coefficients, for each stage. A stage that does not use the prime has none.
pub(super) type Residues = Vec<Vec<u64>>;

/// The task's values at a point.
struct Sample {
    point: u64,
    values: Vec<u64>,
}

/// One or eight images after the task has run on them. Its storage serves the next ones too.
#[derive(Default)]
struct Workspace {
    image: Elimination,
    /// The values, with the lanes of each side by side.
    values: Vec<u64>,
}

pub(super) struct Sampler<'a> {
    a: &'a FlatMatrix,
    task: &'a dyn Task,
    schedule: &'a Schedule,
    settings: &'a Settings,
    spare: Mutex<Vec<Workspace>>,
    images_done: AtomicUsize,
}

impl<'a> Sampler<'a> {
    pub fn new(
        a: &'a FlatMatrix,
        task: &'a dyn Task,
        schedule: &'a Schedule,
        settings: &'a Settings,
    ) -> Self {
        Self {
            a,
            task,
            schedule,
            settings,
            spare: Mutex::default(),
            images_done: 0.into(),
        }
    }

    /// What each of the primes gives.
    pub fn residues(&self, wanted: &[Wanted]) -> Result<Vec<Outcome<Residues>>> {
        let wide = self.schedule.is_heavy(wanted.len() * self.schedule.points);
        if self.a.stride() > 1 {
            return parallel::try_map(wanted.len(), wide, &|k| self.by_interpolation(&wanted[k]));
        }
        let batches: Vec<&[Wanted]> = wanted.chunks(self.schedule.width).collect();
        let has_idle_threads = wide && batches.len() < parallel::threads();
        let outcomes = parallel::try_map(batches.len(), wide, &|k| {
            self.of_integers(batches[k], has_idle_threads)
        })?;
        Ok(outcomes.into_iter().flatten().collect())
    }

    /// Runs the task on the images that `load` writes.
    fn run_task(&self, kernel: &Kernel, load: &dyn Fn(&mut Block)) -> Result<Workspace> {
        let total = self.schedule.primes * self.schedule.points * self.a.basis.degree();
        self.settings.report(
            "modular images",
            self.images_done.fetch_add(kernel.width, Relaxed),
            total,
        )?;
        let mut work = lock(&self.spare).pop().unwrap_or_default();
        load(&mut work.image.work);
        work.values.clear();
        work.image.alive = u8::MAX;
        self.task.run(kernel, &mut work.image, &mut work.values);
        Ok(work)
    }

    /// Whether the image in one lane has the assumed profile.
    fn judge(&self, image: &Elimination, lane: usize) -> Outcome<()> {
        match compare_profiles(&image.pivots, &self.schedule.pivots) {
            Ordering::Less => Outcome::Better(image.pivots.clone()),
            Ordering::Equal if image.alive >> lane & 1 == 1 => Outcome::Good(()),
            _ => Outcome::Unlucky,
        }
    }

    /// A matrix of integers has one image for each prime, and the primes of a batch share the lanes.
    fn of_integers(&self, batch: &[Wanted], threaded: bool) -> Result<Vec<Outcome<Residues>>> {
        let moduli = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)].prime.modulus);
        let kernel = Kernel::new(Isa::chosen(), moduli, self.schedule.width).threaded(threaded);
        let work = self.run_task(&kernel, &|block| {
            self.a.reduce_into(&kernel, self.a.cols, block)
        })?;
        let mut outcomes = Vec::new();
        for (lane, wanted) in batch.iter().enumerate() {
            outcomes.push(match self.judge(&work.image, lane) {
                Outcome::Good(()) => Outcome::Good(self.by_stage(&work.values, lane, wanted.place)),
                Outcome::Unlucky => Outcome::Unlucky,
                Outcome::Better(pivots) => Outcome::Better(pivots),
            });
        }
        lock(&self.spare).push(work);
        Ok(outcomes)
    }

    /// The values in one lane, for the stages that use the prime at `place`.
    fn by_stage(&self, mut values: &[u64], lane: usize, place: usize) -> Residues {
        let width = self.schedule.width;
        let mut residues = Vec::new();
        for stage in &self.schedule.stages {
            let (own, later) = values.split_at(stage.values * width);
            residues.push(if place < stage.primes {
                in_lane(own, width, lane)
            } else {
                Vec::new()
            });
            values = later;
        }
        residues
    }

    /// A matrix with a variable or in a number field has an image for each embedding and each point.
    fn by_interpolation(&self, wanted: &Wanted) -> Result<Outcome<Residues>> {
        let stages = &self.schedule.stages;
        let mut coefficients = Block::default();
        self.a.reduce_into(
            &Kernel::single(wanted.prime.modulus),
            self.a.cols * self.a.stride(),
            &mut coefficients,
        );

        let mut embedded = vec![Vec::new(); stages.len()];
        for embedding in 0..self.a.basis.degree() {
            let samples = match self.sample(&wanted.prime, embedding, &coefficients)? {
                Outcome::Good(samples) => samples,
                Outcome::Unlucky => return Ok(Outcome::Unlucky),
                Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
            };
            let wide = self.schedule.is_heavy(self.schedule.points);
            let polynomials = parallel::map(stages.len(), wide, &|stage| {
                self.interpolate(stage, wanted, &samples)
            });
            for (images, image) in embedded.iter_mut().zip(polynomials) {
                images.push(image);
            }
        }
        Ok(Outcome::Good(
            embedded
                .into_iter()
                .map(|images| wanted.prime.coordinates(images))
                .collect(),
        ))
    }

    /// The coefficients of the values of one stage, value after value.
    fn interpolate(&self, index: usize, wanted: &Wanted, samples: &[Sample]) -> Vec<u64> {
        let stage = self.schedule.stages[index];
        if wanted.place >= stage.primes {
            return Vec::new();
        }
        let start: usize = self.schedule.stages[..index]
            .iter()
            .map(|earlier| earlier.values)
            .sum();
        let samples = &samples[..stage.points];
        let points: Vec<u64> = samples.iter().map(|sample| sample.point).collect();
        let mut values = Block::zeros(stage.points, stage.values);
        for (j, sample) in samples.iter().enumerate() {
            values.row_mut(j)[..stage.values]
                .copy_from_slice(&sample.values[start..start + stage.values]);
        }
        let kernel = Kernel::single(wanted.prime.modulus).threaded(self.schedule.primes == 1);
        let polynomials = interpolate(&kernel, &points, values.all());
        let mut coefficients = Vec::with_capacity(stage.values * stage.points);
        for value in 0..stage.values {
            coefficients.extend((0..stage.points).map(|power| polynomials.row(power)[value]));
        }
        coefficients
    }

    /// The task's values at enough good points.
    fn sample(
        &self,
        prime: &SplitPrime,
        embedding: usize,
        coefficients: &Block,
    ) -> Result<Outcome<Vec<Sample>>> {
        let p = prime.modulus.p;
        let needed = self.schedule.points;
        // Over Z another prime costs less than a search for good points.
        let patience = if self.a.basis.modulus.is_some() {
            p.min(8 * needed as u64 + 64)
        } else {
            (needed + LANES) as u64
        };
        let start = Sequence(p).below(p);
        let mut candidates = (0..patience).map(|k| (start + k) % p);

        let mut samples = Vec::new();
        while samples.len() < needed {
            let points: Vec<u64> = candidates.by_ref().take(needed - samples.len()).collect();
            if points.is_empty() {
                return Ok(Outcome::Unlucky);
            }
            let batches: Vec<&[u64]> = points.chunks(self.schedule.width).collect();
            let at_batch = |k: usize| self.at_points(prime, embedding, coefficients, batches[k]);
            for outcome in parallel::try_map(
                batches.len(),
                self.schedule.is_heavy(points.len()),
                &at_batch,
            )? {
                match outcome {
                    Outcome::Good(good) => samples.extend(good),
                    Outcome::Unlucky => {}
                    Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
                }
            }
        }
        Ok(Outcome::Good(samples))
    }

    /// The samples at those of a batch of points that are lucky.
    fn at_points(
        &self,
        prime: &SplitPrime,
        embedding: usize,
        coefficients: &Block,
        points: &[u64],
    ) -> Result<Outcome<Vec<Sample>>> {
        let width = self.schedule.width;
        let kernel = Kernel::single(prime.modulus).with_width(width);
        let mut lanes = [points[0]; LANES];
        lanes[..points.len()].copy_from_slice(points);
        let weights = weights_at(self.a, prime, &lanes[..width], embedding);
        let work = self.run_task(&kernel, &|block| {
            evaluate(&kernel, self.a, coefficients, &weights, block)
        })?;

        let mut samples = Vec::new();
        for (lane, &point) in points.iter().enumerate() {
            match self.judge(&work.image, lane) {
                Outcome::Good(()) => samples.push(Sample {
                    point,
                    values: in_lane(&work.values, width, lane),
                }),
                Outcome::Unlucky => {}
                Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
            }
        }
        lock(&self.spare).push(work);
        Ok(Outcome::Good(samples))
    }
}

fn in_lane(values: &[u64], width: usize, lane: usize) -> Vec<u64> {
    values
        .chunks_exact(width)
        .map(|value| value[lane])
        .collect()
}
