//! Whole matrices to and from numbers and polynomials, without an [`Entry`](crate::Entry) for each.

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::{Carrier, each, parts_of};
use crate::dynamic::name::check_names;
use crate::matrix::Matrix;
use crate::ring::terms::{BasisElement, Parts, Term};
use crate::ring::{Fraction, PrimeField, QQ, Rational, Rationals, RingMatrix};

/// Over Z or modulo a prime, in a ring that has these variables.
pub fn of_integers(
    entries: Matrix<Integer>,
    variables: &[String],
    prime: Option<u64>,
) -> Result<AnyMatrix> {
    check_names(variables)?;
    let a = match prime {
        Some(p) => AnyMatrix::over(&PrimeField::new(p)?, entries.map(|entry| entry.residue(p))),
        None => AnyMatrix::over(&QQ, entries.map_into(Into::into)),
    };
    a.recast(
        &a.structure()
            .with_variables(variables.iter().map(String::as_str)),
    )
}

/// A polynomial with rational coefficients.
pub struct Sum(Vec<Term>);

impl Sum {
    /// 0, with room for so many terms.
    pub fn with_capacity(terms: usize) -> Self {
        Self(Vec::with_capacity(terms))
    }

    /// Adds a term, which has an exponent for each variable of the matrix.
    pub fn add(&mut self, coefficient: Rational, exponents: &[i64]) {
        self.0.push(Term {
            powers: exponents.into(),
            element: BasisElement::ONE,
            numerator: coefficient.numerator,
            denominator: coefficient.denominator.unwrap_or(Integer::ONE),
        });
    }
}

/// Over Q, or modulo a prime.
pub fn of_sums(
    entries: Matrix<Sum>,
    variables: &[String],
    prime: Option<u64>,
) -> Result<AnyMatrix> {
    let parts = entries.map_into(|sum| Parts {
        numerator: sum.0,
        denominator: None,
    });
    AnyMatrix::from_parts(parts, variables, prime)
}

/// The entries of a dense matrix row after row, if it has no variables and they are rational numbers or residues.
pub fn to_numbers(a: &AnyMatrix) -> Option<Vec<Rational>> {
    if let Some(a) = PrimeField::unwrap(a.dense()) {
        return Some(
            a.entries()
                .iter()
                .map(|&residue| Integer::from(residue).into())
                .collect(),
        );
    }
    Some(Rationals::unwrap(a.dense())?.entries().to_vec())
}

/// An entry as a person takes it.
pub enum Scalar {
    /// A rational number or a residue.
    Number(Rational),
    /// Anything else, in the plain syntax.
    Text(String),
}

/// The entries of a dense matrix, row after row.
pub fn to_scalars(a: &AnyMatrix) -> Vec<Scalar> {
    match to_numbers(a) {
        Some(numbers) => numbers.into_iter().map(Scalar::Number).collect(),
        None => each!(a.dense(), a => scalars_of(a)),
    }
}

fn scalars_of<F: Carrier>(a: &RingMatrix<F>) -> Vec<Scalar> {
    let entries = a.entries();
    parallel::map(entries.len(), true, &|at| {
        let mut text = String::new();
        a.ring().write(&entries[at], &mut text);
        // Every variable, root and function has a letter.
        if text.contains(char::is_alphabetic) {
            return Scalar::Text(text);
        }
        let Parts {
            mut numerator,
            denominator: None,
        } = parts_of(a.ring(), &entries[at])
        else {
            return Scalar::Text(text);
        };
        match numerator.pop() {
            None => Scalar::Number(Integer::ZERO.into()),
            Some(term)
                if numerator.is_empty()
                    && term.is_plain()
                    && term.powers.iter().all(|&power| power == 0) =>
            {
                Scalar::Number(Fraction {
                    denominator: (!term.denominator.is_one()).then_some(term.denominator),
                    numerator: term.numerator,
                })
            }
            Some(_) => Scalar::Text(text),
        }
    })
}
