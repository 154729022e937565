//! SMS, the sparse format of LinBox: the shape and a letter, triples, and `0 0 0`.

use super::words::Words;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::{Filler, Grid};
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
        _ => false,
    }
}

pub fn read<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<Grid<'a>> {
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
                None => Ok(filler.finish()),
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
