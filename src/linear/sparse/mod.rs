//! Linear algebra on the nonzero entries alone.
//!
//! `elimination` finds pivots that cause little fill, and leaves a dense remainder to the engine. `relations` writes
//! vectors as combinations of the first independent ones, which is what solutions, kernels and echelon forms are. Each
//! field does these in its own way: see [`SparseField`].

mod accumulator;
mod basis;
mod blocks;
mod checked_words;
mod det;
mod det_images;
mod effort;
mod elimination;
mod erased;
mod field;
mod in_order;
mod integers;
mod ldu;
mod ldu_images;
mod lifting;
mod lines;
mod low_rank;
mod markowitz;
mod plan;
mod prime_powers;
mod product;
mod prospects;
mod rationals;
mod relations;
mod remainder;
mod residual;
mod rounds;
mod sampling;
mod solve;
mod structural;
mod system;
mod triangle;
mod vectors;

pub(crate) use basis::Basis;
pub(crate) use det::det;
pub(crate) use det_images::DetImages;
pub(crate) use effort::Effort;
pub(crate) use field::SparseField;
pub(crate) use integers::{eliminate_units, eliminate_units_in_words};
pub(crate) use ldu::{Factors, Wanted};
pub(crate) use ldu_images::LduImages;
pub(crate) use low_rank::{Whole, rank_of_whole_numbers};
pub(crate) use prime_powers::PrimePower;
pub(crate) use product::{boolean_product, mul, suits_the_engine};
pub(crate) use prospects::stays_sparse;
pub(crate) use remainder::dense;
pub(crate) use sampling::can_sample;
pub(crate) use solve::{Echelon, echelon, kernel, reduced_form, solve};
