//! Products, remainders and gcds of long integers, in nearly linear time.

mod division;
mod euclid;
mod product;

pub(crate) use division::Divisor;
pub(crate) use euclid::{gcd, rational};
pub(crate) use product::{multiply, power};
