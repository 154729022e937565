//! Products, remainders and gcds of long integers, in nearly linear time.

mod digits;
mod division;
mod euclid;
mod product;

pub(crate) use digits::{digits_of, value_of};
pub(crate) use division::{Divisor, divider};
pub(crate) use euclid::{gcd, rational};
pub(crate) use product::{multiply, power};
