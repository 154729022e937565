//! A dialect, as a table of rules, and the parser that follows one.

use std::sync::Arc;

use super::Stated;
use super::rules::{Certainty, Comment, Flat, Juxtaposition, Operator, Primes, Spacing, Word};
use super::state::{Blocks, Scope, Trace};
use super::tokens;
use super::tree::{Call, Node, Value};
use crate::io::read::fault::{At, Fault, Parsed};
use crate::io::read::grid::Grid;
use crate::io::read::ground::Shared;
use crate::io::read::options::{InputFormat, Limits, Options};

/// What is left of the input, and what was read.
pub type Step<'a, T> = Parsed<(&'a str, T)>;
/// As [`Step`], or `None` if the rule does not apply here.
pub type Attempt<'a, T> = Parsed<Option<(&'a str, T)>>;

pub type Function = for<'a> fn(&mut Parser<'a>, &mut Call<'a>) -> Parsed<Value<'a>>;
pub type Functions = &'static [(&'static str, Function)];
type Postfix = for<'a> fn(&mut Parser<'a>, &mut Node<'a>, &'a str) -> Parsed<Option<&'a str>>;

/// The grammar of one system, as its differences from [`Dialect::COMMON`].
pub struct Dialect {
    pub format: InputFormat,
    /// What `--from` calls it.
    pub name: &'static str,
    /// The languages of Markdown fences that hold it.
    pub fences: &'static [&'static str],
    /// Whether a line, without its margins, could only come from this system or a relative.
    pub is_mark: fn(&str) -> bool,
    /// Whether it is tried only on a text that has a mark of it.
    pub needs_mark: bool,

    pub comments: &'static [Comment],
    /// Skips a prompt or a label at the start of a line.
    pub prompt: fn(&str) -> Option<&str>,
    /// Whether a backslash before a line end joins the lines, even inside a number or a name.
    pub joins_lines: bool,
    /// The marks of strings.
    pub quotes: &'static str,

    /// The letters that start the exponent of a decimal.
    pub exponents: &'static str,
    /// The letters that make a number imaginary.
    pub imaginary: &'static str,
    /// Whether `1. +2.j` is one entry even where spaces part entries, as NumPy prints it.
    pub pads_complex: bool,
    /// Whether `1:3` is a list.
    pub ranges: bool,
    pub operators: &'static [(&'static str, Operator)],
    pub juxtaposition: Juxtaposition,
    /// Whether `2^3^2` is `(2^3)^2`.
    pub powers_group_left: bool,
    /// Whether `^` between two numbers is something other than a power.
    pub caret_is_xor: bool,

    pub primes: Primes,
    /// The bracket around the arguments of a function.
    pub call_bracket: char,
    /// Whether `m(t)` can only be a call.
    pub symbolic_calls: bool,
    /// What stands between the name and the value of an option.
    pub option_marks: &'static [&'static str],
    /// The packages whose names may stand before a dot.
    pub modules: &'static [&'static str],
    pub words: &'static [(&'static str, Word)],
    pub functions: &'static [Functions],

    /// Its own brackets, numbers and names. They come before the common ones.
    pub atom: for<'a> fn(&mut Parser<'a>, &'a str) -> Attempt<'a, Node<'a>>,
    /// What may follow an atom and change it.
    pub postfix: Option<Postfix>,
    /// What a list is that stands alone.
    pub flat: Flat,
    /// Whether a number times a list multiplies its entries.
    pub scales_lists: bool,

    pub assignments: &'static [&'static str],
    pub terminators: &'static str,
    /// Its own statements, such as declarations.
    pub statement: for<'a> fn(&mut Parser<'a>, &'a str) -> Stated<'a>,
    /// A matrix as the system prints it.
    pub printed: for<'a> fn(&mut Parser<'a>, &'a str) -> Attempt<'a, Grid<'a>>,
}

impl Dialect {
    pub const COMMON: Self = Self {
        format: InputFormat::Native,
        name: "native",
        fences: &[],
        is_mark: |_| false,
        needs_mark: false,
        comments: &[],
        prompt: |_| None,
        joins_lines: false,
        quotes: "\"",
        exponents: "eE",
        imaginary: "",
        pads_complex: false,
        ranges: false,
        operators: &[],
        juxtaposition: Juxtaposition::Never,
        powers_group_left: false,
        caret_is_xor: false,
        primes: Primes::Native,
        call_bracket: '(',
        symbolic_calls: true,
        option_marks: &["="],
        modules: &[],
        words: &[],
        functions: &[],
        atom: |parser, input| parser.square_list(input),
        postfix: None,
        flat: Flat::Row,
        scales_lists: false,
        assignments: &["="],
        terminators: ";",
        statement: |_, _| Ok(None),
        printed: |_, _| Ok(None),
    };

