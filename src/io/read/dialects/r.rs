//! R: `matrix`, `rbind`, `cbind`, what `dput` writes, and what `print` shows.

use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1};
use nom::combinator::eof;
use nom::sequence::delimited;

use crate::base::order::Sort;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::{Cells, Grid, Rows};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::layouts::Pieces;
use crate::io::read::syntax::tokens::{has_any, lex, next_line, size};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Functions, LARGE, List, Node, Operator, Parser, Parting,
    Value, Word, functions,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::R,
    name: "r",
    fences: &["r", "R", "{r}"],
    is_mark: |line| {
        has_any(
            line,
            &[
                "matrix(c(",
                "rbind(",
                "cbind(",
                "structure(",
                "byrow",
                "[,1]",
                "[1,] ",
                "<- matrix(",
                "<- c(",
                "<-matrix(",
                "<-c(",
            ],
        ) || line.contains("matrix(")
            && has_any(line, &["nrow =", "nrow=", "ncol =", "ncol=", ":"])
            && !line.contains(['[', '{'])
    },
    needs_mark: true,
    comments: &[Comment::Line("#")],
    prompt: |line| line.strip_prefix("> ").or_else(|| line.strip_prefix("+ ")),
    quotes: "\"'",
    imaginary: "i",
    ranges: true,
    operators: &[("%", Operator::Refused("a special operator"))],
    symbolic_calls: false,
    words: &[
        ("TRUE", Word::Integer(1)),
        ("FALSE", Word::Integer(0)),
        ("T", Word::Integer(1)),
        ("F", Word::Integer(0)),
    ],
    functions: &[FUNCTIONS],
    atom,
    scales_lists: true,
    assignments: &["<-", "="],
    printed,
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("c", concatenate),
    ("matrix", matrix),
    ("structure", with_dimensions),
    ("array", with_dimensions),
    ("rbind", |parser, call| bind(parser, call, false)),
    ("cbind", |parser, call| bind(parser, call, true)),
    ("t", functions::transpose),
    ("diag", diagonal),
    ("print", functions::same),
    ("list", functions::nothing),
    ("library", functions::nothing),
];

/// `1L` is an integer.
fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    // As a list, a long vector takes far less room than as arguments.
    if input.starts_with("c(")
        && input.len() >= LARGE
        && parser.depth < 3
        && let Some((rest, node)) = parser.shortcut(|parser| parser.list(&input[1..], ")"))?
        && matches!(node.value, Value::List(List::Scalars(_)))
    {
        return Ok(Some((rest, node)));
    }
    let Some((rest, (digits, _))) = lex((digit1, char('L')), input) else {
        return Ok(None);
    };
    Ok(Some((rest, Node::scalar(input, parser.entry(digits)?))))
}

/// The entries of a scalar, a vector or a matrix, which R runs through by columns.
fn flattened<'a>(parser: &mut Parser<'a>, node: Node<'a>) -> Parsed<Grid<'a>> {
    let at = node.at;
    match node.value {
        Value::Matrix(grid) => {
            let count = grid.len();
            grid.transposed().reshaped(1, count, at, parser.limits())
        }
        Value::List(_) => parser.vector(node),
        _ => Ok(Grid::single(parser.scalar(node)?, at)),
    }
}

fn concatenate<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let nodes = call.take_all();
    if nodes
        .iter()
        .all(|node| matches!(node.value, Value::Text(_)))
    {
        return Ok(Value::List(List::Mixed(nodes)));
    }
    let mut cells = Cells::default();
    for node in nodes {
        match node.value {
            Value::Scalar(expr) => cells.push(expr, node.at),
            _ => cells.append(flattened(parser, node)?),
        }
    }
    Ok(Value::List(List::Scalars(cells.into_row())))
}

fn skip_names<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) {
    if call.option("dimnames").is_some() {
        parser.note("skipped the names of the rows and columns");
    }
}

/// `matrix(data, nrow, ncol, byrow)`, which fills by columns unless told otherwise.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let data = call
        .option("data")
        .map_or_else(|| call.need("its entries"), Ok)?;
    let data = flattened(parser, data)?;
    let mut argument =
        |name: &str| Ok::<_, Box<Fault>>(call.size_option(name)?.or_else(|| call.take_size()));
    let rows = argument("nrow")?;
    let cols = argument("ncol")?;
    let by_rows = argument("byrow")?.is_some_and(|flag| flag != 0);
    skip_names(parser, call);
    let count = data.len();
    let rows = rows.unwrap_or(count / cols.unwrap_or(1).max(1));
    let cols = cols.unwrap_or(count / rows.max(1));
    let limits = parser.limits();
    let grid = match count {
        1 => Grid::tabulate((rows, cols), call.at, limits, |_, _| Ok(data.get(0, 0)))?,
        _ if by_rows => data.reshaped(rows, cols, call.at, limits)?,
        _ => data.reshaped(cols, rows, call.at, limits)?.transposed(),
    };
    Ok(Value::Matrix(grid))
}

