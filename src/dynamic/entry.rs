//! Entries as coefficients and exponents, for exchange with other systems without text.

use super::AnyMatrix;
use super::carrier::{Build, Carrier, Parts, Spec, convert, each};
use super::name::check_names;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::ring::surds::{multiply_roots, split_square};
use crate::ring::term::{self, Structure, collected};
use crate::ring::{Fraction, QQ, Rational, Ring, RingMatrix};

/// `coefficient·√radicand·x₁^e₁·x₂^e₂…`. A negative radicand brings a factor `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The rational factor.
    pub coefficient: Rational,
    /// The integer under the root; 1 for none.
    pub radicand: i64,
    /// One exponent for each variable of the matrix.
    pub exponents: Vec<i64>,
}

/// A sum of terms, or a quotient of two.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// The terms of the numerator; none for 0.
    pub numerator: Vec<Term>,
    /// The terms of the denominator, unless it is 1.
    pub denominator: Option<Vec<Term>>,
}

impl Term {
    /// A term from its parts.
    pub fn new(coefficient: Rational, radicand: i64, exponents: Vec<i64>) -> Self {
        Self { coefficient, radicand, exponents }
    }
}

impl Entry {
    /// An entry from its parts.
    pub fn new(numerator: Vec<Term>, denominator: Option<Vec<Term>>) -> Self {
        Self { numerator, denominator }
    }
}

/// Fails if a product of the roots could pass what a radicand can hold.
pub(crate) fn check_radicands(radicands: impl IntoIterator<Item = i64>) -> Result<()> {
    let common = |common: i64, radicand: i64| {
        multiply_roots(common, radicand.abs()).and_then(|(shared, rest)| shared.checked_mul(rest))
    };
    radicands
        .into_iter()
        .try_fold(1, common)
        .map(|_| ())
        .ok_or_else(|| Error::limit("the radicands have a least common multiple past the limit of 2^63"))
}

impl AnyMatrix {
    /// The entries as terms, with exponents in the order of [`AnyMatrix::variables`].
    pub fn to_entries(&self) -> Matrix<Entry> {
        let exported = |terms: Vec<term::Term>| {
            let term = |term: term::Term| {
                let denominator = (!term.denominator.is_one()).then_some(term.denominator);
                Term::new(Fraction { numerator: term.numerator, denominator }, term.radicand, term.powers.into_vec())
            };
            terms.into_iter().map(term).collect()
        };
        let parts = each!(&*self.0, a => a.map(|entry| Parts::of_carried(a.ring(), entry)));
        parts.map_into(|parts| Entry::new(exported(parts.numerator), parts.denominator.map(exported)))
    }

    /// A matrix from terms in `variables`, over GF(p) if there is a modulus. Terms may repeat and
    /// come in any order.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a bad name or modulus, a wrong number of exponents or a zero
    /// denominator, [`Error::Unsupported`] for roots with a modulus, and [`Error::Limit`] for an
    /// exponent beyond ±10⁶ or radicands beyond 2⁶³.
    pub fn from_entries(entries: Matrix<Entry>, variables: &[String], modulus: Option<u64>) -> Result<Self> {
        struct Assemble(Matrix<Parts>, Structure);
        impl Build for Assemble {
            fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
                let (given, (rows, cols)) =
                    (F::with_structure(&self.1).expect("only the order of the variables differs"), self.0.shape());
                let entries = self
                    .0
                    .into_entries()
                    .into_iter()
                    .enumerate()
                    .map(|(at, parts)| parts.assemble(&given).ok_or((at / cols, at % cols)));
                let matrix = entries
                    .collect::<Result<_, _>>()
                    .map(|entries| RingMatrix::over(&given, Matrix::from_vec(rows, cols, entries)));
                let sorted =
                    |matrix| if field.structure() == given.structure() { Ok(matrix) } else { convert(&matrix, &field) };
                matrix.and_then(sorted).map_err(|(i, j)| {
                    Error::Invalid(format!("the entry in row {} and column {} divides by zero", i + 1, j + 1))
                })
            }
        }
        check_names(variables)?;
        let (rows, cols) = entries.shape();
        let imported = |terms: Vec<Term>| {
            terms.into_iter().map(|term| import(term, variables.len())).collect::<Result<_>>().map(collected)
        };
        let parts = |entry: Entry| {
            Ok(Parts {
                numerator: imported(entry.numerator)?,
                denominator: entry.denominator.map(imported).transpose()?,
            })
        };
        let parts: Vec<Parts> = entries.into_entries().into_iter().map(parts).collect::<Result<_>>()?;
        let radicands =
            || parts.iter().flat_map(Parts::terms).map(|term| term.radicand).filter(|&radicand| radicand != 1);
        check_radicands(radicands())?;
        let structure = Structure { variables: variables.to_vec(), modulus };
        let spec = Spec { structure: structure.clone(), radicals: radicands().next().is_some() }.with_variables([]);
        Self::build(&spec, Assemble(Matrix::from_vec(rows, cols, parts), structure))
    }
}

fn import(Term { coefficient, radicand, exponents }: Term, variables: usize) -> Result<term::Term> {
    if exponents.len() != variables {
        return Err(Error::Invalid(format!("a term has {} exponents for {variables} variables", exponents.len())));
    }
    if exponents.iter().any(|exponent| exponent.unsigned_abs() > 1_000_000) {
        return Err(Error::limit("an exponent is past the limit of ±1000000"));
    }
    let (root, rest) = match radicand {
        0 | 1 => (radicand.into(), 1),
        _ => split_square(&Integer::from(radicand).abs())
            .ok_or_else(|| Error::limit("a radicand is past the limit of 2^63"))?,
    };
    let Fraction { numerator, denominator } = QQ.mul(&coefficient, &root.into());
    Ok(term::Term {
        powers: exponents.into(),
        radicand: if radicand < 0 { -rest } else { rest },
        numerator,
        denominator: denominator.unwrap_or(Integer::ONE),
    })
}
