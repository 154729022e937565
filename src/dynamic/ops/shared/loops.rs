//! What Birkhoff and Wiener–Hopf factorization share.

use super::main_variable::{recorded_main_variable, settle_variable};
use crate::base::error::{Error, Result};
use crate::birkhoff::{Order, are_stable};
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::Assumptions;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::Variable;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo, OptionKind};
use crate::linear;
use crate::ring::erased::Erased;
use crate::ring::{Fraction, product};
use crate::verify;
use crate::verify::loops::{Claim, Region};

pub(crate) const ORDER: OptionInfo = OptionInfo {
    name: "order",
    help: "Which factor comes first: minus-plus or plus-minus [default: minus-plus]",
    kind: OptionKind::Text,
    placeholder: "ORDER",
    parse: |text| match order_named(text) {
        Some(order) => Ok(Setting::Order(order)),
        None => Err(Error::Invalid(format!(
            "the order must be one of minus-plus, plus-minus, not `{text}`"
        ))),
    },
};

pub(crate) const LOOP_VARIABLE: OptionInfo = OptionInfo::variable(
    "The loop's variable; any others are parameters [default: the only one, or z]",
);

pub(crate) const INVERSES: OptionInfo =
    OptionInfo::flag("inverses", "Also give the inverses of the factors");

pub(crate) fn order_named(name: &str) -> Option<Order> {
    match name {
        "minus-plus" => Some(Order::MinusPlus),
        "plus-minus" => Some(Order::PlusMinus),
        _ => None,
    }
}

pub(crate) fn loop_meaning(answer: &Answer) -> Option<&'static str> {
    match order_named(&answer.text("order")?)? {
        Order::MinusPlus => Some("M = minus*middle*plus"),
        Order::PlusMinus => Some("M = plus*middle*minus"),
    }
}

/// Settles and records the loop's variable. Gives its name, and the input over a ring that has it.
pub(crate) fn start_loop(options: &Options, answer: &mut Answer) -> Result<(String, AnyMatrix)> {
    let order = if options.order() == Order::MinusPlus {
        "minus-plus"
    } else {
        "plus-minus"
    };
    answer.context.push(("order", Value::Text(order.into())));
    let (name, input) = settle_variable(options, answer, &["z"], "the loop's variable")?;
    answer.label.inverted.insert(name.clone());
    Ok((name, input))
}

pub(crate) fn push_indices(indices: &[i64], answer: &mut Answer) {
    answer.push("indices", Value::Numbers(indices.to_vec()));
    answer.push("total_index", Value::Number(indices.iter().sum()));
    answer.push("stable", Value::Flag(Some(are_stable(indices))));
}

/// With parameters, even the indices need the factors, which tell what they assume.
pub(crate) fn needs_factors(options: &Options, answer: &Answer) -> bool {
    answer.has_parameters()
        || options.needs(&["minus", "middle", "plus", "minus_inverse", "plus_inverse"])
}

pub(crate) fn push_loop_factors<K: Carrier>(
    z: &Variable<K>,
    [minus, middle, plus]: [AnyMatrix; 3],
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let settings = options.settings.inner();
    let mut factors = [
        ("minus", minus.clone()),
        ("middle", middle),
        ("plus", plus.clone()),
    ];
    if options.order() == Order::PlusMinus {
        factors.reverse();
    }
    for (name, factor) in factors {
        answer.push(name, Value::Matrix(factor));
    }
    Assumptions::record(answer, &settings, &assume)?;
    for (name, factor) in [("minus_inverse", minus), ("plus_inverse", plus)] {
        if options.flag("inverses") && options.needs(&[name]) || options.shows(name) {
            let inverse = linear::inverse(&z.carrier, factor.typed::<Erased>(), &settings)?;
            answer.push(name, Value::matrix(&z.carrier, inverse));
        }
    }
    Ok(())
}

/// Checks the keys that both operations have. `regions` are where M₋ and M₊ may have zeros and poles.
pub(crate) fn check_loop<K: Carrier>(
    z: &Variable<K>,
    regions: [Region<K::Elem>; 2],
    residual: Option<K::Elem>,
    result: &Check<'_>,
) -> Result<()> {
    recorded_main_variable(result)?;
    let Some(Value::Numbers(indices)) = result.answer.get("indices") else {
        return Err(missing("indices"));
    };
    let order = order_named(&result.text("order")?).ok_or_else(|| missing("order"))?;
    let minus = result.any("minus")?;
    let plus = result.any("plus")?;
    let functions = |a: &AnyMatrix| order.orient(z.to_functions(a));
    let claim = Claim {
        indices: &indices,
        minus: functions(&minus),
        plus: functions(&plus),
        regions,
        residual,
    };
    verify::loops::factorization(
        &z.functions(),
        &functions(&result.input),
        &claim,
        result.settings,
    )?;

    result.agrees("middle", &Value::Matrix(z.diagonal_of_powers(&indices)))?;
    result.agrees("total_index", &Value::Number(indices.iter().sum()))?;
    result.agrees("stable", &Value::Flag(Some(are_stable(&indices))))?;
    Assumptions::check(result, &assume)?;
    for (name, factor) in [("minus_inverse", minus), ("plus_inverse", plus)] {
        if result.answer.get(name).is_some() {
            let inverse = result.part::<Erased>(name)?;
            verify::linear::inverse(
                &z.carrier,
                factor.typed::<Erased>(),
                &inverse,
                result.settings,
            )?;
        }
    }
    Ok(())
}

/// Every coefficient must stay finite, and M₊(0) finite and invertible.
fn assume(answer: &Answer, assumptions: &mut Assumptions<'_>) -> Result<()> {
    assumptions.part(answer, "minus")?;
    let plus = assumptions.part(answer, "plus")?;
    let determinant = assumptions.det(&plus)?;
    let poles = plus.entries().iter().filter_map(Fraction::denominator);
    let at_zero = poles
        .chain([&determinant.numerator])
        .filter_map(|part| part.0.first());
    assumptions.keep_nonzero(&product(assumptions.z.field(), at_zero));
    Ok(())
}
