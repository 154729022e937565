//! Entries as coefficients and exponents, for exchange with other systems without text.

use super::AnyMatrix;
use super::carrier::{Build, Carrier, coefficients_for, each, parts_of};
use super::name::check_names;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::matrix::Matrix;
use crate::ring::algebraic::Tower;
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::split_square;
use crate::ring::terms::{
    self, BasisElement, Parts, Structure, Translation, collected, used_elements,
};
use crate::ring::{Fraction, PrimeField, QQ, Rational, Ring, RingMatrix};

/// `coefficient·√radicand·x₁^e₁·x₂^e₂…`. A negative radicand brings a factor `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Term {
    /// The rational factor.
    pub coefficient: Rational,
    /// The integer under the root; 1 for none.
    pub radicand: i64,
    /// One exponent for each symbol of the matrix.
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
        Self {
            coefficient,
            radicand,
            exponents,
        }
    }
}

impl Entry {
    /// An entry from its parts.
    pub fn new(numerator: Vec<Term>, denominator: Option<Vec<Term>>) -> Self {
        Self {
            numerator,
            denominator,
        }
    }
}

impl AnyMatrix {
    /// What the exponents of [`AnyMatrix::to_entries`] belong to, in the plain syntax: the [`AnyMatrix::variables`], and
    /// then any exponentials, roots and generators, such as `exp(I*t)`, `2^(1/3)` or a name with a relation.
    pub fn symbols(&self) -> Vec<String> {
        let structure = self.structure();
        let mut symbols: Vec<String> = exported_order(&structure)
            .into_iter()
            .map(|k| structure.variables[k].clone())
            .collect();
        symbols.extend(
            structure
                .coefficients
                .get::<Tower>()
                .iter()
                .flat_map(|tower| tower.generators()),
        );
        symbols
    }

    /// The entries as terms, with exponents in the order of [`AnyMatrix::symbols`].
    ///
    /// It takes memory for every cell. For a sparse matrix that may be huge, ask [`AnyMatrix::to_dense`] or
    /// [`AnyMatrix::nonzero`] first.
    pub fn to_entries(&self) -> Matrix<Entry> {
        let structure = self.structure();
        let order = exported_order(&structure);
        let tower = structure.coefficients.get::<Tower>();
        let exported = |terms: Vec<terms::Term>| {
            terms
                .into_iter()
                .map(|term| export(term, &order, tower))
                .collect()
        };
        let parts = each!(self.with_zeros().dense(), a => a.map(|entry| parts_of(a.ring(), entry)));
        parts.map_into(|parts| {
            Entry::new(exported(parts.numerator), parts.denominator.map(exported))
        })
    }

    /// A matrix from terms in `variables`, over GF(p) if there is a modulus. Terms may repeat and
    /// come in any order.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a bad name or modulus, a wrong number of exponents or a zero
    /// denominator, [`Error::Unsupported`] for roots with a modulus, and [`Error::Limit`] for an
    /// exponent beyond ±10⁶ or radicands beyond 2⁶³.
    pub fn from_entries(
        entries: Matrix<Entry>,
        variables: &[String],
        modulus: Option<u64>,
    ) -> Result<Self> {
        let (rows, cols) = entries.shape();
        let imported = |terms: Vec<Term>| {
            terms
                .into_iter()
                .map(|term| import(term, variables.len()))
                .collect::<Result<_>>()
        };
        let parts = |entry: Entry| {
            Ok(Parts {
                numerator: imported(entry.numerator)?,
                denominator: entry.denominator.map(imported).transpose()?,
            })
        };
        let parts: Vec<Parts> = entries
            .into_entries()
            .into_iter()
            .map(parts)
            .collect::<Result<_>>()?;
        Self::from_parts(Matrix::from_vec(rows, cols, parts), variables, modulus)
    }

