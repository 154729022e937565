//! The `galois` package, whose arrays are over a finite field.

use super::numpy;
use super::python::{self, PYTHON};
use crate::base::integer::Integer;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{has_any, taken};
use crate::io::read::syntax::{Call, Dialect, Flat, Node, Parser, Ring, Value, extensions, rings};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Galois,
    name: "galois",
    is_mark: |line| python::is_mark(line) || has_any(line, &["galois.", "GF(["]),
    // It prints `order=2^8`.
    caret_is_xor: false,
    modules: &["galois"],
    functions: &[
        &[
            ("GF", field_or_array),
            ("Field", field_or_array),
            ("GF2", binary_array),
        ],
        python::ARRAYS,
    ],
    postfix: Some(postfix),
    printed: numpy::printed,
    ..PYTHON
};

fn array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>, ring: &Ring) -> Parsed<Value<'a>> {
    let mut ring = ring.clone();
    parser.enter(&ring, call.at)?;
    if let Some(order) = call.option("order") {
        let at = order.at;
        let order = parser.scalar(order)?;
        let order = order
            .as_integer()
            .ok_or_else(|| Fault::new(at, "the order of a field is a whole number"))?;
        if ring
            .extension
            .as_ref()
            .is_none_or(|extension| extension.order.as_ref() != Some(order))
        {
            ring = extensions::field_of_order(order, None, at)?;
            if ring.extension.is_some() {
                parser.note(format!("GF({order}) is taken with its default polynomial; if it has another, copy the line that defines it too"));
            }
        }
        parser.enter(&ring, at)?;
        parser.trace.undefined_ring = None;
    }
    call.allow(&["dtype"]);
    let node = call.need("its entries")?;
    if node.has_entries() {
        let grid = parser.matrix(node, Flat::Row)?;
        return parser
            .numbered_elements(&ring, grid, call.at)
            .map(Value::Matrix);
    }
    let single = Grid::single(parser.scalar(node)?, call.at);
    Ok(Value::Scalar(
        parser.numbered_elements(&ring, single, call.at)?.get(0, 0),
    ))
}

fn field_or_array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let Some(entries) = call.take_if(Node::has_entries) else {
        return extensions::finite_field(parser, call);
    };
    call.put_back(entries);
    array(
        parser,
        call,
        &Ring {
            undefined: Some(call.name.to_owned()),
            ..Ring::default()
        },
    )
}

fn binary_array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let field = rings::finite(&Integer::from(2), true, call.at)?;
    array(parser, call, &field)
}

fn postfix<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let (Value::Ring(ring), true) = (&node.value, input.starts_with('(')) else {
        return python::postfix(parser, node, input, &[]);
    };
    let (rest, mut call) = parser.arguments(taken(input, &input[1..]), input)?;
    node.value = array(parser, &mut call, &ring.clone())?;
    call.finish()?;
    Ok(Some(rest))
}
