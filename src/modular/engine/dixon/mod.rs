//! Integer systems by p-adic lifting (Dixon 1982), and the determinant and rank through them.

mod determinant;
mod digits;
mod lifting;
mod relations;
mod residual;
mod system;

pub(crate) use digits::Digits;
pub(crate) use system::System;
