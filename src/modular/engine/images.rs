//! Runs a task on enough images, proves the rank profile, and rebuilds the values.
//!
//! An unlucky image has a lexicographically later profile than the true one. If the best profile
//! seen were not the true one, a nonzero minor of size at most r + 1 would vanish in every image
//! that shows it. Enough such images exceed the bounds on those minors, which rules that out.

use std::cmp::Ordering;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::crt::Crt;
use super::flat::{FlatMatrix, Norms, Size};
use super::interpolate::interpolate;
use super::radicals::SplitPrime;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel::{self, lock};
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::modular::word::block::{Block, Rows, RowsMut};
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::primes;
use crate::modular::word::product::Update;
use crate::modular::word::scalar::Sequence;
use crate::modular::word::simd::{Isa, LANES};

pub(crate) type Pivots = Vec<(usize, usize)>;

/// A computation whose values are polynomials in the entries, once its pivots are fixed.
pub(crate) trait Task: Sync {
    /// Works on `image.work`, leaves any pivots in `image`, and appends the values to `out`.
    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>);

    fn plan(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Plan;

    fn has_pivots(&self) -> bool {
        true
    }
}

pub(crate) struct Plan {
    /// The values in order. No group is larger in size than a later one.
    pub groups: Vec<Group>,
    /// Images beyond this size prove the pivots. No group is larger.
    pub proof: Size,
}

/// Consecutive values with one bound.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub count: usize,
    pub size: Size,
}

/// The exact values of a task.
pub(crate) struct Values {
    pub pivots: Pivots,
    /// Runs of values: the number of coefficients in each value, and all the coefficients.
    pub runs: Vec<(usize, Vec<Integer>)>,
}

/// Consecutive values that are rebuilt from the same primes and points.
#[derive(Clone, Copy)]
struct Stage {
    values: usize,
    primes: usize,
    points: usize,
}

/// What is known once a profile is assumed.
struct Schedule {
    pivots: Pivots,
    stages: Vec<Stage>,
    primes: usize,
    points: usize,
}

/// What one prime gave.
enum Outcome {
    /// The residues of the coefficients, for each stage that uses this prime.
    Residues(Vec<Vec<u64>>),
    Unlucky,
    Better(Pivots),
}

fn compare(a: &[(usize, usize)], b: &[(usize, usize)]) -> Ordering {
    let key = |pivots: &[(usize, usize)], k: usize| pivots.get(k).map_or((usize::MAX, 0), |&(i, j)| (j, i));
    (0..a.len().max(b.len())).map(|k| key(a, k).cmp(&key(b, k))).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
}

struct Engine<'a> {
    a: &'a FlatMatrix,
    task: &'a dyn Task,
    settings: &'a Settings,
    norms: Norms,
    scratch: Mutex<Vec<(Elimination, Vec<u64>)>>,
    images_done: AtomicUsize,
}

/// The values of `task` on `a`, or `None` if `a`'s prime field has too few good points.
pub(crate) fn compute(a: &FlatMatrix, task: &dyn Task, settings: &Settings) -> Result<Option<Values>> {
    let engine = Engine { a, task, settings, norms: a.norms(), scratch: Mutex::default(), images_done: 0.into() };
    let supply: Box<dyn Iterator<Item = SplitPrime>> = match a.modulus {
        Some(modulus) => Box::new(a.radicals.split(modulus).into_iter().cycle()),
        None => Box::new(a.radicals.split_primes()),
    };
    let mut supply = supply.peekable();
    let first = supply.peek().expect("the primes do not run out");
    if a.modulus.is_some() && a.stride() == 1 {
        settings.reserve((a.rows * a.cols * 48) as f64, "the result")?;
        let (pivots, values) = probe(a, task, first);
        return Ok(Some(Values { pivots, runs: vec![(1, values.into_iter().map(Integer::from).collect())] }));
    }
    let mut schedule = engine.schedule(if task.has_pivots() { probe(a, task, first).0 } else { Pivots::new() });
    let mut slots: Vec<Option<(SplitPrime, Vec<Vec<u64>>)>> = Vec::new();
    loop {
        engine.reserve(&schedule)?;
        slots.resize(schedule.primes, None);
        let vacant = (0..slots.len()).filter(|&slot| slots[slot].is_none());
        let wanted: Vec<(usize, SplitPrime)> = vacant.zip(supply.by_ref()).collect();
        if wanted.is_empty() {
            break;
        }
        let mut better: Option<Pivots> = None;
        for (outcome, (slot, prime)) in engine.round(&schedule, &wanted)?.into_iter().zip(wanted) {
            match outcome {
                Outcome::Residues(residues) => slots[slot] = Some((prime, residues)),
                Outcome::Better(pivots) => better = better.into_iter().chain([pivots]).min_by(|a, b| compare(a, b)),
                Outcome::Unlucky if a.modulus.is_some() => return Ok(None),
                Outcome::Unlucky => {}
            }
        }
        if let Some(pivots) = better {
            schedule = engine.schedule(pivots);
            slots.clear();
        }
    }
    lock(&engine.scratch).clear();
    let runs = engine.rebuild(&schedule, slots.into_iter().flatten().collect())?;
    Ok(Some(Values { pivots: schedule.pivots, runs }))
}

