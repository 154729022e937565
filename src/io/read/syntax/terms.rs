//! A shortcut for the terms of a long sum that differ only in their numbers, as `3*x^2` and `17*x^5` do.
//!
//! It knows no dialect. A spelling is trusted, within one sum, once the full grammar has given a term the value that
//! the shortcut would.

use super::parser::Parser;
use crate::io::read::expr::Expr;
use crate::io::read::integers::leading_integer;

/// `coefficient*name^exponent`, before the end of an entry or a spaced sign.
pub(super) struct PlainTerm<'a> {
    coefficient: i64,
    pub spelling: Spelling<'a>,
    exponent: i64,
    pub rest: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct Spelling<'a> {
    name: &'a str,
    power: &'a str,
    has_negative_exponent: bool,
}

impl Spelling<'_> {
    pub fn covers(self, other: Self) -> bool {
        self.name == other.name
            && self.power == other.power
            && (self.has_negative_exponent || !other.has_negative_exponent)
    }
}

/// Digits with no zero in front, which some systems read as octal.
fn unsigned(input: &str) -> Option<(&str, i64)> {
    let (value, length) = leading_integer(input.as_bytes())?;
    let is_plain = matches!(input.as_bytes()[0], b'1'..=b'9') || length == 1;
    is_plain.then(|| (&input[length..], value))
}

impl<'a> PlainTerm<'a> {
    fn at(input: &'a str) -> Option<Self> {
        let (rest, coefficient) = unsigned(input)?;
        let rest = rest.strip_prefix('*')?;
        let length = rest.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (name, rest) = rest.split_at(length);
        let power = ["^", "**"]
            .into_iter()
            .find(|power| rest.starts_with(power))?;
        let rest = &rest[power.len()..];
        let has_negative_exponent = rest.starts_with('-');
        let (rest, size) = unsigned(&rest[usize::from(has_negative_exponent)..])?;
        let ends = matches!(
            rest.as_bytes(),
            [] | [b',' | b']' | b'}' | b')', ..] | [b' ', b'+' | b'-', b' ', ..]
        );
        (ends && !name.is_empty()).then_some(Self {
            coefficient,
            spelling: Spelling {
                name,
                power,
                has_negative_exponent,
            },
            exponent: if has_negative_exponent { -size } else { size },
            rest,
        })
    }

    pub fn value(&self) -> Expr<'a> {
        Expr::term(self.coefficient, self.spelling.name, self.exponent)
    }
}

impl<'a> Parser<'a> {
    pub(super) fn plain_term(&self, input: &'a str) -> Option<PlainTerm<'a>> {
        // TeX raises only one digit.
        if self.is_latex() || self.decimal_comma {
            return None;
        }
        PlainTerm::at(input).filter(|term| term.exponent.unsigned_abs() <= self.limits().exponent)
    }

    /// Whether the `value` that the grammar found, up to `rest`, vouches for the spelling of `term`. A name that is
    /// bound to −x or to x² has some even powers in common with x.
    pub(super) fn vouches(&self, term: &PlainTerm<'a>, value: &Expr<'a>, rest: &str) -> bool {
        let is_telling =
            term.exponent % 2 != 0 || !self.scope.bindings.contains_key(term.spelling.name);
        is_telling
            && term.coefficient != 0
            && rest.len() == term.rest.len()
            && *value == term.value()
    }
}
