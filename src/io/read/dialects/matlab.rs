//! MATLAB and Octave: `[1 2; 3 4]`, symbolic matrices, transfer functions, and what a session displays.

use nom::bytes::complete::{tag, take_until};
use nom::character::complete::{char, digit1, space0, space1};
use nom::combinator::{eof, opt};
use nom::number::complete::double;
use nom::sequence::{delimited, preceded, separated_pair};

use crate::base::integer::Integer;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::filler::Filler;
use crate::io::read::grid::{Cells, Grid, Rows};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::layouts::Pieces;
use crate::io::read::syntax::tokens::{
    self, after, has_any, lex, next_line, shape, size, split_line, starts_with_any,
};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, List, Node, Operator, Parser, Parting,
    Primes, Ring, Spacing, Stated, Step, Value, Word, check_shape, extensions, functions,
    plain_arguments, rings, transfer_function,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Matlab,
    name: "matlab",
    fences: &["matlab", "octave"],
    is_mark,
    comments: &[
        Comment::Block("%{\n", "%}"),
        Comment::Line("%"),
        Comment::Line("#"),
        Comment::Other(b'.', continuation),
    ],
    prompt,
    quotes: "'\"",
    exponents: "eEdD",
    imaginary: "ijIJ",
    ranges: true,
    operators: &[
        (".*", Operator::Times),
        ("./", Operator::Over),
        (".^", Operator::Power),
        ("\\", Operator::Refused("a division from the left")),
    ],
    powers_group_left: true,
    primes: Primes::Never,
    words: &[("true", Word::Integer(1)), ("false", Word::Integer(0))],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(|parser, node, input| parser.transposition(node, input)),
    terminators: ";,",
    statement: command,
    printed,
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("sym", functions::same),
    ("str2sym", functions::same),
    ("double", functions::same),
    ("single", functions::same),
    ("full", functions::same),
    ("disp", functions::same),
    ("sparse", sparse),
    ("int8", functions::integer),
    ("int16", functions::integer),
    ("int32", functions::integer),
    ("int64", functions::integer),
    ("uint8", functions::integer),
    ("uint16", functions::integer),
    ("uint32", functions::integer),
    ("uint64", functions::integer),
    ("complex", functions::complex),
    ("zeros", functions::zeros),
    ("ones", functions::ones),
    ("eye", functions::identity),
    ("diag", functions::diagonal),
    ("transpose", functions::transpose),
    ("gf", galois_array),
    ("tf", transfer_function),
];

fn is_mark(line: &str) -> bool {
    prompt(line).is_some()
        || line == "ans ="
        || starts_with_any(line, &["syms ", "Diagonal Matrix", "Permutation Matrix"])
        || has_any(
            line,
            &["Compressed Column Sparse", "str2sym(", "= sym(", "= (sym "],
        )
        || column_heading(line).is_some()
        || scale_factor(line).is_some()
        || size_heading(line).is_some()
}

/// `>> ` or `octave:1> `.
fn prompt(line: &str) -> Option<&str> {
    let octave = || after((tag("octave"), opt((char(':'), digit1)), char('>')), line);
    line.strip_prefix(">>")
        .filter(|rest| !rest.starts_with('>'))
        .or_else(octave)
}

/// Three dots go on with the next line. Before a comma or a bracket they stand for entries that were left out.
fn continuation(input: &str) -> Option<&str> {
    let text = split_line(input.strip_prefix("...")?).0.trim_start();
    let is_comment = text.is_empty()
        || text.starts_with(|c: char| c.is_alphabetic() || "%#".contains(c)) && !text.contains(']');
    tokens::comment(Comment::Continuation("..."), input).filter(|_| is_comment)
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'[') => parser.block_rows(input, Parting::Either).map(Some),
        Some(b'{') if parser.depth > 0 || parser.is_certain() => {
            cell_array(parser, input).map(Some)
        }
        Some(b'j' | b'e') if parser.is_certain() => built_in(parser, input),
        _ => Ok(None),
    }
}

