//! From the cells of a table to a matrix: titles, headers and labels, and the decimal mark.

use super::cell::{self, Evidence, Formatted, Kind};
use crate::io::greek;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::{Grid, ragged};
use crate::io::read::integers::whole_integer;
use crate::io::read::syntax::{Dialect, Parser};

const TOTALS: [&str; 9] = [
    "total",
    "totals",
    "sum",
    "summe",
    "gesamt",
    "totaal",
    "totale",
    "grand total",
    "σ",
];

/// More than a note has room for.
const SHOWN_LABELS: usize = 40;

/// A row of a table.
pub struct Line<'a> {
    pub text: &'a str,
    pub cells: Vec<&'a str>,
}

pub struct Sheet<'a> {
    pub lines: Vec<Line<'a>>,
    /// Whether a spreadsheet saved it, so that it may have labels and formatted numbers.
    pub is_saved: bool,
    /// Where cells are parted by `;`, a point may group thousands.
    pub points_may_group: bool,
}

impl<'a> Line<'a> {
    fn cell(&self, column: usize) -> &'a str {
        self.cells
            .get(column)
            .copied()
            .unwrap_or(&self.text[self.text.len()..])
    }

    /// One past its last cell that is not empty.
    fn width(&self) -> usize {
        self.cells
            .iter()
            .rposition(|cell| !cell.is_empty())
            .map_or(0, |last| last + 1)
    }

    fn shown(&self) -> String {
        excerpt(self.text.trim_end_matches([',', ';', '\t']))
    }
}

/// The part of a sheet that is still taken for entries.
struct Area<'s, 'a> {
    lines: &'s [Line<'a>],
    columns: std::ops::Range<usize>,
}

fn is_label(kind: Kind) -> bool {
    matches!(kind, Kind::Words | Kind::Date)
}

/// Whether a cell has three letters in a row, other than the name of a Greek one.
fn has_a_word(cell: &str) -> bool {
    cell.split(|c: char| !c.is_alphabetic())
        .any(|word| word.chars().count() >= 3 && greek::letter(word).is_none())
}

fn is_total(cell: &str) -> bool {
    TOTALS.contains(&cell.trim_end_matches(':').to_lowercase().as_str())
}

/// Whether these are 0, 1, 2, … or 1, 2, 3, …, as programs number rows and columns.
fn are_numbered<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let mut first = None;
    cells.zip(0..).all(|(cell, position)| {
        whole_integer(cell).is_some_and(|value| {
            [0, 1].contains(first.get_or_insert(value)) && Some(value - position) == first
        })
    })
}

