//! Layouts in which several systems print a matrix.

use super::parser::{Attempt, Parser};
use super::rules::{Comment, Parting};
use super::shapes::check_shape;
use super::tokens::{self, find_outside, has_any, split_line};
use crate::io::read::fault::{At, Fault, Parsed, is_ellipsis};
use crate::io::read::grid::{Cells, Grid, side_by_side};
use crate::io::read::integers::integer_rows;
use crate::io::read::options::InputFormat;

/// Skips what a system prints to the left of one row, such as Maxima's `(%o1)`.
pub type Label = fn(&str) -> Option<&str>;

/// The inside of the row in brackets that `input` starts with, and what follows it.
fn bracketed_row(input: &str) -> Option<(&str, &str)> {
    match input.strip_prefix(['⎡', '⎢', '⎣']) {
        Some(inside) => {
            let (line, rest) = split_line(inside);
            Some((line.trim_end().strip_suffix(['⎤', '⎥', '⎦'])?, rest))
        }
        None => tokens::bracket(input, b'[', b']'),
    }
}

/// Sage rules lines between the blocks of a matrix.
fn is_rule(row: &str) -> bool {
    row.starts_with('-') && row.bytes().all(|byte| byte == b'-' || byte == b'+')
}

fn drawn_on_several_lines(at: &str) -> Box<Fault> {
    let hint = "print it on plain lines: `display2d: false` in Maxima, `print(M)` in SymPy, `lprint(M)` in Maple";
    Fault::new(at, "this entry is drawn on several lines")
        .hint(hint)
        .settled()
}

/// Whether all of `upper` stands above blanks of `lower`, as exponents do.
fn floats_above(upper: &str, lower: &str) -> bool {
    let mut pairs = upper.chars().zip(lower.chars());
    upper.ends_with(' ')
        && pairs.all(|(above, below)| above == ' ' || below == ' ')
        && upper.chars().count() == lower.chars().count()
        && !upper.contains(',')
}

/// Whether dashes in the middle row that are no minus between two terms have signs right above and below them.
fn has_fraction_bar(rows: &[&str]) -> bool {
    let [above, middle, below] = [0, 1, 2].map(|row| rows[row].as_bytes());
    if above.len() != middle.len() || below.len() != middle.len() {
        return false;
    }
    let words: Vec<&str> = rows[1].split(' ').collect();
    let is_term =
        |word: Option<&&str>| word.is_some_and(|word| word.contains(char::is_alphanumeric));
    let mut start = 0;
    for (k, word) in words.iter().enumerate() {
        let span = start..start + word.len();
        let is_minus =
            *word == "-" && k > 0 && is_term(words.get(k - 1)) && is_term(words.get(k + 1));
        let is_covered = |row: &[u8]| row[span.clone()].iter().any(u8::is_ascii_alphanumeric);
        if word.bytes().all(|byte| byte == b'-')
            && !is_minus
            && is_covered(above)
            && is_covered(below)
        {
            return true;
        }
        start = span.end + 1;
    }
    false
}

/// Whether a sign that is no operator has a space after it, as in Maxima's `1  - 20`.
fn has_detached_sign(row: &str) -> bool {
    row.trim_start().starts_with("- ")
        || row
            .match_indices("  - ")
            .any(|(at, _)| !row[at + 4..].starts_with(' '))
}

impl<'a> Parser<'a> {
    /// One row in brackets on each line. There must be `least` of them.
    pub fn bracket_rows(
        &mut self,
        input: &'a str,
        label: Label,
        least: usize,
    ) -> Attempt<'a, Grid<'a>> {
        let mut rows = Vec::new();
        let mut rest = input;
        let mut has_label = false;
        loop {
            let mut start = self.before_prompt(rest);
            if let Some(after) = label(start).filter(|_| !has_label) {
                has_label = true;
                start = after.trim_start();
            }
            if start
                .strip_prefix('[')
                .is_some_and(|inside| inside.trim_start().starts_with('['))
            {
                break;
            }
            let Some((row, after)) = bracketed_row(start) else {
                break;
            };
            if rows.is_empty() && find_outside(row, b";").is_some() {
                break;
            }
            rows.push(row);
            rest = after;
        }
        if rows.len() < least.max(1) || rows.len() == 1 && !self.is_printed_row(rows[0], rest) {
            return Ok(None);
        }
        let rule = rows.iter().skip(1).copied().find(|row| is_rule(row));
        if !is_rule(rows[0]) {
            rows.retain(|row| !is_rule(row));
        }
        let grid = self.printed_rows(&rows)?;
        // In one column, a rule may as well be the bar of a drawn fraction.
        let has_formulas = || {
            grid.entries()
                .iter()
                .any(|entry| entry.expr.as_number().is_none())
        };
        let is_sage = self.dialect.format == InputFormat::Sage && self.is_certain();
        match rule {
            Some(rule) if grid.cols == 1 && !is_sage && has_formulas() => {
                Err(drawn_on_several_lines(rule))
            }
            _ => Ok(Some((rest, grid))),
        }
    }

