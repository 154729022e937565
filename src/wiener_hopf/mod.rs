//! Wiener–Hopf factorization of rational matrices on a circle: exact where the zeros inside split off over the
//! coefficient field, and otherwise in decimals.

mod approximate;
mod circle;
mod factor;
mod krylov;
mod printed;
mod radius;
mod subbundles;

pub use factor::WienerHopf;
pub(crate) use factor::{Contour, count_zeros, wiener_hopf};
pub use radius::Radius;
