//! What several operations share.

pub(super) mod factors;
pub(super) mod loops;
pub(super) mod modules;
pub(super) mod new_variable;
