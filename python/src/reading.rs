//! The library's reader, with the options that Python gives.

use num_bigint::BigInt;
use pyo3::prelude::*;
use ringmat::{AnyMatrix, InputFormat, Limits, Reader, Request, Settings};

use crate::calls::call;

/// The fields of `ringmat._input.Reading`.
#[derive(FromPyObject)]
pub struct Reading {
    pub modulus: Option<BigInt>,
    pub relations: Vec<String>,
    pub symbols: Vec<String>,
    pub at: Vec<(String, String)>,
    operation: Option<String>,
    /// The operation's options that decide whether rounded input gets a note.
    own: Vec<(String, String)>,
    max_memory: Option<u64>,
    dialect: Option<String>,
    name: Option<String>,
    no_header: bool,
}

/// A reader that `settings` can cancel.
pub fn cancellable(settings: Settings) -> Reader {
    let mut limits = Limits::default();
    limits.settings = settings;
    Reader::new().limits(limits)
}

impl Reading {
    /// The modulus, if it is a prime that terms can be reduced by without the reader.
    pub fn word_prime(&self) -> Option<u64> {
        let word = u64::try_from(self.modulus.as_ref()?).ok()?;
        ringmat::ring::PrimeField::new(word).ok().map(|_| word)
    }

    pub fn reader(
        &self,
        mut settings: Settings,
        file_name: Option<&str>,
    ) -> ringmat::Result<Reader> {
        if let Some(bytes) = self.max_memory {
            settings = settings.max_memory(bytes);
        }
        let format = match &self.dialect {
            Some(dialect) => dialect.parse()?,
            None => InputFormat::for_file(file_name.unwrap_or_default()),
        };
        let mut reader = cancellable(settings)
            .format(format)
            .no_header(self.no_header);
        if let Some(n) = &self.modulus {
            reader = reader.modulo(n.into());
        }
        for relation in &self.relations {
            reader = reader.relation(relation);
        }
        if let Some(name) = &self.name {
            reader = reader.name(name);
        }
        if let Some(operation) = &self.operation {
            let mut request = Request::new(operation.parse()?);
            for (name, text) in &self.own {
                request = request.set(name, text)?;
            }
            reader = reader.for_request(&request);
        }
        for name in &self.symbols {
            reader = reader.symbol(name);
        }
        for (name, value) in &self.at {
            reader = reader.substitute(name, value);
        }
        Ok(reader)
    }
}

/// The variable that a text is, if it is one and nothing else.
fn lone_variable(reader: &Reader, text: &str) -> Option<String> {
    let matrix: AnyMatrix = reader
        .read_entries(&ringmat::Matrix::from_fn(1, 1, |_, _| text))
        .ok()?;
    let entry = matrix.entry_text(0, 0)?;
    matrix.variables().contains(&entry).then_some(entry)
}

/// The library's spelling of a name such as `g[0, 1]`, `a_{n-1}` or `m(t)`.
#[pyfunction]
pub fn variable_name(py: Python<'_>, text: String) -> PyResult<Option<String>> {
    call(py, 0, move |_| {
        Ok(lone_variable(&Reader::new(), &text)
            .or_else(|| lone_variable(&Reader::new().symbol(&text), &text)))
    })
}

/// Whether text would not read this name as a variable unless told to.
#[pyfunction]
pub fn needs_declaring(py: Python<'_>, name: String) -> PyResult<bool> {
    call(py, 0, move |_| {
        Ok(format!("[[{name}]]")
            .parse()
            .map_or(true, |a: AnyMatrix| a.variables() != [name]))
    })
}
