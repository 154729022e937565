//! The operations that can run on the nonzero entries alone, and their checks.
//!
//! Each drops the empty lines first, so a shape costs nothing by itself.

pub(super) mod arithmetic;
mod compact;
pub(super) mod echelon;
pub(super) mod ldu;
pub(super) mod smith;
pub(super) mod solve;
