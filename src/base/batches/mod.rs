//! Independent batches of images, which workers compute and a checkpoint keeps.
//!
//! A batch is an input, which many share, and an order, which names primes and points. Its answer depends on nothing
//! else. So it can be computed anywhere, more than once, or in an earlier run.

pub(crate) mod checkpoint;
mod dispatch;
pub(crate) mod encoding;
mod idleness;
pub(crate) mod sharing;
pub(crate) mod workers;

pub(crate) use dispatch::{Batches, Solver, batches_for};
pub(crate) use encoding::Kind;
pub(crate) use idleness::Idleness;
