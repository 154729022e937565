//! What every layer uses: integers, errors, settings, thresholds and threads.

pub(crate) mod error;
pub(crate) mod integer;
mod memory;
pub(crate) mod parallel;
pub(crate) mod settings;
pub(crate) mod tuning;