/// `structure(data, dim = c(m, n))`
fn with_dimensions<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let data = call.need("its entries")?;
    let data = flattened(parser, data)?;
    let dimensions = call
        .option("dim")
        .map_or_else(|| call.need("its dimensions"), Ok)?;
    let (rows, cols) = parser.shape(dimensions)?;
    skip_names(parser, call);
    Ok(Value::Matrix(
        data.reshaped(cols, rows, call.at, parser.limits())?
            .transposed(),
    ))
}

fn bind<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>, by_columns: bool) -> Parsed<Value<'a>> {
    let mut parts = call.take_all();
    for (_, node) in call.take_options() {
        parser.note("skipped the names of the rows and columns");
        parts.push(node);
    }
    parts.order_by_key(|node| node.at);
    let mut rows = Rows::default();
    for node in parts {
        let at = node.at;
        let block = match node.value {
            Value::Matrix(grid) if by_columns => grid.transposed(),
            Value::Matrix(grid) => grid,
            _ => flattened(parser, node)?,
        };
        rows.append(block, at, parser.limits())?;
    }
    Ok(Value::Matrix(if by_columns {
        rows.finish().transposed()
    } else {
        rows.finish()
    }))
}

fn diagonal<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    match call.take_size() {
        Some(side) => functions::scalar_matrix(parser, (side, side), &Expr::integer(1), call.at)
            .map(Value::Matrix),
        None => functions::diagonal(parser, call),
    }
}

/// What follows the label of a row, if `count` numbers do.
fn labelled_row(line: &str, count: usize) -> Option<&str> {
    let (_, entries) = line.trim_start().split_once(' ')?;
    let is_number = |word: &str| {
        word.trim_start_matches('-')
            .starts_with(|c: char| c.is_ascii_digit())
            || ["TRUE", "FALSE", "NA", "NaN", "Inf", "-Inf"].contains(&word)
    };
    // A padded imaginary part, as in `4- 7i`, is a word of its own.
    let found = entries
        .split_whitespace()
        .filter(|word| !word.ends_with(['+', '-']))
        .count();
    (found == count && entries.split_whitespace().all(is_number)).then_some(entries)
}

/// Notes the labels, unless they are all numbers between `open` and `close`.
fn note_names<'a>(
    parser: &mut Parser<'a>,
    kind: &str,
    labels: impl Iterator<Item = &'a str>,
    open: &str,
    close: &str,
) {
    let labels: Vec<&str> = labels.collect();
    if !labels
        .iter()
        .all(|label| lex((tag(open), digit1, tag(close), eof), label).is_some())
    {
        parser.note(format!(
            "skipped the names of the {kind}, `{}`",
            excerpt(&labels.join(" "))
        ));
    }
}

/// A line of column labels and rows with labels, once for each piece of a wide matrix.
fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let mut pieces = Pieces::default();
    let mut cols = 0;
    let mut rest = input;
    while let Some((heading, body)) =
        next_line(rest).filter(|(line, _)| !line.contains(['(', '<', '>', '=']))
    {
        let count = heading.split_whitespace().count();
        let (lines, after) = parser.paragraph(body, |line| labelled_row(line, count).is_some());
        if lines.is_empty() {
            break;
        }
        let first = lex(delimited(tag("[,"), size, char(']')), heading.trim_start())
            .map(|(_, first)| first);
        let labels = lines
            .iter()
            .filter_map(|line| line.split_whitespace().next());
        note_names(parser, "columns", heading.split_whitespace(), "[,", "]");
        note_names(parser, "rows", labels, "[", ",]");
        for (row, line) in lines.iter().enumerate() {
            if lex(delimited(char('['), size, tag(",]")), line.trim_start())
                .is_some_and(|(_, label)| label != row + 1)
            {
                return Err(
                    Fault::new(*line, format!("row {} should come next", row + 1))
                        .hint("copy all of the printout")
                        .settled(),
                );
            }
        }
        let rows: Vec<&str> = lines
            .iter()
            .filter_map(|line| labelled_row(line, count))
            .collect();
        let first = first.unwrap_or(cols + 1);
        cols = first.saturating_add(count - 1);
        pieces.add(
            parser.parted_rows(&rows, Parting::Spaces)?,
            first,
            cols,
            heading,
        )?;
        rest = after;
    }
    if cols == 0 {
        Ok(None)
    } else {
        Ok(Some((rest, pieces.finish(parser)?)))
    }
}
