//! CSV and Matrix Market, which hold one matrix.

use super::OutputFormat;
use super::cells::{cell, decimal};
use super::heading::{caveats, heading, ring_declaration};
use super::listing::{is_listed, push_position, require_every_cell};
use super::stream::{Out, stream};
use crate::base::error::{Error, Result};
use crate::dynamic::Report;
use crate::dynamic::value::{Part, Table};

/// A spreadsheet rounds a number with more digits.
const SHEET_DIGITS: usize = 15;

fn is_plain_number(text: &str) -> bool {
    text.strip_prefix('-')
        .unwrap_or(text)
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
}

pub(super) fn write(
    report: &Report,
    format: OutputFormat,
    sparse: bool,
    out: Out<'_>,
) -> Result<()> {
    let [(_, Part::Table(table))] = &report.answer.parts[..] else {
        let parts: Vec<&str> = report
            .answer
            .parts
            .iter()
            .filter(|part| matches!(part.1, Part::Table(_)))
            .map(|part| part.0)
            .collect();
        let hint = if parts.is_empty() {
            "use text or JSON".to_owned()
        } else {
            format!("choose one with `--show`: {}", parts.join(", "))
        };
        return Err(Error::Unsupported(format!(
            "this format holds exactly one matrix\nhint: {hint}"
        )));
    };
    if format == OutputFormat::Csv {
        require_every_cell(&**table, sparse, "CSV")?;
        csv(report, &**table, out)
    } else {
        market(report, &**table, is_listed(&**table, sparse), out)
    }
}

fn quoted(cell: String) -> String {
    if cell.contains(',') {
        format!("\"{cell}\"")
    } else {
        cell
    }
}

/// An entry as a cell that a spreadsheet saves as it found it.
fn csv_cell(text: String) -> String {
    if !is_plain_number(&text) {
        // Brackets keep it from running `-x` as a formula or dating `1/2`, and a reader from taking `x` for a label.
        return quoted(format!("({})", text.replace(' ', "")));
    }
    // A number in brackets alone would be a negative one.
    if text.bytes().filter(u8::is_ascii_digit).count() > SHEET_DIGITS {
        format!("({text}/1)")
    } else {
        text
    }
}

fn csv(report: &Report, table: &dyn Table, out: Out<'_>) -> Result<()> {
    let (rows, cols) = table.shape();
    if rows * cols == 0 {
        return Err(Error::Unsupported(format!(
            "CSV cannot hold a {rows}×{cols} matrix\nhint: use text or JSON"
        )));
    }
    for line in ring_declaration(report).into_iter().chain(caveats(report)) {
        writeln!(out, "{}", quoted(format!("# {line}")))?;
    }
    let decimals = report.answer.flag("exact") == Some(false);
    stream(out, rows, &|i, text| {
        for j in 0..cols {
            text.push_str(&csv_cell(cell(table, i, j, decimals)));
            text.push(if j + 1 < cols { ',' } else { '\n' });
        }
    })
}

/// From the least to the most that an entry may need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Field {
    Integer,
    Real,
    Complex,
    Symbolic,
}

/// A rational number as a finite decimal, if it is one.
fn finite_decimal(text: &str) -> Option<String> {
    if is_plain_number(text) {
        return Some(text.to_owned());
    }
    match text.strip_prefix('-') {
        Some(magnitude) => Some(format!("-{}", decimal(magnitude)?)),
        None => decimal(text),
    }
}

/// The real and imaginary parts of an entry, if they are finite decimals.
fn complex_parts(entry: &str) -> Option<[String; 2]> {
    let Some(before_unit) = entry.strip_suffix('I') else {
        return Some([finite_decimal(entry)?, "0".to_owned()]);
    };
    let (real, imaginary) = before_unit.split_once(' ').unwrap_or(("0", before_unit));
    let imaginary = imaginary.replace(['+', ' '], "");
    let imaginary = match imaginary.as_str() {
        "" => "1",
        "-" => "-1",
        multiple => multiple.strip_suffix('*')?,
    };
    Some([finite_decimal(real)?, finite_decimal(imaginary)?])
}

fn field_of(table: &dyn Table, positions: impl Iterator<Item = (usize, usize)>) -> Field {
    let mut field = Field::Integer;
    for (i, j) in positions {
        let entry = cell(table, i, j, false);
        if is_plain_number(&entry) {
            continue;
        }
        match complex_parts(&entry) {
            Some([_, imaginary]) if imaginary == "0" => field = field.max(Field::Real),
            Some(_) => field = Field::Complex,
            None => return Field::Symbolic,
        }
    }
    field
}

fn market(report: &Report, table: &dyn Table, is_listed: bool, out: Out<'_>) -> Result<()> {
    let (rows, cols) = table.shape();
    let positions = is_listed.then(|| table.positions());
    let field = match &positions {
        Some(positions) => field_of(table, positions.iter().copied()),
        None => field_of(table, (0..rows * cols).map(|at| (at / cols, at % cols))),
    };
    let name = match field {
        Field::Integer => "integer",
        Field::Real => "real",
        Field::Complex => "complex",
        Field::Symbolic => "Maple[symbolic]",
    };
    let storage = if is_listed { "coordinate" } else { "array" };
    writeln!(out, "%%MatrixMarket matrix {storage} {name} general")?;
    for line in heading(report) {
        writeln!(out, "% {line}")?;
    }
    let decimals = field == Field::Symbolic && report.answer.flag("exact") == Some(false);
    let push_line = |(i, j): (usize, usize), text: &mut String| {
        let entry = cell(table, i, j, decimals);
        match field {
            Field::Integer => text.push_str(&entry),
            Field::Real => text.push_str(&finite_decimal(&entry).unwrap_or(entry)),
            Field::Complex => {
                text.push_str(&complex_parts(&entry).map_or(entry, |parts| parts.join(" ")))
            }
            Field::Symbolic => text.push_str(&entry.replace(' ', "")),
        }
        text.push('\n');
    };
    let Some(positions) = positions else {
        writeln!(out, "{rows} {cols}")?;
        return stream(out, cols, &|j, text| {
            (0..rows).for_each(|i| push_line((i, j), text))
        });
    };
    writeln!(out, "{rows} {cols} {}", positions.len())?;
    stream(out, positions.len(), &|k, text| {
        push_position(positions[k], text);
        push_line(positions[k], text);
    })
}
