//! Magma: `Matrix`, its rings, coercion with `!`, and its printed rows.

use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{find_outside, has_any};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, Node, Parser, Spacing, Value, extensions,
    functions, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Magma,
    name: "magma",
    fences: &["magma"],
    is_mark: |line| {
        has_any(
            line,
            &[
                "> :=",
                ">:=",
                ")![",
                ") ! [",
                "MatrixAlgebra(",
                "MatrixSpace(",
                "MatrixRing(",
            ],
        ) && (line.contains(":=") || line.contains('!'))
    },
    comments: &[Comment::Line("//"), Comment::Block("/*", "*/")],
    prompt: |line| line.strip_prefix("> "),
    joins_lines: true,
    option_marks: &[":="],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(coercion),
    assignments: &[":="],
    printed: |parser, input| parser.bracket_rows(input, |_| None, 2),
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("Matrix", matrix),
    ("Transpose", functions::transpose),
    ("IdentityMatrix", functions::identity),
    ("ZeroMatrix", functions::zeros),
    ("DiagonalMatrix", functions::diagonal),
    ("GF", extensions::finite_field),
    ("FiniteField", extensions::finite_field),
    ("GaloisField", extensions::finite_field),
    ("Integers", rings::residues),
    ("IntegerRing", rings::residues),
    ("ResidueClassRing", rings::residues),
    ("Rationals", rings::numbers),
    ("RationalField", rings::numbers),
    ("RealField", rings::numbers),
    ("PolynomialRing", rings::polynomials),
    ("PolynomialAlgebra", rings::polynomials),
    ("FunctionField", rings::polynomials),
    ("RationalFunctionField", rings::polynomials),
    ("FieldOfFractions", rings::fractions),
    ("MatrixAlgebra", rings::matrix_space),
    ("MatrixRing", rings::matrix_space),
    ("RMatrixSpace", rings::matrix_space),
    ("KMatrixSpace", rings::matrix_space),
    ("NumberField", extensions::extension),
    ("QuadraticField", extensions::quadratic_field),
    ("CyclotomicField", extensions::cyclotomic_field),
];

/// A sequence. It may name its ring, as in `[GF(7) | 1, 2]`, or be a literal one of integers, `\[1, 2]`.
fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if input.starts_with("\\[") {
        return parser.square_list(&input[1..]);
    }
    let Some(inside) = input
        .strip_prefix('[')
        .filter(|inside| inside.trim_start().starts_with(char::is_alphabetic))
    else {
        return parser.square_list(input);
    };
    let Some(bar) = find_outside(inside, b",|").filter(|&at| inside[at..].starts_with('|')) else {
        return parser.square_list(input);
    };
    let ring = parser.whole(&inside[..bar])?;
    parser.ring(ring)?;
    parser.mark_own();
    parser.list(&inside[bar..], "]").map(Some)
}

/// `ring ! value`
fn coercion<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let Some(after) = parser.symbol(input, "!") else {
        return Ok(None);
    };
    let ring = parser.ring(node.clone())?;
    let start = parser.blank_lines(after);
    let (rest, value) = parser.nested(Spacing::Statement, start, |parser| parser.signed(start))?;
    node.value = if ring.undefined.is_some() && value.has_rows() {
        value.value
    } else {
        parser.convert(&ring, value)?
    };
    Ok(Some(rest))
}

/// `Matrix(ring, m, n, entries)`. One size alone is the number of columns.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.take_ring(call)?;
    let sizes = (call.take_size(), call.take_size());
    let node = call.need("its entries")?;
    let grid = match sizes {
        (Some(rows), Some(cols)) => parser.shaped(node, rows, cols)?,
        (Some(cols), None) => {
            let entries = parser.vector(node)?;
            let rows = entries.len() / cols.max(1);
            entries.reshaped(rows, cols, call.at, parser.limits())?
        }
        _ if node.has_rows() => parser.matrix(node, Flat::Row)?,
        _ => return Err(Fault::new(call.at, "the shape is missing")),
    };
    Ok(Value::Matrix(grid))
}
