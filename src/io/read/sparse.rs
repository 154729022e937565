//! Matrix Market and SMS files.

use super::Limits;
use super::grid::{Grid, Text};
use super::source::{Fault, Parsed, Span};

/// Fills a grid of zeros, and refuses to fill a place twice.
pub(super) struct Filler<'a> {
    pub grid: Grid<'a>,
    filled: Vec<bool>,
}

fn count(word: Span<'_>) -> Parsed<usize> {
    match word.text.parse() {
        Ok(count) => Ok(count),
        Err(_) if !word.is_empty() && word.text.bytes().all(|byte| byte.is_ascii_digit()) => Ok(usize::MAX),
        Err(_) => Err(Fault::new(word.at, "a whole number should stand here")),
    }
}

impl<'a> Filler<'a> {
    pub fn new(grid: Grid<'a>) -> Self {
        Self { filled: vec![false; grid.cells.len()], grid }
    }

    /// A row and a column that are counted from `first`.
    pub fn place(&self, words: [Span<'_>; 2], first: usize) -> Parsed<(usize, usize)> {
        let index = |word: Span<'_>, size: usize, name: &str| {
            let outside = || {
                Fault::new(word.at, format!("the matrix has no {name} {}", word.text))
                    .hint(format!("it has {size} {name}s, counted from {first}"))
            };
            count(word)?.checked_sub(first).filter(|&index| index < size).ok_or_else(outside)
        };
        Ok((index(words[0], self.grid.rows, "row")?, index(words[1], self.grid.cols, "column")?))
    }

    pub fn set(&mut self, (i, j): (usize, usize), text: Text<'a>, at: usize) -> Parsed<()> {
        let index = i * self.grid.cols + j;
        if std::mem::replace(&mut self.filled[index], true) {
            return Err(Fault::new(at, "this position is given twice")
                .hint("some programs add such entries and others keep the last; give it once"));
        }
        self.grid.cells[index] = self.grid.cell(text);
        Ok(())
    }
}

