//! A comment that declares the ring: our `# ring: GF(7)[x]`, or `% Field: GF(7)` in a file of someone else's.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{char, digit1, space0};
use nom::combinator::{eof, opt};
use nom::sequence::{delimited, preceded};

use super::fault::{Fault, Parsed, excerpt};
use super::syntax::rings;
use super::syntax::tokens::{lex, split_line, starts_with_any};
use crate::Integer;
use crate::dynamic::Operation;
use crate::dynamic::declared::Declared;
use crate::dynamic::name::is_name;

const KEYS: [&str; 5] = ["ring", "field", "base ring", "modulus", "characteristic"];

/// The key before the colon at `at`, if only the mark of a comment stands before it on its line.
fn key_before(text: &str, at: usize) -> Option<&'static str> {
    let before = text[..at].trim_end_matches(' ');
    KEYS.into_iter().find(|key| {
        let Some(start) = before
            .len()
            .checked_sub(key.len())
            .filter(|&start| before.is_char_boundary(start))
        else {
            return false;
        };
        if !before[start..].eq_ignore_ascii_case(key) {
            return false;
        }
        let marked = before[..start].trim_end_matches(' ');
        let margin = marked.trim_end_matches(['#', '%', '\\', '(', '*', '/', '-']);
        let line_start = margin.trim_end_matches([' ', '\t', '"']);
        margin.len() < marked.len() && (line_start.is_empty() || line_start.ends_with('\n'))
    })
}

/// The number of residues in the spellings of other programs, and whether they name a field.
fn order(name: &str) -> Option<(&str, bool)> {
    let number = || {
        alt((
            delimited(char('('), digit1, char(')')),
            delimited(char('{'), digit1, char('}')),
            digit1,
        ))
    };
    let field = preceded(
        (
            alt((tag("GF"), tag("FF"), tag("F"), tag("FiniteField"))),
            opt(char('_')),
            space0,
        ),
        number(),
    );
    let quotient = delimited(
        alt((
            tag("ZZ/"),
            tag("Z/"),
            tag("Z_"),
            tag("Zmod"),
            tag("Integers"),
            tag("mod "),
        )),
        number(),
        opt(char('Z')),
    );
    let as_field = lex((field, eof), name).map(|(_, (digits, _))| (digits, true));
    as_field.or_else(|| lex((quotient, eof), name).map(|(_, (digits, _))| (digits, false)))
}

fn structure(key: &str, value: &str) -> Parsed<Option<Declared>> {
    // A spreadsheet quotes the line, cuts it at its commas and pads it.
    let name = value.replace('"', "").replace([';', '\t'], ",");
    let name = name
        .trim()
        .trim_end_matches("*)")
        .trim_end_matches("*/")
        .trim_end_matches([',', ' ', '.']);
    let is_number = ["modulus", "characteristic"].contains(&key)
        && name != "0"
        && name.parse::<Integer>().is_ok();
    if let Some((digits, is_field)) = order(name).or(is_number.then_some((name, false))) {
        let modulus: Integer = digits.parse().unwrap_or_default();
        rings::finite(&modulus, is_field, value.into())?;
        return Ok(Some(Declared {
            modulus: Some(modulus),
            ..Declared::default()
        }));
    }
    if let Some(structure) = Declared::parse(name)
        .filter(|structure| structure.variables.iter().all(|name| is_name(name)))
    {
        if let Some(modulus) = &structure.modulus {
            rings::finite(modulus, false, value.into())?;
        }
        return Ok(Some(structure));
    }
    if starts_with_any(
        name,
        &[
            "GF(",
            "GF ",
            "GF_",
            "F_",
            "Z/",
            "ZZ/",
            "Z_",
            "Zmod",
            "Finite Field",
            "finite field",
        ],
    ) {
        return Err(rings::not_supported(
            value.trim_start().into(),
            &excerpt(name),
        ));
    }
    Ok(None)
}

/// The ring in the title of a printed result, `# ldu over GF(7): …`, if its entries do not tell it.
fn in_title(text: &str) -> Option<Declared> {
    let comment = text.trim_start().strip_prefix(['#', '%', '\\', '('])?;
    let (operation, rest) = split_line(comment)
        .0
        .trim_start_matches(['\\', '*', ' '])
        .split_once(" over ")?;
    operation.parse::<Operation>().ok()?;
    let ring_and_contour = rest.split_once(": ")?.0;
    let name = ring_and_contour
        .split(", radius ")
        .next()?
        .split(", on the ")
        .next()?;
    let Declared {
        modulus, relations, ..
    } = Declared::parse(name)?;
    (modulus.is_some() || !relations.is_empty()).then(|| Declared {
        modulus,
        relations,
        ..Declared::default()
    })
}

pub(super) fn declared_ring(text: &str) -> Parsed<Declared> {
    let mut declared = in_title(text);
    for at in memchr::memchr_iter(b':', text.as_bytes()) {
        let Some(key) = key_before(text, at) else {
            continue;
        };
        let value = split_line(&text[at + 1..]).0;
        let Some(structure) = structure(key, value)? else {
            continue;
        };
        match &mut declared {
            Some(first) if first.modulus != structure.modulus => {
                return Err(
                    Fault::new(value, "an earlier comment declares another ring")
                        .hint("keep the one that is right"),
                );
            }
            Some(first) => {
                first.variables.extend(structure.variables);
                first.symbols.extend(structure.symbols);
                first.relations.extend(structure.relations);
            }
            None => declared = Some(structure),
        }
    }
    Ok(declared.unwrap_or_default())
}
