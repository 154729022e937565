//! Every character counts: a valid text with one stray token in it is refused or visibly changed.

use proptest::prelude::*;
use ringmat::{AnyMatrix, Operation, OutputFormat as F, Reader, Request};

use crate::grammar::examples;
use crate::support::{any_kind, seeded, written};

/// No dialect has a use for these between two tokens.
const MARKS: [&str; 4] = ["?", "!", ")", "]"];
/// These may become a factor, and then change any entry but 0.
const OPERANDS: [&str; 4] = [" 97 ", " q ", "^", "@"];

/// What starts a comment in some dialect.
const COMMENTS: [&str; 10] = ["#", "%", "(*", "/*", "-*", "--", "//", "\\\\ ", "...", "…"];

/// The places between two tokens, up to any comment in their line.
fn gaps(text: &str) -> Vec<usize> {
    let is_wordy = |c: char| c.is_alphanumeric() || c == '_';
    let is_gap = |&at: &usize| {
        let line = text[..at].rsplit('\n').next().unwrap_or_default();
        let is_in_word = line.ends_with(is_wordy) && text[at..].starts_with(is_wordy);
        let is_in_comment = line == "\\\\" || COMMENTS.iter().any(|mark| line.contains(mark));
        !is_in_word && !is_in_comment
    };
    (0..=text.len())
        .filter(|&at| text.is_char_boundary(at))
        .filter(is_gap)
        .collect()
}

fn has_no_zero(a: &AnyMatrix) -> bool {
    a.to_entries()
        .entries()
        .iter()
        .all(|entry| !entry.numerator.is_empty())
}

fn with_token(text: &str, at: usize, token: &str) -> String {
    [&text[..at], token, &text[at..]].concat()
}

#[test]
fn in_the_examples_of_each_grammar() {
    let mut unnoticed = Vec::new();
    for example in examples()
        .into_iter()
        .filter(|example| !example.is_refused())
    {
        let before = example.read(&example.text).unwrap();
        for at in gaps(&example.text) {
            for token in MARKS {
                let text = with_token(&example.text, at, token);
                if example.read(&text).is_ok_and(|after| after == before) {
                    unnoticed.push(format!("{}: {}", example.grammar, text.replace('\n', "⏎")));
                    break;
                }
            }
        }
    }
    unnoticed.dedup();
    assert!(unnoticed.is_empty(), "{}", unnoticed.join("\n"));
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn in_what_we_write(
        a in (any_kind(), 1..=2usize, 1..=2usize).prop_flat_map(|(kind, rows, cols)| kind.matrix(rows, cols)).prop_filter("a factor must show", has_no_zero),
        format in prop::sample::select(&[F::Text, F::Csv, F::MatrixMarket, F::Latex, F::Mathematica, F::Maple, F::Sympy, F::Sage, F::Pari, F::Matlab][..]),
        place: prop::sample::Index,
        token in prop::sample::select([&MARKS[..], &OPERANDS].concat()),
    ) {
        let text = written(&Request::new(Operation::Convert).run(&a, None)?, format);
        let changed = with_token(&text, *place.get(&gaps(&text)), token);
        if let (Ok(before), Ok(after)) = (Reader::new().read(text.as_bytes()), Reader::new().read(changed.as_bytes())) {
            prop_assert_ne!(before, after, "{}", changed);
        }
    }
}
