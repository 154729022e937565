//! CSV and Matrix Market, which hold one matrix.

use super::OutputFormat;
use super::cells::{cell, decimal};
use super::heading::{caveats, heading, ring_declaration};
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

pub(super) fn write(report: &Report, format: OutputFormat, out: Out<'_>) -> Result<()> {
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
        csv(report, &**table, out)
    } else {
        market(report, &**table, out)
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

fn field_of(table: &dyn Table) -> Field {
    let (rows, cols) = table.shape();
    let mut field = Field::Integer;
    for position in 0..rows * cols {
        let entry = cell(table, position / cols, position % cols, false);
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

fn market(report: &Report, table: &dyn Table, out: Out<'_>) -> Result<()> {
    let (rows, cols) = table.shape();
    let field = field_of(table);
    let name = match field {
        Field::Integer => "integer",
        Field::Real => "real",
        Field::Complex => "complex",
        Field::Symbolic => "Maple[symbolic]",
    };
    writeln!(out, "%%MatrixMarket matrix array {name} general")?;
    for line in heading(report) {
        writeln!(out, "% {line}")?;
    }
    writeln!(out, "{rows} {cols}")?;
    let decimals = field == Field::Symbolic && report.answer.flag("exact") == Some(false);
    stream(out, cols, &|j, text| {
        for i in 0..rows {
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
        }
    })
}