/// `j` and `eps` have values, unless the text or the caller declares them.
fn built_in<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match lex(tokens::word, input) {
        Some((_, name)) if parser.is_declared(name) || parser.scope.bindings.contains_key(name) => {
            Ok(None)
        }
        Some((rest, "j")) => {
            parser.note("`j` is read as the imaginary unit; `--symbols j` makes it a variable");
            Ok(Some((rest, Node::scalar(input, Expr::imaginary_unit()))))
        }
        Some((rest, name @ "eps")) => Ok(Some((rest, Node::new(input, Value::NoNumber(name))))),
        _ => Ok(None),
    }
}

/// `{[1 2], 3; 4, [5 6]}`, as a list of rows.
fn cell_array<'a>(parser: &mut Parser<'a>, input: &'a str) -> Step<'a, Node<'a>> {
    parser.nested(Spacing::Columns, input, |parser| {
        let mut rows = Vec::new();
        let mut rest = parser.blank_lines(&input[1..]);
        while !rest.starts_with('}') && !rest.is_empty() {
            let start = rest;
            let mut cells = Vec::new();
            while !rest.starts_with([';', '\n', '}']) && !rest.is_empty() {
                let (after, cell) = parser.item(rest)?;
                cells.push(cell);
                rest = parser.symbol(after, ",").unwrap_or(after);
                rest = parser.space(rest);
            }
            rows.push(Node::new(start, Value::List(List::Mixed(cells))));
            rest = parser.blank_lines(rest.strip_prefix(';').unwrap_or(rest));
        }
        Ok((
            parser.close(rest, "}", input)?,
            Node::new(input, Value::List(List::Mixed(rows))),
        ))
    })
}

/// `syms x y real`, and the commands that touch no matrix.
fn command<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    const ASSUMPTIONS: [&str; 5] = ["real", "positive", "integer", "rational", "clear"];
    let Some((mut rest, name @ ("syms" | "clear" | "clc" | "close" | "format" | "pkg"))) =
        lex(tokens::word, input)
    else {
        return Ok(None);
    };
    if rest.trim_start_matches(' ').starts_with(['=', '(']) {
        return Ok(None);
    }
    while let Some((after, word)) = lex(preceded(space1, tokens::word), rest) {
        rest = after;
        if name == "syms" && !ASSUMPTIONS.contains(&word) {
            parser.declare(word, word, &Ring::default(), word.into())?;
            rest = plain_arguments(rest).map_or(rest, |(rest, _)| rest);
        }
    }
    Ok(Some((rest, None)))
}

/// `sparse(A)` or `sparse(rows, cols, values, m, n)`.
fn sparse<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    if call.remaining() < 3 {
        return functions::same(parser, call);
    }
    let mut table = Rows::default();
    for _ in 0..3 {
        let node = call.need("a vector")?;
        let vector = match &node.value {
            Value::Matrix(empty) if empty.shape() == (0, 0) => Cells::default().into_row(),
            _ => parser.vector(node)?,
        };
        table.append(vector, call.at, parser.limits())?;
    }
    let shape = call
        .take_size()
        .map(|rows| Ok::<_, Box<Fault>>((rows, call.need_size()?)))
        .transpose()?;
    parser
        .scattered(table.finish().transposed(), shape, 1, call.at)
        .map(Value::Matrix)
}

