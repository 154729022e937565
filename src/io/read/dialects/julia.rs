//! Julia, with Nemo and Symbolics: literals, typed literals, and what its prompt displays.

use nom::bytes::complete::tag;
use nom::character::complete::{char, space1};
use nom::combinator::opt;
use nom::sequence::{preceded, terminated};

use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::functions::{self, check_integers, listed_names, make_variables};
use crate::io::read::syntax::tokens::{
    self, find_outside, has_any, keyword, lex, shape, size, split_line, starts_with_any, taken,
};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Flat, Function, Functions, Juxtaposition, List, Node,
    Operator, Parser, Parting, Primes, Ring, Stated, Step, Value, Word, check_shape, extensions,
    plain_arguments, rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Julia,
    name: "julia",
    fences: &["julia", "jl", "julia-repl", "jldoctest"],
    is_mark: |line| {
        starts_with_any(
            line,
            &[
                "julia>",
                "using ",
                "import Nemo",
                "@var",
                "@syms",
                "@polyvar",
                "@parameters",
            ],
        ) || has_any(line, &["Num[", "}[", "polynomial_ring(", "matrix_space("])
            || heading(line).is_some()
    },
    comments: &[Comment::Nested("#=", "=#"), Comment::Line("#")],
    prompt: |line| line.strip_prefix("julia>"),
    exponents: "eEf",
    ranges: true,
    operators: &[
        ("//", Operator::Fraction),
        (".*", Operator::Times),
        ("./", Operator::Over),
        (".^", Operator::Power),
        ("⋅", Operator::Ends),
        ("÷", Operator::Refused("a division that rounds")),
        ("%", Operator::Refused("a remainder")),
    ],
    juxtaposition: Juxtaposition::AfterNumber,
    primes: Primes::Never,
    modules: &[
        "Nemo",
        "Oscar",
        "AbstractAlgebra",
        "LinearAlgebra",
        "Symbolics",
    ],
    words: &[
        ("true", Word::Integer(1)),
        ("false", Word::Integer(0)),
        ("ZZ", Word::Numbers),
        ("QQ", Word::Numbers),
    ],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(postfix),
    flat: Flat::Column,
    statement: declaration,
    printed,
    ..Dialect::COMMON
};

const FUNCTIONS: Functions = &[
    ("matrix", nemo_matrix),
    ("Matrix", same_matrix),
    ("sparse", same_matrix),
    ("big", functions::same),
    ("BigInt", functions::integer),
    ("Int", functions::integer),
    ("Int64", functions::integer),
    ("Complex", functions::complex),
    ("complex", functions::complex),
    ("transpose", functions::transpose),
    ("permutedims", functions::transpose),
    ("Diagonal", functions::diagonal),
    ("identity_matrix", functions::identity),
    ("zero_matrix", functions::zeros),
    ("GF", extensions::finite_field),
    ("residue_ring", rings::residues),
    ("ResidueRing", rings::residues),
    ("polynomial_ring", polynomial_ring),
    ("PolynomialRing", polynomial_ring),
    ("laurent_polynomial_ring", polynomial_ring),
    ("rational_function_field", polynomial_ring),
    ("fraction_field", rings::fractions),
    ("matrix_space", rings::matrix_space),
    ("MatrixSpace", rings::matrix_space),
    ("finite_field", |parser, call| {
        with_generator(parser, call, extensions::finite_field)
    }),
    ("number_field", |parser, call| {
        with_generator(parser, call, extensions::extension)
    }),
    ("cyclotomic_field", |parser, call| {
        with_generator(parser, call, extensions::cyclotomic_field)
    }),
    ("quadratic_field", |parser, call| {
        with_generator(parser, call, extensions::quadratic_field)
    }),
    ("gen", |parser, call| {
        let ring = parser.need_ring(call)?;
        parser.generator(&ring, call.at).map(Value::Scalar)
    }),
];

/// The types of entries that say nothing about a modulus.
const TYPES: [&str; 12] = [
    "Int", "UInt", "BigInt", "Float", "BigFloat", "Rational", "Complex", "Num", "Any", "Real",
    "Bool", "Sym",
];

fn is_type(word: &str) -> bool {
    let stem = word.trim_end_matches(|c: char| c.is_ascii_digit());
    TYPES.contains(&stem) || ["ComplexF", "Number", "Integer"].contains(&stem)
}

