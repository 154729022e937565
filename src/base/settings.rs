//! How a computation runs: its algorithm, its memory, and the caller's view of it.

use std::fmt;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use super::batches::checkpoint::Checkpoint;
use super::batches::sharing::Sharing;
use super::batches::workers::Workers;
use super::error::{Error, Result};

/// The default limit on the stored entries of a matrix.
pub(crate) const MOST_ENTRIES: usize = 100_000_000;

/// A method of computation. Every method gives the same result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// The fastest for the ring, the size and the structure.
    #[default]
    Auto,
    /// Images modulo primes, wherever the ring has them, unless several variables would need thousands of points.
    Modular,
    /// Malaschonok's block recursion.
    Recursive,
    /// Fraction-free elimination, one pivot at a time.
    Bareiss,
    /// The Clancey–Gohberg algorithm for Birkhoff factorization.
    ClanceyGohberg,
}

/// A flag by which one thread stops a computation that runs on others.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes every call that holds this flag return [`Error::Cancelled`] at its next step.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag has been raised.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far a stage of a computation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// A few words for people; the wording may change.
    pub stage: &'static str,
    /// Steps finished.
    pub done: usize,
    /// Steps expected.
    pub total: usize,
}

/// Options for computations. Each operation is also a method of this type.
///
/// Work runs on the current `rayon` thread pool.
///
/// ```
/// use ringmat::{Algorithm, Integer, Matrix, Settings, ring::Integers};
///
/// let a = Matrix::from_fn(3, 3, |i, j| Integer::from((i + 1).pow(j as u32)));
/// let settings = Settings::new().algorithm(Algorithm::Recursive).max_memory(1 << 30);
/// assert_eq!(settings.det(&Integers, &a)?, Integer::from(2));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Settings {
    pub(crate) algorithm: Algorithm,
    max_memory: Option<u64>,
    max_degree: Option<u64>,
    /// The limit on stored entries that the input was read under.
    pub(crate) max_entries: Option<usize>,
    cancel: Option<Cancel>,
    observer: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    method_observer: Option<TextObserver>,
    note_observer: Option<TextObserver>,
    pub(crate) sharing: Option<Arc<Sharing>>,
}

