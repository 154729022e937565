//! From the functions that an input applies to the variables that stand for them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::factor::{CoefficientField, factor_all};
use crate::matrix::Matrix;
use crate::ring::functions::{Call, Calls, Family, Formula, Frame, Function, Key, Root};
use crate::ring::surds::square_roots::SquareRoots;
use crate::ring::terms::{Structure, used_elements};
use crate::ring::{QQ, Rational, Ring, ZZ};
use crate::{forms, linear};

/// Of an exponential.
const MOST_POWER: i64 = 1_000_000;

/// The structure with the `declared` functions, and the `used` ones too unless those suffice for them.
pub(crate) fn with_calls(
    structure: Structure,
    declared: Vec<Call>,
    used: Vec<Call>,
    settings: &Settings,
) -> Result<Structure> {
    if declared.is_empty() && used.is_empty() {
        return Ok(structure);
    }
    let settings = &settings.inner();
    let mut calls = calls_of(declared, settings)?;
    if !used.iter().all(|call| calls.holds(call)) {
        calls = calls_of([calls.calls, used].concat(), settings)?;
    }
    let names: Vec<String> = calls
        .stand_ins()
        .cloned()
        .chain(calls.variables().into_iter().map(str::to_owned))
        .collect();
    let mut structure = structure.with_variables(names.iter().map(String::as_str));
    structure.functions.0 = Some(Arc::new(calls));
    Ok(structure)
}

fn calls_of(given: Vec<Call>, settings: &Settings) -> Result<Calls> {
    let key = |call: &Call| {
        let argument = call.argument.to_string();
        (argument.len(), argument, call.function)
    };
    let distinct: BTreeMap<_, Call> = given.into_iter().map(|call| (key(&call), call)).collect();
    let calls: Vec<Call> = distinct.into_values().collect();
    let (roots, others): (Vec<&Call>, Vec<&Call>) = calls
        .iter()
        .partition(|call| call.function == Function::Sqrt);
    require_independent(&roots, settings)?;
    Ok(Calls {
        names: calls.iter().map(Call::to_string).collect(),
        families: [
            family_of(&others, 0, settings)?,
            family_of(&others, 1, settings)?,
        ],
        roots: roots.into_iter().map(root_of).collect(),
        calls,
    })
}

fn root_of(call: &Call) -> Root {
    let mut monomial: BTreeMap<String, i64> = BTreeMap::new();
    for (name, power) in call
        .argument
        .0
        .keys()
        .flat_map(|key| &key.powers)
        .filter(|(_, power)| *power < 0)
    {
        let needed = monomial.entry(name.clone()).or_default();
        *needed = (*needed).max((1 - power) / 2);
    }
    let factors: String = monomial
        .iter()
        .map(|(name, power)| format!("*{name}^{power}"))
        .collect();
    Root {
        radicand: call.argument.clone(),
        name: format!("{call}{factors}"),
        monomial: monomial.into_iter().collect(),
    }
}

/// Fails if a product of radicands is a constant times a square, since the sign of its root would be open.
fn require_independent(roots: &[&Call], settings: &Settings) -> Result<()> {
    let variables = roots.iter().flat_map(|call| call.argument.variables());
    let structure = &Structure::of_constants(SquareRoots::coefficients()).with_variables(variables);
    let sums: Vec<_> = roots
        .iter()
        .map(|call| call.argument.to_terms(&structure.variables))
        .collect();
    let used = &used_elements(sums.iter().flatten());
    let factored = factor_all(CoefficientField { structure, used }, sums, 0, settings)?;

    // Elimination over GF(2): the factors of odd multiplicity in a product, and the roots that it is a product of.
    let mut reduced: Vec<[BTreeSet<usize>; 2]> = Vec::new();
    for (k, powers) in factored.powers.iter().enumerate() {
        let mut odd: BTreeSet<usize> = powers
            .iter()
            .filter(|(_, power)| *power % 2 != 0)
            .map(|(&factor, _)| factor)
            .collect();
        let mut involved = BTreeSet::from([k]);
        for [other_odd, others] in &reduced {
            if other_odd.first().is_some_and(|first| odd.contains(first)) {
                odd = &odd ^ other_odd;
                involved = &involved ^ others;
            }
        }
        if odd.is_empty() {
            return Err(open_sign(
                involved
                    .into_iter()
                    .map(|k| format!("`{}`", abridged(&roots[k].to_string())))
                    .collect(),
            ));
        }
        reduced.push([odd, involved]);
    }
    Ok(())
}

fn open_sign(roots: Vec<String>) -> Error {
    Error::Unsupported(match &roots[..] {
        [root] => format!(
            "{root} is the root of a square, so its sign depends on the branch\nhint: write the value that you mean"
        ),
        _ => format!(
            "the signs of {} depend on each other, and on the branch\nhint: write one of them as the product or quotient that you mean",
            roots.join(" and ")
        ),
    })
}

