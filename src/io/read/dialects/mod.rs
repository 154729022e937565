//! One grammar for each system. `grammar/` states each under the same name.

mod control;
pub mod flint;
mod galois;
mod gap;
mod julia;
pub mod latex;
mod macaulay2;
mod magma;
mod maple;
mod mathematica;
mod matlab;
mod maxima;
pub mod native;
mod numpy;
mod pari;
mod python;
mod r;
mod sage;
pub mod singular;
mod sympy;

use super::syntax::Dialect;

/// The other systems. Where several fail at one place, the first one's fault is shown.
pub const FOREIGN: [&Dialect; 17] = [
    &mathematica::DIALECT,
    &matlab::DIALECT,
    &julia::DIALECT,
    &sympy::DIALECT,
    &sage::DIALECT,
    &numpy::DIALECT,
    &maple::DIALECT,
    &pari::DIALECT,
    &maxima::DIALECT,
    &macaulay2::DIALECT,
    &magma::DIALECT,
    &gap::DIALECT,
    &galois::DIALECT,
    &control::DIALECT,
    &flint::DIALECT,
    &singular::DIALECT,
    &r::DIALECT,
];
