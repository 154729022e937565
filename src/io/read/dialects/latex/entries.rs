//! The numbers and names of LaTeX, in which adjacent letters are a product.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{char, digit1, multispace0, one_of};
use nom::combinator::{not, verify};
use nom::multi::many1_count;
use nom::sequence::{delimited, preceded, separated_pair, terminated};

use crate::dynamic::name::is_name;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::grid::Grid;
use crate::io::read::syntax::tokens::{self, Lexed, after, bracket, lex, signed_digits, taken};
use crate::io::read::syntax::{
    Attempt, Mantissa, Node, Parser, Spacing, Step, Value, call_or_product, is_function, rings,
    unsupported_function,
};

pub fn atom<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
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

fn grouped<'a>(
    parser: &mut Parser<'a>,
    input: &'a str,
    open: &str,
    close: &str,
) -> Step<'a, Expr<'a>> {
    parser.nested(Spacing::Free, input, |parser| {
        let (rest, value) = parser.scalar_at(&input[open.len()..])?;
        Ok((parser.close(rest, close, input)?, value))
    })
}

/// `1\,234\,567`, with thin spaces between thousands. Before a power, they part factors.
fn grouped_digits(input: &str) -> Lexed<'_, &str> {
    let group = |least| {
        verify(digit1, move |digits: &str| {
            (least..=3).contains(&digits.len())
        })
    };
    terminated(
        tokens::text_of((group(1), many1_count((tag("\\,"), group(3))))),
        not(one_of("^.")),
    )
    .parse(input)
}

/// Reads PARI's `3 mod 7` and grouped digits, and refuses the numbers that TeX sets otherwise than they may be
/// meant. The common rule reads the others.
fn number<'a>(parser: &mut Parser<'a>, input: &'a str) -> Attempt<'a, Node<'a>> {
    if let Some((rest, (residue, modulus))) =
        lex(separated_pair(digit1, tag(" mod "), digit1), input)
    {
        parser.enter(
            &rings::finite(&modulus.parse().unwrap_or_default(), false, input.into())?,
            input.into(),
        )?;
        return Ok(Some((rest, Node::scalar(input, parser.entry(residue)?))));
    }
    if let Some((rest, digits)) = lex(grouped_digits, input) {
        return Ok(Some((
            rest,
            Node::scalar(
                input,
                parser.decimal(
                    Mantissa {
                        whole: digits,
                        places: None,
                    },
                    "",
                )?,
            ),
        )));
    }
    let Some((rest, mantissa)) = parser.mantissa(input) else {
        return Ok(None);
    };
    let digits = excerpt(taken(input, rest));
    let part = || {
        alt((
            delimited(char('{'), digit1, char('}')),
            tokens::text_of(one_of("0123456789")),
        ))
    };
    let fraction = (
        multispace0,
        alt((tag("\\frac"), tag("\\tfrac"), tag("\\dfrac"))),
        part(),
        part(),
    );
    if mantissa.places.is_none() && after(fraction, rest).is_some() {
        return Err(Fault::two_readings(input, "a mixed number", "a product")
            .hint("write `+` or `\\cdot` before the fraction"));
    }
    match lex(preceded(char('e'), signed_digits), rest) {
        Some((_, exponent))
            if mantissa.places.is_none()
                && exponent.len() == 2
                && exponent.starts_with(['+', '-']) =>
        {
            let fault = Fault::two_readings(
                input,
                &format!("{digits}*10^{exponent}"),
                &format!("{digits}*e{exponent}"),
            );
            Err(fault.hint("write `\\cdot 10^{…}`, or `\\cdot e`"))
        }
        _ => Ok(None),
    }
}

/// The first name in a run of letters: one letter with its digits, or the longest symbol that is declared.
fn letters<'a>(parser: &mut Parser<'a>, input: &'a str) -> Step<'a, Node<'a>> {
    let (_, run) =
        lex(take_while1(char::is_alphanumeric), input).ok_or_else(|| Fault::unexpected(input))?;
    let declares = |start: &str| {
        parser.is_declared(start)
            || parser
                .options
                .symbols
                .iter()
                .any(|name| name.split(['_', '[', '(', '\'']).next() == Some(start))
    };
    let declared = (2..=run.len().min(64))
        .rev()
        .find(|&length| run.get(..length).is_some_and(declares));
    if declared.is_none() && run.len() > 1 && Parser::is_no_variable(run) {
        if is_function(run) {
            return Err(unsupported_function(input.into(), run));
        }
        return Ok((&input[run.len()..], Node::new(input, Value::NoNumber(run))));
    }
    let after_letter = input.strip_prefix(char::is_alphabetic).unwrap_or(input);
    let rest = declared.map_or_else(
        || after_letter.trim_start_matches(|c: char| c.is_ascii_digit()),
        |length| &input[length..],
    );
    symbol(parser, input, taken(input, rest).to_owned(), rest)
}

