//! Maple: `Matrix`, angle brackets, and what `lprint` and a terminal show.

use nom::bytes::complete::tag;
use nom::character::complete::space0;
use nom::sequence::preceded;

use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::grid::{Cells, Grid, Rows, side_by_side};
use crate::io::read::integers::closed_integer_rows;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, after, has_any, keyword, lex, size, spaced};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, List, Node, Parser, Ring, Spacing, Step,
    Value, Word, functions, rings, unread_argument,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Maple,
    name: "maple",
    fences: &["maple"],
    is_mark: |line| {
        has_any(
            line,
            &[
                "with(LinearAlgebra)",
                "with(linalg)",
                "datatype =",
                "datatype=",
                "storage =",
                "storage=",
            ],
        ) || line.starts_with("restart")
            || label(line).is_some()
    },
    comments: &[Comment::Line("#"), Comment::Block("(*", "*)")],
    prompt: |line| line.strip_prefix("> "),
    joins_lines: true,
    words: &[("FAIL", Word::NoNumber)],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(modulo),
    assignments: &[":="],
    terminators: ";:",
    statement: |_, input| Ok(keyword(input, "restart").map(|rest| (rest, None))),
    printed: |parser, input| parser.drawing(input, label),
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("Matrix", matrix),
    ("matrix", matrix),
    ("Array", matrix),
    ("array", matrix),
    ("Vector", vector),
    ("Transpose", functions::transpose),
    ("IdentityMatrix", functions::identity),
    ("DiagonalMatrix", functions::diagonal),
    ("ZeroMatrix", functions::zeros),
    ("Complex", functions::complex),
    ("HFloat", functions::same),
    ("with", functions::nothing),
];

/// The name that Maple prints before the middle row of a drawing.
fn label(row: &str) -> Option<&str> {
    let rest = after((tokens::word, spaced(":=")), row)?;
    let drawn = tokens::split_line(rest).0.trim();
    let is_row = drawn.starts_with('[')
        && drawn.ends_with(']')
        && drawn.contains("  ")
        && !drawn.contains([',', ';']);
    is_row.then_some(rest)
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'[') => parser.square_list(input),
        Some(b'<') => angle_brackets(parser, input).map(Some),
        Some(b'{') => match after((tag("{"), spaced("}")), input) {
            Some(rest) => Ok(Some((
                rest,
                Node::new(input, Value::Positions(Grid::default())),
            ))),
            None => parser.positions(input, ["(", ")", "="]),
        },
        // The range of an index stands for its size.
        Some(b'1') => {
            let range = lex(preceded((tag("1"), space0, tag("..")), size), input);
            let Some((rest, size)) = range else {
                return Ok(None);
            };
            let side = Ring {
                shape: Some((size, 0)),
                ..Ring::default()
            };
            Ok(Some((rest, Node::new(input, Value::Ring(Box::new(side))))))
        }
        _ => Ok(None),
    }
}

/// `Matrix(…) mod 7`.
fn modulo<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    if !node.has_entries() {
        return Ok(None);
    }
    let Some(after) = keyword(parser.space(input), "mod") else {
        return Ok(None);
    };
    let (rest, modulus) = parser.scalar_at(after)?;
    let modulus = modulus
        .as_integer()
        .ok_or_else(|| Fault::new(after, "this modulus is not given as a number"))?;
    parser.enter(&rings::finite(modulus, false, after.into())?, after.into())?;
    Ok(Some(rest))
}

/// What stands between two of `|` and `;`: entries that commas part, or blocks.
#[derive(Default)]
struct Group<'a> {
    entries: Cells<'a>,
    blocks: Vec<(Grid<'a>, At)>,
}

impl<'a> Group<'a> {
    fn joined(mut self, direction: Flat, at: At, parser: &Parser<'a>) -> Parsed<Grid<'a>> {
        if self.entries.len() > 0 && !self.blocks.is_empty() {
            return Err(Fault::new(at, "entries and blocks are mixed here")
                .hint("put each entry in `<` `>`"));
        }
        if self.blocks.is_empty() {
            let row = self.entries.into_row();
            return Ok(if direction == Flat::Row {
                row
            } else {
                row.transposed()
            });
        }
        if direction == Flat::Row {
            return side_by_side(self.blocks, parser.limits());
        }
        let mut rows = Rows::default();
        for (block, at) in self.blocks.drain(..) {
            rows.append(block, at, parser.limits())?;
        }
        Ok(rows.finish())
    }
}

/// The fast path for angle brackets that hold machine integers, in one line of entries or in several.
fn integer_block<'a>(parser: &Parser<'a>, input: &'a str) -> Option<(&'a str, Grid<'a>)> {
    let limits = parser.limits();
    let text = input[1..].trim_start();
    if !text.starts_with('<') {
        let (inside, rest) = text.split_at(
            text.find(['<', '>'])
                .filter(|&end| text[end..].starts_with('>'))?,
        );
        let rows: Vec<&str> = inside.split(';').collect();
        let grid = match closed_integer_rows(&rows, b',', limits) {
            Some(column) if rows.len() == 1 => column.transposed(),
            Some(grid) => grid,
            None => closed_integer_rows(&[inside], b'|', limits)?,
        };
        return Some((&rest[1..], grid));
    }
    for (between, within) in [(',', b'|'), ('|', b',')] {
        let mut lines = Vec::new();
        let mut rest = text;
        while let Some((line, after)) = rest.strip_prefix('<').and_then(|line| line.split_once('>'))
        {
            lines.push(line);
            rest = after.trim_start();
            if let Some(rest) = rest.strip_prefix('>') {
                let grid = closed_integer_rows(&lines, within, limits)?;
                return Some((
                    rest,
                    if between == ',' {
                        grid
                    } else {
                        grid.transposed()
                    },
                ));
            }
            let Some(next) = rest.strip_prefix(between) else {
                break;
            };
            rest = next.trim_start();
        }
    }
    None
}

