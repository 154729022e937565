//! Monomials in the short form of Macaulay2 and Singular, where `x2y` is x²·y.

use nom::character::complete::{char, digit1};

use super::parser::{Attempt, Parser};
use super::tokens::{self, lex, taken};
use crate::base::integer::Integer;
use crate::dynamic::name::starts_word;
use crate::io::read::expr::Expr;
use crate::io::read::fault::{Fault, Parsed, excerpt};

impl<'a> Parser<'a> {
    fn known_variables(&self) -> impl Iterator<Item = &String> {
        self.scope.declared.iter().chain(&self.options.symbols)
    }

    /// The coefficient `top/bottom`, from their digits.
    pub fn integer_quotient(&self, top: &str, bottom: &str) -> Parsed<Expr<'a>> {
        let integer = |digits: &str| Expr::integer(digits.parse::<Integer>().unwrap_or_default());
        integer(top).over(integer(bottom), top.into(), self.limits())
    }

    /// The one variable that `input` starts with, raised to the digits after it.
    pub fn short_power(&mut self, input: &'a str) -> Attempt<'a, Expr<'a>> {
        let Some((after_word, word)) = lex(tokens::word, input) else {
            return Ok(None);
        };
        let is_known = |length: &usize| {
            word.get(..*length)
                .is_some_and(|start| self.is_declared(start))
        };
        let Some(length) = (1..=word.len().min(64)).rev().find(is_known) else {
            return self.undeclared_variable(input, after_word);
        };
        let (name, rest) = input.split_at(length);
        let ground = self
            .scope
            .bindings
            .get(name)
            .and_then(|binding| binding.ground.clone());
        self.use_ground(&ground, input.into())?;
        let variable = Expr::variable(name.into());
        let Some((rest, digits)) = lex(digit1, rest) else {
            return Ok(Some((rest, variable)));
        };
        if self.known_variables().any(|name| name.chars().count() > 1) {
            return Err(Fault::new(
                input,
                format!("`{}` is no variable of the ring", excerpt(word)),
            ));
        }
        let exponent = Expr::integer(digits.parse::<Integer>().unwrap_or_default());
        Ok(Some((
            rest,
            variable.raised(&exponent, digits.into(), self.limits())?,
        )))
    }

    /// Without the ring, only a lone letter and `x_1` have one reading.
    fn undeclared_variable(
        &mut self,
        input: &'a str,
        after_word: &'a str,
    ) -> Attempt<'a, Expr<'a>> {
        let after_letter = input.strip_prefix(starts_word).unwrap_or(input);
        let rest = tokens::after((char('_'), digit1), after_letter).unwrap_or(after_letter);
        if rest.len() == after_word.len() || rest.len() < after_letter.len() {
            return Ok(Some((rest, Expr::variable(taken(input, rest).into()))));
        }
        let word = excerpt(taken(input, after_word));
        let fault = Fault::two_readings(
            input,
            &format!("the variable `{word}`"),
            "a monomial, in which digits are exponents",
        );
        Err(fault.hint("list the ring's variables with `--symbols`, or copy its definition too"))
    }
}
