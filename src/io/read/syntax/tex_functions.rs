//! Functions as TeX sets them: `\sin\theta`, `\cos^2(x)`, `\sin 2x`.

use super::parser::{Parser, Step};
use super::tex::command;
use super::tokens::lex;
use crate::io::read::expr::{Expr, Operation};
use crate::io::read::fault::Fault;
use crate::ring::functions::Function;

impl<'a> Parser<'a> {
    /// The function `name`, which starts at `start` and goes on at `input`.
    pub(super) fn tex_function(
        &mut self,
        start: &'a str,
        name: &str,
        mut input: &'a str,
    ) -> Step<'a, Expr<'a>> {
        let function = Function::named(name).ok_or_else(|| Fault::unexpected(start))?;
        let mut power = 1;
        if let Some(raised) = self.space(input).strip_prefix('^') {
            let exponent;
            (input, exponent) = self.argument(raised)?;
            power = exponent
                .as_i64()
                .filter(|&power| power > 0)
                .ok_or_else(|| {
                    Fault::new(
                        raised,
                        "only a positive whole power of a function is read here",
                    )
                    .hint(
                        "an inverse function is not supported; for a reciprocal, write a fraction",
                    )
                })?;
        }
        let input = self.space(input);
        let (rest, argument) =
            self.nested(self.spacing, start, |parser| parser.tex_operand(input))?;
        let value = argument.passed_to(Operation::Function(function), start.into());
        Ok((rest, value.power(power, start.into(), self.limits())?))
    }

    /// A bracket, or else one factor, perhaps after a number. Where more could belong to it, it is refused.
    fn tex_operand(&mut self, input: &'a str) -> Step<'a, Expr<'a>> {
        let (mut rest, node) = self.postfixed(input)?;
        let mut argument = self.scalar(node)?;
        if input.starts_with(['(', '[', '{']) || input.starts_with("\\{") {
            return Ok((rest, argument));
        }
        let next = self.space(rest);
        if argument.as_number().is_some() && self.starts_plain_factor(next) {
            let node;
            (rest, node) = self.postfixed(next)?;
            argument = argument.times(self.scalar(node)?);
        }
        let next = self.space(rest);
        if next.starts_with(['^', '/']) || self.starts_plain_factor(next) {
            let fault = Fault::two_readings(
                next,
                "a part of the function's argument",
                "what follows the function",
            );
            return Err(fault.hint("put the argument in brackets"));
        }
        Ok((rest, argument))
    }

    /// Whether a factor starts here that is no function.
    fn starts_plain_factor(&self, input: &str) -> bool {
        let is_other = |name: &str| {
            name != "sqrt" && Function::named(name).is_some() || ["cdot", "times"].contains(&name)
        };
        let is_factor = input.starts_with(|c: char| c.is_alphanumeric() || c == '(')
            || self.starts_tex_factor(input);
        is_factor && !lex(command, input).is_some_and(|(_, name)| is_other(name))
    }
}
