//! What a word starts: a variable with its subscript, primes and indices, a constant, or a call.

use std::borrow::Cow;
use std::sync::Arc;

use nom::character::complete::{alpha1, char, space0};
use nom::multi::separated_list1;
use nom::sequence::delimited;

use super::parser::{Parser, Step};
use super::rules::{Juxtaposition, Primes, Spacing, Word};
use super::state::Binding;
use super::tokens::{self, lex, taken};
use super::tree::{Node, Ring, Value, no_number};
use crate::dynamic::name::{Index, continues_word, is_name, starts_word};
use crate::io::greek;
use crate::io::read::expr::{Expr, Name};
use crate::io::read::fault::{At, Fault, Parsed, excerpt};
use crate::ring::functions::Function;

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";

/// The words for missing and infinite values in any of the systems.
const NO_NUMBERS: [&str; 31] = [
    "inf",
    "Inf",
    "INF",
    "Infinity",
    "infinity",
    "INFINITY",
    "oo",
    "zoo",
    "minf",
    "ComplexInfinity",
    "nan",
    "NaN",
    "NAN",
    "NaT",
    "NA",
    "Indeterminate",
    "undefined",
    "missing",
    "Missing",
    "nothing",
    "NULL",
    "Null",
    "null",
    "None",
    "True",
    "true",
    "TRUE",
    "False",
    "false",
    "FALSE",
    "Undefined",
];

/// Functions whose names nobody gives to a variable.
const FUNCTIONS: [&str; 9] = [
    "sin", "cos", "tan", "exp", "log", "ln", "sqrt", "Sqrt", "abs",
];

/// Functions whose names may be a variable's, unless an operand follows.
const RARER_FUNCTIONS: [&str; 34] = [
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "asin",
    "acos",
    "atan",
    "arcsin",
    "arccos",
    "arctan",
    "asinh",
    "acosh",
    "atanh",
    "exp",
    "log",
    "log2",
    "log10",
    "ln",
    "sqrt",
    "cbrt",
    "abs",
    "conj",
    "conjugate",
    "sign",
    "floor",
    "ceil",
    "erf",
    "diff",
];

pub fn is_function(word: &str) -> bool {
    word.len() > 1
        && RARER_FUNCTIONS
            .iter()
            .any(|name| name.eq_ignore_ascii_case(word))
}

pub fn unsupported_function(at: At, name: &str) -> Box<Fault> {
    if Function::named(name).is_some() {
        return Fault::new(at, format!("the argument of `{name}` is not clear")).hint(format!(
            "put it in brackets right after the name, as in `{name}(x)`; in LaTeX, write `\\{name}`"
        ));
    }
    let product = if is_function(name) {
        String::new()
    } else {
        format!(", or write `{name}*(…)` for a product")
    };
    Fault::new(at, format!("the function `{name}` is not supported")).hint(format!(
        "as a free symbol it could give a wrong rank; replace it by a variable{product}"
    ))
}

/// The letter of Mathematica's `\[Alpha]`.
fn wolfram_letter(input: &str) -> Parsed<Option<(&str, char)>> {
    let Some((rest, name)) = lex(delimited((char('\\'), char('[')), alpha1, char(']')), input)
    else {
        return Ok(None);
    };
    let tex_name = match (name.strip_prefix("Curly"), name.strip_prefix("Capital")) {
        _ if name == "ImaginaryI" => return Ok(Some((rest, 'ⅈ'))),
        _ if name == "ScriptL" => "ell".to_owned(),
        (Some(plain), _) => format!("var{}", plain.to_lowercase()),
        (_, Some(capital)) => capital.to_owned(),
        _ => name.to_lowercase(),
    };
    match greek::letter(&tex_name) {
        Some(letter) => Ok(Some((rest, letter))),
        None => Err(Fault::new(
            input,
            format!("the character \\[{name}] is not known"),
        )),
    }
}

/// `(t)` or `(x, y)`.
pub fn plain_arguments(input: &str) -> Option<(&str, Vec<&str>)> {
    let names = separated_list1(char(','), delimited(space0, tokens::word, space0));
    lex(delimited(char('('), names, char(')')), input)
}

impl<'a> Parser<'a> {
    pub fn is_declared(&self, name: &str) -> bool {
        self.options.symbols.contains(name) || self.scope.declared.contains(name)
    }

    /// Whether a word is that of a function or of a missing value.
    pub fn is_no_variable(word: &str) -> bool {
        is_function(word) || NO_NUMBERS.contains(&word)
    }

