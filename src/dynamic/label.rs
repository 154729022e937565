//! The name of the smallest ring that holds a matrix.

use std::collections::BTreeSet;
use std::fmt;

use super::carrier::{Carrier, parts_of};
use crate::base::error::Result;
use crate::fields::joined;
use crate::ring::RingMatrix;
use crate::ring::functions::Calls;
use crate::ring::internals::Internals;
use crate::ring::surds::square_roots::SquareRoots;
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
    /// The variable of a normal form, if it was named. The others are parameters, and belong to the field.
    pub main: Option<String>,
}

impl Label {
    pub fn of<F: Carrier>(a: &RingMatrix<F>) -> Self {
        let field = a.ring();
        let mut label = Self {
            structure: field.structure().unwrap_or_default(),
            ..Self::default()
        };
        if label.structure.variables.is_empty() && label.structure.coefficients.is_finite() {
            return label;
        }
        if let Some(calls) = label.structure.functions.shared::<Calls>() {
            label.rational = true;
            if !label.structure.coefficients.is_extension() {
                label.used = calls.square_roots();
            }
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
                if power < 0
                    && !self.inverted.contains(name)
                    && !self.structure.functions.have_variable(name)
                {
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

    /// Widens the ring by square roots. The input of a result stays as it was given.
    pub fn adjoin(&mut self, roots: BTreeSet<BasisElement>) -> Result<()> {
        if !roots.is_empty() {
            let with_roots = Structure::of_constants(SquareRoots::coefficients());
            self.structure = joined([&self.structure, &with_roots], &|| roots.clone())?;
            if !self.structure.coefficients.is_extension() {
                self.used.extend(roots);
            }
        }
        self.structure.coefficients.check_limits(&self.used)
    }

    pub fn is_real(&self) -> bool {
        self.used
            .iter()
            .all(|&element| self.structure.coefficients.is_real(element))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Structure {
            coefficients,
            functions,
            ..
        } = &self.structure;
        let mut used = self.used.clone();
        // Sines and cosines are made of exponentials with `I`, which the name does not show.
        if functions
            .shared::<Calls>()
            .is_some_and(|calls| !calls.families[0].basis.is_empty())
        {
            used = used
                .iter()
                .map(|element| BasisElement(element.0.abs()))
                .collect();
        }
        f.write_str(&coefficients.name(&used, self.rational || self.functions))?;
        let mut variables = self.structure.plain_variables();
        let with_inverse = |name: String| match self.inverted.contains(&name) {
            true => format!("{name}, {name}^-1"),
            false => name,
        };
        variables.retain(|name| Some(name) != self.main.as_ref());
        let is_field = self.functions || self.main.is_some();
        if !is_field {
            variables = variables.into_iter().map(with_inverse).collect();
        }
        variables.extend_from_slice(functions.names());
        if !variables.is_empty() {
            let [open, close] = if is_field { ["(", ")"] } else { ["[", "]"] };
            write!(f, "{open}{}{close}", variables.join(", "))?;
        }
        if let Some(main) = &self.main {
            write!(f, "[{}]", with_inverse(main.clone()))?;
        }
        f.write_str(&coefficients.conditions())
    }
}
