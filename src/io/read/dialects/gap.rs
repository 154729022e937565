//! GAP: lists of lists, elements of finite fields, and indeterminates.

use std::sync::Arc;

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1, space0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use crate::base::integer::Integer;
use crate::io::read::expr::{Expr, Operation};
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::ground::Ground;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, has_any, keyword, lex, signed_digits, spaced};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, Node, Parser, Parting, Spacing, Stated,
    Value, Word, extensions, functions, rings,
};
use crate::modular::word::primes::is_prime;
use crate::ring::functions::Function;
use crate::ring::{self, PrimeField};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Gap,
    name: "gap",
    fences: &["gap"],
    is_mark: |line| {
        line.starts_with("gap>")
            || line.ends_with(";;")
            || has_generator(line)
            || has_any(line, &["Indeterminate(", "ZmodnZObj(", "ZmodpZObj("])
    },
    comments: &[Comment::Line("#")],
    prompt: |line| {
        line.strip_prefix("gap>")
            .or_else(|| line.strip_prefix("> "))
    },
    joins_lines: true,
    words: &[
        ("Integers", Word::Numbers),
        ("Rationals", Word::Numbers),
        ("fail", Word::NoNumber),
    ],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(modulo),
    scales_lists: true,
    assignments: &[":="],
    statement: indeterminate,
    printed,
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("Z", |parser, call| {
        let order = parser.scalar_argument(call)?;
        let order = order
            .as_integer()
            .ok_or_else(|| Fault::new(call.at, "the order of a field is a whole number"))?;
        generator_power(parser, order, 1, call.at).map(Value::Scalar)
    }),
    ("E", root_of_unity),
    ("One", |parser, call| constant_of(parser, call, 1)),
    ("Zero", |parser, call| constant_of(parser, call, 0)),
    ("ZmodnZObj", rings::residue),
    ("ZmodpZObj", rings::residue),
    ("GF", extensions::finite_field),
    ("ZmodnZ", rings::residues),
    ("PolynomialRing", rings::polynomials),
    ("ImmutableMatrix", matrix),
    ("Matrix", matrix),
    ("TransposedMat", functions::transpose),
    ("IdentityMat", functions::identity),
    ("NullMat", functions::zeros),
    ("DiagonalMat", functions::diagonal),
    ("SetName", functions::nothing),
    ("LoadPackage", functions::nothing),
];

fn has_generator(line: &str) -> bool {
    let is_call = |at: usize| {
        !line[..at].ends_with(char::is_alphanumeric)
            && line[at + 2..].starts_with(|c: char| c.is_ascii_digit())
    };
    line.match_indices("Z(").any(|(at, _)| is_call(at))
}

/// The primes that divide `n`, unless that takes more than trial division and one test.
fn prime_factors(mut n: u64) -> Option<Vec<u64>> {
    const TRIAL_LIMIT: u64 = 1 << 16;
    let mut primes = Vec::new();
    let mut trial = 2;
    while trial < TRIAL_LIMIT && trial * trial <= n {
        if n.is_multiple_of(trial) {
            primes.push(trial);
        }
        while n.is_multiple_of(trial) {
            n /= trial;
        }
        trial += 1;
    }
    if n > 1 {
        primes.push(n);
    }
    (n == 1 || is_prime(n)).then_some(primes)
}

/// `Z(q)^exponent`, where `Z(p)` is the least primitive root, and `Z(q)` a root of Conway's polynomial.
fn generator_power<'a>(
    parser: &mut Parser<'a>,
    order: &Integer,
    exponent: i64,
    at: At,
) -> Parsed<Expr<'a>> {
    let (p, degree) = extensions::prime_power(order, at)?;
    let mut ground = Ground::modulo(p.clone());
    if degree > 1 {
        ground.degrees.insert(degree);
    }
    parser.use_ground(&Some(Arc::new(ground)), at)?;
    if degree > 1 {
        return Expr::variable(format!("z{degree}").into()).power(exponent, at, parser.limits());
    }
    let p = p.to_i64().map_or(0, i64::unsigned_abs);
    let field = PrimeField::new(p).map_err(|error| Fault::new(at, error.to_string()))?;
    let power = |base: u64, exponent: u64| ring::power(&field, &base, exponent);
    let root = prime_factors(p - 1)
        .and_then(|primes| (1..p).find(|&g| primes.iter().all(|q| power(g, (p - 1) / q) != 1)));
    let root = root.ok_or_else(|| {
        Fault::new(at, "the generator of this field is not known")
            .hint("write integers, and use `--mod`")
    })?;
    Ok(Expr::integer(power(
        root,
        exponent.rem_euclid(p as i64 - 1) as u64,
    )))
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let power = (
        delimited(tag("Z("), digit1, char(')')),
        preceded(char('^'), signed_digits),
    );
    if let Some((rest, (order, exponent))) = lex(power, input)
        && let (Ok(order), Ok(exponent)) = (order.parse(), exponent.parse())
        && !rest.starts_with('^')
    {
        return Ok(Some((
            rest,
            Node::scalar(
                input,
                generator_power(parser, &order, exponent, input.into())?,
            ),
        )));
    }
    parser.square_list(input)
}

