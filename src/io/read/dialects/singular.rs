//! Singular: `ring` and `matrix` declarations, short monomials, and what `print` shows.

use std::sync::Arc;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1, space0, space1};
use nom::combinator::{eof, opt};
use nom::sequence::{delimited, preceded, separated_pair};

use crate::base::integer::Integer;
use crate::dynamic::name::starts_word;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::{Cells, Grid};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::functions::{self, declare_all};
use crate::io::read::syntax::tokens::{
    self, Lexed, Pair, after, keyword, lex, size, spaced, split_line,
};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, List, Node, Parser, Parting, Ring, Spacing, Stated, Step,
    Value, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Singular,
    name: "singular",
    fences: &["singular"],
    is_mark: |line| {
        let line = line.strip_prefix("> ").unwrap_or(line);
        let is_ring = after(
            (
                tag("ring"),
                space1,
                tokens::word,
                space0,
                alt((char('='), char(';'))),
            ),
            line,
        )
        .is_some();
        is_ring
            || lex(matrix_head, line).is_some()
            || line.starts_with("matrix(ideal(")
            || listed_entry(line).is_some() && !line.contains(' ')
            || line.ends_with(',') && !line.contains(['(', '=']) && placeholder(line).is_some()
    },
    needs_mark: true,
    comments: &[Comment::Line("//"), Comment::Block("/*", "*/")],
    prompt: |line| line.strip_prefix("> ").or_else(|| line.strip_prefix(". ")),
    powers_group_left: true,
    symbolic_calls: false,
    functions: &[&[
        ("ideal", |_, call| {
            Ok(Value::List(List::Mixed(call.take_all())))
        }),
        ("matrix", from_ideal),
        ("transpose", functions::transpose),
    ]],
    atom: monomial,
    statement: declaration,
    printed,
    ..Dialect::COMMON
};

/// `2/3x2y` is one token, so `2x^2` is (2x)².
fn monomial<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if let Some((rest, word)) = lex(tokens::word, input) {
        if let Some((rest, index)) = lex(delimited(char('('), size, char(')')), rest) {
            let name = format!("{word}[{index}]");
            return Ok(parser
                .is_declared(&name)
                .then(|| (rest, Node::scalar(input, Expr::variable(name.into())))));
        }
        if !parser.has_common_meaning(word) {
            return Ok(None);
        }
    }
    let (mut rest, mut value) = match lex((digit1, opt(preceded(char('/'), digit1))), input) {
        Some((rest, _)) if rest.starts_with('.') => return Ok(None),
        Some((rest, (top, bottom))) => (rest, parser.integer_quotient(top, bottom.unwrap_or("1"))?),
        None if input.starts_with(starts_word) => (input, Expr::integer(1)),
        None => return Ok(None),
    };
    while let Some((after, factor)) = parser.short_power(rest)? {
        value = value.times(factor);
        rest = after;
    }
    Ok(Some((rest, Node::scalar(input, value))))
}

/// `matrix m[2][3]`, as its kind, its name and its shape.
fn matrix_head(input: &str) -> Lexed<'_, (&str, &str, (usize, usize))> {
    let side = || delimited(spaced("["), size, spaced("]"));
    (
        alt((tag("matrix"), tag("intmat"), tag("bigintmat"))),
        preceded(space1, tokens::word),
        (side(), side()),
    )
        .parse(input)
}

fn enter_current_ring(parser: &mut Parser<'_>, at: &str) -> Parsed<()> {
    let ring = parser.scope.ring.clone().unwrap_or_default();
    parser.enter(&ring, at.into())
}

