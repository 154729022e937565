//! The native half of the Python package: the library's run-time types, and nothing else.

mod errors;
mod matrix;
mod reading;
mod report;
mod worker;
mod writing;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::matrix::Matrix;
    #[pymodule_export]
    use crate::reading::{needs_declaring, variable_name};
    #[pymodule_export]
    use crate::report::{Report, operations, run};
}
