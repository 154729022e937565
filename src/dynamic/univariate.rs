//! A carrier seen as the rational functions of one of its variables, over a field K of the rest.

use super::AnyMatrix;
use super::carrier::{AnyField, Carrier, parts_of};
use crate::base::error::Result;
use crate::matrix::Matrix;
use crate::ring::constants::constants_of;
use crate::ring::erased::{Boxed, Erased};
use crate::ring::matrices::diagonal;
use crate::ring::terms::{Parts, Powers, Term, sum_of};
use crate::ring::{
    Fraction, Fractions, Laurent, LaurentPolynomial, Polynomial, Polynomials, PrimeField, QQ,
    Rationals, Ring,
};

pub(crate) struct Variable<K> {
    pub carrier: Erased,
    pub laurent: Laurent<K>,
    index: usize,
    /// Whether K is the carrier itself, with this variable left unused; if not, it has no variables.
    parameters: bool,
}

impl Variable<Erased> {
    /// For a matrix that has the variable `name`.
    pub fn with_parameters(a: &AnyMatrix, name: &str) -> Self {
        let carrier = a.typed::<Erased>().ring().clone();
        let index = a
            .structure()
            .variables
            .iter()
            .position(|other| other == name)
            .expect("the matrix has this variable");
        Self {
            laurent: Laurent::new(carrier.clone(), name),
            carrier,
            index,
            parameters: true,
        }
    }

    /// The same with one type for every field, where the time is not spent on single elements.
    pub fn erased(a: &AnyMatrix, name: &str) -> Self {
        let structure = a.structure();
        if structure.variables.len() > 1 {
            return Self::with_parameters(a, name);
        }
        Self::only(a, name, constants_of(&structure.coefficients))
    }
}

pub(super) enum AnyVariable {
    Rational(Variable<Rationals>),
    Residue(Variable<PrimeField>),
    Other(Variable<Erased>),
}

impl AnyVariable {
    /// For a matrix that has the variable `name`.
    pub fn of(a: &AnyMatrix, name: &str) -> Self {
        let structure = a.structure();
        if structure.variables.len() > 1 {
            return Self::Other(Variable::with_parameters(a, name));
        }
        match AnyField::of(&structure.constants()) {
            AnyField::Rational => Self::Rational(Variable::only(a, name, QQ)),
            AnyField::Residue(field) => Self::Residue(Variable::only(a, name, field)),
            AnyField::Other(field) => Self::Other(Variable::only(a, name, field)),
        }
    }
}

impl<K: Carrier> Variable<K> {
    fn only(a: &AnyMatrix, name: &str, constants: K) -> Self {
        let carrier = a.typed::<Erased>().ring().clone();
        Self {
            carrier,
            laurent: Laurent::new(constants, name),
            index: 0,
            parameters: false,
        }
    }

    /// `diag(z^k)`.
    pub fn diagonal_of_powers(&self, indices: &[i64]) -> AnyMatrix {
        let powers: Vec<Boxed> = indices
            .iter()
            .map(|&k| self.raise(k, &[self.field().one()]))
            .collect();
        AnyMatrix::over(
            &self.carrier,
            diagonal(&self.carrier, (indices.len(), indices.len()), &powers),
        )
    }

    pub fn polynomials(&self) -> &Polynomials<K> {
        self.laurent.polynomials()
    }

    pub fn field(&self) -> &K {
        self.polynomials().coefficient_ring()
    }

    pub fn functions(&self) -> Fractions<Polynomials<K>> {
        Fractions::new(self.polynomials().clone())
    }

    fn lower_sum(&self, mut terms: Vec<Term>) -> LaurentPolynomial<K::Elem> {
        for term in terms.iter_mut().filter(|_| self.parameters) {
            let power = std::mem::take(&mut term.powers[self.index]);
            term.powers.insert(0, power);
        }
        sum_of(&self.laurent, terms).expect("K holds every coefficient")
    }

    fn lower(
        &self,
        a: &Boxed,
    ) -> (
        LaurentPolynomial<K::Elem>,
        Option<LaurentPolynomial<K::Elem>>,
    ) {
        let Parts {
            numerator,
            denominator,
        } = parts_of(&self.carrier, a);
        (
            self.lower_sum(numerator),
            denominator.map(|terms| self.lower_sum(terms)),
        )
    }

    /// The entries as Laurent polynomials; `Err` for the first that is none.
    pub fn to_laurent(
        &self,
        a: &AnyMatrix,
        ring: &str,
    ) -> Result<Matrix<LaurentPolynomial<K::Elem>>> {
        let typed = a.typed::<Erased>();
        let entries =
            crate::base::parallel::map(typed.entries().len(), typed.entries().len() > 64, &|at| {
                match self.lower(&typed.entries()[at]) {
                    (numerator, Some(denominator)) => {
                        crate::ring::Domain::divide(&self.laurent, &numerator, &denominator)
                    }
                    (numerator, None) => Some(numerator),
                }
            });
        let entries = entries.into_iter().enumerate().map(|(at, entry)| {
            entry.ok_or_else(|| a.outside((at / typed.cols(), at % typed.cols()), ring))
        });
        Ok(Matrix::from_vec(
            typed.rows(),
            typed.cols(),
            entries.collect::<Result<_>>()?,
        ))
    }

