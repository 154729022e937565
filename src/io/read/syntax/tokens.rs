//! Small `nom` parsers for tokens and lines. Each gives what follows the token, and perhaps the token.

use nom::bytes::complete::{tag, take_until, take_while1};
use nom::character::complete::{char, digit1, one_of, space0};
use nom::combinator::opt;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::rules::Comment;
use crate::dynamic::name::{continues_word, starts_word};

pub type Lexed<'a, T> = IResult<&'a str, T, ()>;

/// Runs a `nom` parser.
#[inline]
pub fn lex<'a, T>(
    mut parser: impl Parser<&'a str, Output = T, Error = ()>,
    input: &'a str,
) -> Option<(&'a str, T)> {
    parser.parse(input).ok()
}

/// What follows the text that `parser` takes.
pub fn after<'a>(parser: impl Parser<&'a str, Error = ()>, input: &'a str) -> Option<&'a str> {
    lex(parser, input).map(|(rest, _)| rest)
}

/// The part of `input` before `rest`, which is an end of it.
#[inline]
pub fn taken<'a>(input: &'a str, rest: &str) -> &'a str {
    &input[..input.len() - rest.len()]
}

/// The text that `parser` takes. In nom 8.0, `recognize` loses it when a run of characters ends the input.
pub fn text_of<'a>(
    mut parser: impl Parser<&'a str, Error = ()>,
) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    move |input: &'a str| {
        parser
            .parse(input)
            .map(|(rest, _)| (rest, taken(input, rest)))
    }
}

/// A token with any spaces before it.
pub fn spaced<'a>(token: &'static str) -> impl Parser<&'a str, Output = &'a str, Error = ()> {
    preceded(space0, tag(token))
}

#[inline]
pub fn word(input: &str) -> Lexed<'_, &str> {
    if !input.starts_with(starts_word) {
        return Err(nom::Err::Error(()));
    }
    take_while1(continues_word).parse(input)
}

/// What follows `keyword`, if that is a whole word.
pub fn keyword<'a>(input: &'a str, keyword: &str) -> Option<&'a str> {
    input
        .strip_prefix(keyword)
        .filter(|rest| !rest.starts_with(continues_word))
}

/// A whole number after any spaces. One that is too large for a size is the largest size.
pub fn size(input: &str) -> Lexed<'_, usize> {
    preceded(space0, digit1)
        .map(|digits: &str| digits.parse().unwrap_or(usize::MAX))
        .parse(input)
}

/// `3×4` or `3x4`.
pub fn shape(input: &str) -> Lexed<'_, (usize, usize)> {
    (size, preceded((space0, one_of("×x")), size)).parse(input)
}

pub fn signed_digits(input: &str) -> Lexed<'_, &str> {
    text_of((opt(one_of("+-")), digit1)).parse(input)
}

/// What follows a sign, and whether it is a minus.
#[inline]
pub fn sign(input: &str) -> Option<(&str, bool)> {
    let mut chars = input.chars();
    let is_minus = match chars.next()? {
        '+' => false,
        '-' | '−' | '–' => true,
        _ => return None,
    };
    Some((chars.as_str(), is_minus))
}

/// The inside of a string that starts with one of `quotes`.
pub fn string<'a>(input: &'a str, quotes: &str) -> Option<(&'a str, &'a str)> {
    let (_, quote) = lex(one_of(quotes), input)?;
    let mark = &input[..quote.len_utf8()];
    lex(delimited(char(quote), take_until(mark), char(quote)), input)
}

/// Digits written small, as plain ones. `digits` lists the ten of them.
pub fn small_digits<'a>(input: &'a str, digits: &str) -> Option<(&'a str, String)> {
    let (rest, run) = lex(
        take_while1(|c: char| !c.is_ascii() && digits.contains(c)),
        input,
    )?;
    let plain = |c: char| char::from_digit(digits.chars().position(|digit| digit == c)? as u32, 10);
    Some((rest, run.chars().filter_map(plain).collect()))
}

