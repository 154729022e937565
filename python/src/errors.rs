//! The library's errors as the exceptions of `ringmat._errors`.

use pyo3::prelude::*;
use ringmat::{Error, ErrorKind};

pub fn exception(py: Python<'_>, error: &Error) -> PyErr {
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
