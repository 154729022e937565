//! One row a line: plain text, and CSV and TSV as spreadsheets save them.

use super::cell::{self, Formatted};
use super::sheet::{Line, Sheet};
use crate::base::parallel;
use crate::dynamic::name::is_name;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::Grid;
use crate::io::read::integers::integer_rows;
use crate::io::read::syntax::tokens::{self, filled_lines, split_line};
use crate::io::read::syntax::{Dialect, Parser, Parting};

/// In the order in which they are believed.
const SEPARATORS: [u8; 4] = *b";\t,|";

/// Lines that decide on the separator.
const SAMPLE: usize = 200;

pub fn is_plain_number(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']);
    digits.starts_with(|c: char| c.is_ascii_digit() || c == '.')
        && digits
            .bytes()
            .all(|byte| b"0123456789.,/eE+-".contains(&byte))
}

/// What follows the quoted cell that `text` starts with. Two quotes in it stand for one.
fn after_quoted(text: &str) -> Option<&str> {
    let mut rest = text.strip_prefix('"')?;
    loop {
        rest = &rest[rest.find('"')? + 1..];
        match rest.strip_prefix('"') {
            Some(after) => rest = after,
            None => return Some(rest),
        }
    }
}

/// The first record, in which a quoted cell may hold line ends, and what follows it.
fn split_record(text: &str) -> Parsed<(&str, &str)> {
    let mut rest = text;
    while let Some(at) = memchr::memchr2(b'"', b'\n', rest.as_bytes()) {
        rest = &rest[at..];
        if let Some(next_line) = rest.strip_prefix('\n') {
            return Ok((tokens::taken(text, rest), next_line));
        }
        // A quote inside a cell, as for inches, opens nothing.
        let before = tokens::taken(text, rest);
        let opens = before.is_empty() || before.ends_with([',', ';', '\t', '|', ' ']);
        rest = if opens {
            after_quoted(rest).ok_or_else(|| Fault::unclosed(rest))?
        } else {
            &rest[1..]
        };
    }
    Ok((text, &text[text.len()..]))
}

/// The length of the first cell. Quotes and matched brackets hide separators.
fn cell_length(text: &str, separator: u8) -> usize {
    let bytes = text.as_bytes();
    let start = text.trim_start_matches(' ');
    let mut at = after_quoted(start).map_or(0, |rest| text.len() - rest.len());
    let mut looks_for_brackets = true;
    while let Some(&byte) = bytes.get(at).filter(|&&byte| byte != separator) {
        at += 1;
        if looks_for_brackets && matches!(byte, b'(' | b'[' | b'{') {
            let close = if byte == b'(' { b')' } else { byte + 2 };
            let near = text
                .get(at - 1..text.len().min(at + 200))
                .unwrap_or_default();
            match tokens::bracket(near, byte, close) {
                Some((inside, _)) => at += inside.len() + 1,
                None => looks_for_brackets = false,
            }
        }
    }
    at
}

fn cells(line: &str, separator: u8) -> Vec<&str> {
    let mut cells = Vec::new();
    let mut rest = if separator == b' ' { line.trim() } else { line };
    loop {
        let (cell, after) = rest.split_at(cell_length(rest, separator));
        let cell = cell.trim();
        let is_quoted = cell.len() > 1
            && (after_quoted(cell) == Some("") || cell.starts_with('\'') && cell.ends_with('\''));
        cells.push(if is_quoted {
            cell[1..cell.len() - 1].trim()
        } else {
            cell
        });
        match after.get(1..) {
            Some(after) => {
                rest = if separator == b' ' {
                    after.trim_start()
                } else {
                    after
                }
            }
            None => return cells,
        }
    }
}

fn has(line: &str, separator: u8) -> bool {
    memchr::memchr(separator, line.as_bytes()).is_some()
        && cell_length(line, separator) < line.len()
}

struct Table<'a> {
    lines: Vec<&'a str>,
    is_saved: bool,
}

