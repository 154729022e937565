//! Matrices as plain storage. Arithmetic belongs to a ring.

mod dense;
mod joined;
pub(crate) mod layout;
#[cfg(feature = "nalgebra")]
mod nalgebra;
#[cfg(feature = "ndarray")]
mod ndarray;
mod origin;
pub(crate) mod pattern;
mod permutations;
pub(crate) mod sparse;
mod view;

pub use dense::Matrix;
pub(crate) use dense::square_side;
pub(crate) use joined::{Joined, Joint};
pub(crate) use origin::Origin;
pub(crate) use permutations::{complement, completed, inverted, sorted};
pub(crate) use ringmat_kernels::eliminate::is_odd;
pub(crate) use view::View;
