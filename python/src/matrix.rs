//! `AnyMatrix` for Python.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyRange, PyRangeMethods};
use ringmat::internal::bulk::{self, Scalar};
use ringmat::internal::matrices::{self, Lines};
use ringmat::{AnyMatrix, InputFormat, Operation, Request};

use crate::calls::{call, convert_all, settings};
use crate::entries::{Entries, python_entry, python_integer, python_number};
use crate::errors::exception;
use crate::reading::Reading;
use crate::writing::written;

#[pyclass(frozen, module = "ringmat._native")]
pub struct Matrix(pub AnyMatrix);

/// A `range`, or a list of lines.
fn lines(given: &Bound<'_, PyAny>) -> PyResult<Lines> {
    let Ok(range) = given.cast::<PyRange>() else {
        return given.extract().map(Lines::List);
    };
    Ok(Lines::Slice(
        range.start()? as i64,
        range.step()? as i64,
        range.len()?,
    ))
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
        entries: &Bound<'_, PyAny>,
        positions: Option<Vec<(usize, usize)>>,
        variables: Vec<String>,
        mut reading: Reading,
    ) -> PyResult<(Self, Vec<String>)> {
        let (rows, cols) = positions
            .as_ref()
            .map_or(shape, |positions| (1, positions.len()));
        let entries = Entries::new(entries, variables.len())?;
        // Only the reader can tell the position of a listed entry that the prime makes infinite.
        let may_reduce = positions.is_none() || matches!(entries, Entries::Integers(_));
        call(py, 0, move |flag| {
            let prime = reading.word_prime().filter(|_| may_reduce);
            let (matrix, texts) = match entries {
                Entries::Integers(integers) => {
                    let integers = ringmat::Matrix::new(rows, cols, integers)?;
                    (bulk::of_integers(integers, &variables, prime)?, Vec::new())
                }
                Entries::Sums(sums) => {
                    let sums = ringmat::Matrix::new(rows, cols, sums)?;
                    (bulk::of_sums(sums, &variables, prime)?, Vec::new())
                }
                Entries::Terms(terms, texts) => {
                    let terms = ringmat::Matrix::new(rows, cols, terms)?;
                    (AnyMatrix::from_entries(terms, &variables, prime)?, texts)
                }
            };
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
                let given = texts.get(i * cols + j).cloned().flatten();
                given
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
        let matrix = self.0.clone();
        let (numbers, entries) = call(py, 0, move |flag| {
            let dense = matrix.to_dense(&settings(flag))?;
            Ok(match bulk::to_numbers(&dense) {
                Some(numbers) => (Some(numbers), Vec::new()),
                None => (None, dense.to_entries().into_entries()),
            })
        })?;
        match numbers {
            Some(numbers) => convert_all(py, numbers, |number| python_number(py, number)),
            None => convert_all(py, entries, |entry| python_entry(py, &entry)),
        }
    }

    /// The same, but with its text for each entry that is no rational number.
    fn scalars<'py>(&self, py: Python<'py>) -> PyResult<Vec<Bound<'py, PyAny>>> {
        let matrix = self.0.clone();
        // One entry needs no threads, and another would take longer to wake than it takes.
        let scalars = if matrix.shape() == (1, 1) && !matrix.is_sparse() {
            bulk::to_scalars(&matrix)
        } else {
            call(py, 0, move |flag| {
                Ok(bulk::to_scalars(&matrix.to_dense(&settings(flag))?))
            })?
        };
        convert_all(py, scalars, |scalar| match scalar {
            Scalar::Number(number) => python_number(py, number),
            Scalar::Text(text) => text.into_bound_py_any(py),
        })
    }

    fn sum(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        let (a, b) = (self.0.clone(), other.0.clone());
        call(py, 0, move |_| matrices::sum(&a, &b).map(Self))
    }

    fn multiple(&self, py: Python<'_>, factor: &Self) -> PyResult<Self> {
        let (a, factor) = (self.0.clone(), factor.0.clone());
        call(py, 0, move |_| matrices::multiple(&a, &factor).map(Self))
    }

    fn submatrix(
        &self,
        py: Python<'_>,
        rows: &Bound<'_, PyAny>,
        cols: &Bound<'_, PyAny>,
    ) -> PyResult<Self> {
        let (rows, cols) = (lines(rows)?, lines(cols)?);
        let found = py.detach(|| matrices::submatrix(&self.0, &rows, &cols));
        found.map(Self).map_err(|error| exception(py, &error))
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
