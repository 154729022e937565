//! The Wolfram Language: `InputForm`, `FullForm`, and `MatrixForm` as a terminal shows it.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while, take_while1};
use nom::character::complete::{alpha1, char, digit1, space0};
use nom::combinator::opt;
use nom::sequence::preceded;

use crate::dynamic::name::{is_name, is_word};
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{
    self, Lexed, after, has_any, lex, signed_digits, split_line,
};
use crate::io::read::syntax::{
    Attempt, Call, Comment, Dialect, Functions, Juxtaposition, List, Node, Operator, Parser,
    Primes, Value, functions,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Mathematica,
    name: "mathematica",
    fences: &["mathematica", "wolfram", "wl", "mma"],
    is_mark: |line| {
        prompt(line).is_some() && !line.starts_with('>')
            || has_any(line, &["MatrixForm", "Subscript[", "SparseArray["])
    },
    comments: &[Comment::Nested("(*", "*)")],
    prompt,
    joins_lines: true,
    exponents: "",
    operators: &[
        ("//", Operator::Ends),
        (
            "**",
            Operator::NativePower("a product that does not commute"),
        ),
    ],
    juxtaposition: Juxtaposition::AsProduct,
    primes: Primes::Always,
    call_bracket: '[',
    symbolic_calls: false,
    option_marks: &["->"],
    functions: &[FUNCTIONS],
    atom,
    postfix: Some(display_form),
    scales_lists: true,
    assignments: &[":=", "="],
    printed,
    ..Dialect::COMMON
};

const FORMS: [&str; 6] = [
    "MatrixForm",
    "TableForm",
    "InputForm",
    "TraditionalForm",
    "FullForm",
    "Grid",
];

const FUNCTIONS: Functions = &[
    ("MatrixForm", functions::same),
    ("InputForm", functions::same),
    ("Normal", functions::same),
    ("Complex", functions::complex),
    ("Subscript", subscript),
    ("List", |_, call| {
        Ok(Value::List(List::Mixed(call.take_all())))
    }),
    ("Plus", functions::sum),
    ("Times", functions::product),
    ("Power", functions::power),
    ("Transpose", functions::transpose),
    ("IdentityMatrix", functions::identity),
    ("DiagonalMatrix", functions::diagonal),
    ("SparseArray", sparse_array),
    ("Clear", functions::nothing),
    ("ClearAll", functions::nothing),
];

/// `Out[2]//InputForm`, as its form.
fn label(input: &str) -> Lexed<'_, Option<&str>> {
    preceded(
        (
            alt((tag("In["), tag("Out["))),
            take_while(|c: char| c.is_ascii_digit() || " •\u{f39e}".contains(c)),
            char(']'),
        ),
        opt(preceded(tag("//"), alpha1)),
    )
    .parse(input)
}

fn prompt(line: &str) -> Option<&str> {
    match lex(label, line.trim_start_matches(' ')) {
        Some((_, Some("MatrixForm" | "TableForm"))) => None,
        Some((rest, _)) => rest.strip_prefix(":=").or_else(|| rest.strip_prefix('=')),
        // A terminal starts the later lines of a long answer so.
        None => line.strip_prefix(">  "),
    }
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    match input.as_bytes().first() {
        Some(b'{') => match parser.positions(input, ["{", "}", "->"])? {
            Some(found) => Ok(Some(found)),
            None => parser.list(input, "}").map(Some),
        },
        Some(b'0'..=b'9' | b'.') => {
            Ok(number(parser, input)?.map(|(rest, value)| (rest, Node::scalar(input, value))))
        }
        Some(b'D') => derivative(parser, input),
        _ => Ok(None),
    }
}

/// A number with a precision after a backquote, or an exponent after `*^`.
fn number<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Expr<'a>> {
    let Some((end, mantissa)) = parser.mantissa(input) else {
        return Ok(None);
    };
    if after((alt((char('e'), char('E'))), signed_digits), end).is_some() && parser.is_certain() {
        parser.note("in the Wolfram Language `1e-3` is e - 3; the number is written `1*^-3`");
    }
    let precision = opt((
        take_while1(|c| c == '`'),
        take_while(|c: char| c.is_ascii_digit() || c == '.'),
    ));
    match lex((precision, opt(preceded(tag("*^"), signed_digits))), end) {
        Some((rest, (_, exponent))) if rest.len() < end.len() => Ok(Some((
            rest,
            parser.decimal(mantissa, exponent.unwrap_or_default())?,
        ))),
        _ => Ok(None),
    }
}

