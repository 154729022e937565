//! Birkhoff and Wiener–Hopf factorizations as reports.

use std::fmt::Write;

use super::carrier::{Carrier, Parts};
use super::univariate::{Variable, in_variable};
use super::{AnyMatrix, Operation, Report, Request, Value};
use crate::birkhoff::clancey_gohberg::{self, Round};
use crate::birkhoff::{Contour, Loop, Order, are_stable, wiener_hopf};
use crate::error::{Error, Result};
use crate::integer::Integer;
use crate::linear::{det, inverse};
use crate::ring::dense::exact;
use crate::ring::matrices::diagonal;
use crate::ring::term::{Structure, Term, sum_of};
use crate::ring::{GcdDomain, Multivariate, Ring, RingMatrix, text};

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
    let input = report.input.recast(&report.input.spec().with_variables([name.as_str()]))?;
    report.label.structure = input.spec().structure;
    report.label.rational = true;
    report.label.inverted.push(name.clone());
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
    } else {
        m.factor(&request.settings)?
    };
    let factors = || [&found.minus, &found.plus].map(|factor| z.of_laurent(factor));
    let scalars = || {
        [found.minus.entries(), found.plus.entries(), entries.entries()]
            .into_iter()
            .flatten()
            .flat_map(|entry| entry.coefficients().to_vec())
            .collect()
    };
    push_indices(z, &found.indices, &|| Ok((scalars(), m.constant().clone())), report)?;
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
    let conditions = || {
        let all = [found.minus.entries(), found.plus.entries(), entries.entries()].into_iter().flatten();
        let scalars = all
            .flat_map(|entry| [Some(&entry.numerator), entry.denominator()])
            .flatten()
            .flat_map(|part| part.0.clone())
            .collect();
        // At a tiny circle M₊(0) must be finite and invertible; at a huge one M₊ is unimodular.
        let determinant = det(&functions, &found.plus, &request.settings.inner())?;
        let poles = found.plus.entries().iter().filter_map(|entry| entry.denominator());
        Ok((scalars, crate::ring::product(z.field(), poles.chain([&determinant.numerator]).map(|part| &part.0[0]))))
    };
    push_indices(z, found.indices(), &conditions, report)?;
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

/// Coefficients that must stay finite, and one that must stay nonzero.
type Conditions<'a, E> = &'a dyn Fn() -> Result<(Vec<E>, E)>;

fn push_indices<F: Carrier, K: Carrier>(
    z: &Variable<'_, F, K>,
    indices: &[i64],
    conditions: Conditions<'_, K::Elem>,
    report: &mut Report,
) -> Result<()> {
    report.push("indices", Value::Numbers(indices.to_vec()));
    report.push("total_index", Value::Number(indices.iter().sum()));
    report.push("stable", Value::Flag(Some(are_stable(indices))));
    let structure = z.carrier.structure().unwrap_or_default();
    if structure.variables.len() > 1 {
        let (mut finite, nonzero) = conditions()?;
        finite.extend(z.field().divide(&z.field().one(), &nonzero));
        let factors =
            denominator_factors::<F::Scalars>(&structure, finite.iter().map(|c| Parts::of_carried(z.field(), c)));
        report.context.push((
            "assumes",
            Value::Elements(AnyMatrix::list(
                z.carrier,
                factors.into_iter().filter_map(|terms| sum_of(z.carrier, terms)).collect(),
            )),
        ));
    }
    Ok(())
}

/// Coprime squarefree polynomials whose zeros are the poles of these functions.
fn denominator_factors<K: Carrier>(structure: &Structure, functions: impl Iterator<Item = Parts>) -> Vec<Vec<Term>> {
    let Some(ring) = Multivariate::<K>::with_structure(structure) else { return Vec::new() };
    let count = structure.variables.len();
    let variable = |v: usize| {
        vec![Term { powers: (0..count).map(|k| i64::from(k == v)).collect(), ..Term::constant(Integer::ONE) }]
    };
    let (mut waiting, mut factors) = (Vec::new(), Vec::new());
    for parts in functions {
        let divides = |v: &usize| {
            parts.numerator.iter().any(|t| t.powers[*v] < 0)
                || parts.denominator.iter().any(|d| d.iter().all(|t| t.powers[*v] > 0))
        };
        waiting.extend(
            (0..count)
                .filter(divides)
                .map(variable)
                .chain(parts.denominator.clone())
                .filter_map(|terms| sum_of(&ring, terms)),
        );
    }
    let terms = |f: &_| crate::ring::term::terms_of(&ring, f).unwrap_or_default();
    let derivative = |f: &_, v: usize| {
        let mut terms = terms(f);
        terms.retain(|term| term.powers[v] > 0);
        terms.iter_mut().for_each(|term| {
            (term.numerator, term.powers[v]) = (&term.numerator * Integer::from(term.powers[v]), term.powers[v] - 1)
        });
        sum_of(&ring, terms).filter(|derivative| !ring.is_zero(derivative))
    };
    while let Some(f) = waiting.pop().map(|f| crate::ring::dense::normal(&ring, &f)) {
        if ring.is_one(&f) || factors.iter().any(|known| ring.equal(known, &f)) {
            continue;
        }
        let shared = |other: &_| Some(ring.gcd(&f, other)).filter(|common| !ring.is_one(common));
        if let Some((at, common)) = factors.iter().enumerate().find_map(|(at, known)| Some((at, shared(known)?))) {
            waiting.extend([exact(&ring, &factors.remove(at), &common), exact(&ring, &f, &common), common]);
        } else if let Some(common) =
            (0..count).filter_map(|v| derivative(&f, v)).find_map(|derivative| shared(&derivative))
        {
            waiting.extend([exact(&ring, &f, &common), common]);
        } else {
            factors.push(f);
        }
    }
    factors.sort_by_cached_key(|f| (f.len(), text(&ring, f)));
    factors.iter().map(terms).collect()
}

fn push_factors<F: Carrier, K: Carrier>(
    request: &Request,
    z: &Variable<'_, F, K>,
    indices: &[i64],
    factors: &dyn Fn() -> [AnyMatrix; 2],
    report: &mut Report,
) -> Result<()> {
    if !request.needs(&["minus", "middle", "plus", "minus_inverse", "plus_inverse"]) {
        return Ok(());
    }
    let powers: Vec<F::Elem> = indices.iter().map(|&k| z.raise(k, &[z.field().one()])).collect();
    let ([minus, plus], middle) =
        (factors(), AnyMatrix::over(z.carrier, diagonal(z.carrier, (indices.len(), indices.len()), &powers)));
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