    /// An entry as people type it, and as tables and saved results hold it.
    pub const ENTRY: Self = Self {
        comments: &[Comment::Other(b'\\', tokens::tex_space)],
        joins_lines: true,
        pads_complex: true,
        operators: &[
            ("//", Operator::Over),
            (".*", Operator::Times),
            ("./", Operator::Over),
            (".^", Operator::Power),
            ("\\cdots", Operator::Ends),
            ("\\cdot", Operator::Times),
            ("\\times", Operator::Times),
            ("\\*", Operator::Times),
        ],
        juxtaposition: Juxtaposition::Anywhere,
        primes: Primes::Always,
        symbolic_calls: false,
        atom: |_, _| Ok(None),
        ..Self::COMMON
    };

    pub fn function(&self, name: &str) -> Option<Function> {
        self.functions
            .iter()
            .copied()
            .flatten()
            .find(|known| known.0 == name)
            .map(|known| known.1)
    }
}

pub struct Parser<'a> {
    pub dialect: &'static Dialect,
    pub options: &'a Options,
    pub certainty: Certainty,
    /// Whether native spellings that the system itself would reject, such as `2z`, are read.
    pub allows_native: bool,
    /// Whether a drawn entry is being read, in which a space is a product.
    pub in_drawing: bool,
    pub decimal_comma: bool,
    pub spacing: Spacing,
    pub depth: usize,
    pub scope: Arc<Scope<'a>>,
    pub trace: Trace<'a>,
    /// Present if other dialects will be tried on a large text.
    pub blocks: Option<Arc<Blocks<'a>>>,
    /// Whether a block is being read, whose spellings must be recorded.
    pub in_block: bool,
}

impl<'a> Parser<'a> {
    pub fn new(dialect: &'static Dialect, options: &'a Options) -> Self {
        Self {
            dialect,
            options,
            certainty: Certainty::Guessed,
            allows_native: false,
            in_drawing: false,
            decimal_comma: false,
            spacing: Spacing::Statement,
            depth: 0,
            scope: Arc::default(),
            trace: Trace::default(),
            blocks: None,
            in_block: false,
        }
    }

    /// A parser for another thread, with an empty trace.
    pub fn fork(&self) -> Self {
        Self {
            scope: Arc::clone(&self.scope),
            trace: Trace::default(),
            blocks: None,
            ..*self
        }
    }

    /// Takes over what a fork has met.
    pub fn join(&mut self, other: Trace<'a>) -> Parsed<()> {
        self.trace.reached = self.trace.reached.max(other.reached);
        self.use_ground(&other.ground, other.reached)?;
        self.trace.undefined_ring = self.trace.undefined_ring.take().or(other.undefined_ring);
        self.trace.looks_rounded |= other.looks_rounded;
        self.trace.used.extend(other.used);
        self.trace.doubt = self.trace.doubt.take().or(other.doubt);
        self.trace.doubtful_factors.extend(other.doubtful_factors);
        self.trace.spellings.include(other.spellings);
        for note in other.notes {
            self.note(note);
        }
        self.spend(other.budget.spent, other.reached)
    }

