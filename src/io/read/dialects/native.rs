//! The native dialect: nested lists, rows in brackets, and plain rows.

use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::files::table;
use crate::io::read::grid::Grid;
use crate::io::read::syntax::tokens::{self, find_outside, split_line};
use crate::io::read::syntax::{
    Attempt, Comment, Dialect, List, Node, Parser, Parting, Stated, Value,
};

pub const DIALECT: Dialect = Dialect {
    comments: &[
        Comment::Line("#"),
        Comment::Other(b'%', percent_comment),
        Comment::Line("\\\\ "),
        Comment::Block("(*", "*)"),
        Comment::Other(b'\\', tokens::tex_space),
    ],
    quotes: "\"'",
    atom: list,
    assignments: &[":=", "=", ":"],
    terminators: ";:$,",
    statement: plain_rows,
    printed,
    ..Dialect::ENTRY
};

/// `% ` starts a comment, unless a number follows and it is the remainder of a division.
fn percent_comment(input: &str) -> Option<&str> {
    let (line, rest) = split_line(input);
    let text = line
        .strip_prefix('%')
        .filter(|text| text.is_empty() || text.starts_with([' ', '%']))?;
    let is_remainder = tokens::lex(tokens::size, text)
        .is_some_and(|(after, _)| after.trim_start().starts_with([',', ']', ')']));
    (!is_remainder).then_some(rest)
}

fn list<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if parser.depth > 0 || !input.starts_with('[') {
        return parser.square_list(input);
    }
    let inside = input[1..].trim_start();
    let line_end = if inside.starts_with('[') {
        None
    } else {
        find_outside(inside, b"\n;")
    };
    let goes_on = line_end.filter(|&end| !inside[end..].trim_start().starts_with(']'));
    let found = match parser.square_list(input) {
        // In MATLAB a line end or a semicolon starts a row.
        Err(fault) if goes_on.is_some() => return Err(fault.unsettled()),
        found => found?,
    };
    if let (
        Some(end),
        Some((
            rest,
            Node {
                value: Value::List(List::Scalars(row)),
                ..
            },
        )),
    ) = (goes_on, &found)
        && inside[..end].trim_end().ends_with(',')
        && row.cols
            > tokens::taken(input, rest)
                .trim_end_matches([']', ' ', '\n'])
                .lines()
                .filter(|line| line.trim() != "[")
                .count()
    {
        let fault = Fault::new(input, "this is one row in Python and several in MATLAB");
        return Err(fault
            .hint("end each row with `;`, or put it in brackets")
            .settled());
    }
    Ok(found)
}

/// Anything that is not in brackets is a table, up to the end of the text.
fn plain_rows<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    let is_bracket = |text: &str| text.starts_with(['[', '⎡']);
    let (body, name) = match parser.assigned_name(input) {
        Some((rest, name)) if name != "sep" => (rest, name),
        _ => (input, ""),
    };
    if is_bracket(parser.blank_lines(body)) {
        return Ok(None);
    }
    if name.is_empty() || tokens::taken(input, body).ends_with(':') {
        return Err(Fault::unexpected(input).hint("a file holds one matrix"));
    }
    let grid = table::read(parser, body, false)?;
    Ok(Some((
        &input[input.len()..],
        Some((name, Node::matrix(input, grid))),
    )))
}

/// Whether a text is plain rows from its first line on, which [`table::read`] reads with their comments.
pub fn is_table<'a>(parser: &mut Parser<'a>, text: &'a str) -> bool {
    let start = parser.blank_lines(text);
    match parser.assigned_name(start) {
        Some((_, "sep")) => true,
        Some((rest, _)) => {
            tokens::taken(start, rest).ends_with(':') && !parser.blank_lines(rest).starts_with('[')
        }
        None => !start.starts_with(['[', '⎡']),
    }
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    match nested_rows(parser, input)? {
        Some(found) => Ok(Some(found)),
        None => parser.bracket_rows(input, |_| None, 1),
    }
}

fn is_numbers(row: &str) -> bool {
    row.split_whitespace().all(table::is_plain_number)
}

/// `[[1 2]\n [3 4]]`, and `[[1 2], [3 4]]` if it holds only numbers.
fn nested_rows<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let parts_rows = |gap: &str| gap.contains('\n') && !gap.contains(',');
    if let Some((rest, rows)) = parser.nested_spaced_rows(input, parts_rows) {
        if let [row] = rows[..] {
            return Ok(single_row(parser, row)?.map(|grid| (rest, grid)));
        }
        return Ok(Some((rest, parser.parted_rows(&rows, Parting::Spaces)?)));
    }
    let has_unsigned_gap = |row: &&str| {
        row.split_whitespace()
            .skip(1)
            .any(|word| !word.starts_with(['-', '+', '−']))
    };
    match parser.nested_spaced_rows(input, |gap| gap.trim() == ",") {
        Some((rest, rows))
            if rows.iter().any(has_unsigned_gap) && rows.iter().all(|row| is_numbers(row)) =>
        {
            Ok(Some((rest, parser.parted_rows(&rows, Parting::Spaces)?)))
        }
        _ => Ok(None),
    }
}

/// `[[1 -2]]` is a row. If it is one entry as well, as `[[2 z]]` is, the list's rule decides.
fn single_row<'a>(parser: &mut Parser<'a>, row: &'a str) -> Parsed<Option<Grid<'a>>> {
    let has_gap = row.trim().contains(char::is_whitespace);
    if !has_gap || !is_numbers(row) && parser.shortcut(|parser| parser.entry(row))?.is_some() {
        return Ok(None);
    }
    let grid = parser.shortcut(|parser| parser.parted_rows(&[row], Parting::Spaces))?;
    Ok(grid)
}
