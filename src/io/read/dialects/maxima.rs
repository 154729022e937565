//! Maxima: `matrix([…], […])`, and its drawings.

use std::sync::Arc;

use nom::character::complete::{char, digit1, one_of, space0};

use crate::io::read::expr::Expr;
use crate::io::read::fault::Parsed;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, after, has_any, keyword, lex, spaced, split_line};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Functions, List, Node, Parser, Stated, Value, Word, functions,
    rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Maxima,
    name: "maxima",
    fences: &["maxima"],
    is_mark: |line| {
        prompt(line).is_some()
            || has_any(line, &["display2d", ": matrix(", ":matrix("])
            || has_rows_as_arguments(line)
    },
    comments: &[Comment::Nested("/*", "*/")],
    prompt,
    joins_lines: true,
    exponents: "eEdDbB",
    words: &[("und", Word::NoNumber), ("ind", Word::NoNumber)],
    functions: &[FUNCTIONS],
    atom,
    scales_lists: true,
    assignments: &[":"],
    terminators: ";$",
    statement: modulus,
    printed: |parser, input| {
        parser.drawing(input, |row| {
            prompt(row).filter(|rest| row.starts_with("(%o") && !split_line(rest).0.contains(','))
        })
    },
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("matrix", matrix),
    ("transpose", functions::transpose),
    ("ident", functions::identity),
    ("zeromatrix", functions::zeros),
    ("rat", functions::same),
];

/// `(%i1)`, `(%o1)` or `(%o1)/R/`.
fn prompt(line: &str) -> Option<&str> {
    let rest = after(
        (
            space0,
            char('('),
            char('%'),
            one_of("io"),
            digit1,
            char(')'),
        ),
        line,
    )?;
    Some(rest.strip_prefix("/R/").unwrap_or(rest))
}

/// `matrix([1, 2], …`, where other systems have one more bracket around the rows.
fn has_rows_as_arguments(line: &str) -> bool {
    let Some(row) = line.strip_prefix("matrix([") else {
        return false;
    };
    let is_flat =
        !row.trim_start().is_empty() && !row.split(']').next().unwrap_or(row).contains(['[', '(']);
    is_flat
        && row
            .split_once(']')
            .is_none_or(|(_, rest)| rest.starts_with(','))
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if input.starts_with("matrix(")
        && parser.scope.ring.is_none()
        && let Some((rest, List::Rows(grid))) =
            parser.large_list(&input["matrix".len()..], *b"[]", ")")?
    {
        return Ok(Some((rest, Node::matrix(input, grid))));
    }
    match input
        .strip_prefix('%')
        .and_then(|rest| lex(tokens::word, rest))
    {
        Some((rest, name @ ("pi" | "e"))) => Ok(Some((
            rest,
            Node::scalar(input, Expr::variable(name.into())),
        ))),
        _ => parser.square_list(input),
    }
}

/// `modulus: 7` takes all that follows modulo 7.
fn modulus<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    let Some(start) = keyword(input, "modulus").and_then(|rest| after(spaced(":"), rest)) else {
        return Ok(None);
    };
    let (rest, value) = parser.expression(start)?;
    let order = value.as_scalar().and_then(Expr::as_integer);
    let ring = order
        .map(|order| rings::finite(order, false, value.at))
        .transpose()?;
    Arc::make_mut(&mut parser.scope).ring = ring;
    Ok(Some((rest, Some(("modulus", value)))))
}

fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    if let Some(ring) = parser.scope.ring.clone() {
        parser.enter(&ring, call.at)?;
    }
    parser.stacked(call.take_all()).map(Value::Matrix)
}
