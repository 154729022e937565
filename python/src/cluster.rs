//! Batches for Python: the caller's side, which `ringmat._workers` serves, and the worker's.

use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use ringmat::Error;
use ringmat::internal;

use crate::calls::{call, settings};
use crate::errors::carried;

/// A `ringmat._workers.Workers`.
pub struct Workers(pub Py<PyAny>);

impl Workers {
    fn with<T>(&self, action: impl FnOnce(&Bound<'_, PyAny>) -> PyResult<T>) -> ringmat::Result<T> {
        // Work that Ctrl-C has cancelled may outlive the interpreter.
        let outcome =
            Python::try_attach(|py| action(self.0.bind(py)).map_err(|error| carried(py, error)));
        outcome.unwrap_or(Err(Error::Cancelled))
    }
}

impl internal::Workers for Workers {
    fn count(&self) -> usize {
        self.with(|workers| workers.call_method0("count")?.extract())
            .unwrap_or(1)
    }

    fn submit(&self, batch: internal::Batch) -> ringmat::Result<()> {
        self.with(|workers| workers.call_method1("submit", (Batch(batch),)).map(drop))
    }

    fn check(&self) -> ringmat::Result<()> {
        self.with(|workers| workers.call_method0("check").map(drop))
    }
}

#[pyclass(frozen, module = "ringmat._native")]
pub struct Batch(internal::Batch);

#[pymethods]
impl Batch {
    fn input(&self) -> &[u8] {
        self.0.input()
    }

    fn input_size(&self) -> usize {
        self.0.input().len()
    }

    fn input_name(&self) -> String {
        format!("{:032x}", self.0.input_name())
    }

    fn order(&self) -> &[u8] {
        self.0.order()
    }

    fn finish(&self, answer: Option<&[u8]>) {
        self.0.finish(answer.map(<[u8]>::to_vec));
    }
}

#[pyclass(frozen, module = "ringmat._native")]
pub struct Prepared(Arc<internal::Prepared>);

#[pymethods]
impl Prepared {
    #[new]
    fn new(py: Python<'_>, input: &[u8]) -> PyResult<Self> {
        let input = input.to_vec();
        call(py, 1, move |_| {
            Ok(Self(Arc::new(internal::Prepared::new(&input)?)))
        })
    }

    fn answer<'py>(
        &self,
        py: Python<'py>,
        order: &[u8],
        threads: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let prepared = self.0.clone();
        let order = order.to_vec();
        let answer = call(py, threads, move |flag| {
            prepared.answer(&order, &settings(flag))
        })?;
        Ok(PyBytes::new(py, &answer))
    }
}
