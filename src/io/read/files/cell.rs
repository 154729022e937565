//! What a cell of a table holds, and numbers as spreadsheets format them.

use nom::branch::alt;
use nom::bytes::complete::take_while_m_n;
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{eof, opt};
use nom::sequence::preceded;

use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};
use crate::io::read::syntax::tokens::{self, after, lex, signed_digits};
use crate::io::read::syntax::{Mantissa, Parser};

/// What groups digits and is never a decimal mark.
const GAPS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const CURRENCIES: [char; 4] = ['$', '€', '£', '¥'];

const MONTHS: [&str; 21] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "sept", "oct", "nov", "dec",
    "mär", "mrz", "mai", "okt", "dez", "june", "july", "march",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Number,
    /// A spreadsheet's error, or a word for a missing value.
    Missing,
    Date,
    /// An entry that is plainly mathematics, such as `2*x` or `(x)`.
    Formula,
    /// A label, or a bare name.
    Words,
}

/// A number as a sheet shows it, before it is known which mark is the decimal one.
#[derive(Clone, Copy)]
pub struct Formatted<'a> {
    /// Digits with their marks.
    body: &'a str,
    exponent: &'a str,
    is_negative: bool,
    /// Whether it stands in round brackets, as accountants write a negative number.
    pub in_brackets: bool,
    is_percent: bool,
    pub currency: Option<char>,
}

/// What a number shows about the decimal mark of its table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    Nothing,
    Mark(char),
    /// `1,500`: this is the decimal mark, or it groups thousands.
    Either(char),
}

fn without_currency<'a>(text: &'a str, currency: &mut Option<char>) -> &'a str {
    let bare = text
        .strip_prefix(CURRENCIES)
        .or_else(|| text.strip_suffix(CURRENCIES));
    match bare {
        Some(bare) if currency.is_none() => {
            *currency = text.chars().find(|c| CURRENCIES.contains(c));
            bare.trim()
        }
        _ => text,
    }
}