fn declaration<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    if let Some((rest, (kind, name, shape))) = lex(matrix_head, input) {
        if kind == "matrix" {
            enter_current_ring(parser, input)?;
        }
        let (rest, grid) = matrix_entries(parser, rest, shape)?;
        return Ok(Some((rest, Some((name, Node::matrix(input, grid))))));
    }
    let Some((rest, kind)) = lex(tokens::word, input) else {
        return Ok(None);
    };
    let named = lex(delimited(space1, tokens::word, space0), rest);
    match (kind, named) {
        ("ring", Some((rest, _))) => Ok(Some((ring(parser, rest)?, None))),
        ("minpoly", _) => Ok(Some((minimal_polynomial(parser, rest)?, None))),
        ("qring", _) => Err(rings::not_supported(
            input.into(),
            &format!("with a `{kind}`"),
        )),
        ("poly" | "number" | "int" | "bigint" | "matrix" | "def", Some((rest, name))) => {
            let start = parser.expect(rest, "=")?;
            let (rest, node) = parser.expression(start)?;
            if let Some(value) = node.as_scalar() {
                check_division(parser, value, start)?;
            }
            Ok(Some((rest, Some((name, node)))))
        }
        ("LIB", _) => Ok(tokens::string(rest.trim_start(), "\"").map(|(rest, _)| (rest, None))),
        _ => Ok(None),
    }
}

/// `minpoly = a^2 + 1` gives the parameter of the current ring a relation.
fn minimal_polynomial<'a>(parser: &mut Parser<'a>, input: &'a str) -> Parsed<&'a str> {
    let start = parser.expect(input, "=")?;
    enter_current_ring(parser, start)?;
    let (rest, polynomial) = parser.scalar_at(start)?;
    let ground = parser.with_zero_of(&polynomial, start.into())?;
    match &mut Arc::make_mut(&mut parser.scope).ring {
        Some(ring) => ring.ground = ground,
        None => return Err(Fault::new(start, "no ring is defined above this `minpoly`").settled()),
    }
    Ok(rest)
}

/// Whether an entry divides by one of `variables`.
fn divides_by(entry: &Expr<'_>, variables: &[String], inverted: bool) -> bool {
    match entry {
        Expr::Monomial(term) => term.powers.iter().any(|(name, power)| {
            (inverted || *power < 0) && variables.iter().any(|known| known == name)
        }),
        Expr::Sum(parts) | Expr::Product(parts) => parts
            .iter()
            .any(|part| divides_by(part, variables, inverted)),
        Expr::Power(base, exponent, _) => divides_by(base, variables, inverted || *exponent < 0),
        Expr::Packed(..) => divides_by(&entry.clone().unpacked(), variables, inverted),
        Expr::Call(call) => divides_by(&call.argument, variables, inverted),
    }
}

fn check_division(parser: &Parser<'_>, entry: &Expr<'_>, at: &str) -> Parsed<()> {
    if parser
        .scope
        .ring
        .as_ref()
        .is_some_and(|ring| divides_by(entry, &ring.variables, false))
    {
        let fault = Fault::new(
            at,
            "Singular drops the remainder of this division by a polynomial",
        );
        return Err(fault.hint("write out the quotient").settled());
    }
    Ok(())
}

/// `= a, b, c, d`. Singular fills up a short list with zeros.
fn matrix_entries<'a>(
    parser: &mut Parser<'a>,
    input: &'a str,
    (rows, cols): (usize, usize),
) -> Step<'a, Grid<'a>> {
    parser.limits().check_shape(rows, cols, input.into())?;
    let mut cells = Cells::default();
    let mut rest = input;
    let mut separator = "=";
    parser.nested(Spacing::Free, input, |parser| {
        while let Some(mut start) = parser.symbol(rest, separator) {
            while let Some(after) = parser.integers_before_commas(start.trim_start(), &mut cells)? {
                start = after;
            }
            let (after, value) = parser.scalar_at(start)?;
            check_division(parser, &value, start)?;
            cells.push(value, start.into());
            rest = after;
            separator = ",";
        }
        Ok(())
    })?;
    if cells.len() < rows * cols && parser.symbol(rest, ";").is_some() {
        parser.note(format!(
            "{} of the {} entries are given, and the others are 0",
            cells.len(),
            rows * cols
        ));
        while cells.len() < rows * cols {
            cells.push_small(0);
        }
    }
    Ok((
        rest,
        cells
            .into_row()
            .reshaped(rows, cols, input.into(), parser.limits())?,
    ))
}

