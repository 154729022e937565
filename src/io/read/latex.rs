//! LaTeX matrix environments.

use super::Limits;
use super::grid::Grid;
use super::source::{Fault, Parsed, Span};

/// What may stand around the environment without changing the matrix.
const DECORATION: [&str; 22] = [
    "\\begin{equation*}",
    "\\begin{equation}",
    "\\end{equation*}",
    "\\end{equation}",
    "\\displaystyle",
    "\\left",
    "\\right",
    "\\[",
    "\\]",
    "\\(",
    "\\)",
    "$",
    "(",
    ")",
    "[",
    "]",
    ".",
    ",",
    ";",
    " ",
    "\n",
    "\t",
];

fn only_decoration(mut span: Span<'_>) -> Parsed<()> {
    while let Some(rest) = DECORATION.iter().find_map(|piece| span.after(piece)) {
        span = rest;
    }
    if span.is_empty() {
        Ok(())
    } else {
        Err(Fault::new(span.at, "this stands outside the matrix, and would change it")
            .hint("move any factor into the entries"))
    }
}

pub(super) fn is_latex(text: &str) -> bool {
    memchr::memchr(b'\\', text.as_bytes()).is_some() && (text.contains("\\begin{") || text.contains("\\pmatrix{"))
}

/// Where the matrix starts, its entries, and what follows it.
fn environment(span: Span<'_>) -> Parsed<(usize, Span<'_>, Span<'_>)> {
    if let Some(start) = span.text.find("\\pmatrix{") {
        return span.from(start + "\\pmatrix".len()).bracket().map(|(body, after)| (start, body, after));
    }
    let environment = |(at, _): (usize, &str)| {
        let (name, body) = span.from(at + "\\begin".len()).bracket().ok()?;
        (name.text.trim_end_matches('*').ends_with("matrix") || name.text == "array").then_some((at, name, body))
    };
    let (start, name, mut body) = span
        .text
        .match_indices("\\begin{")
        .take(8)
        .find_map(environment)
        .ok_or_else(|| Fault::new(span.at, "there is no matrix or array environment"))?;

    if name.text == "array" || name.text.ends_with('*') && body.text.starts_with('[') {
        body = body.bracket()?.1;
    }
    let closing = format!("\\end{{{}}}", name.text);
    let end = body.text.find(&closing).ok_or_else(|| Fault::new(name.at, format!("`{closing}` is missing")))?;
    Ok((start, body.to(end), body.from(end + closing.len())))
}

pub(super) fn read<'a>(span: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let (start, body, after) = environment(span)?;
    only_decoration(span.to(start).from(span.text[..start].rfind('=').map_or(0, |equals| equals + 1)))?;
    only_decoration(after)?;
    let mut grid = Grid::default();
    for mut row in body.text.split("\\\\").flat_map(|rows| rows.split("\\cr")).map(|row| body.of(row)) {
        if row.text.starts_with('[') {
            row = row.bracket()?.1;
        }
        row = row.trim().after("\\hline").unwrap_or(row.trim());
        if !row.is_empty() {
            row.text.split('&').for_each(|entry| grid.push(row.of(entry).trim()));
            grid.end_row(row.at, limits)?;
        }
    }
    Ok(grid)
}
