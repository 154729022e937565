//! NumPy: what people type, and what `repr` and `print` show.

use super::python::{self, PYTHON};
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Grid, Rows};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::has_any;
use crate::io::read::syntax::{
    Attempt, Call, Dialect, Flat, Function, Functions, Node, Parser, Parting, Value, functions,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Numpy,
    name: "numpy",
    is_mark: |line| python::is_mark(line) || has_any(line, &["np.", ".j],", "numpy.", "dtype="]),
    pads_complex: true,
    modules: &["numpy", "np"],
    functions: &[FUNCTIONS, python::ARRAYS],
    printed,
    ..PYTHON
};

const FUNCTIONS: Functions = &[
    ("matrix", matrix),
    ("mat", matrix),
    ("asmatrix", matrix),
    ("eye", functions::identity),
    ("identity", functions::identity),
    ("zeros", |parser, call| {
        of_shape(parser, call, functions::zeros)
    }),
    ("ones", |parser, call| {
        of_shape(parser, call, functions::ones)
    }),
    ("diag", diagonal),
    ("transpose", functions::transpose),
    ("complex", functions::complex),
];

pub fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    match parser.nested_spaced_rows(input, |gap| !gap.is_empty() && !gap.contains(',')) {
        Some((rest, rows)) if rows.len() > 1 || parser.is_certain() => {
            Ok(Some((rest, parser.parted_rows(&rows, Parting::Spaces)?)))
        }
        _ if parser.is_certain() => parser.bracket_rows(input, |_| None, 1),
        _ => Ok(None),
    }
}

/// `matrix(rows)` or `matrix("1 2; 3 4")`.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let Some(Node {
        value: Value::Text(text),
        at,
    }) = call.take_if(|node| matches!(node.value, Value::Text(_)))
    else {
        let node = Node::new(call.at, python::array(parser, call)?);
        return parser.matrix(node, Flat::Row).map(Value::Matrix);
    };
    let mut rows = Rows::default();
    let inside = text
        .trim()
        .strip_prefix('[')
        .and_then(|inside| inside.strip_suffix(']'))
        .unwrap_or(text);
    for row in inside.split(';') {
        rows.append(
            parser.parted_rows(&[row], Parting::Either)?,
            at,
            parser.limits(),
        )?;
    }
    Ok(Value::Matrix(rows.finish()))
}

/// With one size, the array is flat.
fn of_shape<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>, make: Function) -> Parsed<Value<'a>> {
    let shape = call
        .take_if(Node::is_list)
        .ok_or_else(|| Fault::new(call.at, "a matrix needs a shape such as (2, 3)"))?;
    call.put_back(shape);
    call.allow(&["dtype"]);
    make(parser, call)
}

fn diagonal<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let list = call
        .take_if(Node::is_list)
        .ok_or_else(|| Fault::new(call.at, "a flat list should stand in `diag`"))?;
    call.put_back(list);
    functions::diagonal(parser, call)
}
