//! Runs library calls off the interpreter's thread, which stays free to see Ctrl-C.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use ringmat::{Cancel, Settings};

use crate::errors::exception;

/// 0 threads means all. A forked process has lost the pool's threads, and gets a new pool.
fn pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    static SHARED: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    // After a panic the waiting thread raises an exception.
    let build = || {
        ThreadPoolBuilder::new()
            .num_threads(threads)
            .panic_handler(drop)
            .build()
            .map(Arc::new)
            .map_err(|error| PyRuntimeError::new_err(error.to_string()))
    };
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    match &*shared {
        _ if threads > 0 => build(),
        Some((process, pool)) if *process == std::process::id() => Ok(Arc::clone(pool)),
        _ => build().inspect(|pool| std::mem::forget(shared.replace((std::process::id(), Arc::clone(pool))))),
    }
}

pub fn call<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(Settings) -> ringmat::Result<T> + Send + 'static,
) -> PyResult<T> {
    let (flag, (sender, mut receiver), pool) = (Cancel::new(), channel(), pool(threads)?);
    let settings = Settings::new().cancel_with(&flag);
    pool.spawn(move || drop(sender.send(work(settings))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(Duration::from_millis(20))) {
            Ok(outcome) => return outcome.map_err(|error| exception(py, &error)),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| flag.cancel())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("ringmat failed internally; please report this"));
            }
        }
    }
}
