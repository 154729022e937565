//! What the dialects have in common: the syntax tree, and the combinators that their grammars are made of.
//!
//! `grammar/common.ebnf` states this part. A [`Dialect`] is a table of rules, and a [`Parser`] follows one.

mod blocks;
mod calls;
mod expression;
pub mod extensions;
pub mod functions;
pub mod layouts;
mod lists;
mod monomials;
mod names;
mod numbers;
mod parser;
pub mod rings;
mod rows;
mod rules;
mod shapes;
mod state;
mod statements;
mod terms;
mod tex;
mod tex_functions;
pub mod tokens;
mod transfer;
mod tree;

pub use blocks::LARGE;
pub use names::{call_or_product, is_function, plain_arguments, unsupported_function};
pub use numbers::Mantissa;
pub use parser::{Attempt, Dialect, Function, Functions, Parser, Step};
pub use rules::{
    Certainty, Comment, Flat, Juxtaposition, Operator, Parting, Primes, Spacing, Word,
};
pub use shapes::check_shape;
pub use state::Blocks;
pub use statements::Candidate;
pub use tex::command;
pub use transfer::transfer_function;
pub use tree::{Call, List, Node, Ring, Value, unread_argument};

/// What a dialect's own statement gives: perhaps a value, with a name that may be empty.
pub type Stated<'a> = Attempt<'a, Option<(&'a str, Node<'a>)>>;