/// `Derivative[2][y][t]` is `y''[t]`.
fn derivative<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    const MOST: usize = 20;
    let order = digit1.map_res(str::parse::<usize>);
    let Some((rest, (_, order, _, word, _))) = lex(
        (
            tag("Derivative["),
            order,
            tag("]["),
            tokens::word,
            char(']'),
        ),
        input,
    ) else {
        return Ok(None);
    };
    if order > MOST
        || Parser::is_no_variable(word)
        || word.starts_with(char::is_uppercase) && word.len() > 2
    {
        return Ok(None);
    }
    parser
        .variable(input, format!("{word}{}", "'".repeat(order)).into(), rest)
        .map(Some)
}

fn display_form<'a>(
    _: &mut Parser<'a>,
    node: &mut Node<'a>,
    input: &'a str,
) -> Parsed<Option<&'a str>> {
    if !node.has_entries() {
        return Ok(None);
    }
    let form = lex(preceded((space0, tag("//"), space0), tokens::word), input);
    Ok(form
        .filter(|(_, form)| FORMS.contains(form))
        .map(|(rest, _)| rest))
}

/// A subscript that is a word joins the name, and any other is an index.
fn subscript<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let base = call.need("a name")?;
    let word = base
        .as_word()
        .filter(|word| is_word(word))
        .ok_or_else(|| base.misplaced("a plain name"))?;
    let indices = call
        .take_all()
        .into_iter()
        .map(|node| parser.index(node))
        .collect::<Parsed<Vec<_>>>()?;
    let name = match &indices[..] {
        [index] if is_word(&format!("_{index}")) => format!("{word}_{index}"),
        _ => format!("{word}[{}]", indices.join(",")),
    };
    if !is_name(&name) {
        return Err(Fault::new(
            call.at,
            format!("`{name}` cannot name a variable"),
        ));
    }
    Ok(Value::Scalar(Expr::variable(name.into())))
}

fn sparse_array<'a>(parser: &mut Parser<'a>, call: &mut Call<'a>) -> Parsed<Value<'a>> {
    let node = call.need("its rules")?;
    let table = match node.value {
        Value::Positions(table) => table,
        Value::List(List::Scalars(rules)) if rules.len() == 0 && call.remaining() > 0 => {
            Grid::default()
        }
        entries => return Ok(entries),
    };
    let shape = call
        .take_if(Node::is_list)
        .map(|pair| parser.shape(pair))
        .transpose()?;
    call.take_if(|background| background.as_size() == Some(0));
    parser
        .scattered(table, shape, 1, node.at)
        .map(Value::Matrix)
}

/// `Out[1]//MatrixForm=` and rows. A terminal leaves a blank line between them; a notebook has tabs in them.
fn printed<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let Some((after_label, Some("MatrixForm" | "TableForm"))) = lex(label, input) else {
        return Ok(None);
    };
    let mut rest = parser.expect(after_label, "=")?;
    if rest.trim_start().starts_with(['{', '(']) {
        let (rest, node) = parser.expression(parser.fork().blank_lines(rest))?;
        return Ok(Some((rest, parser.matrix(node, parser.dialect.flat)?)));
    }
    let mut rows = Vec::new();
    while let Some((line, after)) =
        tokens::next_line(rest).filter(|(line, _)| lex(label, line.trim_start()).is_none())
    {
        let touches_next = after.strip_prefix('\n').is_some_and(|next| {
            !split_line(next).0.trim().is_empty() && lex(label, next).is_none()
        });
        if touches_next && !line.contains('\t') {
            return Err(Fault::new(line, "this entry is drawn on several lines")
                .hint("print it with `InputForm`")
                .settled());
        }
        rows.push(line);
        rest = after;
    }
    Ok(Some((rest, parser.drawn_rows(&rows)?)))
}