/// Commas stack and bars join side by side, unless there are semicolons, which end rows.
fn angle_brackets<'a>(parser: &mut Parser<'a>, input: &'a str) -> Step<'a, Node<'a>> {
    if parser.depth < 4
        && let Some((rest, grid)) = integer_block(parser, input)
    {
        return Ok((rest, Node::matrix(input, grid)));
    }
    parser.nested(Spacing::Free, input, |parser| {
        let mut groups = vec![(Group::default(), At::from(input))];
        let mut between_groups = None;
        let mut rest = &input[1..];
        loop {
            let start = parser.space(rest);
            let (after, node) = parser.item(start)?;
            let last = groups.len() - 1;
            match node.value {
                Value::Matrix(grid) => groups[last].0.blocks.push((grid, node.at)),
                _ => groups[last]
                    .0
                    .entries
                    .push(parser.scalar(node)?, start.into()),
            }
            rest = parser.space(after);
            match rest.chars().next() {
                Some(',') => {}
                Some(mark @ ('|' | ';')) if between_groups.is_none_or(|known| known == mark) => {
                    between_groups = Some(mark);
                    parser.spend(3, rest.into())?;
                    groups.push((Group::default(), rest.into()));
                }
                _ => break,
            }
            rest = &rest[1..];
        }
        let (within, across) = if between_groups == Some(';') {
            (Flat::Row, Flat::Column)
        } else {
            (Flat::Column, Flat::Row)
        };
        let mut whole = Group::default();
        for (group, at) in groups {
            whole.blocks.push((group.joined(within, at, parser)?, at));
        }
        let grid = whole.joined(across, input.into(), parser)?;
        Ok((parser.close(rest, ">", input)?, Node::matrix(input, grid)))
    })
}

fn take_side(call: &mut Call<'_>) -> Option<usize> {
    match call
        .take_if(|node| matches!(node.value, Value::Ring(_)))
        .map(|node| node.value)
    {
        Some(Value::Ring(range)) => range.shape.map(|shape| shape.0),
        _ => call.take_size(),
    }
}

fn check_options<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<()> {
    for (name, value) in call.take_options() {
        let is_empty = matches!(&value.value, Value::List(List::Scalars(list)) if list.len() == 0);
        let is_whole = value
            .as_word()
            .is_some_and(|word| ["rectangular", "sparse", "anything"].contains(&word));
        match name {
            "datatype" | "order" | "readonly" | "attributes" => {}
            "shape" | "storage" if is_empty || is_whole => {}
            "fill" if value.as_size() == Some(0) => {}
            "shape" | "storage" | "fill" | "scan" | "transpose" => {
                return Err(unread_argument(name.into()).settled());
            }
            // These are Sage's and NumPy's.
            "ring" | "base_ring" | "nrows" | "ncols" | "entries" | "dtype" => {
                return Err(unread_argument(name.into()));
            }
            _ => parser.note(format!(
                "skipped the option `{}`, which Maple's `Matrix` does not have",
                excerpt(name)
            )),
        }
    }
    Ok(())
}

/// `Matrix(rows, cols, entries, options)`, where the sizes or the entries may be left out.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let shape = take_side(call).map(|rows| (rows, take_side(call).unwrap_or(rows)));
    let symbol = call.option("symbol");
    check_options(parser, call)?;
    let limits = parser.limits();
    let grid = match (call.take(), shape) {
        (None, Some(shape)) if symbol.is_some() => {
            let word = symbol
                .as_ref()
                .and_then(Node::as_word)
                .filter(|word| is_name(&format!("{word}[1]")));
            let word =
                word.ok_or_else(|| Fault::new(call.at, "`symbol` should be a plain name"))?;
            Grid::tabulate(shape, call.at, limits, |i, j| {
                Ok(Expr::variable(
                    format!("{word}[{},{}]", i + 1, j + 1).into(),
                ))
            })?
        }
        _ if symbol.is_some() => return Err(unread_argument(call.at)),
        (None, Some((rows, cols))) if call.name == "Matrix" => {
            Grid::zeros(rows, cols, call.at, limits)?
        }
        (None, _) => return Err(Fault::new(call.at, "the entries are missing")),
        (
            Some(Node {
                value: Value::Positions(table),
                at,
            }),
            Some(shape),
        ) => parser.scattered(table, Some(shape), 1, at)?,
        (
            Some(Node {
                value: Value::Scalar(value),
                at,
            }),
            Some(shape),
        ) if call.name == "Matrix" && value.as_name().is_none() => {
            Grid::tabulate(shape, at, limits, |_, _| Ok(value.clone()))?
        }
        (Some(node), Some((rows, cols))) => parser.shaped(node, rows, cols)?,
        (Some(node), None) => parser.matrix(node, Flat::Row)?,
    };
    Ok(Value::Matrix(grid))
}

fn vector<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let size = call.take_size();
    check_options(parser, call)?;
    let node = call.need("its entries")?;
    let row = parser.vector(node)?;
    let rows = size.unwrap_or(row.len());
    row.reshaped(rows, 1, call.at, parser.limits())
        .map(Value::Matrix)
}
