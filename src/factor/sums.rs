//! Many sums of terms at once, over any built-in field, with one list of irreducible polynomials for all.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::over_number_fields::Norms;
use super::separable::{self, Powers, Sparse, Splitter, remove};
use super::trager::Tower;
use super::{over_integers, over_large_fields, over_prime_fields};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::ring::algebraic;
use crate::ring::constants::constants_of;
use crate::ring::prime_field::Residues;
use crate::ring::surds::square_roots::{Generators, SquareRoots};
use crate::ring::terms::{BasisElement, Structure, Term, sum_of, terms_of};
use crate::ring::{GcdDomain, Multivariate, QQ, Ring, Surds, ZZ, text};

/// What the factors are irreducible over: the least subfield of the coefficients that holds these basis elements.
#[derive(Clone, Copy)]
pub(crate) struct CoefficientField<'a> {
    pub structure: &'a Structure,
    pub used: &'a BTreeSet<BasisElement>,
}

pub(crate) struct Factorizations {
    /// By degree and then by length. Over Q they are primitive with a positive leading coefficient, and otherwise monic.
    pub irreducibles: Vec<Vec<Term>>,
    /// For each sum, positions in that list and their powers. Its constant is left out.
    pub powers: Vec<BTreeMap<usize, i64>>,
}

/// The factors of the first `shared` sums are likely to divide others, and are tried on them first.
pub(crate) fn factor_all(
    field: CoefficientField<'_>,
    sums: Vec<Vec<Term>>,
    shared: usize,
    settings: &Settings,
) -> Result<Factorizations> {
    let Structure {
        variables,
        coefficients,
        ..
    } = field.structure;
    if let Some(residues) = coefficients.get::<Residues>() {
        let ring = &Multivariate::new(residues.field(), variables);
        return in_ring(
            ring,
            &|f, main| over_prime_fields::split(ring, f, main, settings),
            sums,
            shared,
            settings,
        );
    }
    if coefficients.is_rational()
        || coefficients.get::<SquareRoots>().is_some() && field.used.is_empty()
    {
        let ring = &Multivariate::new(ZZ, variables);
        let sums = sums.into_iter().map(without_denominators).collect();
        return in_ring(
            ring,
            &|f, main| over_integers::split(ring, f, main, settings),
            sums,
            shared,
            settings,
        );
    }
    if coefficients.get::<SquareRoots>().is_some() {
        let ring = &Multivariate::new(Surds::new(QQ), variables);
        let Generators(generators) = Generators::of(field.used);
        let tower = Tower { ring, settings };
        return in_ring(
            ring,
            &|f, main| tower.split(f, main, &generators),
            sums,
            shared,
            settings,
        );
    }
    if !coefficients.is_domain() {
        let name = coefficients.full_name();
        return Err(Error::Unsupported(format!(
            "polynomials over {name} have no unique factors, since the modulus is not prime"
        )));
    }
    let ring = &Multivariate::new(constants_of(coefficients), variables);
    match coefficients
        .get::<algebraic::Tower>()
        .filter(|tower| !tower.is_finite())
    {
        Some(tower) => {
            let norms = Norms {
                ring,
                tower,
                settings,
            };
            in_ring(
                ring,
                &|f, main| norms.split(f, main),
                sums,
                shared,
                settings,
            )
        }
        None => in_ring(
            ring,
            &|f, main| over_large_fields::split(ring, f, main, settings),
            sums,
            shared,
            settings,
        ),
    }
}

fn without_denominators(mut terms: Vec<Term>) -> Vec<Term> {
    let fractions = terms.iter().filter(|term| !term.denominator.is_one());
    let common = fractions.fold(Integer::ONE, |common, term| common.lcm(&term.denominator));
    for term in terms.iter_mut().filter(|_| !common.is_one()) {
        term.numerator *=
            common.div_euclid(&std::mem::replace(&mut term.denominator, Integer::ONE));
    }
    terms
}

/// The powers of variables in a sum, and the rest.
fn take_out_variables<C: GcdDomain>(
    ring: &Multivariate<C>,
    mut terms: Vec<Term>,
) -> (Powers<C>, Sparse<C>) {
    let coefficients = ring.coefficient_ring();
    let mut powers = Vec::new();
    for variable in 0..ring.variables().len() {
        let lowest = terms
            .iter()
            .map(|term| term.powers[variable])
            .min()
            .unwrap_or(0);
        if lowest != 0 {
            for term in &mut terms {
                term.powers[variable] -= lowest;
            }
            powers.push((
                ring.in_variable(variable, vec![coefficients.zero(), coefficients.one()]),
                lowest,
            ));
        }
    }
    (
        powers,
        sum_of(ring, terms).expect("the ring holds the coefficients"),
    )
}

