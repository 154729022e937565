//! Polyphase matrices as lifting steps (Daubechies and Sweldens 1998).
//!
//! Euclid's algorithm on a column takes a matrix with a monomial determinant to one with a monomial in each line. A
//! division of Laurent polynomials may cancel terms at either end, so there are many ways, and a search picks one.

mod cost;
mod factor;
mod fit;
mod repair;
mod rounding;
mod search;
mod steps;

pub use factor::Lifting;
pub(crate) use factor::{lifting, lifting_within};
