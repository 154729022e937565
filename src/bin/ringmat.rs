//! The `ringmat` command as a program of its own.

use std::process::ExitCode;

use ringmat::internal::command::{self, Standalone};

fn main() -> ExitCode {
    command::main(std::env::args_os().collect(), &Standalone).into()
}
