//! Writing results. Rows are turned into text in parallel, a batch at a time.

mod files;
mod languages;
mod names;
mod plot;
mod sums;
mod text;

use std::fmt;
use std::io::Write;

use super::json;
use crate::base::error::Result;
use crate::base::parallel;
use crate::dynamic::report::{Part, Table};
use crate::dynamic::{AnyMatrix, Operation, Report, Request};

/// A way to write a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Aligned, with each part named.
    #[default]
    Text,
    /// The `ringmat/1` document.
    Json,
    /// LaTeX, with `amsmath`.
    Latex,
    /// The Wolfram Language.
    Mathematica,
    /// Maple.
    Maple,
    /// Python, for SymPy.
    Sympy,
    /// Sage.
    Sage,
    /// PARI/GP.
    Pari,
    /// MATLAB.
    Matlab,
    /// CSV, for one matrix.
    Csv,
    /// Matrix Market, for one matrix.
    MatrixMarket,
    /// A picture of an LDU, ETD, Bruhat or Wiener–Hopf factorization.
    Svg,
}

/// Writes a [`Report`] as it is produced, without holding its text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Writer {
    format: OutputFormat,
    abridged: bool,
}

impl Writer {
    /// A writer of this format.
    pub fn new(format: OutputFormat) -> Self {
        Self { format, abridged: false }
    }

    /// Lets text leave out the middle of what is too large for a screen, and say so.
    #[must_use]
    pub fn abridged(self, abridged: bool) -> Self {
        Self { abridged, ..self }
    }

    /// Writes the result.
    ///
    /// # Errors
    /// [`Error::Io`](crate::Error::Io), and [`Error::Unsupported`](crate::Error::Unsupported), before
    /// anything is written, if the format cannot hold this result.
    pub fn write(&self, report: &Report, mut out: impl Write + Send) -> Result<()> {
        let out: Out<'_> = &mut out;
        match self.format {
            OutputFormat::Text => text::write(report, self.abridged, out),
            OutputFormat::Json => write_json(report, out),
            OutputFormat::Csv | OutputFormat::MatrixMarket => files::write(report, self.format, out),
            OutputFormat::Svg => plot::write(report, out),
            language => languages::write(report, language, out),
        }?;
        Ok(out.flush()?)
    }
}

type Out<'a> = &'a mut (dyn Write + Send);

/// Writes what `piece` appends for each index. One batch is written while the next is made.
fn stream(out: Out<'_>, count: usize, piece: &(dyn Fn(usize, &mut String) + Sync)) -> Result<()> {
    /// Bytes that one thread renders at a time.
    const SHARE: usize = 128 << 10;
    let mut buffers = [(); 2].map(|()| vec![String::new(); 4 * parallel::threads()]);
    let (mut done, mut step) = (0, 1);
    while done < count || buffers[0].iter().any(|buffer| !buffer.is_empty()) {
        let [ready, next] = &mut buffers;
        let wide = ready.iter().map(String::len).sum::<usize>() > SHARE / 8;
        let mut render = || {
            parallel::chunks(next, 1, wide, &|k, buffer| {
                (done + k * step..count).take(step).for_each(|index| piece(index, &mut buffer[0]))
            })
        };
        let mut flush =
            || ready.iter_mut().try_for_each(|buffer| out.write_all(buffer.as_bytes()).map(|()| buffer.clear()));
        if wide { parallel::join(render, flush).1 } else { flush().map(|()| render()) }?;
        done += step * next.len();
        step = (step * SHARE / next.iter().map(String::len).max().unwrap_or(0).max(1)).clamp(1, 4 * step);
        // The last pieces are shared evenly, however long they turn out.
        step = step.min(count.saturating_sub(done) / next.len() + 1);
        buffers.swap(0, 1);
    }
    Ok(())
}

/// Appends an entry; with `decimals`, its fractions are written as decimals where that is exact.
fn push_cell(table: &dyn Table, i: usize, j: usize, decimals: bool, out: &mut String) {
    let start = out.len();
    table.write(i, j, out);
    if decimals {
        let plain = out.split_off(start);
        languages::tokens(&plain).for_each(|token| out.push_str(&decimal(token).unwrap_or_else(|| token.to_owned())));
    }
}

pub(super) fn cell(table: &dyn Table, i: usize, j: usize, decimals: bool) -> String {
    let mut text = String::new();
    push_cell(table, i, j, decimals, &mut text);
    text
}

fn decimal(fraction: &str) -> Option<String> {
    let (numerator, denominator) = fraction.split_once('/')?;
    let (places, denominator) = (4 * denominator.len(), denominator.parse().ok()?);
    let scaled =
        numerator.parse::<crate::Integer>().ok()? * crate::Integer::from(10).pow(places).div_exact(&denominator)?;
    let digits = scaled.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, rest) = digits.split_at(digits.len() - places);
    Some(format!("{whole}.{}", rest.trim_end_matches('0')))
}

