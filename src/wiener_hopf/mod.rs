//! Wiener–Hopf factorization of rational matrices on a circle: exact where the zeros inside split off over the
//! coefficient field, and otherwise in decimals.

mod approximate;
mod circle;
mod factor;
mod krylov;
mod radius;
mod recognise;

pub use factor::WienerHopf;
pub(crate) use factor::{Contour, wiener_hopf};
pub use radius::Radius;
