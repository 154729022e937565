//! Results as text, and choices by name.

use std::io;

use ringmat::{Cancel, Error, OutputFormat as F, Writer};

pub fn choose<T: Copy>(what: &str, name: &str, choices: &[(&str, T)]) -> ringmat::Result<T> {
    let names = || {
        choices
            .iter()
            .map(|choice| choice.0)
            .collect::<Vec<_>>()
            .join(", ")
    };
    choices
        .iter()
        .find(|choice| choice.0 == name)
        .map(|choice| choice.1)
        .ok_or_else(|| {
            Error::Invalid(format!(
                "the {what} must be one of {}, not `{name}`",
                names()
            ))
        })
}

/// Takes text until the flag is raised.
struct Sink<'a>(&'a mut Vec<u8>, &'a Cancel);

impl io::Write for Sink<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.1.is_cancelled() {
            Err(io::Error::other("cancelled"))
        } else {
            self.0.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub fn written(
    report: &ringmat::Report,
    format: &str,
    sparse: bool,
    flag: &Cancel,
) -> ringmat::Result<String> {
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
    Writer::new(choose("format", format, &formats)?)
        .sparse(sparse)
        .write(report, Sink(&mut bytes, flag))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