/// `^2` or `^{n}`, as what is raised.
pub fn superscript(input: &str) -> Option<(&str, &str)> {
    let raised = input.strip_prefix('^')?;
    let rest = bracket(raised, b'{', b'}')
        .map(|(_, rest)| rest)
        .or_else(|| raised.strip_prefix(|c: char| c.is_ascii_digit()))?;
    Some((taken(raised, rest), rest))
}

/// `^{\prime\prime}` or `^\prime`, as the number of primes.
fn raised_primes(input: &str) -> Lexed<'_, usize> {
    let several = delimited(
        char('{'),
        many1_count((multispace0, tag("\\prime"))),
        (multispace0, char('}')),
    );
    preceded(char('^'), alt((several, tag("\\prime").map(|_| 1)))).parse(input)
}

/// The variable that starts with `word`, with its subscript, primes and arguments in any order that TeX allows.
fn symbol<'a>(
    parser: &mut Parser<'a>,
    start: &'a str,
    word: String,
    input: &'a str,
) -> Step<'a, Node<'a>> {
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
    } else if let Some(value) = parser
        .tex_constant(taken(start, input), &name)
        .filter(|_| taken(start, input) != "i" && primes.is_empty())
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
        return Err(Fault::new(
            start,
            format!("`{}` cannot name a variable", excerpt(&name)),
        ));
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
fn applied<'a>(
    parser: &mut Parser<'a>,
    start: &'a str,
    name: &mut String,
    input: &'a str,
) -> Parsed<&'a str> {
    if let Some(opening) = input
        .strip_prefix("{\\left")
        .filter(|opening| opening.starts_with('['))
    {
        let (rest, indices) = parser.indices(opening, "]")?;
        name.push_str(&indices);
        return parser.expect(rest, "}");
    }
    let in_group = lex(
        delimited(tag("{\\left("), take_until("\\right)"), tag("\\right)}")),
        input,
    )
    .filter(|(_, inside)| inside.ends_with(' '));
    let sized = lex(
        delimited(tag("\\left("), take_until("\\right)"), tag("\\right)")),
        input,
    );
    let plain = bracket(input, b'(', b')').map(|(inside, rest)| (rest, inside));
    let Some((rest, inside)) = in_group.or(sized).or(plain) else {
        if let Some((rest, indices)) = bracket(input, b'[', b']')
            .map(|_| parser.indices(input, "]"))
            .and_then(Result::ok)
        {
            let indexed = format!("{name}{indices}");
            if !parser.is_declared(&indexed) && !parser.is_declared(name) {
                return Err(Fault::two_readings(
                    start,
                    &format!("the name `{indexed}`"),
                    "a product",
                )
                .hint("write a subscript, or `\\cdot`"));
            }
            *name = indexed;
            return Ok(rest);
        }
        return Ok(input);
    };
    let word = name.trim_end_matches('\'').to_owned();
    let arguments: Option<Vec<String>> = inside
        .split(',')
        .map(|argument| argument_name(parser, argument.trim()))
        .collect();
    let Some(arguments) = arguments else {
        if in_group.is_some() {
            return Err(unsupported_function(start.into(), name));
        }
        if word != "i" {
            parser
                .trace
                .doubtful_factors
                .push((name.clone(), start.into()));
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
    parser
        .fork()
        .entry(text)
        .ok()?
        .as_name()
        .map(|name| name.to_string())
}

/// `s(s + 1)` is a product only if `s` is a variable somewhere else too.
pub fn check_factors(parser: &mut Parser<'_>, grid: &Grid<'_>) -> Parsed<()> {
    let doubtful = std::mem::take(&mut parser.trace.doubtful_factors);
    if doubtful.is_empty() {
        return Ok(());
    }
    let mut plain_uses = std::collections::BTreeMap::<String, i64>::new();
    for entry in grid.entries() {
        entry.expr.visit(&mut |term| {
            for (name, _) in &term.powers {
                *plain_uses.entry(name.to_string()).or_default() += 1;
            }
        });
    }
    for (name, _) in &doubtful {
        *plain_uses.entry(name.to_string()).or_default() -= 1;
    }
    match doubtful
        .iter()
        .find(|(name, _)| plain_uses[name.as_str()] <= 0)
    {
        Some((name, at)) => Err(Fault::new(
            *at,
            format!("`{name}` before a bracket may be a function or a factor"),
        )
        .hint("write `\\cdot` after a factor; replace a function by a variable")),
        None => Ok(()),
    }
}
