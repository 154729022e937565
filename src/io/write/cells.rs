//! The text of one entry.

use crate::dynamic::name::Name;
use crate::dynamic::value::Table;
use crate::ring::functions::Function;

/// Appends an entry; with `decimals`, its fractions are written as decimals where that is exact.
pub(in crate::io) fn push_cell(
    table: &dyn Table,
    i: usize,
    j: usize,
    decimals: bool,
    out: &mut String,
) {
    let start = out.len();
    if decimals {
        table.write_scaled(i, j, out);
    } else {
        table.write(i, j, out);
    }
    if decimals || table.is_rounded() {
        let plain = out.split_off(start);
        for token in tokens(&plain) {
            out.push_str(&decimal(token).unwrap_or_else(|| token.to_owned()));
        }
    }
}

pub(in crate::io) fn cell(table: &dyn Table, i: usize, j: usize, decimals: bool) -> String {
    let mut text = String::new();
    push_cell(table, i, j, decimals, &mut text);
    text
}

/// The entries of a table of one row.
pub(in crate::io) fn row_of(table: &dyn Table) -> Vec<String> {
    (0..table.shape().1)
        .map(|j| cell(table, 0, j, false))
        .collect()
}

pub(super) fn decimal(fraction: &str) -> Option<String> {
    let (numerator, denominator) = fraction.split_once('/')?;
    let places = 4 * denominator.len();
    let denominator = denominator.parse().ok()?;
    let scaled = numerator.parse::<crate::Integer>().ok()?
        * crate::Integer::from(10)
            .pow(places)
            .div_exact(&denominator)?;
    let digits = scaled.to_string();
    let digits = "0".repeat((places + 1).saturating_sub(digits.len())) + &digits;
    let (whole, rest) = digits.split_at(digits.len() - places);
    Some(format!("{whole}.{}", rest.trim_end_matches('0')))
}

/// What stands above and below the bar, if an entry has one, without the brackets around either.
pub(super) fn as_quotient(entry: &str) -> Option<[&str; 2]> {
    let bar = tokens(entry)
        .take_while(|&token| token != "/")
        .map(str::len)
        .sum();
    let (above, below) = entry.split_at(bar);
    Some([above, below.strip_prefix('/')?].map(without_brackets))
}

fn without_brackets(text: &str) -> &str {
    let Some(inside) = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
    else {
        return text;
    };
    let mut depth = 0;
    for token in tokens(inside) {
        depth += i32::from(token == "(") - i32::from(token == ")");
        if depth < 0 {
            return text;
        }
    }
    inside
}

/// The function that `text` starts with, and what follows its opening bracket.
pub(super) fn as_call(text: &str) -> Option<(Function, &str)> {
    let bracket = text.bytes().take(5).position(|byte| byte == b'(')?;
    Some((Function::named(&text[..bracket])?, &text[bracket + 1..]))
}

/// Where the first bracket has closed.
fn end_of_bracket(text: &str) -> usize {
    let mut depth = 0;
    for at in memchr::memchr2_iter(b'(', b')', text.as_bytes()) {
        depth += if text.as_bytes()[at] == b'(' { 1 } else { -1 };
        if depth == 0 {
            return at + 1;
        }
    }
    text.len()
}

/// The pieces of an entry: a number or fraction, a name, a call, `2^(1/3)`, `^k`, or one other character.
pub(super) fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let run = |from: usize, test: fn(char) -> bool| {
            from + rest[from..].find(|c| !test(c)).unwrap_or(rest.len() - from)
        };
        let digits = |from: usize| run(from, |c| c.is_ascii_digit() || c == '.');
        let length = match rest.chars().next()? {
            '^' => run(2.min(rest.len()), |c| c.is_ascii_digit()),
            '0'..='9'
                if rest[digits(0)..]
                    .strip_prefix('/')
                    .is_some_and(|after| after.starts_with(|c: char| c.is_ascii_digit())) =>
            {
                digits(digits(0) + 1)
            }
            '0'..='9' if rest[digits(0)..].starts_with("^(") => end_of_bracket(rest),
            '0'..='9' => digits(0),
            _ if as_call(rest).is_some() => end_of_bracket(rest),
            c => Name::leading(rest).map_or(c.len_utf8(), |(_, after)| rest.len() - after.len()),
        };
        let token;
        (token, rest) = rest.split_at(length);
        Some(token)
    })
}
