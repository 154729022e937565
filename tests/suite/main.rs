//! The tests that use the crate from outside, in one binary so that generic code is compiled once.
#![cfg_attr(feature = "feanor", feature(allocator_api))]

mod birkhoff;
#[cfg(feature = "cli")]
mod cli;
mod engine;
#[cfg(feature = "feanor")]
mod feanor;
mod forms;
mod grammar;
mod ldu;
mod library;
mod linear;
#[cfg(all(feature = "cli", unix))]
mod manual;
mod reading;
mod rings;
mod saved;
mod support;
mod wiener_hopf;
mod writing;