/// The first line, and what follows it from its line end on.
#[inline]
pub fn split_line(input: &str) -> (&str, &str) {
    input.split_at(memchr::memchr(b'\n', input.as_bytes()).unwrap_or(input.len()))
}

/// The next line that is not blank, and what follows it from its line end on.
pub fn next_line(mut input: &str) -> Option<(&str, &str)> {
    loop {
        let (line, rest) = split_line(input);
        if !line.trim_start().is_empty() {
            return Some((line, rest));
        }
        input = rest.strip_prefix('\n')?;
    }
}

/// The lines that are not blank.
pub fn filled_lines(mut input: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (line, rest) = next_line(input)?;
        input = rest;
        Some(line)
    })
}

/// What is inside the bracket that `input` starts with, and what follows its partner.
pub fn bracket(input: &str, open: u8, close: u8) -> Option<(&str, &str)> {
    let bytes = input.as_bytes();
    if bytes.first() != Some(&open) {
        return None;
    }
    let mut depth = 0usize;
    for at in memchr::memchr2_iter(open, close, bytes) {
        depth = if bytes[at] == open {
            depth + 1
        } else {
            depth - 1
        };
        if depth == 0 {
            return Some((&input[1..at], &input[at + 1..]));
        }
    }
    None
}

/// The position of the first of `marks` that is outside brackets, unless a bracket closes first.
pub fn find_outside(text: &str, marks: &[u8]) -> Option<usize> {
    let mut depth = 0usize;
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'0'..=b'9' => {}
            _ if depth == 0 && marks.contains(&byte) => return Some(at),
            b'(' | b'[' | b'{' => depth += 1,
            b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// What follows a comment that `input` starts with.
#[inline]
pub fn comment(comment: Comment, input: &str) -> Option<&str> {
    match comment {
        Comment::Line(mark) => Some(split_line(input.strip_prefix(mark)?).1),
        Comment::Continuation(mark) => split_line(input.strip_prefix(mark)?).1.strip_prefix('\n'),
        Comment::Block(open, close) => after((tag(open), take_until(close), tag(close)), input),
        Comment::Nested(open, close) => nested_comment(input.strip_prefix(open)?, open, close),
        Comment::Other(first, skip) if input.as_bytes().first() == Some(&first) => skip(input),
        Comment::Other(..) => None,
    }
}

fn nested_comment<'a>(mut input: &'a str, open: &str, close: &str) -> Option<&'a str> {
    let mut depth = 1usize;
    while depth > 0 {
        if let Some(rest) = input.strip_prefix(close) {
            depth -= 1;
            input = rest;
        } else if let Some(rest) = input.strip_prefix(open) {
            depth += 1;
            input = rest;
        } else {
            input = &input[input.chars().next()?.len_utf8()..];
        }
    }
    Some(input)
}

/// Skips a command that TeX has for the eye alone.
pub fn tex_space(input: &str) -> Option<&str> {
    const WORDS: [&str; 15] = [
        "left",
        "right",
        "displaystyle",
        "textstyle",
        "scriptstyle",
        "big",
        "Big",
        "bigl",
        "bigr",
        "Bigl",
        "Bigr",
        "bigg",
        "biggl",
        "biggr",
        "thinspace",
    ];
    let rest = input.strip_prefix('\\')?;
    let word = lex(nom::character::complete::alpha1, rest).filter(|(_, word)| WORDS.contains(word));
    word.map(|(rest, _)| rest)
        .or_else(|| rest.strip_prefix([',', ';', ':', '!', ' ', '\n']))
}

pub fn starts_with_any(line: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| line.starts_with(start))
}

/// Whether one of `marks` is in `line`, and not as the end of a longer word.
pub fn has_any(line: &str, marks: &[&str]) -> bool {
    let is_whole = |(at, mark): (usize, &str)| {
        !(mark.starts_with(starts_word) && line[..at].ends_with(continues_word))
    };
    marks
        .iter()
        .any(|mark| line.match_indices(mark).any(is_whole))
}

/// A shape or a position, with the rows first.
pub type Pair = (usize, usize);