    /// Skips spaces, comments and line ends. A prompt starts something new, and stays.
    fn before_prompt(&mut self, mut input: &'a str) -> &'a str {
        loop {
            input = self.space(input);
            match input.strip_prefix('\n') {
                Some(line) => input = line,
                None => return input,
            }
        }
    }

    /// As [`Parser::bracket_rows`], in a system that prints a product with a space.
    pub fn drawing(&mut self, input: &'a str, label: Label) -> Attempt<'a, Grid<'a>> {
        self.in_drawing = self.is_certain();
        let found = self.bracket_rows(input, label, 1);
        self.in_drawing = false;
        found
    }

    /// Whether a lone bracket is a printed row, and not a list or a whole matrix.
    fn is_printed_row(&mut self, row: &str, rest: &'a str) -> bool {
        let stands_alone = split_line(self.space(rest))
            .0
            .trim_end_matches([';', ' '])
            .is_empty();
        stands_alone && !row.trim().is_empty() && find_outside(row, b",;\n").is_none()
    }

    fn printed_rows(&mut self, rows: &[&'a str]) -> Parsed<Grid<'a>> {
        let is_blank = |row: &str| row.trim_start().is_empty();
        // In a drawing, blank rows part the entries, and powers and fractions take lines of their own.
        let has_blank_rows = rows.iter().any(|row| is_blank(row));
        for pair in rows.windows(2) {
            if !is_blank(pair[0])
                && !is_blank(pair[1])
                && (has_blank_rows || floats_above(pair[0], pair[1]))
            {
                return Err(drawn_on_several_lines(pair[0]));
            }
        }
        if !self.in_drawing
            && let Some(grid) = integer_rows(rows, b' ', self.limits())
        {
            return Ok(grid);
        }
        let may_be_bar = |row: &str| row.contains("- ") || row.ends_with('-');
        if let Some(three) = rows
            .windows(3)
            .find(|three| may_be_bar(three[1]) && has_fraction_bar(three))
        {
            return Err(drawn_on_several_lines(three[1]));
        }
        // The bracket that ends a row cannot stand in a comment.
        let has_comment = |row: &str| {
            let starts_here =
                |comment: &Comment| matches!(comment, Comment::Line(mark) if row.contains(mark));
            !row.contains('\n') && self.dialect.comments.iter().any(starts_here)
        };
        if let Some(row) = rows.iter().find(|row| has_comment(row)) {
            return Err(Fault::new(*row, "the end of this row stands in a comment"));
        }
        if find_outside(rows[0], b",").is_some() {
            return self.parted_rows(rows, Parting::Commas);
        }
        if has_blank_rows || self.in_drawing || rows.len() == 1 && has_detached_sign(rows[0]) {
            let filled: Vec<&str> = rows.iter().copied().filter(|row| !is_blank(row)).collect();
            return self.drawn_rows(&filled);
        }
        if let [row] = rows {
            self.check_no_drawn_product(row)?;
        }
        if find_outside(rows[0], b"|").is_none() {
            return self.parted_rows(rows, Parting::Spaces);
        }
        self.gather(rows, &|parser, row, cells| {
            for block in rows[row].split('|') {
                parser.parted_row(block, Parting::Spaces, cells)?;
            }
            Ok(())
        })
    }

    /// Maxima draws one row as `[ 2 x  1 ]`, with two entries.
    fn check_no_drawn_product(&mut self, row: &'a str) -> Parsed<()> {
        let is_padded = row.starts_with(' ')
            && row.ends_with(' ')
            && has_any(row.trim(), &["  ", " + ", " - "]);
        if is_padded
            && let Some(drawn) = self.shortcut(|parser| parser.drawn_rows(&[row]))?
            && let Some(plain) =
                self.shortcut(|parser| parser.parted_rows(&[row], Parting::Spaces))?
            && drawn.cols != plain.cols
        {
            let fault =
                Fault::two_readings(row, "a single space is a product", "it parts two entries");
            return Err(
                fault.hint("put commas between the entries, or name the system: `--from maxima`")
            );
        }
        Ok(())
    }

    /// Rows in brackets inside one more bracket, with spaces between their entries: `[[1 2] [3 4]]`.
    /// `parts` says if what stands between two rows may part them.
    pub fn nested_spaced_rows(
        &self,
        input: &'a str,
        parts: impl Fn(&str) -> bool,
    ) -> Option<(&'a str, Vec<&'a str>)> {
        let mut rest = input.strip_prefix('[')?.trim_start();
        let mut rows = Vec::new();
        loop {
            let (row, after) = tokens::bracket(rest, b'[', b']')?;
            if find_outside(row, b",;").is_some() {
                return None;
            }
            rows.push(row);
            rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == ',');
            if let Some(rest) = rest.strip_prefix(']') {
                return Some((rest, rows));
            }
            if is_ellipsis(rest) {
                rows.push(split_line(rest).0);
                return Some((rest, rows));
            }
            if !parts(tokens::taken(after, rest)) {
                return None;
            }
        }
    }

    /// Rows whose entries two spaces or more part, while one space is a product.
    pub fn drawn_rows(&mut self, rows: &[&'a str]) -> Parsed<Grid<'a>> {
        self.gather(rows, &|parser, row, cells| {
            parser.drawn_row(rows[row], cells)
        })
    }

    fn drawn_row(&mut self, row: &'a str, cells: &mut Cells<'a>) -> Parsed<()> {
        let was_drawn = std::mem::replace(&mut self.in_drawing, true);
        for text in row
            .split('\t')
            .flat_map(|part| part.split("  "))
            .map(str::trim)
            .filter(|text| !text.is_empty())
        {
            cells.push(self.entry(text)?, text.into());
        }
        self.in_drawing = was_drawn;
        Ok(())
    }

    /// The lines from `input` on for which `belongs` holds, up to a blank one, and what follows them.
    pub fn paragraph(
        &mut self,
        input: &'a str,
        belongs: impl Fn(&str) -> bool,
    ) -> (Vec<&'a str>, &'a str) {
        let mut lines = Vec::new();
        let mut rest = input;
        let mut next = tokens::next_line(input);
        while let Some((line, after)) =
            next.filter(|(line, _)| !line.trim_start().is_empty() && belongs(line))
        {
            lines.push(line);
            rest = after;
            next = after.strip_prefix('\n').map(split_line);
        }
        (lines, rest)
    }

    /// Whether a line is a row of numbers, and neither a prompt nor a statement.
    pub fn is_number_row(&self, line: &str) -> bool {
        let first = line.trim_start().trim_start_matches(['-', '+']);
        let starts_entry = first.starts_with(|c: char| c.is_ascii_digit() || ".*⋅".contains(c))
            || tokens::starts_with_any(first, &["Inf", "NaN", "NA"])
            || is_ellipsis(first);
        starts_entry && !line.contains('=') && (self.dialect.prompt)(line).is_none()
    }
}

/// Joins the pieces in which a system prints a wide matrix.
#[derive(Default)]
pub struct Pieces<'a> {
    pieces: Vec<(Grid<'a>, At)>,
    cols: usize,
}

impl<'a> Pieces<'a> {
    /// Adds a piece whose heading at `at` says that it has the columns `first` to `last`, counted from 1.
    pub fn add(&mut self, piece: Grid<'a>, first: usize, last: usize, at: &'a str) -> Parsed<()> {
        if first != self.cols + 1 {
            let fault = Fault::new(
                at,
                format!(
                    "column {} should come next, and this is column {first}",
                    self.cols + 1
                ),
            );
            return Err(fault.hint("copy all of the printout").settled());
        }
        check_shape(
            &piece,
            (piece.rows, last.saturating_sub(self.cols)),
            at.into(),
        )?;
        self.cols = last;
        self.pieces.push((piece, at.into()));
        Ok(())
    }

    pub fn finish(self, parser: &Parser<'a>) -> Parsed<Grid<'a>> {
        side_by_side(self.pieces, parser.limits())
    }
}
