//! Matrices whose rows semicolons part: `[1 2; 3 4]` and `[1, 2; 3, 4]`.

use super::blocks::LARGE;
use super::parser::{Attempt, Parser, Step};
use super::rules::{Flat, Parting, Spacing};
use super::state::Framing;
use super::tokens;
use super::tree::{Node, Value};
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::{Cells, Grid, Rows, side_by_side};
use crate::io::read::integers::{integer_rows, leading_integer};

/// The entries of a row, and the matrices among them with what stands before each.
#[derive(Default)]
struct Row<'a> {
    cells: Cells<'a>,
    blocks: Vec<(Grid<'a>, At)>,
}

impl<'a> Row<'a> {
    fn end_cells(&mut self, at: At) {
        if self.cells.len() > 0 {
            self.blocks
                .push((std::mem::take(&mut self.cells).into_row(), at));
        }
    }
}

impl Parting {
    fn spacing(self) -> Spacing {
        if self == Self::Commas {
            Spacing::List
        } else {
            Spacing::Columns
        }
    }
}

impl<'a> Parser<'a> {
    /// The matrix in the square brackets that `input` starts with. Its elements may be matrices too.
    pub fn rows(&mut self, input: &'a str, parting: Parting) -> Step<'a, Node<'a>> {
        self.block(input, Framing::Rows(parting), |parser| {
            parser.nested(parting.spacing(), input, |parser| {
                let (rest, grid) = match parser.large_rows(input, parting)? {
                    Some(found) => found,
                    None => parser.row_after_row(input, parting)?,
                };
                Ok((rest, Node::matrix(input, grid)))
            })
        })
    }

    /// As [`Parser::rows`], where brackets inside brackets are blocks. Unless the system is certain, the nested
    /// lists of other systems are left to them.
    pub fn block_rows(&mut self, input: &'a str, parting: Parting) -> Step<'a, Node<'a>> {
        let first_block = tokens::bracket(input[1..].trim_start(), b'[', b']');
        let goes_on_as_list = first_block
            .is_some_and(|(_, rest)| rest.trim_start_matches(' ').starts_with([',', '\n', ']']));
        if goes_on_as_list
            && tokens::bracket(input, b'[', b']').is_none_or(|(inside, _)| !inside.contains(';'))
        {
            if !self.is_certain() {
                return Err(Fault::new(input, "this is a nested list"));
            }
            self.note(
                "brackets inside brackets are joined as blocks; `--from native` reads them as rows",
            );
        }
        self.rows(input, parting)
    }

