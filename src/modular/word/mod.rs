//! Residues in machine words: the crate of kernels, and what joins it to integers and matrices.

pub(crate) mod decimal;
pub(crate) mod limbs;
pub(crate) mod matrices;

pub(crate) use ringmat_kernels::*;
