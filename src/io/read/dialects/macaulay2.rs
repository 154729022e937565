//! Macaulay2: `matrix {{…}}`, its rings, and its rows between bars.

use std::sync::Arc;

use nom::bytes::complete::{tag, take_while};
use nom::character::complete::{char, digit1, one_of, space0};
use nom::sequence::preceded;

use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Grid, Rows};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::functions::{self, declare_all};
use crate::io::read::syntax::tokens::{self, after, has_any, lex, signed_digits, size, split_line};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, Juxtaposition, Node, Operator, Parser,
    Parting, Primes, Ring, Spacing, Stated, Step, Value, Word, extensions, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Macaulay2,
    name: "macaulay2",
    fences: &["macaulay2", "m2", "M2"],
    is_mark: |line| {
        after((one_of("io"), digit1, tag(" :")), line).is_some()
            || has_any(
                line,
                &["matrix {", "matrix{", "ZZ/", "_QQ", "_ZZ", "_RR", "_CC"],
            )
            || barred_row(line).is_some()
    },
    comments: &[Comment::Line("--"), Comment::Block("-*", "*-")],
    prompt,
    operators: &[
        ("//", Operator::Refused("a division that rounds")),
        ("**", Operator::Refused("a tensor product")),
    ],
    powers_group_left: true,
    primes: Primes::Always,
    option_marks: &["=>"],
    words: &[
        ("ZZ", Word::Numbers),
        ("QQ", Word::Numbers),
        ("RR", Word::Numbers),
        ("CC", Word::Numbers),
        ("ii", Word::Unit),
    ],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(postfix),
    assignments: &[":=", "="],
    statement: type_line,
    printed,
    ..Dialect::COMMON
};

/// Printed entries, in which `2x2y` is 2·x²·y.
const SHORT: Dialect = Dialect {
    juxtaposition: Juxtaposition::Anywhere,
    atom: short_atom,
    postfix: None,
    ..DIALECT
};

const FUNCTIONS: Functions = &[
    ("matrix", matrix),
    ("mutableMatrix", matrix),
    ("map", matrix),
    ("transpose", functions::transpose),
    ("diagonalMatrix", functions::diagonal),
    ("sub", promote),
    ("substitute", promote),
    ("promote", promote),
    ("GF", |parser, call| {
        let field = extensions::finite_field(parser, call)?;
        if let Value::Ring(ring) = &field {
            functions::declare_all(parser, &ring.variables, ring, call.at)?;
        }
        Ok(field)
    }),
    ("frac", fractions),
    ("toField", functions::same),
    ("needsPackage", functions::nothing),
];

/// `i1 : ` or `o1 = `.
fn prompt(line: &str) -> Option<&str> {
    after((space0, char('i'), digit1, tag(" :")), line)
        .or_else(|| after((space0, char('o'), digit1, tag(" =")), line))
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'{') => parser.list(input, "}").map(Some),
        Some(b'0'..=b'9' | b'.') => precise_number(parser, input),
        _ => match lex(tokens::word, input) {
            Some((rest, word)) if word.ends_with('_') && rest.starts_with('(') => {
                indexed(parser, input, word, rest).map(Some)
            }
            // Only a free module has such degrees, so this names a ring.
            Some((rest, word))
                if rest.starts_with("^{{") && !parser.scope.bindings.contains_key(word) =>
            {
                let ring = Ring {
                    undefined: Some(word.to_owned()),
                    ..Ring::default()
                };
                Ok(Some((rest, Node::new(input, Value::Ring(Box::new(ring))))))
            }
            Some((rest, word)) if word.len() > 1 => applied(parser, word, rest),
            _ => Ok(None),
        },
    }
}

/// `.15p53e1`, where `p53` is the precision.
fn precise_number<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let Some((end, mantissa)) = parser
        .mantissa(input)
        .filter(|(_, mantissa)| mantissa.places.is_some())
    else {
        return Ok(None);
    };
    let Some(end) = after((char('p'), digit1), end) else {
        return Ok(None);
    };
    let (rest, exponent) = lex(preceded(char('e'), signed_digits), end).unwrap_or((end, ""));
    Ok(Some((
        rest,
        Node::scalar(input, parser.decimal(mantissa, exponent)?),
    )))
}

/// `x_(1,2)`
fn indexed<'a>(
    parser: &mut Parser<'a>,
    start: &'a str,
    word: &str,
    input: &'a str,
) -> Step<'a, Node<'a>> {
    let (rest, indices) = parser.indices(input, ")")?;
    let name = format!("{}{indices}", &word[..word.len() - 1]);
    if !is_name(&name) {
        return Err(Fault::unexpected(start));
    }
    let ground = parser
        .scope
        .ring
        .as_ref()
        .and_then(|ring| ring.ground.clone());
    parser.use_ground(&ground, start.into())?;
    Ok((rest, Node::scalar(start, Expr::variable(name.into()))))
}

