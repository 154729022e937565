//! Malaschonok's fraction-free LDU, and its views.

pub(crate) mod bareiss;
pub(crate) mod expansion;
mod factor;
pub(crate) mod gauss;
mod minors;
mod recursive;
mod result;
pub(crate) mod thin;
pub(crate) mod views;

pub(crate) use factor::{bruhat, eliminate, ldu};
pub use result::Ldu;
pub use views::{Bruhat, Etd};
