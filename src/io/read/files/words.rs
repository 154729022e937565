//! Lines of words, as the sparse text formats have them.

use nom::character::complete::one_of;
use nom::combinator::{eof, opt};
use nom::sequence::preceded;

use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::integers::whole_integer;
use crate::io::read::syntax::Parser;
use crate::io::read::syntax::tokens::{lex, signed_digits};

/// The words of a line that have not been taken yet.
pub struct Words<'a> {
    rest: &'a str,
    /// What the line should hold, for a message.
    expected: &'static str,
}

impl<'a> Words<'a> {
    pub fn of(line: &'a str, expected: &'static str) -> Self {
        Self {
            rest: line.trim_ascii(),
            expected,
        }
    }

    pub fn word(&mut self) -> Parsed<&'a str> {
        if self.rest.is_empty() {
            return Err(Fault::new(
                self.rest,
                format!("this line should hold {}", self.expected),
            ));
        }
        let length = self
            .rest
            .bytes()
            .position(|byte| byte.is_ascii_whitespace())
            .unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest.trim_ascii_start();
        Ok(word)
    }

    /// A whole number. One that is too large for a size is the largest size.
    pub fn count(&mut self) -> Parsed<usize> {
        let word = self.word()?;
        if !word.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(Fault::new(word, "a whole number should stand here"));
        }
        Ok(word.parse().unwrap_or(usize::MAX))
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn finish(self) -> Parsed<()> {
        if self.is_empty() {
            Ok(())
        } else {
            Err(Fault::new(self.rest, "the line should have ended here"))
        }
    }
}

/// A number as C and Fortran print it: `-1.5e2`, `1.5D+02`, or `0.1-100`, where the letter had no room.
pub fn printed_number<'a>(parser: &mut Parser<'a>, word: &'a str) -> Parsed<Expr<'a>> {
    if let Some(value) = whole_integer(word) {
        return Ok(Expr::integer(value));
    }
    parser.spend(3, word.into())?;
    let no_number = || Fault::new(word, format!("`{}` is no finite number", excerpt(word)));
    let (rest, mantissa) = parser
        .mantissa(word.strip_prefix(['-', '+']).unwrap_or(word))
        .ok_or_else(no_number)?;
    let is_bare_exponent =
        mantissa.places.is_some() && rest.len() == 4 && rest.starts_with(['+', '-']);
    let exponent = if is_bare_exponent {
        lex((opt(signed_digits), eof), rest)
    } else {
        lex((opt(preceded(one_of("eEdDqQ"), signed_digits)), eof), rest)
    };
    let value = parser.decimal(
        mantissa,
        exponent.ok_or_else(no_number)?.1.0.unwrap_or_default(),
    )?;
    Ok(if word.starts_with('-') {
        value.negated()
    } else {
        value
    })
}
