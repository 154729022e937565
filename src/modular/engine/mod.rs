//! The engine.

pub(crate) mod crt;
pub(crate) mod dixon;
pub(crate) mod flat;
pub(crate) mod gcd;
pub(crate) mod images;
pub(crate) mod interpolate;
pub(crate) mod lift;
pub(crate) mod radicals;
pub(crate) mod tasks;
