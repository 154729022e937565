//! Sage: its constructors, its rings, and its printed rows.

use super::python::{self, PYTHON};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::functions::{self, declare_all, scalar_matrix};
use crate::io::read::syntax::tokens::{has_any, starts_with_any};
use crate::io::read::syntax::{
    Attempt, Call, Dialect, Flat, Functions, List, Node, Parser, Ring, Value, Word, check_shape,
    extensions, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Sage,
    name: "sage",
    fences: &["sage"],
    is_mark: |line| {
        starts_with_any(line, &["sage:", "....:", "from sage", "from passagemath"])
            || line.contains(".<")
            || has_any(line, &["= PolynomialRing(", "MatrixSpace(", ".gens()"])
                && !line.contains(":=")
    },
    prompt: |line| {
        let own = line.trim_start_matches(' ');
        own.strip_prefix("sage:")
            .or_else(|| own.strip_prefix("....:"))
            .or_else(|| python::prompt(line))
    },
    caret_is_xor: false,
    words: &[
        ("True", Word::Integer(1)),
        ("False", Word::Integer(0)),
        ("ZZ", Word::Numbers),
        ("QQ", Word::Numbers),
        ("RR", Word::Numbers),
        ("CC", Word::Numbers),
        ("RDF", Word::Numbers),
        ("CDF", Word::Numbers),
        ("SR", Word::Numbers),
        ("AA", Word::Numbers),
        ("QQbar", Word::Numbers),
    ],
    functions: &[MATRICES, RINGS],
    atom,
    postfix: Some(|parser, node, input| python::postfix(parser, node, input, METHODS)),
    printed: |parser, input| {
        parser.bracket_rows(input, |_| None, if parser.is_certain() { 1 } else { 2 })
    },
    ..PYTHON
};

const MATRICES: Functions = &[
    ("matrix", matrix),
    ("Matrix", matrix),
    ("vector", vector),
    ("identity_matrix", functions::identity),
    ("zero_matrix", functions::zeros),
    ("ones_matrix", functions::ones),
    ("diagonal_matrix", functions::diagonal),
    ("transpose", functions::transpose),
    ("print", functions::same),
    ("show", functions::same),
    ("var", variables),
    ("polygen", generator_over),
    ("Mod", rings::residue),
    ("mod", rings::residue),
];

const RINGS: Functions = &[
    ("GF", extensions::finite_field),
    ("FiniteField", extensions::finite_field),
    ("Integers", rings::residues),
    ("IntegerModRing", rings::residues),
    ("Zmod", rings::residues),
    ("IntegerRing", rings::numbers),
    ("Rationals", rings::numbers),
    ("RationalField", rings::numbers),
    ("RealField", rings::numbers),
    ("ComplexField", rings::numbers),
    ("PolynomialRing", rings::polynomials),
    ("LaurentPolynomialRing", rings::polynomials),
    ("FunctionField", rings::polynomials),
    ("FractionField", rings::fractions),
    ("Frac", rings::fractions),
    ("MatrixSpace", rings::matrix_space),
    ("Mat", rings::matrix_space),
    ("NumberField", extensions::extension),
    ("QuadraticField", extensions::quadratic_field),
    ("CyclotomicField", extensions::cyclotomic_field),
    ("PowerSeriesRing", rings::unsupported),
    ("LaurentSeriesRing", rings::unsupported),
    ("QuotientRing", rings::unsupported),
    ("BooleanPolynomialRing", rings::unsupported),
    ("FreeAlgebra", rings::unsupported),
    ("Zp", rings::unsupported),
    ("Qp", rings::unsupported),
];

const METHODS: Functions = &[
    ("gens", |parser, call| {
        let ring = ring_with_generators(parser, call)?;
        functions::make_variables(parser, &ring.variables, &ring, call.at)
    }),
    ("gen", generator),
    ("fraction_field", rings::fractions),
    ("base_ring", |parser, call| {
        let Ring {
            ground,
            undefined,
            extension,
            ..
        } = parser.need_ring(call)?;
        if extension.is_some() {
            return rings::unsupported(parser, call);
        }
        Ok(Value::Ring(Box::new(Ring {
            ground,
            undefined,
            ..Ring::default()
        })))
    }),
    ("change_ring", |parser, call| {
        let value = call.need("a matrix")?.value;
        parser.need_ring(call)?;
        Ok(value)
    }),
    ("sqrt", functions::sqrt),
    ("dense_matrix", functions::same),
    ("sparse_matrix", functions::same),
    ("quotient", rings::unsupported),
    ("quo", rings::unsupported),
    ("extension", extensions::extension),
];

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.strip_prefix("QQbar.gen()") {
        Some(rest) => Ok(Some((rest, Node::scalar(input, Expr::imaginary_unit())))),
        None => python::atom(parser, input),
    }
}

