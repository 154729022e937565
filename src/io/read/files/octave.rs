//! The text files that Octave's `save` writes.

use std::collections::BTreeMap;

use super::words::{Words, printed_number};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::filler::Filler;
use crate::io::read::grid::Grid;
use crate::io::read::syntax::tokens::filled_lines;
use crate::io::read::syntax::{Parser, check_shape};

/// `# rows: 2`, as its key and its value.
fn key_line(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line.trim().strip_prefix(['#', '%'])?.split_once(':')?;
    Some((key.trim(), value.trim()))
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with(['#', '%'])
}

pub fn is_saved_by_octave(text: &str) -> bool {
    let mut keys = filled_lines(text)
        .take_while(|line| is_comment(line))
        .filter_map(key_line)
        .map(|(key, _)| key);
    keys.any(|key| key == "name") && keys.next() == Some("type")
}

struct Variable<'a> {
    name: &'a str,
    keys: BTreeMap<&'a str, &'a str>,
    lines: Vec<&'a str>,
}

impl<'a> Variable<'a> {
    fn kind(&self) -> &'a str {
        self.keys
            .get("type")
            .map_or("", |kind| kind.trim_start_matches("global "))
    }

    fn is_numeric(&self) -> bool {
        ["matrix", "scalar", "range", "bool"]
            .iter()
            .any(|end| self.kind().ends_with(end))
    }

    fn is_scalar(&self) -> bool {
        self.kind().ends_with("scalar") || self.kind() == "bool"
    }

    fn count(&self, key: &str) -> Parsed<usize> {
        let value = self.keys.get(key).ok_or_else(|| {
            Fault::new(
                self.name,
                format!("the line `# {key}:` of this variable is missing"),
            )
        })?;
        Words::of(value, "a number").count()
    }

    /// How many variables that follow are parts of this one.
    fn members(&self) -> usize {
        let count = |key| self.count(key).unwrap_or(0);
        match self.kind() {
            "cell" if self.keys.contains_key("ndims") => {
                let sides = self.lines.first().map(|line| {
                    line.split_whitespace()
                        .map(|side| side.parse().unwrap_or(0))
                });
                sides.map_or(0, |sides| sides.fold(1, usize::saturating_mul))
            }
            "cell" => count("rows").saturating_mul(count("columns")),
            "struct" | "scalar struct" | "class" => count("length"),
            _ => 0,
        }
    }

    /// Rows of numbers.
    fn numbers(&self, parser: &mut Parser<'a>, lines: &[&'a str]) -> Parsed<Grid<'a>> {
        let is_single = self.kind().starts_with("float");
        parser.gather(lines, &|parser, row, cells| {
            for word in lines[row].split_ascii_whitespace() {
                cells.push(number(parser, word, is_single)?, word.into());
            }
            Ok(())
        })
    }

    fn read(&self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        let at = At::from(self.name);
        let limits = parser.limits();
        let kind = self.kind();
        if self.is_scalar() {
            return self
                .numbers(parser, &self.lines)?
                .reshaped(1, 1, at, limits);
        }
        if kind.ends_with("range") {
            return self.range(parser);
        }
        if kind == "permutation matrix" {
            return self.permutation(parser);
        }
        if self.keys.contains_key("ndims") {
            return self.by_columns(parser);
        }
        let rows = self.count("rows")?;
        let cols = self.count("columns")?;
        if rows == 0 || cols == 0 {
            return self
                .numbers(parser, &self.lines)?
                .reshaped(rows, cols, at, limits);
        }
        let numbers = self.numbers(parser, &self.lines)?;
        if kind.starts_with("sparse") {
            let count = self.count("nnz")?;
            check_shape(&numbers, if count == 0 { (0, 0) } else { (count, 3) }, at)?;
            return parser.scattered(numbers, Some((rows, cols)), 1, at);
        }
        if kind.ends_with("diagonal matrix") {
            check_shape(&numbers, (rows.min(cols), 1), at)?;
            return Grid::tabulate((rows, cols), at, limits, |i, j| {
                Ok(if i == j {
                    numbers.get(i, 0)
                } else {
                    Expr::integer(0)
                })
            });
        }
        check_shape(&numbers, (rows, cols), at)?;
        Ok(numbers)
    }

    /// A line of sizes, and one entry a line.
    fn by_columns(&self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        let (Some((sizes, entries)), 2) = (self.lines.split_first(), self.count("ndims")?) else {
            return Err(Fault::new(
                self.name,
                "a matrix has 2 dimensions, and this array has more",
            ));
        };
        let mut sizes = Words::of(sizes, "the numbers of rows and columns");
        let rows = sizes.count()?;
        let cols = sizes.count()?;
        sizes.finish()?;
        Ok(self
            .numbers(parser, entries)?
            .reshaped(cols, rows, self.name.into(), parser.limits())?
            .transposed())
    }

    fn permutation(&self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        let size = self.count("size")?;
        let mut filler = Filler::new(size, size, self.name.into(), parser.limits())?;
        if self.lines.len() != size {
            return Err(Fault::new(
                self.name,
                format!(
                    "a permutation of {size} has {} entries here",
                    self.lines.len()
                ),
            ));
        }
        for (col, line) in self.lines.iter().enumerate() {
            let mut words = Words::of(line, "an index");
            let place = filler.place(words.count()?, col + 1, 1, (*line).into())?;
            words.finish()?;
            filler.set(place, Expr::integer(1), (*line).into())?;
        }
        Ok(if self.keys.get("orient") == Some(&"c") {
            filler.finish()?
        } else {
            filler.finish()?.transposed()
        })
    }

    /// Its base, its limit and its increment. Fractional ones are rounded as Octave goes along.
    fn range(&self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        let bounds =
            self.numbers(parser, &self.lines)?
                .reshaped(1, 3, self.name.into(), parser.limits())?;
        let (Some(base), Some(limit), Some(step)) = (
            bounds.get(0, 0).as_i64(),
            bounds.get(0, 1).as_i64(),
            bounds.get(0, 2).as_i64().filter(|&step| step != 0),
        ) else {
            return Err(Fault::new(self.name, "this range is not one of integers")
                .hint("save `[r]` in place of the range `r`"));
        };
        let steps = (i128::from(limit) - i128::from(base)) * i128::from(step.signum());
        let count = usize::try_from(steps.div_euclid(i128::from(step).abs()) + 1).unwrap_or(0);
        Grid::tabulate((1, count), self.name.into(), parser.limits(), |_, k| {
            Ok(Expr::integer(
                i128::from(base) + k as i128 * i128::from(step),
            ))
        })
    }
}

