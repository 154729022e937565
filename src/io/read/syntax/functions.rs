//! Functions that several systems have, under one name or another.

use super::parser::{Function, Parser};
use super::rules::Flat;
use super::tree::{Call, List, Node, Ring, Value};
use crate::Integer;
use crate::io::read::expr::{Expr, Operation};
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::{Cells, Content, Grid};

/// What every dialect reads.
pub const COMMON: &[(&str, Function)] = &[
    ("sqrt", sqrt),
    ("Sqrt", sqrt),
    ("sin", elementary),
    ("Sin", elementary),
    ("cos", elementary),
    ("Cos", elementary),
    ("tan", elementary),
    ("Tan", elementary),
    ("sinh", elementary),
    ("Sinh", elementary),
    ("cosh", elementary),
    ("Cosh", elementary),
    ("tanh", elementary),
    ("Tanh", elementary),
    ("exp", elementary),
    ("Exp", elementary),
    ("cbrt", cube_root),
    ("CubeRoot", cube_root),
    ("Rational", quotient),
    ("Fraction", quotient),
    ("Integer", integer),
];

pub fn sqrt<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser
        .scalar_argument(call)?
        .sqrt(call.at)
        .map(Value::Scalar)
}

fn elementary<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let function = crate::ring::functions::Function::named(&call.name.to_lowercase())
        .expect("each is listed under its own name");
    let argument = parser.scalar_argument(call)?;
    Ok(Value::Scalar(
        argument.passed_to(Operation::Function(function), call.at),
    ))
}

fn cube_root<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let third = Expr::integer(3).power(-1, call.at, parser.limits())?;
    parser
        .scalar_argument(call)?
        .raised(&third, call.at, parser.limits())
        .map(Value::Scalar)
}

/// `Rational(a, b)`, or `Rational(a)`.
pub fn quotient<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let numerator = parser.scalar_argument(call)?;
    let Some(node) = call.take() else {
        return Ok(Value::Scalar(numerator));
    };
    let at = node.at;
    numerator
        .over(parser.scalar(node)?, at, parser.limits())
        .map(Value::Scalar)
}

pub fn complex<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let real = parser.scalar_argument(call)?;
    let imaginary = parser.scalar_argument(call)?;
    Ok(Value::Scalar(Expr::complex(real, imaginary)))
}

pub fn power<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let base = parser.scalar_argument(call)?;
    let exponent = parser.scalar_argument(call)?;
    base.raised(&exponent, call.at, parser.limits())
        .map(Value::Scalar)
}

fn operands<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Vec<Expr<'a>>> {
    call.allow(&["evaluate"]);
    call.take_all()
        .into_iter()
        .map(|node| parser.scalar(node))
        .collect()
}

pub fn sum<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    Ok(Value::Scalar(Expr::sum(operands(parser, call)?)))
}

pub fn product<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    Ok(Value::Scalar(
        operands(parser, call)?
            .into_iter()
            .fold(Expr::integer(1), Expr::times),
    ))
}

fn check_integer(expr: &Expr<'_>, at: At, name: &str) -> Parsed<()> {
    if expr.as_integer().is_some() {
        return Ok(());
    }
    Err(Fault::new(
        at,
        format!("`{name}` would round this, which is no integer"),
    )
    .hint("write the value that you mean")
    .settled())
}

/// Fails unless a conversion to `name`, a type of machine integers such as `uint8`, changes no entry.
pub fn check_integers(grid: &Grid<'_>, name: &str, at: At) -> Parsed<()> {
    for entry in grid.entries() {
        check_integer(&entry.expr, entry.at, name)?;
    }
    let lower = name.to_ascii_lowercase();
    let Ok(bits) = lower
        .trim_start_matches(|c: char| !c.is_ascii_digit())
        .parse::<usize>()
    else {
        return Ok(());
    };
    let is_signed = !lower.starts_with('u');
    let fits = |expr: Expr<'_>| match expr.as_integer() {
        Some(value) if value.is_negative() => is_signed && (-value - Integer::ONE).bits() < bits,
        Some(value) => value.bits() + usize::from(is_signed) <= bits,
        None => false,
    };
    for cell in grid.cells() {
        let entry = match cell.content() {
            Content::Integer(value) => Expr::integer(value),
            Content::Entry(index) => grid.entries()[index].expr.clone(),
        };
        if !fits(entry) {
            return Err(Fault::new(at, format!("an entry does not fit in `{name}`"))
                .hint("write the value that you mean")
                .settled());
        }
    }
    Ok(())
}

