//! LaTeX and plain TeX: matrix environments, and the formulas around them.

mod entries;

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{alpha1, char, digit1, multispace0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use self::entries::{atom, check_factors, superscript};
use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::{Cells, Grid};
use crate::io::read::integers::closed_integer_rows;
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, after, bracket, lex, taken};
use crate::io::read::syntax::{
    Attempt, Comment, Dialect, Node, Operator, Parser, Spacing, Stated, command, plain_arguments,
    rings,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Latex,
    name: "latex",
    fences: &["latex", "tex", "math"],
    is_mark: |line| {
        line.contains('\\')
            && (["\\begin{", "\\begin {", "\\pmatrix", "\\matrix{"]
                .iter()
                .any(|mark| line.contains(mark))
                || line.starts_with('$'))
    },
    comments: &[
        Comment::Line("%"),
        Comment::Other(b'\\', space_command),
        Comment::Other(b'~', |input| input.get(1..)),
    ],
    joins_lines: false,
    quotes: "",
    operators: &[
        ("\\cdots", Operator::Ends),
        ("\\cdot", Operator::Times),
        ("\\times", Operator::Times),
        ("\\*", Operator::Times),
        ("\\div", Operator::Over),
    ],
    atom,
    statement: display,
    ..Dialect::ENTRY
};

/// Skips what only changes the look.
fn space_command(input: &str) -> Option<&str> {
    if let Some(rest) = input
        .strip_prefix("\\left.")
        .or_else(|| input.strip_prefix("\\right."))
    {
        return Some(rest);
    }
    match lex(command, input) {
        Some((
            rest,
            "phantom" | "hphantom" | "vphantom" | "hspace" | "noalign" | "label" | "tag",
        )) => bracket(rest.trim_start(), b'{', b'}').map(|(_, rest)| rest),
        Some((rest, "hline" | "hdashline" | "hfill" | "nonumber" | "notag" | "quad" | "qquad")) => {
            Some(rest)
        }
        _ => tokens::tex_space(input),
    }
}

/// `\begin{name}` or `\end{name}`, as the name.
fn environment<'a>(keyword: &'static str, input: &'a str) -> Option<(&'a str, &'a str)> {
    let name = tokens::text_of((alpha1, opt(char('*'))));
    lex(
        preceded(
            (tag(keyword), multispace0),
            delimited(char('{'), name, char('}')),
        ),
        input,
    )
}

fn is_matrix_environment(name: &str) -> bool {
    name.trim_end_matches('*')
        .to_ascii_lowercase()
        .ends_with("matrix")
        || name == "array"
}

/// Skips what makes a formula of the matrix, such as `$$` and `\begin{equation}`.
fn decoration<'a>(parser: &mut Parser<'a>, mut input: &'a str) -> &'a str {
    loop {
        input = parser.blank_lines(input);
        let around = environment("\\begin", input).or_else(|| environment("\\end", input));
        let is_display = |name: &str| {
            ["equation", "displaymath", "align", "gather", "math"]
                .contains(&name.trim_end_matches('*'))
        };
        input = match around.filter(|(_, name)| is_display(name)) {
            Some((rest, _)) => rest,
            None => match ["$", "\\[", "\\]", "\\(", "\\)"]
                .iter()
                .find_map(|mark| input.strip_prefix(mark))
            {
                Some(rest) => rest,
                None => return input,
            },
        };
    }
}

/// Whether this is the first argument of `array`, such as `rr|r` or `*{3}{c}@{\,}p{2cm}`.
fn is_column_list(mut text: &str) -> bool {
    loop {
        text = text.trim_start_matches(|c: char| {
            c.is_ascii_alphabetic() || c.is_whitespace() || "|:".contains(c)
        });
        match bracket(
            text.strip_prefix(['*', '@', '>', '<', '!']).unwrap_or(text),
            b'{',
            b'}',
        ) {
            Some((inside, rest)) if !inside.contains(['&', '+', '-']) => text = rest,
            _ => return text.is_empty(),
        }
    }
}

