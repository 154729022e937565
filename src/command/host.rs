//! What differs between the program and the command of the Python package.

use std::ffi::OsString;
use std::sync::Arc;

use crate::base::batches::workers::Workers;
use crate::{Error, Result};

/// The part that this process plays in a computation.
pub enum Role {
    /// It computes everything itself.
    Alone,
    /// It gives its images to these.
    Caller(Arc<dyn Workers>),
    /// It has worked for another process, and is done.
    Worker,
}

/// The process that the command runs in.
pub trait Host {
    /// The program and the arguments that start this process anew.
    fn invocation(&self) -> Option<(OsString, Vec<OsString>)>;

    /// Joins the cluster that `--cluster` names, or that the process was started in. `threads` is for each worker.
    fn join(&self, cluster: Option<&str>, threads: usize) -> Result<Role>;
}

/// The program that `cargo` builds. It has no Python, and so no clusters.
pub struct Standalone;

impl Host for Standalone {
    fn invocation(&self) -> Option<(OsString, Vec<OsString>)> {
        let program = std::env::current_exe().ok()?;
        Some((program.into(), std::env::args_os().skip(1).collect()))
    }

    fn join(&self, cluster: Option<&str>, _: usize) -> Result<Role> {
        match cluster {
            None | Some("none") => Ok(Role::Alone),
            Some(_) => Err(Error::Invalid(
                "this program was built without Python, which `--cluster` needs\n\
                 hint: use the command that the Python package installs, with its extra `dask` or `mpi`"
                    .into(),
            )),
        }
    }
}
