//! The one grammar of entries that all dialects share; `grammar/entry.ebnf` states it.

use std::borrow::Cow;
use std::cell::Cell;

use nom::bytes::complete::take_while1;
use nom::character::complete::{char, digit0, digit1, one_of};
use nom::combinator::opt;
use nom::{IResult, Parser};

use super::Limits;
use super::expr::{Expr, check_bytes};
use super::grid::leading_integer;
use super::source::{Fault, Parsed, Span};
use crate::integer::Integer;
use crate::io::write::names::greek_letter;
use crate::ring::QQ;

/// What is left of the input, and what was read.
type Step<'a, T> = Parsed<(&'a str, T)>;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const NOT_NUMBERS: [&str; 16] = [
    "inf", "Inf", "nan", "NaN", "NAN", "Infinity", "infinity", "oo", "NA", "NULL", "null", "None", "True", "False",
    "TRUE", "FALSE",
];

pub(super) struct Grammar<'a, 'g> {
    pub span: Span<'a>,
    pub limits: &'g Limits,
    /// Names that are variables although they could be the imaginary unit.
    pub symbols: &'g [String],
    pub spaces_are_ambiguous: bool,
    pub decimal_comma: bool,
    pub read_i_as_unit: Cell<bool>,
}

pub(super) fn hint_for(rest: &str) -> Option<&'static str> {
    (rest.starts_with("...")
        || rest.starts_with(['…', '⋮', '⋯', '⋱'])
        || rest.trim_start_matches(['\\', 'c', 'v', 'l', 'd']).starts_with("ots"))
    .then_some("the matrix was printed in part; print or save all of it")
}

fn token<'a, T>(mut parser: impl Parser<&'a str, Output = T, Error = ()>, input: &'a str) -> Option<(&'a str, T)> {
    let result: IResult<&str, T, ()> = parser.parse(input);
    result.ok()
}

/// The text that `parser` takes. In nom 8.0, `recognize` loses it when a run of characters ends the input.
fn recognize<'a>(mut parser: impl Parser<&'a str, Error = ()>) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    move |input: &'a str| parser.parse(input).map(|(rest, _)| (rest, &input[..input.len() - rest.len()]))
}

/// Skips spaces, and what LaTeX has for the eye alone.
#[inline]
fn space(mut input: &str) -> &str {
    loop {
        if input.as_bytes().first().is_some_and(|&byte| byte > b' ' && byte.is_ascii() && byte != b'\\') {
            return input;
        }
        input = input.trim_start();
        if !input.starts_with('\\') {
            return input;
        }
        match ["\\left", "\\right", "\\displaystyle", "\\,", "\\;", "\\!", "\\ ", "\\\n"]
            .iter()
            .find_map(|skipped| input.strip_prefix(skipped))
        {
            Some(rest) => input = rest,
            None => return input,
        }
    }
}

#[inline]
fn sign(input: &str) -> Option<(&str, bool)> {
    let mut chars = input.chars();
    let negative = match chars.next()? {
        '+' => false,
        '-' | '−' | '–' => true,
        _ => return None,
    };
    Some((chars.as_str(), negative))
}

#[inline(always)]
fn strip_any<'a>(input: &'a str, prefixes: &[&str]) -> Option<&'a str> {
    prefixes
        .iter()
        .filter(|prefix| prefix.as_bytes().first() == input.as_bytes().first())
        .find_map(|prefix| input.strip_prefix(prefix))
}

/// Digits written small, as plain ones.
fn small_digits<'a>(input: &'a str, digits: &str) -> Option<(&'a str, String)> {
    let (rest, run) = token(take_while1(|c: char| !c.is_ascii() && digits.contains(c)), input)?;
    Some((
        rest,
        run.chars().filter_map(|c| char::from_digit(digits.chars().position(|digit| digit == c)? as u32, 10)).collect(),
    ))
}

