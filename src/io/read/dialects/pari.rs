//! PARI/GP: `[1, 2; 3, 4]`, `Mat`, `Mod`, and its printed rows.

use std::sync::Arc;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1, space0};
use nom::combinator::opt;
use nom::multi::separated_list1;
use nom::sequence::{delimited, preceded, terminated};

use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Grid, side_by_side};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, after, has_any, lex, signed_digits, split_line};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, List, Node, Operator, Parser, Parting,
    Primes, Ring, Stated, Value, extensions, functions, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Pari,
    name: "pari",
    fences: &["gp", "pari", "parigp"],
    is_mark: |line| {
        prompt(line).is_some() || has_any(line, &["Mat([", "]~"]) || has_spaced_exponent(line)
    },
    comments: &[Comment::Line("\\\\"), Comment::Block("/*", "*/")],
    prompt,
    joins_lines: true,
    operators: &[
        ("\\/", Operator::Refused("a division that rounds")),
        ("%", Operator::Refused("a remainder")),
    ],
    primes: Primes::Never,
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(transposition),
    scales_lists: true,
    statement: root,
    printed: |parser, input| parser.bracket_rows(input, |_| None, 1),
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("Mat", matrix),
    ("Mod", extensions::residue),
    ("matrix", functions::zeros),
    ("matid", functions::identity),
    ("matdiagonal", functions::diagonal),
    ("mattranspose", functions::transpose),
    ("print", functions::same),
    ("ffgen", rings::unsupported),
    ("quadgen", rings::unsupported),
];

/// `? `, `(12:00) gp > ` or `%1 = `.
fn prompt(line: &str) -> Option<&str> {
    let time = opt((char('('), digit1, char(':'), digit1, tag(") ")));
    let shell = (time, alt((tag("gp >"), tag("gp>"), tag("parisize>")))).map(|_| ());
    let answer = (char('%'), digit1, tag(" =")).map(|_| ());
    after(alt((tag("? ").map(|_| ()), shell, answer)), line)
}

/// PARI prints `1.0000000000000000000000000000000000000 E-20`.
fn has_spaced_exponent(line: &str) -> bool {
    const PRINTED_PLACES: usize = 9;
    line.match_indices(" E").any(|(at, _)| {
        let before = line[..at].trim_end_matches(|c: char| c.is_ascii_digit());
        let is_long = at - before.len() >= PRINTED_PLACES || line.contains(',');
        before.ends_with('.') && is_long && after(signed_digits, &line[at + 2..]).is_some()
    })
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'[') if input[1..].trim_start().starts_with('[') => parser.square_list(input),
        Some(b'[') => {
            let (rest, mut node) = parser.rows(input, Parting::Commas)?;
            if let Value::Matrix(grid) = &node.value
                && grid.rows == 1
            {
                node.value = Value::List(List::Scalars(grid.clone()));
            }
            parser.check_doubt(&node)?;
            Ok(Some((rest, node)))
        }
        // A quote gives the variable itself, whatever value its name has.
        Some(b'\'') => {
            let (rest, name) =
                lex(tokens::word, &input[1..]).ok_or_else(|| Fault::unexpected(input))?;
            let variable = if name == "i" {
                parser.make_variable(name, &Ring::default(), input.into())?
            } else {
                Expr::variable(name.into())
            };
            if !is_name(name) {
                return Err(Fault::unexpected(input));
            }
            Ok(Some((rest, Node::scalar(input, variable))))
        }
        Some(b'0'..=b'9') => {
            let Some((end, mantissa)) = parser
                .mantissa(input)
                .filter(|(_, mantissa)| mantissa.places.is_some())
            else {
                return Ok(None);
            };
            let Some((rest, exponent)) = lex(preceded(tag(" E"), signed_digits), end) else {
                return Ok(None);
            };
            Ok(Some((
                rest,
                Node::scalar(input, parser.decimal(mantissa, exponent)?),
            )))
        }
        _ => Ok(None),
    }
}

fn transposition<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let Some(rest) = after((space0, char('~')), input) else {
        return Ok(None);
    };
    // A column of rows is the matrix with those rows.
    let is_column_of_rows = node.is_list() && node.has_rows();
    let grid = parser.matrix(node.clone(), Flat::Row)?;
    node.value = Value::Matrix(if is_column_of_rows {
        grid
    } else {
        grid.transposed()
    });
    Ok(Some(rest))
}

/// `varlower("name", 'y);`, which ranks a generator's own variable below those of the matrix.
fn ranking<'a>(name: &str, input: &'a str) -> Option<&'a str> {
    let quoted = || preceded(char('\''), tokens::word);
    let last = (
        tag("variables(["),
        separated_list1(tag(", "), quoted()),
        tag("])["),
        digit1,
        char(']'),
    );
    let lowest = alt((
        last.map(|_| ()),
        quoted().map(|_| ()),
        tokens::word.map(|_| ()),
    ));
    after(
        (
            tag("varlower(\""),
            tag(name),
            tag("\", "),
            lowest,
            char(')'),
        ),
        input,
    )
}

/// The lines with which we rank a generator, and define a square root: `sqrt_2 = Mod(sqrt_2, sqrt_2^2 - 2);`.
fn root<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    if let Some((definition, name)) = lex(terminated(tokens::word, tag(" = ")), input)
        && let Some(rest) = ranking(name, definition)
    {
        Arc::make_mut(&mut parser.scope).bindings.remove(name);
        return Ok(Some((rest, None)));
    }
    let (line, rest) = split_line(input);
    let Some((definition, radicand)) = lex(delimited(tag("sqrt_"), digit1, tag(" = ")), line)
    else {
        return Ok(None);
    };
    let name = &line[.."sqrt_".len() + radicand.len()];
    if definition.replace('\'', "") != format!("Mod({name}, {name}^2 - {radicand});") {
        return Ok(None);
    }
    let value = parser.entry(radicand)?.sqrt(input.into())?;
    Ok(Some((rest, Some((name, Node::scalar(input, value))))))
}

/// `Mat` of a scalar, a row, a column, a matrix, or a row of columns.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let Some(node) = call.take() else {
        return Ok(Value::Matrix(Grid::default()));
    };
    let grid = match node.value {
        Value::Scalar(value) => Grid::single(value, node.at),
        Value::List(List::Rows(_)) => {
            let fault = Fault::new(
                node.at,
                "in PARI this is one row, whose entries are vectors",
            );
            return Err(fault.hint("write `[1, 2; 3, 4]`, or put `~` after the list"));
        }
        Value::List(List::Mixed(columns)) => {
            let mut blocks = Vec::new();
            for column in columns {
                match column.value {
                    Value::Matrix(grid) if grid.cols == 1 => blocks.push((grid, column.at)),
                    _ => return Err(column.misplaced("a column")),
                }
            }
            side_by_side(blocks, parser.limits())?
        }
        _ => parser.matrix(node, Flat::Row)?,
    };
    Ok(Value::Matrix(grid))
}
