//! LaTeX and plain TeX: matrix environments, in which adjacent letters are a product.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{alpha1, char, digit1, multispace0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};

use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::{Cells, Grid};
use crate::io::read::options::InputFormat;
use crate::io::read::syntax::tokens::{self, Lexed, after, bracket, lex, signed_digits, taken};
use crate::io::read::syntax::{
    Attempt, Comment, Dialect, Node, Operator, Parser, Spacing, Stated, Step, Value, call_or_product, command,
    is_function, plain_arguments, rings, unsupported_function,
};

pub const DIALECT: Dialect = Dialect {
    format: InputFormat::Latex,
    name: "latex",
    fences: &["latex", "tex", "math"],
    is_mark: |line| {
        line.contains('\\')
            && (["\\begin{", "\\begin {", "\\pmatrix", "\\matrix{"].iter().any(|mark| line.contains(mark))
                || line.starts_with('$'))
    },
    comments: &[Comment::Line("%"), Comment::Other(b'\\', space_command), Comment::Other(b'~', |input| input.get(1..))],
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
    if let Some(rest) = input.strip_prefix("\\left.").or_else(|| input.strip_prefix("\\right.")) {
        return Some(rest);
    }
    match lex(command, input) {
        Some((rest, "phantom" | "hphantom" | "vphantom" | "hspace" | "noalign" | "label" | "tag")) => {
            bracket(rest.trim_start(), b'{', b'}').map(|(_, rest)| rest)
        }
        Some((rest, "hline" | "hdashline" | "hfill" | "nonumber" | "notag" | "quad" | "qquad")) => Some(rest),
        _ => tokens::tex_space(input),
    }
}

fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let (rest, value) = match input.chars().next() {
        Some('0'..='9') => return number(parser, input),
        Some('[') => grouped(parser, input, "[", "]")?,
        Some('\\') if input.starts_with("\\{") => grouped(parser, input, "\\{", "\\}")?,
        Some('\\' | '{') => match parser.tex_word(input) {
            Some((rest, word)) => return symbol(parser, input, word, rest).map(Some),
            None => return Ok(None),
        },
        Some(letter) if letter.is_alphabetic() => return letters(parser, input).map(Some),
        _ => return Ok(None),
    };
    Ok(Some((rest, Node::scalar(input, value))))
}

fn grouped<'a>(parser: &mut Parser<'a>, input: &'a str, open: &str, close: &str) -> Step<'a, Expr<'a>> {
    parser.nested(Spacing::Free, input, |parser| {
        let (rest, value) = parser.scalar_at(&input[open.len()..])?;
        Ok((parser.close(rest, close, input)?, value))
    })
}

/// Refuses the numbers that TeX sets otherwise than they may be meant. The common rule reads the others.
fn number<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    let Some((rest, mantissa)) = parser.mantissa(input) else { return Ok(None) };
    let digits = excerpt(taken(input, rest));
    let part = || {
        alt((delimited(char('{'), digit1, char('}')), tokens::text_of(nom::character::complete::one_of("0123456789"))))
    };
    let fraction = (multispace0, alt((tag("\\frac"), tag("\\tfrac"), tag("\\dfrac"))), part(), part());
    if mantissa.places.is_none() && after(fraction, rest).is_some() {
        return Err(
            Fault::two_readings(input, "a mixed number", "a product").hint("write `+` or `\\cdot` before the fraction")
        );
    }
    match lex(preceded(char('e'), signed_digits), rest) {
        Some((_, exponent)) if mantissa.places.is_none() && exponent.len() == 2 && exponent.starts_with(['+', '-']) => {
            let fault =
                Fault::two_readings(input, &format!("{digits}*10^{exponent}"), &format!("{digits}*e{exponent}"));
            Err(fault.hint("write `\\cdot 10^{…}`, or `\\cdot e`"))
        }
        _ => Ok(None),
    }
}

/// The first name in a run of letters: one letter with its digits, or the longest symbol that is declared.
fn letters<'a>(parser: &mut Parser<'a>, input: &'a str) -> Step<'a, Node<'a>> {
    let (_, run) = lex(take_while1(char::is_alphanumeric), input).ok_or_else(|| Fault::unexpected(input))?;
    let declares = |start: &str| {
        parser.is_declared(start)
            || parser.options.symbols.iter().any(|name| name.split(['_', '[', '(', '\'']).next() == Some(start))
    };
    let declared = (2..=run.len().min(64)).rev().find(|&length| run.get(..length).is_some_and(declares));
    if declared.is_none() && run.len() > 1 && Parser::is_no_variable(run) {
        if is_function(run) {
            return Err(unsupported_function(input.into(), run));
        }
        return Ok((&input[run.len()..], Node::new(input, Value::NoNumber(run))));
    }
    let after_letter = input.strip_prefix(char::is_alphabetic).unwrap_or(input);
    let rest = declared
        .map_or_else(|| after_letter.trim_start_matches(|c: char| c.is_ascii_digit()), |length| &input[length..]);
    symbol(parser, input, taken(input, rest).to_owned(), rest)
}