impl<'s, 'a> Area<'s, 'a> {
    fn row(&self, line: &'s Line<'a>) -> impl Iterator<Item = &'a str> + use<'s, 'a> {
        self.columns.clone().map(move |column| line.cell(column))
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &'a str> + use<'s, 'a> {
        self.lines.iter().map(move |line| line.cell(column))
    }

    fn without_top(&self) -> Self {
        Self {
            lines: &self.lines[1..],
            columns: self.columns.clone(),
        }
    }

    fn without_left(&self, count: usize) -> Self {
        Self {
            lines: self.lines,
            columns: self.columns.start + count..self.columns.end,
        }
    }

    fn without_right(&self, count: usize) -> Self {
        Self {
            lines: self.lines,
            columns: self.columns.start..self.columns.end - count,
        }
    }

    /// Whether it has numbers, and no names or formulas.
    fn is_numeric(&self, parser: &Parser<'a>) -> bool {
        let mut has_numbers = false;
        for cell in self.lines.iter().flat_map(|line| self.row(line)) {
            match cell::kind(parser, cell) {
                Kind::Number => has_numbers = true,
                Kind::Empty | Kind::Missing | Kind::Date => {}
                Kind::Formula if !cell.contains(char::is_alphabetic) => has_numbers = true,
                Kind::Formula | Kind::Words => return false,
            }
        }
        has_numbers
    }

    /// Whether a column has labels and no entries. `NA` may be a label, if others are beside it.
    fn has_labels_in(&self, parser: &Parser<'a>, column: usize) -> bool {
        let mut has_labels = false;
        for cell in self.column(column) {
            match cell::kind(parser, cell) {
                Kind::Words | Kind::Date => has_labels = true,
                Kind::Empty | Kind::Missing => {}
                Kind::Number | Kind::Formula => return false,
            }
        }
        has_labels
    }

    /// How many columns of labels it starts with, if numbers and nothing else stand beside them.
    fn label_columns(&self, parser: &Parser<'a>) -> Option<usize> {
        let count = self
            .columns
            .clone()
            .take_while(|&column| self.has_labels_in(parser, column))
            .count();
        self.without_left(count).is_numeric(parser).then_some(count)
    }

    /// How many columns of remarks it ends with, if numbers stand before them. A column of names such as `x` or
    /// `a_1` could be entries, and is not counted.
    fn remark_columns(&self, parser: &Parser<'a>) -> usize {
        let has_remarks = |&column: &usize| {
            self.has_labels_in(parser, column) && self.column(column).any(has_a_word)
        };
        let count = self.columns.clone().rev().take_while(has_remarks).count();
        if count > 0 && self.without_right(count).label_columns(parser).is_some() {
            count
        } else {
            0
        }
    }

    fn skip_right(&mut self, parser: &mut Parser<'a>, count: usize) {
        if count > 0 {
            self.note_labels(parser, "last", count, self.columns.end - 1);
            *self = self.without_right(count);
        }
    }

    /// Skips the lines of text above and below the table.
    fn skip_titles(&mut self, parser: &mut Parser<'a>) {
        let width = self.columns.len();
        let is_text = |parser: &Parser<'a>, line: &Line<'a>| {
            let filled: Vec<&str> = line
                .cells
                .iter()
                .copied()
                .filter(|cell| !cell.is_empty())
                .take(width)
                .collect();
            let is_short = filled.len() == 1 && width > 1 || filled.len() + 1 < width;
            // A header lacks its corner, and has its last cell.
            let is_header =
                line.cell(self.columns.start).is_empty() && line.width() == self.columns.end;
            is_short && !is_header && filled.iter().all(|cell| is_label(cell::kind(parser, cell)))
        };
        let mut lines = self.lines;
        while let [title, rest @ ..] = lines
            && !rest.is_empty()
            && is_text(parser, title)
        {
            parser.note(format!("skipped the title `{}`", title.shown()));
            lines = rest;
        }
        while let [rest @ .., footer] = lines
            && !rest.is_empty()
            && is_text(parser, footer)
        {
            parser.note(format!(
                "skipped the last line `{}`, as text",
                footer.shown()
            ));
            lines = rest;
        }
        *self = Self::around(lines);
    }

    /// The least area that holds all that is in `lines`.
    fn around(lines: &'s [Line<'a>]) -> Self {
        let start = lines
            .iter()
            .filter_map(|line| line.cells.iter().position(|cell| !cell.is_empty()))
            .min();
        Self {
            lines,
            columns: start.unwrap_or(0)..lines.iter().map(Line::width).max().unwrap_or(0),
        }
    }

    fn skip_header(&mut self, parser: &mut Parser<'a>) {
        parser.note(format!(
            "skipped the header row `{}`; `--no-header` reads it as entries",
            excerpt(self.lines[0].text)
        ));
        if self.lines[0]
            .cells
            .last()
            .is_some_and(|cell| is_total(cell))
        {
            parser.note("the last column is labelled as a total, and is read as entries");
        }
        *self = self.without_top();
    }

    /// Says that the `side` columns are skipped, of which `outermost` names the rows.
    fn note_labels(&self, parser: &mut Parser<'a>, side: &str, count: usize, outermost: usize) {
        let labels = excerpt(
            &self
                .column(outermost)
                .take(SHOWN_LABELS)
                .collect::<Vec<_>>()
                .join(", "),
        );
        let (columns, them) = if count == 1 {
            ("column".to_owned(), "it")
        } else {
            (format!("{count} columns"), "them")
        };
        parser.note(format!(
            "skipped the {side} {columns}, as labels (`{labels}`); `--no-header` reads {them} as entries"
        ));
        if self.column(outermost).last().is_some_and(is_total) {
            parser.note("the last row is labelled as a total, and is read as entries");
        }
    }

    fn skip_left(&mut self, parser: &mut Parser<'a>, count: usize) {
        if count > 0 {
            self.note_labels(parser, "first", count, self.columns.start);
            *self = self.without_left(count);
        }
    }

    /// Whether the top left cell shows that the first row and column are labels, whatever they hold.
    fn has_corner(&self, parser: &Parser<'a>) -> bool {
        let top = &self.lines[0];
        let corner = top.cell(self.columns.start);
        let headings = self.without_left(1);
        if self.columns.len() < 2
            || !["", "#"].contains(&corner)
            || headings.row(top).any(str::is_empty)
        {
            return false;
        }
        let body = self.without_top();
        let has_named_columns = headings
            .row(top)
            .all(|cell| cell::kind(parser, cell) != Kind::Number);
        let are_both_numbered =
            are_numbered(headings.row(top)) && are_numbered(body.column(self.columns.start));
        corner == "#"
            || has_named_columns
            || are_both_numbered
            || body.has_labels_in(parser, self.columns.start)
    }

    /// R writes no corner, so its header is one cell short.
    fn has_short_header(&self, parser: &Parser<'a>) -> bool {
        let top = &self.lines[0];
        top.cells.len() + 1 == self.columns.end
            && top
                .cells
                .iter()
                .all(|cell| cell::kind(parser, cell) == Kind::Words)
            && self.lines[1..]
                .iter()
                .all(|line| line.width() == self.columns.end)
            && (are_numbered(self.without_top().column(0))
                || self.without_top().has_labels_in(parser, 0))
    }

    fn skip_labels(&mut self, parser: &mut Parser<'a>) -> Parsed<()> {
        // Above one column, R's header would pass for a title, but for the quotes around the labels.
        let has_quoted_labels = self.lines.iter().all(|line| line.text.starts_with('"'));
        if !(has_quoted_labels && self.has_short_header(parser)) {
            self.skip_titles(parser);
        }
        if self.lines.len() > 1 && (self.has_corner(parser) || self.has_short_header(parser)) {
            self.skip_header(parser);
            self.skip_right(parser, self.without_left(1).remark_columns(parser));
            let count = self.without_left(1).label_columns(parser).unwrap_or(0);
            self.skip_left(parser, 1 + count);
            return Ok(());
        }
        let is_heading = |line: &&Line<'a>| {
            let kinds: Vec<Kind> = self
                .row(line)
                .map(|cell| cell::kind(parser, cell))
                .collect();
            let is_no_entry = |cell: &'a str| {
                cell::kind(parser, cell) == Kind::Words && parser.fork().entry(cell).is_err()
            };
            kinds.iter().any(|&kind| is_label(kind))
                && !kinds.contains(&Kind::Number)
                && (!kinds.contains(&Kind::Formula) || self.row(line).any(is_no_entry))
                && kinds.iter().filter(|&&kind| is_label(kind)).count()
                    >= kinds
                        .iter()
                        .filter(|&&kind| kind == Kind::Missing)
                        .count()
                        .min(2)
        };
        let headers = self.lines.iter().take_while(is_heading).count();
        let body = Self {
            lines: &self.lines[headers..],
            columns: self.columns.clone(),
        };
        let remarks = if headers > 0 {
            body.remark_columns(parser)
        } else {
            0
        };
        match body.without_right(remarks).label_columns(parser) {
            Some(count) => {
                for _ in 0..headers {
                    self.skip_header(parser);
                }
                self.skip_right(parser, remarks);
                if headers == 0
                    && count > 0
                    && self.lines.len() > 1
                    && self.without_left(count).row(&self.lines[0]).all(is_year)
                {
                    parser.note(
                        "the first row is read as entries, though it looks like a header of years",
                    );
                }
                // A lone row such as `x,1` is no table with a label.
                self.skip_left(
                    parser,
                    if headers == 0 && self.lines.len() == 1 {
                        0
                    } else {
                        count
                    },
                );
                Ok(())
            }
            None if headers > 0 => body.check_no_header(parser),
            None => Ok(()),
        }
    }

    /// Below a row of words, a column of numbers beside other text is more likely data than a matrix.
    fn check_no_header(&self, parser: &Parser<'a>) -> Parsed<()> {
        let is_numbers = |column: usize| {
            self.column(column)
                .all(|cell| cell::kind(parser, cell) == Kind::Number)
        };
        if self.lines.len() < 2 || !self.columns.clone().any(is_numbers) {
            return Ok(());
        }
        let labels = self
            .columns
            .clone()
            .take_while(|&column| self.has_labels_in(parser, column))
            .count();
        let entries = self.without_left(labels);
        let mut cells = entries.lines.iter().flat_map(|line| entries.row(line));
        let word =
            cells.find(|cell| matches!(cell::kind(parser, cell), Kind::Words | Kind::Formula));
        let fault = Fault::new(
            word.unwrap_or(self.lines[0].text),
            "the first row looks like a header, but this cell below it is no number",
        );
        Err(fault.hint("remove the text or the header; `--no-header` reads them all as entries"))
    }

    /// The decimal mark that the numbers show.
    fn decimal_mark(&self, points_may_group: bool) -> Parsed<char> {
        let mut shown = None;
        let mut unsure = None;
        let cells = || self.lines.iter().flat_map(|line| self.row(line));
        if !points_may_group && !cells().any(|cell| cell.contains(',')) {
            return Ok('.');
        }
        for cell in cells() {
            let is_complex = points_may_group && cell.contains(',') && cell.ends_with('i');
            let complex_mark = is_complex.then_some(Evidence::Mark(','));
            match Formatted::parse(cell)
                .map(|number| number.evidence())
                .or(complex_mark)
            {
                Some(Evidence::Mark(mark)) if *shown.get_or_insert(mark) != mark => {
                    return Err(cell::mixed_marks(cell));
                }
                Some(Evidence::Either(mark)) if mark == ',' || points_may_group => {
                    unsure = unsure.or(Some((cell, mark)))
                }
                _ => {}
            }
        }
        match (shown, unsure) {
            (Some(mark), _) => Ok(mark),
            (None, None) => Ok('.'),
            (None, Some((cell, mark))) => {
                let message = format!(
                    "`{cell}` is either {} or {}",
                    cell.replace(mark, "."),
                    cell.replace(mark, "")
                );
                Err(Fault::new(cell, message)
                    .hint("save the numbers without separators between thousands, and with one kind of decimal mark"))
            }
        }
    }
}