    /// The same for terms that have an exponent for each variable.
    pub(crate) fn from_parts(
        mut parts: Matrix<Parts>,
        variables: &[String],
        modulus: Option<u64>,
    ) -> Result<Self> {
        struct Assemble(Matrix<Parts>, Structure);
        impl Build for Assemble {
            fn build<F: Carrier>(self, field: F) -> Result<RingMatrix<F>> {
                let Self(parts, given) = self;
                let translation = Translation::new(&given, &field.structure().unwrap_or_default());
                let (rows, cols) = parts.shape();
                let mut entries = Vec::with_capacity(rows * cols);
                for (at, entry) in parts.into_entries().into_iter().enumerate() {
                    let Some(value) = translation
                        .apply(entry)
                        .and_then(|entry| entry.assemble(&field))
                    else {
                        let place = format!("row {} and column {}", at / cols + 1, at % cols + 1);
                        return Err(Error::Invalid(format!(
                            "the entry in {place} divides by zero"
                        )));
                    };
                    entries.push(value);
                }
                Ok(RingMatrix::over(
                    &field,
                    Matrix::from_vec(rows, cols, entries),
                ))
            }
        }
        check_names(variables)?;
        modulus.map(PrimeField::new).transpose()?;
        for entry in parts.entries_mut() {
            if entry
                .terms()
                .flat_map(|term| &term.powers)
                .any(|exponent| exponent.unsigned_abs() > 1_000_000)
            {
                return Err(Error::limit("an exponent is past the limit of ±1000000"));
            }
            entry.numerator = collected(std::mem::take(&mut entry.numerator));
            entry.denominator = entry.denominator.take().map(collected);
        }
        let used = used_elements(parts.entries().iter().flat_map(Parts::terms));
        let coefficients = coefficients_for(modulus.map(Integer::from).as_ref(), !used.is_empty())?;
        coefficients.check_limits(&used)?;
        let given = Structure {
            variables: variables.to_vec(),
            ..Structure::of_constants(coefficients)
        };
        Self::build(&given.clone().with_variables([]), Assemble(parts, given))
    }
}

/// The positions of the variables, and then of those that stand for functions.
fn exported_order(structure: &Structure) -> Vec<usize> {
    let mut order: Vec<usize> = (0..structure.variables.len()).collect();
    order.order_by_key(|&k| structure.functions.have_variable(&structure.variables[k]));
    order
}

fn export(mut term: terms::Term, order: &[usize], tower: Option<&Tower>) -> Term {
    let mut exponents: Vec<i64> = order.iter().map(|&k| term.powers[k]).collect();
    if let Some(tower) = tower {
        let (of_generators, factor) =
            tower.monomial_of(std::mem::replace(&mut term.element, BasisElement::ONE));
        exponents.extend(of_generators.into_iter().map(|exponent| exponent as i64));
        term.numerator *= factor;
        term.reduce();
    }
    let denominator = (!term.denominator.is_one()).then_some(term.denominator);
    Term::new(
        Fraction {
            numerator: term.numerator,
            denominator,
        },
        term.element.0,
        exponents,
    )
}

fn import(
    Term {
        coefficient,
        radicand,
        exponents,
    }: Term,
    variables: usize,
) -> Result<terms::Term> {
    if exponents.len() != variables {
        return Err(Error::Invalid(format!(
            "a term has {} exponents for {variables} variables",
            exponents.len()
        )));
    }
    let (root, rest) = match radicand {
        0 | 1 => (radicand.into(), 1),
        _ => split_square(&Integer::from(radicand).abs())
            .ok_or_else(|| Error::limit("a radicand is past the limit of 2^63"))?,
    };
    let Fraction {
        numerator,
        denominator,
    } = QQ.mul(&coefficient, &root.into());
    Ok(terms::Term {
        powers: exponents.into(),
        element: BasisElement(if radicand < 0 { -rest } else { rest }),
        numerator,
        denominator: denominator.unwrap_or(Integer::ONE),
    })
}
