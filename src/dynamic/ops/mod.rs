//! One file an operation: its help, options and keys, the function that runs it, and the one that checks it.

pub(super) mod adjugate;
pub(super) mod birkhoff;
pub(super) mod bruhat;
pub(super) mod charpoly;
pub(super) mod convert;
pub(super) mod coprime;
pub(super) mod det;
pub(super) mod echelon;
pub(super) mod etd;
pub(super) mod hermite;
pub(super) mod inverse;
pub(super) mod jordan;
pub(super) mod kernel;
pub(super) mod ldlt;
pub(super) mod ldu;
pub(super) mod lifting;
pub(super) mod lstsq;
pub(super) mod lup;
pub(super) mod mul;
pub(super) mod pinv;
pub(super) mod popov;
pub(super) mod rank;
pub(super) mod smith;
pub(super) mod smith_mcmillan;
pub(super) mod solve;
mod sparse;
pub(super) mod spectral;
pub(super) mod wiener_hopf;

mod shared;