fn is_year(cell: &str) -> bool {
    whole_integer(cell).is_some_and(|value| (1900..=2100).contains(&value))
}

impl<'a> Sheet<'a> {
    pub fn read(mut self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        parser.in_dialect(&Dialect::ENTRY, |parser| {
            if self.is_saved {
                self.drop_empty_lines(parser);
            }
            let mut area = Area::around(&self.lines);
            if !self.is_saved {
                area.columns.start = 0;
            }
            if self.is_saved && !parser.options.no_header && !self.lines.is_empty() {
                area.skip_labels(parser)?;
            }
            let mark = area.decimal_mark(self.points_may_group)?;
            parser.decimal_comma = mark == ',';
            let texts: Vec<&str> = area.lines.iter().map(|line| line.text).collect();
            parser.gather(&texts, &|parser, row, cells| {
                let line = &area.lines[row];
                // A sheet pads its rows, so one that ends early was typed so.
                let end = if self.is_saved {
                    line.cells.len().min(area.columns.end)
                } else {
                    line.width()
                };
                if end < area.columns.end && row == 0 && self.is_saved {
                    let full = area
                        .lines
                        .iter()
                        .position(|line| line.cells.len() >= area.columns.end)
                        .unwrap_or(0);
                    return Err(ragged(
                        area.lines[full].text.into(),
                        full,
                        area.columns.len(),
                        end.saturating_sub(area.columns.start),
                    ));
                }
                for &cell in line.cells.get(area.columns.start..end).unwrap_or_default() {
                    match whole_integer(cell) {
                        Some(value) => cells.push_small(value),
                        None => cells.push(self.entry(parser, cell, mark)?, cell.into()),
                    }
                }
                Ok(())
            })
        })
    }

