//! Spectral factorization `S = W·Σ·W~`, also of indefinite spectra and with zeros on the contour.
//!
//! The axis is bent into the unit circle, where its ∞ is the point 1. Write `S = N/q`, and `W = P/d` with d the half of
//! q that belongs to W. The columns v of P are the polynomial vectors of at most the degree of d that meet conditions at
//! the zeros of det N:
//!
//! - Inside the circle, `N⁻¹·v` has no pole.
//! - On the circle, v meets half as many. Which half is forced for a definite S; see `places.rs`.
//!
//! For such vectors, `u~·S⁻¹·v/(d~·d)` has no pole anywhere, so it is constant. If n of them are independent at ∞, they
//! make a factor.

mod approximate;
mod dependence;
mod exact;
mod factor;
mod isotropic;
mod normal_form;
mod places;
mod printed;
mod spectrum;

pub use factor::Spectral;
pub(crate) use factor::spectral;
pub(crate) use spectrum::bending;
