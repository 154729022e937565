//! The tests that use the crate from outside, in one binary so that generic code is compiled once.
#![cfg_attr(feature = "feanor", feature(allocator_api))]

mod birkhoff;
#[cfg(feature = "cli")]
mod cli;
mod engine;
mod factors;
#[cfg(feature = "feanor")]
mod feanor;
mod fields;
mod forged;
mod forms;
mod functions;
mod grammar;
mod jordan;
mod large;
mod ldu;
mod library;
mod lifting;
mod linear;
#[cfg(all(feature = "cli", unix))]
mod manual;
mod reading;
mod released;
mod residues;
mod rings;
mod saved;
mod sparse;
mod spectral;
mod stray;
mod support;
#[cfg(feature = "files")]
mod systems;
mod transfer;
mod typed;
#[cfg(all(feature = "cli", target_os = "linux"))]
mod unix;
mod wiener_hopf;
mod writing;
