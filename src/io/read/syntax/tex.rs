//! The TeX that may stand in an entry: groups, fractions, roots, Greek letters and subscripts.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{alpha1, char, multispace0};
use nom::sequence::{delimited, preceded};

use super::parser::{Parser, Step};
use super::rules::{Juxtaposition, Spacing};
use super::tokens::{self, Lexed, lex, taken};
use super::tree::{Node, Value};
use crate::dynamic::name::{continues_word, is_word};
use crate::io::greek;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, PRINTED_IN_PART, excerpt, is_ellipsis};
use crate::io::read::options::InputFormat;
use crate::ring::functions::Function;

/// Commands that make a name of their argument.
const FONTS: [&str; 7] = [
    "mathrm",
    "mathit",
    "text",
    "textrm",
    "textit",
    "operatorname",
    "mbox",
];

/// Accents that make another name, with their combining marks. A bar could be a conjugate, and is refused.
const ACCENTS: [(&str, char); 4] = [
    ("dot", '\u{307}'),
    ("ddot", '\u{308}'),
    ("hat", '\u{302}'),
    ("tilde", '\u{303}'),
];

/// Commands that end an entry.
const ENDS: [&str; 9] = [
    "over", "end", "cr", "quad", "qquad", "pmod", "bmod", "mod", "in",
];

pub fn command(input: &str) -> Lexed<'_, &str> {
    preceded(char('\\'), alpha1).parse(input)
}

/// `\mathrm{abc}`, or plain TeX's `{\it abc}`, as what is inside.
fn in_font(input: &str) -> Option<(&str, &str)> {
    let inside = || take_while1(|c: char| c != '{' && c != '}');
    let switch = (char('{'), alt((tag("\\it "), tag("\\rm "))));
    if let Some(found) = lex(delimited(switch, inside(), char('}')), input) {
        return Some(found);
    }
    let (rest, _) = lex(command, input).filter(|(_, font)| FONTS.contains(font))?;
    lex(
        delimited((multispace0, char('{')), inside(), char('}')),
        rest,
    )
}

/// Letters, digits and Greek commands as one word, or `None` if there is anything else.
fn joined(mut text: &str) -> Option<String> {
    let mut word = String::new();
    loop {
        let next = text.trim_start();
        // `a_{1 2}` is not `a_{12}`.
        if next.len() < text.len()
            && word.ends_with(|c: char| c.is_ascii_digit())
            && next.starts_with(|c: char| c.is_ascii_digit())
        {
            word.push('_');
        }
        if next.is_empty() {
            return (!word.is_empty()).then_some(word);
        }
        text = if let Some(rest) = next.strip_prefix("\\_") {
            word.push('_');
            rest
        } else if let Some((rest, inside)) = in_font(next) {
            word.push_str(&joined(inside)?);
            rest
        } else if let Some((rest, name)) = lex(command, next) {
            word.push(greek::letter(name)?);
            rest
        } else {
            let (rest, run) = lex(take_while1(continues_word), next)?;
            word.push_str(run);
            rest
        };
    }
}

impl<'a> Parser<'a> {
    pub fn is_latex(&self) -> bool {
        self.dialect.format == InputFormat::Latex
    }

    /// Whether a group, a command or a letter of Mathematica's starts a factor here.
    pub fn starts_tex_factor(&self, input: &str) -> bool {
        if input.starts_with("\\[") {
            return !self.is_latex();
        }
        let has_tex = self.allows_native || self.dialect.juxtaposition == Juxtaposition::Anywhere;
        let is_factor = input.starts_with('{')
            || lex(command, input).is_some_and(|(_, name)| !ENDS.contains(&name));
        is_factor && has_tex
            || self.is_latex() && (input.starts_with('[') || input.starts_with("\\{"))
    }

    /// `{a}` or `{a \over b}`.
    fn group(&mut self, input: &'a str) -> Step<'a, Expr<'a>> {
        self.nested(Spacing::Free, input, |parser| {
            let (mut rest, mut value) = parser.scalar_at(&input[1..])?;
            let next = parser.space(rest);
            if let Some((after, "over")) = lex(command, next) {
                let (after, divisor) = parser.scalar_at(after)?;
                value = value.over(divisor, next.into(), parser.limits())?;
                rest = after;
            }
            Ok((parser.close(rest, "}", input)?, value))
        })
    }

    /// The argument of a command: a group, one digit or one letter.
    pub(super) fn argument(&mut self, input: &'a str) -> Step<'a, Expr<'a>> {
        let input = self.blank_lines(input);
        match input.chars().next() {
            Some('{') => self.group(input),
            Some(digit @ '0'..='9') => Ok((&input[1..], Expr::integer(digit as u8 - b'0'))),
            Some(letter) if letter.is_ascii_alphabetic() => {
                Ok((&input[1..], self.entry(&input[..1])?))
            }
            _ => match lex(command, input) {
                Some((rest, name)) if greek::letter(name).is_some() => {
                    Ok((rest, self.entry(taken(input, rest))?))
                }
                _ => Err(Fault::unexpected(input)),
            },
        }
    }

