//! Runs library calls off the interpreter's thread, which stays free to see Ctrl-C.
//!
//! Every call that may use threads goes through here: `rayon`'s global pool does not survive a fork.

use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use ringmat::{Cancel, Settings};

use crate::errors::exception;

/// The pool of all threads, and the process that made it.
static SHARED: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);

fn new_pool(threads: usize) -> PyResult<Arc<ThreadPool>> {
    // After a panic the waiting thread raises an exception.
    let pool = ThreadPoolBuilder::new()
        .num_threads(threads)
        .panic_handler(drop)
        .build();
    pool.map(Arc::new)
        .map_err(|error| PyRuntimeError::new_err(error.to_string()))
}

fn shared_pool() -> PyResult<Arc<ThreadPool>> {
    let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((process, pool)) = &*shared
        && *process == std::process::id()
    {
        return Ok(Arc::clone(pool));
    }
    let pool = new_pool(0)?;
    // A forked process has the old pool without its threads, and cannot end it.
    std::mem::forget(shared.replace((std::process::id(), Arc::clone(&pool))));
    Ok(pool)
}

/// Cancelled work ends at its next step. Until then it holds its threads, and later calls must not wait for them.
fn retire(pool: &Arc<ThreadPool>) {
    SHARED
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .take_if(|(_, shared)| Arc::ptr_eq(shared, pool));
}

pub fn settings(flag: &Cancel) -> Settings {
    Settings::new().cancel_with(flag)
}

/// `threads` is 0 for all of them. `work` gets the flag that Ctrl-C raises.
pub fn call<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    work: impl FnOnce(&Cancel) -> ringmat::Result<T> + Send + 'static,
) -> PyResult<T> {
    call_and_tend(py, threads, &|| Ok(()), work)
}

/// As [`call`], with `tend` run on the caller's thread from time to time. Its exception stops the work.
pub fn call_and_tend<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    tend: &dyn Fn() -> PyResult<()>,
    work: impl FnOnce(&Cancel) -> ringmat::Result<T> + Send + 'static,
) -> PyResult<T> {
    let pool = if threads == 0 {
        shared_pool()
    } else {
        new_pool(threads)
    }?;
    let (sender, mut receiver) = channel();
    let flag = Cancel::new();
    let own_flag = flag.clone();
    pool.spawn(move || drop(sender.send(work(&own_flag))));
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(Duration::from_millis(20))) {
            Ok(outcome) => return outcome.map_err(|error| exception(py, &error)),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "ringmat failed internally; please report this",
                ));
            }
        }
        if let Err(interruption) = py.check_signals().and_then(|()| tend()) {
            flag.cancel();
            retire(&pool);
            return Err(interruption);
        }
    }
}

/// Converts many values while it holds the interpreter, and still sees Ctrl-C.
pub fn convert_all<A, B>(
    py: Python<'_>,
    values: impl IntoIterator<Item = A>,
    convert: impl Fn(A) -> PyResult<B>,
) -> PyResult<Vec<B>> {
    let values = values.into_iter();
    let mut converted = Vec::with_capacity(values.size_hint().0);
    for value in values {
        if converted.len() % 256 == 0 {
            py.check_signals()?;
        }
        converted.push(convert(value)?);
    }
    Ok(converted)
}
