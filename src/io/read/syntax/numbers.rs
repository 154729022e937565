//! Numbers: integers in any base, and decimals, which are exact.

use nom::Parser as _;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::character::complete::{char, digit1, one_of};
use nom::combinator::{not, opt};
use nom::multi::many0_count;
use nom::sequence::preceded;

use super::parser::{Attempt, Parser, Step};
use super::rules::Juxtaposition;
use super::tokens::{Lexed, after, lex, signed_digits, taken, text_of};
use super::tree::{List, Node, Value};
use crate::base::integer::Integer;
use crate::dynamic::name::continues_word;
use crate::io::read::expr::{Expr, check_bytes};
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::io::read::grid::Grid;
use crate::io::read::integers::leading_integer;
use crate::ring::{QQ, Rational};

/// From this many significant digits on, a decimal was probably rounded.
const ROUNDED_DIGITS: usize = 12;

/// The digits of a decimal as they are written, before any exponent.
#[derive(Clone, Copy)]
pub struct Mantissa<'a> {
    pub whole: &'a str,
    /// What follows the point, if there is one.
    pub places: Option<&'a str>,
}

/// Digits, which `_` may group and a backslash may carry over to the next line.
fn digits(input: &str) -> Lexed<'_, &str> {
    text_of((digit1, many0_count((alt((tag("_"), tag("\\\n"))), digit1)))).parse(input)
}

/// `1.5D+02` is Fortran's: nobody writes a polynomial in D with such a constant term.
fn is_fortran(mantissa: Mantissa<'_>, letter: char, exponent: &str) -> bool {
    let Some(digits) = exponent.strip_prefix(['+', '-']) else {
        return false;
    };
    "dDqQ".contains(letter)
        && digits.len() > 1
        && (digits.starts_with('0') || mantissa.places.is_some() && letter == 'D')
}

fn radix_integer(digits: &str, radix: u32) -> Option<Integer> {
    let digits = digits.replace('_', "");
    let value = num_bigint::BigInt::parse_bytes(digits.as_bytes(), radix)?;
    Some((&value).into())
}

impl<'a> Parser<'a> {
    pub fn mantissa(&self, input: &'a str) -> Option<(&'a str, Mantissa<'a>)> {
        let point = if self.decimal_comma { ',' } else { '.' };
        // Two points start a range or a continuation.
        let fraction = preceded((char(point), not(char('.'))), text_of(opt(digits)));
        let (rest, (whole, places)) = lex((text_of(opt(digits)), opt(fraction)), input)?;
        let has_digits = !whole.is_empty() || places.is_some_and(|places| !places.is_empty());
        has_digits.then_some((rest, Mantissa { whole, places }))
    }

    /// `mantissa` times ten to the `exponent`, which is signed digits or empty.
    pub fn decimal(&mut self, mantissa: Mantissa<'_>, exponent: &str) -> Parsed<Expr<'a>> {
        let at = At::from(mantissa.whole);
        let mut digits = String::with_capacity(24);
        digits.extend(mantissa.whole.chars().filter(char::is_ascii_digit));
        let whole_length = digits.len();
        digits.extend(
            mantissa
                .places
                .unwrap_or_default()
                .chars()
                .filter(char::is_ascii_digit),
        );
        let exponent: f64 = if exponent.is_empty() {
            0.0
        } else {
            exponent.parse().unwrap_or(f64::INFINITY)
        };

        let significant = digits.trim_end_matches('0');
        let shift = exponent + whole_length as f64 - significant.len() as f64;
        let significant = significant.trim_start_matches('0');
        if significant.is_empty() {
            return Ok(Expr::integer(0));
        }
        self.trace.looks_rounded |= shift < 0.0 && significant.len() >= ROUNDED_DIGITS;
        // A decimal digit takes log₂(10)/8 bytes.
        check_bytes(shift.abs() * 0.42, at, self.limits())?;
        if let Some(value) = small_decimal(significant, shift) {
            return Ok(Expr::number(value));
        }
        self.spend((shift.abs() / 64.0) as usize, at)?;
        let value: Integer = significant
            .parse()
            .map_err(|_| Fault::unexpected(mantissa.whole))?;
        let scale = Integer::from(10).pow(shift.abs() as usize);
        if shift >= 0.0 {
            return Ok(Expr::integer(value * scale));
        }
        QQ.fraction(&value, &scale)
            .map(Expr::number)
            .ok_or_else(|| Fault::unexpected(mantissa.whole))
    }

    /// A float as Rust's `{:e}` writes it, unless it is `NaN` or infinite.
    pub fn shortest_decimal(&mut self, text: &str) -> Option<Expr<'a>> {
        let (mantissa, exponent) = text.split_once('e')?;
        let (whole, places) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let value = self
            .decimal(
                Mantissa {
                    whole,
                    places: Some(places),
                },
                exponent,
            )
            .ok()?;
        Some(if text.starts_with('-') {
            value.negated()
        } else {
            value
        })
    }

    /// `0x10`, `0o17` or `0b11`.
    fn radix_number(&mut self, input: &'a str) -> Attempt<'a, Expr<'a>> {
        let prefix = preceded(char('0'), one_of("xXoObB"));
        let Some((rest, (letter, digits))) = lex((prefix, take_while1(continues_word)), input)
        else {
            return Ok(None);
        };
        let radix = match letter {
            'x' | 'X' => 16,
            'o' | 'O' => 8,
            _ => 2,
        };
        self.mark_own();
        match radix_integer(digits, radix) {
            Some(value) if !rest.starts_with('.') => Ok(Some((rest, Expr::integer(value)))),
            _ => Err(Fault::new(
                input,
                format!("this is no integer in base {radix}"),
            )),
        }
    }