/// Whether this is a length such as `2pt` or `-0.5 ex`.
fn is_length(text: &str) -> bool {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit() || " +-.".contains(c));
    ["pt", "ex", "em", "mm", "cm", "in"].contains(&unit.trim_end())
}

/// The text between the start and the end of a matrix, and what follows.
fn body(input: &str) -> Parsed<Option<(&str, &str)>> {
    // Maxima tests whether `amsmath` is loaded.
    if let Some(inside) =
        input.strip_prefix("\\ifx\\endpmatrix\\undefined\\pmatrix{\\else\\begin{pmatrix}\\fi")
    {
        let end = "\\ifx\\endpmatrix\\undefined}\\else\\end{pmatrix}\\fi";
        return inside
            .split_once(end)
            .map(Some)
            .ok_or_else(|| Fault::new(input, "the end of this matrix is missing"));
    }
    if let Some((opening, "pmatrix" | "matrix")) = lex(command, input) {
        let opening = opening.trim_start();
        return bracket(opening, b'{', b'}')
            .map(Some)
            .ok_or_else(|| Fault::unclosed(opening));
    }
    let Some((mut inside, name)) =
        environment("\\begin", input).filter(|(_, name)| is_matrix_environment(name))
    else {
        return Ok(None);
    };
    let is_alignment = |text: &str| text.chars().all(|c| "lcrtb".contains(c));
    if let Some((_, rest)) = bracket(inside, b'[', b']')
        .filter(|(text, _)| (name == "array" || name.ends_with('*')) && is_alignment(text))
    {
        inside = rest;
    }
    if name == "array" {
        let columns =
            bracket(inside.trim_start(), b'{', b'}').filter(|(columns, _)| is_column_list(columns));
        inside = columns
            .ok_or_else(|| Fault::new(inside, "the alignment of the columns is missing"))?
            .1;
    }
    let end = inside
        .match_indices("\\end")
        .find_map(|(at, _)| Some((at, environment("\\end", &inside[at..])?)));
    match end {
        Some((at, (rest, closed))) if closed == name => Ok(Some((&inside[..at], rest))),
        Some((at, _)) => Err(Fault::new(
            &inside[at..],
            format!("`\\end{{{name}}}` should stand here"),
        )
        .hint("write out the entries of blocks")),
        None => Err(Fault::new(input, format!("`\\end{{{name}}}` is missing"))),
    }
}

/// The text of each row. Comments may hold what looks like the end of one.
fn row_texts<'a>(parser: &mut Parser<'a>, body: &'a str) -> Vec<&'a str> {
    let mut rows = Vec::new();
    let mut start = body;
    let mut rest = body;
    while let Some(at) = memchr::memchr2(b'\\', b'%', rest.as_bytes()) {
        let mark = &rest[at..];
        let row_end = mark.strip_prefix("\\\\").or_else(|| {
            lex(command, mark)
                .filter(|(_, name)| *name == "cr")
                .map(|(rest, _)| rest)
        });
        rest = match row_end {
            Some(after) => {
                rows.push(taken(start, mark));
                start = bracket(after, b'[', b']')
                    .filter(|(text, _)| is_length(text))
                    .map_or(after, |(_, rest)| rest);
                start
            }
            None if mark.starts_with('%') => tokens::split_line(mark).1,
            None => mark[1..].strip_prefix('%').unwrap_or(&mark[1..]),
        };
    }
    rows.push(start);
    rows.retain(|row| !parser.blank_lines(row).is_empty());
    rows
}