    /// `'` or `.'` after a matrix or a number.
    pub fn transposition(
        &mut self,
        node: &mut Node<'a>,
        input: &'a str,
    ) -> Parsed<Option<&'a str>> {
        let Some(rest) = input
            .strip_prefix(".'")
            .or_else(|| input.strip_prefix('\''))
        else {
            return Ok(None);
        };
        let mut grid = match node.as_scalar() {
            Some(expr) => Grid::single(expr.clone(), node.at),
            None => self.matrix(node.clone(), self.dialect.flat)?,
        };
        if input.starts_with('\'') {
            let unknown = || {
                let fault = Fault::new(
                    input,
                    "`'` also conjugates, and the conjugate of a variable is not known",
                );
                fault.hint("write `.'` or `transpose(…)` for the transpose alone")
            };
            grid = grid.map_entries(|expr, _| expr.conjugated().ok_or_else(unknown))?;
        }
        node.value = if node.has_entries() {
            Value::Matrix(grid.transposed())
        } else {
            Value::Scalar(grid.get(0, 0))
        };
        Ok(Some(rest))
    }

    fn row_after_row(&mut self, input: &'a str, parting: Parting) -> Step<'a, Grid<'a>> {
        let mut rows = Rows::default();
        let mut rest = self.blank_lines(&input[1..]);
        loop {
            let at = At::from(rest);
            let mut row = Row::default();
            let after = self.row(rest, parting, &mut row)?;
            row.end_cells(at);
            let grid = side_by_side(row.blocks, self.limits())?;
            if grid.shape() != (0, 0) {
                rows.append(grid, at, self.limits())?;
            }
            if after.starts_with(";;") && parting == Parting::Spaces {
                return Err(Fault::new(
                    after,
                    "`;;` joins along another dimension, which is not read",
                ));
            }
            self.trace.spellings.parted_by_spaces |= after.starts_with('\n');
            rest = match after.strip_prefix(';') {
                Some(after) => self.blank_lines(after),
                None if after.starts_with('\n') => self.blank_lines(after),
                None => return Ok((self.close(after, "]", input)?, rows.finish())),
            };
        }
    }

    /// Reads elements up to what ends a row.
    fn row(&mut self, input: &'a str, parting: Parting, row: &mut Row<'a>) -> Parsed<&'a str> {
        let ends_row = |rest: &str| rest.is_empty() || rest.starts_with([';', '\n', ']']);
        let mut rest = self.space(input);
        while !ends_row(rest) {
            let end = self.element(rest, row)?;
            rest = self.space(end);
            if parting != Parting::Spaces
                && let Some(after) = rest.strip_prefix(',')
            {
                self.trace.spellings.parted_by_commas = true;
                rest = self.space(after);
                // MATLAB ends the row here, and PARI goes on with it.
                self.trace.spellings.own_rule |= ends_row(rest);
            } else if !ends_row(rest) {
                if parting == Parting::Commas || rest.len() == end.len() {
                    return Err(self.stray(rest));
                }
                self.trace.spellings.parted_by_spaces = true;
            }
        }
        Ok(rest)
    }

    #[inline]
    fn element(&mut self, input: &'a str, row: &mut Row<'a>) -> Parsed<&'a str> {
        if let Some((value, length)) = leading_integer(input.as_bytes())
            && matches!(
                input.as_bytes()[length..],
                [b',', ..] | [b' ', b'0'..=b'9', ..] | [b' ', b'-', b'0'..=b'9', ..]
            )
            && !self.decimal_comma
            && (self.spacing == Spacing::Columns || input.as_bytes()[length] == b',')
        {
            row.cells.push_small(value);
            return Ok(&input[length..]);
        }
        let (rest, node) = self.item(input)?;
        let at = node.at;
        match node.value {
            Value::Scalar(expr) => row.cells.push(expr, at),
            Value::List(_) | Value::Matrix(_) if self.spacing == Spacing::Columns => {
                self.mark_own();
                row.end_cells(at);
                let flat: Flat = self.dialect.flat;
                row.blocks.push((self.matrix(node, flat)?, at));
            }
            // A string among numbers is its character codes.
            Value::Text(_) if self.dialect.ranges => return Err(node.misplaced("an entry")),
            _ => row.cells.push(self.scalar(node)?, at),
        }
        Ok(rest)
    }

    /// Appends all of `text` as one row of entries.
    pub fn parted_row(
        &mut self,
        text: &'a str,
        parting: Parting,
        cells: &mut Cells<'a>,
    ) -> Parsed<()> {
        let mut row = Row {
            cells: std::mem::take(cells),
            blocks: Vec::new(),
        };
        self.nested(parting.spacing(), text, |parser| {
            let mut rest = text;
            loop {
                rest = parser.row(rest, parting, &mut row)?;
                // A long row that a system prints may be wrapped.
                match rest.strip_prefix('\n') {
                    Some(after) => rest = after,
                    None if rest.is_empty() => return Ok(()),
                    None => return Err(parser.stray(rest)),
                }
            }
        })?;
        if let Some((_, at)) = row.blocks.last() {
            return Err(Fault::new(
                *at,
                "an entry should stand here, and this is a list",
            ));
        }
        *cells = row.cells;
        Ok(())
    }

    /// The grid of `texts`, each of which is a row.
    pub fn parted_rows(&mut self, texts: &[&'a str], parting: Parting) -> Parsed<Grid<'a>> {
        let has_commas = texts.first().is_some_and(|text| text.contains(','));
        let separator = if has_commas || parting == Parting::Commas {
            b','
        } else {
            b' '
        };
        if !(has_commas && (parting == Parting::Spaces || self.decimal_comma))
            && let Some(grid) = integer_rows(texts, separator, self.limits())
        {
            self.trace.spellings.parted_by_commas |= separator == b',';
            self.trace.spellings.parted_by_spaces |= separator == b' ';
            return Ok(grid);
        }
        self.gather(texts, &|parser, row, cells| {
            parser.parted_row(texts[row], parting, cells)
        })
    }

    /// Long rows, read on all threads.
    fn large_rows(&mut self, input: &'a str, parting: Parting) -> Attempt<'a, Grid<'a>> {
        if input.len() < LARGE || self.depth > 4 {
            return Ok(None);
        }
        let Some((inside, rest)) =
            tokens::bracket(input, b'[', b']').filter(|(inside, _)| inside.len() >= LARGE)
        else {
            return Ok(None);
        };
        if inside.trim_start().starts_with('[') || inside.contains(";;") {
            return Ok(None);
        }
        let line_end = if parting == Parting::Commas {
            b';'
        } else {
            b'\n'
        };
        let mut texts = Vec::new();
        let mut start = 0;
        let mut ends_at_a_line = false;
        for end in memchr::memchr2_iter(b';', line_end, inside.as_bytes()).chain([inside.len()]) {
            if !inside[start..end].trim_start().is_empty() {
                texts.push(&inside[start..end]);
                ends_at_a_line |=
                    inside[end..].starts_with('\n') && !inside[end..].trim_start().is_empty();
            }
            start = inside.len().min(end + 1);
        }
        let grid = self.shortcut(|parser| parser.parted_rows(&texts, parting))?;
        self.trace.spellings.parted_by_spaces |= ends_at_a_line;
        Ok(grid.map(|grid| (rest, grid)))
    }
}