fn ring_with_generators<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Ring> {
    let ring = parser.need_ring(call)?;
    if ring.is_free || ring.extension.is_some() {
        Ok(ring)
    } else {
        Err(Fault::new(call.at, "this ring has no variables"))
    }
}

fn generator<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let ring = ring_with_generators(parser, call)?;
    if ring.extension.is_some() && call.remaining() == 0 {
        return parser.generator(&ring, call.at).map(Value::Scalar);
    }
    let name = ring.variables.get(call.take_size().unwrap_or(0));
    let name = name.ok_or_else(|| Fault::new(call.at, "the ring has no such variable"))?;
    parser
        .make_variable(name, &ring, call.at)
        .map(Value::Scalar)
}

/// `polygen(ring, "x")`.
fn generator_over<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let ring = parser.need_ring(call)?;
    let name = call.take().or_else(|| call.option("name"));
    let name = name.as_ref().and_then(Node::as_word).unwrap_or("x");
    parser
        .make_variable(name, &ring, call.at)
        .map(Value::Scalar)
}

fn variables<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    call.allow(&["domain", "latex_name"]);
    let mut names = Vec::new();
    for node in call.take_all() {
        names.extend(functions::listed_names(parser, node)?);
    }
    match &names[..] {
        [name] => parser
            .declare(name, name, &Ring::default(), call.at)
            .map(Value::Scalar),
        _ => declare_all(parser, &names, &Ring::default(), call.at),
    }
}

fn vector<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.take_ring(call)?;
    let node = call.need("its entries")?;
    parser.take_ring(call)?;
    Ok(Value::List(List::Scalars(parser.vector(node)?)))
}

/// `matrix(ring, rows, cols, entries)`, where each may be left out.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.take_ring(call)?;
    let rows = call.take_size().or(call.size_option("nrows")?);
    let cols = call.take_size().or(call.size_option("ncols")?);
    let entries = call.take().or_else(|| call.option("entries"));
    parser.take_ring(call)?;
    if let Some(ring) = call.option("ring").or_else(|| call.option("base_ring")) {
        parser.ring(ring)?;
    }
    call.allow(&["sparse", "immutable", "implementation"]);

    let side = rows.or(cols);
    let shape = side.map(|side| (rows.unwrap_or(side), cols.unwrap_or(side)));
    let node = entries.unwrap_or_else(|| Node::scalar(call.at, Expr::integer(0)));
    let grid = match (node.value, shape) {
        (Value::Positions(table), _) => parser.scattered(table, shape, 0, node.at)?,
        (Value::Scalar(value), None) if value.as_i64() == Some(0) => Grid::default(),
        (Value::Scalar(value), Some((rows, cols))) if value.as_i64() == Some(0) => {
            Grid::zeros(rows, cols, call.at, parser.limits())?
        }
        (Value::Scalar(value), Some(shape)) if shape.0 == shape.1 => {
            scalar_matrix(parser, shape, &value, node.at)?
        }
        (value, _) => listed(parser, Node::new(node.at, value), rows, cols)?,
    };
    Ok(Value::Matrix(grid))
}

fn listed<'a>(
    parser: &mut Parser<'a>,
    node: Node<'a>,
    rows: Option<usize>,
    cols: Option<usize>,
) -> Parsed<Grid<'a>> {
    let at = node.at;
    let is_flat = !node.has_rows();
    let grid = parser.matrix(node, Flat::Row)?;
    let shape = match (rows, cols) {
        (Some(rows), Some(cols)) => (rows, cols),
        (Some(rows), None) if is_flat => (rows, grid.len() / rows.max(1)),
        (None, Some(cols)) if is_flat => (grid.len() / cols.max(1), cols),
        _ => (rows.unwrap_or(grid.rows), cols.unwrap_or(grid.cols)),
    };
    if is_flat {
        return grid.reshaped(shape.0, shape.1, at, parser.limits());
    }
    check_shape(&grid, shape, at)?;
    Ok(grid)
}