/// Octave writes a float with 17 digits. It stands for its shortest decimal, as in a binary file.
fn real<'a>(parser: &mut Parser<'a>, word: &'a str, is_single: bool) -> Parsed<Expr<'a>> {
    if !word.contains(['.', 'e']) {
        return printed_number(parser, word);
    }
    let shortest = if is_single {
        word.parse::<f32>().map(|value| format!("{value:e}"))
    } else {
        word.parse::<f64>().map(|value| format!("{value:e}"))
    };
    match shortest
        .ok()
        .and_then(|shortest| parser.shortest_decimal(&shortest))
    {
        Some(value) => parser.spend(3, word.into()).map(|()| value),
        None => Err(Fault::new(
            word,
            format!("`{}` is no finite number", excerpt(word)),
        )),
    }
}

/// A real number, or `(real,imaginary)`.
fn number<'a>(parser: &mut Parser<'a>, word: &'a str, is_single: bool) -> Parsed<Expr<'a>> {
    match word
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')')?.split_once(','))
    {
        Some((re, im)) => Ok(Expr::complex(
            real(parser, re, is_single)?,
            real(parser, im, is_single)?,
        )),
        None => real(parser, word, is_single),
    }
}

fn variables(text: &str) -> Vec<Variable<'_>> {
    let mut all: Vec<Variable<'_>> = Vec::new();
    for line in filled_lines(text) {
        match (key_line(line), all.last_mut()) {
            (Some(("name", name)), _) => all.push(Variable {
                name,
                keys: BTreeMap::new(),
                lines: Vec::new(),
            }),
            (Some((key, value)), Some(variable)) => {
                variable.keys.entry(key).or_insert(value);
            }
            (None, Some(variable)) if !is_comment(line) => variable.lines.push(line),
            _ => {}
        }
    }
    let mut members_left = 0usize;
    all.retain(|variable| {
        let is_member = members_left > 0;
        members_left = members_left
            .saturating_sub(1)
            .saturating_add(variable.members());
        !is_member
    });
    all
}

pub fn read<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<Grid<'a>> {
    let (mut numeric, mut others): (Vec<_>, Vec<_>) =
        variables(text).into_iter().partition(Variable::is_numeric);
    if parser.options.name.is_none() && numeric.iter().any(|variable| !variable.is_scalar()) {
        others.extend(numeric.extract_if(.., |variable| variable.is_scalar()));
    }
    let names: Vec<&str> = numeric.iter().map(|variable| variable.name).collect();
    let chosen = &numeric[parser.options.choose(&names, "matrices", text.into())?];
    if parser.options.name.is_none() {
        for other in others {
            parser.note(format!("skipped the {} `{}`", other.kind(), other.name));
        }
    }
    chosen.read(parser)
}