/// The pivots and the values of one image. The pivots are the true ones unless the prime or the point is unlucky.
pub(crate) fn probe(a: &FlatMatrix, task: &dyn Task, prime: &SplitPrime) -> (Pivots, Vec<u64>) {
    let (kernel, mut image) = (Kernel::single(prime.modulus).threaded(true), Elimination::default());
    if a.stride() == 1 {
        a.reduce_into(&kernel, a.cols, &mut image.work);
    } else {
        let mut coefficients = Block::default();
        a.reduce_into(&kernel, a.cols * a.stride(), &mut coefficients);
        let weights = weights_at(a, prime, &[Sequence(prime.modulus.p).below(prime.modulus.p)], 0);
        evaluate(&kernel, a, &coefficients, &weights, &mut image.work);
    }
    let mut values = Vec::new();
    task.run(&kernel, &mut image, &mut values);
    (image.pivots, values)
}

/// Row t holds, for each point, what coefficient t of an entry is multiplied by.
fn weights_at(a: &FlatMatrix, prime: &SplitPrime, points: &[u64], embedding: usize) -> Block {
    let (degree, mut weights) = (a.radicals.degree(), Block::zeros(a.stride(), LANES));
    for t in 0..a.stride() {
        for (lane, &point) in points.iter().enumerate() {
            weights.row_mut(t)[lane] = match t.checked_sub(degree) {
                Some(lower) => prime.modulus.mul(weights.row(lower)[lane], point),
                None => prime.image(t, embedding),
            };
        }
    }
    weights
}

fn evaluate(kernel: &Kernel, a: &FlatMatrix, coefficients: &Block, weights: &Block, image: &mut Block) {
    let (stride, scalar) = (a.stride(), kernel.with_width(1));
    image.reshape(a.rows, a.cols * kernel.width);
    let mut lanes = vec![0; if kernel.width == 1 { a.cols * LANES } else { 0 }];
    for i in 0..a.rows {
        let entries = Rows { data: coefficients.row(i), rows: a.cols, words: stride, stride };
        let target = if kernel.width == 1 { &mut lanes } else { image.row_mut(i) };
        scalar.product(Update::Set, RowsMut::dense(target, a.cols, LANES), entries, weights.all());
        if kernel.width == 1 {
            image.row_mut(i).fill(0);
            image.row_mut(i).iter_mut().zip(lanes.iter().step_by(LANES)).for_each(|(word, &value)| *word = value);
        }
    }
}

