//! The name of a ring, read back.

use super::name::Name;
use crate::base::integer::Integer;
use crate::modular::long::is_probable_prime;
use crate::ring::functions::Function;

/// What the name of a ring says of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    /// Its names, also those that have a relation.
    pub variables: Vec<String>,
    pub modulus: Option<Integer>,
    /// Its constants and functions in the plain syntax, unless square roots are all that it has.
    pub symbols: Vec<String>,
    pub relations: Vec<String>,
}

impl Declared {
    /// `None` unless it is a name that we print.
    pub fn parse(text: &str) -> Option<Self> {
        let (name, relations) = match text.split_once(" where ") {
            Some((name, conditions)) => {
                (name, conditions.split(" and ").map(str::to_owned).collect())
            }
            None => (text, Vec::new()),
        };
        let (modulus, mut rest) = prime_ring(name, !relations.is_empty())?;
        let mut declared = Self {
            modulus,
            relations,
            ..Self::default()
        };
        while !rest.is_empty() {
            let items;
            (items, rest) = bracketed_items(rest)?;
            for item in items {
                declared.include(item)?;
            }
        }
        let is_square_root = |symbol: &String| {
            symbol == "I"
                || symbol
                    .trim_start_matches("sqrt(")
                    .trim_end_matches(')')
                    .parse::<u64>()
                    .is_ok()
        };
        if declared.relations.is_empty() && declared.symbols.iter().all(is_square_root) {
            declared.symbols.clear();
        }
        Some(declared)
    }

    fn include(&mut self, item: &str) -> Option<()> {
        match Name::leading(item) {
            Some((name, _))
                if name.word == "I" || name.is_call() && Function::named(name.word).is_some() =>
            {
                self.symbols.push(item.to_owned())
            }
            Some((_, "")) => self.variables.push(item.to_owned()),
            Some((_, "^-1")) => {}
            None if item.starts_with(|c: char| c.is_ascii_digit()) && item.contains("^(") => {
                self.symbols.push(item.to_owned())
            }
            _ => return None,
        }
        Some(())
    }
}

/// The modulus of `Z`, `Q`, `Z/26` or `GF(7)`, and what follows. `GF(4)` says too little, and so does `GF(2^8)` without relations.
fn prime_ring(name: &str, has_relations: bool) -> Option<(Option<Integer>, &str)> {
    let (digits, rest) = if let Some(rest) = name.strip_prefix("GF(") {
        let (order, rest) = rest.split_once(')')?;
        let base = order
            .split_once('^')
            .filter(|_| has_relations)
            .map_or(order, |(base, _)| base);
        (base, rest)
    } else if let Some(rest) = name.strip_prefix("Z/") {
        rest.split_at(
            rest.find(|c: char| !c.is_ascii_digit())
                .unwrap_or(rest.len()),
        )
    } else {
        return Some((None, name.strip_prefix(['Z', 'Q'])?));
    };
    let modulus: Integer = digits.parse().ok()?;
    let is_right =
        name.starts_with("Z/") || modulus > Integer::ONE && is_probable_prime(&modulus).ok()?;
    is_right.then_some((Some(modulus), rest))
}

/// What the commas part in the bracket that `text` starts with, and what follows that.
fn bracketed_items(text: &str) -> Option<(Vec<&str>, &str)> {
    text.strip_prefix(['[', '('])?;
    let mut items = Vec::new();
    let mut depth = 0;
    let mut start = 1;
    for (at, c) in text.char_indices() {
        depth += i32::from("[(".contains(c)) - i32::from("])".contains(c));
        if depth == 0 || depth == 1 && c == ',' {
            items.push(text[start..at].trim());
            start = at + 1;
        }
        if depth == 0 {
            items.retain(|item| !item.is_empty());
            return Some((items, text[start..].trim_start()));
        }
    }
    None
}
