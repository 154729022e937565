//! SMS, the sparse format of LinBox: the shape and a letter, triples, and `0 0 0`.

use super::words::Words;
use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::filler::Filler;
use crate::io::read::grid::Grid;
use crate::io::read::integers::whole_integer;
use crate::io::read::syntax::Parser;
use crate::io::read::syntax::tokens::filled_lines;

fn lines(text: &str) -> impl Iterator<Item = &str> {
    filled_lines(text).filter(|line| !line.trim_start().starts_with(['#', '%']))
}

/// The shape and the letter of the first line.
fn header(line: &str) -> Parsed<(usize, usize, &str)> {
    let mut words = Words::of(line, "the numbers of rows and columns, and `M`");
    let header = (words.count()?, words.count()?, words.word()?);
    words.finish()?;
    Ok(header)
}

fn is_closing(line: &str) -> bool {
    line.split_whitespace().eq(["0", "0", "0"])
}

/// `2 2 M` starts one. Any other letter could be a variable, so the closing line must be there too.
pub fn is_sms(text: &str) -> bool {
    let is_closed = || text.trim_end().rsplit('\n').next().is_some_and(is_closing);
    match lines(text).next().map(header) {
        Some(Ok((_, _, "M"))) => true,
        Some(Ok((_, _, "m" | "I" | "i" | "R" | "r" | "P" | "p"))) => is_closed(),
        _ => has_named_matrix(text),
    }
}

/// The name of a line `name =`.
fn announced_name(line: &str) -> Option<&str> {
    line.trim()
        .strip_suffix('=')
        .map(str::trim)
        .filter(|name| is_name(name))
}

/// Whether a matrix in this format stands under a name, as in our text of a result with several parts.
fn has_named_matrix(text: &str) -> bool {
    let is_named = |at: usize| {
        let mut above = text[..at + 2].rsplit('\n');
        above.next().is_some_and(|line| header(line).is_ok())
            && above.next().and_then(announced_name).is_some()
    };
    memchr::memmem::find(text.as_bytes(), b" M\n")
        .is_some_and(|at| is_named(at) && text[at..].contains("\n0 0 0"))
}

/// The text of the matrix that the caller has named, among several parts.
fn chosen_part<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<&'a str> {
    let offset = |line: &str| line.as_ptr().addr() - text.as_ptr().addr();
    let mut lines = lines(text);
    let mut names = Vec::new();
    let mut parts = Vec::new();
    while let Some(line) = lines.next() {
        if let Some(name) = announced_name(line) {
            let end = lines
                .find(|line| is_closing(line))
                .map_or(text.len(), |last| offset(last) + last.len());
            names.push(name);
            parts.push(&text[offset(line) + line.len()..end]);
            continue;
        }
        match line.split_once(" = ").filter(|(name, _)| is_name(name)) {
            Some((name, _)) if parser.options.name.is_none() => {
                parser.note(format!("skipped `{name}`, which is no matrix"))
            }
            Some(_) => {}
            None => return Err(Fault::new(line, "a name and `=` should stand here")),
        }
    }
    Ok(parts[parser.options.choose(&names, "matrices", text.into())?])
}

pub fn read<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<Grid<'a>> {
    let has_parts = lines(text).next().is_some_and(|first| first.contains('='));
    let text = if has_parts {
        chosen_part(parser, text)?
    } else {
        text
    };
    let mut lines = lines(text);
    let first = lines.next().unwrap_or(text);
    let (rows, cols, letter) = header(first)?;
    let mut filler = Filler::new(rows, cols, first.into(), parser.limits())?;
    if letter != "M" {
        parser.note(
            "read as an SMS file, by its first and last line; `--from native` reads those as rows",
        );
    }
    while let Some(line) = lines.next() {
        let mut words = Words::of(line, "a row, a column and a value");
        let row = words.count()?;
        let col = words.count()?;
        if row == 0 && col == 0 && is_closing(line) {
            return match lines.next() {
                Some(extra) => Err(Fault::new(
                    extra,
                    "the file goes on after its closing `0 0 0`",
                )),
                None => filler.finish(),
            };
        }
        let place = filler.place(row, col, 1, line.into())?;
        let text = words.rest();
        let value = match whole_integer(text) {
            Some(value) => Expr::integer(value),
            None => parser.entry(text)?,
        };
        filler.set(place, value, text.into())?;
    }
    Err(Fault::new(
        At::end_of(text),
        "the closing line `0 0 0` of this SMS file is missing",
    )
    .hint("the file may be cut off; if it is plain rows, use the format `native`"))
}