impl<'a> Table<'a> {
    /// Whether a whole line is a comment. A spreadsheet may have put it in quotes.
    fn is_comment(&self, parser: &mut Parser<'a>, line: &'a str) -> bool {
        let start = line.trim_start();
        let unquoted = start.strip_prefix('"').unwrap_or(start);
        if tokens::starts_with_any(start, &["% ", "%%", "\\\\ "])
            || start == "%"
            || start.starts_with("(*") && start.trim_end().ends_with("*)")
        {
            return true;
        }
        let Some(text) = unquoted.strip_prefix('#').filter(|_| {
            !cell::is_error(unquoted.split([',', ';', '\t']).next().unwrap_or_default())
        }) else {
            return false;
        };
        let after_marks = text.trim_start_matches('#');
        let has_space = after_marks.is_empty() || after_marks.starts_with(' ');
        if !has_space && (self.is_saved || text.starts_with([',', ';', '\t', '|'])) {
            return false;
        }
        let may_be_row = SEPARATORS.iter().any(|&separator| {
            has(line, separator)
                && cells(line, separator)[1..]
                    .iter()
                    .all(|cell| Formatted::parse(cell).is_some())
        });
        if !has_space || may_be_row && self.is_saved {
            parser.note(format!("skipped `{}`, as a comment", excerpt(line)));
        }
        true
    }

