//! Malaschonok's fraction-free LDU, and its views.

pub(crate) mod bareiss;
mod factor;
pub(crate) mod gauss;
mod recursive;
mod result;
pub(crate) mod thin;
pub(crate) mod views;

pub(crate) use factor::{bruhat, eliminate, ldu};
pub use result::Ldu;
pub use views::{Bruhat, Etd};