/// `^2` or `^{n}`, as what is raised.
fn superscript(input: &str) -> Option<(&str, &str)> {
    let raised = input.strip_prefix('^')?;
    let rest = bracket(raised, b'{', b'}')
        .map(|(_, rest)| rest)
        .or_else(|| raised.strip_prefix(|c: char| c.is_ascii_digit()))?;
    Some((taken(raised, rest), rest))
}

/// `^{\prime\prime}` or `^\prime`, as the number of primes.
fn raised_primes(input: &str) -> Lexed<'_, usize> {
    let several =
        delimited(char('{'), nom::multi::many1_count((multispace0, tag("\\prime"))), (multispace0, char('}')));
    preceded(char('^'), alt((several, tag("\\prime").map(|_| 1)))).parse(input)
}

/// The variable that starts with `word`, with its subscript, primes and arguments in any order that TeX allows.
fn symbol<'a>(parser: &mut Parser<'a>, start: &'a str, word: String, input: &'a str) -> Step<'a, Node<'a>> {
    let mut primes = String::new();
    let mut rest = parser.primes(&mut primes, input);
    let mut exponent = None;
    if let Some((raised, after)) = superscript(rest).filter(|(_, after)| after.starts_with('_')) {
        exponent = Some(parser.entry(raised)?);
        rest = after;
    }
    let mut name = word;
    if let Some(subscript) = rest.trim_start().strip_prefix('_') {
        (rest, name) = parser.tex_subscript(name, subscript.trim_start())?;
    } else if let Some(value) =
        parser.tex_constant(taken(start, input), &name).filter(|_| taken(start, input) != "i" && primes.is_empty())
    {
        return Ok((rest, Node::new(start, value)));
    }
    rest = parser.primes(&mut primes, rest);
    if let Some((after, count)) = lex(raised_primes, rest) {
        primes.push_str(&"'".repeat(count));
        rest = after;
    }
    name.insert_str(name.find('[').unwrap_or(name.len()), &primes);
    rest = applied(parser, start, &mut name, rest)?;
    if !is_name(&name) {
        return Err(Fault::new(start, format!("`{}` cannot name a variable", excerpt(&name))));
    }
    if rest.starts_with(|c: char| c.is_ascii_digit()) {
        return Err(parser.stray(rest));
    }
    let mut value = Expr::variable(name.into());
    if let Some(exponent) = exponent {
        value = value.raised(&exponent, input.into(), parser.limits())?;
    }
    Ok((rest, Node::scalar(start, value)))
}

/// Appends the arguments of a function to `name`. SymPy writes them in a group, where they can be nothing else.
fn applied<'a>(parser: &mut Parser<'a>, start: &'a str, name: &mut String, input: &'a str) -> Parsed<&'a str> {
    if let Some(opening) = input.strip_prefix("{\\left").filter(|opening| opening.starts_with('[')) {
        let (rest, indices) = parser.indices(opening, "]")?;
        name.push_str(&indices);
        return parser.expect(rest, "}");
    }
    let in_group = lex(delimited(tag("{\\left("), take_until("\\right)"), tag("\\right)}")), input)
        .filter(|(_, inside)| inside.ends_with(' '));
    let sized = lex(delimited(tag("\\left("), take_until("\\right)"), tag("\\right)")), input);
    let plain = bracket(input, b'(', b')').map(|(inside, rest)| (rest, inside));
    let Some((rest, inside)) = in_group.or(sized).or(plain) else {
        if let Some((rest, indices)) =
            bracket(input, b'[', b']').map(|_| parser.indices(input, "]")).and_then(Result::ok)
        {
            let indexed = format!("{name}{indices}");
            if !parser.is_declared(&indexed) && !parser.is_declared(name) {
                return Err(Fault::two_readings(start, &format!("the name `{indexed}`"), "a product")
                    .hint("write a subscript, or `\\cdot`"));
            }
            *name = indexed;
            return Ok(rest);
        }
        return Ok(input);
    };
    let word = name.trim_end_matches('\'').to_owned();
    let arguments: Option<Vec<String>> =
        inside.split(',').map(|argument| argument_name(parser, argument.trim())).collect();
    let Some(arguments) = arguments else {
        if in_group.is_some() {
            return Err(unsupported_function(start.into(), name));
        }
        if word != "i" {
            parser.trace.doubtful_factors.push((name.clone(), start.into()));
        }
        return Ok(input);
    };
    let call = format!("{name}({})", arguments.join(","));
    if in_group.is_none() && !parser.options.symbols.contains(&word) && !parser.is_declared(&call) {
        return Err(call_or_product(start.into(), &word, &call));
    }
    *name = call;
    Ok(rest)
}

