//! Matrix Market files.

use super::words::{Words, printed_number};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::filler::Filler;
use crate::io::read::grid::{Cells, Grid};
use crate::io::read::integers::whole_integer;
use crate::io::read::syntax::Parser;
use crate::io::read::syntax::tokens::filled_lines;

#[derive(Clone, Copy, PartialEq)]
enum Field {
    Real,
    Complex,
    Pattern,
    Symbolic,
}

#[derive(Clone, Copy, PartialEq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
    Hermitian,
}

struct Banner {
    has_positions: bool,
    field: Field,
    symmetry: Symmetry,
}

/// What follows `%%MatrixMarket`.
fn after_banner_mark(line: &str) -> Option<&str> {
    const MARK: &str = "MatrixMarket";
    let words = line
        .trim_start()
        .strip_prefix('%')?
        .trim_start_matches(['%', ' ']);
    let rest = words
        .get(MARK.len()..)
        .filter(|_| words[..MARK.len()].eq_ignore_ascii_case(MARK))?;
    let is_prose = !line.trim_start().starts_with("%%")
        && line.contains("% ")
        && !rest
            .trim_start()
            .to_ascii_lowercase()
            .starts_with("matrix ");
    (!is_prose).then_some(rest)
}

fn is_comment(line: &str) -> bool {
    line.trim_start().starts_with('%')
}

/// The banner may stand below other comments.
fn banner_line(text: &str) -> Option<&str> {
    filled_lines(text)
        .take_while(|line| is_comment(line))
        .find_map(after_banner_mark)
}

pub fn is_market(text: &str) -> bool {
    banner_line(text).is_some()
}

fn choice<T: Copy>(word: &str, choices: &[(&str, T)]) -> Parsed<T> {
    if let Some((_, found)) = choices
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(word))
    {
        return Ok(*found);
    }
    let names: Vec<&str> = choices.iter().map(|(name, _)| *name).collect();
    Err(Fault::new(
        word,
        format!("`{word}` is none of {}", names.join(", ")),
    ))
}

impl Banner {
    fn parse(parser: &mut Parser<'_>, line: &str) -> Parsed<Self> {
        let mut words = Words::of(
            line,
            "`%%MatrixMarket matrix`, the format, the field and the symmetry",
        );
        choice(words.word()?, &[("matrix", ())])?;
        let has_positions = choice(words.word()?, &[("coordinate", true), ("array", false)])?;
        let fields = [
            ("integer", Field::Real),
            ("unsigned-integer", Field::Real),
            ("real", Field::Real),
            ("double", Field::Real),
            ("complex", Field::Complex),
            ("pattern", Field::Pattern),
            ("rational", Field::Symbolic),
            ("symbolic", Field::Symbolic),
        ];
        let word = words.word()?;
        // Maple writes `Maple[symbolic]`.
        let field = choice(
            word.split_once('[')
                .and_then(|(_, inside)| inside.strip_suffix(']'))
                .unwrap_or(word),
            &fields,
        )?;
        let symmetries = [
            ("general", Symmetry::General),
            ("symmetric", Symmetry::Symmetric),
            ("skew-symmetric", Symmetry::Skew),
            ("hermitian", Symmetry::Hermitian),
        ];
        let symmetry = choice(words.word()?, &symmetries)?;
        if !words.is_empty() {
            parser.note(format!(
                "skipped `{}` at the end of the banner",
                excerpt(words.rest())
            ));
        }
        if field == Field::Pattern && !has_positions {
            return Err(Fault::new(word, "an array cannot be a pattern"));
        }
        Ok(Self {
            has_positions,
            field,
            symmetry,
        })
    }

    /// The first row that an array holds of a column.
    fn first_row(&self, col: usize) -> usize {
        match self.symmetry {
            Symmetry::General => 0,
            Symmetry::Skew => col + 1,
            _ => col,
        }
    }

