//! The `ringmat` command: arguments, files and exit codes around the library. It is here, and not in the program, so that
//! the Python package can hold it too.

mod allocator;
mod arguments;
mod commands;
mod endings;
mod files;
mod host;
mod run;
mod terminal;

pub use host::{Host, Role, Standalone};
pub use run::main;