/// `x`, `(x, y)` or `x(1..3)`, as the names.
fn names(text: &str) -> Vec<String> {
    const MOST: usize = 10_000;
    let text = text.trim();
    let mut rest = text
        .strip_prefix('(')
        .and_then(|inside| inside.strip_suffix(')'))
        .unwrap_or(text);
    let mut names = Vec::new();
    while !rest.is_empty() {
        let end = tokens::find_outside(rest, b",").unwrap_or(rest.len());
        let item = rest[..end].trim();
        match lex(
            (
                tokens::word,
                delimited(char('('), (size, opt(preceded(tag(".."), size))), char(')')),
            ),
            item,
        ) {
            Some(("", (word, (first, last)))) if last.is_none_or(|last| last < MOST) => {
                names.extend((first..=last.unwrap_or(first)).map(|k| format!("{word}[{k}]")));
            }
            _ => names.push(item.to_owned()),
        }
        rest = &rest[rest.len().min(end + 1)..];
    }
    names
}

/// The ordering, such as `(dp(2), C)`, has no bearing on a matrix.
fn check_ordering(text: &str) -> Parsed<()> {
    let is_paired = text.matches('(').count() == text.matches(')').count();
    if is_paired
        && text
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c.is_whitespace() || "(),-".contains(c))
    {
        return Ok(());
    }
    Err(Fault::new(text, "this is no ordering of monomials"))
}

/// What follows `ring r`: nothing, or `= characteristic, variables, ordering`.
fn ring<'a>(parser: &mut Parser<'a>, input: &'a str) -> Parsed<&'a str> {
    const DEFAULT: &str = "32003, (x, y, z), dp";
    let end = input
        .find(';')
        .ok_or_else(|| Fault::new(input, "a `;` is missing after this ring"))?;
    let definition = if end == 0 {
        DEFAULT
    } else {
        input[..end]
            .strip_prefix('=')
            .ok_or_else(|| Fault::unexpected(input))?
    };
    let (coefficients, variables) = match (
        tokens::find_outside(definition, b","),
        definition.split_once('['),
    ) {
        (Some(comma), _) => {
            let others = &definition[comma + 1..];
            let end = tokens::find_outside(others, b",").unwrap_or(others.len());
            check_ordering(&others[end..])?;
            (&definition[..comma], &others[..end])
        }
        (None, Some((coefficients, variables))) => {
            (coefficients, variables.trim_end().trim_end_matches(']'))
        }
        (None, None) => {
            return Err(Fault::new(
                input,
                "a ring has a characteristic, variables and an ordering",
            ));
        }
    };
    // Parameters follow the characteristic, as in `(0, a, b)`.
    let mut parameters = names(coefficients);
    let field = if parameters.is_empty() {
        String::new()
    } else {
        parameters.remove(0)
    };
    let is_plain = parameters.is_empty();
    let base = match field
        .strip_prefix("ZZ/")
        .unwrap_or(&field)
        .parse::<Integer>()
    {
        Ok(order) if !order.is_zero() => {
            rings::finite(&order, !field.starts_with("ZZ/"), input.into())?
        }
        Ok(_) => Ring::default(),
        Err(_) if is_plain && ["QQ", "ZZ", "integer", "real"].contains(&field.as_str()) => {
            Ring::default()
        }
        Err(_) => {
            return Err(rings::not_supported(
                input.into(),
                &format!("`{}`", coefficients.trim()),
            ));
        }
    };
    let ring = rings::adjoin(&base, names(variables));
    declare_all(parser, &parameters, &ring, input.into())?;
    declare_all(parser, &ring.variables, &ring, input.into())?;
    Arc::make_mut(&mut parser.scope).ring = Some(ring);
    Ok(&input[end..])
}