    pub fn to_polynomials(&self, a: &AnyMatrix) -> Result<Matrix<Polynomial<K::Elem>>> {
        let entries = self.to_laurent(a, "a ring of polynomials")?;
        match entries.entries().iter().position(|entry| entry.low < 0) {
            Some(at) => Err(a.outside(
                (at / entries.cols(), at % entries.cols()),
                "a ring of polynomials",
            )),
            None => Ok(entries.map(|entry| self.laurent.to_polynomial(entry, 0))),
        }
    }

    pub fn to_functions(&self, a: &AnyMatrix) -> Matrix<Fraction<Polynomial<K::Elem>>> {
        let ring = &self.laurent;
        let functions = self.functions();
        a.typed::<Erased>().map(|entry| {
            let (numerator, denominator) = self.lower(entry);
            let denominator = denominator.unwrap_or_else(|| ring.one());
            let [numerator, denominator] = [&numerator, &denominator]
                .map(|part| ring.to_polynomial(part, numerator.low.min(denominator.low)));
            functions
                .fraction(&numerator, &denominator)
                .expect("a denominator is not zero")
        })
    }

    /// `Σ coefficients[k]·z^(low + k)` in the carrier.
    pub fn raise(&self, low: i64, coefficients: &[K::Elem]) -> Boxed {
        let carrier = &self.carrier;
        let mut terms = Vec::new();
        let mut quotients = Vec::new();
        for (power, coefficient) in coefficients
            .iter()
            .enumerate()
            .rev()
            .filter(|(_, c)| !self.field().is_zero(c))
        {
            let mut parts = parts_of(self.field(), coefficient);
            for term in &mut parts.numerator {
                if !self.parameters {
                    term.powers = Powers::from_elem(0, 1);
                }
                term.powers[self.index] = low + power as i64;
            }
            if parts.denominator.is_some() {
                quotients.extend(parts.assemble(carrier))
            } else {
                terms.append(&mut parts.numerator)
            }
        }
        quotients.iter().fold(
            sum_of(carrier, terms).expect("the carrier holds every term"),
            |sum, quotient| carrier.add(&sum, quotient),
        )
    }

    fn raise_all<T: Sync>(&self, a: &Matrix<T>, raise: &(dyn Fn(&T) -> Boxed + Sync)) -> AnyMatrix {
        AnyMatrix::over(
            &self.carrier,
            Matrix::from_fn_parallel(a.rows(), a.cols(), a.entries().len() > 64, &|i, j| {
                raise(&a[(i, j)])
            }),
        )
    }

    pub fn of_laurent(&self, a: &Matrix<LaurentPolynomial<K::Elem>>) -> AnyMatrix {
        self.raise_all(a, &|entry| self.raise(entry.low, entry.coefficients()))
    }

    pub fn of_polynomials(&self, a: &Matrix<Polynomial<K::Elem>>) -> AnyMatrix {
        self.raise_all(a, &|entry| self.raise(0, &entry.0))
    }

    /// A polynomial, as a matrix of one entry.
    pub fn of_polynomial(&self, f: &Polynomial<K::Elem>) -> AnyMatrix {
        AnyMatrix::list(&self.carrier, vec![self.raise(0, &f.0)])
    }

    pub fn of_functions(&self, a: &Matrix<Fraction<Polynomial<K::Elem>>>) -> AnyMatrix {
        self.raise_all(a, &|entry| {
            let numerator = self.raise(0, &entry.numerator.0);
            entry
                .denominator()
                .iter()
                .fold(numerator, |value, denominator| {
                    crate::ring::dense::exact(&self.carrier, &value, &self.raise(0, &denominator.0))
                })
        })
    }
}

/// A list of polynomials, over the ring that has their variable besides those of the field.
pub(super) fn written_in<F: Carrier>(
    name: &str,
    field: &F,
    polynomials: &[Polynomial<F::Elem>],
) -> Result<AnyMatrix> {
    let all = polynomials.iter().flat_map(|f| f.0.clone()).collect();
    let all = AnyMatrix::list(field, all).with_variable(name)?;
    let t = Variable::with_parameters(&all, name);
    let mut rest = all.typed::<Erased>().entries();
    let mut written = Vec::new();
    for f in polynomials {
        let own;
        (own, rest) = rest.split_at(f.0.len());
        written.push(t.raise(0, own));
    }
    Ok(AnyMatrix::list(&t.carrier, written))
}

/// The converse of [`written_in`].
pub(super) fn read_in<F: Carrier>(
    name: &str,
    field: &F,
    list: &AnyMatrix,
) -> Result<Vec<Polynomial<F::Elem>>> {
    let t = Variable::with_parameters(list, name);
    let mut polynomials = Vec::new();
    for f in t.to_polynomials(list)?.into_entries() {
        let coefficients = AnyMatrix::list(&t.carrier, f.0).to_ring(field)?;
        polynomials.push(Polynomial(coefficients.into_matrix().into_entries()));
    }
    Ok(polynomials)
}

/// Evaluates `$body` with `$z` bound to the [`Variable`] `$name` of a matrix that has it.
macro_rules! in_variable {
    ($matrix:expr, $name:expr, $z:ident => $body:expr) => {
        match &$crate::dynamic::univariate::AnyVariable::of($matrix, $name) {
            $crate::dynamic::univariate::AnyVariable::Rational($z) => $body,
            $crate::dynamic::univariate::AnyVariable::Residue($z) => $body,
            $crate::dynamic::univariate::AnyVariable::Other($z) => $body,
        }
    };
}
pub(super) use in_variable;
