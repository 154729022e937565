//! What must not vanish for a factorization with parameters to hold.

use super::AnyMatrix;
use super::carrier::{AnyField, Carrier, parts_of};
use super::univariate::Variable;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::ring::dense::{exact, normal};
use crate::ring::erased::{Boxed, Erased};
use crate::ring::functions::Elementary;
use crate::ring::internals::Internals;
use crate::ring::terms::{Parts, Term, sum_of, terms_of};
use crate::ring::{Domain, Fraction, GcdDomain, Multivariate, Polynomial, QQ, Ring, product, text};

type Function = Fraction<Polynomial<Boxed>>;
type Determinant<'a> = &'a dyn Fn(&Matrix<Function>) -> Result<Function>;

/// For M, M₋ and M₊: every coefficient must stay finite, and M₊(0) finite and invertible.
pub(super) fn assumptions(
    z: &Variable<Erased>,
    matrices: [&AnyMatrix; 3],
    det: Determinant<'_>,
) -> Result<Vec<Boxed>> {
    let field = z.field();
    let matrices = matrices.map(|a| z.to_functions(a));
    let determinant = det(&matrices[2])?;
    let poles = matrices[2]
        .entries()
        .iter()
        .filter_map(Fraction::denominator);
    let at_zero = product(
        field,
        poles
            .chain([&determinant.numerator])
            .filter_map(|part| part.0.first()),
    );
    let reciprocal = field.divide(&field.one(), &at_zero);
    let parts = matrices
        .iter()
        .flat_map(Matrix::entries)
        .flat_map(|entry| [Some(&entry.numerator), entry.denominator()])
        .flatten();
    let finite = parts
        .flat_map(|part| &part.0)
        .chain(&reciprocal)
        .map(|c| parts_of(field, c))
        .collect();
    let structure = z.carrier.structure().unwrap_or_default();
    let factors = match AnyField::of(&structure.constants()) {
        AnyField::Rational => denominator_factors(QQ, &structure.variables, finite),
        AnyField::Residue(field) => denominator_factors(field, &structure.variables, finite),
        AnyField::Other(field) => denominator_factors(field, &structure.variables, finite),
    };
    let factors = factors
        .into_iter()
        .filter_map(|terms| sum_of(&z.carrier, terms));
    Ok(in_real_terms(&z.carrier, factors.collect()))
}

/// Whether two elements differ by a constant times exponentials.
pub(super) fn are_associates<F: Carrier>(field: &F, a: &F::Elem, b: &F::Elem) -> bool {
    let structure = field.structure().unwrap_or_default();
    let is_unit = |term: &Term| {
        structure
            .variables
            .iter()
            .zip(&term.powers)
            .all(|(name, &power)| power == 0 || name.starts_with("exp("))
    };
    let quotient = field
        .divide(a, b)
        .and_then(|quotient| terms_of(field, &quotient));
    quotient.is_some_and(|terms| {
        terms
            .iter()
            .all(|term| is_unit(term) && term.powers == terms[0].powers)
    })
}

/// Polynomials that must not vanish, with those in exponentials joined to their conjugates and written as functions.
pub(super) fn in_real_terms<F: Carrier>(field: &F, mut factors: Vec<F::Elem>) -> Vec<F::Elem> {
    let Some(functions) = field.structure().as_ref().and_then(Elementary::of) else {
        return factors;
    };
    factors.retain(|factor| !are_associates(field, factor, &field.one()));
    let mut real: Vec<F::Elem> = Vec::new();
    while !factors.is_empty() {
        let mut factor = factors.remove(0);
        let conjugate = field.conjugate(&factor);
        if let Some(place) = factors
            .iter()
            .position(|other| are_associates(field, other, &conjugate))
        {
            factor = field.mul(&factor, &factors.remove(place));
        }
        let terms = terms_of(field, &factor).unwrap_or_default();
        if let Some(tidying) = sum_of(field, functions.tidying_factor(vec![terms])) {
            factor = field.mul(&factor, &tidying);
        }
        if !real.iter().any(|known| field.equal(known, &factor)) {
            real.push(factor);
        }
    }
    real
}

/// Coprime squarefree polynomials whose zeros are the poles of these functions.
fn denominator_factors<K: Carrier>(
    constants: K,
    variables: &[String],
    functions: Vec<Parts>,
) -> Vec<Vec<Term>> {
    let ring = Multivariate::new(constants, variables);
    let count = variables.len();
    let variable = |v: usize| {
        vec![Term {
            powers: (0..count).map(|k| i64::from(k == v)).collect(),
            ..Term::constant(Integer::ONE)
        }]
    };
    let mut waiting = Vec::new();
    let mut factors = Vec::new();
    for parts in functions {
        let divides = |v: &usize| {
            parts.numerator.iter().any(|t| t.powers[*v] < 0)
                || parts
                    .denominator
                    .iter()
                    .any(|d| d.iter().all(|t| t.powers[*v] > 0))
        };
        waiting.extend(
            (0..count)
                .filter(divides)
                .map(variable)
                .chain(parts.denominator.clone())
                .filter_map(|terms| sum_of(&ring, terms)),
        );
    }
    let terms = |f: &_| terms_of(&ring, f).unwrap_or_default();
    let derivative = |f: &_, v: usize| {
        let mut terms = terms(f);
        terms.retain(|term| term.powers[v] > 0);
        for term in terms.iter_mut() {
            (term.numerator, term.powers[v]) = (
                &term.numerator * Integer::from(term.powers[v]),
                term.powers[v] - 1,
            );
        }
        sum_of(&ring, terms).filter(|derivative| !ring.is_zero(derivative))
    };
    while let Some(f) = waiting.pop().map(|f| normal(&ring, &f)) {
        if ring.is_one(&f) || factors.iter().any(|known| ring.equal(known, &f)) {
            continue;
        }
        let shared = |other: &_| Some(ring.gcd(&f, other)).filter(|common| !ring.is_one(common));
        if let Some((at, common)) = factors
            .iter()
            .enumerate()
            .find_map(|(at, known)| Some((at, shared(known)?)))
        {
            waiting.extend([
                exact(&ring, &factors.remove(at), &common),
                exact(&ring, &f, &common),
                common,
            ]);
        } else if let Some(common) = (0..count)
            .filter_map(|v| derivative(&f, v))
            .find_map(|derivative| shared(&derivative))
        {
            waiting.extend([exact(&ring, &f, &common), common]);
        } else {
            factors.push(f);
        }
    }
    factors.sort_by_cached_key(|f| (f.len(), text(&ring, f)));
    factors.iter().map(terms).collect()
}
