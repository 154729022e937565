//! The Birkhoff factorization of a loop.

use super::shared::loops::{
    INVERSES, LOOP_VARIABLE, ORDER, check_loop, loop_meaning, needs_factors, order_named,
    push_indices, push_loop_factors, start_loop,
};
use super::shared::main_variable::ASSUMES;
use crate::base::error::Result;
use crate::birkhoff::clancey_gohberg::{self, Round};
use crate::birkhoff::{Birkhoff, Loop, Order};
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::Check;
use crate::dynamic::definition::{Definition, Family, Key, Kind, Traits};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::{Variable, in_variable};
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo};
use crate::ring::{RingMatrix, text};
use crate::verify::loops::Region;

pub(crate) const DEFINITION: Definition = Definition {
    name: "birkhoff",
    about: "Factor a loop whose determinant is a monomial as minus*diag(z^k)*plus",
    example: "birkhoff loop.txt --show indices",
    options: &[
        ORDER,
        LOOP_VARIABLE,
        INVERSES,
        OptionInfo::flag(
            "steps",
            "Show each Clancey-Gohberg step and the raw factors",
        ),
    ],
    keys: &[
        Key::context("order", Kind::Text),
        Key::context("variable", Kind::Text),
        Key::extra("steps", Kind::Text),
        Key::extra("raw_minus", Kind::Matrix),
        Key::extra("raw_plus", Kind::Matrix),
        Key::part("indices", Kind::Numbers),
        Key::part("total_index", Kind::Number),
        Key::part("stable", Kind::Flag),
        ASSUMES,
        Key::matrix("minus"),
        Key::matrix("middle"),
        Key::matrix("plus"),
        Key::matrix("minus_inverse"),
        Key::matrix("plus_inverse"),
    ],
    run,
    check,
    traits: Traits {
        meaning: loop_meaning,
        family: Family::Loop {
            has_clancey_gohberg: true,
        },
        ..Traits::USUAL
    },
};

fn run(options: &Options, answer: &mut Answer) -> Result<()> {
    let (name, input) = start_loop(options, answer)?;
    in_variable!(&input, &name, z => factor(z, &input, options, answer))
}

fn factor<K: Carrier>(
    z: &Variable<K>,
    input: &AnyMatrix,
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let settings = &options.settings;
    let ring =
        "a ring of Laurent polynomials\nhint: `wiener-hopf` factors matrices of rational functions";
    let m = Loop::new(
        &z.laurent,
        &z.to_laurent(input, ring)?,
        options.order(),
        settings,
    )?;
    let found = if options.flag("steps") {
        factor_in_steps(z, &m, options, answer)?
    } else if needs_factors(options, answer) {
        m.factor(settings)?
    } else {
        push_indices(&m.indices(settings)?, answer);
        return Ok(());
    };
    push_indices(&found.indices, answer);
    if needs_factors(options, answer) {
        let middle = z.diagonal_of_powers(&found.indices);
        let factors = [
            z.of_laurent(&found.minus),
            middle,
            z.of_laurent(&found.plus),
        ];
        push_loop_factors(z, factors, options, answer)?;
    }
    Ok(())
}

/// Records each round of the Clancey–Gohberg algorithm, and the raw factors.
fn factor_in_steps<K: Carrier>(
    z: &Variable<K>,
    m: &Loop<'_, K>,
    options: &Options,
    answer: &mut Answer,
) -> Result<Birkhoff<K>> {
    let mut steps = String::new();
    if options.order() == Order::PlusMinus {
        steps.push_str("The steps work on the transpose.\n");
    }
    let mut count = 0;
    let mut watch = |round: Round<'_, K::Elem>| {
        count += 1;
        steps.push_str(&describe(z, &round, count));
    };
    let (raw, normalised) = clancey_gohberg::factor(m, &mut watch, &options.settings)?;
    steps.push_str("Last, the raw factors are brought to the normal form.");
    answer.push("steps", Value::Text(steps));
    answer.push("raw_minus", Value::Matrix(z.of_laurent(&raw.minus)));
    answer.push("raw_plus", Value::Matrix(z.of_laurent(&raw.plus)));
    Ok(normalised)
}

fn describe<K: Carrier>(z: &Variable<K>, round: &Round<'_, K::Elem>, count: usize) -> String {
    let name = z.polynomials().variable();
    let order: Vec<usize> = round.order.iter().map(|i| i + 1).collect();
    let powers = &round.powers;
    let rest = RingMatrix::over(&z.laurent, round.rest.clone());
    let start = format!(
        "Step {count}. Take the rows in the order {order:?}, and the powers {powers:?} of {name} out of them:\n{rest}"
    );
    let Some((row, multiples)) = round.operation else {
        return format!(
            "{start}\nThe constant terms are independent: this is the raw plus factor.\n"
        );
    };
    let mut added = String::new();
    for (i, multiple) in multiples.iter().enumerate() {
        if !z.field().is_zero(multiple) {
            added += &format!(" + ({})*row {}", text(z.field(), multiple), i + 1);
        }
    }
    let row = row + 1;
    format!("{start}\nRow {row}{added} vanishes at {name} = 0, and replaces row {row}.\n")
}

fn check(result: &Check<'_>) -> Result<()> {
    let name = result.text("variable")?;
    in_variable!(&result.input, &name, z => {
        check_loop(z, [Region::AtZero, Region::Nowhere], None, result)?;
        check_steps(z, result)
    })
}

/// They are a record of one algorithm, so they are checked by taking them again.
fn check_steps<K: Carrier>(z: &Variable<K>, result: &Check<'_>) -> Result<()> {
    let keys = ["steps", "raw_minus", "raw_plus"];
    if keys.iter().all(|key| result.answer.get(key).is_none()) {
        return Ok(());
    }
    let order = order_named(&result.text("order")?).unwrap_or_default();
    let mut options = Options {
        settings: result.settings.inner(),
        ..Options::default()
    };
    options.given.insert("order", Setting::Order(order));
    let m = Loop::new(
        &z.laurent,
        &z.to_laurent(&result.input, "the ring")?,
        order,
        &options.settings,
    )?;
    let mut again = Answer::new(&result.input, None)?;
    factor_in_steps(z, &m, &options, &mut again)?;
    for (key, part) in &again.parts {
        result.agrees(key, &part.to_value())?;
    }
    Ok(())
}