fn in_ring<C: GcdDomain>(
    ring: &Multivariate<C>,
    split: Splitter<'_, C>,
    sums: Vec<Vec<Term>>,
    shared: usize,
    settings: &Settings,
) -> Result<Factorizations> {
    // Equal polynomials are factored once.
    let mut distinct: Vec<Sparse<C>> = Vec::new();
    let mut by_outline: HashMap<(usize, String), Vec<usize>> = HashMap::new();
    let mut parts = Vec::new();
    let mut distinct_shared = 0;
    for (k, terms) in sums.into_iter().enumerate() {
        let (variables, rest) = take_out_variables(ring, terms);
        let middle = rest
            .coefficients()
            .get(rest.len() / 2)
            .map(|c| text(ring.coefficient_ring(), c));
        let alike = by_outline
            .entry((rest.len(), middle.unwrap_or_default()))
            .or_default();
        let position = alike
            .iter()
            .copied()
            .find(|&at| ring.equal(&distinct[at], &rest))
            .unwrap_or(distinct.len());
        if position == distinct.len() {
            alike.push(position);
            distinct.push(rest);
        }
        if k < shared {
            distinct_shared = distinct.len();
        }
        parts.push((variables, position));
    }

    let factor = |f: &Sparse<C>, known: &[Sparse<C>]| -> Result<Powers<C>> {
        let mut rest = f.clone();
        let mut powers = Vec::new();
        if ring.is_zero(f) {
            return Ok(powers);
        }
        for irreducible in known {
            powers.push((irreducible.clone(), remove(ring, &mut rest, irreducible)));
        }
        powers.retain(|power| power.1 > 0);
        powers.extend(separable::factor(ring, rest, split, &settings.inner())?);
        Ok(powers)
    };
    let mut known: Vec<Sparse<C>> = Vec::new();
    let mut factored = Vec::new();
    for f in &distinct[..distinct_shared] {
        const MOST_KNOWN: usize = 200;
        settings.report("factoring", factored.len(), distinct.len())?;
        let powers = factor(f, &known)?;
        for (irreducible, _) in &powers {
            if known.len() < MOST_KNOWN && !known.iter().any(|other| ring.equal(other, irreducible))
            {
                known.push(irreducible.clone());
            }
        }
        factored.push(powers);
    }
    factored.extend(parallel::try_map(
        distinct.len() - distinct_shared,
        true,
        &|k| {
            settings.report("factoring", distinct_shared + k, distinct.len())?;
            factor(&distinct[distinct_shared + k], &known)
        },
    )?);
    Ok(listed(ring, &parts, &factored))
}

/// Each sum has its powers of variables, and a position among the `factored`.
fn listed<C: GcdDomain>(
    ring: &Multivariate<C>,
    sums: &[(Powers<C>, usize)],
    factored: &[Powers<C>],
) -> Factorizations {
    let keyed = |powers: &Powers<C>| -> Vec<_> {
        let key = |f: &Sparse<C>| {
            (
                f.terms().map(|term| term.0.iter().sum::<u64>()).max(),
                f.len(),
                text(ring, f),
            )
        };
        powers.iter().map(|(f, _)| key(f)).collect()
    };
    let lists: Vec<&Powers<C>> = sums.iter().map(|sum| &sum.0).chain(factored).collect();
    let keys: Vec<_> = lists.iter().map(|powers| keyed(powers)).collect();
    let all: BTreeMap<_, _> = keys
        .iter()
        .flatten()
        .zip(lists.iter().copied().flatten())
        .collect();
    let positions: BTreeMap<_, usize> = all.keys().copied().zip(0..).collect();

    let mut powers = Vec::new();
    for (k, (_, position)) in sums.iter().enumerate() {
        let mut own = BTreeMap::new();
        for list in [k, sums.len() + position] {
            for (key, (_, power)) in keys[list].iter().zip(lists[list]) {
                *own.entry(positions[key]).or_default() += power;
            }
        }
        powers.push(own);
    }
    let irreducibles = all
        .values()
        .map(|(f, _)| terms_of(ring, f).expect("a factor lies in the field"));
    Factorizations {
        irreducibles: irreducibles.collect(),
        powers,
    }
}