/// `gf(A, m, polynomial)` is over GF(2^m). The polynomial and the entries are numbers whose bits are coefficients.
fn galois_array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    const DEFAULTS: [u32; 16] = [
        3, 7, 11, 19, 37, 67, 137, 285, 529, 1033, 2053, 4179, 8219, 17475, 32771, 69643,
    ];
    let node = call.need("a matrix")?;
    let degree = call.take_size().unwrap_or(1);
    let Some(&default) = DEFAULTS.get(degree.wrapping_sub(1)) else {
        return Err(Fault::new(call.at, "the degree of `gf` lies between 1 and 16").settled());
    };
    if degree == 1 {
        parser.enter(&rings::finite(&Integer::from(2), true, call.at)?, call.at)?;
        return Ok(node.value);
    }
    let polynomial = call.take_size().map_or(default.into(), Integer::from);
    let field = extensions::field_of_order(&Integer::ONE.shl(degree), Some(&polynomial), call.at)?;
    let grid = match node.value {
        Value::Scalar(value) => Grid::single(value, node.at),
        _ => parser.matrix(node, Flat::Row)?,
    };
    parser
        .numbered_elements(&field, grid, call.at)
        .map(Value::Matrix)
}

/// `Columns 1 through 8`, `Columns 9 and 10:` or `Column 11`.
fn column_heading(line: &str) -> Option<(usize, usize)> {
    let last = opt(preceded(
        nom::branch::alt((tag(" through"), tag(" and"))),
        size,
    ));
    let heading = delimited(
        (tag("Column"), opt(char('s'))),
        (size, last),
        (opt(char(':')), eof),
    );
    lex(heading, line.trim()).map(|(_, (first, last))| (first, last.unwrap_or(first)))
}

/// `1.0e+03 *`
fn scale_factor(line: &str) -> Option<&str> {
    let factor = line.trim().strip_suffix('*')?.trim_end();
    after(
        (
            tag("1.0"),
            opt(digit1),
            char('e'),
            tokens::signed_digits,
            eof,
        ),
        factor,
    )
    .map(|_| factor)
}

/// `3×3 logical array`, or Octave's `(sym 2×2 matrix)`.
fn size_heading(line: &str) -> Option<(usize, usize)> {
    let (kind, shape) = lex(preceded(opt(tag("(sym")), shape), line.trim())?;
    let kind = kind
        .split(" (")
        .next()
        .unwrap_or(kind)
        .trim_end_matches(')');
    (kind.ends_with(" array") || kind.ends_with(" matrix") || kind.ends_with(" vector"))
        .then_some(shape)
}

/// The lines above the entries.
#[derive(Default)]
struct Headings<'a> {
    shape: Option<(usize, usize)>,
    scale: Option<&'a str>,
    nonzero: Option<usize>,
    are_there: bool,
}

fn headings(mut input: &str) -> (&str, Headings<'_>) {
    let mut headings = Headings::default();
    while let Some((line, rest)) = next_line(input) {
        let counts = (
            preceded(tag("Compressed Column Sparse (rows ="), size),
            preceded(tag(", cols ="), size),
            delimited(
                tag(", nnz ="),
                size,
                (opt((tag(" ["), double, tag("%]"))), char(')'), eof),
            ),
        );
        if let Some((_, (rows, cols, nonzero))) = lex(counts, line.trim()) {
            headings.shape = Some((rows, cols));
            headings.nonzero = Some(nonzero);
        } else if let Some(shape) = size_heading(line) {
            headings.shape = Some(shape);
            headings.nonzero = lex(
                delimited((take_until("("), char('(')), size, tag(" nonzero")),
                line,
            )
            .map(|(_, count)| count);
        } else if let Some(factor) = scale_factor(line) {
            headings.scale = Some(factor);
        } else if !["Diagonal Matrix", "Permutation Matrix"].contains(&line.trim()) {
            break;
        }
        headings.are_there = true;
        input = rest;
    }
    (input, headings)
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    if let Some((rest, (rows, cols))) = lex(delimited(tag("[]("), shape, char(')')), input) {
        return Ok(Some((
            rest,
            Grid::default().reshaped(rows, cols, input.into(), parser.limits())?,
        )));
    }
    if !parser.is_certain() {
        return parser.bracket_rows(input, |_| None, 2);
    }
    let (body, headings) = headings(input);
    let start = body.trim_start();
    let found = if position(start).is_some() || headings.nonzero.is_some() {
        Some(nonzero_entries(parser, body, &headings)?)
    } else if start.starts_with(['[', '⎡']) {
        parser.bracket_rows(start, |_| None, if headings.are_there { 1 } else { 2 })?
    } else {
        number_rows(parser, body, headings.are_there)?
    };
    let (rest, mut grid) = match (found, headings.shape) {
        (Some(found), _) => found,
        (None, Some((rows, cols))) => (
            body,
            Grid::default().reshaped(rows, cols, input.into(), parser.limits())?,
        ),
        (None, None) if headings.are_there => return Err(Fault::unexpected(start)),
        (None, None) => return Ok(None),
    };
    check_shape(&grid, headings.shape.unwrap_or(grid.shape()), input.into())?;
    if tokens::taken(body, rest).contains('.') {
        parser.note(
            "a display is rounded, and is read as it stands; `mat2str(A, 17)` prints every digit",
        );
    }
    if let Some(factor) = headings.scale {
        grid = grid.scaled(&parser.entry(factor)?, factor.into(), parser.limits())?;
    }
    Ok(Some((rest, grid)))
}