    /// A line without the comment after its entries.
    fn without_comment(&self, parser: &mut Parser<'a>, line: &'a str) -> &'a str {
        for at in memchr::memchr2_iter(b'#', b'%', line.as_bytes()) {
            let (before, comment) = line.split_at(at);
            let has_space = comment[1..].is_empty() || comment[1..].starts_with(' ');
            let last_word = before
                .trim_end()
                .rsplit([',', ';', '\t', ' '])
                .next()
                .unwrap_or_default();
            let is_comment = match comment.as_bytes()[0] {
                b'%' => has_space && before.trim_end().ends_with(';') && !self.is_saved,
                // `item # 2` is a label.
                _ if self.is_saved => {
                    has_space
                        && comment.len() > 1
                        && before.ends_with(' ')
                        && is_plain_number(last_word)
                        && !before.contains('"')
                }
                _ => {
                    !before.trim().is_empty()
                        && !cell::is_error(
                            comment
                                .split([',', ';', '\t', ' '])
                                .next()
                                .unwrap_or_default(),
                        )
                        && (has_space || before.ends_with(' '))
                }
            };
            if is_comment {
                if !has_space {
                    parser.note(format!("skipped `{}`, as a comment", excerpt(comment)));
                }
                return before;
            }
        }
        line
    }

    fn of(parser: &mut Parser<'a>, text: &'a str, is_saved: bool) -> Parsed<Self> {
        let mut table = Self {
            lines: Vec::new(),
            is_saved,
        };
        if memchr::memchr3(b'#', b'%', b'"', text.as_bytes()).is_none()
            && memchr::memchr2(b'\\', b'*', text.as_bytes()).is_none()
        {
            table.lines = filled_lines(text).collect();
            return Ok(table);
        }
        let mut rest = text;
        while !rest.is_empty() {
            let (line, after) = split_line(rest);
            if table.is_comment(parser, line) {
                rest = after.strip_prefix('\n').unwrap_or(after);
                continue;
            }
            let (record, after) = if is_saved || !line.contains('#') {
                split_record(rest)?
            } else {
                (line, after.strip_prefix('\n').unwrap_or(after))
            };
            let record = table.without_comment(parser, record);
            if !record.trim_start().is_empty() {
                table.lines.push(record);
            }
            rest = after;
        }
        Ok(table)
    }

    /// Whether each comma stands between two digits, as a decimal comma does.
    fn has_tight_commas(&self) -> bool {
        let is_tight = |line: &str, at: usize| {
            line[..at].ends_with(|c: char| c.is_ascii_digit())
                && line[at + 1..].starts_with(|c: char| c.is_ascii_digit())
        };
        self.lines
            .iter()
            .take(SAMPLE)
            .all(|line| line.match_indices(',').all(|(at, _)| is_tight(line, at)))
    }

    /// The separator that runs through the table. One in a title or in one label does not count.
    fn separator(&self) -> Option<u8> {
        let sample = &self.lines[..self.lines.len().min(SAMPLE)];
        let lines_with = |separator: u8| {
            let has_it = |line: &&&str| {
                has(
                    if separator == b'\t' {
                        line
                    } else {
                        line.trim().trim_end_matches(';')
                    },
                    separator,
                ) || self.is_saved && separator == b';' && line.ends_with(';')
            };
            sample.iter().filter(has_it).count()
        };
        let counts = SEPARATORS.map(lines_with);
        let most = counts.into_iter().max().filter(|&most| most > 0)?;
        let runs_through =
            |k: usize| counts[k] == most || counts[k] >= 2 && 3 * counts[k] >= 2 * most;
        // Tabs may only align entries that commas part.
        let only_aligns = |k: usize| {
            SEPARATORS[k] == b'\t'
                && runs_through(2)
                && sample
                    .iter()
                    .any(|line| line.contains(",\t") || line.contains("\t,"))
        };
        (0..SEPARATORS.len())
            .find(|&k| runs_through(k) && !only_aligns(k))
            .map(|k| SEPARATORS[k])
    }

    /// Whether it is like `1,5 2,5`, where spaces part numbers with decimal commas.
    fn has_spaced_decimals(&self) -> bool {
        let sample = || self.lines.iter().take(SAMPLE);
        let is_unsigned = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
        !self.is_saved
            && self.has_tight_commas()
            && sample()
                .flat_map(|line| line.split_whitespace())
                .all(|word| is_plain_number(word) && word.matches(',').count() <= 1)
            && sample().any(|line| line.split_whitespace().skip(1).any(is_unsigned))
    }

    fn sheet(&self, parser: &mut Parser<'a>, separator: u8) -> Parsed<Grid<'a>> {
        let bytes: usize = self
            .lines
            .iter()
            .map(|line| memchr::memchr_iter(separator, line.as_bytes()).count() * 16 + 80)
            .sum();
        parser
            .limits()
            .reserve(bytes as f64, self.lines[0].into())?;
        let split = |row: usize| {
            let text = self.lines[row];
            let inner = match separator {
                b'|' => text.trim().trim_start_matches('|').trim_end_matches('|'),
                b';' => text,
                _ if self.is_saved => text,
                _ => text.trim_end().trim_end_matches(';'),
            };
            let mut cells = cells(inner, separator);
            if separator == b'\t' && !self.is_saved {
                cells.retain(|cell| !cell.is_empty());
            }
            Line { text, cells }
        };
        let mut lines = parallel::map(self.lines.len(), bytes > 1 << 18, &split);
        let is_rule = |line: &Line<'_>| {
            separator == b'|'
                && line.text.contains("--")
                && line.text.chars().all(|c| "|-: ".contains(c))
        };
        let is_markdown = lines.iter().any(is_rule);
        lines.retain(|line| !is_rule(line));
        Sheet {
            lines,
            is_saved: self.is_saved || is_markdown,
            points_may_group: separator == b';',
        }
        .read(parser)
    }

    /// Rows whose entries spaces part, or `1, 2; 3, 4` as in MATLAB without the brackets.
    fn plain_rows(&self, parser: &mut Parser<'a>) -> Parsed<Grid<'a>> {
        let rows: Vec<&str> = self
            .lines
            .iter()
            .flat_map(|line| line.split(';'))
            .filter(|row| !row.trim_start().is_empty())
            .collect();
        let has_commas = rows.iter().take(SAMPLE).any(|row| has(row, b','));
        if !has_commas && let Some(grid) = integer_rows(&rows, b' ', parser.limits()) {
            return Ok(grid);
        }
        parser.in_dialect(&Dialect::ENTRY, |parser| {
            let grid = parser.gather(&rows, &|parser, row, cells| {
                for word in rows[row]
                    .split([' ', '\t', ','])
                    .filter(|word| word.len() > 3)
                {
                    if word.starts_with('#')
                        || word
                            .bytes()
                            .skip(1)
                            .any(|byte| byte == b'-' || byte == b'/')
                            && !word.contains(['*', '^', '('])
                    {
                        cell::check_entry(word, false)?;
                    }
                }
                if has_commas {
                    parser.comma_row(rows[row], cells)
                } else {
                    parser.parted_row(rows[row], Parting::Spaces, cells)
                }
            })?;
            parser.trace.doubt.take().map_or(Ok(grid), Err)
        })
    }

    fn note_possible_header(&self, parser: &mut Parser<'a>, grid: &Grid<'a>) {
        let is_names = || {
            self.lines[0]
                .split([',', ' ', '\t', '|'])
                .all(|word| word.is_empty() || is_name(word))
        };
        let has_numbers_below = || {
            grid.entries()
                .iter()
                .skip(grid.cols)
                .all(|entry| entry.expr.as_number().is_some())
        };
        if !self.is_saved && grid.rows > 2 && grid.cols > 1 && is_names() && has_numbers_below() {
            parser.note("the names in the first row are read as variables; `--from csv` skips them as a header");
        }
    }
}

