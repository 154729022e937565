//! The name of the smallest ring that holds a matrix.

use std::fmt;

use super::carrier::{Carrier, Parts};
use super::name::Name;
use crate::modular::engine::radicals::Radicals;
use crate::ring::RingMatrix;
use crate::ring::term::Structure;

#[derive(Clone, Debug, Default)]
pub(crate) struct Label {
    pub structure: Structure,
    pub radicals: Radicals,
    /// Whether a coefficient has a denominator.
    pub rational: bool,
    /// The variables that have negative powers.
    pub inverted: Vec<String>,
    /// Whether an entry has a denominator of several terms.
    pub functions: bool,
    /// The largest size of an exponent.
    pub degree: u64,
}

impl Label {
    pub fn of<F: Carrier>(a: &RingMatrix<F>) -> Self {
        let (field, mut label) =
            (a.ring(), Self { structure: a.ring().structure().unwrap_or_default(), ..Self::default() });
        let mut inverted = vec![false; label.structure.variables.len()];
        for parts in
            a.entries().iter().filter(|entry| field.small(entry).is_none()).map(|entry| Parts::of_carried(field, entry))
        {
            label.functions |= parts.denominator.is_some();
            for term in parts.terms() {
                label.rational |= !term.denominator.is_one();
                label.radicals.include(term.radicand);
                label.degree = term.powers.iter().fold(label.degree, |degree, power| degree.max(power.unsigned_abs()));
                inverted.iter_mut().zip(&term.powers).for_each(|(inverted, &power)| *inverted |= power < 0);
            }
        }
        label.inverted = label
            .structure
            .variables
            .iter()
            .zip(inverted)
            .filter(|(_, inverted)| *inverted)
            .map(|(name, _)| name.clone())
            .collect();
        label
    }

    /// For two matrices over one carrier.
    pub fn join(mut self, other: &Self) -> Self {
        other.radicals.generators.iter().for_each(|&generator| self.radicals.include(generator));
        self.inverted.extend(other.inverted.iter().cloned());
        Self {
            rational: self.rational || other.rational,
            functions: self.functions || other.functions,
            degree: self.degree.max(other.degree),
            ..self
        }
    }

    pub fn over_field(self) -> Self {
        Self { rational: true, ..self }
    }

    /// The modulus and the variables that a ring's name mentions, if it is a name that we print.
    pub fn parse(text: &str) -> Option<Structure> {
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
                return Some(Structure { variables, modulus });
            }
            let (name, after) = Name::leading(rest)?;
            if !after.starts_with("^-1") && !["I", "sqrt"].contains(&name.word) {
                variables.push(rest[..rest.len() - after.len()].to_owned());
            }
            rest = after.strip_prefix("^-1").unwrap_or(after);
        }
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut generators = self.radicals.generators.clone();
        generators.sort_unstable();
        let roots = generators
            .iter()
            .map(|&d| if d == -1 { "I".to_owned() } else { format!("sqrt({d})") })
            .collect::<Vec<_>>()
            .join(", ");
        match (self.structure.modulus, self.rational || self.functions, roots.is_empty()) {
            (Some(p), ..) => write!(f, "GF({p})")?,
            (None, rational, true) => f.write_str(if rational { "Q" } else { "Z" })?,
            (None, true, false) => write!(f, "Q({roots})")?,
            (None, false, false) => write!(f, "Z[{roots}]")?,
        }
        let named = |name: &String| {
            if self.inverted.contains(name) && !self.functions { format!("{name}, {name}^-1") } else { name.clone() }
        };
        match self.structure.variables.iter().map(named).collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => Ok(()),
            names if self.functions => write!(f, "({names})"),
            names => write!(f, "[{names}]"),
        }
    }
}
