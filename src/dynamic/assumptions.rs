//! What must not vanish for a result with parameters to hold.

use super::AnyMatrix;
use super::answer::Answer;
use super::carrier::{AnyField, Carrier, parts_of};
use super::check::{Check, inside, missing};
use super::univariate::Variable;
use super::value::Value;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear;
use crate::matrix::Matrix;
use crate::ring::dense::{exact, normal};
use crate::ring::erased::{Boxed, Erased};
use crate::ring::functions::Elementary;
use crate::ring::internals::Internals;
use crate::ring::terms::{Parts, Term, sum_of, terms_of};
use crate::ring::transfer::Function;
use crate::ring::{Domain, GcdDomain, Multivariate, Polynomial, QQ, Ring, product, text};
use crate::verify::{self, require};

/// Gathers what a result needs of its parameters.
pub(crate) type Collect<'a> = &'a dyn Fn(&Answer, &mut Assumptions<'_>) -> Result<()>;

pub(crate) struct Assumptions<'a> {
    pub z: Variable<Erased>,
    pub settings: &'a Settings,
    /// Whether determinants come from the checks' own elimination.
    is_for_a_check: bool,
    /// Functions of the parameters that must have no pole.
    finite: Vec<Parts>,
}

impl<'a> Assumptions<'a> {
    /// Adds `assumes` to a result that has parameters beside its main variable.
    pub fn record(answer: &mut Answer, settings: &'a Settings, collect: Collect<'_>) -> Result<()> {
        if let Some(assumptions) = Self::of(answer, &settings.inner(), false, collect)? {
            let list = AnyMatrix::list(&assumptions.z.carrier, assumptions.polynomials());
            answer.record("assumes", Value::Elements(list));
        }
        Ok(())
    }

    /// Each polynomial that must not vanish divides the product of those listed.
    pub fn check(result: &Check<'a>, collect: Collect<'_>) -> Result<()> {
        let Some(assumptions) = Self::of(result.answer, result.settings, true, collect)? else {
            let is_absent = result.answer.get("assumes").is_none();
            return require(is_absent, "without parameters there is no `assumes`");
        };
        let field = &assumptions.z.carrier;
        let structure = field.structure().unwrap_or_default();
        let listed = product(field, result.part::<Erased>("assumes")?.entries());
        // An exponential never vanishes.
        let is_polynomial = |term: &Term| {
            let mut named = structure.variables.iter().zip(&term.powers);
            named.all(|(name, &power)| power >= 0 || structure.functions.have_variable(name))
        };
        for factor in assumptions.polynomials() {
            let quotient = field
                .divide(&listed, &factor)
                .and_then(|quotient| terms_of(field, &quotient));
            let divides = quotient.is_some_and(|terms| terms.iter().all(is_polynomial));
            require(
                divides,
                "the factors need an assumption that `assumes` lacks",
            )?;
        }
        Ok(())
    }

    fn of<'b>(
        answer: &Answer,
        settings: &'b Settings,
        is_for_a_check: bool,
        collect: Collect<'_>,
    ) -> Result<Option<Assumptions<'b>>> {
        let Some(name) = answer.text("variable").filter(|_| answer.has_parameters()) else {
            return Ok(None);
        };
        let mut assumptions = Assumptions {
            z: Variable::with_parameters(&answer.input.with_variable(&name)?, &name),
            settings,
            is_for_a_check,
            finite: Vec::new(),
        };
        for matrix in [&answer.input].into_iter().chain(&answer.rhs) {
            assumptions.keep_finite(&assumptions.functions(matrix)?);
        }
        collect(answer, &mut assumptions)?;
        Ok(Some(assumptions))
    }

    pub fn functions(&self, a: &AnyMatrix) -> Result<Matrix<Function<Erased>>> {
        let structure = self.z.carrier.structure().unwrap_or_default();
        Ok(self.z.to_functions(&inside(a.recast(&structure))?))
    }

    /// A part of the result, all of whose coefficients must stay finite.
    pub fn part(&mut self, answer: &Answer, name: &str) -> Result<Matrix<Function<Erased>>> {
        let Some(Value::Matrix(part)) = answer.get(name) else {
            return Err(missing(name));
        };
        let part = self.functions(&part)?;
        self.keep_finite(&part);
        Ok(part)
    }

    pub fn keep_finite(&mut self, a: &Matrix<Function<Erased>>) {
        for entry in a.entries() {
            self.keep_coefficients_finite(&entry.numerator);
            if let Some(denominator) = entry.denominator() {
                self.keep_coefficients_finite(denominator);
            }
        }
    }

    pub fn keep_coefficients_finite(&mut self, f: &Polynomial<Boxed>) {
        let field = self.z.field();
        self.finite.extend(f.0.iter().map(|c| parts_of(field, c)));
    }

    pub fn keep_nonzero(&mut self, c: &Boxed) {
        let field = self.z.field();
        let reciprocal = field.divide(&field.one(), c);
        self.finite
            .extend(reciprocal.map(|reciprocal| parts_of(field, &reciprocal)));
    }

    pub fn det(&self, a: &Matrix<Function<Erased>>) -> Result<Function<Erased>> {
        if self.is_for_a_check {
            verify::det(&self.z.functions(), a, self.settings)
        } else {
            linear::det(&self.z.functions(), a, self.settings)
        }
    }

    /// For a matrix whose determinant is a monomial in the main variable.
    pub fn keep_invertible(&mut self, a: &Matrix<Function<Erased>>) -> Result<()> {
        for coefficient in &self.det(a)?.numerator.0 {
            self.keep_nonzero(coefficient);
        }
        Ok(())
    }

    fn polynomials(&self) -> Vec<Boxed> {
        let carrier = &self.z.carrier;
        let structure = carrier.structure().unwrap_or_default();
        let (variables, finite) = (&structure.variables, &self.finite);
        let factors = match AnyField::of(&structure.constants()) {
            AnyField::Rational => denominator_factors(QQ, variables, finite),
            AnyField::Residue(field) => denominator_factors(field, variables, finite),
            AnyField::Other(field) => denominator_factors(field, variables, finite),
        };
        let factors = factors
            .into_iter()
            .filter_map(|terms| sum_of(carrier, terms));
        in_real_terms(carrier, factors.collect())
    }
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
    functions: &[Parts],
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
