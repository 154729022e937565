//! The product, or the Boolean product.

use super::sparse::arithmetic::MUL;
use crate::base::error::Result;
use crate::dynamic::OptionInfo;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{
    Definition, Key, Kind, Picture, Traits, check_in_field, run_in_field,
};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::linear;
use crate::ring::RingMatrix;
use crate::verify::{self, require_equal};

pub(crate) const DEFINITION: Definition = Definition {
    name: "mul",
    about: "The product A*B",
    example: "mul a.txt b.txt",
    options: &[OptionInfo::flag("boolean", "The Boolean product")],
    keys: &[Key::context("boolean", Kind::Flag), Key::matrix("result")],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(MUL),
        picture: Some(Picture::Patterns),
        matrices: 2,
        ..Traits::POLYNOMIAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    let b = answer.second::<F>();
    let product = if options.flag("boolean") {
        linear::boolean_product(a.ring(), a, b, &options.settings)?
    } else {
        linear::mul(a.ring(), a, b, &options.settings)?
    };
    answer.mark("boolean", options.flag("boolean"));
    answer.push("result", Value::matrix(a.ring(), product));
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let product = result.part::<F>("result")?;
    let b = result.second::<F>()?;
    if result.has("boolean") {
        return verify::linear::boolean_product(a.ring(), a, &b, &product);
    }
    let expected = verify::plain_product(a.ring(), a, &b, result.settings)?;
    require_equal(a.ring(), &product, &expected, "the product is wrong")
}