impl<'a> Grammar<'a, '_> {
    pub fn entry(&self) -> Parsed<Expr<'a>> {
        if self.span.is_empty() {
            return Err(Fault::new(self.span.at, "this entry is empty").hint("write 0 for a zero"));
        }
        let (rest, entry) = self.sum(self.span.text, 0)?;
        if space(rest).is_empty() { Ok(entry) } else { Err(self.unexpected(space(rest))) }
    }

    fn at(&self, rest: &str) -> usize {
        self.span.at + self.span.text.len() - rest.len()
    }

    fn unexpected(&self, rest: &str) -> Box<Fault> {
        let message = rest
            .chars()
            .next()
            .map_or_else(|| "the entry ends too early".into(), |c| format!("`{}` cannot stand here", c.escape_debug()));
        Fault::new(self.at(rest), message)
            .hint(hint_for(rest).unwrap_or("entries are made of numbers, names, + - * / ^ and brackets"))
    }

    fn two_readings(&self, rest: &str, first: &str, second: &str) -> Box<Fault> {
        Fault::new(self.at(rest), format!("this has two readings: {first}, or {second}"))
    }

    fn sum(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        let (mut rest, first) = self.product(input, depth)?;
        if sign(space(rest)).is_none() {
            return Ok((rest, first));
        }
        let mut terms = vec![first];
        while let Some((after, negative)) = sign(space(rest)) {
            if self.spaces_are_ambiguous
                && depth == 0
                && rest.starts_with(' ')
                && !after.starts_with(char::is_whitespace)
            {
                return Err(self
                    .two_readings(space(rest), "one entry", "two")
                    .hint("put a comma between entries, or a space on both sides of the sign"));
            }
            let term;
            (rest, term) = self.product(after, depth)?;
            terms.push(if negative { term.negated() } else { term });
        }
        Ok((rest, Expr::sum(terms)))
    }

    fn product(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        let ((mut rest, mut product), mut divisor) = (self.signed(input, depth)?, None::<&str>);
        loop {
            let (next, factor) = (space(rest), |input| self.signed(input, depth));
            if next.is_empty() || sign(next).is_some() || next.starts_with("\\over") {
                return Ok((rest, product));
            }
            let (after, value) = if let Some(after) =
                strip_any(next, &["*", ".*", "·", "⋅", "×", "\\cdot", "\\times", "\\*"])
                    .filter(|_| !next.starts_with("\\cdots"))
            {
                divisor = None;
                factor(after)?
            } else if let Some(after) = strip_any(next, &["//", "/", "./", "÷"]) {
                divisor = Some(after);
                factor(after).and_then(|(after, value)| Ok((after, value.power(-1, self.at(next), self.limits)?)))?
            } else if next.starts_with(|c: char| c.is_alphabetic() || "_(\\√{%".contains(c)) {
                let (after, value) = self.power(next, depth)?;
                let between = |from: &'a str, to: &str| crate::error::abridged(from[..from.len() - to.len()].trim());
                if let Some(divisor) = divisor {
                    let (quotient, top, bottom, last) =
                        (between(input, rest), between(input, divisor), between(divisor, rest), between(next, after));
                    return Err(self
                        .two_readings(next, &format!("({quotient})*{last}"), &format!("{top}({bottom}*{last})"))
                        .hint("write one of them"));
                }
                if self.spaces_are_ambiguous && depth == 0 && next.len() < rest.len() {
                    return Err(self
                        .two_readings(next, "a product", "two entries")
                        .hint("write `*` between factors, and a comma between entries"));
                }
                (after, value)
            } else if next.starts_with(|c: char| c.is_ascii_digit()) {
                return Err(Fault::new(self.at(next), "an operator or a separator is missing before this number")
                    .hint("part all entries the same way"));
            } else {
                return Ok((rest, product));
            };
            (rest, product) = (after, product.times(value));
        }
    }

    fn signed(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        let (mut rest, mut negative) = (space(input), false);
        while let Some((after, minus)) = sign(rest) {
            (rest, negative) = (space(after), negative != minus);
        }
        self.power(rest, depth).map(|(rest, value)| (rest, if negative { value.negated() } else { value }))
    }

    fn power(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        if depth > self.limits.nesting {
            return Err(Fault::limit(
                self.at(input),
                format!("the nesting is past the limit of {} levels", self.limits.nesting),
            ));
        }
        let (rest, base) = self.atom(input, depth)?;
        let (after, exponent) = if let Some(after) = strip_any(space(rest), &["^", "**", ".^"]) {
            self.signed(after, depth + 1)?
        } else if let Some((after, digits)) = (!rest.as_bytes().first().is_none_or(u8::is_ascii))
            .then(|| small_digits(rest.strip_prefix(['⁻', '⁺']).unwrap_or(rest), SUPERSCRIPTS))
            .flatten()
        {
            let value = Expr::number(digits.parse::<Integer>().unwrap_or_default().into());
            (after, if rest.starts_with('⁻') { value.negated() } else { value })
        } else {
            return Ok((rest, base));
        };
        Ok((after, base.raised(&exponent, self.at(rest), self.limits)?))
    }

    fn close(&self, rest: &'a str, bracket: char) -> Parsed<&'a str> {
        space(rest).strip_prefix(bracket).ok_or_else(|| {
            if space(rest).is_empty() {
                Fault::new(self.at(rest), format!("a `{bracket}` is missing"))
            } else {
                self.unexpected(space(rest))
            }
        })
    }

    fn bracketed(&self, input: &'a str, close: char, depth: usize) -> Step<'a, Expr<'a>> {
        let (mut rest, mut value) = self.sum(input, depth + 1)?;
        if let Some(after) =
            space(rest).strip_prefix("\\over").filter(|after| close == '}' && !after.starts_with(char::is_alphabetic))
        {
            let (after, denominator) = self.sum(after, depth + 1)?;
            (rest, value) = (after, value.times(denominator.power(-1, self.at(rest), self.limits)?));
        }
        Ok((self.close(rest, close)?, value))
    }

    fn atom(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        match input.chars().next() {
            Some('0'..='9' | '.') => self.number(input),
            Some('(') => self.bracketed(&input[1..], ')', depth),
            Some('{') => self.bracketed(&input[1..], '}', depth),
            Some('\\') => self.command(input, depth),
            Some('√') => self
                .power(space(&input['√'.len_utf8()..]), depth + 1)
                .and_then(|(rest, value)| Ok((rest, value.sqrt(self.at(input))?))),
            Some('%') if input.starts_with("%i") && !input[2..].starts_with(char::is_alphanumeric) => {
                Ok((&input[2..], Expr::imaginary_unit()))
            }
            _ => {
                let is_letter = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_';
                let (rest, name) = token(take_while1(is_letter), input).ok_or_else(|| self.unexpected(input))?;
                self.named(input, rest, name.into(), depth)
            }
        }
    }

    fn number(&self, input: &'a str) -> Step<'a, Expr<'a>> {
        // Most numbers are short integers that plainly end.
        if let Some((small, length)) = leading_integer(input.as_bytes())
            && input.as_bytes().get(length).is_none_or(|next| b" */)+-^".contains(next))
        {
            return Ok((&input[length..], Expr::number(Integer::from(small).into())));
        }
        let point = if self.decimal_comma { ',' } else { '.' };
        let exponent = opt((one_of("eE"), recognize((opt(one_of("+-")), digit1))));
        // Mathematica breaks long numbers with a backslash at the end of the line.
        let whole = recognize((digit0, nom::multi::many0_count((nom::bytes::complete::tag("\\\n"), digit1))));
        let (rest, (whole, places, exponent)) =
            token((whole, opt((char(point), digit0)), exponent), input).ok_or_else(|| self.unexpected(input))?;
        let (is_float, places) = (places.is_some(), places.map_or("", |places| places.1));
        let mut value: Integer =
            [whole.replace("\\\n", "").as_str(), places].concat().parse().map_err(|_| self.unexpected(input))?;
        let shift = exponent.map_or(0.0, |(_, digits)| digits.parse().unwrap_or(f64::INFINITY)) - places.len() as f64;
        let mut denominator = Integer::ONE;
        if shift != 0.0 {
            check_bytes(shift.abs() * 0.42, self.at(input), self.limits)?;
            *(if shift > 0.0 { &mut value } else { &mut denominator }) *= Integer::from(10).pow(shift.abs() as usize);
        }
        let number = Expr::number(if shift < 0.0 {
            QQ.fraction(&value, &denominator).ok_or_else(|| self.unexpected(input))?
        } else {
            value.into()
        });
        // NumPy prints complex numbers as `1.+2.j`, and Python as `(1+2j)`.
        match rest
            .strip_prefix('j')
            .filter(|after| !after.starts_with(char::is_alphanumeric) && !self.symbols.iter().any(|name| name == "j"))
        {
            Some(after) if is_float => Ok((after, number.times(Expr::imaginary_unit()))),
            Some(_) => Err(self
                .two_readings(rest, "an imaginary number", "a multiple of the variable j")
                .hint("write `*I` or `*j`")),
            None => Ok((rest, number)),
        }
    }

    /// What starts with a backslash: a LaTeX command, or a Mathematica letter.
    fn command(&self, input: &'a str, depth: usize) -> Step<'a, Expr<'a>> {
        let letters = || take_while1(|c: char| c.is_ascii_alphabetic());
        if let Some((rest, (_, name, _))) = token((char('['), letters(), char(']')), &input[1..]) {
            let plain = name.trim_start_matches("Curly");
            let plain = plain.strip_prefix("Capital").map_or_else(|| plain.to_lowercase(), str::to_owned);
            return match greek_letter(&if name.starts_with("Curly") { format!("var{plain}") } else { plain }) {
                _ if name == "ImaginaryI" => Ok((rest, Expr::imaginary_unit())),
                Some(letter) => self.named(input, rest, letter.to_string().into(), depth),
                None => Err(Fault::new(self.at(input), format!("the character \\[{name}] is not known"))),
            };
        }
        let (rest, name) = token(letters(), &input[1..]).ok_or_else(|| self.unexpected(input))?;
        let argument = |input: &'a str| match space(input).chars().next().and_then(|c| c.to_digit(10)) {
            Some(digit) => Ok((&space(input)[1..], Expr::number(Integer::from(digit).into()))),
            None => {
                self.bracketed(space(input).strip_prefix('{').ok_or_else(|| self.unexpected(space(input)))?, '}', depth)
            }
        };
        match name {
            "frac" | "dfrac" | "tfrac" => {
                let (rest, numerator) = argument(rest)?;
                argument(rest).and_then(|(after, denominator)| {
                    Ok((after, numerator.times(denominator.power(-1, self.at(rest), self.limits)?)))
                })
            }
            "sqrt" => argument(rest).and_then(|(rest, value)| Ok((rest, value.sqrt(self.at(input))?))),
            "mathrm" | "mathit" | "text" => match token(
                (char('{'), take_while1(|c: char| c.is_alphanumeric() || "\\_".contains(c)), char('}')),
                rest,
            ) {
                Some((after, (_, name, _))) if !name.starts_with(|c: char| c.is_numeric()) => {
                    self.named(input, after, name.replace('\\', "").into(), depth)
                }
                _ => argument(rest),
            },
            _ => match greek_letter(name) {
                Some(letter) => self.named(input, rest, letter.to_string().into(), depth),
                None => Err(Fault::new(self.at(input), format!("the command \\{name} is not supported"))
                    .hint(hint_for(name).unwrap_or("entries are rational functions"))),
            },
        }
    }

    /// What a name starts: a variable with its subscript, a constant, or a call.
    fn named(&self, input: &'a str, mut rest: &'a str, mut name: Cow<'a, str>, depth: usize) -> Step<'a, Expr<'a>> {
        let word = || take_while1(|c: char| c.is_alphabetic() || c.is_ascii_digit());
        let braces = || {
            token(recognize((opt(char('_')), char('{'), word(), char('}'))), rest)
                .filter(|(_, text): &(&str, &str)| name.ends_with('_') != text.starts_with('_'))
        };
        if !rest.is_empty() && !rest.starts_with(['^', ' ', '*']) {
            let braced: Option<(&str, &str)> = braces().or_else(|| token(recognize((char('_'), word())), rest));
            if let Some((after, subscript)) = braced
                .map(|(after, text)| (after, text.replace(['{', '}'], "")))
                .or_else(|| small_digits(rest, SUBSCRIPTS).map(|(after, digits)| (after, format!("_{digits}"))))
            {
                (rest, name) = (after, (name.into_owned() + &subscript).into());
            }
        }
        let is_symbol = self.symbols.iter().any(|symbol| *symbol == name);
        let is_unit = !is_symbol && ["I", "i", "im", "ⅈ"].contains(&&*name);
        let is_known_function =
            ["sin", "cos", "tan", "exp", "log", "ln", "sqrt", "Sqrt", "abs"].contains(&&*name) && !is_symbol;
        let opening = if is_known_function { space(rest) } else { rest };
        let Some(close) = [('(', ')'), ('[', ']')]
            .into_iter()
            .find(|pair| opening.starts_with(pair.0) && !is_unit)
            .map(|pair| pair.1)
        else {
            if NOT_NUMBERS.contains(&&*name) && !is_symbol || is_known_function {
                return Err(Fault::new(self.at(input), format!("`{name}` is no number and no variable"))
                    .hint(format!("if it is a variable, list it among the symbols: `--symbols {name}`")));
            }
            self.read_i_as_unit.set(self.read_i_as_unit.get() || is_unit && name == "i");
            return Ok((rest, if is_unit { Expr::imaginary_unit() } else { Expr::variable(name) }));
        };
        match &*name {
            "sqrt" | "Sqrt" => self
                .bracketed(&opening[1..], close, depth)
                .and_then(|(rest, value)| Ok((rest, value.sqrt(self.at(input))?))),
            "Integer" => self.bracketed(&opening[1..], close, depth),
            "Rational" | "Fraction" => {
                let (rest, numerator) = self.bracketed(&opening[1..], ',', depth)?;
                self.bracketed(rest, close, depth).and_then(|(after, denominator)| {
                    Ok((after, numerator.times(denominator.power(-1, self.at(rest), self.limits)?)))
                })
            }
            "Mod" => Err(Fault::new(self.at(input), "the function `Mod` is not supported")
                .hint("lift the entries, and give the modulus with `--mod`")),
            _ => {
                let product =
                    if is_known_function { String::new() } else { format!(", or write `{name}*(…)` for a product") };
                let hint = format!("as a free symbol it could give a wrong rank; replace it by a variable{product}");
                Err(Fault::new(self.at(input), format!("the function `{name}` is not supported")).hint(hint))
            }
        }
    }
}
