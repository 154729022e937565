//! Products, remainders and gcds of long integers, in nearly linear time.

mod digits;
mod division;
mod euclid;
mod primality;
mod product;
mod radix;

pub(crate) use digits::{digits_of, value_of};
pub(crate) use division::{Divisor, divider};
pub(crate) use euclid::{gcd, rational};
pub(crate) use primality::is_probable_prime;
pub(crate) use product::{multiply, power};
pub(crate) use radix::{digits_in_base, digits_in_bits, number_in_base, number_in_bits};
