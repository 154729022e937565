//! From the elements of a ring to terms and back, and so from one ring to another.

use std::cmp::Ordering;

use super::coefficients::Structure;
use super::term::{Powers, Term};
use super::text::SumWriter;
use crate::base::error::Error;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::matrix::Matrix;
use crate::ring::internals::Internals;
use crate::ring::traits::{Domain, Ring};

pub(crate) fn terms_of<R: Ring>(ring: &R, a: &R::Elem) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    ring.terms(a, &mut terms)?;
    Some(terms)
}

pub(crate) fn write_terms(terms: &[Term], structure: &Structure, out: &mut String) {
    let mut sum = SumWriter::new(out);
    for like in terms.chunk_by(|a, b| a.powers == b.powers) {
        let names = structure.variables.iter().map(String::as_str);
        sum.term(
            |out| structure.coefficients.write_number(like, out),
            names.zip(like[0].powers.iter().copied()),
        );
    }
    sum.finish();
}

/// A constant as an integer, if it is one.
pub(crate) fn integer_of<R: Ring>(
    ring: &R,
    a: &R::Elem,
    scratch: &mut Vec<Term>,
) -> Option<Integer> {
    scratch.clear();
    ring.terms(a, scratch)?;
    match &mut scratch[..] {
        [] => Some(Integer::ZERO),
        [term] if term.is_plain() && term.denominator.is_one() => {
            Some(std::mem::take(&mut term.numerator))
        }
        _ => None,
    }
}

/// The sum of distinct terms in any order.
pub(crate) fn sum_of<R: Ring>(ring: &R, mut terms: Vec<Term>) -> Option<R::Elem> {
    terms.retain(|term| !term.numerator.is_zero());
    terms.sort_by(Term::order);
    ring.assemble(&mut terms, 0)
}

/// The sign of `a`, if it is a real number.
pub(crate) fn sign<R: Ring>(ring: &R, a: &R::Elem) -> Option<Ordering> {
    if !ring.equal(a, &ring.conjugate(a)) {
        return None;
    }
    sign_of_sum(&terms_of(ring, a)?, &ring.structure()?)
}

fn sign_of_sum(terms: &[Term], structure: &Structure) -> Option<Ordering> {
    let coefficients = &structure.coefficients;
    let is_constant = |term: &Term| term.powers.iter().all(|&power| power == 0);
    if !coefficients.is_complex() || !terms.iter().all(is_constant) {
        return None;
    }
    match terms {
        [] => return Some(Ordering::Equal),
        [term] if term.is_plain() => return Some(term.numerator.cmp(&Integer::ZERO)),
        _ => {}
    }
    // A sum of distinct basis elements is not zero, so some precision shows its sign.
    let mut precision = 64;
    loop {
        let mut sum = Integer::ZERO;
        for term in terms {
            let [real_part, _] = coefficients.fixed_point(term, precision);
            sum += real_part;
        }
        if sum.abs() > Integer::from(2 * terms.len()) {
            return Some(sum.cmp(&Integer::ZERO));
        }
        precision *= 2;
    }
}

/// An element as a sum of terms, or else as a quotient of two.
pub(crate) struct Parts {
    pub numerator: Vec<Term>,
    pub denominator: Option<Vec<Term>>,
}

impl Parts {
    pub fn of<R: Ring>(ring: &R, a: &R::Elem) -> Option<Self> {
        if let Some(numerator) = terms_of(ring, a) {
            return Some(Self {
                numerator,
                denominator: None,
            });
        }
        let [numerator, denominator] = ring.quotient_terms(a)?;
        Some(Self {
            numerator,
            denominator: Some(denominator),
        })
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        self.numerator
            .iter()
            .chain(self.denominator.iter().flatten())
    }