fn row<'a>(parser: &mut Parser<'a>, text: &'a str, cells: &mut Cells<'a>) -> Parsed<()> {
    parser.nested(Spacing::Free, text, |parser| {
        let mut rest = text;
        loop {
            let start = parser.space(rest);
            if start.is_empty() || start.starts_with('&') {
                return Err(Fault::new(start, "this entry is empty").hint("write 0 for a zero"));
            }
            let (after, value) = parser.scalar_at(start)?;
            cells.push(value, start.into());
            rest = match parser.space(after) {
                "" => return Ok(()),
                next => next.strip_prefix('&').ok_or_else(|| parser.stray(next))?,
            };
        }
    })
}

/// `[a \quad b]` or `[a, b]`: one row in plain brackets, whose entries wide spaces or commas part.
fn plain_row<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    let Some((inside, rest)) = bracket(input, b'[', b']') else {
        return Ok(None);
    };
    let gap = || {
        alt((
            tag(","),
            tag("&"),
            tag("\\quad"),
            tag("\\qquad"),
            tag("\\ \\ "),
            tag("\\;\\;"),
            tag("~~"),
        ))
    };
    let mut cells = Cells::default();
    let mut start = inside;
    let mut depth = 0i32;
    for (at, c) in inside.char_indices() {
        depth += i32::from("({[".contains(c)) - i32::from(")}]".contains(c));
        let is_new = inside.len() - at <= start.len() && !inside[..at].ends_with('\\');
        if let Some(after) = after(gap(), &inside[at..]).filter(|_| depth == 0 && is_new) {
            let text = taken(start, &inside[at..]);
            if !parser.blank_lines(text).is_empty() || c == ',' {
                cells.push(parser.entry(text)?, text.into());
            }
            start = parser.blank_lines(after);
        }
    }
    cells.push(parser.entry(start)?, start.into());
    Ok(Some((rest, cells.into_row())))
}

/// A matrix with the brackets around it.
fn fenced<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Grid<'a>> {
    const FENCES: [(&str, &str); 6] = [
        ("", ""),
        ("(", ")"),
        ("[", "]"),
        ("|", "|"),
        ("\\|", "\\|"),
        ("{", "}"),
    ];
    for (open, close) in FENCES {
        let Some(inside) = input.strip_prefix(open) else {
            continue;
        };
        if let Some((body, rest)) = body(parser.blank_lines(inside))? {
            let rows = row_texts(parser, body);
            let grid = match closed_integer_rows(&rows, b'&', parser.limits()) {
                Some(grid) => grid,
                None => parser.gather(&rows, &|parser, index, cells| {
                    row(parser, rows[index], cells)
                })?,
            };
            let next = parser.blank_lines(rest);
            return Ok(Some((parser.expect(next, close)?, grid)));
        }
    }
    Ok(None)
}

/// Where the matrix or the bracket around it starts.
fn matrix_start(text: &str) -> Option<usize> {
    let is_start = |&(at, _): &(usize, &str)| {
        environment("\\begin", &text[at..]).is_some_and(|(_, name)| is_matrix_environment(name))
            || matches!(
                lex(command, &text[at..]),
                Some((_, "pmatrix" | "matrix" | "ifx"))
            )
    };
    let (at, _) = text.match_indices('\\').find(is_start)?;
    let mut before = text[..at].trim_end();
    while let Some(shorter) = ["\\!", "\\,", "\\;", "~"]
        .iter()
        .find_map(|space| before.strip_suffix(space))
    {
        before = shorter.trim_end();
    }
    let Some(before) = before
        .strip_suffix("\\|")
        .or_else(|| before.strip_suffix(['(', '[', '|', '{']))
    else {
        return Some(at);
    };
    Some(if before.ends_with('\\') {
        at
    } else {
        before.len()
    })
}

