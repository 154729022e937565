//! What stands around a matrix and is no part of it: comments, declarations, prompts and a name.

use std::borrow::Cow;

use super::source::{Span, blank};
use crate::dynamic::Label;
use crate::ring::term::Structure;

/// The ring that a comment `ring: GF(7)[x]` near the top declares.
pub(super) fn declared_ring(text: &str) -> Option<Structure> {
    let comment = |line: &str| {
        ["# ", "% ", "\\\\ ", "(* "]
            .iter()
            .find_map(|mark| Label::parse(line.strip_prefix(mark)?.strip_prefix("ring: ")?.trim_end_matches("*)")))
    };
    text.split('\n').take(4).find_map(comment)
}

fn is_declaration(line: &str) -> bool {
    let sized = line.split_once('×').is_some_and(|(rows, _)| rows.parse::<usize>().is_ok()) && line.ends_with(':');
    sized
        || ["from ", "import ", "syms ", "\\\\ "].iter().any(|start| line.starts_with(start))
        || line.len() < 4096
            && ["= Symbol(", "= symbols(", "= var(", "= PolynomialRing(", ".gens()"]
                .iter()
                .any(|call| line.contains(call))
}

/// The text with all of that blanked out, so that positions still count.
pub(super) fn clean(original: &str) -> Cow<'_, str> {
    let mut text = Cow::Borrowed(original);
    let line_end = |at: usize| original[at..].find('\n').map_or(original.len(), |length| at + length);
    let mut done = 0;
    for at in memchr::memchr2_iter(b'#', b'%', original.as_bytes()) {
        let (before, after) = (&original[..at], &original[at + 1..]);
        let is_comment = match original.as_bytes()[at] {
            // A spreadsheet's `#DIV/0!` and `#N/A` must not end a row quietly.
            b'#' => !["DIV/", "N/A", "REF!", "VALUE!", "NAME?", "NUM!"].iter().any(|error| after.starts_with(error)),
            _ => {
                after.starts_with([' ', '%', '\n'])
                    && before.trim_end_matches([' ', '\t']).chars().next_back().is_none_or(|c| "\n;]\\".contains(c))
            }
        };
        if is_comment && at >= done {
            done = line_end(at);
            blank(&mut text, at..done);
        }
    }
    let mut done = 0;
    while let Some((start, length)) = memchr::memmem::find(&text.as_bytes()[done..], b"(*")
        .and_then(|at| Some((done + at, text[done + at..].find("*)")?)))
    {
        done = start + length + 2;
        blank(&mut text, start..done);
    }
    if original.trim_start().starts_with("```") {
        original.match_indices("```").for_each(|(at, _)| blank(&mut text, at..line_end(at)));
    }
    // PARI colours its output even in a pipe, and Maxima wraps a matrix in a test for `amsmath`.
    for at in memchr::memchr_iter(0x1b, original.as_bytes()) {
        let code = original[at + 1..]
            .strip_prefix('[')
            .map(|rest| rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';'));
        code.filter(|rest| rest.starts_with('m'))
            .into_iter()
            .for_each(|rest| blank(&mut text, at..original.len() - rest.len() + 1));
    }
    if original.trim_start().starts_with("$$\\ifx") {
        for wrapper in ["\\ifx\\endpmatrix\\undefined\\pmatrix{\\else", "\\ifx\\endpmatrix\\undefined}\\else", "\\fi "]
        {
            original.match_indices(wrapper).for_each(|(at, _)| blank(&mut text, at..at + wrapper.len()));
        }
    }
    if !text.is_ascii() && text.contains(['⎡', '⎢', '⎣']) {
        text = text.replace(['⎡', '⎢', '⎣'], "  [").replace(['⎤', '⎥', '⎦'], "]  ").into();
    }
    // Maxima puts its label in the middle of the rows.
    if let Some((start, length)) = memchr::memmem::find(text.as_bytes(), b"(%o")
        .and_then(|at| Some((at, text[at..].find(')').filter(|&length| length < 12)?)))
    {
        blank(&mut text, start..start + length + 1);
    }
    let declarations = Span { text: &text, at: 0 }
        .lines()
        .take_while(|line| is_declaration(line.text.trim()))
        .last()
        .map(|line| line.at + line.text.len());
    declarations.into_iter().for_each(|end| blank(&mut text, 0..end));
    text
}

/// The text after a leading `M =`, `M :=`, `M:`, `Out[1]=` or `%1 =`.
pub(super) fn after_name(span: Span<'_>) -> Span<'_> {
    let length = span.text.find(|c: char| !c.is_alphanumeric() && !"_%".contains(c)).unwrap_or(0);
    let mut rest = span.from(length).trim();
    if let ("Out" | "In", Ok((_, after))) = (&span.text[..length], rest.bracket()) {
        rest = after.after("//MatrixForm").unwrap_or(after);
    }
    let is_name = length > 0 && !span.text.starts_with(|c: char| c.is_ascii_digit()) && !span.text.starts_with("sep=");
    let colon = || rest.after(":").filter(|value| value.text.starts_with(['[', 'm', 'M', 'a']));
    rest.after(":=").or_else(|| rest.after("=")).or_else(colon).filter(|_| is_name).unwrap_or(span)
}
