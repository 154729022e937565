//! What several operations share.

pub(super) mod factors;
pub(super) mod loops;
pub(super) mod main_variable;
pub(super) mod modules;
pub(super) mod new_variable;
pub(super) mod rounded;
