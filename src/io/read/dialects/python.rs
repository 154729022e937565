//! What Python's packages have in common: prompts, imports, tuples, strings and methods.

use std::sync::Arc;

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, digit0, space0, space1};
use nom::combinator::opt;
use nom::multi::separated_list1;
use nom::sequence::preceded;

use crate::dynamic::name::continues_word;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::Grid;
use crate::io::read::syntax::functions::{self, check_integers, listed_names, make_variables};
use crate::io::read::syntax::tokens::{self, Lexed, after, lex, split_line, starts_with_any};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Functions, List, Node, Operator, Parser, Ring, Stated,
    Value, Word, check_shape, rings, unread_argument, unsupported_function,
};

pub const PYTHON: Dialect = Dialect {
    fences: &["python", "py", "pycon", "ipython", "python3"],
    is_mark,
    comments: &[Comment::Line("#")],
    prompt,
    joins_lines: true,
    quotes: "\"'",
    imaginary: "jJ",
    operators: &[
        ("//", Operator::Refused("a division that rounds down")),
        ("%", Operator::Refused("a remainder")),
        ("@", Operator::Refused("a product of matrices")),
    ],
    caret_is_xor: true,
    words: &[("True", Word::Integer(1)), ("False", Word::Integer(0))],
    atom,
    postfix: Some(|parser, node, input| postfix(parser, node, input, &[])),
    statement: import,
    ..Dialect::COMMON
};

/// NumPy's arrays, which the other packages take too.
pub const ARRAYS: Functions = &[
    ("array", array),
    ("asarray", array),
    ("print", functions::same),
];

const METHODS: Functions = &[
    ("transpose", functions::transpose),
    ("reshape", reshape),
    ("tolist", functions::same),
    ("copy", functions::same),
];

pub fn is_mark(line: &str) -> bool {
    starts_with_any(line, &[">>> ", "In [", "import ", "from "]) && !line.starts_with("import Nemo")
}

pub fn prompt(line: &str) -> Option<&str> {
    let numbered = || (alt((tag("In ["), tag("Out["))), space0, digit0, tag("]:"));
    // NumPy's dots for the rows that it leaves out are indented, and have no colon.
    let plain = line.strip_prefix(">>>").or_else(|| {
        line.strip_prefix("...")
            .filter(|rest| rest.starts_with([' ', '\n']))
    });
    plain
        .or_else(|| after(numbered(), line))
        .or_else(|| after((space1, tag("...:")), line))
}

fn dotted_name(input: &str) -> Lexed<'_, &str> {
    take_while1(|c| continues_word(c) || c == '.').parse(input)
}

/// `a as b, c`
fn imported_names(input: &str) -> Lexed<'_, Vec<(&str, Option<&str>)>> {
    let alias = preceded((space1, tag("as"), space1), tokens::word);
    let name = preceded(
        nom::character::complete::multispace0,
        (alt((dotted_name, tag("*"))), opt(alias)),
    );
    separated_list1((space0, char(',')), name).parse(input)
}

pub fn import<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    if input.starts_with('%') && input[1..].starts_with(char::is_alphabetic) && parser.is_certain()
    {
        let (line, rest) = split_line(input);
        parser.note(format!("skipped `{}`", excerpt(line)));
        return Ok(Some((rest, None)));
    }
    if let Some((rest, packages)) = lex(preceded((tag("import"), space1), imported_names), input) {
        for (package, alias) in packages {
            if let Some(alias) = alias.filter(|_| parser.dialect.modules.contains(&package)) {
                Arc::make_mut(&mut parser.scope).modules.insert(alias);
            }
        }
        return Ok(Some((rest, None)));
    }
    let head = (
        tag("from"),
        space1,
        dotted_name,
        space1,
        tag("import"),
        space0,
        opt(char('(')),
    );
    let Some((rest, ((_, _, package, _, _, _, bracket), names))) =
        lex((head, imported_names), input)
    else {
        return Ok(None);
    };
    if package == "sympy.abc" {
        for (name, alias) in names.into_iter().filter(|(name, _)| *name != "*") {
            parser.declare(alias.unwrap_or(name), name, &Ring::default(), name.into())?;
        }
    }
    match bracket {
        Some(_) => Ok(Some((
            parser.expect(rest.trim_start_matches([',', ' ', '\n']), ")")?,
            None,
        ))),
        None => Ok(Some((rest, None))),
    }
}

