//! `Request` and `Report` for Python.

use std::io;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use ringmat::{Algorithm, Cancel, Error, Order, OutputFormat as F, Request, Settings, Value, Writer};

use crate::errors::exception;
use crate::matrix::Matrix;
use crate::reading::cancellable;
use crate::worker::{call, settings};

#[pyclass(frozen, module = "ringmat._native")]
pub struct Report(ringmat::Report);

fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> ringmat::Result<T> {
    let names = || choices.iter().map(|choice| choice.0).collect::<Vec<_>>().join(", ");
    choices
        .iter()
        .find(|choice| choice.0 == name)
        .map(|choice| choice.1)
        .ok_or_else(|| Error::Invalid(format!("the {what} must be one of {}, not `{name}`", names())))
}

/// Takes text until the flag is raised.
struct Sink<'a>(&'a mut Vec<u8>, &'a Cancel);

impl io::Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() { Err(io::Error::other("cancelled")) } else { self.0.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn written(report: &ringmat::Report, format: &str, flag: &Cancel) -> ringmat::Result<String> {
    let formats = [
        ("text", F::Text),
        ("json", F::Json),
        ("latex", F::Latex),
        ("mathematica", F::Mathematica),
        ("maple", F::Maple),
        ("sympy", F::Sympy),
        ("sage", F::Sage),
        ("pari", F::Pari),
        ("matlab", F::Matlab),
        ("csv", F::Csv),
        ("mtx", F::MatrixMarket),
        ("svg", F::Svg),
    ];
    let mut bytes = Vec::new();
    Writer::new(choose("format", format, &formats)?).write(report, Sink(&mut bytes, flag))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

const ORDERS: [(&str, Order); 2] = [("minus-plus", Order::MinusPlus), ("plus-minus", Order::PlusMinus)];
const ALGORITHMS: [(&str, Algorithm); 5] = [
    ("auto", Algorithm::Auto),
    ("modular", Algorithm::Modular),
    ("recursive", Algorithm::Recursive),
    ("bareiss", Algorithm::Bareiss),
    ("clancey-gohberg", Algorithm::ClanceyGohberg),
];

#[pyfunction]
pub fn run(
    py: Python<'_>,
    operation: &str,
    a: &Matrix,
    b: Option<PyRef<'_, Matrix>>,
    options: &Bound<'_, PyDict>,
) -> PyResult<Report> {
    let raise = |error: Error| exception(py, &error);
    let mut request = Request::new(operation.parse().map_err(raise)?);
    let (mut algorithm, mut max_memory, mut threads) = (Algorithm::Auto, None::<u64>, 0);
    for (key, value) in options.iter().filter(|(_, value)| !value.is_none()) {
        let text = || value.extract::<String>();
        match key.extract::<String>()?.as_str() {
            "algorithm" => algorithm = choose("algorithm", &text()?, &ALGORITHMS).map_err(raise)?,
            "max_memory" => max_memory = Some(value.extract()?),
            "threads" => threads = value.extract::<u16>()?.into(),
            "boolean" => request = request.boolean(value.is_truthy()?),
            "digits" => request = request.digits(value.extract()?),
            "inverses" => request = request.inverses(value.is_truthy()?),
            "left" => request = request.left(value.is_truthy()?),
            "minimal" => request = request.minimal(value.is_truthy()?),
            "order" => request = request.order(choose("order", &text()?, &ORDERS).map_err(raise)?),
            "radius" => request = request.radius(text()?.parse().map_err(raise)?),
            "shift" => request = request.shift(value.extract()?),
            "show" => request = request.show(&text()?),
            "steps" => request = request.steps(value.is_truthy()?),
            "thin" => request = request.thin(value.is_truthy()?),
            "var" => request = request.variable(&text()?),
            "verify" => request = request.verify(value.is_truthy()?),
            other => return Err(raise(Error::Invalid(format!("there is no option `{other}`")))),
        }
    }
    let (a, b) = (a.0.clone(), b.map(|b| b.0.clone()));
    call(py, threads, move |flag| {
        request
            .settings(max_memory.into_iter().fold(settings(flag).algorithm(algorithm), Settings::max_memory))
            .run(&a, b.as_ref())
            .map(Report)
    })
}

#[pymethods]
impl Report {
    #[staticmethod]
    fn read(py: Python<'_>, json: String) -> PyResult<Self> {
        call(py, 0, move |flag| cancellable(settings(flag)).read_report(json.as_bytes()).map(Self))
    }

    fn ring(&self) -> String {
        self.0.ring_name()
    }

    fn names(&self) -> Vec<&'static str> {
        self.0.names()
    }

    /// A part, and whether it is a `matrix`, an `element`, `elements` or `plain`.
    fn get<'py>(&self, py: Python<'py>, name: &str) -> PyResult<Bound<'py, PyAny>> {
        let (report, name) = (self.0.clone(), name.to_owned());
        match call(py, 0, move |_| Ok(report.get(&name)))? {
            Some(Value::Matrix(matrix)) => ("matrix", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Element(matrix)) => ("element", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Elements(matrix)) => ("elements", Matrix(matrix)).into_bound_py_any(py),
            Some(Value::Number(number)) => ("plain", number).into_bound_py_any(py),
            Some(Value::Numbers(numbers)) => ("plain", numbers).into_bound_py_any(py),
            Some(Value::Lines(lines)) => ("plain", lines).into_bound_py_any(py),
            Some(Value::Positions(positions)) => ("plain", positions).into_bound_py_any(py),
            Some(Value::Flag(flag)) => ("plain", flag).into_bound_py_any(py),
            Some(Value::Text(text)) => ("plain", text).into_bound_py_any(py),
            _ => ("plain", py.None()).into_bound_py_any(py),
        }
    }

    fn format(&self, py: Python<'_>, format: String) -> PyResult<String> {
        let report = self.0.clone();
        call(py, 0, move |flag| written(&report, &format, flag))
    }

    fn verify(&self, py: Python<'_>) -> PyResult<()> {
        let report = self.0.clone();
        call(py, 0, move |flag| report.verify_with(&settings(flag)))
    }
}