/// Rows of numbers, perhaps in pieces under headings.
fn number_rows<'a>(
    parser: &mut Parser<'a>,
    input: &'a str,
    has_headings: bool,
) -> Attempt<'a, Grid<'a>> {
    let rows_at = |parser: &mut Parser<'a>, input: &'a str| {
        let reader = parser.fork();
        parser.paragraph(input, |line| {
            reader.is_number_row(line) && !line.contains([';', '[', ':'])
        })
    };
    let mut pieces = Pieces::default();
    let mut rest = input;
    while let Some((line, after)) = next_line(rest)
        && let Some((first, last)) = column_heading(line)
    {
        let (lines, after) = rows_at(parser, after);
        pieces.add(
            parser.parted_rows(&lines, Parting::Spaces)?,
            first,
            last,
            line,
        )?;
        rest = after;
    }
    if rest.len() < input.len() {
        return Ok(Some((rest, pieces.finish(parser)?)));
    }
    let (lines, rest) = rows_at(parser, input);
    // `n = 3` is no matrix.
    let is_scalar = matches!(lines[..], [line] if !has_headings && !line.trim().contains("  ") && parser.fork().entry(line).is_ok());
    if lines.is_empty() || is_scalar {
        return Ok(None);
    }
    Ok(Some((rest, parser.parted_rows(&lines, Parting::Either)?)))
}

/// `(1,2)`, or Octave's `(1, 2) ->`.
fn position(line: &str) -> Option<(&str, (usize, usize))> {
    lex(
        delimited(
            (space0, char('(')),
            separated_pair(size, char(','), size),
            (char(')'), opt(tag(" ->"))),
        ),
        line,
    )
}

fn nonzero_entries<'a>(
    parser: &mut Parser<'a>,
    input: &'a str,
    headings: &Headings<'a>,
) -> Step<'a, Grid<'a>> {
    let Some((rows, cols)) = headings.shape else {
        let fault = Fault::new(
            input.trim_start(),
            "this display of a sparse matrix does not tell its size",
        );
        return Err(fault
            .hint("print `full(A)`, or save it with `save`")
            .settled());
    };
    let mut filler = Filler::new(rows, cols, input.into(), parser.limits())?;
    let (lines, rest) = parser.paragraph(input, |line| position(line).is_some());
    for (value, (row, col)) in lines.iter().filter_map(|line| position(line)) {
        let place = filler.place(row, col, 1, value.into())?;
        filler.set(place, parser.entry(value)?, value.into())?;
    }
    match headings.nonzero {
        Some(count) if count != lines.len() => Err(Fault::new(
            input,
            format!("{count} entries are announced, and {} follow", lines.len()),
        )
        .settled()),
        _ => Ok((rest, filler.finish()?)),
    }
}
