//! Where a matrix of polynomials is evaluated, and how its values are interpolated.

mod extension;
mod fourier;
mod geometric;
mod traits;

pub(super) use extension::InExtension;
pub(super) use fourier::Fourier;
pub(super) use geometric::Geometric;
pub(super) use traits::{Points, Sample, Samples};
