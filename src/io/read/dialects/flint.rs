//! FLINT, as its C functions print a matrix, and `python-flint`.

use nom::bytes::complete::{tag, take_until};
use nom::character::complete::char;
use nom::sequence::{delimited, separated_pair, terminated};

use super::python::{self, PYTHON};
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{Pair, has_any, lex, size, split_line};
use crate::io::read::syntax::{
    Attempt, Call, Dialect, Flat, Functions, Node, Parser, Parting, Value, check_shape, functions,
    rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Flint,
    name: "flint",
    is_mark: |line| {
        python::is_mark(line)
            || has_any(line, &["fmpz_mat(", "fmpq_mat(", "nmod_mat("])
            || heading(line).is_some()
    },
    modules: &["flint"],
    functions: &[FUNCTIONS, python::ARRAYS],
    printed,
    ..PYTHON
};

const FUNCTIONS: Functions = &[
    ("fmpz_mat", matrix),
    ("fmpq_mat", matrix),
    ("nmod_mat", residue_matrix),
    ("fmpz_mod_mat", residue_matrix),
    ("fmpz_mod_ctx", rings::residues),
    ("fmpz", functions::integer),
    ("fmpq", functions::quotient),
    ("nmod", rings::residue),
];

/// `<2 x 3 integer matrix mod 7>`, as its shape and the words after that.
fn heading(input: &str) -> Option<(&str, (Pair, &str))> {
    lex(
        delimited(
            char('<'),
            (separated_pair(size, tag(" x"), size), take_until(">")),
            char('>'),
        ),
        input,
    )
}

/// `fmpz_mat_print` writes the shape, two spaces, and the entries with one space between them.
fn counted_line(input: &str) -> Option<((usize, usize), &str, &str)> {
    let (after, shape) = lex(terminated((size, size), tag("  ")), input)?;
    let (entries, rest) = split_line(after);
    let count = entries.trim_end().split(' ').count();
    (shape.0.checked_mul(shape.1) == Some(count) && !entries.starts_with(' '))
        .then_some((shape, entries, rest))
}

/// Whether all of a text is such a line, which could also be a plain row.
pub fn is_counted_line(text: &str) -> bool {
    counted_line(text.trim_start()).is_some_and(|(_, _, rest)| rest.trim_start().is_empty())
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    if let Some(((rows, cols), entries, rest)) = counted_line(input).filter(|_| parser.is_certain())
    {
        let row = parser.parted_rows(&[entries], Parting::Spaces)?;
        return Ok(Some((
            rest,
            row.reshaped(rows, cols, input.into(), parser.limits())?,
        )));
    }
    let Some((after, (shape, kind))) = heading(input) else {
        return parser.bracket_rows(input, |_| None, 2);
    };
    match kind
        .trim()
        .strip_prefix("integer matrix mod ")
        .map(str::parse)
    {
        Some(Ok(modulus)) => {
            parser.enter(&rings::finite(&modulus, false, kind.into())?, kind.into())?
        }
        None if ["matrix over Q", "integer matrix"].contains(&kind.trim()) => {}
        _ => {
            return Err(rings::not_supported(
                kind.into(),
                &format!("of this `{}`", kind.trim()),
            ));
        }
    }
    let start = parser.blank_lines(after);
    let rows = match super::numpy::printed(parser, start)? {
        Some(found) => Some(found),
        None => parser
            .square_list(start)?
            .map(|(rest, row)| Ok::<_, Box<Fault>>((rest, parser.matrix(row, Flat::Row)?)))
            .transpose()?,
    };
    let (rest, grid) = rows.ok_or_else(|| Fault::unexpected(start))?;
    check_shape(&grid, shape, input.into())?;
    Ok(Some((rest, grid)))
}

/// `fmpz_mat(rows)`, `fmpz_mat(m, n)` or `fmpz_mat(m, n, entries)`.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let Some(rows) = call.take_size() else {
        let node = call.need("its entries")?;
        return parser.matrix(node, Flat::Row).map(Value::Matrix);
    };
    let cols = call.need_size()?;
    match call.take_if(Node::is_list) {
        Some(node) => parser.shaped(node, rows, cols).map(Value::Matrix),
        None => Grid::zeros(rows, cols, call.at, parser.limits()).map(Value::Matrix),
    }
}

/// The same, with a modulus or a context at the end.
fn residue_matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let value = matrix(parser, call)?;
    if parser.take_ring(call)?.is_none() {
        let modulus = call.need("a modulus")?;
        call.put_back(modulus);
        let ring = rings::residues(parser, call)?;
        parser.ring(Node::new(call.at, ring))?;
    }
    Ok(value)
}
