//! Over Q: exact elimination while the numbers stay short, and primes where they would grow.

use super::basis::Basis;
use super::checked_words::CheckedWords;
use super::det_images::{det_by_images, hadamard_bits};
use super::effort::{Effort, Outcome};
use super::field::{SparseField, rank_in};
use super::integers::{eliminate_units, eliminate_units_in_words};
use super::ldu::{self, Factors, Wanted};
use super::ldu_images::ldu_by_images;
use super::lifting::lift;
use super::low_rank::rank_of_whole_numbers;
use super::markowitz::{self, Limit};
use super::relations::{is_highest_rank, rank_by_relations};
use super::remainder::{Remainder, Rule};
use super::system::System;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::det;
use crate::matrix::sparse::{Line, Sparse};
use crate::modular::word::primes;
use crate::ring::dense::make_primitive;
use crate::ring::matrices::clear_denominators;
use crate::ring::{Domain, PrimeField, QQ, Rational, Rationals, ZZ};

/// Integer rows without a common factor, and what they were divided by unless that is 1.
fn primitive_rows(a: Sparse<Rational>) -> (Sparse<Integer>, Vec<Rational>) {
    let mut rows = Vec::with_capacity(a.rows.len());
    let mut contents = Vec::new();
    for row in a.rows {
        let is_whole = row.iter().all(|(_, value)| value.denominator().is_none());
        if is_whole && row.iter().any(|(_, value)| value.numerator().bits() == 1) {
            rows.push(
                row.into_iter()
                    .map(|(j, value)| (j, value.numerator))
                    .collect(),
            );
            continue;
        }
        let (mut numerators, denominator) =
            clear_denominators(&QQ, row.iter().map(|entry| &entry.1));
        let last = numerators.last().cloned();
        make_primitive(&ZZ, &mut numerators);
        if let Some((before, after)) = last.zip(numerators.last()) {
            contents.extend(QQ.divide(&before.into(), &(after * denominator).into()));
        }
        rows.push(row.iter().map(|entry| entry.0).zip(numerators).collect());
    }
    (Sparse { rows, cols: a.cols }, contents)
}

impl SparseField for Rationals {
    fn sparse_rank(&self, a: Sparse<Rational>, effort: Effort<'_>) -> Result<Option<usize>> {
        rank_of_integers(primitive_rows(a).0.into_wide(), effort.settings).map(Some)
    }

    fn det_factors(&self, a: Sparse<Rational>, settings: &Settings) -> Result<Vec<Rational>> {
        let (a, mut factors) = primitive_rows(a);
        if let Some(value) = det_by_units(&a, settings)? {
            factors.push(value.into());
        } else if let Some(mut pivots) = det_by_short_fractions(&a, settings)? {
            factors.append(&mut pivots);
        } else {
            factors.push(det_by_primes(&a, settings)?.into());
        }
        Ok(factors)
    }

    fn factors(
        &self,
        a: &Sparse<Rational>,
        wanted: Wanted,
        effort: Effort<'_>,
    ) -> Result<Option<Factors<Rational>>> {
        if a.values().all(|value| value.denominator().is_none()) {
            if let Some(short) =
                ldu::eliminate(&QQ, a, wanted, tuning().short_fraction_weight, effort)?
            {
                return Ok(Some(short));
            }
            if let Some(long) = ldu_by_images(
                &a.map(|value| Some(value.numerator().clone())),
                wanted,
                effort,
            )? {
                return Ok(Some(long.map(|value| value.clone().into())));
            }
            if effort.may_decline {
                return Ok(None);
            }
        }
        ldu::eliminate(&QQ, a, wanted, usize::MAX, effort)
    }

