//! Rings, as values whose elements are plain data.
//!
//! A ring value holds what its elements share, such as a modulus or the names of the variables.
//! The built-in rings nest: `Laurent<Rationals>` is Q[z, z⁻¹], and
//! `Fractions<Multivariate<Integers>>` is the field of rational functions.
//!
//! To use a ring of your own, implement [`Ring`] and [`Domain`]; `examples/eisenstein.rs` does.

pub(crate) mod admission;
pub(crate) mod algebraic;
pub(crate) mod constants;
pub(crate) mod dense;
pub(crate) mod erased;
#[cfg(feature = "feanor")]
mod feanor;
pub(crate) mod finite;
mod fractions;
pub(crate) mod functions;
mod gaussian;
mod integer_lists;
mod integers;
pub(crate) mod internals;
mod laurent;
pub(crate) mod matrices;
pub(crate) mod moebius;
pub(crate) mod multivariate;
mod num;
mod polynomials;
pub(crate) mod prime_field;
pub(crate) mod ring_matrix;
pub(crate) mod surds;
pub(crate) mod terms;
pub(crate) mod traits;
pub(crate) mod transfer;
pub(crate) mod word_field;

pub use algebraic::{AlgebraicNumber, NumberField};
#[cfg(feature = "feanor")]
pub use feanor::{Feanor, FeanorElement};
pub use finite::{BigPrimeField, GaloisElement, GaloisField, IntegersModulo};
pub use fractions::{Fraction, Fractions, QQ, Rational, Rationals};
pub use functions::FunctionField;
pub use gaussian::{GaussianInteger, GaussianIntegers};
pub use integers::{Integers, ZZ};
pub use laurent::{Laurent, LaurentPolynomial};
pub use multivariate::{Multivariate, SparsePolynomial};
pub use num::{BigInts, BigRationals};
pub use polynomials::{Polynomial, Polynomials};
pub use prime_field::PrimeField;
pub(crate) use ring_matrix::{LaurentMatrix, RingMatrix};
pub(crate) use ring_matrix::{push_row, push_row_with};
pub use surds::{Surd, Surds};
pub use traits::{Domain, Euclidean, Field, GcdDomain, Ring};
pub(crate) use traits::{Quotients, Route, inverse, power, product, product_by_halves, text};
