//! `Request` and `Report` for Python.

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use ringmat::{Algorithm, Error, Operation, OptionKind, Request, Settings, Value};

use crate::errors::exception;
use crate::matrix::Matrix;
use crate::reading::cancellable;
use crate::worker::{call, settings};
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

#[pyfunction]
pub fn run(
    py: Python<'_>,
    operation: &str,
    a: &Matrix,
    b: Option<PyRef<'_, Matrix>>,
    options: &Bound<'_, PyDict>,
) -> PyResult<Report> {
    let raise = |error: Error| exception(py, &error);
    let operation: Operation = operation.parse().map_err(raise)?;
    let mut request = Request::new(operation);
    let mut algorithm = Algorithm::Auto;
    let mut max_memory = None::<u64>;
    let mut threads = 0;
    for (key, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        let text = || value.extract::<String>();
        match key.extract::<String>()?.as_str() {
            "algorithm" => algorithm = choose("algorithm", &text()?, &ALGORITHMS).map_err(raise)?,
            "max_memory" => max_memory = Some(value.extract()?),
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
    call(py, threads, move |flag| {
        request
            .settings(
                max_memory
                    .into_iter()
                    .fold(settings(flag).algorithm(algorithm), Settings::max_memory),
            )
            .run(&a, b.as_ref())
            .map(Report)
    })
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
