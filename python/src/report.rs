//! `Request` and `Report` for Python.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use ringmat::{
    Algorithm, Error, Operation, OptionKind, Progress, Request, Settings, Value, internal,
};

use crate::calls::{call, call_and_tend, settings};
use crate::cluster::Workers;
use crate::errors::exception;
use crate::matrix::Matrix;
use crate::reading::cancellable;
use crate::writing::{choose, written};

#[pyclass(frozen, module = "ringmat._native")]
pub struct Report(ringmat::Report);

type Factors = (Matrix, Matrix, Vec<Vec<(usize, i64)>>, Vec<Option<String>>);

const ALGORITHMS: [(&str, Algorithm); 5] = [
    ("auto", Algorithm::Auto),
    ("modular", Algorithm::Modular),
    ("recursive", Algorithm::Recursive),
    ("bareiss", Algorithm::Bareiss),
    ("clancey-gohberg", Algorithm::ClanceyGohberg),
];

/// The table: the name of each operation, its help, its number of matrices and the names of its options.
#[pyfunction]
pub fn operations() -> Vec<(&'static str, &'static str, usize, Vec<&'static str>)> {
    let mut rows = Vec::new();
    for operation in Operation::all() {
        let options = operation
            .options()
            .iter()
            .map(|option| option.name())
            .collect();
        rows.push((
            operation.name(),
            operation.about(),
            operation.matrices(),
            options,
        ));
    }
    rows
}

/// The value of an operation's own option, as `Request::set` takes it.
fn option_text(operation: Operation, name: &str, value: &Bound<'_, PyAny>) -> PyResult<String> {
    let option = operation
        .options()
        .iter()
        .find(|option| option.name() == name);
    match option.map(|option| option.kind()) {
        Some(OptionKind::Flag) => Ok(value.is_truthy()?.to_string()),
        Some(OptionKind::Count) => Ok(value.extract::<usize>()?.to_string()),
        Some(OptionKind::Numbers) => Ok(value
            .extract::<Vec<i64>>()?
            .iter()
            .map(i64::to_string)
            .collect::<Vec<_>>()
            .join(",")),
        _ => value.extract(),
    }
}

/// What the library has said, and the caller's thread has not yet passed on.
#[derive(Default)]
struct News {
    progress: Mutex<Option<Progress>>,
    notes: Mutex<Vec<String>>,
}

impl News {
    fn listen(self: &Arc<Self>, settings: Settings) -> Settings {
        let (for_progress, for_notes) = (self.clone(), self.clone());
        settings
            .on_progress(move |progress| {
                if let Ok(mut latest) = for_progress.progress.try_lock() {
                    *latest = Some(progress);
                }
            })
            .on_note(move |note| taken(&for_notes.notes).push(note.to_owned()))
    }

    /// To a `ringmat._progress.Observer`.
    fn tell(&self, observer: &Bound<'_, PyAny>) -> PyResult<()> {
        let notes = std::mem::take(&mut *taken(&self.notes));
        let step =
            taken(&self.progress).map(|progress| (progress.stage, progress.done, progress.total));
        observer.call_method1("update", (step, notes)).map(drop)
    }
}

