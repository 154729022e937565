//! What every layer uses: integers, errors, settings, thresholds, threads and batches.

pub(crate) mod batches;
pub(crate) mod error;
pub(crate) mod integer;
mod memory;
pub(crate) mod order;
pub(crate) mod settings;

pub(crate) use ringmat_kernels::{parallel, tuning};
