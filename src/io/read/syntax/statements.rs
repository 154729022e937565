//! A text as statements: declarations, assignments, and the matrices among them.

use std::sync::Arc;

use nom::character::complete::{char, space0};
use nom::multi::separated_list1;
use nom::sequence::delimited;

use super::names::plain_arguments;
use super::parser::{Parser, Step};
use super::state::Binding;
use super::tokens::{self, lex, taken};
use super::tree::{Node, Value};
use crate::io::read::fault::{At, Fault, Parsed, excerpt, is_ellipsis};
use crate::io::read::grid::Grid;
use crate::io::read::reading::{Findings, Reading};

/// Functions that show a matrix.
const DISPLAYS: [&str; 12] = [
    "print",
    "pprint",
    "disp",
    "display",
    "show",
    "println",
    "Display",
    "Print",
    "lprint",
    "pretty_print",
    "MatrixForm",
    "latex",
];

/// Functions that compute something from a matrix, and leave it as it is.
const QUERIES: [&str; 22] = [
    "det",
    "determinant",
    "matdet",
    "rank",
    "matrank",
    "inv",
    "inverse",
    "invert",
    "charpoly",
    "eig",
    "eigenvals",
    "eigenvalues",
    "rref",
    "nullspace",
    "null",
    "kernel",
    "right_kernel",
    "trace",
    "smith_form",
    "echelon_form",
    "size",
    "jordan_form",
];

/// What an assignment gives its value to.
enum Target<'a> {
    Name(&'a str),
    /// `G(z)`, as a matrix is often headed.
    Head(&'a str),
    Several(Vec<Target<'a>>),
    /// `R.<x, y>`: a ring and its generators.
    Ring(&'a str, Vec<&'a str>),
}

/// What a system would print after the last statement.
enum Echo<'a> {
    None,
    /// The value that was assigned.
    Value(Node<'a>),
    /// The answer to a query.
    Answer,
}

impl<'a> Echo<'a> {
    fn repeats(&self, node: &Node<'a>) -> bool {
        let Self::Value(assigned) = self else {
            return false;
        };
        match (&assigned.value, &node.value) {
            (Value::Scalar(assigned), Value::Scalar(shown)) => assigned == shown,
            (Value::NoNumber(assigned), Value::NoNumber(shown)) => assigned == shown,
            _ => false,
        }
    }
}

/// A statement whose value has entries.
struct Found<'a> {
    name: Option<&'a str>,
    text: &'a str,
    node: Node<'a>,
    findings: Findings,
    /// Whether a later statement builds on it or replaces it.
    is_superseded: bool,
}

/// One of the matrices of a text.
pub struct Candidate<'a> {
    /// Its variable, or else its line.
    pub name: String,
    pub at: At,
    pub reading: Reading<'a>,
}