/// A function before its one argument, with no brackets: `matrix {{1}}`, `GF 7`.
fn applied<'a>(parser: &mut Parser<'a>, name: &'a str, input: &'a str) -> Attempt<'a, Node<'a>> {
    let Some(function) = parser.dialect.function(name) else {
        return Ok(None);
    };
    let start = parser.space(input);
    if !start.starts_with(|c: char| c.is_alphanumeric() || "{\"".contains(c))
        || parser.scope.bindings.contains_key(name)
    {
        return Ok(None);
    }
    let (rest, argument) =
        parser.nested(parser.spacing, start, |parser| parser.postfixed(start))?;
    Ok(Some((
        rest,
        parser.apply(function, Call::new(name, vec![argument], Vec::new()))?,
    )))
}

fn postfix<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let ring = match &node.value {
        Value::Ring(ring) => (**ring).clone(),
        // `1_QQ` is the 1 of that ring.
        Value::Scalar(value) if value.as_number().is_some() && input.starts_with('_') => {
            let (rest, ring) = parser.nested(parser.spacing, input, |parser| {
                match lex(tokens::word, &input[1..]) {
                    Some((rest, word)) => Ok((rest, parser.whole(word)?)),
                    None => parser.postfixed(&input[1..]),
                }
            })?;
            parser.ring(ring)?;
            return Ok(Some(rest));
        }
        _ => return Ok(None),
    };
    let (rest, ring) = if let Some(found) = parser.quotient_ring(&ring, input)? {
        found
    } else if let Some(opening) = Some(parser.space(input)).filter(|next| next.starts_with('[')) {
        polynomials(parser, &ring, opening)?
    } else if let Some(rank) = input.strip_prefix('^') {
        // A free module stands for its ring.
        (
            parser
                .nested(Spacing::Free, rank, |parser| parser.postfixed(rank))?
                .0,
            ring,
        )
    } else {
        return Ok(None);
    };
    node.value = Value::Ring(Box::new(ring));
    Ok(Some(rest))
}

/// `a..d` or `x_0..x_3` as the names that it stands for.
fn name_range(first: &str, last: &str) -> Option<Vec<String>> {
    const MOST: usize = 10_000;
    if let ([first], [last]) = (first.as_bytes(), last.as_bytes()) {
        return Some(
            (*first..=*last)
                .map(|letter| char::from(letter).to_string())
                .collect(),
        );
    }
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let from: usize = first[stem.len()..].parse().ok()?;
    let to: usize = last.strip_prefix(stem)?.parse().ok()?;
    (to.checked_sub(from)? < MOST).then(|| (from..=to).map(|k| format!("{stem}{k}")).collect())
}

/// `[x, y, MonomialOrder => Lex]` after a ring.
fn polynomials<'a>(parser: &mut Parser<'a>, base: &Ring, input: &'a str) -> Step<'a, Ring> {
    let (mut inside, rest) =
        tokens::bracket(input, b'[', b']').ok_or_else(|| Fault::unclosed(input))?;
    let mut names = Vec::new();
    while !inside.trim().is_empty() {
        let end = tokens::find_outside(inside, b",").unwrap_or(inside.len());
        let item = inside[..end].trim();
        inside = &inside[inside.len().min(end + 1)..];
        match (item.split_once("=>"), item.split_once("..")) {
            (Some((option, _)), _)
                if [
                    "MonomialOrder",
                    "Degrees",
                    "Inverses",
                    "Global",
                    "MonomialSize",
                ]
                .contains(&option.trim()) => {}
            (Some((option, _)), _) => {
                return Err(rings::not_supported(
                    item.into(),
                    &format!("with `{}`", option.trim()),
                ));
            }
            // The entries name their variables themselves.
            _ if item.contains("_(") => {}
            (_, Some((first, last))) => {
                names.extend(
                    name_range(first.trim(), last.trim())
                        .ok_or_else(|| Fault::new(item, "this range of names is not read"))?,
                );
            }
            _ => names.push(item.to_owned()),
        }
    }
    let ring = rings::adjoin(base, names);
    declare_all(parser, &ring.variables, &ring, input.into())?;
    Arc::make_mut(&mut parser.scope).ring = Some(ring.clone());
    Ok((rest, ring))
}

fn fractions<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let ring = Ring {
        has_fractions: true,
        ..parser.need_ring(call)?
    };
    Arc::make_mut(&mut parser.scope).ring = Some(ring.clone());
    Ok(Value::Ring(Box::new(ring)))
}

fn promote<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let value = call.need("a matrix")?.value;
    parser.need_ring(call)?;
    Ok(value)
}

/// A free module. Over a ring that is not defined, `R^2` has been read as the power of a variable.
fn take_module<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<()> {
    let ring_name = |node: &Node<'a>| match node.as_scalar() {
        Some(Expr::Monomial(power)) if power.powers.len() == 1 => {
            Some(power.powers[0].0.to_string())
        }
        _ => None,
    };
    match call.take_if(|node| ring_name(node).is_some()) {
        Some(node) => parser.trace.undefined_ring = ring_name(&node),
        None => drop(parser.take_ring(call)?),
    }
    Ok(())
}

