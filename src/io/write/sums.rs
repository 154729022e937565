//! Long sums in brackets. Python and PARI nest once for each `+`, and give up after some thousands.

/// The most terms that stand side by side.
const GROUP: usize = 100;

/// The terms of a sum in the plain syntax, each with the sign before it.
fn terms(sum: &str) -> Vec<&str> {
    let mut terms = Vec::new();
    let mut start = 0;
    let mut depth = 0;
    for at in memchr::memchr3_iter(b'(', b')', b' ', sum.as_bytes()) {
        match &sum.as_bytes()[at..] {
            [b'(', ..] => depth += 1,
            [b')', ..] => depth -= 1,
            [b' ', b'+' | b'-', b' ', ..] if depth == 0 => {
                terms.push(&sum[start..at]);
                start = at;
            }
            _ => {}
        }
    }
    terms.push(&sum[start..]);
    terms
}

/// A term with the sums in its brackets grouped, as those of a numerator and a denominator.
fn with_inner_groups(term: &str) -> String {
    let mut text = String::new();
    let mut start = 0;
    let mut depth = 0;
    for at in memchr::memchr2_iter(b'(', b')', term.as_bytes()) {
        let opens = term.as_bytes()[at] == b'(';
        depth += if opens { 1 } else { -1 };
        if opens && depth == 1 {
            text.push_str(&term[start..=at]);
            start = at + 1;
        } else if depth == 0 {
            text.push_str(&grouped(&term[start..at]));
            start = at;
        }
    }
    text + &term[start..]
}

/// The same entry, with no more than [`GROUP`] terms side by side.
pub(super) fn grouped(sum: &str) -> String {
    if sum.len() < 4 * GROUP {
        return sum.to_owned();
    }
    let mut terms: Vec<String> = terms(sum).into_iter().map(with_inner_groups).collect();
    while terms.len() > GROUP {
        terms = terms
            .chunks(GROUP)
            .map(|group| format!(" + ({})", without_leading_operator(&group.concat())))
            .collect();
    }
    without_leading_operator(&terms.concat())
}

fn without_leading_operator(sum: &str) -> String {
    match sum.strip_prefix(" - ") {
        Some(rest) => format!("-{rest}"),
        None => sum.strip_prefix(" + ").unwrap_or(sum).to_owned(),
    }
}
