//! Matrices as plain storage. Arithmetic belongs to a ring.

mod dense;
mod joined;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;
mod origin;
pub(crate) mod pattern;
mod permutations;
mod view;

pub use dense::Matrix;
pub(crate) use joined::{Joined, Joint};
pub(crate) use origin::Origin;
pub(crate) use permutations::{complement, completed, inverted, is_odd, sorted};
pub(crate) use view::View;
