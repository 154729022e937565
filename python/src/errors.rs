//! The library's errors as the exceptions of `ringmat._errors`.

use std::{fmt, io};

use pyo3::prelude::*;
use ringmat::{Error, ErrorKind};

/// An exception on its way through the library.
#[derive(Debug)]
struct Raised {
    exception: PyErr,
    message: String,
}

impl fmt::Display for Raised {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Raised {}

/// An error that [`exception`] turns back into this one.
pub fn carried(py: Python<'_>, exception: PyErr) -> Error {
    let message = exception.value(py).to_string();
    Error::Io(io::Error::other(Raised { exception, message }))
}

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
    if let Error::Io(cause) = error
        && let Some(raised) = cause
            .get_ref()
            .and_then(|inner| inner.downcast_ref::<Raised>())
    {
        return raised.exception.clone_ref(py);
    }
    let class = match (error, error.kind()) {
        (Error::Singular { .. }, _) => "SingularError",
        (Error::Inconsistent { .. } | Error::NoSolutionInRing { .. }, _) => "InconsistentError",
        (Error::Wrong(_), _) => "VerificationError",
        (Error::Shape(_), _) => "ShapeError",
        (Error::Unsupported(_), _) => "UnsupportedError",
        (_, ErrorKind::NoResult) => "NoResultError",
        (_, ErrorKind::BadInput) => "InputError",
        (_, ErrorKind::Limit) => "LimitError",
        _ => "Error",
    };
    let mut message = error.to_string();
    if ["`--from", "`--name", "`--no-header"]
        .iter()
        .any(|flag| message.contains(flag))
    {
        message
            .push_str("\nhint: `--from`, `--name` and `--no-header` are `dialect`, `name` and `no_header` of Matrix");
    }
    let instance = py
        .import("ringmat._errors")
        .and_then(|module| module.call_method1(class, (message,)));
    instance.map_or_else(|failure| failure, PyErr::from_value)
}