    pub fn multiplies_numbers_and_names(&self) -> bool {
        self.allows_native || self.dialect.juxtaposition != Juxtaposition::Never
    }

    /// The exponent that follows a mantissa, or an empty one.
    fn exponent(
        &mut self,
        start: &'a str,
        input: &'a str,
        mantissa: Mantissa<'a>,
    ) -> Step<'a, &'a str> {
        let Some((rest, (letter, exponent))) = lex((one_of("eEdDfbBqQ"), signed_digits), input)
        else {
            if mantissa.places.is_some() && after((tag(" E"), signed_digits), input).is_some() {
                let fault = Fault::new(
                    start,
                    "this has two readings: a number as PARI prints it, or one with a variable E",
                );
                return Err(
                    fault.hint("`--from pari` reads the number; for the variable, write `*` or a comma before it")
                );
            }
            return Ok((input, ""));
        };
        if self.dialect.exponents.contains(letter) || is_fortran(mantissa, letter, exponent) {
            self.trace.spellings.exponent = true;
            self.trace.spellings.own_rule |= !"eE".contains(letter);
            return Ok((rest, exponent));
        }
        let is_symbol = self.options.symbols.contains(&input[..1]);
        if mantissa.places.is_some()
            && !"eE".contains(letter)
            && !is_symbol
            && self.multiplies_numbers_and_names()
        {
            let number = excerpt(taken(start, input));
            let fault = Fault::two_readings(
                start,
                &format!("{number}e{exponent}"),
                &format!("{number}*{letter}{exponent}"),
            );
            return Err(fault.hint("write one of them, or name the system with `--from`"));
        }
        Ok((input, ""))
    }

    /// What follows the letter that makes a number imaginary.
    fn imaginary_suffix(
        &mut self,
        input: &'a str,
        mantissa: Mantissa<'a>,
    ) -> Parsed<Option<&'a str>> {
        let Some((rest, letter)) = lex(one_of("ijIJ"), input) else {
            return Ok(None);
        };
        if rest.starts_with(continues_word) {
            return Ok(None);
        }
        self.mark_own();
        if self.dialect.imaginary.contains(letter) {
            return Ok(Some(rest));
        }
        if letter != 'j' || self.is_declared("j") || !self.multiplies_numbers_and_names() {
            return Ok(None);
        }
        // NumPy prints `1.+2.j`, and nobody writes a multiple of a variable that way.
        if mantissa.places.is_some() {
            return Ok(Some(rest));
        }
        let fault =
            Fault::two_readings(input, "an imaginary number", "a multiple of the variable j");
        Err(fault.hint("write `*I` or `*j`; `--from numpy` reads the first"))
    }

    pub fn number(&mut self, input: &'a str) -> Step<'a, Expr<'a>> {
        // Most numbers are short integers that plainly end.
        if let Some((small, length)) = leading_integer(input.as_bytes())
            && input
                .as_bytes()
                .get(length)
                .is_none_or(|next| b" */)+-^]}\n;".contains(next))
        {
            return Ok((&input[length..], Expr::integer(small)));
        }
        if let Some(found) = self.radix_number(input)? {
            return Ok(found);
        }
        let (rest, mantissa) = self
            .mantissa(input)
            .ok_or_else(|| Fault::unexpected(input))?;
        let (rest, exponent) = self.exponent(input, rest, mantissa)?;
        let number = self.decimal(mantissa, exponent)?;
        match self.imaginary_suffix(rest, mantissa)? {
            Some(rest) => Ok((rest, number.times(Expr::imaginary_unit()))),
            None => Ok((rest, number)),
        }
    }

    /// `1:4` or `10:-2:0`, of integers.
    pub fn range(&mut self, input: &'a str) -> Attempt<'a, Node<'a>> {
        let bound = || signed_digits.map_res(str::parse::<i64>);
        let bounds = (
            bound(),
            preceded(char(':'), bound()),
            opt(preceded(char(':'), bound())),
        );
        let Some((rest, (first, second, third))) = lex(bounds, input) else {
            return Ok(None);
        };
        let step = i128::from(if third.is_some() { second } else { 1 });
        let distance = i128::from(third.unwrap_or(second)) - i128::from(first);
        if step == 0 || distance * step < 0 {
            return Err(Fault::new(input, "this range is empty or runs backward")
                .hint("write out the entries"));
        }
        self.mark_own();
        let count = usize::try_from(distance / step + 1).unwrap_or(usize::MAX);
        let entry = |_, k: usize| Ok(Expr::integer(i128::from(first) + step * k as i128));
        let grid = Grid::tabulate((1, count), input.into(), self.limits(), entry)?;
        self.spend(count / 4, input.into())?;
        Ok(Some((
            rest,
            Node::new(input, Value::List(List::Scalars(grid))),
        )))
    }
}

/// `digits`·10^`shift` in lowest terms, if words are enough. Only 2 or 5 can cancel, which saves a gcd.
fn small_decimal(digits: &str, shift: f64) -> Option<Rational> {
    if shift.abs() > 19.0 {
        return None;
    }
    let mut numerator: u64 = digits.parse().ok()?;
    let mut scale = 10u64.pow(shift.abs() as u32);
    if shift >= 0.0 {
        return Some(Integer::from(u128::from(numerator) * u128::from(scale)).into());
    }
    for prime in [2, 5] {
        while numerator.is_multiple_of(prime) && scale.is_multiple_of(prime) {
            numerator /= prime;
            scale /= prime;
        }
    }
    Some(Rational {
        numerator: numerator.into(),
        denominator: (scale != 1).then(|| scale.into()),
    })
}