/// Whether a text has only what the names of types have, as in `adjoint(::Matrix{Int64}) with eltype Int64`.
fn is_type_text(text: &str) -> bool {
    let is_paired = |open, close| text.matches(open).count() == text.matches(close).count();
    text.chars()
        .all(|c| c.is_alphanumeric() || " ,.:_×<{}()".contains(c))
        && is_paired('(', ')')
        && is_paired('{', '}')
}

/// A literal in brackets: a vector if commas part its items, and else rows.
fn literal<'a>(parser: &mut Parser<'a>, input: &'a str) -> Step<'a, Node<'a>> {
    let inside = input[1..].trim_start();
    match find_outside(inside, b",;\n") {
        Some(at) if inside[at..].starts_with(',') => parser
            .square_list(input)?
            .ok_or_else(|| Fault::unexpected(input)),
        _ => parser.block_rows(input, Parting::Spaces),
    }
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.chars().next() {
        Some('[') => literal(parser, input).map(Some),
        // A sparse or structured matrix shows its zeros so.
        Some('⋅') => Ok(Some((
            &input['⋅'.len_utf8()..],
            Node::scalar(input, Expr::integer(0)),
        ))),
        Some(':') => Ok(lex(tokens::word, &input[1..])
            .map(|(rest, name)| (rest, Node::new(input, Value::Text(name))))),
        Some('A'..='Z') => typed_literal(parser, input),
        _ => Ok(None),
    }
}

/// `Rational{Int64}[1//2 1]`, or Nemo's `K[1 2; 3 4]` over a ring that is not defined.
fn typed_literal<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let Some((after_word, word)) = lex(tokens::word, input) else {
        return Ok(None);
    };
    let opening =
        tokens::bracket(after_word, b'{', b'}').filter(|(inside, _)| is_type_text(inside));
    let opening = opening.map_or(after_word, |(_, rest)| rest);
    if !opening.starts_with('[')
        || !parser.has_common_meaning(word) && !is_type(word)
        || parser.is_declared(word)
    {
        return Ok(None);
    }
    if !is_type(word) {
        if parser.depth > 0 || find_outside(&opening[1..], b";").is_none() {
            return Ok(None);
        }
        parser.trace.undefined_ring = Some(taken(input, opening).to_owned());
    }
    let (rest, node) = literal(parser, opening)?;
    if starts_with_any(word, &["Int", "UInt", "BigInt"]) {
        check_integers(
            &parser.matrix(node.clone(), Flat::Column)?,
            word,
            input.into(),
        )?;
    }
    Ok(Some((rest, node)))
}

fn postfix<'a>(
    parser: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    let Value::Ring(ring) = &node.value else {
        return parser.transposition(node, input);
    };
    let ring = (**ring).clone();
    if starts_with_any(input, &["[\"", "[:"]) {
        let (rest, names) = parser.list(input, "]")?;
        let is_several = parser.items(names.clone())?.len() > 1;
        node.value = with_generators(parser, &ring, names, is_several)?;
        return Ok(Some(rest));
    }
    if input.starts_with('[') {
        parser.enter(&ring, node.at)?;
        let (rest, entries) = literal(parser, input)?;
        node.value = entries.value;
        return Ok(Some(rest));
    }
    if input.starts_with('(') {
        let (rest, mut call) = parser.arguments(&input[..1], input)?;
        let value = match (call.remaining(), ring.shape) {
            (2, None) => functions::quotient(parser, &mut call)?,
            _ => call.need("an argument")?.value,
        };
        call.finish()?;
        node.value = parser.convert(&ring, Node::new(input, value))?;
        return Ok(Some(rest));
    }
    Ok(None)
}

/// The pair of a ring of polynomials and its generator, or the list of its generators.
fn with_generators<'a>(
    parser: &mut Parser<'a>,
    base: &Ring,
    names: Node<'a>,
    as_list: bool,
) -> Parsed<Value<'a>> {
    let at = names.at;
    let names = match names.value {
        Value::Matrix(grid) => Node::new(at, Value::List(List::Scalars(grid))),
        _ => names,
    };
    let ring = rings::adjoin(base, listed_names(parser, names)?);
    let mut generators = Node::new(at, make_variables(parser, &ring.variables, &ring, at)?);
    if !as_list {
        generators = parser
            .items(generators)?
            .pop()
            .ok_or_else(|| Fault::new(at, "a name should stand here"))?;
    }
    Ok(Value::List(List::Mixed(vec![
        Node::new(at, Value::Ring(Box::new(ring))),
        generators,
    ])))
}