/// The argument of a function, if it is one name.
fn argument_name<'a>(parser: &mut Parser<'a>, text: &'a str) -> Option<String> {
    if text.contains('(') {
        return None;
    }
    parser.fork().entry(text).ok()?.as_name().map(|name| name.to_string())
}

/// `s(s + 1)` is a product only if `s` is a variable somewhere else too.
fn check_factors(parser: &mut Parser<'_>, grid: &Grid<'_>) -> Parsed<()> {
    let doubtful = std::mem::take(&mut parser.trace.doubtful_factors);
    if doubtful.is_empty() {
        return Ok(());
    }
    let mut plain_uses = std::collections::BTreeMap::<&str, i64>::new();
    for entry in grid.entries() {
        entry.expr.visit(&mut |term| {
            for (name, _) in &term.powers {
                *plain_uses.entry(name).or_default() += 1;
            }
        });
    }
    for (name, _) in &doubtful {
        *plain_uses.entry(name).or_default() -= 1;
    }
    match doubtful.iter().find(|(name, _)| plain_uses[name.as_str()] <= 0) {
        Some((name, at)) => Err(Fault::new(*at, format!("`{name}` before a bracket may be a function or a factor"))
            .hint("write `\\cdot` after a factor; replace a function by a variable")),
        None => Ok(()),
    }
}

/// `\begin{name}` or `\end{name}`, as the name.
fn environment<'a>(keyword: &'static str, input: &'a str) -> Option<(&'a str, &'a str)> {
    let name = tokens::text_of((alpha1, opt(char('*'))));
    lex(preceded((tag(keyword), multispace0), delimited(char('{'), name, char('}'))), input)
}

fn is_matrix_environment(name: &str) -> bool {
    name.trim_end_matches('*').to_ascii_lowercase().ends_with("matrix") || name == "array"
}

/// Skips what makes a formula of the matrix, such as `$$` and `\begin{equation}`.
fn decoration<'a>(parser: &mut Parser<'a>, mut input: &'a str) -> &'a str {
    loop {
        input = parser.blank_lines(input);
        let around = environment("\\begin", input).or_else(|| environment("\\end", input));
        let is_display =
            |name: &str| ["equation", "displaymath", "align", "gather", "math"].contains(&name.trim_end_matches('*'));
        input = match around.filter(|(_, name)| is_display(name)) {
            Some((rest, _)) => rest,
            None => match ["$", "\\[", "\\]", "\\(", "\\)"].iter().find_map(|mark| input.strip_prefix(mark)) {
                Some(rest) => rest,
                None => return input,
            },
        };
    }
}