    fn first_basis(
        &self,
        a: &Sparse<Rational>,
        attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Basis>> {
        let field = PrimeField::of(primes::nth(attempt));
        let p = field.modulus();
        let image = a.try_map(|value| {
            let denominator = value
                .denominator()
                .map_or(1, |denominator| denominator.residue(p));
            let residue = field.divide(&value.numerator().residue(p), &denominator)?;
            Some((residue != 0).then_some(residue))
        });
        match image {
            Some(image) => Basis::first(&field, &image, effort.settings).map(Outcome::Found),
            None => Ok(Outcome::Unlucky),
        }
    }

    fn solve_system(
        &self,
        system: &System<Rational>,
        attempt: usize,
        effort: Effort<'_>,
    ) -> Result<Outcome<Vec<Line<Rational>>>> {
        lift(system, primes::nth(attempt), effort)
    }
}

/// Unit pivots leave less to prove. What they leave is settled by one image if that has the highest rank that the pattern
/// allows, and else by relations.
fn rank_of_integers(mut a: Sparse<Integer>, settings: &Settings) -> Result<usize> {
    let mut pivots = 0;
    let mut has_units = true;
    if let Some(mut state) = eliminate_units_in_words(&a, settings)? {
        pivots = state.pivots.len();
        if state.rest.is_dense() {
            return Ok(pivots + rank_of_whole_numbers(&state.take_words(settings)?, settings)?);
        }
        a = state.rest_as_integers();
        has_units = false;
    }
    let prime = primes::nth(0);
    let of_image = rank_in(&PrimeField::of(prime), a.residues(prime), settings)?;
    if is_highest_rank(&a, of_image) {
        return Ok(pivots + of_image);
    }
    if has_units && a.shorter_side() - of_image > tuning().lifted_relations {
        let mut state = eliminate_units(a, settings)?;
        pivots = state.pivots.len();
        if state.rest.is_dense() {
            return Ok(pivots + rank_of_whole_numbers(&state.take_dense(&ZZ, settings)?, settings)?);
        }
        a = state.rest;
    }
    let rest = rank_by_relations(
        &QQ,
        a.to_rationals(),
        Effort {
            settings,
            may_decline: false,
        },
    )?;
    Ok(pivots + rest.expect("lifting does not decline"))
}

/// `None` unless unit pivots, in machine words, leave a dense rest whose longer entries do not call for more primes.
fn det_by_units(a: &Sparse<Integer>, settings: &Settings) -> Result<Option<Integer>> {
    let Some(mut state) = eliminate_units_in_words(a, settings)? else {
        return Ok(None);
    };
    let Some(signs) = state.det_factors(&CheckedWords, a.cols) else {
        return Ok(Some(Integer::ZERO));
    };
    if !state.rest.is_dense() || hadamard_bits(&state.rest_as_integers()) > hadamard_bits(a) {
        return Ok(None);
    }
    let rest = state.take_words(settings)?.map_into(Integer::from);
    Ok(Some(
        det(&ZZ, &rest, settings)? * Integer::from(signs.into_iter().product::<i64>()),
    ))
}

/// The factors of the determinant, unless the fractions grow or fill comes. A weighted tree has neither.
fn det_by_short_fractions(
    a: &Sparse<Integer>,
    settings: &Settings,
) -> Result<Option<Vec<Rational>>> {
    let rule = Rule {
        admits: &|_| true,
        is_overgrown: &|value: &Rational| {
            value
                .denominator()
                .is_some_and(|denominator| denominator.bits() > 128)
        },
    };
    let mut state = Remainder::of(a.to_rationals());
    markowitz::eliminate(&QQ, &mut state, &rule, Limit::Growth(1.5), settings)?;
    let Some(mut factors) = state.det_factors(&QQ, a.cols) else {
        return Ok(Some(vec![Integer::ZERO.into()]));
    };
    if !state.rest.is_dense() || state.rest.cols > tuning().sparse_side {
        return Ok(None);
    }
    factors.push(det(&QQ, &state.take_dense(&QQ, settings)?, settings)?);
    Ok(Some(factors))
}

fn det_by_primes(a: &Sparse<Integer>, settings: &Settings) -> Result<Integer> {
    let mut attempt = 0;
    loop {
        let prime = primes::nth(attempt);
        let basis = Basis::any(&PrimeField::of(prime), a.residues(prime), settings)?;
        if basis.rows.len() == a.cols {
            return det_by_images(a, &basis, settings);
        }
        if attempt == 0 && rank_of_integers(a.clone(), settings)? < a.cols {
            return Ok(Integer::ZERO);
        }
        attempt += 1;
    }
}