fn polynomial_ring<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let base = parser.need_ring(call)?;
    let names = call
        .take()
        .unwrap_or_else(|| Node::new(call.at, Value::Text("x")));
    call.allow(&["cached", "internal_ordering"]);
    let as_list = names.has_entries();
    with_generators(parser, &base, names, as_list)
}

/// Nemo gives a field together with its generator.
fn with_generator<'a>(
    parser: &mut Parser<'a>,
    call: &mut Call<'a>,
    constructor: Function,
) -> Parsed<Value<'a>> {
    let field = Node::new(call.at, constructor(parser, call)?);
    let ring = parser.ring(field.clone())?;
    let generator = Node::scalar(call.at, parser.generator(&ring, call.at)?);
    Ok(Value::List(List::Mixed(vec![field, generator])))
}

fn same_matrix<'a>(_: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("a matrix")?;
    match node.value {
        // `[[1, 2]]` is a vector that holds a vector.
        Value::Matrix(grid) if grid.cols > 1 => Ok(Value::Matrix(grid)),
        _ => Err(node.misplaced("a matrix")),
    }
}

/// `matrix(ring, rows)` or `matrix(ring, m, n, entries)`.
fn nemo_matrix<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    parser.need_ring(call)?;
    let shape = call
        .take_size()
        .map(|rows| Ok::<_, Box<Fault>>((rows, call.need_size()?)))
        .transpose()?;
    let node = call.need("its entries")?;
    match shape {
        Some((rows, cols)) => parser.shaped(node, rows, cols).map(Value::Matrix),
        None if node.has_rows() || parser.is_certain() => {
            parser.matrix(node, Flat::Column).map(Value::Matrix)
        }
        None => Err(node.misplaced("a matrix")),
    }
}

/// `using Nemo`, and `@variables x y m(t)`.
fn declaration<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    if let Some(packages) = keyword(input, "using").or_else(|| keyword(input, "import")) {
        let rest =
            packages.trim_start_matches(|c: char| c.is_alphanumeric() || " ,.:_".contains(c));
        return Ok(packages
            .trim_start()
            .starts_with(char::is_uppercase)
            .then_some((rest, None)));
    }
    let Some((mut rest, "variables" | "syms" | "vars" | "var" | "polyvar" | "parameters")) =
        lex(preceded(char('@'), tokens::word), input)
    else {
        return Ok(None);
    };
    while let Some((after, name)) = lex(preceded((opt(char(',')), space1), tokens::word), rest) {
        parser.declare(name, name, &Ring::default(), name.into())?;
        let indices = tokens::bracket(after, b'[', b']').map(|(_, rest)| rest);
        rest = indices
            .or_else(|| plain_arguments(after).map(|(rest, _)| rest))
            .unwrap_or(after);
        rest = tokens::after((tag("::"), tokens::word), rest).unwrap_or(rest);
    }
    Ok(Some((rest, None)))
}

/// `2×3 Matrix{Int64}:` or `3-element Vector{Int64}:`, as the shape and the type.
fn heading(line: &str) -> Option<((usize, usize), &str)> {
    let vector =
        || lex(terminated(size, tag("-element")), line).map(|(rest, rows)| (rest, (rows, 1)));
    let (kind, shape) = lex(shape, line).or_else(vector)?;
    let kind = kind.strip_prefix(' ')?.trim_end();
    let is_type =
        kind.starts_with(char::is_alphabetic) && kind.ends_with([':', '}']) && is_type_text(kind);
    is_type.then_some((shape, kind))
}

fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let (first, body) = split_line(input);
    let Some((shape, kind)) = heading(first) else {
        return parser.bracket_rows(input, |_| None, 2);
    };
    if has_any(
        kind,
        &[
            "Mod{",
            "GF{",
            "GFElem",
            "FqFieldElem",
            "fpFieldElem",
            "FpFieldElem",
            "zzModRingElem",
            "ZZModRingElem",
        ],
    ) {
        parser.trace.undefined_ring = Some(kind.trim_end_matches(':').to_owned());
    }
    if shape.0 == 0 || shape.1 == 0 {
        return Ok(Some((
            body,
            Grid::zeros(shape.0, shape.1, input.into(), parser.limits())?,
        )));
    }
    let (lines, rest) = parser.paragraph(body, |line| !line.starts_with("julia>"));
    let grid = parser.parted_rows(&lines, Parting::Spaces)?;
    check_shape(&grid, shape, input.into())?;
    Ok(Some((rest, grid)))
}
