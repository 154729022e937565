//! Where residues come from: straight from the sampler, or in batches of primes or of points.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::flat::FlatMatrix;
use super::points::Points;
use super::sampler::{AtPoints, Line, Outcome, Residues, Sampler, Wanted};
use super::schedule::Schedule;
use super::task::{Named, Task};
use crate::base::batches::encoding::encode;
use crate::base::batches::{Batches, Kind, batches_for};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::modular::word::simd::LANES;

/// The input of the batches: the matrix, the task, the schedule, and the degree of its extension.
pub(super) type Problem = (FlatMatrix, Named, Schedule, Option<usize>);

#[derive(Serialize, Deserialize)]
pub(super) enum Order {
    /// For [`Sampler::residues`].
    Primes(Vec<Wanted>),
    /// For [`Sampler::on_line`].
    Points(Line, Range<usize>),
}

pub(super) struct Source<'a> {
    a: &'a FlatMatrix,
    schedule: &'a Schedule,
    sampler: Sampler<'a>,
    batches: Option<Batches<'a>>,
    /// The batches that all images should fall into.
    count: usize,
}

impl<'a> Source<'a> {
    pub fn new(
        a: &'a FlatMatrix,
        task: &'a dyn Task,
        schedule: &'a Schedule,
        settings: &'a Settings,
    ) -> Result<Self> {
        let images = schedule.primes * schedule.points * a.basis.degree();
        let work = images as f64 * schedule.image_work as f64;
        let extension = schedule.extension.as_ref().map(|field| field.degree);
        let problem = || encode(&(a, task.named(), schedule, extension));
        let batches = Batches::new(Kind::Engine, &problem, work, settings)?;
        let for_images = match batches {
            Some(_) => settings.in_a_batch(),
            None => settings.clone(),
        };
        Ok(Self {
            a,
            schedule,
            sampler: Sampler::new(a, task, schedule, for_images),
            batches,
            count: batches_for(work),
        })
    }

    /// The fewest primes that are worth asking for. In batches that is the same on every machine.
    pub fn primes_at_once(&self) -> usize {
        match self.batches {
            Some(_) => LANES,
            None => self.schedule.width.max(parallel::threads()),
        }
    }

    /// What each of the primes gives.
    pub fn residues(&self, wanted: &[Wanted]) -> Result<Vec<Outcome<Residues>>> {
        match &self.batches {
            None => self.sampler.residues(wanted),
            Some(batches) if self.is_cut_by_points() => self.by_points(batches, wanted),
            Some(batches) => self.by_primes(batches, wanted),
        }
    }

    /// Points make more batches than primes do, but leave the interpolation to this process. For a whole matrix of
    /// values that is a good share of the work.
    fn is_cut_by_points(&self) -> bool {
        let schedule = self.schedule;
        let values: usize = schedule.stages.iter().map(|stage| stage.values).sum();
        let has_few_values = values <= self.a.rows + 1;
        let lacks_primes = 2 * schedule.primes <= self.count;
        self.a.stride() > 1
            && lacks_primes
            && (has_few_values || schedule.primes < tuning().batch_primes)
    }

    fn by_primes(
        &self,
        batches: &Batches<'_>,
        wanted: &[Wanted],
    ) -> Result<Vec<Outcome<Residues>>> {
        let mut each = self.schedule.primes.div_ceil(self.count);
        if self.a.stride() == 1 {
            each = each.next_multiple_of(self.schedule.width);
        }
        let groups: Vec<&[Wanted]> = wanted.chunks(each).collect();
        let orders: Vec<Order> = groups
            .iter()
            .map(|group| Order::Primes(group.to_vec()))
            .collect();
        let answers = batches.answers(&orders, &|k| self.sampler.residues(groups[k]))?;
        Ok(answers.into_iter().flatten().collect())
    }

    /// The first points of all primes go out at once. Each prime is interpolated while the workers go on.
    fn by_points(
        &self,
        batches: &Batches<'_>,
        wanted: &[Wanted],
    ) -> Result<Vec<Outcome<Residues>>> {
        for own in wanted {
            batches.start(&self.first_orders(own))?;
        }
        let on_line = |line: &Line, points: &dyn Points, indices: Range<usize>| {
            let pieces = self.pieces(points, indices);
            let here = |k: usize| self.sampler.on_line(line, pieces[k].clone());
            let answers: Vec<AtPoints> = batches.answers(&orders_on(line, &pieces), &here)?;
            Ok(answers.into_iter().flatten().collect())
        };
        let mut outcomes = Vec::new();
        for own in wanted {
            outcomes.push(self.sampler.by_interpolation(own, Some(&on_line))?);
        }
        Ok(outcomes)
    }

    /// Those that suffice if all points are lucky.
    fn first_orders(&self, wanted: &Wanted) -> Vec<Order> {
        let mut orders = Vec::new();
        for &set in self.sampler.point_sets() {
            let Some(points) = self.sampler.points(set, wanted.prime.modulus) else {
                continue;
            };
            let needed = self.schedule.points.div_ceil(points.degree());
            if needed > points.count() {
                continue;
            }
            let pieces = self.pieces(&*points, 0..needed);
            for embedding in 0..self.a.basis.degree() {
                let prime = wanted.prime.clone();
                orders.extend(orders_on(
                    &Line {
                        prime,
                        embedding,
                        set,
                    },
                    &pieces,
                ));
            }
            break;
        }
        orders
    }

    /// Whole runs of points, or whole vectors of images.
    fn pieces(&self, points: &dyn Points, indices: Range<usize>) -> Vec<Range<usize>> {
        let lines = self.schedule.primes * self.a.basis.degree();
        let needed = self.schedule.points.div_ceil(points.degree());
        let unit = points
            .run_length(self.a.length)
            .unwrap_or(self.schedule.width);
        let each = needed
            .div_ceil(self.count.div_ceil(lines))
            .next_multiple_of(unit);
        let starts = indices.clone().step_by(each);
        starts
            .map(|start| start..indices.end.min(start + each))
            .collect()
    }
}

fn orders_on(line: &Line, pieces: &[Range<usize>]) -> Vec<Order> {
    let order = |piece: &Range<usize>| Order::Points(line.clone(), piece.clone());
    pieces.iter().map(order).collect()
}