    /// Appends the position of a line, if it has one, and its value.
    fn line<'a>(
        &self,
        parser: &mut Parser<'a>,
        line: &'a str,
        cells: &mut Cells<'a>,
    ) -> Parsed<()> {
        let expected = match (self.has_positions, self.field) {
            (true, Field::Pattern) => "a row and a column",
            (true, Field::Complex) => "a row, a column, a real and an imaginary part",
            (true, _) => "a row, a column and a value",
            (false, Field::Complex) => "a real and an imaginary part",
            (false, _) => "a value",
        };
        let mut words = Words::of(line, expected);
        if self.has_positions {
            for _ in 0..2 {
                cells.push_small(words.count()?.min(1 << 61) as i64);
            }
        }
        if matches!(self.field, Field::Real | Field::Symbolic)
            && let Some(value) = whole_integer(words.rest())
        {
            cells.push_small(value);
            return Ok(());
        }
        let value = match self.field {
            Field::Symbolic => {
                cells.push(parser.entry(words.rest())?, line.into());
                return Ok(());
            }
            Field::Pattern => Expr::integer(1),
            Field::Real => real(parser, words.word()?)?,
            Field::Complex => {
                Expr::complex(real(parser, words.word()?)?, real(parser, words.word()?)?)
            }
        };
        cells.push(value, line.into());
        words.finish()
    }

    /// The entry on the other side of the diagonal.
    fn mirrored<'a>(&self, value: &Expr<'a>, at: At) -> Parsed<Expr<'a>> {
        match self.symmetry {
            Symmetry::Skew => Ok(value.clone().negated()),
            Symmetry::Hermitian => value.conjugated().ok_or_else(|| {
                Fault::new(at, "the conjugate of a variable is not known")
                    .hint("write all entries, as a `general` matrix")
            }),
            _ => Ok(value.clone()),
        }
    }

    fn check_diagonal(&self, value: &Expr<'_>, at: At) -> Parsed<()> {
        let mut is_real = true;
        value.visit(&mut |term| is_real &= term.radicand > 0);
        match self.symmetry {
            Symmetry::Skew if value.as_i64() != Some(0) => Err(Fault::new(
                at,
                "a skew-symmetric matrix has zeros on its diagonal",
            )),
            Symmetry::Hermitian if !is_real => Err(Fault::new(
                at,
                "a Hermitian matrix has real numbers on its diagonal",
            )),
            _ => Ok(()),
        }
    }
}

/// A number, or a fraction of two.
fn real<'a>(parser: &mut Parser<'a>, word: &'a str) -> Parsed<Expr<'a>> {
    match word.split_once('/') {
        Some((top, bottom)) => printed_number(parser, top)?.over(
            printed_number(parser, bottom)?,
            bottom.into(),
            parser.limits(),
        ),
        None => printed_number(parser, word),
    }
}

pub fn read<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<Grid<'a>> {
    let line = banner_line(text)
        .ok_or_else(|| Fault::new(text, "the `%%MatrixMarket` banner is missing"))?;
    let banner = Banner::parse(parser, line)?;
    let mut lines = filled_lines(text).filter(|line| !is_comment(line));
    let size_line = lines
        .next()
        .ok_or_else(|| Fault::new(At::end_of(text), "the line with the sizes is missing"))?;
    let mut sizes = Words::of(
        size_line,
        if banner.has_positions {
            "the numbers of rows, columns and entries"
        } else {
            "the numbers of rows and columns"
        },
    );
    let rows = sizes.count()?;
    let cols = sizes.count()?;
    if !banner.has_positions {
        parser.limits().check_shape(rows, cols, size_line.into())?;
    }
    if banner.symmetry != Symmetry::General && rows != cols {
        return Err(Fault::new(
            size_line,
            format!("a {rows}×{cols} matrix can have no symmetry"),
        ));
    }
    let announced = if banner.has_positions {
        sizes.count()?
    } else {
        (0..cols)
            .map(|col| rows.saturating_sub(banner.first_row(col)))
            .sum()
    };
    sizes.finish()?;

    let lines: Vec<&str> = lines.collect();
    if let Some(&extra) = lines.get(announced) {
        return Err(Fault::new(
            extra,
            format!("the header announces {announced} entries, but the file goes on"),
        ));
    }
    if lines.len() < announced {
        return Err(Fault::new(
            At::end_of(text),
            format!(
                "the file ends after {} of its {announced} entries",
                lines.len()
            ),
        ));
    }
    let table = parser.gather(&lines, &|parser, k, cells| {
        banner.line(parser, lines[k], cells)
    })?;
    if !banner.has_positions && banner.symmetry == Symmetry::General {
        return Ok(table
            .reshaped(cols, rows, size_line.into(), parser.limits())?
            .transposed());
    }

    let mut filler = Filler::new(rows, cols, size_line.into(), parser.limits())?;
    let mut fields = table.into_entries(At::default()).map(|entry| entry.expr);
    let mut by_columns =
        (0..cols).flat_map(|col| (banner.first_row(col)..rows).map(move |row| (row, col)));
    for line in lines {
        let at = At::from(line);
        let mut next = || fields.next().unwrap_or_else(|| Expr::integer(0));
        let mut index = || next().as_i64().unwrap_or(0) as usize;
        let (row, col) = if banner.has_positions {
            filler.place(index(), index(), 1, at)?
        } else {
            by_columns.next().unwrap_or_default()
        };
        let value = next();
        if row == col {
            banner.check_diagonal(&value, at)?;
        } else if banner.symmetry != Symmetry::General {
            filler.set((col, row), banner.mirrored(&value, at)?, at)?;
        }
        filler.set((row, col), value, at)?;
    }
    filler.finish()
}