    pub fn limits(&self) -> &'a Limits {
        &self.options.limits
    }

    pub fn is_certain(&self) -> bool {
        self.certainty > Certainty::Guessed
    }

    pub fn note(&mut self, note: impl Into<String>) {
        const MOST: usize = 40;
        const MORE: &str = "there are more notes of these kinds";
        let note = if self.trace.notes.len() < MOST {
            note.into()
        } else {
            MORE.to_owned()
        };
        if !self.trace.notes.contains(&note) {
            self.trace.notes.push(note);
        }
    }

    #[inline]
    pub fn spend(&mut self, nodes: usize, at: At) -> Parsed<()> {
        self.trace.budget.spend(nodes, at, &self.options.limits)
    }

    /// Records that the text here means something that it may not mean in another dialect.
    pub fn mark_own(&mut self) {
        self.trace.spellings.own_rule = true;
    }

    pub fn use_ground(&mut self, ground: &Shared, at: At) -> Parsed<()> {
        self.trace.ground = match (&self.trace.ground, ground) {
            (_, None) => return Ok(()),
            (None, _) => ground.clone(),
            (Some(first), Some(second)) if Arc::ptr_eq(first, second) || first == second => {
                return Ok(());
            }
            (Some(first), Some(second)) => {
                let conflict = || {
                    Fault::new(
                        at,
                        format!(
                            "this is over {}, and the rest over {}",
                            second.prime_ring(),
                            first.prime_ring()
                        ),
                    )
                    .settled()
                };
                Some(Arc::new(first.joined(second).ok_or_else(conflict)?))
            }
        };
        Ok(())
    }

    /// Runs `rule` in another dialect, for a part of the text that has a grammar of its own.
    pub fn in_dialect<T>(
        &mut self,
        dialect: &'static Dialect,
        rule: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = std::mem::replace(&mut self.dialect, dialect);
        let result = rule(self);
        self.dialect = outer;
        result
    }

    /// Runs `rule` one level of brackets deeper.
    #[inline]
    pub fn nested<T>(
        &mut self,
        spacing: Spacing,
        at: &str,
        rule: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let nesting = self.limits().nesting;
        // The brackets of the matrix, of its row and of a constructor are not an entry's.
        if self.depth >= nesting.saturating_add(2) {
            return Err(Fault::limit(
                at,
                format!("the nesting is past the limit of {nesting} levels"),
            ));
        }
        let outer = std::mem::replace(&mut self.spacing, spacing);
        self.depth += 1;
        // An unoptimised build takes over 10 KiB of stack for each level.
        let result = if self.depth.is_multiple_of(8) {
            with_room(|| rule(self))
        } else {
            rule(self)
        };
        self.depth -= 1;
        self.spacing = outer;
        result
    }

    /// Skips spaces and comments, and line ends where they mean nothing.
    #[inline]
    pub fn space(&mut self, input: &'a str) -> &'a str {
        match input.as_bytes().first() {
            Some(byte)
                if byte.is_ascii_alphanumeric()
                    || matches!(byte, b',' | b'*' | b'+' | b'^' | b')' | b']') =>
            {
                input
            }
            _ => self.skip(input, matches!(self.spacing, Spacing::Free | Spacing::List)),
        }
    }

    /// Skips spaces, comments, line ends and prompts.
    pub fn blank_lines(&mut self, input: &'a str) -> &'a str {
        self.skip(input, true)
    }

    pub fn after_prompt(&mut self, line: &'a str) -> &'a str {
        let Some(rest) = (self.dialect.prompt)(line) else {
            return line;
        };
        self.mark_own();
        self.trace.spellings.comment = true;
        rest
    }

    fn skip(&mut self, mut input: &'a str, line_ends: bool) -> &'a str {
        loop {
            input = match input.as_bytes().first() {
                None => return input,
                Some(b' ' | b'\t') => &input[1..],
                Some(b'\n') if line_ends => self.after_prompt(&input[1..]),
                Some(b'\n') => return input,
                Some(byte) if byte.is_ascii_alphanumeric() => return input,
                Some(_) => match self
                    .comment(input)
                    .or_else(|| input.strip_prefix(char::is_whitespace))
                {
                    Some(rest) => rest,
                    None => return input,
                },
            };
        }
    }

    fn comment(&mut self, input: &'a str) -> Option<&'a str> {
        let joined = if self.dialect.joins_lines {
            input.strip_prefix("\\\n")
        } else {
            None
        };
        let rest = joined.or_else(|| {
            self.dialect
                .comments
                .iter()
                .find_map(|&comment| tokens::comment(comment, input))
        })?;
        self.mark_own();
        self.trace.spellings.comment = true;
        // A joined line may start with a prompt.
        Some(if tokens::taken(input, rest).ends_with('\n') {
            self.after_prompt(rest)
        } else {
            rest
        })
    }

    /// Skips spaces, and then `token`.
    pub fn symbol(&mut self, input: &'a str, token: &str) -> Option<&'a str> {
        self.space(input).strip_prefix(token)
    }

    pub fn expect(&mut self, input: &'a str, token: &str) -> Parsed<&'a str> {
        let next = self.space(input);
        next.strip_prefix(token)
            .ok_or_else(|| Fault::unexpected(next).hint(format!("`{token}` should stand here")))
    }

    /// Skips the partner of the bracket that `opening` starts with.
    pub fn close(&mut self, input: &'a str, bracket: &str, opening: &'a str) -> Parsed<&'a str> {
        let next = self.space(input);
        match next.strip_prefix(bracket) {
            Some(rest) => Ok(rest),
            None if next.is_empty() => Err(Fault::unclosed(opening)),
            None => Err(self.stray(next)),
        }
    }

    /// The fault of what follows an entry, and neither goes on with it nor ends it.
    pub fn stray(&mut self, rest: &'a str) -> Box<Fault> {
        self.trace.reached = self.trace.reached.max(rest.into());
        if rest.starts_with(|c: char| c.is_alphanumeric() || "([{".contains(c)) {
            let fault = Fault::new(rest, "an operator or a separator is missing before this");
            return fault.hint("part all entries the same way, and write `*` between factors");
        }
        Fault::unexpected(rest)
    }
}

/// Runs `work` on a new stretch of stack, if this one could not hold eight more levels of brackets.
#[cold]
fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(512 << 10, 4 << 20, work)
}
