//! The Smith invariants of a large sparse matrix of integers, without the transforms.

mod chain;
mod local;
mod minors;
mod projection;
mod reduction;

pub(crate) use reduction::invariants;
