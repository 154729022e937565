//! Birkhoff and Wiener–Hopf factorizations as reports.

use std::fmt::Write;

use super::assumptions::assumptions;
use super::carrier::Carrier;
use super::univariate::{Variable, in_variable};
use super::{AnyMatrix, Operation, Report, Request, Value};
use crate::base::error::{Error, Result};
use crate::birkhoff::clancey_gohberg::{self, Round};
use crate::birkhoff::{Loop, Order, are_stable};
use crate::linear::{det, inverse};
use crate::ring::matrices::diagonal;
use crate::ring::{RingMatrix, text};
use crate::wiener_hopf::{Contour, wiener_hopf};

pub(super) fn run(request: &Request, report: &mut Report) -> Result<()> {
    let variables = report.input.variables();
    let name = match (&request.variable, &variables[..]) {
        (Some(name), _) | (None, [name]) => name.clone(),
        _ => "z".to_owned(),
    };
    if !variables.is_empty() && !variables.contains(&name) {
        return Err(Error::Invalid(format!(
            "the matrix has no variable `{name}`; name the loop's variable (var) among {}",
            variables.join(", ")
        )));
    }
    let input = report.input.recast(&report.input.structure().with_variables([name.as_str()]))?;
    report.label.structure = input.structure();
    report.label.rational = true;
    report.label.inverted.insert(name.clone());
    let order = if request.order == Order::MinusPlus { "minus-plus" } else { "plus-minus" };
    report.context.extend([("order", Value::Text(order.into())), ("variable", Value::Text(name.clone()))]);
    in_variable!(input, &name, z => if request.operation == Operation::Birkhoff { birkhoff(request, z, &input, report) } else { on_circle(request, z, &input, report) })
}

fn birkhoff<F: Carrier, K: Carrier>(
    request: &Request,
    z: &Variable<'_, F, K>,
    input: &AnyMatrix,
    report: &mut Report,
) -> Result<()> {
    let entries = z.to_laurent(
        input,
        "a ring of Laurent polynomials\nhint: `wiener-hopf` factors matrices of rational functions",
    )?;
    let m = Loop::new(&z.laurent, &entries, request.order, &request.settings)?;
    let found = if request.steps {
        let (mut steps, mut count) = (String::new(), 0);
        let mut watch = |round: Round<'_, K::Elem>| {
            count += 1;
            describe(z, &round, count, &mut steps).unwrap_or(());
        };
        let (raw, normalised) = clancey_gohberg::factor(&m, &mut watch, &request.settings)?;
        let transposed = if request.order == Order::PlusMinus { "The steps work on the transpose.\n" } else { "" };
        report.push(
            "steps",
            Value::Text(format!("{transposed}{steps}Last, the raw factors are brought to the normal form.")),
        );
        report.push("raw_minus", Value::Matrix(z.of_laurent(&raw.minus)));
        report.push("raw_plus", Value::Matrix(z.of_laurent(&raw.plus)));
        normalised
    } else if needs_factors(request, report) {
        m.factor(&request.settings)?
    } else {
        return m.indices(&request.settings).map(|indices| push_indices(&indices, report));
    };
    let factors = || [&found.minus, &found.plus].map(|factor| z.of_laurent(factor));
    push_indices(&found.indices, report);
    push_factors(request, z, &found.indices, &factors, report)
}

fn describe<F: Carrier, K: Carrier>(
    z: &Variable<'_, F, K>,
    round: &Round<'_, K::Elem>,
    count: usize,
    out: &mut String,
) -> std::fmt::Result {
    let (order, name) = (round.order.iter().map(|i| i + 1).collect::<Vec<_>>(), z.polynomials().variable());
    writeln!(
        out,
        "Step {count}. Take the rows in the order {order:?}, and the powers {:?} of {name} out of them:",
        round.powers
    )?;
    writeln!(out, "{}", RingMatrix::over(&z.laurent, round.rest.clone()))?;
    let Some((row, multiples)) = round.operation else {
        return writeln!(out, "The constant terms are independent: this is the raw plus factor.");
    };
    let added = multiples
        .iter()
        .enumerate()
        .filter(|(_, c)| !z.field().is_zero(c))
        .map(|(i, c)| format!(" + ({})*row {}", text(z.field(), c), i + 1));
    writeln!(out, "Row {}{} vanishes at {name} = 0, and replaces row {0}.", row + 1, added.collect::<String>())
}