/// A formula: perhaps a name and `=`, perhaps a factor, the matrix, and perhaps `^T` and a modulus.
fn display<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    let mut rest = decoration(parser, input);
    let mut name = "";
    let head = &rest[..matrix_start(rest).or_else(|| rest.find('[')).unwrap_or(0)];
    if let Some(equals) = head.rfind('=') {
        name = head[..equals].trim_end_matches([' ', '&', ':', '\n']);
        let arguments = lex(tokens::word, name).and_then(|(rest, _)| plain_arguments(rest));
        if !is_name(name) && arguments.is_none_or(|(rest, _)| !rest.is_empty()) {
            parser.note(format!(
                "skipped `{}`, as the name of the matrix",
                excerpt(name)
            ));
        }
        rest = &rest[equals + 1..];
    }
    let (factor, start) = rest.split_at(
        matrix_start(rest)
            .or_else(|| rest.find('['))
            .ok_or_else(|| Fault::new(rest, "there is no matrix or array environment"))?,
    );
    let found = match fenced(parser, start)? {
        Some(found) => Some(found),
        None => plain_row(parser, start)?,
    };
    let (after, mut grid) = found.ok_or_else(|| Fault::unexpected(start))?;
    if !parser.blank_lines(factor).is_empty() {
        grid = grid.scaled(
            &leading_factor(parser, factor)?,
            factor.into(),
            parser.limits(),
        )?;
    }
    check_factors(parser, &grid)?;

    rest = parser.blank_lines(after);
    if let Some((raised, after)) = superscript(rest).or_else(|| {
        ["^T", "^t", "^\\top", "^\\intercal"]
            .iter()
            .find_map(|mark| Some(("T", rest.strip_prefix(mark)?)))
    }) && ["T", "t", "\\top", "\\intercal", "\\mathrm{T", "\\mathsf{T"]
        .contains(&raised.trim_start_matches('{').trim_end_matches('}'))
    {
        grid = grid.transposed();
        rest = parser.blank_lines(after);
    }
    let digits = alt((delimited(char('{'), digit1, char('}')), digit1));
    if let Some((after, modulus)) = lex(
        preceded(
            (
                alt((tag("\\pmod"), tag("\\bmod"), tag("\\mod"))),
                multispace0,
            ),
            digits,
        ),
        rest,
    ) {
        parser.enter(
            &rings::finite(&modulus.parse().unwrap_or_default(), false, rest.into())?,
            rest.into(),
        )?;
        rest = after;
    }
    rest = decoration(parser, rest);
    rest = decoration(parser, rest.strip_prefix(['.', ',', ';']).unwrap_or(rest));
    if rest.is_empty() {
        return Ok(Some((rest, Some((name, Node::matrix(input, grid))))));
    }
    // Another formula may follow, as in our own results.
    let line_start = taken(input, rest)
        .rfind('\n')
        .filter(|&at| at >= input.len() - after.len() && matrix_start(rest).is_some());
    match line_start {
        Some(at) => Ok(Some((
            &input[at..],
            Some((name, Node::matrix(input, grid))),
        ))),
        None => Err(
            Fault::new(rest, "this stands outside the matrix, and would change it")
                .hint("move any factor into the entries"),
        ),
    }
}

/// What stands before the matrix: a sign, or one product.
fn leading_factor<'a>(parser: &mut Parser<'a>, text: &'a str) -> Parsed<Expr<'a>> {
    let mut text = parser.blank_lines(text).trim_end();
    for suffix in ["\\left", "\\cdot", "\\times"] {
        text = text.strip_suffix(suffix).unwrap_or(text).trim_end();
    }
    if text == "-" {
        return Ok(Expr::integer(-1));
    }
    let is_product = tokens::find_outside(text.trim_start_matches('-'), b"+-").is_none();
    // A capital is more likely another matrix, and a run of letters is prose.
    let is_scalar = !text.starts_with(char::is_uppercase)
        && lex(alpha1, text).is_none_or(|(_, run): (&str, &str)| run.len() < 3);
    match parser.entry(text) {
        Ok(factor) if is_product && is_scalar => Ok(factor),
        Err(fault) if fault.is_stop() => Err(fault),
        _ => Err(
            Fault::new(text, "this stands outside the matrix, and would change it")
                .hint("move any factor into the entries"),
        ),
    }
}