/// `matrix(ring, rows)`, `map(target, source, rows)`, or `matrix "x2,xy;y,1"`.
fn matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    if call.name == "map" {
        take_module(parser, call)?;
        take_module(parser, call)?;
    } else {
        parser.take_ring(call)?;
    }
    let node = call.need("its rows")?;
    let Value::Text(text) = node.value else {
        return if node.has_rows() {
            parser.matrix(node, Flat::Row).map(Value::Matrix)
        } else {
            Err(node.misplaced("a list of rows"))
        };
    };
    let mut rows = Rows::default();
    for row in text.split(';') {
        let grid =
            parser.in_dialect(&SHORT, |parser| parser.parted_rows(&[row], Parting::Commas))?;
        rows.append(grid, row.into(), parser.limits())?;
    }
    Ok(Value::Matrix(rows.finish()))
}

fn short_atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    // Over polynomials `1/2x` is half of x, and over their fractions it is 1/(2x).
    let has_polynomials = parser
        .scope
        .ring
        .as_ref()
        .is_some_and(|ring| !ring.has_fractions);
    if has_polynomials
        && let Some((rest, (top, _, bottom))) = lex((digit1, char('/'), digit1), input)
    {
        let value = parser.integer_quotient(top, bottom)?;
        return Ok(Some((rest, Node::scalar(input, value))));
    }
    if let Some(rest) = tokens::keyword(input, "ii") {
        return Ok(Some((rest, Node::scalar(input, Expr::imaginary_unit()))));
    }
    if let Some((rest, word)) = lex(tokens::word, input)
        .filter(|(rest, word)| word.len() == 2 && word.ends_with('_') && rest.starts_with('('))
    {
        return indexed(parser, input, word, rest).map(Some);
    }
    // `2e3` is 2·e³ if e is a variable.
    if parser.is_declared("e")
        && let Some((rest, digits)) = lex(digit1, input).filter(|(rest, _)| rest.starts_with('e'))
    {
        return Ok(Some((
            rest,
            Node::scalar(input, parser.integer_quotient(digits, "1")?),
        )));
    }
    Ok(parser
        .short_power(input)?
        .map(|(rest, value)| (rest, Node::scalar(input, value))))
}

/// The inside of `{1} | x y |`, whose label is a degree.
fn barred_row(line: &str) -> Option<&str> {
    let line = line.trim();
    let row = prompt(line).unwrap_or(line).trim_start();
    let degree = (
        char('{'),
        take_while(|c: char| c.is_ascii_digit() || "-, ".contains(c)),
        char('}'),
        space0,
    );
    let inside = after(degree, row)
        .unwrap_or(row)
        .strip_prefix("| ")?
        .strip_suffix(" |")?;
    (!inside.contains('|')).then_some(inside)
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    if barred_row(split_line(input).0).is_none() {
        return Ok(None);
    }
    let (lines, after_rows) = parser.paragraph(input, |line| barred_row(line).is_some());
    let rows: Vec<&str> = lines.into_iter().filter_map(barred_row).collect();
    let grid = parser.in_dialect(&SHORT, |parser| parser.parted_rows(&rows, Parting::Spaces))?;
    let rest = type_line(parser, after_rows)?.map_or(after_rows, |(rest, _)| rest);
    Ok(Some((rest, grid)))
}

/// `o2 : Matrix R  <-- R`, with its exponents above. It tells the ring; `ZZ/7` is drawn as a fraction.
fn type_line<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    const MOST_LINES: usize = 3;
    let kind_of = |line: &'a str| after((space0, char('o'), digit1, tag(" : ")), line);
    let is_raised = |line: &str| {
        line.split_whitespace()
            .all(|word| word == "ZZ" || word.bytes().all(|byte| byte.is_ascii_digit()))
    };
    if !tokens::filled_lines(input)
        .take(2)
        .any(|line| kind_of(line).is_some())
    {
        return Ok(None);
    }
    let (lines, rest) = parser.paragraph(input, |line| {
        line.starts_with('o') && line.contains(" : ") || is_raised(line)
    });
    let Some(middle) = lines
        .iter()
        .position(|line| kind_of(line).is_some())
        .filter(|_| lines.len() <= MOST_LINES)
    else {
        return Ok(None);
    };
    let Some(ring) = kind_of(lines[middle]).and_then(|kind| kind.strip_prefix("Matrix ")) else {
        return Ok(Some((rest, None)));
    };
    if let Some((_, word)) = lex(tokens::word, ring) {
        let node = parser.whole(word)?;
        parser.ring(node)?;
    } else if ring.starts_with("(--") {
        let modulus = lines
            .get(middle + 1)
            .and_then(|line| lex(size, line))
            .ok_or_else(|| Fault::new(ring, "the modulus is cut off"))?
            .1;
        parser.enter(
            &rings::finite(&modulus.into(), false, ring.into())?,
            ring.into(),
        )?;
    } else if !tokens::starts_with_any(ring, &["(QQ[", "(ZZ["]) {
        parser.trace.undefined_ring =
            Some(ring.split("<-").next().unwrap_or(ring).trim().to_owned());
    }
    Ok(Some((rest, None)))
}