fn on_circle<F: Carrier, K: Carrier>(
    request: &Request,
    z: &Variable<'_, F, K>,
    input: &AnyMatrix,
    report: &mut Report,
) -> Result<()> {
    let (functions, entries) = (z.functions(), z.to_functions(input));
    let found = wiener_hopf(
        &functions,
        &entries,
        &Contour { radius: &request.radius, order: request.order, digits: request.digits },
        &request.settings,
    )?;
    let flag = |value| Value::Flag(Some(value));
    report.context.extend([
        ("radius", Value::Text(request.radius.to_string())),
        ("exact", flag(found.is_exact())),
        ("proved", flag(found.is_proved())),
    ]);
    if let Some(exponent) = found.residual_exponent() {
        report.context.extend([
            ("digits", Value::Number(request.digits as i64)),
            ("residual", Value::Text(format!("1e{exponent}"))),
        ]);
    }
    push_indices(found.indices(), report);
    report.push("zeros_inside", Value::Number(found.zero_counts().0 as i64));
    report.push("zeros_outside", Value::Number(found.zero_counts().1 as i64));
    report.points = [found.zeros.clone(), found.poles.clone()];
    push_factors(
        request,
        z,
        found.indices(),
        &|| [&found.minus, &found.plus].map(|factor| z.of_functions(factor)),
        report,
    )
}

fn push_indices(indices: &[i64], report: &mut Report) {
    report.push("indices", Value::Numbers(indices.to_vec()));
    report.push("total_index", Value::Number(indices.iter().sum()));
    report.push("stable", Value::Flag(Some(are_stable(indices))));
}

/// With parameters, even the indices need the factors, which tell what they assume.
fn needs_factors(request: &Request, report: &Report) -> bool {
    report.input.variables().len() > 1 || request.needs(&["minus", "middle", "plus", "minus_inverse", "plus_inverse"])
}

fn push_factors<F: Carrier, K: Carrier>(
    request: &Request,
    z: &Variable<'_, F, K>,
    indices: &[i64],
    factors: &dyn Fn() -> [AnyMatrix; 2],
    report: &mut Report,
) -> Result<()> {
    if !needs_factors(request, report) {
        return Ok(());
    }
    let powers: Vec<F::Elem> = indices.iter().map(|&k| z.raise(k, &[z.field().one()])).collect();
    let ([minus, plus], middle) =
        (factors(), AnyMatrix::over(z.carrier, diagonal(z.carrier, (indices.len(), indices.len()), &powers)));
    if report.input.variables().len() > 1 {
        let factors =
            assumptions(z, [&report.input, &minus, &plus], &|a| det(&z.functions(), a, &request.settings.inner()))?;
        report.context.push(("assumes", Value::Elements(AnyMatrix::list(z.carrier, factors))));
    }
    let mut parts = vec![("minus", minus.clone()), ("middle", middle), ("plus", plus.clone())];
    if request.order == Order::PlusMinus {
        parts.reverse();
    }
    for (name, factor) in [("minus_inverse", minus), ("plus_inverse", plus)] {
        if request.inverses && request.needs(&[name]) || request.show.as_deref() == Some(name) {
            parts.push((
                name,
                AnyMatrix::over(z.carrier, inverse(z.carrier, factor.typed::<F>(), &request.settings.inner())?),
            ));
        }
    }
    parts.into_iter().for_each(|(name, matrix)| report.push(name, Value::Matrix(matrix)));
    Ok(())
}
