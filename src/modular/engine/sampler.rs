//! The residues of a task's values modulo each prime: from one image, or by interpolation from many.

use std::cell::LazyCell;
use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use serde::{Deserialize, Serialize};

use super::basis::SplitPrime;
use super::flat::FlatMatrix;
use super::points::{Fourier, Geometric, InExtension, Points, Sample, Samples};
use super::schedule::Schedule;
use super::task::{Pivots, Task, compare_profiles};
use crate::base::error::Result;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::modular::word::block::{Block, RowsMut, transpose};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::{Isa, LANES};

/// A prime, and its place among those of the schedule. Early places serve all stages, and late ones the large.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Wanted {
    pub place: usize,
    pub prime: SplitPrime,
}

/// What some images gave.
#[derive(Serialize, Deserialize)]
pub(super) enum Outcome<T> {
    Good(T),
    /// Their rank profile is later than the assumed one.
    Unlucky,
    /// It is earlier, so the assumed one was wrong.
    Better(Pivots),
}

/// The residues of the coefficients, for each stage. A stage that does not use the prime has none.
pub(super) type Residues = Vec<Vec<u64>>;

/// The kinds of [`Points`].
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) enum PointSet {
    InExtension,
    Fourier,
    Geometric,
}

/// The images of one prime and one embedding, at a sequence of points.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Line {
    pub prime: SplitPrime,
    pub embedding: usize,
    pub set: PointSet,
}

/// What each of some points gives.
pub(super) type AtPoints = Vec<Outcome<Sample>>;

/// Takes the place of [`Sampler::on_line`].
pub(super) type Elsewhere<'a> = &'a dyn Fn(&Line, &dyn Points, Range<usize>) -> Result<AtPoints>;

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
    settings: Settings,
    spare: Mutex<Vec<Workspace>>,
    images_done: AtomicUsize,
}

impl<'a> Sampler<'a> {
    pub fn new(
        a: &'a FlatMatrix,
        task: &'a dyn Task,
        schedule: &'a Schedule,
        settings: Settings,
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
            return parallel::try_map(wanted.len(), wide, &|k| {
                self.by_interpolation(&wanted[k], None)
            });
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

    /// The sets of points to try, in their order.
    pub fn point_sets(&self) -> &'static [PointSet] {
        if self.schedule.extension.is_some() {
            &[PointSet::InExtension]
        } else if self.schedule.wants_roots_of_unity() {
            &[PointSet::Fourier, PointSet::Geometric]
        } else {
            &[PointSet::Geometric]
        }
    }

    /// `None` if the prime has no such points.
    pub fn points(&self, set: PointSet, modulus: Modulus) -> Option<Box<dyn Points>> {
        let needed = self.schedule.points;
        // Over Z another prime costs less than a search for good points.
        let patience = if self.a.basis.modulus.is_some() {
            8 * needed + 64
        } else {
            needed + LANES
        };
        Some(match set {
            PointSet::InExtension => Box::new(InExtension::new(
                self.schedule.extension.as_ref()?,
                patience,
            )),
            PointSet::Fourier => Box::new(Fourier::new(modulus, needed)?),
            PointSet::Geometric => Box::new(Geometric::new(modulus, patience)),
        })
    }

    /// A matrix with a variable or in a number field has an image for each embedding and each point.
    pub fn by_interpolation(
        &self,
        wanted: &Wanted,
        elsewhere: Option<Elsewhere<'_>>,
    ) -> Result<Outcome<Residues>> {
        for &set in self.point_sets() {
            let Some(points) = self.points(set, wanted.prime.modulus) else {
                continue;
            };
            match self.at(set, &*points, wanted, elsewhere)? {
                Outcome::Unlucky => {}
                outcome => return Ok(outcome),
            }
        }
        Ok(Outcome::Unlucky)
    }

    fn at(
        &self,
        set: PointSet,
        points: &dyn Points,
        wanted: &Wanted,
        elsewhere: Option<Elsewhere<'_>>,
    ) -> Result<Outcome<Residues>> {
        let stages = &self.schedule.stages;
        let wide = self.schedule.is_heavy(self.schedule.points);
        let coefficients = LazyCell::new(|| self.a.coefficients_modulo(wanted.prime.modulus));
        let mut embedded = vec![Vec::new(); stages.len()];
        for embedding in 0..self.a.basis.degree() {
            let outcome = match elsewhere {
                Some(on_line) => {
                    let line = Line {
                        prime: wanted.prime.clone(),
                        embedding,
                        set,
                    };
                    self.sample(points, &|indices| on_line(&line, points, indices))?
                }
                None => {
                    let mut polynomials = wanted.prime.embed(&coefficients, embedding);
                    points.prepare(&mut polynomials);
                    self.sample(points, &|indices| {
                        self.on_runs(points, &polynomials, indices)
                    })?
                }
            };
            let samples = match outcome {
                Outcome::Good(samples) => samples,
                Outcome::Unlucky => return Ok(Outcome::Unlucky),
                Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
            };
            let images = parallel::map(stages.len(), wide, &|index| {
                let stage = stages[index];
                if wanted.place >= stage.primes {
                    return Vec::new();
                }
                let start: usize = stages[..index].iter().map(|earlier| earlier.values).sum();
                let samples = Samples {
                    at: &samples[..stage.points.div_ceil(points.degree())],
                    values: start..start + stage.values,
                };
                points.interpolate(samples, stage.points, wide)
            });
            for (so_far, image) in embedded.iter_mut().zip(images) {
                so_far.push(image);
            }
        }
        let coordinates = embedded
            .into_iter()
            .map(|images| wanted.prime.coordinates(images));
        Ok(Outcome::Good(coordinates.collect()))
    }

