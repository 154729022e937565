//! The Hermite, Popov, Smith and Jordan forms, and equations in the ring.

mod basis_images;
mod equations;
mod hermite_basis;
mod howell;
mod invariants;
pub(crate) mod jordan;
mod lifted;
pub(crate) mod modulo;
mod result;
mod row_forms;
mod row_reduction;
mod smith;

pub(crate) use basis_images::BasisImages;
pub(crate) use equations::{hermite_solve, popov_solve, solve_congruences};
pub(crate) use invariants::invariants;
use result::Basis;
pub use result::{RowForm, Smith};
pub(crate) use row_forms::{
    hermite, hermite_kernel, popov, popov_factors, popov_kernel, reduced_degrees,
};
pub(crate) use smith::{laurent_smith, smith};