    pub fn terms_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        self.numerator
            .iter_mut()
            .chain(self.denominator.iter_mut().flatten())
    }

    /// Appends a quotient with decimal fractions as coefficients. Its denominator starts with 1 if that allows it, and
    /// otherwise with one digit before the point.
    pub fn write_in_decimals(mut self, structure: &Structure, out: &mut String) {
        let common = self
            .terms()
            .fold(Integer::ONE, |common, term| common.lcm(&term.denominator));
        let first = self.denominator.iter().flatten().next();
        let lead = first.map_or(Integer::ONE, |term| {
            (&term.numerator * &common)
                .div_euclid(&term.denominator)
                .abs()
        });
        let divisor = if lead.divides_a_power_of_ten() {
            lead
        } else {
            Integer::from(10).pow(lead.to_string().len() - 1)
        };
        for term in self.terms_mut() {
            term.numerator *= &common;
            term.denominator *= &divisor;
            term.reduce();
        }
        let is_sum = self.numerator.len() > 1;
        out.push_str(if is_sum { "(" } else { "" });
        write_terms(&self.numerator, structure, out);
        out.push_str(if is_sum { ")/(" } else { "/(" });
        write_terms(
            self.denominator.as_deref().unwrap_or_default(),
            structure,
            out,
        );
        out.push(')');
    }

    pub fn assemble<R: Domain>(self, ring: &R) -> Option<R::Elem> {
        let numerator = sum_of(ring, self.numerator)?;
        match self.denominator {
            Some(terms) => ring.divide(&numerator, &sum_of(ring, terms)?),
            None => Some(numerator),
        }
    }
}

/// How the terms of one structure become those of another.
pub(crate) struct Translation {
    /// For each variable, its place in the target.
    places: Vec<Option<usize>>,
    target_variables: usize,
    keeps_variables: bool,
    keeps_coefficients: bool,
}

impl Translation {
    pub fn new(from: &Structure, to: &Structure) -> Self {
        Self {
            places: from
                .variables
                .iter()
                .map(|name| to.variables.iter().position(|other| other == name))
                .collect(),
            target_variables: to.variables.len(),
            keeps_variables: from.variables == to.variables,
            keeps_coefficients: from.coefficients == to.coefficients,
        }
    }

    /// `None` if a term has a variable or a basis element that the target lacks.
    pub fn apply(&self, mut parts: Parts) -> Option<Parts> {
        for term in parts.terms_mut() {
            if term.powers.len() != self.places.len()
                || !self.keeps_coefficients && !term.is_plain()
            {
                return None;
            }
            if self.keeps_variables {
                continue;
            }
            let old = std::mem::replace(
                &mut term.powers,
                Powers::from_elem(0, self.target_variables),
            );
            for (power, place) in old.into_iter().zip(&self.places) {
                if power != 0 {
                    term.powers[(*place)?] = power;
                }
            }
        }
        Some(parts)
    }
}

pub(crate) fn not_an_element((i, j): (usize, usize)) -> Error {
    Error::Invalid(format!(
        "the entry in row {} and column {} is not an element of the ring",
        i + 1,
        j + 1
    ))
}

/// The same matrix over another built-in ring, matching variables by name; or the first entry that is not in it.
pub(crate) fn convert<R: Ring, S: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    target: &S,
) -> Result<Matrix<S::Elem>, (usize, usize)> {
    let translation = Translation::new(
        &ring.structure().unwrap_or_default(),
        &target.structure().unwrap_or_default(),
    );
    convert_by(ring, a, target, &|parts| translation.apply(parts))
}

/// The same, where `translate` gives the terms of the target.
pub(crate) fn convert_by<R: Ring, S: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    target: &S,
    translate: &(dyn Fn(Parts) -> Option<Parts> + Sync),
) -> Result<Matrix<S::Elem>, (usize, usize)> {
    let converted = |value: &R::Elem| {
        if let Some(small) = ring.small(value) {
            return Some(target.integer(small.into()));
        }
        translate(Parts::of(ring, value)?)?.assemble(target)
    };
    let count = a.entries().len();
    let mut entries = Vec::with_capacity(count);
    for (at, entry) in parallel::map(count, count > 64, &|at| converted(&a.entries()[at]))
        .into_iter()
        .enumerate()
    {
        entries.push(entry.ok_or((at / a.cols(), at % a.cols()))?);
    }
    Ok(Matrix::from_vec(a.rows(), a.cols(), entries))
}
