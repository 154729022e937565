//! What Birkhoff and Wiener–Hopf factorization share.

use crate::base::error::{Error, Result};
use crate::birkhoff::{Order, are_stable};
use crate::dynamic::answer::Answer;
use crate::dynamic::assumptions::assumptions;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{Check, missing};
use crate::dynamic::definition::{Key, Kind};
use crate::dynamic::options::{Options, Setting};
use crate::dynamic::univariate::Variable;
use crate::dynamic::value::Value;
use crate::dynamic::{AnyMatrix, OptionInfo, OptionKind};
use crate::linear;
use crate::ring::erased::Erased;
use crate::ring::internals::Internals;
use crate::ring::terms::{Term, terms_of};
use crate::ring::{Domain, product};
use crate::verify::loops::{Claim, Region};
use crate::verify::{self, require};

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

/// What must not vanish, which only a loop with parameters has.
pub(crate) const ASSUMES: Key = Key {
    can_be_shown: true,
    ..Key::context("assumes", Kind::Elements)
};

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
    let variables = answer.input.variables();
    let functions = answer.input.structure().functions;
    let outside: Vec<&String> = variables
        .iter()
        .filter(|name| !functions.depend_on(name))
        .collect();
    let name = match (options.variable(), &outside[..], &variables[..]) {
        (Some(name), ..) | (None, &[name], _) | (None, _, [name]) => name.clone(),
        _ => "z".to_owned(),
    };
    if functions.depend_on(&name) {
        return Err(Error::Unsupported(format!(
            "a function has the loop's variable `{name}` in its argument, so the entries are not rational in it\n\
             hint: on the circle, write `z` for `exp(I*t)`"
        )));
    }
    if !variables.is_empty() && !variables.contains(&name) {
        return Err(Error::Invalid(format!(
            "the matrix has no variable `{name}`; name the loop's variable (var) among {}",
            variables.join(", ")
        )));
    }
    let input = answer.input.with_variable(&name)?;
    answer.label.structure = input.structure();
    answer.label.rational = true;
    answer.label.inverted.insert(name.clone());
    let order = if options.order() == Order::MinusPlus {
        "minus-plus"
    } else {
        "plus-minus"
    };
    answer.context.push(("order", Value::Text(order.into())));
    answer.context.push(("variable", Value::Text(name.clone())));
    Ok((name, input))
}

pub(crate) fn push_indices(indices: &[i64], answer: &mut Answer) {
    answer.push("indices", Value::Numbers(indices.to_vec()));
    answer.push("total_index", Value::Number(indices.iter().sum()));
    answer.push("stable", Value::Flag(Some(are_stable(indices))));
}

/// With parameters, even the indices need the factors, which tell what they assume.
pub(crate) fn needs_factors(options: &Options, answer: &Answer) -> bool {
    answer.input.variables().len() > 1
        || options.needs(&["minus", "middle", "plus", "minus_inverse", "plus_inverse"])
}

pub(crate) fn push_loop_factors<K: Carrier>(
    z: &Variable<K>,
    indices: &[i64],
    [minus, plus]: [AnyMatrix; 2],
    options: &Options,
    answer: &mut Answer,
) -> Result<()> {
    let settings = options.settings.inner();
    if answer.input.variables().len() > 1 {
        let z = &Variable::with_parameters(&answer.input, z.polynomials().variable());
        let factors = assumptions(z, [&answer.input, &minus, &plus], &|a| {
            linear::det(&z.functions(), a, &settings)
        })?;
        answer.context.push((
            "assumes",
            Value::Elements(AnyMatrix::list(&z.carrier, factors)),
        ));
    }
    let mut factors = [
        ("minus", minus.clone()),
        ("middle", z.diagonal_of_powers(indices)),
        ("plus", plus.clone()),
    ];
    if options.order() == Order::PlusMinus {
        factors.reverse();
    }
    for (name, factor) in factors {
        answer.push(name, Value::Matrix(factor));
    }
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
    let is_in_function = result
        .input
        .structure()
        .functions
        .depend_on(z.polynomials().variable());
    require(
        !is_in_function,
        "a function has the loop's variable in its argument",
    )?;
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
    if result.input.variables().len() > 1 {
        let z = &Variable::with_parameters(&result.input, z.polynomials().variable());
        check_assumptions(z, [&result.input, &minus, &plus], result)?;
    } else {
        require(
            result.answer.get("assumes").is_none(),
            "without parameters there is no `assumes`",
        )?;
    }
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

/// Each polynomial that must not vanish divides the product of those listed.
fn check_assumptions(
    z: &Variable<Erased>,
    matrices: [&AnyMatrix; 3],
    result: &Check<'_>,
) -> Result<()> {
    let field = &z.carrier;
    let listed = product(field, result.part::<Erased>("assumes")?.entries());
    for factor in assumptions(z, matrices, &|a| {
        verify::det(&z.functions(), a, result.settings)
    })? {
        let quotient = field
            .divide(&listed, &factor)
            .and_then(|quotient| terms_of(field, &quotient));
        // An exponential never vanishes.
        let structure = field.structure().unwrap_or_default();
        let is_polynomial = |term: &Term| {
            let mut named = structure.variables.iter().zip(&term.powers);
            named.all(|(name, &power)| power >= 0 || structure.functions.have_variable(name))
        };
        let divides = quotient.is_some_and(|terms| terms.iter().all(is_polynomial));
        require(
            divides,
            "the factors need an assumption that `assumes` lacks",
        )?;
    }
    Ok(())
}