type TextObserver = Arc<dyn Fn(&str) + Send + Sync>;

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Chooses the algorithm. Where it does not apply, the automatic choice stands.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Limits the estimated working memory, in bytes.
    #[must_use]
    pub fn max_memory(mut self, bytes: u64) -> Self {
        self.max_memory = Some(bytes);
        self
    }

    /// Limits the exponents in gcds, normal forms and loops. By default it is 10⁵ where the time is quadratic in them,
    /// which is all but the gcds in one variable, and 20000 for factoring. It applies to a [`Reader`](crate::Reader) and a
    /// [`Request`](crate::Request).
    #[must_use]
    pub fn max_degree(mut self, degree: u64) -> Self {
        self.max_degree = Some(degree);
        self
    }

    /// Fails if `purpose` would be too slow at this degree.
    pub(crate) fn allow_degree(
        &self,
        degree: u64,
        purpose: &str,
        is_quadratic: bool,
    ) -> Result<()> {
        let default = if is_quadratic { 100_000 } else { u64::MAX };
        let limit = self.max_degree.unwrap_or(default);
        if degree <= limit {
            return Ok(());
        }
        let reason = if is_quadratic {
            ", whose time is quadratic in it"
        } else {
            ""
        };
        Err(Error::limit(format!(
            "the exponent {degree} is past the limit of {limit} for {purpose}{reason}"
        )))
    }

    /// The same for factoring, which has a lower default.
    pub(crate) fn allow_factoring(&self, degree: u64) -> Result<()> {
        let limit = Self::new().max_degree(self.max_degree.unwrap_or(20_000));
        limit.allow_degree(degree, "factoring", true)
    }

    /// Lets `flag` stop the computation.
    #[must_use]
    pub fn cancel_with(mut self, flag: &Cancel) -> Self {
        self.cancel = Some(flag.clone());
        self
    }

    /// Calls `observer`, from any worker thread, as the computation advances.
    #[must_use]
    pub fn on_progress(mut self, observer: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// Calls `observer`, from any worker thread, with a few words for each method that is used. It may hear of a
    /// method more than once, and the wording may change.
    #[must_use]
    pub fn on_method(mut self, observer: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.method_observer = Some(Arc::new(observer));
        self
    }

    pub(crate) fn announce(&self, method: &str) {
        if let Some(observer) = &self.method_observer {
            observer(method);
        }
    }

    /// Calls `observer`, from any worker thread, with a sentence that a person should see, such as that a checkpoint is
    /// damaged. The result is right all the same.
    #[must_use]
    pub fn on_note(mut self, observer: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.note_observer = Some(Arc::new(observer));
        self
    }

    pub(crate) fn note(&self, note: &str) {
        if let Some(observer) = &self.note_observer {
            observer(note);
        }
    }

    /// Keeps finished images in `folder`, and takes those that are there, so that a run that was killed resumes.
    ///
    /// Images that are damaged, or are of another input or version, are never used. Nothing is deleted. A folder that
    /// cannot be made is an [`Error::Invalid`] of the computation.
    #[must_use]
    pub fn checkpoint(mut self, folder: impl Into<PathBuf>) -> Self {
        let workers = self.sharing.and_then(|sharing| sharing.workers.clone());
        let checkpoint = Checkpoint(folder.into());
        self.sharing = Some(Arc::new(Sharing::new(workers, Some(checkpoint))));
        self
    }

    pub(crate) fn with_workers(mut self, workers: Arc<dyn Workers>) -> Self {
        let checkpoint = self.sharing.and_then(|sharing| sharing.checkpoint.clone());
        self.sharing = Some(Arc::new(Sharing::new(Some(workers), checkpoint)));
        self
    }

    /// The memory limit in bytes: by default three quarters of what the process may use.
    pub fn memory_limit(&self) -> u64 {
        static DEFAULT: OnceLock<u64> = OnceLock::new();
        self.max_memory
            .unwrap_or_else(|| *DEFAULT.get_or_init(|| crate::base::memory::available() / 4 * 3))
    }

    /// The same limits for a step inside another algorithm, which reports its own progress.
    pub(crate) fn inner(&self) -> Self {
        Self {
            algorithm: Algorithm::Auto,
            observer: None,
            ..self.clone()
        }
    }

    /// The same for the work inside one batch, which is not divided again.
    pub(crate) fn in_a_batch(&self) -> Self {
        Self {
            sharing: None,
            ..self.inner()
        }
    }

    pub(crate) fn check_cancelled(&self) -> Result<()> {
        match &self.cancel {
            Some(flag) if flag.is_cancelled() => Err(Error::Cancelled),
            _ => Ok(()),
        }
    }

    pub(crate) fn report(&self, stage: &'static str, done: usize, total: usize) -> Result<()> {
        if let Some(observer) = &self.observer {
            observer(Progress {
                stage,
                done: done.min(total),
                total,
            });
        }
        self.check_cancelled()
    }

    /// Fails if `purpose` would store too many entries.
    pub(crate) fn allow_entries(&self, count: f64, purpose: &str) -> Result<()> {
        let limit = self.max_entries.unwrap_or(MOST_ENTRIES);
        if count <= limit as f64 {
            return Ok(());
        }
        Err(Error::limit(format!(
            "{purpose} has about {count:.1e} entries, past the limit of {limit} entries"
        )))
    }

    /// Fails if `bytes` would pass the memory limit.
    pub(crate) fn reserve(&self, bytes: f64, purpose: &str) -> Result<()> {
        // Small work never pays for asking the system about its memory.
        if self.max_memory.is_none() && bytes < 1e7 || bytes <= self.memory_limit() as f64 {
            return Ok(());
        }
        let needed = byte_size(bytes);
        let limit = byte_size(self.memory_limit() as f64);
        Err(Error::limit(format!(
            "{purpose} needs about {needed}, past the memory limit (max-memory) of {limit}"
        )))
    }
}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("algorithm", &self.algorithm)
            .field("max_memory", &self.max_memory)
            .finish_non_exhaustive()
    }
}

pub(crate) fn byte_size(bytes: f64) -> String {
    let units = ["bytes", "KiB", "MiB", "GiB", "TiB"];
    let step = ((bytes.max(1.0).log2() / 10.0) as usize).min(units.len() - 1);
    match bytes / 1024f64.powi(step as i32) {
        scaled if scaled >= 1e6 => "a million TiB or more".to_owned(),
        scaled if scaled.fract() == 0.0 || scaled >= 100.0 => {
            format!("{scaled:.0} {}", units[step])
        }
        scaled => format!("{scaled:.1} {}", units[step]),
    }
}