/// The text between the start and the end of a matrix, and what follows.
fn body(input: &str) -> Parsed<Option<(&str, &str)>> {
    // Maxima tests whether `amsmath` is loaded.
    if let Some(inside) = input.strip_prefix("\\ifx\\endpmatrix\\undefined\\pmatrix{\\else\\begin{pmatrix}\\fi") {
        let end = "\\ifx\\endpmatrix\\undefined}\\else\\end{pmatrix}\\fi";
        return inside.split_once(end).map(Some).ok_or_else(|| Fault::new(input, "the end of this matrix is missing"));
    }
    if let Some((opening, "pmatrix" | "matrix")) = lex(command, input) {
        let opening = opening.trim_start();
        return bracket(opening, b'{', b'}').map(Some).ok_or_else(|| Fault::unclosed(opening));
    }
    let Some((mut inside, name)) = environment("\\begin", input).filter(|(_, name)| is_matrix_environment(name)) else {
        return Ok(None);
    };
    let is_alignment = |text: &str| text.chars().all(|c| "lcrtb".contains(c));
    if let Some((_, rest)) =
        bracket(inside, b'[', b']').filter(|(text, _)| (name == "array" || name.ends_with('*')) && is_alignment(text))
    {
        inside = rest;
    }
    if name == "array" {
        let columns =
            bracket(inside.trim_start(), b'{', b'}').filter(|(columns, _)| !columns.contains(['&', '+', '-']));
        inside = columns.ok_or_else(|| Fault::new(inside, "the alignment of the columns is missing"))?.1;
    }
    let end = inside.match_indices("\\end").find_map(|(at, _)| Some((at, environment("\\end", &inside[at..])?)));
    match end {
        Some((at, (rest, closed))) if closed == name => Ok(Some((&inside[..at], rest))),
        Some((at, _)) => Err(Fault::new(&inside[at..], format!("`\\end{{{name}}}` should stand here"))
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
        let row_end = mark
            .strip_prefix("\\\\")
            .or_else(|| lex(command, mark).filter(|(_, name)| *name == "cr").map(|(rest, _)| rest));
        rest = match row_end {
            Some(after) => {
                rows.push(taken(start, mark));
                let is_length = |text: &str| {
                    ["pt", "ex", "em", "mm", "cm", "in"].iter().any(|unit| text.trim_end().ends_with(unit))
                };
                start = bracket(after, b'[', b']').filter(|(text, _)| is_length(text)).map_or(after, |(_, rest)| rest);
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
    let Some((inside, rest)) = bracket(input, b'[', b']') else { return Ok(None) };
    let gap = || alt((tag(","), tag("&"), tag("\\quad"), tag("\\qquad"), tag("\\ \\ "), tag("\\;\\;"), tag("~~")));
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
    const FENCES: [(&str, &str); 6] = [("", ""), ("(", ")"), ("[", "]"), ("|", "|"), ("\\|", "\\|"), ("{", "}")];
    for (open, close) in FENCES {
        let Some(inside) = input.strip_prefix(open) else { continue };
        if let Some((body, rest)) = body(parser.blank_lines(inside))? {
            let rows = row_texts(parser, body);
            let grid = parser.gather(&rows, &|parser, index, cells| row(parser, rows[index], cells))?;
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
            || matches!(lex(command, &text[at..]), Some((_, "pmatrix" | "matrix" | "ifx")))
    };
    let (at, _) = text.match_indices('\\').find(is_start)?;
    let before = text[..at].trim_end();
    let Some(before) = before.strip_suffix("\\|").or_else(|| before.strip_suffix(['(', '[', '|', '{'])) else {
        return Some(at);
    };
    Some(if before.ends_with('\\') { at } else { before.len() })
}

/// A formula: perhaps a name and `=`, perhaps a factor, the matrix, and perhaps `^T` and a modulus.
fn display<'a>(parser: &mut Parser<'a>, input: &'a str) -> Stated<'a> {
    let mut rest = decoration(parser, input);
    let mut name = "";
    let head = &rest[..matrix_start(rest).or_else(|| rest.find('[')).unwrap_or(0)];
    if let Some(equals) = head.rfind('=') {
        name = head[..equals].trim_end_matches([' ', '&', ':', '\n']);
        if !is_name(name) && lex(tokens::word, name).and_then(|(rest, _)| plain_arguments(rest)).is_none() {
            parser.note(format!("skipped `{}`, as the name of the matrix", excerpt(name)));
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
        grid = grid.scaled(&leading_factor(parser, factor)?, factor.into(), parser.limits())?;
    }
    check_factors(parser, &grid)?;

    rest = parser.blank_lines(after);
    if let Some((raised, after)) = superscript(rest)
        .or_else(|| ["^T", "^t", "^\\top", "^\\intercal"].iter().find_map(|mark| Some(("T", rest.strip_prefix(mark)?))))
        && ["T", "t", "\\top", "\\intercal", "\\mathrm{T", "\\mathsf{T"]
            .contains(&raised.trim_start_matches('{').trim_end_matches('}'))
    {
        grid = grid.transposed();
        rest = parser.blank_lines(after);
    }
    let digits = alt((delimited(char('{'), digit1, char('}')), digit1));
    if let Some((after, modulus)) =
        lex(preceded((alt((tag("\\pmod"), tag("\\bmod"), tag("\\mod"))), multispace0), digits), rest)
    {
        parser.enter(&rings::finite(&modulus.parse().unwrap_or_default(), false, rest.into())?, rest.into())?;
        rest = after;
    }
    rest = decoration(parser, rest);
    rest = decoration(parser, rest.strip_prefix(['.', ',', ';']).unwrap_or(rest));
    if rest.is_empty() {
        return Ok(Some((rest, Some((name, Node::matrix(input, grid))))));
    }
    // Another formula may follow, as in our own results.
    let line_start =
        taken(input, rest).rfind('\n').filter(|&at| at >= input.len() - after.len() && matrix_start(rest).is_some());
    match line_start {
        Some(at) => Ok(Some((&input[at..], Some((name, Node::matrix(input, grid)))))),
        None => Err(Fault::new(rest, "this stands outside the matrix, and would change it")
            .hint("move any factor into the entries")),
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
    let is_scalar =
        !text.starts_with(char::is_uppercase) && lex(alpha1, text).is_none_or(|(_, run): (&str, &str)| run.len() < 3);
    match parser.entry(text) {
        Ok(factor) if is_product && is_scalar => Ok(factor),
        Err(fault) if fault.is_stop() => Err(fault),
        _ => Err(Fault::new(text, "this stands outside the matrix, and would change it")
            .hint("move any factor into the entries")),
    }
}
