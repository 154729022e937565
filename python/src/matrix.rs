//! `AnyMatrix` for Python. An entry crosses as an integer, as text, or as lists of terms.

use num_bigint::BigInt;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyString, PyTuple};
use ringmat::ring::QQ;
use ringmat::{AnyMatrix, Entry, Error, InputFormat, Integer, Operation, Request, Term};

use crate::errors::exception;
use crate::reading::Reading;
use crate::worker::{call, convert_all, settings};
use crate::writing::written;

#[pyclass(frozen, module = "ringmat._native")]
pub struct Matrix(pub AnyMatrix);

/// Numerator, denominator, radicand and exponents.
type PythonTerm<'py> = (Bound<'py, PyAny>, Bound<'py, PyAny>, i64, Vec<i64>);

fn integer(value: &Bound<'_, PyAny>) -> PyResult<Integer> {
    value
        .extract::<i64>()
        .map(Integer::from)
        .or_else(|_| Ok((&value.extract::<BigInt>()?).into()))
}

fn python_integer<'py>(py: Python<'py>, value: &Integer) -> PyResult<Bound<'py, PyAny>> {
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
        let zero = || exception(entry.py(), &Error::Invalid("a term divides by zero".into()));
        // Variables that appear later in the matrix have exponent 0 here.
        exponents.resize(variables, 0);
        Ok(Term::new(
            QQ.fraction(&integer(&numerator)?, &integer(&denominator)?)
                .ok_or_else(zero)?,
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

fn sms((rows, cols): (usize, usize), positions: &[(usize, usize)], entries: &[String]) -> String {
    let mut text = format!("{rows} {cols} M\n");
    for ((i, j), entry) in positions.iter().zip(entries) {
        text += &format!("{} {} {entry}\n", i + 1, j + 1);
    }
    text + "0 0 0\n"
}

#[pymethods]
impl Matrix {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        content: &[u8],
        file_name: Option<String>,
        reading: Reading,
    ) -> PyResult<(Self, Vec<String>)> {
        let content = content.to_vec();
        call(py, 0, move |flag| {
            let (matrix, notes) = reading
                .reader(settings(flag), file_name.as_deref())?
                .read(&content)?;
            Ok((Self(matrix), notes))
        })
    }

    #[staticmethod]
    fn build(
        py: Python<'_>,
        shape: (usize, usize),
        entries: Vec<Bound<'_, PyAny>>,
        positions: Option<Vec<(usize, usize)>>,
        variables: Vec<String>,
        mut reading: Reading,
    ) -> PyResult<(Self, Vec<String>)> {
        let (rows, cols) = positions
            .as_ref()
            .map_or(shape, |positions| (1, positions.len()));
        // Only the reader can tell the position of a listed entry that the prime makes infinite.
        let may_reduce =
            positions.is_none() || entries.iter().all(|entry| entry.is_instance_of::<PyInt>());
        let terms = convert_all(py, &entries, |entry| import(entry, variables.len()))?;
        let texts: Vec<Option<String>> = convert_all(py, &entries, |entry| {
            entry
                .is_instance_of::<PyString>()
                .then(|| entry.extract())
                .transpose()
        })?;
        call(py, 0, move |flag| {
            let terms = ringmat::Matrix::new(rows, cols, terms)?;
            let prime = reading.word_prime().filter(|_| may_reduce);
            let matrix = AnyMatrix::from_entries(terms, &variables, prime)?;
            let is_in_its_ring =
                reading.relations.is_empty() && reading.modulus.is_some() == prime.is_some();
            if is_in_its_ring && reading.at.is_empty() && texts.iter().all(Option::is_none) {
                let matrix = match &positions {
                    Some(positions) => AnyMatrix::from_nonzero(shape, positions, &matrix)?,
                    None => matrix,
                };
                return Ok((Self(matrix), Vec::new()));
            }
            let texts = ringmat::Matrix::from_fn(rows, cols, |i, j| {
                texts[i * cols + j]
                    .clone()
                    .or_else(|| matrix.entry_text(i, j))
                    .unwrap_or_default()
            });
            reading.symbols.extend(variables);
            let reader = reading.reader(settings(flag), None)?;
            let (matrix, notes) = match positions {
                Some(positions) => reader
                    .format(InputFormat::Sms)
                    .read(sms(shape, &positions, texts.entries()).as_bytes())?,
                None => reader.read_entries_with_notes(&texts)?,
            };
            Ok((Self(matrix), notes))
        })
    }

    fn equals(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        let pair = (self.0.clone(), other.0.clone());
        call(py, 0, move |_| Ok(pair.0 == pair.1))
    }

    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn variables(&self) -> Vec<String> {
        self.0.variables()
    }

    fn symbols(&self) -> Vec<String> {
        self.0.symbols()
    }

    fn characteristic<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        python_integer(py, &self.0.characteristic())
    }

    fn relations(&self) -> Vec<String> {
        self.0.relations()
    }

    fn ring(&self, py: Python<'_>) -> PyResult<String> {
        let matrix = self.0.clone();
        call(py, 0, move |_| Ok(matrix.ring_name()))
    }

    fn transpose(&self, py: Python<'_>) -> PyResult<Self> {
        let matrix = self.0.clone();
        call(py, 0, move |_| Ok(Self(matrix.transpose())))
    }

    fn entry_text(&self, i: usize, j: usize) -> Option<String> {
        self.0.entry_text(i, j)
    }

    /// The entries row after row: a plain integer, or the terms of a numerator and a denominator.
    fn entries<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let is_integer = |term: &Term| {
            term.radicand == 1
                && term.coefficient.denominator().is_none()
                && term.exponents.iter().all(|&e| e == 0)
        };
        let entry = |entry: &Entry| match (&entry.numerator[..], &entry.denominator) {
            ([], _) => 0.into_bound_py_any(py),
            ([term], None) if is_integer(term) => python_integer(py, term.coefficient.numerator()),
            (terms, denominator) => (
                export(py, terms)?,
                denominator
                    .as_ref()
                    .map(|terms| export(py, terms))
                    .transpose()?,
            )
                .into_bound_py_any(py),
        };
        let matrix = self.0.clone();
        convert_all(
            py,
            call(py, 0, move |flag| {
                Ok(matrix.to_dense(&settings(flag))?.to_entries())
            })?
            .entries(),
            entry,
        )
    }

    fn is_sparse(&self) -> bool {
        self.0.is_sparse()
    }

    fn nonzero(&self, py: Python<'_>) -> PyResult<(Vec<(usize, usize)>, Self)> {
        let matrix = self.0.clone();
        let (positions, values) = call(py, 0, move |_| Ok(matrix.nonzero()))?;
        Ok((positions, Self(values)))
    }

    #[pyo3(signature = (format, sparse = false))]
    fn format(&self, py: Python<'_>, format: String, sparse: bool) -> PyResult<String> {
        let matrix = self.0.clone();
        call(py, 0, move |flag| {
            written(
                &Request::new(Operation::Convert).run(&matrix, None)?,
                &format,
                sparse,
                flag,
            )
        })
    }
}
