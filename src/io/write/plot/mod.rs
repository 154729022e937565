//! Pictures: the patterns of matrices, and points of the complex plane.

mod patterns;
mod picture;
mod plane;
mod style;

pub(super) use picture::write;