impl<'a> Parser<'a> {
    /// The reading of a file that holds `grid` and no statements.
    pub fn reading(&mut self, grid: Grid<'a>) -> Reading<'a> {
        let findings = Findings {
            looks_rounded: self.trace.looks_rounded,
            ..Findings::default()
        };
        Reading {
            grid,
            findings,
            notes: std::mem::take(&mut self.trace.notes),
        }
    }

    /// The matrices that `text` ends up with, or the one that the options name.
    pub fn program(&mut self, text: &'a str) -> Parsed<Vec<Candidate<'a>>> {
        let mut found: Vec<Found<'a>> = Vec::new();
        let mut echo = Echo::None;
        let mut rest = self.after_prompt(text);
        loop {
            let start = self.blank_lines(rest);
            if start.is_empty() {
                return self.candidates(found, text);
            }
            self.trace.reached = self.trace.reached.max(start.into());
            self.trace.doubt = None;
            self.trace.ground = None;
            self.trace.undefined_ring = None;
            if let Some((after, is_query)) = self.use_of_a_matrix(start) {
                echo = if is_query { Echo::Answer } else { Echo::None };
                rest = self.end_of_statement(after, true)?;
                continue;
            }
            let (after, value) = self.statement(start, &echo)?;
            let has_entries = value.as_ref().is_some_and(|(_, node)| node.has_entries());
            rest = self.end_of_statement(after, has_entries)?;
            echo = Echo::None;
            if let Some((name, node)) = value.as_ref().filter(|_| !has_entries) {
                echo = Echo::Value(node.clone());
                if !found.is_empty()
                    && node
                        .as_scalar()
                        .is_some_and(|value| value.as_name().is_none())
                {
                    self.note(format!(
                        "`{name}` gets its value after a matrix, and is not replaced there"
                    ));
                }
            }
            self.record(&mut found, value, taken(start, after))?;
        }
    }

    fn record(
        &mut self,
        found: &mut Vec<Found<'a>>,
        value: Option<(&'a str, Node<'a>)>,
        text: &'a str,
    ) -> Parsed<()> {
        const MOST: usize = 1000;
        let used = std::mem::take(&mut self.trace.used);
        let Some((name, node)) = value.filter(|(_, node)| node.has_entries()) else {
            return Ok(());
        };
        if found.len() == MOST {
            return Err(
                Fault::new(text, format!("there are more than {MOST} matrices here"))
                    .hint("keep one")
                    .settled(),
            );
        }
        for earlier in found.iter_mut() {
            earlier.is_superseded |= earlier.name.is_some_and(|earlier| used.contains(earlier));
        }
        let findings = Findings {
            ground: self.trace.ground.clone(),
            undefined_ring: self.trace.undefined_ring.clone(),
            ..Findings::default()
        };
        let name = Some(name).filter(|name| !name.is_empty());
        found.push(Found {
            name,
            text,
            node,
            findings,
            is_superseded: false,
        });
        Ok(())
    }

    fn candidates(&mut self, found: Vec<Found<'a>>, text: &'a str) -> Parsed<Vec<Candidate<'a>>> {
        let mut names = Vec::new();
        let mut line = 1;
        let mut counted = 0;
        for matrix in &found {
            let offset = At::from(matrix.text).offset_in(text).unwrap_or(counted);
            line += text[counted..offset].matches('\n').count();
            counted = offset;
            names.push(
                matrix
                    .name
                    .map_or_else(|| format!("line {line}"), str::to_owned),
            );
        }
        let chosen = if self.options.name.is_some() || found.is_empty() {
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            Some(self.options.choose(&names, "matrices", text.into())?)
        } else {
            None
        };

        let mut candidates = Vec::new();
        for (position, (matrix, name)) in found.into_iter().zip(names).enumerate() {
            if chosen.map_or(matrix.is_superseded, |chosen| chosen != position) {
                if chosen.is_none() && matches!(matrix.node.value, Value::Matrix(_)) {
                    self.note(format!("`{name}` is read as a part of a later matrix; `--name {name}` reads it alone"));
                }
                continue;
            }
            let grid = self.matrix(matrix.node, self.dialect.flat)?;
            let declared = self.scope.declared.clone();
            let findings = Findings {
                declared,
                looks_rounded: self.trace.looks_rounded,
                ..matrix.findings
            };
            candidates.push(Candidate {
                name,
                at: matrix.text.into(),
                reading: Reading {
                    grid,
                    findings,
                    notes: Vec::new(),
                },
            });
        }
        self.note_unused_modulus(&candidates);
        for candidate in &mut candidates {
            candidate.reading.notes.clone_from(&self.trace.notes);
        }
        Ok(candidates)
    }

    fn note_unused_modulus(&mut self, candidates: &[Candidate<'a>]) {
        let declared = self.scope.bindings.values().find_map(|binding| {
            binding
                .ground
                .clone()
                .filter(|ground| ground.modulus.is_some())
        });
        if let Some(ground) = declared
            && let Some(p) = &ground.modulus
            && candidates
                .iter()
                .all(|candidate| candidate.reading.findings.ground.is_none())
        {
            self.note(format!(
                "the text mentions {}, but its matrix is not over it; `--mod {p}` takes it there",
                ground.prime_ring()
            ));
        }
    }

    /// `A`, `print(A)` or `A.det()` for a matrix that is defined, and whether it computes something.
    fn use_of_a_matrix(&mut self, input: &'a str) -> Option<(&'a str, bool)> {
        let (after_first, first) = lex(tokens::word, input)?;
        let in_brackets = |open, close| {
            lex(
                delimited((char(open), space0), tokens::word, (space0, char(close))),
                after_first,
            )
        };
        let method = || {
            lex(
                delimited(char('.'), tokens::word, (char('('), char(')'))),
                after_first,
            )
        };
        let (rest, function, name) = match (
            in_brackets('(', ')').or_else(|| in_brackets('[', ']')),
            method(),
        ) {
            (Some((rest, name)), _) => (rest, first, name),
            (_, Some((rest, function))) => (rest, function, first),
            _ => (after_first, "", first),
        };
        let is_query = QUERIES
            .iter()
            .any(|query| query.eq_ignore_ascii_case(function));
        let next = self.space(rest);
        let is_whole = next.is_empty()
            || next.starts_with('\n')
            || next.starts_with(|c| self.dialect.terminators.contains(c))
                && !next.starts_with(":=");
        let is_matrix = self
            .scope
            .bindings
            .get(name)
            .is_some_and(|binding| binding.node.has_entries());
        if !is_matrix
            || !is_whole
            || !(function.is_empty() || is_query || DISPLAYS.contains(&function))
        {
            return None;
        }
        if is_query {
            self.note(format!(
                "skipped `{}`, and read `{name}` itself",
                taken(input, rest)
            ));
        }
        Some((rest, is_query))
    }

    /// A statement, with its value and the name that this gets, which may be empty.
    fn statement(
        &mut self,
        input: &'a str,
        echo: &Echo<'a>,
    ) -> Step<'a, Option<(&'a str, Node<'a>)>> {
        if let Some((rest, value)) = (self.dialect.statement)(self, input)? {
            if let Some((name, node)) = &value {
                self.bind(Target::Name(name), node.clone())?;
            }
            return Ok((rest, value));
        }
        if let Some((rest, grid)) = (self.dialect.printed)(self, input)? {
            return Ok((rest, Some(("", Node::matrix(input, grid)))));
        }
        if let Some((after, target)) = self.assignment(input) {
            let start = self.blank_lines(after);
            let (rest, node) = match (self.dialect.printed)(self, start)? {
                Some((rest, grid)) => (rest, Node::matrix(start, grid)),
                None => self.expression(start)?,
            };
            let value = if let Target::Name(name) | Target::Head(name) = target {
                Some((name, node.clone()))
            } else {
                None
            };
            self.bind(target, node)?;
            return Ok((rest, value));
        }
        let declared = self.scope.declared.len();
        let (rest, node) = self.expression(input)?;
        match node.value {
            _ if self.scope.declared.len() > declared && !node.has_rows() => Ok((rest, None)),
            Value::List(_) | Value::Matrix(_) => Ok((rest, Some(("", node)))),
            Value::Ring(_) | Value::Nothing => Ok((rest, None)),
            _ if echo.repeats(&node) => Ok((rest, None)),
            Value::Scalar(_) if matches!(echo, Echo::Answer) => {
                self.note(format!(
                    "skipped the answer `{}`",
                    excerpt(taken(input, rest))
                ));
                Ok((rest, None))
            }
            _ => match self.space(rest) {
                next if !next.is_empty() && !next.starts_with(['\n', ';']) => Err(self.stray(next)),
                _ => Err(node.misplaced("a matrix")),
            },
        }
    }

    fn end_of_statement(&mut self, input: &'a str, after_matrix: bool) -> Parsed<&'a str> {
        let next = self.space(input);
        let terminators = if self.allows_native {
            ";:$,"
        } else {
            self.dialect.terminators
        };
        let rest = next.trim_start_matches(|c| terminators.contains(c));
        if rest.len() < next.len() || next.is_empty() || next.starts_with('\n') {
            return Ok(rest);
        }
        if !after_matrix || is_ellipsis(next) {
            return Err(self.stray(next));
        }
        self.trace.reached = self.trace.reached.max(next.into());
        Err(
            Fault::new(next, "the matrix has ended, but the text goes on")
                .hint("a file holds a matrix, and no operation on it"),
        )
    }

    /// The left side of an assignment, and what follows its sign.
    fn assignment(&mut self, input: &'a str) -> Option<(&'a str, Target<'a>)> {
        let (rest, target) = targets(input, 0)?;
        let next = self.space(rest);
        let signs = if self.allows_native {
            &[":=", "=", ":"]
        } else {
            self.dialect.assignments
        };
        let after = signs.iter().find_map(|sign| next.strip_prefix(sign))?;
        (!after.starts_with(['=', '>'])).then_some((after, target))
    }

    /// The name before the sign of an assignment, and what follows that.
    pub fn assigned_name(&mut self, input: &'a str) -> Option<(&'a str, &'a str)> {
        match self.assignment(input)? {
            (rest, Target::Name(name) | Target::Head(name)) => Some((rest, name)),
            _ => None,
        }
    }

    fn bind(&mut self, target: Target<'a>, mut node: Node<'a>) -> Parsed<()> {
        let name = match target {
            Target::Name("") => return Ok(()),
            Target::Name(name) => name,
            Target::Head(name) if node.has_entries() && !self.scope.bindings.contains_key(name) => {
                name
            }
            Target::Head(name) => {
                return Err(Fault::new(
                    name,
                    "this defines a function or changes an entry, which is not read",
                )
                .hint("write out the entries"));
            }
            Target::Several(targets) => return self.bind_each(targets, node),
            Target::Ring(name, generators) => {
                let at = node.at;
                let ring = self.ring_with_generators(name, node, &generators)?;
                node = Node::new(at, Value::Ring(Box::new(ring)));
                name
            }
        };
        let nesting = self.limits().nesting;
        if node.depth() > 3 * nesting.saturating_add(2).min(1 << 20) {
            return Err(Fault::limit(
                node.at,
                format!("the nesting is past the limit of {nesting} levels"),
            ));
        }
        if let Value::Ring(ring) = &node.value {
            self.enter(&ring.clone(), node.at)?;
        }
        let binding = Binding {
            node,
            ground: self.trace.ground.clone(),
            undefined_ring: self.trace.undefined_ring.clone(),
            is_assigned: true,
        };
        Arc::make_mut(&mut self.scope)
            .bindings
            .insert(name.to_owned(), binding);
        Ok(())
    }

    fn bind_each(&mut self, targets: Vec<Target<'a>>, node: Node<'a>) -> Parsed<()> {
        let at = node.at;
        let items = if node.is_list() {
            self.items(node)?
        } else {
            vec![node]
        };
        if items.len() != targets.len() {
            return Err(Fault::new(
                at,
                format!(
                    "these are {} values for {} names",
                    items.len(),
                    targets.len()
                ),
            ));
        }
        for (target, item) in targets.into_iter().zip(items) {
            if item.has_rows() {
                return Err(Fault::new(item.at, "a matrix needs a statement of its own"));
            }
            self.bind(target, item)?;
        }
        Ok(())
    }
}

/// `A`, `x, y`, `R, (x, y)`, `R.<x>`, `R<x>` or `G(z)`.
fn targets(input: &str, depth: usize) -> Option<(&str, Target<'_>)> {
    let (mut rest, first) = target(input, depth)?;
    if !rest.trim_start_matches(' ').starts_with(',') {
        return Some((rest, first));
    }
    let mut several = vec![first];
    while let Some(after) = rest.trim_start_matches(' ').strip_prefix(',') {
        rest = after.trim_start_matches(' ');
        let Some((after, next)) = target(rest, depth) else {
            break;
        };
        several.push(next);
        rest = after;
    }
    Some((rest, Target::Several(several)))
}

fn target(input: &str, depth: usize) -> Option<(&str, Target<'_>)> {
    if let Some(inside) = input.strip_prefix(['(', '[']).filter(|_| depth < 2) {
        let (rest, target) = targets(inside.trim_start_matches(' '), depth + 1)?;
        return Some((
            rest.trim_start_matches(' ').strip_prefix([')', ']'])?,
            target,
        ));
    }
    let (rest, name) = lex(tokens::word, input)?;
    let names = separated_list1(char(','), delimited(space0, tokens::word, space0));
    if let Some((rest, generators)) = lex(
        delimited(char('<'), names, char('>')),
        rest.strip_prefix('.').unwrap_or(rest),
    ) {
        return Some((rest, Target::Ring(name, generators)));
    }
    match plain_arguments(rest) {
        Some((rest, _)) => Some((rest, Target::Head(name))),
        None => Some((rest, Target::Name(name))),
    }
}