/// `is_saved` tells a spreadsheet's file from typed rows. Quotes and `;` between cells tell so too.
pub fn read<'a>(parser: &mut Parser<'a>, mut text: &'a str, is_saved: bool) -> Parsed<Grid<'a>> {
    let (first, rest) = tokens::next_line(text).unwrap_or((text, ""));
    let declared = first
        .trim_start()
        .trim_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    if declared.is_some() {
        text = rest;
    }
    let mut table = Table::of(parser, text, is_saved || declared.is_some())?;
    let Some(&first) = table.lines.first() else {
        return Err(
            Fault::new(text, "there is no matrix here").hint("write rows such as [[1, 2], [3, 4]]")
        );
    };
    // With one separator throughout, and nothing but integers, there is nothing to tell apart.
    for separator in declared.map_or(vec![b',', b' ', b'\t'], |separator| vec![separator]) {
        let has_margin = separator == b'\t'
            && table
                .lines
                .iter()
                .any(|line| line.starts_with('\t') || line.contains("\t\t"));
        let may_be_grouped = separator == b' '
            && table.is_saved
            && table
                .lines
                .iter()
                .all(|line| Formatted::parse(line.trim()).is_some());
        if !has_margin
            && !may_be_grouped
            && let Some(grid) = integer_rows(&table.lines, separator, parser.limits())
        {
            return Ok(grid);
        }
    }

    let separator = declared.or_else(|| table.separator());
    let has_commas = table.lines.iter().take(SAMPLE).any(|line| has(line, b','));
    let is_matlab = separator == Some(b';')
        && !table.is_saved
        && !first.contains('"')
        && (table.lines.len() == 1
            || has_commas && !table.has_tight_commas() && !first.contains(char::is_alphabetic));
    if is_matlab && has_commas && table.has_tight_commas() {
        let fault = Fault::new(
            first,
            "this is either rows parted by `;`, or one row with decimal commas",
        );
        return Err(fault
            .hint("put rows in brackets, or name the format `csv`")
            .settled());
    }
    let has_hash_corner = first.starts_with('#');
    if !table.is_saved
        && !is_matlab
        && (separator == Some(b';')
            || has_hash_corner
            || table.lines.iter().any(|line| line.contains('"')))
    {
        table = Table::of(parser, text, true)?;
    }
    let is_one_column = || {
        table
            .lines
            .iter()
            .skip(1)
            .all(|line| !line.trim().contains(' ') || Formatted::parse(line.trim()).is_some())
            && (table.lines.len() > 1 || !first.trim().contains(' '))
    };
    let grid = match separator {
        _ if is_matlab => table.plain_rows(parser),
        Some(b',') if table.has_spaced_decimals() => table.sheet(parser, b' '),
        Some(separator) => table.sheet(parser, separator),
        None if table.is_saved && is_one_column() => table.sheet(parser, b','),
        None if table.is_saved && first.contains('"') => table.sheet(parser, b' '),
        None => table.plain_rows(parser),
    }?;
    table.note_possible_header(parser, &grid);
    Ok(grid)
}
