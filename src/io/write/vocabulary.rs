//! The words of another language for the tokens of the plain syntax.

use std::collections::HashMap;

use super::OutputFormat as F;
use super::cells::{as_call, tokens};
use crate::base::integer::Integer;
use crate::dynamic::name::is_name;
use crate::ring::functions::Function;

pub(super) struct Vocabulary {
    pub format: F,
    /// What is written for each name.
    pub renamed: HashMap<String, String>,
    pub roots: Roots,
}

/// How square roots of integers are written.
pub(super) enum Roots {
    Plain,
    /// As Sage's algebraic numbers.
    Algebraic,
    /// As products of generators such as `sqrt_2`, for these coprime radicands.
    Generators(Vec<i64>),
}

/// Python refuses decimal literals of more than 4300 digits, but no hexadecimal ones.
pub(super) fn python_integer(digits: &str) -> String {
    match digits.parse::<Integer>() {
        Ok(value) if digits.len() > 4000 => value
            .words()
            .iter()
            .rev()
            .fold("0x".to_owned(), |text, word| text + &format!("{word:016x}")),
        _ => digits.to_owned(),
    }
}

impl Vocabulary {
    pub fn translate(&self, text: &str) -> String {
        tokens(text).map(|token| self.token(token)).collect()
    }

    fn token(&self, token: &str) -> String {
        if token.len() == 1 && !token.starts_with(char::is_alphabetic) {
            return if self.format == F::Latex && token == "*" {
                " "
            } else {
                token
            }
            .to_owned();
        }
        if let Some(identifier) = self.renamed.get(token) {
            return identifier.clone();
        }
        if let Some((function, inside)) = as_call(token) {
            return self.call(function, inside.strip_suffix(')').unwrap_or(inside));
        }
        if let Some((radicand, exponent)) = token.split_once("^(") {
            return self.radical(radicand, exponent.trim_end_matches(')'));
        }
        match (self.format, token.strip_prefix('^'), token.split_once('/')) {
            (F::Latex, Some(power), _) => format!("^{{{power}}}"),
            (F::Sympy | F::Sage, Some(power), _) => format!("**{power}"),
            (_, Some(power), _) if power.starts_with('-') => format!("^({power})"),
            (F::Latex, _, Some((top, bottom))) => format!("\\frac{{{top}}}{{{bottom}}}"),
            (F::Sympy, _, Some((top, bottom))) => format!(
                "Rational({}, {})",
                python_integer(top),
                python_integer(bottom)
            ),
            (F::Sage, _, Some((top, bottom))) => format!(
                "Integer({})/{}",
                python_integer(top),
                python_integer(bottom)
            ),
            (F::Latex, ..) if token == "I" => "\\mathrm{i}".into(),
            (F::Matlab, ..) if token == "I" => "1i".into(),
            (F::Sage, ..) if token == "I" && matches!(self.roots, Roots::Algebraic) => {
                "QQbar.gen()".into()
            }
            (F::Sympy | F::Sage, ..) if token.len() > 4000 => python_integer(token),
            _ => token.to_owned(),
        }
    }

    fn call(&self, function: Function, argument: &str) -> String {
        let radicand = argument
            .parse::<i64>()
            .ok()
            .filter(|_| function == Function::Sqrt);
        match (&self.roots, radicand) {
            (Roots::Algebraic, Some(d)) => return format!("QQbar({d}).sqrt()"),
            (Roots::Generators(generators), Some(d)) => {
                let factors: Vec<String> = generators
                    .iter()
                    .filter(|&g| d % g == 0)
                    .map(|g| format!("sqrt_{g}"))
                    .collect();
                return format!("({})", factors.join("*"));
            }
            _ => {}
        }
        let is_angle = tokens(argument)
            .all(|token| token == "pi" || !is_name(token) && !token.starts_with('^'));
        let word = |token| {
            if is_angle && token == "pi" {
                self.pi().to_owned()
            } else {
                self.token(token)
            }
        };
        let inside: String = tokens(argument).map(word).collect();
        let name = function.name();
        match self.format {
            F::Latex if function == Function::Sqrt => format!("\\sqrt{{{inside}}}"),
            F::Latex => format!("\\{name}\\left({inside}\\right)"),
            F::Mathematica => format!("{}{}[{inside}]", name[..1].to_uppercase(), &name[1..]),
            _ => format!("{name}({inside})"),
        }
    }

    fn pi(&self) -> &'static str {
        let is_shadowed = self.renamed.contains_key("pi");
        match self.format {
            F::Latex => "\\pi",
            F::Mathematica | F::Maple | F::Pari => "Pi",
            F::Sympy if is_shadowed => "sympy.pi",
            F::Sage if is_shadowed => "SR.pi()",
            _ => "pi",
        }
    }

    fn radical(&self, radicand: &str, exponent: &str) -> String {
        match (self.format, exponent.split_once('/')) {
            (F::Latex, Some(("1", order))) => format!("\\sqrt[{order}]{{{radicand}}}"),
            (F::Latex, Some((power, order))) => {
                format!("\\sqrt[{order}]{{{radicand}}}^{{{power}}}")
            }
            (F::Sympy | F::Sage, _) => format!("Integer({radicand})**({})", self.token(exponent)),
            _ => format!("{radicand}^({exponent})"),
        }
    }
}
