//! SymPy: what people type, and what `print`, `repr`, `srepr` and `pprint` show.

use nom::bytes::complete::tag;
use nom::character::complete::{char, digit0, digit1, multispace0, satisfy};
use nom::combinator::{eof, opt};
use nom::sequence::{delimited, preceded, terminated};

use super::python::{self, PYTHON};
use crate::base::integer::Integer;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Cells, Grid};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::functions::{self, declare_all, listed_names, make_variables};
use crate::io::read::syntax::tokens::{self, has_any, lex, size};
use crate::io::read::syntax::{
    Attempt, Call, Dialect, Flat, Functions, List, Node, Parser, Ring, Spacing, Value, Word,
    check_shape, plain_arguments, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Sympy,
    name: "sympy",
    is_mark: |line| {
        python::is_mark(line)
            || has_any(
                line,
                &[
                    "sympy.",
                    "sp.Matrix(",
                    "DomainMatrix(",
                    "symbols(",
                    "Symbol(",
                ],
            )
    },
    modules: &["sympy", "sp", "sym", "sy", "smp"],
    words: &[
        ("True", Word::Integer(1)),
        ("False", Word::Integer(0)),
        ("ZZ", Word::Numbers),
        ("QQ", Word::Numbers),
        ("RR", Word::Numbers),
        ("CC", Word::Numbers),
        ("ZZ_I", Word::Numbers),
        ("QQ_I", Word::Numbers),
        ("EX", Word::Numbers),
        ("EXRAW", Word::Numbers),
    ],
    functions: &[FUNCTIONS, python::ARRAYS],
    atom,
    postfix: Some(postfix),
    printed: |parser, input| parser.bracket_rows(input, |_| None, 2),
    ..PYTHON
};

const FUNCTIONS: Functions = &[
    ("Matrix", matrix),
    ("ImmutableMatrix", matrix),
    ("SparseMatrix", matrix),
    ("MutableDenseMatrix", matrix),
    ("ImmutableDenseMatrix", matrix),
    ("MutableSparseMatrix", matrix),
    ("ImmutableSparseMatrix", matrix),
    ("DomainMatrix", domain_matrix),
    ("DM", domain_matrix),
    ("eye", functions::identity),
    ("diag", diagonal),
    ("S", functions::same),
    ("sympify", functions::same),
    ("pprint", functions::same),
    ("Float", float),
    ("mpz", functions::integer),
    ("mpq", functions::quotient),
    ("MPQ", functions::quotient),
    ("Add", functions::sum),
    ("Mul", functions::product),
    ("Pow", functions::power),
    ("Symbol", symbol),
    ("Function", symbol),
    ("IndexedBase", symbol),
    ("symbols", symbols),
    ("var", symbols),
    ("GF", rings::residues),
    ("FF", rings::residues),
    ("init_printing", functions::nothing),
];

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if let Some((rest, name)) = input
        .strip_prefix("S.")
        .and_then(|rest| lex(tokens::word, rest))
    {
        let text = match name {
            "Zero" => "0",
            "One" => "1",
            "NegativeOne" => "-1",
            "Half" => "1/2",
            "ImaginaryUnit" => "I",
            _ => return Err(Fault::new(input, format!("`S.{name}` is not read"))),
        };
        return Ok(Some((rest, Node::scalar(input, parser.entry(text)?))));
    }
    // Elements of a prime field print as `3 mod 7` or `ModularIntegerMod7(3)`.
    let as_call = (
        preceded((opt(tag("Symmetric")), tag("ModularIntegerMod")), digit1),
        delimited(char('('), tokens::signed_digits, char(')')),
    );
    let residue = lex(as_call, input).or_else(|| {
        let (rest, (value, modulus)) = lex((digit1, preceded(tag(" mod "), digit1)), input)?;
        Some((rest, (modulus, value)))
    });
    if let Some((rest, (modulus, value))) = residue {
        let ring = rings::finite(
            &modulus.parse::<Integer>().unwrap_or_default(),
            false,
            input.into(),
        )?;
        parser.enter(&ring, input.into())?;
        return Ok(Some((rest, Node::scalar(input, parser.entry(value)?))));
    }
    match python::atom(parser, input)? {
        None if input.starts_with('{') => rows_by_key(parser, input).map(Some),
        found => Ok(found),
    }
}

/// `{0: {1: 5}}`, as a sparse `DomainMatrix` prints.
fn rows_by_key<'a>(parser: &mut Parser<'a>, input: &'a str) -> Parsed<(&'a str, Node<'a>)> {
    let key = |input: &'a str| lex(terminated(preceded(multispace0, size), char(':')), input);
    parser.nested(Spacing::Free, input, |parser| {
        let mut cells = Cells::default();
        let mut rest = &input[1..];
        while let Some((after, row)) = key(rest) {
            rest = parser.expect(after, "{")?;
            while let Some((after, col)) = key(rest) {
                let (after, value) = parser.scalar_at(after)?;
                for expr in [Expr::integer(row), Expr::integer(col), value] {
                    cells.push(expr, rest.into());
                }
                rest = parser.symbol(after, ",").unwrap_or(after);
            }
            rest = parser.expect(rest, "}")?;
            rest = parser.symbol(rest, ",").unwrap_or(rest);
        }
        let count = cells.len() / 3;
        Ok((
            parser.close(rest, "}", input)?,
            Node::new(input, Value::Positions(cells.into_grid(count, 3))),
        ))
    })
}

