//! Linear algebra over the field of fractions, built on LDU.

mod adjugate;
mod charpoly;
mod det;
mod from_ldu;
mod least_squares;
mod product;
mod rank;
pub(crate) mod reduce;
mod regular;
mod solve;
pub(crate) mod sparse;
mod triangular;

pub use adjugate::Echelon;
pub(crate) use adjugate::{adjugate, echelon, reduced_echelon};
pub(crate) use charpoly::{charpoly, charpoly_by_blocks};
pub(crate) use det::{det, det_by_blocks, last_minor};
pub(crate) use least_squares::{lstsq, pinv};
pub(crate) use product::{boolean_product, check_product_shapes, mul};
pub(crate) use rank::{basis, rank};
pub(crate) use regular::nonzero_det;
pub use solve::Solution;
pub(crate) use solve::{
    check_heights, inverse, kernel, make_vector_primitive, solve, solve_square,
};
pub use triangular::{Ldlt, Lup};
pub(crate) use triangular::{ldlt, lup};
