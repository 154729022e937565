//! The name of the smallest ring that holds a matrix.

use std::collections::BTreeSet;
use std::fmt;

use super::carrier::{Carrier, parts_of};
use super::name::Name;
use crate::ring::RingMatrix;
use crate::ring::internals::Internals;
use crate::ring::terms::{BasisElement, PlainTerms, Structure, Term};

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub structure: Structure,
    /// The basis elements other than 1 that occur.
    pub used: BTreeSet<BasisElement>,
    /// Whether a coefficient has a denominator.
    pub rational: bool,
    /// The variables that have negative powers.
    pub inverted: BTreeSet<String>,
    /// Whether an entry has a denominator of several terms.
    pub functions: bool,
    /// The largest size of an exponent.
    pub degree: u64,
}

impl Label {
    pub fn of<F: Carrier>(a: &RingMatrix<F>) -> Self {
        let field = a.ring();
        let mut label = Self {
            structure: field.structure().unwrap_or_default(),
            ..Self::default()
        };
        if label.structure.variables.is_empty() && label.modulus().is_some() {
            return label;
        }
        let mut plain = PlainTerms::default();
        let mut terms = Vec::new();
        for entry in a.entries() {
            if field.small(entry).is_some() || field.is_zero(entry) {
                continue;
            }
            plain.exponents.clear();
            plain.coefficients.clear();
            terms.clear();
            if field.plain_terms(entry, &mut plain).is_some() {
                label.degree = plain.exponents.iter().copied().fold(label.degree, u64::max);
            } else if field.terms(entry, &mut terms).is_some() {
                label.include(&mut terms.iter());
            } else {
                label.functions = true;
                label.include(&mut parts_of(field, entry).terms());
            }
        }
        label
    }

    fn include(&mut self, terms: &mut dyn Iterator<Item = &Term>) {
        for term in terms {
            self.rational |= !term.denominator.is_one();
            if !term.is_plain() {
                self.used.insert(term.element);
            }
            for (name, &power) in self.structure.variables.iter().zip(&term.powers) {
                self.degree = self.degree.max(power.unsigned_abs());
                if power < 0 && !self.inverted.contains(name) {
                    self.inverted.insert(name.clone());
                }
            }
        }
    }

    /// For two matrices over one carrier.
    pub fn join(mut self, other: &Self) -> Self {
        self.used.extend(&other.used);
        self.inverted.extend(other.inverted.iter().cloned());
        self.rational |= other.rational;
        self.functions |= other.functions;
        self.degree = self.degree.max(other.degree);
        self
    }

    pub fn modulus(&self) -> Option<u64> {
        self.structure.coefficients.word_modulus()
    }

    pub fn is_real(&self) -> bool {
        self.used
            .iter()
            .all(|&element| self.structure.coefficients.is_real(element))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(
            &self
                .structure
                .coefficients
                .name(&self.used, self.rational || self.functions),
        )?;
        let named = |name: &String| {
            if self.inverted.contains(name) && !self.functions {
                format!("{name}, {name}^-1")
            } else {
                name.clone()
            }
        };
        match self
            .structure
            .variables
            .iter()
            .map(named)
            .collect::<Vec<_>>()
            .join(", ")
        {
            names if names.is_empty() => Ok(()),
            names if self.functions => write!(f, "({names})"),
            names => write!(f, "[{names}]"),
        }
    }
}

/// What the name of a ring says of it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Declared {
    pub variables: Vec<String>,
    pub modulus: Option<u64>,
}

impl Declared {
    /// The modulus and the variables that a ring's name mentions, if it is a name that we print.
    pub fn parse(text: &str) -> Option<Self> {
        let (modulus, mut rest) = match text.strip_prefix("GF(") {
            Some(rest) => {
                let (digits, rest) = rest.split_once(')')?;
                (Some(digits.parse().ok()?), rest)
            }
            None => (None, text.strip_prefix(['Z', 'Q'])?),
        };
        if !rest.is_empty() && !rest.starts_with(['[', '(']) {
            return None;
        }
        let mut variables = Vec::new();
        loop {
            rest = rest.trim_start_matches(['[', ']', '(', ')', ',', ' ']);
            if rest.is_empty() {
                return Some(Self { variables, modulus });
            }
            let (name, after) = Name::leading(rest)?;
            if !after.starts_with("^-1") && !["I", "sqrt"].contains(&name.word) {
                variables.push(rest[..rest.len() - after.len()].to_owned());
            }
            rest = after.strip_prefix("^-1").unwrap_or(after);
        }
    }
}
