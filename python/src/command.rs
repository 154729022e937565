//! The `ringmat` command in a Python process.

use std::ffi::OsString;
use std::sync::Arc;

use pyo3::prelude::*;
use ringmat::internal::command::{Host, Role, main};

use crate::cluster::Workers;
use crate::errors::carried;

struct Interpreter {
    invocation: Option<(OsString, Vec<OsString>)>,
    /// Gives workers, or `alone`, or `worker`.
    join: Py<PyAny>,
}

impl Host for Interpreter {
    fn invocation(&self) -> Option<(OsString, Vec<OsString>)> {
        self.invocation.clone()
    }

    fn join(&self, cluster: Option<&str>, threads: usize) -> ringmat::Result<Role> {
        Python::attach(|py| {
            let role = self
                .join
                .call1(py, (cluster, threads))
                .map_err(|error| carried(py, error))?;
            Ok(match role.extract::<&str>(py) {
                Ok("alone") => Role::Alone,
                Ok(_) => Role::Worker,
                Err(_) => Role::Caller(Arc::new(Workers(role.clone_ref(py)))),
            })
        })
    }
}

/// The exit code.
#[pyfunction]
pub fn command(
    py: Python<'_>,
    arguments: Vec<OsString>,
    invocation: Option<(OsString, Vec<OsString>)>,
    join: Py<PyAny>,
) -> u8 {
    let host = Interpreter { invocation, join };
    py.detach(|| main(arguments, &host))
}
