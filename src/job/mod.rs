//! Runs a computation on one matrix: in machine words, on the modular engine, or in its ring.

pub(crate) mod flatten;
mod run;
mod words;

pub(crate) use run::{Job, run, without_scales};
