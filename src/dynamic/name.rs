//! The names of variables: a word, its primes, and perhaps indices or arguments, as in `y''`, `g[0,n-1]`, `m(t)`.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::base::error::{Error, Result};
use crate::ring::functions::Function;

pub(crate) fn starts_word(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Letters, digits, `_`, and combining accents such as the dot of `ẋ`.
pub(crate) fn continues_word(c: char) -> bool {
    starts_word(c) || c.is_ascii_digit() || ('\u{300}'..='\u{36f}').contains(&c)
}

pub(crate) fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && text.chars().all(continues_word)
}

/// A name in its parts.
pub(crate) struct Name<'a> {
    pub word: &'a str,
    pub primes: usize,
    /// The indices or arguments with their brackets, or nothing.
    pub suffix: &'a str,
}

impl<'a> Name<'a> {
    /// The name that a text in the plain syntax starts with, and what follows it.
    pub fn leading(text: &'a str) -> Option<(Self, &'a str)> {
        if !text.starts_with(starts_word) {
            return None;
        }
        let (word, rest) = text.split_at(text.find(|c| !continues_word(c)).unwrap_or(text.len()));
        let after_primes = rest.trim_start_matches('\'');
        let suffix_length = match after_primes.chars().next() {
            Some('[') => after_primes.find(']')? + 1,
            Some('(') => after_primes.find(')')? + 1,
            _ => 0,
        };
        let (suffix, after) = after_primes.split_at(suffix_length);
        Some((
            Self {
                word,
                primes: rest.len() - after_primes.len(),
                suffix,
            },
            after,
        ))
    }

    /// The indices or the arguments.
    pub fn items(&self) -> Vec<&'a str> {
        match self.suffix.len() {
            0 => Vec::new(),
            length => self.suffix[1..length - 1].split(',').collect(),
        }
    }

    pub fn is_call(&self) -> bool {
        self.suffix.starts_with('(')
    }

    /// Whether `variable` stands in an index or is an argument.
    pub fn depends_on(&self, variable: &str) -> bool {
        self.suffix
            .split(|c| !continues_word(c))
            .any(|word| word == variable)
    }
}

/// An index: an integer plus integer multiples of words. It has one spelling, so that `a[1+n]` is `a[n+1]`.
#[derive(Default)]
pub(crate) struct Index {
    multiples: BTreeMap<String, i128>,
    constant: i128,
}

impl Index {
    pub fn add(&mut self, coefficient: i64, word: Option<&str>) {
        match word {
            Some(word) => {
                *self.multiples.entry(word.to_owned()).or_default() += i128::from(coefficient)
            }
            None => self.constant += i128::from(coefficient),
        }
    }

    fn parse(text: &str) -> Option<Self> {
        let mut index = Self::default();
        for term in text
            .replace('-', "+-")
            .split('+')
            .filter(|term| !term.is_empty())
        {
            let (coefficient, word) = match (term.split_once('*'), term.strip_prefix('-')) {
                _ if term.parse::<i64>().is_ok() => (term, None),
                (Some((coefficient, word)), _) => (coefficient, Some(word)),
                (None, Some(word)) => ("-1", Some(word)),
                (None, None) => ("1", Some(term)),
            };
            if word.is_some_and(|word| !is_plain_word(word)) {
                return None;
            }
            index.add(coefficient.parse().ok()?, word);
        }
        Some(index)
    }
}

impl fmt::Display for Index {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for (word, coefficient) in &self.multiples {
            match coefficient {
                0 => {}
                1 => text += &format!("+{word}"),
                -1 => text += &format!("-{word}"),
                _ => text += &format!("{coefficient:+}*{word}"),
            }
        }
        if self.constant != 0 || text.is_empty() {
            text += &format!("{:+}", self.constant);
        }
        f.write_str(text.trim_start_matches('+'))
    }
}

fn is_plain_word(text: &str) -> bool {
    is_word(text) && !["I", "sqrt"].contains(&text)
}

/// Whether this is a variable's name in its one spelling.
pub(crate) fn is_name(text: &str) -> bool {
    let Some((name, "")) = Name::leading(text) else {
        return false;
    };
    let is_index = |item: &str| Index::parse(item).is_some_and(|index| index.to_string() == item);
    let items = name.items();
    let items_fit = if name.is_call() {
        items.into_iter().all(is_plain_word) && Function::named(name.word).is_none()
    } else {
        items.into_iter().all(is_index)
    };
    items_fit && is_plain_word(name.word)
}

pub(crate) fn check_names(names: &[String]) -> Result<()> {
    let mut seen = BTreeSet::new();
    for name in names {
        if !is_name(name) || !seen.insert(name) {
            return Err(Error::Invalid(format!(
                "`{name}` cannot name a variable: names are distinct, look like `x_1`, `y'`, `g[0,n-1]` or `m(t)`, \
                 and are not `I`"
            )));
        }
    }
    Ok(())
}