    /// The word that a Greek command, a font or an accent makes.
    pub fn tex_word(&mut self, input: &'a str) -> Option<(&'a str, String)> {
        if let Some((rest, inside)) = in_font(input) {
            return joined(inside)
                .filter(|word| is_word(word))
                .map(|word| (rest, word));
        }
        let (rest, name) = lex(command, input)?;
        if let Some(letter) = greek::letter(name) {
            return Some((rest, letter.to_string()));
        }
        let (_, accent) = ACCENTS.iter().find(|accent| accent.0 == name)?;
        let (inside, rest) = tokens::bracket(rest.trim_start(), b'{', b'}')?;
        let letter = joined(inside).filter(|word| is_word(word) && word.chars().count() == 1)?;
        Some((rest, format!("{letter}{accent}")))
    }

    /// What a word in a font is, if it is no variable.
    pub fn tex_constant(&mut self, spelled: &'a str, word: &str) -> Option<Value<'a>> {
        if self.is_declared(word) && !(word == "i" && spelled.starts_with("\\mathrm")) {
            return None;
        }
        match word {
            "i" | "I" | "im" => Some(Value::Scalar(Expr::imaginary_unit())),
            _ if Self::is_no_variable(word) => Some(Value::NoNumber(spelled)),
            _ => None,
        }
    }

    /// What starts with a backslash or a brace.
    pub fn tex_atom(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        self.mark_own();
        if let Some((rest, word)) = self.tex_word(input) {
            return match self.tex_constant(taken(input, rest), &word) {
                Some(value) => Ok((rest, Node::new(input, value))),
                None => self.variable(input, word.into(), rest),
            };
        }
        let (rest, value) = match lex(command, input) {
            None if input.starts_with('{') => self.group(input)?,
            None => return Err(Fault::unexpected(input)),
            Some((rest, "frac" | "dfrac" | "tfrac" | "cfrac" | "nicefrac")) => {
                let (middle, numerator) = self.argument(rest)?;
                let (rest, denominator) = self.argument(middle)?;
                (
                    rest,
                    numerator.over(denominator, middle.into(), self.limits())?,
                )
            }
            Some((rest, "sqrt")) if !rest.trim_start().starts_with('[') => {
                let (rest, radicand) = self.argument(rest)?;
                (rest, radicand.sqrt(input.into())?)
            }
            Some((rest, "sqrt")) => {
                let (order, rest) = tokens::bracket(rest.trim_start(), b'[', b']')
                    .ok_or_else(|| Fault::unclosed(rest.trim_start()))?;
                let exponent = self.entry(order)?.power(-1, order.into(), self.limits())?;
                let (rest, radicand) = self.argument(rest)?;
                (
                    rest,
                    radicand.raised(&exponent, input.into(), self.limits())?,
                )
            }
            Some((rest, name)) if Function::named(name).is_some() => {
                self.tex_function(input, name, rest)?
            }
            Some((rest, "imath")) => (rest, Expr::imaginary_unit()),
            Some((rest, "mathbf" | "boldsymbol" | "bm" | "mathrm" | "text" | "boxed")) => {
                self.argument(rest)?
            }
            Some((_, name)) => {
                let hint = if is_ellipsis(input) {
                    PRINTED_IN_PART
                } else {
                    "the functions that are read are exp, sin, cos, tan, sinh, cosh, tanh and roots"
                };
                return Err(
                    Fault::new(input, format!("the command \\{name} is not supported")).hint(hint),
                );
            }
        };
        Ok((rest, Node::scalar(input, value)))
    }

    /// `word` with the subscript that follows its `_`. A word joins the name, and any other is an index.
    pub fn tex_subscript(&mut self, word: String, input: &'a str) -> Step<'a, String> {
        if let Some((inside, rest)) = tokens::bracket(input, b'{', b'}') {
            if let Some(subscript) = joined(inside) {
                return Ok((rest, format!("{word}_{subscript}")));
            }
            let (rest, indices) = self.indices(input, "}")?;
            return Ok((rest, word + &indices));
        }
        if let Some((rest, subscript)) = self.tex_word(input) {
            return Ok((rest, format!("{word}_{subscript}")));
        }
        let (rest, run) = lex(take_while1(char::is_alphanumeric), input)
            .ok_or_else(|| Fault::unexpected(input))?;
        if !self.is_latex() {
            return Ok((rest, format!("{word}_{run}")));
        }
        // TeX takes one character.
        let (first, others) = run.split_at(run.chars().next().map_or(0, char::len_utf8));
        if others.starts_with(|c: char| c.is_ascii_digit()) {
            let others = excerpt(others);
            let fault = Fault::two_readings(
                input,
                &format!("{word}_{{{first}{others}}}"),
                &format!("{word}_{first}*{others}"),
            );
            return Err(fault.hint("put the subscript in braces"));
        }
        Ok((&input[first.len()..], format!("{word}_{first}")))
    }
}