/// The first `N` words of a line, and the rest of it.
fn fields<'a, const N: usize>(line: Span<'a>, expected: &str) -> Parsed<([Span<'a>; N], Span<'a>)> {
    let (mut words, mut rest) = ([line; N], line.trim());
    for slot in &mut words {
        *slot = rest.words().next().ok_or_else(|| Fault::new(rest.at, format!("this line should hold {expected}")))?;
        rest = rest.from(slot.text.len()).trim();
    }
    Ok((words, rest))
}

fn nothing_more(rest: Span<'_>) -> Parsed<()> {
    if rest.is_empty() { Ok(()) } else { Err(Fault::new(rest.at, "the line should have ended here")) }
}

pub(super) fn is_matrix_market(text: &str) -> bool {
    text.starts_with('%')
        && text.trim_start_matches('%').get(..12).is_some_and(|name| name.eq_ignore_ascii_case("MatrixMarket"))
}

pub(super) fn matrix_market<'a>(span: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let banner = span
        .lines()
        .next()
        .filter(|line| is_matrix_market(line.text))
        .ok_or_else(|| Fault::new(span.at, "the `%%MatrixMarket` banner is missing"))?;
    let ([_, object, layout, field, symmetry], _) =
        fields(banner, "`%%MatrixMarket matrix`, the format, the field and the symmetry")?;
    let choice = |word: Span<'_>, names: &[&'static str]| {
        let found = names.iter().copied().find(|name| word.text.to_ascii_lowercase().ends_with(name));
        found.ok_or_else(|| Fault::new(word.at, format!("`{}` is none of {}", word.text, names.join(", "))))
    };
    choice(object, &["matrix"])?;
    let coordinate = choice(layout, &["coordinate", "array"])? == "coordinate";
    let field =
        choice(field, &["integer", "real", "double", "complex", "pattern", "rational", "symbolic", "[symbolic]"])?;
    let symmetry = choice(symmetry, &["general", "skew-symmetric", "symmetric", "hermitian"])?;
    let (skew, general) = (symmetry == "skew-symmetric", symmetry == "general");
    let mut lines = span.lines().skip(1).filter(|line| !line.text.trim_start().starts_with('%'));
    let sizes =
        lines.next().ok_or_else(|| Fault::new(span.at + span.text.len(), "the line with the sizes is missing"))?;
    let ([rows, cols], rest) = fields(sizes, "the numbers of rows and columns")?;
    let (rows, cols) = (count(rows)?, count(cols)?);
    let mut filler = Filler::new(Grid::zeros(rows, cols, sizes.at, limits)?);
    if !general && rows != cols || field == "pattern" && !coordinate {
        return Err(Fault::new(sizes.at, format!("a {rows}×{cols} {} cannot be {field} and {symmetry}", layout.text)));
    }
    let mut by_columns =
        (0..cols).flat_map(|j| (if general { 0 } else { j + usize::from(skew) }..rows).map(move |i| (i, j)));
    let announced = if coordinate { count(rest)? } else { nothing_more(rest).map(|()| by_columns.clone().count())? };
    for seen in 0..announced {
        let cut_off =
            || Fault::new(span.at + span.text.len(), format!("the file ends after {seen} of its {announced} entries"));
        let line = lines.next().ok_or_else(cut_off)?.trim();
        let ((i, j), value) = match coordinate {
            true => fields(line, "a row, a column and a value")
                .and_then(|(place, value)| Ok((filler.place(place, 1)?, value)))?,
            false => (by_columns.next().unwrap_or_default(), line),
        };
        let text = match field {
            "pattern" => nothing_more(value).map(|()| Text::plain(Span { text: "1", at: line.at }))?,
            "complex" => fields(value, "a real and an imaginary part").and_then(|([real, imaginary], rest)| {
                nothing_more(rest).map(|()| Text { imaginary: Some(imaginary), ..Text::plain(real) })
            })?,
            "integer" | "real" | "double" => {
                fields(value, "a value").and_then(|([value], rest)| nothing_more(rest).map(|()| Text::plain(value)))?
            }
            _ => Text::plain(value),
        };
        if skew && i == j && text.real.text.parse() != Ok(0.0) {
            return Err(Fault::new(line.at, "a skew-symmetric matrix has zeros on its diagonal"));
        }
        filler.set((i, j), text, line.at)?;
        if !general && i != j {
            filler.set((j, i), Text { negated: skew, conjugated: symmetry == "hermitian", ..text }, line.at)?;
        }
    }
    lines.next().map_or(Ok(filler.grid), |line| {
        Err(Fault::new(line.at, format!("the header announces {announced} entries, but the file goes on")))
    })
}

/// A first line `rows columns M`. With a last line other than `0 0 0`, the rest must be triples too.
pub(super) fn is_sms(span: Span<'_>) -> bool {
    let header: Vec<&str> = span.lines().next().iter().flat_map(|line| line.text.split_whitespace()).take(4).collect();
    let ends = || span.text.rsplit('\n').next().is_some_and(|line| line.split_whitespace().eq(["0", "0", "0"]));
    matches!(header[..], [rows, cols, kind] if [rows, cols].iter().all(|size| size.bytes().all(|byte| byte.is_ascii_digit())) && (kind == "M" || ["I", "R", "P"].contains(&kind) && ends()))
}

pub(super) fn sms<'a>(span: Span<'a>, limits: &Limits) -> Parsed<Grid<'a>> {
    let mut lines = span.lines();
    let ([rows, cols, kind], _) = fields(lines.next().unwrap_or(span), "the numbers of rows and columns, and `M`")?;
    let mut filler = Filler::new(Grid::zeros(count(rows)?, count(cols)?, span.at, limits)?);
    if kind.text == "I" {
        filler
            .grid
            .notes
            .push("read as an SMS file, by its first and last line; `--from native` reads those as rows".into());
    }
    while let Some(line) = lines.next() {
        let (place, value) = fields(line, "a row, a column and a value")?;
        if place.iter().all(|index| index.text == "0") {
            return lines.next().map_or(Ok(filler.grid), |line| {
                Err(Fault::new(line.at, "the file goes on after its closing `0 0 0`"))
            });
        }
        filler.set(filler.place(place, 1)?, Text::plain(value), line.at)?;
    }
    Err(Fault::new(span.at + span.text.len(), "the closing line `0 0 0` of this SMS file is missing")
        .hint("the file may be cut off; if it is plain rows, use the format `native`"))
}
