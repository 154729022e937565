//! The coefficients that a text or a caller declares.

use std::collections::BTreeSet;
use std::sync::Arc;

use crate::base::error::abridged;
use crate::base::integer::Integer;
use crate::fields::conway_polynomial;
use crate::modular::long::is_probable_prime;

/// Ends a name while it stands inside `Mod(…, polynomial)`, where alone it has the relation.
pub const RESIDUE_MARK: char = '°';

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Ground {
    pub modulus: Option<Integer>,
    /// As `--where` takes them.
    pub relations: Vec<String>,
    /// The names that they bring in, as far as that is known.
    pub names: BTreeSet<String>,
    /// The degrees of GAP's generators `Z(q)`, which lie in one field.
    pub degrees: BTreeSet<usize>,
}

/// `None` says nothing of the coefficients.
pub(crate) type Shared = Option<Arc<Ground>>;

impl Ground {
    pub fn modulo(modulus: Integer) -> Self {
        Self {
            modulus: Some(modulus),
            ..Self::default()
        }
    }

    pub fn with_relation(mut self, name: &str, relation: String) -> Self {
        self.names.insert(name.to_owned());
        if !self.relations.contains(&relation) {
            self.relations.push(relation);
        }
        self
    }

    /// `None` if the moduli differ.
    pub fn joined(&self, other: &Self) -> Option<Self> {
        if self.modulus.is_some() && other.modulus.is_some() && self.modulus != other.modulus {
            return None;
        }
        let further = other
            .relations
            .iter()
            .filter(|relation| !self.relations.contains(relation));
        Some(Self {
            modulus: self.modulus.clone().or_else(|| other.modulus.clone()),
            relations: self.relations.iter().chain(further).cloned().collect(),
            names: &self.names | &other.names,
            degrees: &self.degrees | &other.degrees,
        })
    }

    /// `GF(7)` or `Z/26`.
    pub fn prime_ring(&self) -> String {
        match &self.modulus {
            Some(p) if is_probable_prime(p).unwrap_or(false) => {
                format!("GF({})", abridged(&p.to_string()))
            }
            Some(n) => format!("Z/{}", abridged(&n.to_string())),
            None => "Q".to_owned(),
        }
    }

    /// Its relations, and those of GAP's generators. `None` if the polynomial of their field is not known.
    pub fn all_relations(&self) -> Option<Vec<String>> {
        let mut relations = self.relations.clone();
        let (Some(p), Some(_)) = (&self.modulus, self.degrees.first()) else {
            return Some(relations);
        };
        let common = self
            .degrees
            .iter()
            .fold(Integer::ONE, |common, &degree| common.lcm(&degree.into()));
        let common = usize::try_from(common.to_i64()?).ok()?;
        relations.push(conway_relation(p, common, &format!("z{common}"))?);
        let units = |degree: usize| p.pow(degree) - Integer::ONE;
        for &degree in self.degrees.range(..common) {
            relations.push(format!(
                "z{degree} = z{common}^{}",
                units(common).div_euclid(&units(degree))
            ));
        }
        Some(relations)
    }
}

/// The polynomial in `name` with these coefficients, from the constant one up.
pub fn polynomial_text(coefficients: &[Integer], name: &str) -> String {
    let terms = coefficients
        .iter()
        .enumerate()
        .rev()
        .filter(|(_, c)| !c.is_zero());
    terms
        .map(|(power, c)| format!("({c})*{name}^{power}"))
        .collect::<Vec<_>>()
        .join(" + ")
}

/// The polynomial by which other systems define GF(pᵏ). They have it in tables, which end about where this does.
pub fn conway_relation(p: &Integer, degree: usize, name: &str) -> Option<String> {
    let p = u16::try_from(p.to_i64()?).ok()?;
    let coefficients: Vec<Integer> = conway_polynomial(p.into(), degree)?
        .into_iter()
        .map(Integer::from)
        .collect();
    Some(polynomial_text(&coefficients, name))
}
