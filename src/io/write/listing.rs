//! Matrices as lists of their nonzero entries.

use super::OutputFormat as F;
use super::cells::{cell, push_cell};
use super::stream::{Out, stream};
use crate::base::error::{Error, Result};
use crate::base::settings::MOST_ENTRIES;
use crate::dynamic::value::Table;
use crate::matrix::layout::{Position, cells};

fn is_too_large(table: &dyn Table) -> bool {
    let (rows, cols) = table.shape();
    cells((rows.max(1), cols.max(1))) > MOST_ENTRIES as f64
}

/// Whether a matrix is written without its zeros, given whether that was asked for.
pub(in crate::io) fn is_listed(table: &dyn Table, sparse: bool) -> bool {
    sparse || is_too_large(table)
}

/// Fails if a matrix is to be listed in a format that cannot do so. `what` names that.
pub(super) fn require_every_cell(table: &dyn Table, sparse: bool, what: &str) -> Result<()> {
    const HINT: &str = "use text, JSON or Matrix Market";
    let (rows, cols) = table.shape();
    if is_too_large(table) {
        let message = format!(
            "{what} has no sparse form, and {rows}×{cols} is past the limit of {MOST_ENTRIES} entries"
        );
        return Err(Error::limit(message).with_hint(HINT));
    }
    if sparse {
        return Err(Error::Unsupported(format!(
            "{what} has no sparse form\nhint: {HINT}"
        )));
    }
    Ok(())
}

/// Whether MATLAB holds an entry exactly without its symbolic toolbox.
pub(super) fn is_exact_double(entry: &str) -> bool {
    entry
        .parse::<i64>()
        .is_ok_and(|value| value.unsigned_abs() < 1 << 53)
}

/// Appends the row and the column, counted from 1, each with a space after it.
pub(super) fn push_position((i, j): Position, text: &mut String) {
    for index in [i + 1, j + 1] {
        text.push_str(itoa::Buffer::new().format(index));
        text.push(' ');
    }
}

/// The SMS format. With `cut`, only the ends of a long list are shown.
pub(super) fn sms(
    table: &dyn Table,
    decimals: bool,
    cut: Option<&mut bool>,
    out: Out<'_>,
) -> Result<()> {
    const AT_AN_END: usize = 20;
    let (rows, cols) = table.shape();
    let positions = table.positions();
    let list = |out: Out<'_>, positions: &[Position]| {
        stream(out, positions.len(), &|k, text| {
            push_position(positions[k], text);
            push_cell(table, positions[k].0, positions[k].1, decimals, text);
            text.push('\n');
        })
    };
    writeln!(out, "{rows} {cols} M")?;
    match cut.filter(|_| positions.len() > 3 * AT_AN_END) {
        Some(cut) => {
            *cut = true;
            list(out, &positions[..AT_AN_END])?;
            writeln!(out, "…")?;
            list(out, &positions[positions.len() - AT_AN_END..])?;
        }
        None => list(out, &positions)?,
    }
    Ok(writeln!(out, "0 0 0")?)
}

/// Fails unless a language has a sparse form for this matrix.
pub(super) fn require_in_language(table: &dyn Table, sparse: bool, format: F) -> Result<()> {
    let has_only_doubles = || {
        table
            .positions()
            .iter()
            .all(|&(i, j)| is_exact_double(&cell(table, i, j, false)))
    };
    match format {
        _ if !is_listed(table, sparse) => Ok(()),
        F::Latex => require_every_cell(table, sparse, "LaTeX"),
        F::Pari => require_every_cell(table, sparse, "PARI"),
        F::Matlab if !has_only_doubles() => {
            require_every_cell(table, sparse, "a symbolic matrix of MATLAB")
        }
        _ => Ok(()),
    }
}

/// The sparse matrix of a language that has one. `entry` translates.
pub(super) fn in_language(
    table: &dyn Table,
    format: F,
    entry: &(dyn Fn(Position) -> String + Sync),
    out: Out<'_>,
) -> Result<()> {
    let (rows, cols) = table.shape();
    let positions = table.positions();
    let list = |out: Out<'_>, between: &str, item: &(dyn Fn(Position) -> String + Sync)| {
        stream(out, positions.len(), &|k, text| {
            text.extend([if k == 0 { "" } else { between }, &item(positions[k])])
        })
    };
    if format == F::Matlab {
        write!(out, "sparse([")?;
        list(out, ", ", &|(i, _)| (i + 1).to_string())?;
        write!(out, "], [")?;
        list(out, ", ", &|(_, j)| (j + 1).to_string())?;
        write!(out, "], [")?;
        list(out, ", ", entry)?;
        return Ok(write!(out, "], {rows}, {cols})")?);
    }
    let [open, close] = match format {
        F::Mathematica => [
            "SparseArray[{".to_owned(),
            format!("}}, {{{rows}, {cols}}}]"),
        ],
        F::Maple => [
            format!("Matrix({rows}, {cols}, {{"),
            "}, storage = sparse)".to_owned(),
        ],
        F::Sage => [
            format!("matrix(R, {rows}, {cols}, {{"),
            "}, sparse=True)".to_owned(),
        ],
        _ => [format!("SparseMatrix({rows}, {cols}, {{"), "})".to_owned()],
    };
    out.write_all(open.as_bytes())?;
    list(out, ",\n ", &|(i, j)| match format {
        F::Mathematica => format!("{{{}, {}}} -> {}", i + 1, j + 1, entry((i, j))),
        F::Maple => format!("({}, {}) = {}", i + 1, j + 1, entry((i, j))),
        _ => format!("({i}, {j}): {}", entry((i, j))),
    })?;
    Ok(out.write_all(close.as_bytes())?)
}