/// Whether `whole` is digits, in groups of three after any of `marks`.
fn is_grouped(whole: &str, marks: impl Fn(char) -> bool) -> bool {
    let mut groups = whole.split(marks);
    let first = groups.next().unwrap_or_default();
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    if first.len() == whole.len() {
        return is_digits(first);
    }
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && is_digits(first)
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

impl<'a> Formatted<'a> {
    pub fn parse(cell: &'a str) -> Option<Self> {
        let mut currency = None;
        let mut text = if cell.ends_with(|c: char| c.is_ascii_digit())
            && cell.is_ascii()
            && !cell.contains('$')
        {
            cell
        } else {
            without_currency(cell, &mut currency)
        };
        let inside = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'));
        text = inside.unwrap_or(text);
        let signed = tokens::sign(text);
        text = signed.map_or(text, |(rest, _)| rest);
        if !text.starts_with(|c: char| c.is_ascii_digit())
            || !text.ends_with(|c: char| c.is_ascii_digit())
        {
            text = without_currency(text, &mut currency);
        }
        let percent = text.strip_suffix('%');
        text = percent.map_or(text, str::trim_end);
        // Some ledgers write the minus last.
        let trailing = text
            .strip_suffix('-')
            .filter(|_| signed.is_none() && inside.is_none());
        text = trailing.unwrap_or(text);

        let rest = text.trim_start_matches(|c: char| {
            c.is_ascii_digit() || c == '.' || c == ',' || GAPS.contains(&c)
        });
        let body = tokens::taken(text, rest);
        let exponent = if rest.is_empty() {
            ""
        } else {
            lex((preceded(one_of("eE"), signed_digits), eof), rest)?.1.0
        };
        let is_negative = signed.map_or(inside.is_some() || trailing.is_some(), |(_, is_minus)| {
            is_minus
        });
        let in_brackets = inside.is_some() && signed.is_none();
        let number = Self {
            body,
            exponent,
            is_negative,
            in_brackets,
            is_percent: percent.is_some(),
            currency,
        };
        (number.mantissa('.').is_some() || number.mantissa(',').is_some()).then_some(number)
    }

    /// The digits, if they fit this decimal mark.
    fn mantissa(&self, mark: char) -> Option<Mantissa<'a>> {
        let other = if mark == '.' { ',' } else { '.' };
        let (whole, places) = match self.body.split_once(mark) {
            Some((whole, places)) => (whole, Some(places)),
            None => (self.body, None),
        };
        let has_digits = !whole.is_empty() || places.is_some_and(|places| !places.is_empty());
        let places_fit =
            places.is_none_or(|places| places.bytes().all(|byte| byte.is_ascii_digit()));
        let whole_fits =
            is_grouped(whole, |c| c == other) || is_grouped(whole, |c| GAPS.contains(&c));
        (has_digits && places_fit && whole_fits).then_some(Mantissa { whole, places })
    }

    pub fn evidence(&self) -> Evidence {
        match (self.mantissa('.'), self.mantissa(',')) {
            (Some(_), None) => Evidence::Mark('.'),
            (None, Some(_)) => Evidence::Mark(','),
            (
                Some(Mantissa {
                    places: Some(_), ..
                }),
                _,
            ) => Evidence::Either('.'),
            (
                _,
                Some(Mantissa {
                    places: Some(_), ..
                }),
            ) => Evidence::Either(','),
            _ => Evidence::Nothing,
        }
    }

    pub fn is_grouped(&self, mark: char) -> bool {
        self.mantissa(mark)
            .is_some_and(|mantissa| !mantissa.whole.bytes().all(|byte| byte.is_ascii_digit()))
    }

    pub fn value(&self, parser: &mut Parser<'a>, mark: char) -> Parsed<Expr<'a>> {
        let mantissa = self.mantissa(mark).ok_or_else(|| mixed_marks(self.body))?;
        let mut value = parser.decimal(mantissa, self.exponent)?;
        if self.is_percent {
            value = value.over(Expr::integer(100), self.body.into(), parser.limits())?;
        }
        Ok(if self.is_negative {
            value.negated()
        } else {
            value
        })
    }
}

pub fn mixed_marks(cell: &str) -> Box<Fault> {
    Fault::new(cell, "the numbers mix decimal commas and decimal points")
        .hint("save them with one kind of decimal mark")
}

/// `2024-01-05`, `5.1.2024`, `1/5/24`, `01/02`, `2-Jan` or `Jan-24`.
pub fn is_date(cell: &str) -> bool {
    if cell.len() > 40 || cell.len() < 4 {
        return false;
    }
    let digits = |least, most| take_while_m_n(least, most, |c: char| c.is_ascii_digit());
    let end = || alt((eof, tokens::text_of((one_of(" T"), digit1, char(':')))));
    let in_three = |mark: char| {
        let year_first = (
            digits(4, 4),
            char(mark),
            digits(1, 2),
            char(mark),
            digits(1, 2),
            end(),
        );
        let year_last = (
            digits(1, 2),
            char(mark),
            digits(1, 2),
            char(mark),
            alt((digits(4, 4), digits(2, 2))),
            end(),
        );
        after(year_first, cell)
            .or_else(|| after(year_last, cell))
            .is_some()
    };
    let padded = (
        opt(digits(1, 4)),
        one_of("-/"),
        char('0'),
        digits(1, 1),
        eof,
    );
    let is_padded = after(padded, cell).is_some_and(|_| !cell.starts_with('-'))
        || after(
            (char('0'), digits(1, 1), one_of("-/"), digits(1, 4), eof),
            cell,
        )
        .is_some();
    let parts: Vec<&str> = cell
        .split(['-', ' ', '/', '.', ','])
        .filter(|part| !part.is_empty())
        .collect();
    let is_month = |part: &&str| MONTHS.contains(&part.to_lowercase().as_str());
    let is_digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit());
    let has_month = parts.len() > 1
        && parts.iter().any(is_month)
        && parts.iter().all(|part| is_month(part) || is_digits(part))
        && parts.iter().any(is_digits);
    ['-', '/', '.'].into_iter().any(in_three) || is_padded || has_month
}