/// `Integers mod 7`
fn modulo<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let (Value::Ring(_), Some(after)) =
        (&node.value, keyword(input.trim_start_matches(' '), "mod"))
    else {
        return Ok(None);
    };
    let (rest, modulus) =
        parser.nested(Spacing::Statement, after, |parser| parser.scalar_at(after))?;
    let modulus = modulus
        .as_integer()
        .ok_or_else(|| Fault::new(after, "this modulus is not given as a number"))?;
    node.value = Value::Ring(Box::new(rings::finite(modulus, false, after.into())?));
    Ok(Some(rest))
}

fn root_of_unity<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    match call.need_size()? {
        1 => Ok(Value::Scalar(Expr::integer(1))),
        2 => Ok(Value::Scalar(Expr::integer(-1))),
        4 => Ok(Value::Scalar(Expr::imaginary_unit())),
        order => {
            let turn = Expr::term(2, "pi", 1).times(Expr::imaginary_unit());
            let angle = turn.over(Expr::integer(order), call.at, parser.limits())?;
            Ok(Value::Scalar(
                angle.passed_to(Operation::Function(Function::Exp), call.at),
            ))
        }
    }
}

/// The 1 or the 0 of a ring, or of the ring of an element.
fn constant_of<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>, value: i64) -> Parsed<Value<'a>> {
    if let Some(node) = call.take_if(|node| {
        node.as_scalar()
            .is_some_and(|expr| expr.as_name().is_none_or(|name| parser.is_declared(name)))
    }) {
        parser.scalar(node)?;
    } else {
        parser.need_ring(call)?;
    }
    Ok(Value::Scalar(Expr::integer(value)))
}

fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.need_ring(call)?;
    let node = call.need("its rows")?;
    if node.has_rows() {
        parser.matrix(node, Flat::Row).map(Value::Matrix)
    } else {
        Err(node.misplaced("a list of rows"))
    }
}

/// `x := Indeterminate(ring, "x")`. With a number or nothing in place of the name, it has that of its variable.
fn indeterminate<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    let head = (
        tokens::word,
        spaced(":="),
        space0,
        alt((tag("Indeterminate"), tag("X"))),
        opt(space0),
    );
    let Some((opening, (identifier, _, _, function, _))) =
        lex(head, input).filter(|(rest, _)| rest.starts_with('('))
    else {
        return Ok(None);
    };
    let (rest, mut call) = parser.arguments(function, opening)?;
    let ring = parser.need_ring(&mut call)?;
    let name = match call
        .take_if(|node| node.as_size().is_some() || matches!(node.value, Value::Text(_)))
    {
        Some(Node {
            value: Value::Text(name),
            ..
        }) => name,
        _ => identifier,
    };
    call.finish()?;
    let variable = parser.declare(identifier, name, &ring, input.into())?;
    Ok(Some((
        rest,
        Some((identifier, Node::scalar(input, variable))),
    )))
}

/// `Display` shows a matrix over a prime field as rows of residues, with a dot for 0.
fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    const RESIDUES: Dialect = Dialect {
        atom: |_, input| {
            Ok(input
                .strip_prefix('.')
                .map(|rest| (rest, Node::scalar(input, Expr::integer(0)))))
        },
        ..Dialect::COMMON
    };
    let is_residues = |line: &str| {
        line.split_whitespace()
            .all(|word| word == "." || word.bytes().all(|byte| byte.is_ascii_digit()))
    };
    if !parser.is_certain() || !input.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        return Ok(None);
    }
    let (lines, rest) = parser.paragraph(input, is_residues);
    if lines.len() < 2 {
        return Ok(None);
    }
    parser.trace.undefined_ring = Some("of this display".to_owned());
    Ok(Some((
        rest,
        parser.in_dialect(&RESIDUES, |parser| {
            parser.parted_rows(&lines, Parting::Spaces)
        })?,
    )))
}