/// The angles for 0, and the real exponents for 1.
fn family_of(calls: &[&Call], part: usize, settings: &Settings) -> Result<Family> {
    let mut family = Family {
        is_angles: part == 0,
        ..Family::default()
    };
    let mut arguments: Vec<Formula> = Vec::new();
    let mut of_tangents = Vec::new();
    for call in calls {
        let argument = call.exponent()[part].clone();
        let argument = if argument.is_negative() {
            argument.negated()
        } else {
            argument
        };
        if argument.is_zero() {
            continue;
        }
        family.functions.insert(call.function);
        if call.function.is_tangent() {
            of_tangents.push(argument.clone());
        }
        if !arguments.contains(&argument) {
            arguments.push(argument);
        }
    }
    family.basis = lattice_basis(&arguments, settings)?;
    family.names = family
        .basis
        .iter()
        .map(|element| format!("exp({})", family.exponent_of(element)))
        .collect();
    let mut exponents = Vec::new();
    for argument in &arguments {
        let own = family
            .exponents(argument)
            .filter(|own| own.iter().all(|power| power.abs() <= MOST_POWER));
        exponents.push(own.ok_or_else(|| {
            Error::limit(format!("the argument {argument} is a multiple of another one past the limit of {MOST_POWER}"))
        })?);
    }
    family.tangents = of_tangents
        .iter()
        .filter_map(|argument| family.exponents(argument))
        .collect();
    family.frames = frames(&exponents, family.basis.len(), settings)?;
    Ok(family)
}

/// The Hermite basis. A constant in the lattice would be its last element, and its exponential no new variable.
fn lattice_basis(arguments: &[Formula], settings: &Settings) -> Result<Vec<Formula>> {
    let mut all = Formula::default();
    let mut denominator = Integer::ONE;
    for (key, coefficient) in arguments.iter().flat_map(|argument| &argument.0) {
        all.0.insert(key.clone(), QQ.one());
        denominator = denominator.lcm(coefficient.denominator().unwrap_or(&Integer::ONE));
    }
    // In the order of writing, so that no element starts with a minus.
    let variables = all.structure().variables;
    let in_order = all
        .to_terms(&variables)
        .into_iter()
        .flat_map(|term| Formula::of_terms(&[term], &variables).0.into_keys());
    let mut keys: Vec<Key> = in_order.collect();
    keys.order_by_key(Key::is_constant);

    let scale = Rational::from(denominator.clone());
    let entry = |i: usize, j: usize| {
        arguments[i]
            .0
            .get(&keys[j])
            .map_or(Integer::ZERO, |c| QQ.mul(c, &scale).numerator)
    };
    let form = forms::hermite(
        &ZZ,
        &Matrix::from_fn(arguments.len(), keys.len(), entry),
        false,
        settings,
    )?
    .form;
    let mut basis = Vec::new();
    for i in 0..form.rows() {
        let mut element = Formula::default();
        for (key, entry) in keys.iter().zip(form.row(i)) {
            element.add_term(
                key.clone(),
                &QQ.fraction(entry, &denominator)
                    .expect("a denominator is not zero"),
            );
        }
        if element.is_zero() {
            break;
        }
        if element.0.keys().all(Key::is_constant) {
            return Err(Error::Unsupported(format!(
                "a combination of the arguments is the constant {element}, and identities between functions of that cannot be decided\n\
                 hint: give the constant a name, as in `sin(x + c)`"
            )));
        }
        basis.push(element);
    }
    Ok(basis)
}

/// The bases that the shortest arguments make up, and the longest; and the lattice's own.
fn frames(arguments: &[Vec<i64>], rank: usize, settings: &Settings) -> Result<Vec<Frame>> {
    let own: Vec<Vec<i64>> = (0..rank)
        .map(|i| (0..rank).map(|j| i64::from(i == j)).collect())
        .collect();
    let longest_first: Vec<Vec<i64>> = arguments.iter().rev().cloned().collect();
    let mut frames = Vec::new();
    for candidates in [arguments, &longest_first, &own] {
        let columns = Matrix::from_fn(rank, candidates.len(), |i, j| {
            Integer::from(candidates[j][i])
        });
        let (pivots, _) = linear::last_minor(&ZZ, &columns, settings)?;
        let mut elements: Vec<Vec<i64>> = pivots
            .iter()
            .map(|pivot| candidates[pivot.1].clone())
            .collect();
        elements.order_by(|a, b| b.cmp(a));
        let Ok(inverse) = linear::inverse(
            &ZZ,
            &Matrix::from_fn(rank, rank, |i, j| elements[i][j].into()),
            settings,
        ) else {
            continue;
        };
        let small =
            inverse.try_map(|entry| entry.to_i64().filter(|entry| entry.abs() <= MOST_POWER));
        let frame = small.map(|small| Frame {
            converse: (0..rank).map(|i| small.row(i).to_vec()).collect(),
            elements,
        });
        frames.extend(frame.filter(|frame| !frames.contains(frame)));
    }
    Ok(frames)
}
