//! Sparse images modulo eight primes at a time, on this process's threads or as batches.

use std::ops::Range;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::vectors::Vectors;
use crate::base::batches::encoding::{decode, encode};
use crate::base::batches::{Batches, Kind, Solver};
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::modular::word::primes;
use crate::modular::word::simd::LANES;

/// The multiplications that an entry and its fill cost modulo one prime, roughly.
const WORK_PER_ENTRY: f64 = 512.0;

/// The ring of the eight primes with this number.
pub(super) fn lanes_of(group: usize) -> Vectors {
    Vectors::new(std::array::from_fn(|lane| {
        primes::nth(group * LANES + lane)
    }))
}

/// A computation that has an image for each group of eight primes.
pub(super) trait InLanes: Serialize + Send + Sync {
    const KIND: Kind;
    type Image: Serialize + DeserializeOwned + Send;

    fn image(&self, ring: &Vectors, settings: &Settings) -> Result<Self::Image>;
}

impl<P: InLanes> Solver for P {
    fn answer(&self, order: &[u8], settings: &Settings) -> Result<Vec<u8>> {
        Ok(encode(&self.image(&lanes_of(decode(order)?), settings)?))
    }
}

pub(super) struct Rounds<'a, P> {
    problem: &'a P,
    batches: Option<Batches<'a>>,
    for_images: Settings,
}

impl<'a, P: InLanes> Rounds<'a, P> {
    pub fn new(
        problem: &'a P,
        entries: usize,
        primes: usize,
        settings: &'a Settings,
    ) -> Result<Self> {
        let work = WORK_PER_ENTRY * entries as f64 * primes as f64;
        Ok(Self {
            problem,
            batches: Batches::new(P::KIND, &|| encode(problem), work, settings)?,
            for_images: settings.in_a_batch(),
        })
    }

    /// How many groups keep everyone busy.
    pub fn at_once(&self) -> usize {
        self.batches
            .as_ref()
            .map_or_else(parallel::threads, Batches::at_once)
    }

    pub fn images(&self, groups: Range<usize>) -> Result<Vec<P::Image>> {
        let groups: Vec<usize> = groups.collect();
        let here = |k: usize| self.problem.image(&lanes_of(groups[k]), &self.for_images);
        match &self.batches {
            Some(batches) => batches.answers(&groups, &here),
            None => parallel::try_map(groups.len(), true, &here),
        }
    }
}
