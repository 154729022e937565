//! `AnyMatrix` for Python. An entry crosses as an integer, as text, or as lists of terms.

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString, PyTuple};
use ringmat::ring::QQ;
use ringmat::{AnyMatrix, Entry, Error, Integer, Operation, Reader, Request, Term};

use crate::errors::exception;
use crate::report::written;
use crate::worker::call;

#[pyclass(frozen, eq, module = "ringmat._native")]
#[derive(PartialEq)]
pub struct Matrix(pub AnyMatrix);

/// Numerator, denominator, radicand and exponents.
type PythonTerm<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>, i64, Vec<i64>);

fn integer(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    value.extract::<i64>().map(Integer::from).or_else(|_| Ok((&value.extract::<BigInt>()?).into()))
}

fn python_integer<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
    value.to_i64().map_or_else(|| BigInt::from(value).into_bound_py_any(py), |small| small.into_bound_py_any(py))
}

fn import(entry: &Bound<'_, PyAny>, variables: usize) -> PyResult<Entry> {
    if entry.is_instance_of::<PyString>() {
        return Ok(Entry::new(Vec::new(), None));
    }
    if entry.is_instance_of::<PyInt>() {
        return Ok(Entry::new(vec![Term::new(integer(entry)?.into(), 1, vec![0; variables])], None));
    }
    let term = |(numerator, denominator, radicand, mut exponents): PythonTerm<'_>| {
        let zero = || exception(entry.py(), &Error::Invalid("a term divides by zero".into()));
        // Variables that appear later in the matrix have exponent 0 here.
        exponents.resize(variables, 0);
        Ok(Term::new(
            QQ.fraction(&integer(&numerator)?, &integer(&denominator)?).ok_or_else(zero)?,
            radicand,
            exponents,
        ))
    };
    let sum = |terms: Vec<PythonTerm<'_>>| terms.into_iter().map(term).collect::<PyResult<Vec<Term>>>();
    let (numerator, denominator): (_, Option<_>) = entry.extract()?;
    Ok(Entry::new(sum(numerator)?, denominator.map(sum).transpose()?))
}

fn export<'py>(py: Python<'py>, terms: &[Term]) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let term = |Term { coefficient, radicand, exponents, .. }: &Term| {
        let denominator =
            coefficient.denominator().map_or_else(|| 1.into_bound_py_any(py), |value| python_integer(py, value))?;
        (python_integer(py, coefficient.numerator())?, denominator, radicand, PyTuple::new(py, exponents)?)
            .into_bound_py_any(py)
    };
    terms.iter().map(term).collect()
}

fn reader(modulus: Option<u64>, symbols: &[String], at: &[(String, String)]) -> Reader {
    let reader = symbols
        .iter()
        .fold(modulus.into_iter().fold(Reader::new(), Reader::modulus), |reader, name| reader.symbol(name));
    at.iter().fold(reader, |reader, (name, value)| reader.substitute(name, value))
}

#[pymethods]
impl Matrix {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        text: String,
        modulus: Option<u64>,
        symbols: Vec<String>,
        at: Vec<(String, String)>,
    ) -> PyResult<(Self, Vec<String>)> {
        call(py, 0, move |_| {
            reader(modulus, &symbols, &at).read(text.as_bytes()).map(|(matrix, notes)| (Self(matrix), notes))
        })
    }

    #[staticmethod]
    fn build(
        py: Python<'_>,
        shape: (usize, usize),
        entries: Vec<Bound<'_, PyAny>>,
        variables: Vec<String>,
        modulus: Option<u64>,
        symbols: Vec<String>,
        at: Vec<(String, String)>,
    ) -> PyResult<Self> {
        let (rows, cols) = shape;
        let terms = entries.iter().map(|entry| import(entry, variables.len())).collect::<PyResult<_>>()?;
        let text = |entry: &Bound<'_, PyAny>| {
            entry.is_instance_of::<PyString>().then(|| entry.extract::<String>()).transpose()
        };
        let texts: Vec<Option<String>> = entries.iter().map(text).collect::<PyResult<_>>()?;
        call(py, 0, move |_| {
            let matrix = AnyMatrix::from_entries(ringmat::Matrix::new(rows, cols, terms)?, &variables, modulus)?;
            if at.is_empty() && texts.iter().all(Option::is_none) {
                return Ok(Self(matrix));
            }
            let texts = ringmat::Matrix::from_fn(rows, cols, |i, j| {
                texts[i * cols + j].clone().or_else(|| matrix.entry_text(i, j)).unwrap_or_default()
            });
            reader(modulus, &[symbols, variables].concat(), &at).read_entries(&texts).map(Self)
        })
    }

    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn variables(&self) -> Vec<String> {
        self.0.variables()
    }

    fn modulus(&self) -> Option<u64> {
        self.0.modulus()
    }

    fn ring(&self) -> String {
        self.0.ring_name()
    }

    fn transpose(&self) -> Self {
        Self(self.0.transpose())
    }

    fn entry_text(&self, i: usize, j: usize) -> Option<String> {
        self.0.entry_text(i, j)
    }

    /// The entries row after row: a plain integer, or the terms of a numerator and a denominator.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let is_integer = |term: &Term| {
            term.radicand == 1 && term.coefficient.denominator().is_none() && term.exponents.iter().all(|&e| e == 0)
        };
        let entry = |entry: &Entry| match (&entry.numerator[..], &entry.denominator) {
            ([], _) => 0.into_bound_py_any(py),
            ([term], None) if is_integer(term) => python_integer(py, term.coefficient.numerator()),
            (terms, denominator) => {
                (export(py, terms)?, denominator.as_ref().map(|terms| export(py, terms)).transpose()?)
                    .into_bound_py_any(py)
            }
        };
        py.detach(|| self.0.to_entries()).entries().iter().map(entry).collect()
    }

    fn format(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let matrix = self.0.clone();
        call(py, 0, move |_| written(&Request::new(Operation::Convert).run(&matrix, None)?, &format))
    }
}
