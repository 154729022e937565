//! The `python-control` package: transfer matrices as lists of coefficients.

use super::python::{self, PYTHON};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::has_any;
use crate::io::read::syntax::{Dialect, transfer_function};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Control,
    name: "control",
    is_mark: |line| {
        python::is_mark(line)
            || has_any(line, &["control.", "ct.tf(", "TransferFunction(", "tf([[["])
    },
    modules: &["control", "ct", "ctl", "ctrl", "co", "matlab"],
    functions: &[
        &[
            ("tf", transfer_function),
            ("TransferFunction", transfer_function),
        ],
        python::ARRAYS,
    ],
    ..PYTHON
};
