//! The engine's batches, on a worker.

use std::sync::Arc;

use super::charpoly::Charpoly;
use super::flat::FlatMatrix;
use super::sampler::Sampler;
use super::schedule::Schedule;
use super::source::{Order, Problem};
use super::task::{Named, Task};
use super::tasks::{Determinant, Factors, LastMinor, Minors, Product, Reduction};
use crate::base::batches::Solver;
use crate::base::batches::encoding::{decode, encode};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::modular::word::zech::Zech;

pub(crate) struct Worker {
    a: FlatMatrix,
    task: Named,
    schedule: Schedule,
}

impl Worker {
    pub fn new(input: &[u8]) -> Result<Self> {
        let (a, task, mut schedule, extension): Problem = decode(input)?;
        if let (Some(prime), Some(degree)) = (a.basis.modulus, extension) {
            schedule.extension = Some(Arc::new(Zech::new(prime, degree)));
        }
        Ok(Self { a, task, schedule })
    }

    fn task(&self) -> Box<dyn Task> {
        match self.task {
            Named::Factors { shape } => Box::new(Factors { shape }),
            Named::LastMinor { cols, wanted } => Box::new(LastMinor { cols, wanted }),
            Named::Determinant => Box::new(Determinant),
            Named::Minors { limit } => Box::new(Minors { limit }),
            // The scale matters only when the values are rebuilt.
            Named::Reduction { shape, limit } => Box::new(Reduction {
                shape,
                limit,
                any_scale: false,
            }),
            Named::Product { rows, depth, cols } => Box::new(Product { rows, depth, cols }),
            Named::Charpoly { size } => Box::new(Charpoly { size }),
        }
    }
}

impl Solver for Worker {
    fn answer(&self, order: &[u8], settings: &Settings) -> Result<Vec<u8>> {
        let task = self.task();
        let sampler = Sampler::new(&self.a, &*task, &self.schedule, settings.clone());
        Ok(match decode(order)? {
            Order::Primes(wanted) => encode(&sampler.residues(&wanted)?),
            Order::Points(line, indices) => encode(&sampler.on_line(&line, indices)?),
        })
    }
}