/// `#DIV/0!`, `#WERT!`, `#N/A`, `#NAME?` or `#####`.
pub fn is_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else {
        return false;
    };
    let after_word = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0_¡¿".contains(c));
    let is_bare = ["N/A", "NV", "N/D", "N/B"].contains(&tokens::taken(rest, after_word));
    after_word.len() < rest.len() && (after_word.starts_with(['!', '?']) || is_bare)
        || rest.starts_with("###") && rest.trim_start_matches('#').is_empty()
}

fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']);
    is_error(cell)
        || word.is_empty()
        || [
            "n/a", "n.a.", "nan", "inf", "na", "null", "none", "true", "false", "–", "—", "?", ".",
        ]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(word))
        || cell.starts_with("Err:")
}

fn is_fraction(cell: &str) -> bool {
    after((opt(one_of("+-−")), digit1, char('/'), digit1, eof), cell).is_some()
}

pub fn kind<'a>(parser: &Parser<'a>, cell: &'a str) -> Kind {
    if cell.is_empty() {
        return Kind::Empty;
    }
    if Formatted::parse(cell).is_some() {
        return Kind::Number;
    }
    if is_date(cell) {
        return Kind::Date;
    }
    if is_fraction(cell) {
        return Kind::Number;
    }
    if is_missing(cell) {
        return Kind::Missing;
    }
    let after_digits = cell.trim_start_matches(|c: char| c.is_ascii_digit());
    // `1st`, `2024Q1` and `3 months` are labels, and `2x` is not.
    let is_term = after_digits.len() < cell.len()
        && (after_digits.chars().count() == 1
            || !after_digits.trim_start().starts_with(char::is_alphabetic));
    let looks_like_one = is_term
        || cell.starts_with(['(', '-', '−', '–', '√'])
        || cell.contains(['+', '*', '^'])
        || cell.starts_with("sqrt(");
    let is_bracketed = cell.starts_with('(') && cell.ends_with(')') && !cell.contains(' ');
    if is_bracketed || looks_like_one && parser.fork().entry(cell).is_ok() {
        Kind::Formula
    } else {
        Kind::Words
    }
}

/// Refuses what the grammar of entries would read, though a table hardly means it so.
pub fn check_entry(cell: &str, is_sheet: bool) -> Parsed<()> {
    if is_error(cell) || is_sheet && is_missing(cell) && !cell.is_empty() {
        return Err(Fault::new(
            cell,
            format!(
                "`{}` is a missing value or an error, and no number",
                excerpt(cell)
            ),
        )
        .hint("write the number; put a variable or a quotient of this spelling in brackets"));
    }
    if is_date(cell) {
        return Err(Fault::new(cell, format!("`{}` looks like a date", excerpt(cell)))
            .hint("a spreadsheet may have turned a fraction into it; put a difference or a quotient in brackets"));
    }
    let mut words = cell.split(' ');
    let (Some(first), Some(second)) = (words.next(), words.next()) else {
        return Ok(());
    };
    if Formatted::parse(first).is_some()
        && second.starts_with(['-', '+'])
        && Formatted::parse(second).is_some()
    {
        return Err(
            Fault::two_readings(second, "one entry", "two").hint("part all entries the same way")
        );
    }
    let is_long_word =
        |word: &str| word.chars().count() > 1 && word.chars().all(char::is_alphabetic);
    let is_operand = |word: &str| {
        word.chars().all(char::is_alphanumeric) && !word.is_empty()
            || Formatted::parse(word).is_some()
    };
    if is_sheet
        && is_operand(first)
        && is_operand(second)
        && (is_long_word(first) || is_long_word(second))
    {
        return Err(
            Fault::new(cell, format!("`{}` is text, and no entry", excerpt(cell)))
                .hint("remove it, or write `*` in a product"),
        );
    }
    Ok(())
}
