//! Runs a computation on one matrix: in machine words, on the modular engine, or in its ring.

mod definition;
pub(crate) mod flatten;
mod layout;
mod run;
pub(crate) mod words;

pub(crate) use definition::{Job, without_scales};
pub(crate) use run::{run, run_joined};