    /// Binds `identifier` to the variable `name` of `ring`.
    pub fn declare(
        &mut self,
        identifier: &str,
        name: &str,
        ring: &Ring,
        at: At,
    ) -> Parsed<Expr<'a>> {
        if !is_name(name) {
            let fault = Fault::new(at, format!("`{}` cannot name a variable", excerpt(name)));
            return Err(fault
                .hint("names look like `x_1` or `g[0,1]`, and `I` is the imaginary unit; rename it")
                .settled());
        }
        self.spend(8, at)?;
        let variable = Expr::variable(name.to_owned().into());
        let node = Node::scalar(at, variable.clone());
        let binding = Binding {
            node,
            ground: ring.ground.clone(),
            undefined_ring: ring.undefined.clone(),
            is_assigned: false,
        };
        let scope = Arc::make_mut(&mut self.scope);
        scope.declared.insert(name.to_owned());
        scope.bindings.insert(identifier.to_owned(), binding);
        Ok(variable)
    }

    /// A variable that a function such as `Symbol` makes. A value that its name was given stays.
    pub fn make_variable(&mut self, name: &str, ring: &Ring, at: At) -> Parsed<Expr<'a>> {
        let assigned = self
            .scope
            .bindings
            .get(name)
            .filter(|binding| binding.is_assigned)
            .cloned();
        let variable = self.declare(name, name, ring, at)?;
        if let Some(binding) = assigned {
            Arc::make_mut(&mut self.scope)
                .bindings
                .insert(name.to_owned(), binding);
        }
        Ok(variable)
    }

    /// A word, whose letters may be spelled as in Mathematica or carried over to the next line.
    pub fn word(&mut self, input: &'a str) -> Step<'a, Name<'a>> {
        let (mut rest, start) = lex(tokens::word, input).unwrap_or((input, ""));
        let mut word = Cow::Borrowed(start);
        while rest.starts_with(['\\', '$']) {
            if let Some((after, letter)) = wolfram_letter(rest)? {
                word.to_mut().push(letter);
                rest = after;
            } else if let Some(after) = rest
                .strip_prefix("\\\n")
                .filter(|_| self.dialect.joins_lines)
            {
                rest = after;
            } else if let Some(after) = rest
                .strip_prefix('$')
                .filter(|_| self.dialect.call_bracket == '[')
            {
                // Mathematica keeps `_` for patterns, so its names have `$` there.
                word.to_mut().push('_');
                rest = after;
            } else {
                break;
            }
            let after = rest.trim_start_matches(continues_word);
            word.to_mut().push_str(taken(rest, after));
            rest = after;
            self.mark_own();
        }
        if !word.starts_with(starts_word) {
            return Err(Fault::unexpected(input));
        }
        Ok((rest, word))
    }

    /// Skips `np.` and the like.
    fn after_modules(&mut self, mut input: &'a str) -> &'a str {
        while !self.dialect.modules.is_empty()
            && let Some((rest, (module, _))) = lex((tokens::word, char('.')), input)
            && (self.dialect.modules.contains(&module) || self.scope.modules.contains(module))
            && rest.starts_with(starts_word)
        {
            self.mark_own();
            input = rest;
        }
        input
    }

    /// Whether `word` is a variable, a unit or a function here just as it is in a dialect with no words of its own.
    pub fn has_common_meaning(&self, word: &str) -> bool {
        !self.scope.bindings.contains_key(word)
            && self.dialect.words.iter().all(|known| known.0 != word)
            && self.dialect.function(word).is_none()
    }

    pub fn named(&mut self, input: &'a str) -> Step<'a, Node<'a>> {
        let start = self.after_modules(input);
        let (rest, word) = self.word(start)?;
        if self.in_block {
            self.trace.spellings.words.insert(taken(start, rest));
        }
        if let Some(node) = self.bound(&word, input)? {
            return match node.as_scalar().and_then(Expr::as_name) {
                Some(name) if self.is_declared(name) => self.variable(input, name.clone(), rest),
                _ => Ok((rest, node)),
            };
        }
        if self.is_declared(&word) {
            return self.variable(input, word, rest);
        }
        if let Some(found) = self.function_call(taken(start, rest), rest)? {
            return Ok(found);
        }
        if let Some(value) = self.constant(taken(start, rest), &word) {
            return Ok((rest, Node::new(input, value)));
        }
        if start.len() < input.len() && !["pi", "E", "e"].contains(&&*word) {
            return Err(unsupported_function(input.into(), taken(input, rest)));
        }
        self.check_no_function(input, &word, rest)?;
        self.variable(input, word, rest)
    }

    /// The value that a statement gave to `word`.
    fn bound(&mut self, word: &str, at: &str) -> Parsed<Option<Node<'a>>> {
        let Some(binding) = self.scope.bindings.get(word) else {
            return Ok(None);
        };
        let weight = binding.node.weight();
        let binding = binding.clone();
        self.spend(3 * weight, at.into())?;
        self.mark_own();
        self.use_ground(&binding.ground, at.into())?;
        if binding.undefined_ring.is_some() {
            self.trace.undefined_ring = binding.undefined_ring;
        }
        if binding.node.has_entries() {
            self.trace.used.insert(word.to_owned());
        }
        Ok(Some(Node::new(at, binding.node.value)))
    }

    fn constant(&mut self, spelled: &'a str, word: &str) -> Option<Value<'a>> {
        let meaning = match self.dialect.words.iter().find(|known| known.0 == word) {
            Some(known) => {
                self.mark_own();
                known.1
            }
            None if ["I", "im", "ⅈ"].contains(&word) => Word::Unit,
            None if word.len() > 1 && NO_NUMBERS.contains(&word) => Word::NoNumber,
            None => return None,
        };
        Some(match meaning {
            Word::NoNumber => Value::NoNumber(spelled),
            Word::Integer(value) => Value::Scalar(Expr::integer(value)),
            Word::Unit => Value::Scalar(Expr::imaginary_unit()),
            Word::Numbers => Value::Ring(Box::default()),
        })
    }

    /// Refuses `sin x` and `sinh (x)`, which would else be products.
    fn check_no_function(&mut self, input: &'a str, word: &str, rest: &'a str) -> Parsed<()> {
        if !is_function(word) {
            return Ok(());
        }
        if self
            .space(rest)
            .starts_with(|c: char| c.is_alphanumeric() || "([{\\".contains(c))
        {
            return Err(unsupported_function(input.into(), word).settled());
        }
        if FUNCTIONS.contains(&word) || rest.starts_with('^') && word.len() > 3 {
            return Err(no_number(input.into(), word));
        }
        Ok(())
    }

    /// The variable that starts with `word`, and goes on at `input`.
    pub fn variable(
        &mut self,
        start: &'a str,
        word: Name<'a>,
        input: &'a str,
    ) -> Step<'a, Node<'a>> {
        let may_go_on = input.starts_with(|c: char| !c.is_ascii() || "{_'[(".contains(c));
        let (rest, name) = if may_go_on {
            self.decorated(start, word, input)?
        } else {
            (input, word)
        };
        Ok((rest, Node::scalar(start, Expr::variable(name))))
    }

    fn decorated(&mut self, start: &'a str, word: Name<'a>, input: &'a str) -> Step<'a, Name<'a>> {
        self.mark_own();
        let (mut rest, mut name) = self.subscripted(word.into_owned(), input)?;
        let is_indexed = name.ends_with(']');
        if !is_indexed {
            rest = self.primes(&mut name, rest);
            rest = match rest.chars().next() {
                Some('[') => self.indexed(start, &mut name, rest)?,
                Some('(') => self.applied(start, &mut name, rest)?,
                _ => rest,
            };
        }
        if name.ends_with([']', ')']) && rest.starts_with('(') && self.dialect.call_bracket == '(' {
            return Err(unsupported_function(start.into(), &name));
        }
        if !is_name(&name) {
            return Err(Fault::new(
                start,
                format!("`{}` cannot name a variable", excerpt(&name)),
            ));
        }
        Ok((rest, name.into()))
    }

    fn subscripted(&mut self, mut word: String, input: &'a str) -> Step<'a, String> {
        if let Some((rest, digits)) = tokens::small_digits(input, SUBSCRIPTS) {
            return Ok((rest, format!("{word}_{digits}")));
        }
        if word.len() > 1 && word.ends_with('_') && input.starts_with('{') {
            word.pop();
            return self.tex_subscript(word, input);
        }
        match input.strip_prefix('_') {
            Some(rest) => self.tex_subscript(word, rest),
            None => Ok((input, word)),
        }
    }

    pub fn primes(&mut self, name: &mut String, mut input: &'a str) -> &'a str {
        let has_primes = self.dialect.primes == Primes::Always
            || self.dialect.primes == Primes::Native && self.allows_native;
        loop {
            let (primes, rest) = match input.chars().next() {
                Some('\'') if has_primes => ("'", &input[1..]),
                Some(c @ '′') => ("'", &input[c.len_utf8()..]),
                Some(c @ '″') => ("''", &input[c.len_utf8()..]),
                _ => return input,
            };
            name.push_str(primes);
            input = rest;
        }
    }

    /// Appends `[i, j]` to `name`.
    fn indexed(&mut self, start: &'a str, name: &mut String, input: &'a str) -> Parsed<&'a str> {
        // Wolfram's functions are capitalised words, and these few letters.
        let is_built_in = name.starts_with(|c: char| c.is_ascii_uppercase())
            && (name.len() > 2
                && name[1..].starts_with(|c: char| c.is_ascii_lowercase())
                && name.bytes().all(|byte| byte.is_ascii_alphabetic())
                || ["Re", "Im", "GCD", "LCM"].contains(&name.as_str())
                || self.dialect.call_bracket == '[' && ["D", "N", "O"].contains(&name.as_str()));
        if is_built_in && !self.is_declared(name) {
            return Err(
                Fault::new(start, format!("the function `{name}` is not supported")).hint(format!(
                    "as a free symbol it could give a wrong rank; `--symbols {name}` makes it one"
                )),
            );
        }
        let (rest, indices) = self.indices(input, "]")?;
        name.push_str(&indices);
        Ok(rest)
    }

    /// The indices from the bracket at the start of `input` up to `close`, in square brackets.
    pub fn indices(&mut self, input: &'a str, close: &str) -> Step<'a, String> {
        self.nested(Spacing::Free, input, |parser| {
            let mut spelled = Vec::new();
            let mut rest = &input[1..];
            loop {
                let (after, node) = parser.expression(rest)?;
                spelled.push(parser.index(node)?);
                match parser.symbol(after, ",") {
                    Some(after) => rest = after,
                    None => {
                        return Ok((
                            parser.close(after, close, input)?,
                            format!("[{}]", spelled.join(",")),
                        ));
                    }
                }
            }
        })
    }

    /// An index in its one spelling.
    pub fn index(&mut self, node: Node<'a>) -> Parsed<String> {
        let mut index = Index::default();
        match node
            .as_scalar()
            .and_then(|expr| add_terms(&mut index, expr, 1))
        {
            Some(()) => Ok(index.to_string()),
            None => Err(Fault::new(
                node.at,
                "an index is an integer, a name, or a sum of their multiples",
            )
            .hint("give the entry a plain name")),
        }
    }

    /// Appends `(t)` to `name`, unless the bracket is a factor.
    fn applied(&mut self, start: &'a str, name: &mut String, input: &'a str) -> Parsed<&'a str> {
        let word = name.trim_end_matches('\'').to_owned();
        let is_letter = word
            .split('_')
            .next()
            .is_some_and(|stem| stem.chars().count() == 1);
        let is_factor = self.dialect.juxtaposition == Juxtaposition::AsProduct
            && (is_letter || self.is_certain());
        let Some((rest, arguments)) = plain_arguments(input) else {
            if is_factor || name == "i" && self.multiplies_numbers_and_names() {
                return Ok(input);
            }
            return Err(unsupported_function(start.into(), name));
        };
        let applied = format!("{name}({})", arguments.join(","));
        let is_symbol = self.options.symbols.contains(&word) || self.is_declared(&applied);
        // `O(x)` is the rest of a series.
        let is_call =
            self.dialect.symbolic_calls && (is_letter && word != "O" || self.is_declared(&word));
        let is_constant = |argument: &&str| {
            self.scope.bindings.contains_key(*argument) && !self.is_declared(argument)
        };
        if (is_symbol || is_call) && !arguments.iter().any(is_constant) {
            *name = applied;
            return Ok(rest);
        }
        if is_factor {
            return Ok(input);
        }
        Err(call_or_product(start.into(), &word, &applied))
    }
}

pub fn call_or_product(at: At, word: &str, applied: &str) -> Box<Fault> {
    Fault::new(
        at,
        format!("`{}` may be a function or a product", excerpt(applied)),
    )
    .hint(format!(
        "`--symbols {word}` makes it a symbol of its own; for a product, write `{word}*(…)`"
    ))
    .settled()
}

/// Adds `factor`·`expr` to `index`, if it is linear with integer coefficients.
fn add_terms(index: &mut Index, expr: &Expr<'_>, factor: i64) -> Option<()> {
    match expr {
        Expr::Monomial(term) if term.radicand == 1 && term.coefficient.denominator().is_none() => {
            let coefficient = term.coefficient.numerator().to_i64()?.checked_mul(factor)?;
            match &term.powers[..] {
                [] => index.add(coefficient, None),
                [(name, 1)] => index.add(coefficient, Some(name)),
                _ => return None,
            }
        }
        Expr::Sum(terms) => {
            for term in terms {
                add_terms(index, term, factor)?;
            }
        }
        Expr::Product(factors) => match &factors[..] {
            [number, sum] | [sum, number] if number.as_i64().is_some() => {
                add_terms(index, sum, factor.checked_mul(number.as_i64()?)?)?;
            }
            _ => return None,
        },
        _ => return None,
    }
    Some(())
}