pub fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'[') => parser.square_list(input),
        Some(b'{') => match input[1..].trim_start().strip_prefix('}') {
            Some(rest) => Ok(Some((
                rest,
                Node::new(input, Value::Positions(Grid::default())),
            ))),
            None => parser.positions(input, ["(", ")", ":"]),
        },
        Some(b'r') => Ok(tokens::string(&input[1..], "\"'")
            .map(|(rest, text)| (rest, Node::new(input, Value::Text(text))))),
        Some(b'n') => numpy_name(parser, input),
        _ => Ok(None),
    }
}

/// `np.array(…)`, and the names of NumPy's types.
fn numpy_name<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let Some((rest, name)) = lex(
        preceded(alt((tag("np."), tag("numpy."))), tokens::word),
        input,
    ) else {
        return Ok(None);
    };
    let is_type = starts_with_any(
        name,
        &[
            "int", "uint", "float", "complex", "bool", "object", "double", "long",
        ],
    );
    if !rest.starts_with('(') {
        return Ok(is_type.then(|| (rest, Node::new(input, Value::Text(name)))));
    }
    let function = match name {
        "array" | "asarray" => array,
        _ if starts_with_any(name, &["int", "uint"]) && name != "interp" => functions::integer,
        _ if starts_with_any(name, &["float", "complex"]) => functions::same,
        _ => return Ok(None),
    };
    let (rest, call) = parser.arguments(name, rest)?;
    Ok(Some((rest, parser.apply(function, call)?)))
}

/// A nested list stays one, and a flat one stays flat, since each package gives it another direction.
pub fn array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("its entries")?;
    let is_flat = !node.has_rows();
    let mut grid = parser.matrix(node, Flat::Row)?;
    if let Some(kind) = call.option("dtype").or_else(|| call.take()) {
        let name = kind.as_word().ok_or_else(|| unread_argument(kind.at))?;
        if starts_with_any(name, &["int", "uint"]) {
            check_integers(&grid, name, kind.at)?;
        } else if name.starts_with("bool") {
            check_integers(&grid, "uint1", kind.at)?;
        } else if !starts_with_any(
            name,
            &["float", "complex", "object", "double", "long", "Fraction"],
        ) {
            return Err(unread_argument(kind.at));
        }
    }
    if let Some(shape) = call.option("shape") {
        let (rows, cols) = parser.shape(shape)?;
        if grid.len() > 0 {
            check_shape(&grid, (rows, cols), call.at)?;
        }
        return grid
            .reshaped(rows, cols, call.at, parser.limits())
            .map(Value::Matrix);
    }
    if is_flat {
        let count = grid.len();
        grid = grid.reshaped(1, count, call.at, parser.limits())?;
        return Ok(Value::List(List::Scalars(grid)));
    }
    Ok(Value::Matrix(grid))
}

fn reshape<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("a matrix")?;
    let grid = parser.matrix(node, Flat::Row)?;
    let (rows, cols) = match call.take_if(Node::is_list) {
        Some(pair) => parser.shape(pair)?,
        None => (call.need_size()?, call.need_size()?),
    };
    grid.reshaped(rows, cols, call.at, parser.limits())
        .map(Value::Matrix)
}

/// A method, or what follows a ring: an element in round brackets, or variables in square ones.
pub fn postfix<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
    methods: Functions,
) -> Parsed<Option<&'a str>> {
    if let Some((rest, name)) = input
        .strip_prefix('.')
        .and_then(|rest| lex(tokens::word, rest))
    {
        let wanted = if name == "T" { "transpose" } else { name };
        let Some((_, method)) = methods
            .iter()
            .chain(METHODS)
            .find(|known| known.0 == wanted)
        else {
            return Err(unsupported_function(name.into(), name)
                .hint("write out the entries of the matrix that you mean"));
        };
        let (rest, mut call) = match name {
            "T" => (rest, Call::new(name, Vec::new(), Vec::new())),
            _ if rest.starts_with('(') => parser.arguments(name, rest)?,
            _ => return Err(Fault::unexpected(rest)),
        };
        call.put_back(node.clone());
        node.value = parser.apply(*method, call)?.value;
        return Ok(Some(rest));
    }
    let Value::Ring(ring) = &node.value else {
        return Ok(None);
    };
    let ring = (**ring).clone();
    if input.starts_with('(') {
        let (rest, mut call) = parser.arguments(&input[..1], input)?;
        let argument = call.need("an argument")?;
        call.finish()?;
        node.value = parser.convert(&ring, argument)?;
        return Ok(Some(rest));
    }
    if input.starts_with('[') && !input.starts_with("[[") {
        let (rest, names) = parser.list(input, "]")?;
        let polynomials = rings::adjoin(&ring, listed_names(parser, names)?);
        make_variables(parser, &polynomials.variables, &polynomials, input.into())?;
        node.value = Value::Ring(Box::new(polynomials));
        return Ok(Some(rest));
    }
    Ok(None)
}
