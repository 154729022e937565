//! Names of variables, and what they become in each language so that they stay plain names.

use super::OutputFormat;
use crate::io::greek::spelled;

pub(super) fn ascii(name: &str) -> String {
    name.chars()
        .map(|c| {
            if c.is_ascii() {
                c.to_string()
            } else {
                spelled(c).map_or_else(|| format!("u{:x}", c as u32), str::to_owned)
            }
        })
        .collect()
}

fn latex(name: &str) -> String {
    let word = |word: &str| match word.chars().collect::<Vec<_>>()[..] {
        [c] if c.is_ascii() && c != '_' => word.to_owned(),
        [c] if spelled(c).is_some() => format!("\\{}", ascii(word)),
        _ if word.bytes().all(|byte| byte.is_ascii_digit()) => word.to_owned(),
        _ => format!("\\mathit{{{}}}", ascii(word).replace('_', "\\_")),
    };
    match name.split_once('_') {
        Some((base, index))
            if !base.is_empty() && !index.is_empty() && index.bytes().all(|byte| byte.is_ascii_alphanumeric()) =>
        {
            format!("{}_{{{index}}}", word(base))
        }
        _ => word(name),
    }
}

/// A name that the language leaves free: one letter that it does not reserve, perhaps with an
/// index. Any other name could be one of its thousands of built-in ones, and gets a mark.
fn identifier(name: &str, format: OutputFormat) -> String {
    let reserved = match format {
        OutputFormat::Mathematica => "CDEIKNO",
        OutputFormat::Maple => "DIO",
        OutputFormat::Pari => "IO",
        OutputFormat::Matlab => "ij",
        OutputFormat::Sage => "IR",
        _ => "I",
    };
    let mut chars = name.chars();
    let is_free = chars.next().is_some_and(|c| c.is_ascii_alphabetic() && !(name.len() == 1 && reserved.contains(c)))
        && chars.all(|c| c.is_ascii_digit() || c == '_');
    let plain = if name.starts_with('_') { format!("v{}", ascii(name)) } else { ascii(name) };
    match format {
        OutputFormat::Mathematica if is_free || plain.starts_with(|c: char| c.is_ascii_lowercase()) => {
            plain.replace('_', "$")
        }
        OutputFormat::Mathematica => format!("v${}", plain.replace('_', "$")),
        _ if is_free => plain,
        _ => plain + "_",
    }
}

/// Distinct identifiers for distinct names.
pub(super) fn identifiers<'a>(names: impl IntoIterator<Item = &'a str>, format: OutputFormat) -> Vec<String> {
    let mut chosen: Vec<String> = Vec::new();
    for name in names {
        let mut candidate = if format == OutputFormat::Latex { latex(name) } else { identifier(name, format) };
        while chosen.contains(&candidate) {
            candidate.push(match format {
                OutputFormat::Mathematica => '$',
                OutputFormat::Latex => '\'',
                _ => '_',
            });
        }
        chosen.push(candidate);
    }
    chosen
}
