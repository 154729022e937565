//! The engine. A matrix arrives as a [`flat::FlatMatrix`], a [`task::Task`] runs on its images, and interpolation
//! and Chinese remaindering rebuild the values.

pub(crate) mod basis;
pub(crate) mod crt;
pub(crate) mod dixon;
mod evaluate;
pub(crate) mod flat;
pub(crate) mod gcd;
pub(crate) mod images;
mod interpolate;
pub(crate) mod lift;
mod rebuild;
mod sampler;
mod schedule;
pub(crate) mod task;
pub(crate) mod tasks;
