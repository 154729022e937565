//! Aligned text.

use unicode_width::UnicodeWidthStr;

use super::cells::{cell, push_cell, row_of};
use super::heading::heading;
use super::listing::{is_listed, sms};
use super::stream::{Out, stream};
use crate::base::error::Result;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{Report, Value};
use crate::ring::{push_row, push_row_with};

/// A matrix is aligned while its text is shorter than this; a longer one is streamed.
const ALIGNED_BYTES: usize = 1 << 20;
/// Columns wider than this are not padded.
const WIDEST: usize = 100;
/// What an abridged result shows: rows, columns, and characters of an entry and of a lone value.
const SHOWN: (usize, usize, usize, usize) = (40, 16, 120, 4000);

fn shortened(text: String, longest: usize, cut: &mut bool) -> String {
    let length = text.chars().count();
    if length <= longest {
        return text;
    }
    *cut = true;
    format!(
        "{}…{}",
        text.chars().take(longest / 2).collect::<String>(),
        text.chars().skip(length - longest / 4).collect::<String>()
    )
}

/// The indices that are shown, with `None` for the gap.
fn shown(count: usize, most: usize) -> Vec<Option<usize>> {
    if count <= most {
        (0..count).map(Some).collect()
    } else {
        (0..most / 4)
            .map(Some)
            .chain([None])
            .chain((count - most / 4..count).map(Some))
            .collect()
    }
}

pub(super) fn write(report: &Report, abridge: bool, sparse: bool, out: Out<'_>) -> Result<()> {
    let named = report.answer.parts.len() > 1;
    let decimals = report.answer.flag("exact") == Some(false);
    let mut cut = false;
    for line in heading(report) {
        writeln!(out, "# {line}")?;
    }
    for (name, part) in &report.answer.parts {
        match part {
            Part::Plain(Value::Text(text)) => writeln!(out, "\n{text}")?,
            Part::Table(table) => {
                if named {
                    writeln!(out, "\n{name} =")?;
                }
                matrix(&**table, decimals, sparse, abridge.then_some(&mut cut), out)?;
                if *name == "raw_plus" {
                    writeln!(out)?;
                }
            }
            Part::Tables(tables) => {
                for (k, table) in tables.iter().enumerate() {
                    writeln!(out, "\n{}_{} =", name.trim_end_matches('s'), k + 1)?;
                    matrix(&**table, decimals, sparse, abridge.then_some(&mut cut), out)?;
                }
            }
            _ => {
                let text = shortened(
                    line(part),
                    if abridge { SHOWN.3 } else { usize::MAX },
                    &mut cut,
                );
                if named {
                    writeln!(out, "{name} = {text}")
                } else {
                    writeln!(out, "{text}")
                }?;
            }
        }
    }
    if cut {
        writeln!(
            out,
            "# Abridged for the terminal. A pipe or `-o FILE` gets all of it."
        )?;
    }
    Ok(())
}

fn list(items: Vec<String>) -> String {
    format!("[{}]", items.join(", "))
}

/// A part that is no matrix.
fn line(part: &Part) -> String {
    match part {
        Part::Table(table) | Part::Element(table) => cell(&**table, 0, 0, false),
        Part::Elements(table) => list(row_of(&**table)),
        Part::Counted(table, counts) => {
            let pairs = row_of(&**table).into_iter().zip(counts);
            list(
                pairs
                    .map(|(value, count)| format!("({value}, {count})"))
                    .collect(),
            )
        }
        Part::Tables(_) => unreachable!("matrices are written as such"),
        Part::Plain(value) => plain(value),
    }
}

/// Positions count from 1 here.
fn plain(value: &Value) -> String {
    match value {
        Value::Matrix(_)
        | Value::Matrices(_)
        | Value::Element(_)
        | Value::Elements(_)
        | Value::Counted(..) => line(&value.clone().into()),
        Value::Lists(lists) => list(
            lists
                .iter()
                .map(|numbers| plain(&Value::Numbers(numbers.clone())))
                .collect(),
        ),
        Value::Number(number) => number.to_string(),
        Value::Numbers(numbers) => list(numbers.iter().map(i64::to_string).collect()),
        Value::Lines(lines) => list(lines.iter().map(|line| (line + 1).to_string()).collect()),
        Value::Positions(positions) => list(
            positions
                .iter()
                .map(|(i, j)| format!("({}, {})", i + 1, j + 1))
                .collect(),
        ),
        Value::Flag(flag) => flag.map_or_else(|| "undecided".to_owned(), |flag| flag.to_string()),
        Value::Text(text) => text.clone(),
    }
}

fn matrix(
    table: &dyn Table,
    decimals: bool,
    sparse: bool,
    cut: Option<&mut bool>,
    out: Out<'_>,
) -> Result<()> {
    if is_listed(table, sparse) {
        return sms(table, decimals, cut, out);
    }
    let (rows, cols) = table.shape();
    if rows == 0 || cols == 0 {
        return Ok(writeln!(out, "Matrix({rows}, {cols}, [])")?);
    }
    let row = |i: usize| {
        (0..cols)
            .map(|j| cell(table, i, j, decimals))
            .collect::<Vec<_>>()
    };
    let mut bytes = 0;
    let head: Vec<Vec<String>> = match cut {
        Some(cut) => {
            *cut |= rows > SHOWN.0 || cols > SHOWN.1;
            let longest = if rows * cols <= 16 {
                SHOWN.3 / 4
            } else {
                SHOWN.2
            };
            let mut entry = |i: Option<usize>, j: Option<usize>| {
                i.zip(j).map_or_else(
                    || "…".to_owned(),
                    |(i, j)| shortened(cell(table, i, j, decimals), longest, cut),
                )
            };
            shown(rows, SHOWN.0)
                .into_iter()
                .map(|i| {
                    shown(cols, SHOWN.1)
                        .into_iter()
                        .map(|j| entry(i, j))
                        .collect()
                })
                .collect()
        }
        None => {
            let fits = |row: &Vec<String>| {
                bytes += row.iter().map(|cell| cell.len() + 2).sum::<usize>();
                bytes <= ALIGNED_BYTES
            };
            (0..rows).map(row).take_while(fits).collect()
        }
    };
    if bytes > ALIGNED_BYTES {
        stream(out, rows, &|i, text| {
            push_row_with(text, (i, rows), cols, |j, text| {
                push_cell(table, i, j, decimals, text)
            })
        })?;
    } else {
        let width = |j: usize| {
            head.iter()
                .map(|row| row[j].width())
                .max()
                .filter(|&width| width <= WIDEST)
                .unwrap_or(0)
        };
        let widths: Vec<usize> = (0..head[0].len()).map(width).collect();
        stream(out, head.len(), &|i, text| {
            push_row(
                text,
                (i, head.len()),
                head[i].iter().map(String::as_str),
                &widths,
            )
        })?;
    }
    Ok(writeln!(out)?)
}
