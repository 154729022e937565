//! `tf(num, den)`: transfer functions from their coefficients, as MATLAB and `python-control` write them.

use super::parser::Parser;
use super::shapes::check_shape;
use super::tree::{Call, List, Node, Ring, Value};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Cells, Grid, Rows};

/// The polynomial with these coefficients, the highest first.
fn polynomial<'a>(
    parser: &mut Parser<'a>,
    node: Node<'a>,
    variable: &'static str,
) -> Parsed<Expr<'a>> {
    let at = node.at;
    if !node.has_entries() {
        return parser.scalar(node);
    }
    let coefficients = parser.vector(node)?;
    let count = coefficients.len();
    let mut terms = Vec::new();
    for (position, entry) in coefficients.into_entries(at).enumerate() {
        let exponent = (count - 1 - position) as i64;
        let power = Expr::variable(variable.into()).power(exponent, at, parser.limits())?;
        terms.push(if exponent == 0 {
            entry.expr
        } else {
            entry.expr.times(power)
        });
    }
    Ok(Expr::sum(terms))
}

/// One polynomial, or rows of them.
fn polynomials<'a>(
    parser: &mut Parser<'a>,
    node: Node<'a>,
    variable: &'static str,
) -> Parsed<Grid<'a>> {
    let at = node.at;
    let is_nested = matches!(&node.value, Value::List(List::Mixed(_) | List::Rows(_)));
    if !is_nested {
        return Ok(Grid::single(polynomial(parser, node, variable)?, at));
    }
    let mut rows = Rows::default();
    for row in parser.items(node)? {
        let at = row.at;
        if matches!(row.value, Value::List(List::Scalars(_))) {
            return Err(Fault::new(
                at,
                "each entry of this row should be a list of coefficients",
            ));
        }
        let mut cells = Cells::default();
        for entry in parser.items(row)? {
            cells.push(polynomial(parser, entry, variable)?, at);
        }
        rows.append(cells.into_row(), at, parser.limits())?;
    }
    Ok(rows.finish())
}

/// A sampling time other than 0 makes the system discrete, and its variable `z`.
pub fn transfer_function<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let numerators = call.need("its numerators")?;
    if let Value::Text(name @ ("s" | "z")) = numerators.value {
        call.take_if(|node| node.as_scalar().is_some());
        return parser
            .make_variable(name, &Ring::default(), call.at)
            .map(Value::Scalar);
    }
    let denominators = call.need("its denominators")?;
    let time = call
        .take_if(|node| node.as_scalar().is_some())
        .or_else(|| call.option("dt"));
    let is_discrete = time.is_some_and(|time| {
        time.as_scalar()
            .is_some_and(|time| time.as_i64() != Some(0))
    });
    let variable = if is_discrete { "z" } else { "s" };
    call.allow(&["name", "inputs", "outputs"]);

    let at = denominators.at;
    let numerators = polynomials(parser, numerators, variable)?;
    let denominators = polynomials(parser, denominators, variable)?;
    let is_shared = denominators.len() == 1;
    if !is_shared {
        check_shape(&denominators, numerators.shape(), at)?;
    }
    let limits = parser.limits();
    let entry = |i, j| {
        numerators.get(i, j).over(
            if is_shared {
                denominators.get(0, 0)
            } else {
                denominators.get(i, j)
            },
            at,
            limits,
        )
    };
    Grid::tabulate(numerators.shape(), at, limits, entry).map(Value::Matrix)
}