fn postfix<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    const METHODS: Functions = &[
        ("as_immutable", functions::same),
        ("as_mutable", functions::same),
        ("to_Matrix", functions::same),
        ("frac_field", rings::polynomials),
        ("poly_ring", rings::polynomials),
    ];
    // The field of rational functions prints as `ZZ(x,y)`.
    if let Value::Ring(_) = node.value
        && let Some((rest, _)) = plain_arguments(input)
    {
        return Ok(Some(rest));
    }
    python::postfix(parser, node, input, METHODS)
}

fn float<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    call.allow(&["precision"]);
    parser.scalar_argument(call).map(Value::Scalar)
}

fn check_commutative(call: &mut Call<'_>) -> Parsed<()> {
    if let Some(node) = call
        .option("commutative")
        .filter(|node| node.as_size() != Some(1))
    {
        return Err(Fault::new(
            node.at,
            "these symbols do not commute, and only commutative rings are read",
        )
        .settled());
    }
    // Assumptions such as `real=True` change no result.
    call.take_options();
    Ok(())
}

fn symbol<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    check_commutative(call)?;
    let node = call.need("a name")?;
    let Value::Text(text) = node.value else {
        return Err(node.misplaced("a string"));
    };
    let name = parser.spelled_name(text);
    parser
        .make_variable(&name, &Ring::default(), node.at)
        .map(Value::Scalar)
}

/// `a:d` or `x1:4` as the names that it stands for.
fn expanded(name: &str) -> Option<Vec<String>> {
    const MOST: usize = 10_000;
    let letter = || satisfy(|c| c.is_ascii_alphabetic());
    if let Some((_, (first, _, last, _))) = lex((letter(), char(':'), letter(), eof), name) {
        return Some((first..=last).map(String::from).collect());
    }
    let (stem, bounds) = name.split_at(name.find(|c: char| c.is_ascii_digit() || c == ':')?);
    let (_, (first, _, end, _)) = lex((digit0, char(':'), size, eof), bounds)?;
    (end <= MOST).then(|| {
        (first.parse().unwrap_or(0)..end)
            .map(|k| format!("{stem}{k}"))
            .collect()
    })
}

fn symbols<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    check_commutative(call)?;
    let node = call.need("its names")?;
    let mut names = Vec::new();
    for name in listed_names(parser, node)? {
        names.extend(expanded(&name).unwrap_or_else(|| vec![name]));
    }
    if call.name == "var" {
        declare_all(parser, &names, &Ring::default(), call.at)?;
    }
    match &names[..] {
        [name] => parser
            .make_variable(name, &Ring::default(), call.at)
            .map(Value::Scalar),
        _ => make_variables(parser, &names, &Ring::default(), call.at),
    }
}

/// `Matrix(rows)`, `Matrix(column)`, or `Matrix(m, n, entries)`.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let Some(rows) = call.take_size() else {
        return match call.take() {
            Some(node) => parser.matrix(node, Flat::Column).map(Value::Matrix),
            None => Ok(Value::Matrix(Grid::default())),
        };
    };
    let cols = call.need_size()?;
    let node = call.need("its entries")?;
    match node.value {
        Value::Positions(table) => parser.scattered(table, Some((rows, cols)), 0, node.at),
        _ => parser.shaped(node, rows, cols),
    }
    .map(Value::Matrix)
}

/// `DomainMatrix(rows, shape, domain)` or `DM(rows, domain)`.
fn domain_matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("its entries")?;
    let shape = call
        .take_if(Node::is_list)
        .map(|pair| parser.shape(pair))
        .transpose()?;
    parser.need_ring(call)?;
    let grid = match node.value {
        Value::Positions(table) => parser.scattered(table, shape, 0, node.at)?,
        Value::List(List::Scalars(grid)) if grid.len() == 0 => {
            let (rows, cols) = shape.unwrap_or_default();
            grid.reshaped(rows, cols, call.at, parser.limits())?
        }
        _ => parser.matrix(node, Flat::Row)?,
    };
    check_shape(&grid, shape.unwrap_or(grid.shape()), call.at)?;
    Ok(Value::Matrix(grid))
}

/// `diag(a, b, c)`.
fn diagonal<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let entries = parser.vector(Node::new(
        call.at,
        Value::List(List::Mixed(call.take_all())),
    ))?;
    entries
        .diagonal(call.at, parser.limits())
        .map(Value::Matrix)
}