    /// Empty cells beside or between the entries could stand for zeros, so they get a note.
    fn drop_empty_lines(&mut self, parser: &mut Parser<'a>) {
        let is_inner_gap = |pair: &[Line<'a>]| {
            pair[0].width() == 0 && pair[0].cells.len() > 1 && pair[1].width() > 0
        };
        if self.lines.windows(2).any(is_inner_gap) {
            parser.note("skipped the empty rows");
        }
        self.lines.retain(|line| line.width() > 0);
        let area = Area::around(&self.lines);
        if area.columns.start > 0
            || self
                .lines
                .iter()
                .any(|line| line.cells.len() > area.columns.end)
        {
            parser.note("skipped the empty columns");
        }
    }

    fn entry(&self, parser: &mut Parser<'a>, cell: &'a str, mark: char) -> Parsed<Expr<'a>> {
        parser.spend(3, cell.into())?;
        let Some(number) = Formatted::parse(cell) else {
            cell::check_entry(cell, self.is_saved)?;
            let entry = parser.entry(cell)?;
            if self.is_saved
                && !parser.options.no_header
                && cell.starts_with(char::is_alphabetic)
                && entry.as_name().is_some()
            {
                parser.note("the names in the cells are read as variables");
            }
            return Ok(entry);
        };
        if number.in_brackets && !self.is_saved {
            let fault = Fault::two_readings(
                cell,
                "a number in brackets",
                "a negative one, as accountants write it",
            );
            return Err(fault.hint("remove the brackets; `--from csv` reads it as negative"));
        }
        if number.is_grouped(mark) {
            if !self.is_saved && cell.contains(' ') {
                return Err(Fault::two_readings(cell, "one number", "several")
                    .hint("part all entries the same way"));
            }
            parser.note("the marks between groups of three digits are read as those of thousands");
        }
        if let Some(currency) = number.currency {
            parser.note(format!("skipped the sign `{currency}` beside the numbers"));
        }
        number.value(parser, mark)
    }
}
