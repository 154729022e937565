//! The writer, and `Display` for results and matrices.

use std::fmt;
use std::io::Write;

use super::cells::push_cell;
use super::format::OutputFormat;
use super::listing::is_listed;
use super::stream::{Out, stream};
use super::{files, languages, plot, text};
use crate::base::error::Result;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{AnyMatrix, Operation, Report, Request};
use crate::io::json;

/// Writes a [`Report`] as it is produced, without holding its text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Writer {
    format: OutputFormat,
    abridged: bool,
    sparse: bool,
}

impl Writer {
    /// A writer of this format.
    pub fn new(format: OutputFormat) -> Self {
        Self {
            format,
            abridged: false,
            sparse: false,
        }
    }

    /// Lets text leave out the middle of what is too large for a screen, and say so.
    #[must_use]
    pub fn abridged(self, abridged: bool) -> Self {
        Self { abridged, ..self }
    }

    /// Writes matrices as their nonzero entries. One of more than 10⁸ cells is always written so.
    #[must_use]
    pub fn sparse(self, sparse: bool) -> Self {
        Self { sparse, ..self }
    }

    /// Writes the result.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io), and [`Error::Unsupported`](crate::Error::Unsupported) or
    /// [`Error::Limit`](crate::Error::Limit), before anything is written, if the format cannot hold this result.
    pub fn write(&self, report: &Report, mut out: impl Write + Send) -> Result<()> {
        let out: Out<'_> = &mut out;
        match self.format {
            OutputFormat::Text => text::write(report, self.abridged, self.sparse, out),
            OutputFormat::Json => write_json(report, self.sparse, out),
            OutputFormat::Csv | OutputFormat::MatrixMarket => {
                files::write(report, self.format, self.sparse, out)
            }
            OutputFormat::Svg => plot::write(report, out),
            language => languages::write(report, language, self.sparse, out),
        }?;
        Ok(out.flush()?)
    }
}

/// The document of `serde`, with a row on each line. Entries never need escaping.
fn write_json(report: &Report, sparse: bool, out: Out<'_>) -> Result<()> {
    for (k, (key, part, decimals)) in json::members(report).into_iter().enumerate() {
        write!(out, "{}\"{key}\": ", if k == 0 { "{" } else { ",\n " })?;
        match &part {
            Part::Table(table) => write_table(&**table, decimals, sparse, out)?,
            Part::Tables(tables) => {
                out.write_all(b"[")?;
                for (k, table) in tables.iter().enumerate() {
                    out.write_all(if k == 0 { b"" } else { b",\n " })?;
                    write_table(&**table, decimals, sparse, out)?;
                }
                out.write_all(b"]")?;
            }
            _ => serde_json::to_writer(&mut *out, &json::Member(&part, decimals))
                .map_err(std::io::Error::from)?,
        }
    }
    Ok(out.write_all(b"}\n")?)
}

fn write_table(table: &dyn Table, decimals: bool, sparse: bool, out: Out<'_>) -> Result<()> {
    let (rows, cols) = table.shape();
    if is_listed(table, sparse) {
        write!(out, "{{\"shape\": [{rows}, {cols}], \"nonzero\": [")?;
        let positions = table.positions();
        stream(out, positions.len(), &|k, text| {
            let (i, j) = positions[k];
            text.push_str(if k == 0 { "\n  [" } else { ",\n  [" });
            text.extend([
                itoa::Buffer::new().format(i),
                ", ",
                itoa::Buffer::new().format(j),
                ", \"",
            ]);
            push_cell(table, i, j, decimals, text);
            text.push_str("\"]");
        })?;
        return Ok(out.write_all(b"]}")?);
    }
    write!(out, "{{\"shape\": [{rows}, {cols}], \"entries\": [")?;
    stream(out, rows, &|i, text| {
        text.push_str(if i == 0 { "\n  [" } else { ",\n  [" });
        for j in 0..cols {
            text.push_str(if j == 0 { "\"" } else { ", \"" });
            push_cell(table, i, j, decimals, text);
            text.push('"');
        }
        text.push(']');
    })?;
    Ok(out.write_all(b"]}")?)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = Vec::new();
        Writer::default()
            .write(self, &mut bytes)
            .map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&bytes))
    }
}

/// The native syntax, which reads back as the same matrix.
impl fmt::Display for AnyMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            Request::new(Operation::Convert)
                .run(self, None)
                .map_err(|_| fmt::Error)?
                .to_string()
                .trim_end(),
        )
    }
}
