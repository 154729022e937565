//! The rank, and the minor that shows it.

use super::sparse::arithmetic::RANK;
use crate::base::error::Result;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{
    Definition, Gcds, Key, Kind, Picture, Traits, check_in_field, run_in_field,
};
use crate::dynamic::options::Options;
use crate::dynamic::value::Value;
use crate::ring::RingMatrix;
use crate::{linear, verify};

pub(crate) const DEFINITION: Definition = Definition {
    name: "rank",
    about: "The rank; with `--show minor`, a minor that must not vanish for it",
    example: "rank a.sms --mod 65521",
    options: &[],
    keys: &[
        Key::part("value", Kind::Number),
        Key::part("minor", Kind::Element),
    ],
    run: run_in_field!(run),
    check: check_in_field!(check),
    traits: Traits {
        sparse: Some(RANK),
        picture: Some(Picture::Patterns),
        gcds: Gcds::OfFractions,
        ..Traits::USUAL
    },
};

fn run<F: Carrier>(a: &RingMatrix<F>, options: &Options, answer: &mut Answer) -> Result<()> {
    if options.shows("minor") {
        let (pivots, minor) = linear::last_minor(a.ring(), a, &options.settings)?;
        answer.push("value", Value::Number(pivots.len() as i64));
        answer.push("minor", Value::element(a.ring(), minor));
    } else {
        let rank = linear::rank(a.ring(), a, &options.settings)?;
        answer.push("value", Value::Number(rank as i64));
    }
    Ok(())
}

fn check<F: Carrier>(a: &RingMatrix<F>, result: &Check<'_>) -> Result<()> {
    let rank = Value::Number(verify::rank(a.ring(), a, result.settings)? as i64);
    result.agrees("value", &rank)?;
    if result.answer.get("minor").is_some() {
        let (_, minor) = verify::profile(a.ring(), a, result.settings)?;
        return result.is(a.ring(), "minor", minor);
    }
    if result.answer.get("value").is_none() {
        return Err(missing("value"));
    }
    Ok(())
}