/// `matrix(ideal(…), m, n)`
fn from_ideal<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    enter_current_ring(parser, call.name)?;
    let node = call.need("an ideal")?;
    let rows = call.need_size()?;
    let cols = call.need_size()?;
    parser.shaped(node, rows, cols).map(Value::Matrix)
}

/// `m[1,2]=…`, as the value, the name and the position.
fn listed_entry(line: &str) -> Option<(&str, (&str, Pair))> {
    lex(
        (
            tokens::word,
            delimited(char('['), separated_pair(size, char(','), size), tag("]=")),
        ),
        line.trim(),
    )
}

/// Where `print` has put the name of an entry, such as `m[1,2]`, because it is too long for its column.
fn placeholder(line: &str) -> Option<&str> {
    let name = || {
        (
            tokens::word,
            char('['),
            size,
            char(','),
            size,
            char(']'),
            alt((tag(","), eof)),
        )
    };
    let starts = std::iter::once(0).chain(line.match_indices(',').map(|(at, _)| at + 1));
    let is_in_brackets = line.starts_with(['[', '{', '<']);
    starts
        .map(|at| line[at..].trim())
        .find(|cell| !is_in_brackets && after(name(), cell).is_some())
}

/// `print` breaks a row after a comma near column 80, and indents the rest by two spaces.
pub fn has_broken_rows(text: &str) -> bool {
    let (first, rest) = split_line(text);
    let is_full = (60..=82).contains(&first.len()) && first.trim_end().ends_with(',');
    is_full
        && !first.contains(['[', '{', '('])
        && !first.starts_with(' ')
        && rest.starts_with("\n  ")
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let first = split_line(input).0;
    if first.contains(';') {
        return Ok(None);
    }
    if let Some((_, (name, _))) = listed_entry(first) {
        enter_current_ring(parser, input)?;
        let (lines, rest) = parser.paragraph(input, |line| {
            listed_entry(line).is_some_and(|(_, (own, _))| own == name)
        });
        let mut table = Cells::default();
        for (value, (_, (row, col))) in lines.iter().filter_map(|line| listed_entry(line)) {
            for expr in [Expr::integer(row), Expr::integer(col), parser.entry(value)?] {
                table.push(expr, value.into());
            }
        }
        let grid = parser.scattered(table.into_grid(lines.len(), 3), None, 1, input.into())?;
        if grid.len() != lines.len() {
            return Err(
                Fault::new(input, "some entries of this listing are missing")
                    .hint("the text may be cut off")
                    .settled(),
            );
        }
        return Ok(Some((rest, grid)));
    }
    if !first.contains(',') || keyword(first, "matrix").is_some() {
        return Ok(None);
    }
    // `print` ends each row but the last with a comma.
    enter_current_ring(parser, input)?;
    let (lines, rest) = parser.paragraph(input, |line| !line.contains([';', '>']));
    if let Some(name) = lines.iter().find_map(|line| placeholder(line)) {
        let fault = Fault::two_readings(
            name,
            "a name",
            "an entry that Singular's `print` has left out",
        );
        return Err(fault
            .hint("`--from native` reads the name; in Singular, `m;` lists every entry")
            .settled());
    }
    let mut rows: Vec<Vec<&str>> = Vec::new();
    for line in lines {
        match rows.last_mut() {
            Some(row) if line.starts_with("  ") => row.push(line),
            _ => rows.push(vec![line]),
        }
    }
    let first_lines: Vec<&str> = rows.iter().map(|row| row[0]).collect();
    let grid = parser.gather(&first_lines, &|parser, row, cells| {
        rows[row]
            .iter()
            .try_for_each(|line| parser.parted_row(line, Parting::Commas, cells))
    })?;
    Ok(Some((rest, grid)))
}
