//! Calls of functions and constructors.

use super::functions;
use super::parser::{Attempt, Function, Parser, Step};
use super::rules::Spacing;
use super::tokens::{self, lex};
use super::tree::{Call, Node};
use crate::io::read::fault::Parsed;

impl<'a> Parser<'a> {
    /// The call of `name`, if it is a function and its arguments start at `input`.
    pub fn function_call(&mut self, name: &'a str, input: &'a str) -> Attempt<'a, Node<'a>> {
        if !input.starts_with(['(', '[', ' ', '\\']) {
            return Ok(None);
        }
        let own = self.dialect.function(name);
        let common = || {
            functions::COMMON
                .iter()
                .find(|known| known.0 == name)
                .map(|known| known.1)
        };
        let Some(function) = own.or_else(common) else {
            return Ok(None);
        };
        let opening = if self.spacing == Spacing::Columns {
            input
        } else {
            self.space(input)
        };
        let is_call = match own {
            Some(_) => opening.starts_with(self.dialect.call_bracket),
            None => opening.starts_with(['(', '[']),
        };
        if !is_call {
            return Ok(None);
        }
        self.trace.spellings.own_rule |= own.is_some();
        let (rest, call) = self.arguments(name, opening)?;
        Ok(Some((rest, self.apply(function, call)?)))
    }

    /// Runs a function, which must take all of its arguments.
    pub fn apply(&mut self, function: Function, mut call: Call<'a>) -> Parsed<Node<'a>> {
        let node = Node::new(call.at, function(self, &mut call)?);
        call.finish()?;
        if node.has_entries() {
            self.spend(node.weight(), node.at)?;
        }
        Ok(node)
    }

    /// The name of an option, and where its value starts.
    fn option_name(&mut self, input: &'a str) -> Option<(&'a str, &'a str)> {
        let (rest, name) = lex(tokens::word, input)?;
        let next = self.space(rest);
        let value = self
            .dialect
            .option_marks
            .iter()
            .find_map(|mark| next.strip_prefix(mark))?;
        (!value.starts_with('=')).then_some((value, name))
    }

    /// The arguments in the bracket that `input` starts with.
    pub fn arguments(&mut self, name: &'a str, input: &'a str) -> Step<'a, Call<'a>> {
        let close = if input.starts_with('[') { "]" } else { ")" };
        self.nested(Spacing::Free, input, |parser| {
            let mut positional = Vec::new();
            let mut options = Vec::new();
            let mut rest = parser.space(&input[1..]);
            while !rest.starts_with(close) && !rest.is_empty() {
                let after = match parser.option_name(rest) {
                    Some((value, option)) => {
                        let (after, node) = parser.expression(value)?;
                        options.push((option, node));
                        after
                    }
                    None => {
                        let (after, node) = parser.expression(rest)?;
                        positional.push(node);
                        after
                    }
                };
                rest = parser.space(after);
                // Magma has a colon before its options, and Julia a semicolon.
                let Some(after) = rest.strip_prefix([',', ':', ';']) else {
                    break;
                };
                let next = parser.space(after);
                if !rest.starts_with(',') && parser.option_name(next).is_none() {
                    break;
                }
                rest = next;
            }
            Ok((
                parser.close(rest, close, input)?,
                Call::new(name, positional, options),
            ))
        })
    }
}
