//! Entries between Python and the library: one by one as integers, texts or lists of terms, or all at once.

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyInt, PyList, PyString, PyTuple};
use ringmat::internal::bulk::Sum;
use ringmat::ring::{QQ, Rational};
use ringmat::{Entry, Error, Integer, Term};

use crate::calls::convert_all;
use crate::errors::exception;

/// The entries of a matrix, row after row.
pub enum Entries {
    Integers(Vec<Integer>),
    Sums(Vec<Sum>),
    /// An entry that has a text has no terms.
    Terms(Vec<Entry>, Vec<Option<String>>),
}

impl Entries {
    /// From a list of entries, the bytes of 64-bit integers, or a `ringmat._terms.Bulk`.
    pub fn new(given: &Bound<'_, PyAny>, variables: usize) -> PyResult<Self> {
        let py = given.py();
        if let Ok(bytes) = given.cast::<PyBytes>() {
            let words = bytes.as_bytes().as_chunks().0.iter();
            return Ok(Self::Integers(
                words.map(|&word| i64::from_ne_bytes(word).into()).collect(),
            ));
        }
        let Ok(list) = given.cast::<PyList>() else {
            return given.extract::<Bulk<'_>>()?.entries(variables);
        };
        if list.iter().all(|entry| entry.is_instance_of::<PyInt>()) {
            return convert_all(py, list, |entry| integer(&entry)).map(Self::Integers);
        }
        let terms = convert_all(py, list, |entry| import(&entry, variables))?;
        let text = |entry: Bound<'_, PyAny>| {
            entry
                .is_instance_of::<PyString>()
                .then(|| entry.extract())
                .transpose()
        };
        Ok(Self::Terms(terms, convert_all(py, list, text)?))
    }
}

/// The fields of `ringmat._terms.Bulk`.
#[derive(FromPyObject)]
struct Bulk<'py> {
    values: Bound<'py, PyList>,
    has_fractions: bool,
    positions: Option<Vec<usize>>,
}

impl Bulk<'_> {
    fn entries(&self, variables: usize) -> PyResult<Entries> {
        let py = self.values.py();
        if self.positions.is_none() && !self.has_fractions {
            return convert_all(py, &self.values, |value| whole(&value)).map(Entries::Integers);
        }
        convert_all(py, &self.values, |value| self.sum(&value, variables)).map(Entries::Sums)
    }

    fn sum(&self, value: &Bound<'_, PyAny>, variables: usize) -> PyResult<Sum> {
        let mut exponents = vec![0; variables];
        let Some(positions) = &self.positions else {
            let mut sum = Sum::with_capacity(1);
            sum.add(self.coefficient(value)?, &exponents);
            return Ok(sum);
        };
        let mut sum = Sum::with_capacity(value.len()?);
        if let Ok(by_power) = value.cast::<PyList>() {
            for coefficient in by_power {
                sum.add(self.coefficient(&coefficient)?, &exponents);
                exponents[positions[0]] += 1;
            }
            return Ok(sum);
        }
        for (monomial, coefficient) in value.cast::<PyDict>()? {
            exponents.fill(0);
            for (&position, exponent) in positions.iter().zip(monomial.cast::<PyTuple>()?) {
                exponents[position] += exponent.extract::<i64>()?;
            }
            sum.add(self.coefficient(&coefficient)?, &exponents);
        }
        Ok(sum)
    }

    fn coefficient(&self, value: &Bound<'_, PyAny>) -> PyResult<Rational> {
        if !self.has_fractions {
            return whole(value).map(Rational::from);
        }
        let py = value.py();
        let numerator = whole(&value.getattr(pyo3::intern!(py, "numerator"))?)?;
        let denominator = whole(&value.getattr(pyo3::intern!(py, "denominator"))?)?;
        fraction(py, &numerator, &denominator)
    }
}

/// An integer or a residue of any package.
fn whole(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    match value.extract::<i64>() {
        Ok(small) => Ok(small.into()),
        Err(_) => integer(&value.py().get_type::<PyInt>().call1((value,))?),
    }
}

fn fraction(py: Python<'_>, numerator: &Integer, denominator: &Integer) -> PyResult<Rational> {
    QQ.fraction(numerator, denominator)
        .ok_or_else(|| exception(py, &Error::Invalid("a term divides by zero".into())))
}

/// Numerator, denominator, radicand and exponents.
type PythonTerm<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>, i64, Vec<i64>);

fn integer(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    value
        .extract::<i64>()
        .map(Integer::from)
        .or_else(|_| Ok((&value.extract::<BigInt>()?).into()))
}

pub fn python_integer<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    value.to_i64().map_or_else(
        || BigInt::from(value).into_bound_py_any(py),
        |small| small.into_bound_py_any(py),
    )
}

fn import(entry: &Bound<'_, PyAny>, variables: usize) -> PyResult<Entry> {
    if entry.is_instance_of::<PyString>() {
        return Ok(Entry::new(Vec::new(), None));
    }
    if entry.is_instance_of::<PyInt>() {
        return Ok(Entry::new(
            vec![Term::new(integer(entry)?.into(), 1, vec![0; variables])],
            None,
        ));
    }
    let term = |(numerator, denominator, radicand, mut exponents): PythonTerm<'_>| {
        // Variables that appear later in the matrix have exponent 0 here.
        exponents.resize(variables, 0);
        Ok(Term::new(
            fraction(entry.py(), &integer(&numerator)?, &integer(&denominator)?)?,
            radicand,
            exponents,
        ))
    };
    let sum =
        |terms: Vec<PythonTerm<'_>>| terms.into_iter().map(term).collect::<PyResult<Vec<Term>>>();
    let (numerator, denominator): (_, Option<_>) = entry.extract()?;
    Ok(Entry::new(
        sum(numerator)?,
        denominator.map(sum).transpose()?,
    ))
}

fn export<'py>(py: Python<'py>, terms: &[Term]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let term = |Term {
                    coefficient,
                    radicand,
                    exponents,
                    ..
                }: &Term| {
        let denominator = coefficient.denominator().map_or_else(
            || 1.into_bound_py_any(py),
            |value| python_integer(py, value),
        )?;
        (
            python_integer(py, coefficient.numerator())?,
            denominator,
            radicand,
            PyTuple::new(py, exponents)?,
        )
            .into_bound_py_any(py)
    };
    terms.iter().map(term).collect()
}

/// A plain integer, or the terms of a numerator and a denominator.
pub fn python_entry<'py>(py: Python<'py>, entry: &Entry) -> PyResult<Bound<'py, PyAny>> {
    let is_integer = |term: &Term| {
        let is_constant = term.exponents.iter().all(|&exponent| exponent == 0);
        is_constant && term.radicand == 1 && term.coefficient.denominator().is_none()
    };
    match (&entry.numerator[..], &entry.denominator) {
        ([], _) => 0.into_bound_py_any(py),
        ([term], None) if is_integer(term) => python_integer(py, term.coefficient.numerator()),
        (terms, denominator) => {
            let denominator = denominator
                .as_ref()
                .map(|terms| export(py, terms))
                .transpose()?;
            (export(py, terms)?, denominator).into_bound_py_any(py)
        }
    }
}

/// The same for a rational number.
pub fn python_number<'py>(py: Python<'py>, number: Rational) -> PyResult<Bound<'py, PyAny>> {
    if number.denominator().is_none() {
        return python_integer(py, number.numerator());
    }
    python_entry(
        py,
        &Entry::new(vec![Term::new(number, 1, Vec::new())], None),
    )
}
