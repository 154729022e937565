//! The engine. A matrix arrives as a [`flat::FlatMatrix`], a [`task::Task`] runs on its images, and interpolation
//! and Chinese remaindering rebuild the values.

pub(crate) mod basis;
pub(crate) mod charpoly;
pub(crate) mod crt;
pub(crate) mod dixon;
pub(crate) mod flat;
pub(crate) mod images;
mod interpolate;
pub(crate) mod lift;
mod points;
pub(crate) mod product;
mod rebuild;
mod sampler;
mod schedule;
mod small_solution;
pub(crate) mod solution;
mod source;
pub(crate) mod task;
pub(crate) mod tasks;
pub(crate) mod worker;