fn taken<T>(mutex: &Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pyfunction]
#[pyo3(signature = (operation, a, b, options, observer = None))]
pub fn run(
    py: Python<'_>,
    operation: &str,
    a: &Matrix,
    b: Option<PyRef<'_, Matrix>>,
    options: &Bound<'_, PyDict>,
    observer: Option<&Bound<'_, PyAny>>,
) -> PyResult<Report> {
    let raise = |error: Error| exception(py, &error);
    let operation: Operation = operation.parse().map_err(raise)?;
    let mut request = Request::new(operation);
    let news = Arc::new(News::default());
    let mut settings = news.listen(Settings::new());
    let mut threads = 0;
    for (key, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        let text = || value.extract::<String>();
        match key.extract::<String>()?.as_str() {
            "algorithm" => {
                settings =
                    settings.algorithm(choose("algorithm", &text()?, &ALGORITHMS).map_err(raise)?)
            }
            "max_memory" => settings = settings.max_memory(value.extract()?),
            "checkpoint" => settings = settings.checkpoint(value.extract::<PathBuf>()?),
            "workers" => {
                settings = internal::with_workers(settings, Arc::new(Workers(value.unbind())))
            }
            "threads" => threads = value.extract::<u16>()?.into(),
            "show" => request = request.show(&text()?),
            "verify" => request = request.verify(value.is_truthy()?),
            "factor" => request = request.factor(value.is_truthy()?),
            name => {
                request = request
                    .set(name, &option_text(operation, name, &value)?)
                    .map_err(raise)?
            }
        }
    }
    let a = a.0.clone();
    let b = b.map(|b| b.0.clone());
    let tell = || observer.map_or(Ok(()), |observer| news.tell(observer));
    let report = call_and_tend(py, threads, &tell, move |flag| {
        request
            .settings(settings.cancel_with(flag))
            .run(&a, b.as_ref())
    })?;
    tell()?;
    Ok(Report(report))
}

#[pymethods]
impl Report {
    #[staticmethod]
    fn read(py: Python<'_>, json: String) -> PyResult<Self> {
        call(py, 0, move |flag| {
            cancellable(settings(flag))
                .read_report(json.as_bytes())
                .map(Self)
        })
    }

    fn ring(&self) -> String {
        self.0.ring_name()
    }

    fn names(&self) -> Vec<&'static str> {
        self.0.names()
    }

    /// A part, and whether it is a `matrix`, `matrices`, an `element`, `elements`, `counted` or `plain`.
    fn get<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let report = self.0.clone();
        let name = name.to_owned();
        match call(py, 0, move |_| Ok(report.get(&name)))? {
            Some(Value::Matrix(matrix)) => ("matrix", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Element(matrix)) => ("element", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Elements(matrix)) => ("elements", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Matrices(list)) => {
                ("matrices", list.into_iter().map(Matrix).collect::<Vec<_>>()).into_bound_py_any(py)
            }
            Some(Value::Counted(elements, counts)) => {
                ("counted", (Matrix(elements), counts)).into_bound_py_any(py)
            }
            Some(Value::Number(number)) => ("plain", number).into_bound_py_any(py),
            Some(Value::Numbers(numbers)) => ("plain", numbers).into_bound_py_any(py),
            Some(Value::Lists(lists)) => ("plain", lists).into_bound_py_any(py),
            Some(Value::Lines(lines)) => ("plain", lines).into_bound_py_any(py),
            Some(Value::Positions(positions)) => ("plain", positions).into_bound_py_any(py),
            Some(Value::Flag(flag)) => ("plain", flag).into_bound_py_any(py),
            Some(Value::Text(text)) => ("plain", text).into_bound_py_any(py),
            _ => ("plain", py.None()).into_bound_py_any(py),
        }
    }

    /// Of a factored part: the irreducibles, the constants, and each entry's powers and text.
    fn factors(&self, name: &str) -> Option<Factors> {
        let factors = self.0.factors(name)?;
        let (rows, cols) = factors.powers().shape();
        Some((
            Matrix(factors.irreducibles().clone()),
            Matrix(factors.constants().clone()),
            factors.powers().entries().to_vec(),
            (0..rows * cols)
                .map(|at| factors.entry_text(at / cols, at % cols))
                .collect(),
        ))
    }

    fn is_sparse(&self) -> bool {
        self.0.input().is_sparse()
    }

    #[pyo3(signature = (format, sparse = false))]
    fn format(&self, py: Python<'_>, format: String, sparse: bool) -> PyResult<String> {
        let report = self.0.clone();
        call(py, 0, move |flag| written(&report, &format, sparse, flag))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let report = self.0.clone();
        call(py, 0, move |flag| report.verify_with(&settings(flag)))
    }
}