    /// The task's values at the first lucky points.
    fn sample(
        &self,
        points: &dyn Points,
        at: &dyn Fn(Range<usize>) -> Result<AtPoints>,
    ) -> Result<Outcome<Vec<Sample>>> {
        let needed = self.schedule.points.div_ceil(points.degree());
        let mut samples = Vec::new();
        let mut visited = 0;
        while samples.len() < needed {
            let end = visited + needed - samples.len();
            if end > points.count() {
                return Ok(Outcome::Unlucky);
            }
            for outcome in at(visited..end)? {
                match outcome {
                    Outcome::Good(sample) => samples.push(sample),
                    Outcome::Unlucky => {}
                    Outcome::Better(pivots) => return Ok(Outcome::Better(pivots)),
                }
            }
            visited = end;
        }
        Ok(Outcome::Good(samples))
    }

    /// What each of these points of a line gives.
    pub fn on_line(&self, line: &Line, indices: Range<usize>) -> Result<AtPoints> {
        let modulus = line.prime.modulus;
        let points = self
            .points(line.set, modulus)
            .expect("a line is made for points that exist");
        let mut polynomials = line
            .prime
            .embed(&self.a.coefficients_modulo(modulus), line.embedding);
        points.prepare(&mut polynomials);
        self.on_runs(&*points, &polynomials, indices)
    }

    /// Cuts the points into runs that are evaluated together.
    fn on_runs(
        &self,
        points: &dyn Points,
        polynomials: &Block,
        indices: Range<usize>,
    ) -> Result<AtPoints> {
        let run = points.run_length(polynomials.rows).unwrap_or_else(|| {
            let share = indices
                .len()
                .div_ceil(parallel::threads())
                .next_multiple_of(self.schedule.width);
            let in_cache = (tuning().slab_words / polynomials.words.max(1)).clamp(1, 8 * LANES);
            share.min(in_cache.next_multiple_of(LANES))
        });
        let starts: Vec<usize> = indices.clone().step_by(run).collect();
        let outcomes =
            parallel::try_map(starts.len(), self.schedule.is_heavy(indices.len()), &|k| {
                self.on_run(
                    points,
                    polynomials,
                    starts[k]..indices.end.min(starts[k] + run),
                )
            })?;
        Ok(outcomes.into_iter().flatten().collect())
    }

    fn on_run(
        &self,
        points: &dyn Points,
        polynomials: &Block,
        indices: Range<usize>,
    ) -> Result<AtPoints> {
        let width = self.schedule.width;
        let kernel = points.kernel().with_width(width);
        let entries = points.evaluate(polynomials, indices.clone());
        let mut outcomes = Vec::with_capacity(indices.len());
        for first in (0..indices.len()).step_by(width) {
            let batch = first..indices.len().min(first + width);
            let work = self.run_task(&kernel, &|image| {
                load(self.a, &entries, batch.clone(), width, image)
            })?;
            for lane in 0..batch.len() {
                outcomes.push(match self.judge(&work.image, lane) {
                    Outcome::Good(()) => Outcome::Good(Sample {
                        index: indices.start + first + lane,
                        values: in_lane(&work.values, width, lane),
                    }),
                    Outcome::Unlucky => Outcome::Unlucky,
                    Outcome::Better(pivots) => Outcome::Better(pivots),
                });
            }
            lock(&self.spare).push(work);
        }
        Ok(outcomes)
    }
}

/// Lays the `batch` of rows of `entries`, each of which is a whole matrix, into the lanes of `image`. Spare lanes
/// repeat the first.
pub(super) fn load(
    a: &FlatMatrix,
    entries: &Block,
    batch: Range<usize>,
    width: usize,
    image: &mut Block,
) {
    image.reshape(a.rows, a.cols * width);
    for i in 0..a.rows {
        let source = entries
            .all()
            .part(batch.clone(), i * a.cols..(i + 1) * a.cols);
        let row = image.row_mut(i);
        if width == 1 {
            row[..a.cols].copy_from_slice(source.row(0));
            row[a.cols..].fill(0);
            continue;
        }
        if batch.len() < width {
            for (entry, &value) in row.chunks_mut(width).zip(source.row(0)) {
                entry.fill(value);
            }
        }
        transpose(source, RowsMut::dense(row, a.cols, width));
    }
}

fn in_lane(values: &[u64], width: usize, lane: usize) -> Vec<u64> {
    values
        .chunks_exact(width)
        .map(|value| value[lane])
        .collect()
}