/// The document of `serde`, with a row on each line. Entries never need escaping.
fn write_json(report: &Report, out: Out<'_>) -> Result<()> {
    for (k, (key, part, decimals)) in json::members(report).into_iter().enumerate() {
        write!(out, "{}\"{key}\": ", if k == 0 { "{" } else { ",\n " })?;
        let table = match part {
            Part::Table(table) => table,
            Part::Plain(value) => {
                serde_json::to_writer(&mut *out, &json::Plain(&value)).map_err(std::io::Error::from)?;
                continue;
            }
        };
        let (rows, cols) = table.shape();
        write!(out, "{{\"shape\": [{rows}, {cols}], \"entries\": [")?;
        stream(out, rows, &|i, text| {
            text.push_str(if i == 0 { "\n  [" } else { ",\n  [" });
            for j in 0..cols {
                text.push_str(if j == 0 { "\"" } else { ", \"" });
                push_cell(&*table, i, j, decimals, text);
                text.push('"');
            }
            text.push(']');
        })?;
        out.write_all(b"]}")?;
    }
    Ok(out.write_all(b"}\n")?)
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = Vec::new();
        Writer::default().write(self, &mut bytes).map_err(|_| fmt::Error)?;
        f.write_str(&String::from_utf8_lossy(&bytes))
    }
}

/// The native syntax, which reads back as the same matrix.
impl fmt::Display for AnyMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(Request::new(Operation::Convert).run(self, None).map_err(|_| fmt::Error)?.to_string().trim_end())
    }
}

/// The line that a lone matrix needs above it, if its entries do not tell its ring.
fn ring_declaration(report: &Report) -> Option<String> {
    let structure = &report.label.structure;
    let has_special_name = structure
        .variables
        .iter()
        .any(|name| format!("[[{name}]]").parse::<AnyMatrix>().map_or(true, |a| a.variables() != [name.as_str()]));
    (structure.coefficients.is_finite() || has_special_name).then(|| format!("ring: {}", report.label))
}

/// What a reader of a lone part must still be told.
fn caveats(report: &Report) -> Vec<String> {
    let mut lines = Vec::new();
    if let Some(residual) = report.text("residual") {
        lines.push(format!(
            "The factors are approximate: on the circle, their product is within {residual} of the matrix."
        ));
    }
    if report.flag("proved") == Some(false) {
        lines.push("The indices are NOT PROVED: they are what high precision shows.".into());
    }
    if let Some(crate::Value::Elements(list)) =
        report.context.iter().find(|part| part.0 == "assumes").map(|part| &part.1)
    {
        lines.extend(
            (0..list.shape().1)
                .filter_map(|j| list.entry_text(0, j))
                .map(|factor| format!("Assumes that {factor} is not 0.")),
        );
    }
    lines
}

/// The identity that the parts satisfy.
fn meaning(report: &Report) -> Option<&'static str> {
    Some(match report.operation {
        Operation::Etd if report.flag("thin").is_none() => "A = P*L*D*U*Q",
        Operation::Etd => "A[row_order, column_order] = L*D*U",
        Operation::Ldu => "A = L*D*U",
        Operation::Bruhat => "A = V*w*U",
        Operation::Birkhoff | Operation::WienerHopf if report.text("order")? == "plus-minus" => "M = plus*middle*minus",
        Operation::Birkhoff | Operation::WienerHopf => "M = minus*middle*plus",
        Operation::Echelon | Operation::Hermite | Operation::Popov => "transform*A = form",
        Operation::Smith => "left*A*right = form",
        Operation::Solve => "A*result = B, A*kernel = 0",
        Operation::Lup => "P*A = L*U",
        Operation::Ldlt if !report.label.is_real() => "A = L*D*L^H",
        Operation::Ldlt => "A = L*D*L^T",
        _ => return None,
    })
}

/// The comment lines above a result.
fn heading(report: &Report) -> Vec<String> {
    let is_loop = matches!(report.operation, Operation::Birkhoff | Operation::WienerHopf);
    let circle = report.text("radius").map_or_else(String::new, |radius| format!(", radius {radius}"));
    let title = meaning(report)
        .filter(|_| report.parts.len() > 1 || is_loop)
        .map(|meaning| format!("{} over {}{circle}: {meaning}", report.operation, report.label));
    let is_matrix = matches!(report.parts[..], [(_, Part::Table(_))]);
    ring_declaration(report).filter(|_| is_matrix).into_iter().chain(title).chain(caveats(report)).collect()
}
