//! The native half of the Python package: the library's run-time types, its batches, and the command.

mod calls;
mod cluster;
mod command;
mod entries;
mod errors;
mod matrix;
mod reading;
mod report;
mod writing;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::cluster::{Batch, Prepared};
    #[pymodule_export]
    use crate::command::command;
    #[pymodule_export]
    use crate::matrix::Matrix;
    #[pymodule_export]
    use crate::reading::{needs_declaring, variable_name};
    #[pymodule_export]
    use crate::report::{Report, operations, run};

    #[pymodule_export]
    const BUILD: &str = ringmat::internal::BUILD;
}
