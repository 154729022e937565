//! Builds the field that an input asks for, and carries entries from one such field to a larger one.

mod adjoin;
mod application;
mod calls;
mod conjugates;
mod constants;
mod conway;
mod join;
mod needs;
mod rewrite;
mod values;

pub(crate) use adjoin::{adjoin_name, coefficients_of, is_near_name};
pub(crate) use application::Application;
pub(crate) use calls::with_calls;
pub(crate) use conjugates::with_conjugates;
pub(crate) use constants::Constants;
pub(crate) use conway::conway_polynomial;
pub(crate) use join::{joined, no_functions_modulo, simplest};
pub(crate) use needs::Needs;
pub(crate) use rewrite::converted;
pub(crate) use values::Point;