/// A conversion to integers, which must change nothing.
pub fn integer<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("an argument")?;
    if node.has_entries() {
        let grid = parser.matrix(node, parser.dialect.flat)?;
        check_integers(&grid, call.name, call.at)?;
        return Ok(Value::Matrix(grid));
    }
    let value = parser.scalar(node)?;
    check_integers(&Grid::single(value.clone(), call.at), call.name, call.at)?;
    Ok(Value::Scalar(value))
}

/// A function that changes the type or the look of its argument, and not the value. It reads a string.
pub fn same<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    match call.need("an argument")?.value {
        Value::Text(text) => Ok(parser.whole(text)?.value),
        value => Ok(value),
    }
}

/// A function that does nothing to any matrix.
pub fn nothing<'a>(_: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    call.take_all();
    call.take_options();
    Ok(Value::Nothing)
}

pub fn transpose<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("a matrix")?;
    // Some systems leave a flat list as it is, and others make it a column.
    if !node.has_rows() {
        return Err(node.misplaced("a matrix"));
    }
    Ok(Value::Matrix(parser.matrix(node, Flat::Row)?.transposed()))
}

/// The sizes in `f(m, n)`, `f((m, n))` or `f(n)`, after any ring.
fn shape_arguments<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<(usize, usize)> {
    parser.take_ring(call)?;
    if let Some(pair) = call.take_if(Node::is_list) {
        return parser.shape(pair);
    }
    let rows = call.need_size()?;
    Ok((rows, call.take_size().unwrap_or(rows)))
}

pub fn zeros<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let (rows, cols) = shape_arguments(parser, call)?;
    Grid::zeros(rows, cols, call.at, parser.limits()).map(Value::Matrix)
}

pub fn ones<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let shape = shape_arguments(parser, call)?;
    Grid::tabulate(shape, call.at, parser.limits(), |_, _| Ok(Expr::integer(1))).map(Value::Matrix)
}

/// `value` times the identity matrix.
pub fn scalar_matrix<'a>(
    parser: &Parser<'a>,
    shape: (usize, usize),
    value: &Expr<'a>,
    at: At,
) -> Parsed<Grid<'a>> {
    let entry = |i, j| {
        Ok(if i == j {
            value.clone()
        } else {
            Expr::integer(0)
        })
    };
    Grid::tabulate(shape, at, parser.limits(), entry)
}

pub fn identity<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let shape = shape_arguments(parser, call)?;
    scalar_matrix(parser, shape, &Expr::integer(1), call.at).map(Value::Matrix)
}

/// The matrix with a list on its diagonal.
pub fn diagonal<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.take_ring(call)?;
    let node = call.need("a list")?;
    let entries = parser.vector(node)?;
    entries
        .diagonal(call.at, parser.limits())
        .map(Value::Matrix)
}

/// The names in a string such as `"x, y z"`, or in a list of names.
pub fn listed_names<'a>(parser: &mut Parser<'a>, node: Node<'a>) -> Parsed<Vec<String>> {
    if node.is_list() {
        let mut names = Vec::new();
        for item in parser.items(node)? {
            names.extend(listed_names(parser, item)?);
        }
        return Ok(names);
    }
    if let Value::Scalar(expr) = &node.value
        && *expr == Expr::imaginary_unit()
    {
        return Ok(vec!["I".to_owned()]);
    }
    let Value::Text(mut text) = node.value else {
        return node
            .as_word()
            .map(|word| vec![word.to_owned()])
            .ok_or_else(|| node.misplaced("a name"));
    };
    let mut names = Vec::new();
    while !text.is_empty() {
        let end = super::tokens::find_outside(text, b", \t\n").unwrap_or(text.len());
        if end > 0 {
            names.push(parser.spelled_name(&text[..end]));
        }
        text = &text[text.len().min(end + 1)..];
    }
    Ok(names)
}

/// Declares variables of `ring` under their own names, and gives the list of them.
pub fn declare_all<'a>(
    parser: &mut Parser<'a>,
    names: &[String],
    ring: &Ring,
    at: At,
) -> Parsed<Value<'a>> {
    let mut variables = Cells::default();
    for name in names {
        variables.push(parser.declare(name, name, ring, at)?, at);
    }
    Ok(Value::List(List::Scalars(variables.into_row())))
}

/// As [`declare_all`], for a function that leaves the names their values.
pub fn make_variables<'a>(
    parser: &mut Parser<'a>,
    names: &[String],
    ring: &Ring,
    at: At,
) -> Parsed<Value<'a>> {
    let mut variables = Cells::default();
    for name in names {
        variables.push(parser.make_variable(name, ring, at)?, at);
    }
    Ok(Value::List(List::Scalars(variables.into_row())))
}