impl Engine<'_> {
    fn schedule(&self, pivots: Pivots) -> Schedule {
        let plan = self.task.plan(&self.norms, &pivots);
        let primes_for = |size: Size| if self.a.modulus.is_some() { 1 } else { primes::count_for(size.bits) };
        // Neighbours share tables: a stage's largest group is little larger than its first.
        let near = |first: usize, last: usize| last <= first + first / tuning().stage_slack;
        let (mut stages, mut first) = (Vec::<Stage>::new(), (0, 0));
        for group in plan.groups.iter().filter(|group| group.count > 0) {
            let (primes, points) = (primes_for(group.size), group.size.degree + 1);
            match stages.last_mut() {
                Some(stage) if near(first.0, primes) && near(first.1, points) => {
                    *stage = Stage { values: stage.values + group.count, primes, points };
                }
                _ => {
                    stages.push(Stage { values: group.count, primes, points });
                    first = (primes, points);
                }
            }
        }
        Schedule { pivots, stages, primes: primes_for(plan.proof), points: plan.proof.degree + 1 }
    }

    /// Words an entry: eight images at once, unless that would leave most lanes idle or the cache.
    fn width(&self, schedule: &Schedule) -> usize {
        let images = if self.a.stride() == 1 { schedule.primes } else { schedule.points };
        let long_entries = self.a.stride() == 1 && matches!(self.a.coefficients, super::flat::Coefficients::Large(_));
        let small = self.a.rows * self.a.cols <= tuning().lane_entries || long_entries;
        if images >= tuning().lane_images && small { LANES } else { 1 }
    }

    fn reserve(&self, schedule: &Schedule) -> Result<()> {
        let stage_bytes =
            |stage: &Stage| stage.values as f64 * stage.points as f64 * (15.0 * stage.primes as f64 + 64.0);
        let values = schedule.stages.iter().map(stage_bytes).sum::<f64>() * self.a.radicals.degree() as f64;
        let workers = parallel::threads().min(schedule.primes * schedule.points);
        let images =
            (self.a.rows * self.a.cols * 8 * workers) as f64 * (2 * self.width(schedule) + self.a.stride()) as f64;
        self.settings.reserve(values + images, "the result")
    }

    /// Runs the task on an image that `load` writes, and hands the result to `read`.
    fn on_image<T>(
        &self,
        schedule: &Schedule,
        kernel: &Kernel,
        load: impl FnOnce(&mut Block),
        read: impl FnOnce(&Elimination, &mut Vec<u64>) -> T,
    ) -> Result<T> {
        let total = schedule.primes * schedule.points * self.a.radicals.degree();
        self.settings.report("modular images", self.images_done.fetch_add(kernel.width, Relaxed), total)?;
        let (mut image, mut values) = lock(&self.scratch).pop().unwrap_or_default();
        load(&mut image.work);
        values.clear();
        image.alive = u8::MAX;
        self.task.run(kernel, &mut image, &mut values);
        let result = read(&image, &mut values);
        lock(&self.scratch).push((image, values));
        Ok(result)
    }

    fn is_heavy(&self, images: usize) -> bool {
        self.a.rows * self.a.cols * (self.a.rows.min(self.a.cols) + 32) * images > tuning().threaded_image_work
    }

    fn round(&self, schedule: &Schedule, wanted: &[(usize, SplitPrime)]) -> Result<Vec<Outcome>> {
        let (width, wide) = (self.width(schedule), self.is_heavy(wanted.len() * schedule.points));
        if self.a.stride() > 1 {
            return parallel::try_map(wanted.len(), wide, &|k| self.at_points(schedule, wanted[k].0, &wanted[k].1));
        }
        let batches: Vec<_> = wanted.chunks(width).collect();
        let batch = |index: usize| {
            let batch = batches[index];
            let moduli = std::array::from_fn(|lane| batch[lane.min(batch.len() - 1)].1.modulus);
            let kernel =
                Kernel::new(Isa::chosen(), moduli, width).threaded(wide && batches.len() < parallel::threads());
            let load = |block: &mut Block| self.a.reduce_into(&kernel, self.a.cols, block);
            self.on_image(schedule, &kernel, load, |image, values| {
                let outcome = |(lane, &(slot, _)): (usize, &(usize, _))| match compare(&image.pivots, &schedule.pivots)
                {
                    Ordering::Less => Outcome::Better(image.pivots.clone()),
                    Ordering::Equal if image.alive >> lane & 1 == 1 => {
                        let mut rest = &values[..];
                        let stage = |stage: &Stage| {
                            let own;
                            (own, rest) = rest.split_at(stage.values * width);
                            own.chunks_exact(width)
                                .take(if slot < stage.primes { stage.values } else { 0 })
                                .map(|entry| entry[lane])
                                .collect()
                        };
                        Outcome::Residues(schedule.stages.iter().map(stage).collect())
                    }
                    _ => Outcome::Unlucky,
                };
                batch.iter().enumerate().map(outcome).collect::<Vec<_>>()
            })
        };
        Ok(parallel::try_map(batches.len(), wide, &batch)?.into_iter().flatten().collect())
    }

    /// One prime of a matrix with a variable or square roots: all its embeddings and points.
    fn at_points(&self, schedule: &Schedule, slot: usize, prime: &SplitPrime) -> Result<Outcome> {
        let (scalar, mut coefficients) = (Kernel::single(prime.modulus), Block::default());
        self.a.reduce_into(&scalar, self.a.cols * self.a.stride(), &mut coefficients);
        let mut by_stage = vec![Vec::new(); schedule.stages.len()];
        for embedding in 0..self.a.radicals.degree() {
            let samples = match self.sample(schedule, prime, embedding, &coefficients)? {
                Ok(samples) => samples,
                Err(outcome) => return Ok(outcome),
            };
            let points: Vec<u64> = samples.iter().map(|sample| sample.0).collect();
            let stage_coefficients = |index: usize| {
                let stage = schedule.stages[index];
                if slot >= stage.primes {
                    return Vec::new();
                }
                let start: usize = schedule.stages[..index].iter().map(|stage| stage.values).sum();
                let mut values = Block::zeros(stage.points, stage.values);
                for (j, sample) in samples[..stage.points].iter().enumerate() {
                    values.row_mut(j)[..stage.values].copy_from_slice(&sample.1[start..start + stage.values]);
                }
                let kernel = scalar.clone().threaded(schedule.primes == 1);
                let polynomials = interpolate(&kernel, &points[..stage.points], values.all());
                let mut flat = Vec::with_capacity(stage.values * stage.points);
                (0..stage.values).for_each(|t| flat.extend((0..stage.points).map(|k| polynomials.row(k)[t])));
                flat
            };
            let stages = parallel::map(schedule.stages.len(), self.is_heavy(schedule.points), &stage_coefficients);
            by_stage.iter_mut().zip(stages).for_each(|(images, image)| images.push(image));
        }
        Ok(Outcome::Residues(by_stage.into_iter().map(|images| prime.coordinates(images)).collect()))
    }

    /// The task's values at enough good points, or the reason to give up on this prime.
    fn sample(
        &self,
        schedule: &Schedule,
        prime: &SplitPrime,
        embedding: usize,
        coefficients: &Block,
    ) -> Result<Result<Vec<Sample>, Outcome>> {
        let (p, width) = (prime.modulus.p, self.width(schedule));
        let kernel = Kernel::single(prime.modulus).with_width(width);
        // Over Z another prime costs less than a search for good points.
        let patience = if self.a.modulus.is_some() {
            p.min(8 * schedule.points as u64 + 64)
        } else {
            (schedule.points + LANES) as u64
        };
        let start = Sequence(p).below(p);
        let mut candidates = (0..patience).map(|k| (start + k) % p);
        let mut samples = Vec::new();
        while samples.len() < schedule.points {
            let points: Vec<u64> = candidates.by_ref().take(schedule.points - samples.len()).collect();
            if points.is_empty() {
                return Ok(Err(Outcome::Unlucky));
            }
            let batches: Vec<&[u64]> = points.chunks(width).collect();
            let batch = |index: usize| {
                let mut lanes = [batches[index][0]; LANES];
                lanes[..batches[index].len()].copy_from_slice(batches[index]);
                let weights = weights_at(self.a, prime, &lanes[..width], embedding);
                let load = |block: &mut Block| evaluate(&kernel, self.a, coefficients, &weights, block);
                self.on_image(schedule, &kernel, load, |image, values| match compare(&image.pivots, &schedule.pivots) {
                    Ordering::Less => Err(image.pivots.clone()),
                    Ordering::Greater => Ok(Vec::new()),
                    Ordering::Equal => {
                        let good = batches[index].iter().enumerate().filter(|(lane, _)| image.alive >> lane & 1 == 1);
                        Ok(good
                            .map(|(lane, &x)| (x, values.chunks_exact(width).map(|entry| entry[lane]).collect()))
                            .collect())
                    }
                })
            };
            for found in parallel::try_map(batches.len(), self.is_heavy(points.len()), &batch)? {
                match found {
                    Ok(good) => samples.extend(good),
                    Err(pivots) => return Ok(Err(Outcome::Better(pivots))),
                }
            }
        }
        Ok(Ok(samples))
    }

    /// Chinese remaindering, stage by stage, freeing the residues as it goes.
    fn rebuild(
        &self,
        schedule: &Schedule,
        mut slots: Vec<(SplitPrime, Vec<Vec<u64>>)>,
    ) -> Result<Vec<(usize, Vec<Integer>)>> {
        let moduli: Vec<_> = slots.iter().map(|(prime, _)| prime.modulus).collect();
        let mut take_stage = |index: usize| {
            Mutex::new(slots.iter_mut().map(|slot| std::mem::take(&mut slot.1[index])).collect::<Vec<_>>())
        };
        let residues: Vec<_> = (0..schedule.stages.len()).map(&mut take_stage).collect();
        let wide = self.is_heavy(schedule.primes * schedule.points);
        let stage_runs = |index: usize| {
            self.settings.report("reconstruction", index, schedule.stages.len())?;
            let (stage, residues) = (schedule.stages[index], std::mem::take(&mut *lock(&residues[index])));
            let length = stage.points * self.a.radicals.degree();
            let crt = self.a.modulus.is_none().then(|| Crt::new(&moduli[..stage.primes]));
            let chunk = (tuning().crt_chunk_words / stage.primes).max(16).div_ceil(length) * length;
            let run = |k: usize| {
                let span = k * chunk..residues[0].len().min((k + 1) * chunk);
                let parts: Vec<&[u64]> =
                    residues[..stage.primes].iter().map(|residues| &residues[span.clone()]).collect();
                (
                    length,
                    crt.as_ref()
                        .map_or_else(|| parts[0].iter().map(|&word| word.into()).collect(), |crt| crt.combine(&parts)),
                )
            };
            Ok(parallel::map(residues[0].len().div_ceil(chunk), wide, &run))
        };
        let stages: Result<Vec<_>> = parallel::try_map(schedule.stages.len(), wide, &stage_runs);
        Ok(stages?.into_iter().flatten().collect())
    }
}

/// A point, and the task's values there.
type Sample = (u64, Vec<u64>);
