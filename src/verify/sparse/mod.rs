//! The checks of large sparse results. Their one elimination takes the rows in turn, and is plain, not fast.

mod definitions;
mod invariants;
mod verifier;

pub(crate) use verifier::{Checked, Verifier};
