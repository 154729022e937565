//! CSV and Matrix Market, which hold one matrix.

use super::{Out, OutputFormat, caveats, cell, heading, stream};
use crate::dynamic::Report;
use crate::dynamic::report::Part;
use crate::error::{Error, Result};

fn is_plain_number(text: &str) -> bool {
    text.strip_prefix('-').unwrap_or(text).bytes().all(|byte| byte.is_ascii_digit() || byte == b'.')
}

pub(super) fn write(report: &Report, format: OutputFormat, out: Out<'_>) -> Result<()> {
    let [(_, Part::Table(table))] = &report.parts[..] else {
        let parts: Vec<&str> =
            report.parts.iter().filter(|part| matches!(part.1, Part::Table(_))).map(|part| part.0).collect();
        let hint = if parts.is_empty() {
            "use text or JSON".to_owned()
        } else {
            format!("choose one with `--show`: {}", parts.join(", "))
        };
        return Err(Error::Unsupported(format!("this format holds exactly one matrix\nhint: {hint}")));
    };
    let ((rows, cols), decimals) = (table.shape(), report.flag("exact") == Some(false));
    let entry = |i, j| cell(&**table, i, j, decimals);
    if format == OutputFormat::Csv {
        if rows * cols == 0 {
            return Err(Error::Unsupported(format!("CSV cannot hold a {rows}×{cols} matrix\nhint: use text or JSON")));
        }
        super::ring_declaration(report)
            .into_iter()
            .chain(caveats(report))
            .try_for_each(|line| writeln!(out, "# {line}"))?;
        // Brackets keep a spreadsheet from running `-x` as a formula, and a reader from taking `x` for a label.
        let guarded = |text: String| if is_plain_number(&text) { text } else { format!("({})", text.replace(' ', "")) };
        return stream(out, rows, &|i, text| {
            text.extend([&(0..cols).map(|j| guarded(entry(i, j))).collect::<Vec<_>>().join(","), "\n"])
        });
    }
    let integers = !decimals && (0..rows * cols).all(|at| is_plain_number(&entry(at / cols, at % cols)));
    writeln!(out, "%%MatrixMarket matrix array {} general", if integers { "integer" } else { "Maple[symbolic]" })?;
    heading(report).iter().try_for_each(|line| writeln!(out, "% {line}"))?;
    writeln!(out, "{rows} {cols}")?;
    stream(out, cols, &|j, text| (0..rows).for_each(|i| text.extend([&entry(i, j).replace(' ', ""), "\n"])))
}
