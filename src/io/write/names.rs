//! Names of variables, and what they become in each language so that it loads them as names.

use std::collections::{BTreeMap, BTreeSet};

use super::OutputFormat as F;
use crate::dynamic::name::{Name, continues_word, is_word};
use crate::io::greek::spelled;

const ACCENTS: [(char, &str); 4] = [
    ('\u{307}', "dot"),
    ('\u{308}', "ddot"),
    ('\u{302}', "hat"),
    ('\u{303}', "tilde"),
];

/// A name in ASCII letters, digits and `_`.
pub(super) fn ascii(name: &str) -> String {
    let mut plain = String::new();
    for c in name.chars() {
        match c {
            '\'' | '+' => plain.push('p'),
            '-' => plain.push('m'),
            '[' | '(' | ',' => plain.push('_'),
            ']' | ')' | '*' => {}
            _ if c.is_ascii() => plain.push(c),
            _ => match spelled(c).or_else(|| accent(c)) {
                Some(word) => plain.push_str(word),
                None => plain.push_str(&format!("u{:x}", c as u32)),
            },
        }
    }
    plain
}

fn accent(c: char) -> Option<&'static str> {
    ACCENTS
        .iter()
        .find(|accent| accent.0 == c)
        .map(|accent| accent.1)
}

/// The letters of a word as TeX has them.
fn tex_letters(word: &str) -> String {
    let mut text = String::new();
    for c in word.chars() {
        match spelled(c) {
            Some(command) => text.push_str(&format!("\\{command} ")),
            None if c == '_' => text.push_str("\\_"),
            None => text.push_str(&ascii(c.encode_utf8(&mut [0; 4]))),
        }
    }
    text.trim_end().to_owned()
}

/// A word that TeX sets as one name, and not as a product.
fn tex_stem(word: &str) -> String {
    let is_letter = |c: char| c.is_ascii_alphabetic() || spelled(c).is_some();
    match word.chars().collect::<Vec<_>>()[..] {
        [letter] if is_letter(letter) => tex_letters(word),
        [letter, mark] if is_letter(letter) && accent(mark).is_some() => {
            format!(
                "\\{}{{{}}}",
                accent(mark).unwrap_or_default(),
                tex_letters(&letter.to_string())
            )
        }
        _ => format!("\\mathit{{{}}}", tex_letters(word)),
    }
}

fn tex_word(word: &str) -> String {
    match word.split_once('_') {
        Some((stem, subscript)) if !stem.is_empty() && !subscript.is_empty() => {
            format!("{}_{{{}}}", tex_stem(stem), tex_letters(subscript))
        }
        _ => tex_stem(word),
    }
}

/// The indices or the arguments of a name without their brackets, with each word replaced.
fn with_words(name: &Name<'_>, replace: impl Fn(&str) -> String) -> String {
    let mut text = String::new();
    let mut rest = name
        .suffix
        .get(1..name.suffix.len().saturating_sub(1))
        .unwrap_or_default();
    while let Some(first) = rest.chars().next() {
        let length = rest
            .find(|c| !continues_word(c))
            .unwrap_or(rest.len())
            .max(first.len_utf8());
        let (piece, after) = rest.split_at(length);
        text.push_str(&if is_word(piece) {
            replace(piece)
        } else {
            piece.to_owned()
        });
        rest = after;
    }
    text
}

fn latex(text: &str) -> String {
    let Some((name, _)) = Name::leading(text) else {
        return tex_stem(text);
    };
    let head = tex_word(name.word) + &"'".repeat(name.primes);
    let inside = with_words(&name, tex_word).replace('*', " ");
    // A subscript that is one word would read back as part of the name.
    let fits_below = name.suffix.contains([',', '+', '-']) && !name.word.contains('_');
    match name.suffix.chars().next() {
        None => head,
        Some('(') => format!("{head}{{\\left({inside} \\right)}}"),
        Some(_) if fits_below => format!("{head}_{{{inside}}}"),
        Some(_) => format!("{head}{{\\left[{inside} \\right]}}"),
    }
}

/// A name that the language leaves free: one letter that it does not reserve, perhaps with an
/// index. Any other name could be one of its thousands of built-in ones, and gets a mark.
fn identifier(name: &str, format: F) -> String {
    let reserved = match format {
        F::Latex => return latex(name),
        F::Mathematica => "CDEIKNO",
        F::Maple => "DIO",
        F::Pari => "IO",
        F::Matlab => "ij",
        F::Sage => "IR",
        _ => "I",
    };
    let plain = if name.starts_with('_') {
        format!("v{}", ascii(name))
    } else {
        ascii(name)
    };
    let mut chars = plain.chars();
    let is_reserved = plain.len() == 1 && reserved.contains(&plain);
    let starts_freely = chars.next().is_some()
        && name.starts_with(|c: char| c.is_ascii_alphabetic())
        && !is_reserved;
    let is_free = starts_freely && chars.all(|c| c.is_ascii_digit() || c == '_');
    match format {
        F::Mathematica if is_free || plain.starts_with(|c: char| c.is_ascii_lowercase()) => {
            plain.replace('_', "$")
        }
        F::Mathematica => format!("v${}", plain.replace('_', "$")),
        _ if is_free => plain,
        _ => plain + "_",
    }
}

/// Gives distinct identifiers to distinct names.
pub(super) struct Namer {
    format: F,
    taken: BTreeSet<String>,
    words: BTreeMap<String, String>,
}

impl Namer {
    pub fn new(format: F) -> Self {
        Self {
            format,
            taken: BTreeSet::new(),
            words: BTreeMap::new(),
        }
    }

    /// An identifier that nothing else has.
    pub fn fresh(&mut self, name: &str) -> String {
        let mark = match self.format {
            F::Mathematica => '$',
            F::Latex => '\'',
            _ => '_',
        };
        let mut candidate = identifier(name, self.format);
        while !self.taken.insert(candidate.clone()) {
            candidate.push(mark);
        }
        candidate
    }

    /// The identifier of a word, which is the same wherever it stands.
    fn word(&mut self, word: &str) -> String {
        if !self.words.contains_key(word) {
            let identifier = self.fresh(word);
            self.words.insert(word.to_owned(), identifier);
        }
        self.words[word].clone()
    }

    /// The identifier of each variable. Words choose first, so that `g_0` stays itself beside `g[0]`.
    pub fn variables(&mut self, names: &[String]) -> Vec<String> {
        let mut identifiers = vec![String::new(); names.len()];
        for words in [true, false] {
            for (identifier, name) in identifiers.iter_mut().zip(names) {
                if is_word(name) == words {
                    *identifier = self.variable(name);
                }
            }
        }
        identifiers
    }

    /// Mathematica and Maple have indexed names of their own.
    fn variable(&mut self, text: &str) -> String {
        let Some((name, _)) =
            Name::leading(text).filter(|_| matches!(self.format, F::Mathematica | F::Maple))
        else {
            return self.fresh(text);
        };
        let head = match self.format {
            F::Mathematica => self.word(name.word) + &"'".repeat(name.primes),
            _ => self.word(&text[..text.len() - name.suffix.len()]),
        };
        if name.suffix.is_empty() {
            return head;
        }
        for word in name
            .suffix
            .split(|c| !continues_word(c))
            .filter(|word| is_word(word))
        {
            self.word(word);
        }
        let inside = with_words(&name, |word| self.words[word].clone());
        let whole = if name.is_call() && self.format == F::Maple {
            format!("{head}({inside})")
        } else {
            format!("{head}[{inside}]")
        };
        if self.taken.insert(whole.clone()) {
            whole
        } else {
            self.fresh(text)
        }
    }
}
