//! The worker's side of a batch.

use crate::base::batches::encoding::{Input, Key, decode, digest};
use crate::base::batches::{Kind, Solver};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::forms::BasisImages;
use crate::linear::sparse::{DetImages, LduImages};
use crate::modular::engine::worker::Worker;

/// The input of some batches, read once.
pub struct Prepared {
    name: u128,
    solver: Box<dyn Solver>,
}

impl Prepared {
    /// From [`Batch::input`](super::Batch::input). It fails if another build wrote that.
    pub fn new(input: &[u8]) -> Result<Self> {
        let (kind, body) = Input::parts(input)?;
        let solver: Box<dyn Solver> = match kind {
            Kind::Engine => Box::new(Worker::new(body)?),
            Kind::PolynomialBasis => Box::new(decode::<BasisImages>(body)?),
            Kind::SparseDeterminant => Box::new(decode::<DetImages>(body)?),
            Kind::SparseLdu => Box::new(decode::<LduImages<'static>>(body)?),
        };
        Ok(Self {
            name: digest(input),
            solver,
        })
    }

    /// What [`Batch::finish`](super::Batch::finish) takes.
    pub fn answer(&self, order: &[u8], settings: &Settings) -> Result<Vec<u8>> {
        let answer = self.solver.answer(order, settings)?;
        Ok(Key::new(self.name, order).seal(answer))
    }
}
