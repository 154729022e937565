//! Wiener–Hopf factorization of rational matrices on a circle or a straight line: exact where the zeros on one side
//! split off over the coefficient field, and otherwise in decimals.

mod approximate;
pub(crate) mod circle;
mod contour;
mod factor;
mod krylov;
mod printed;
mod radius;
mod straight;
mod subbundles;

pub use contour::Contour;
pub(crate) use factor::Setup;
pub use factor::WienerHopf;
pub use radius::Radius;
pub(crate) use straight::{bent, count_zeros, wiener_hopf};
