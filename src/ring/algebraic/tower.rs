//! A field with its generators.

use std::panic::RefUnwindSafe;
use std::sync::{Arc, OnceLock};

use super::algebra::Algebra;
use super::embeddings::Splitting;
use super::level::{Atom, Level, exponents_at};
use super::number::{Number, position_of};
use super::spelling::{Spelling, spelled_power};
use crate::base::integer::Integer;
use crate::modular::word::scalar::Sequence;
use crate::ring::finite::logarithms::{Logarithms, MOST_ELEMENTS};
use crate::ring::terms::BasisElement;
use crate::ring::traits::{Ring, power};

pub(crate) struct Tower {
    pub algebra: Algebra,
    pub levels: Vec<Level>,
    /// The values of the generators, and of the atoms that turned out to lie in the field before they were adjoined.
    pub known: Vec<(Atom, Number)>,
    /// Of each basis element, if the field is known to hold them.
    pub conjugates: Option<Vec<Number>>,
    /// Of the names, as they are written.
    pub relations: Vec<String>,
    spelling: Spelling,
    splitting: OnceLock<Arc<Splitting>>,
    logarithms: OnceLock<Option<Logarithms>>,
}

// Its caches are filled at once or not at all.
impl RefUnwindSafe for Tower {}

impl Tower {
    /// Q, or GF(p).
    pub fn prime(characteristic: Integer) -> Self {
        let algebra = Algebra::prime(characteristic);
        Self {
            conjugates: Some(vec![algebra.one()]),
            ..Self::of_parts(algebra, Vec::new(), Vec::new(), Vec::new())
        }
    }

    fn of_parts(
        algebra: Algebra,
        levels: Vec<Level>,
        known: Vec<(Atom, Number)>,
        relations: Vec<String>,
    ) -> Self {
        Self {
            algebra,
            spelling: Spelling::new(&levels),
            levels,
            known,
            conjugates: None,
            relations,
            splitting: OnceLock::new(),
            logarithms: OnceLock::new(),
        }
    }

    /// With one more generator. Its conjugates are not known.
    pub fn extended(&self, level: Level) -> Self {
        let mut relations = self.relations.clone();
        if let Atom::Named(name) = &level.atom {
            relations.push(self.spelling.relation(&self.levels, name, &level));
        }
        let scaled = Number::basis_element(self.algebra.degree());
        let generator = Number::fraction(scaled.coordinates().to_vec(), level.scale.clone());
        let known = [&self.known[..], &[(level.atom.clone(), generator)]].concat();
        let algebra = self.algebra.extended(&level.rule());
        Self::of_parts(
            algebra,
            [&self.levels[..], &[level]].concat(),
            known,
            relations,
        )
    }

    /// The same field, in which an atom has this value.
    pub fn knowing(&self, atom: Atom, value: Number) -> Self {
        let mut tower = self.copy();
        tower.known.push((atom, value));
        tower
    }

    /// The same field, in which the generators have these conjugates.
    pub fn with_conjugates(&self, of_generators: &[Number]) -> Self {
        Self {
            conjugates: Some(self.images_of_basis(&self.algebra, of_generators)),
            ..self.copy()
        }
    }

    fn copy(&self) -> Self {
        let tower = Self::of_parts(
            self.algebra.clone(),
            self.levels.clone(),
            self.known.clone(),
            self.relations.clone(),
        );
        Self {
            conjugates: self.conjugates.clone(),
            ..tower
        }
    }

    /// Where the first generators have these values in `ring`, those of the basis of their field.
    pub fn images_of_basis<R: Ring>(&self, ring: &R, generators: &[R::Elem]) -> Vec<R::Elem> {
        let mut images = vec![ring.one()];
        for (level, generator) in self.levels.iter().zip(generators) {
            let scaled = ring.mul(generator, &ring.integer(level.scale.clone()));
            for position in 0..images.len() * (level.degree() - 1) {
                images.push(ring.mul(&images[position], &scaled));
            }
        }
        images
    }

    pub fn value_of(&self, atom: &Atom) -> Option<&Number> {
        self.known
            .iter()
            .find(|known| known.0 == *atom)
            .map(|known| &known.1)
    }

    /// Whether a relation has given this name a value.
    pub fn has_name(&self, name: &str) -> bool {
        self.known
            .iter()
            .any(|(atom, _)| matches!(atom, Atom::Named(own) if own == name))
    }

    pub fn generator_values(&self) -> Vec<Number> {
        self.levels
            .iter()
            .filter_map(|level| self.value_of(&level.atom).cloned())
            .collect()
    }

    /// `None` if the conjugates are not known.
    pub fn conjugate(&self, a: &Number) -> Option<Number> {
        Some(self.algebra.mapped(a, self.conjugates.as_ref()?))
    }

    pub fn is_finite(&self) -> bool {
        !self.algebra.characteristic.is_zero()
    }

    /// The generators in the plain syntax.
    pub fn generators(&self) -> Vec<String> {
        self.levels
            .iter()
            .map(|level| spelled_power(&level.atom, 1))
            .collect()
    }

    /// The exponent of each generator in a basis element, and the factor that their scales bring.
    pub fn monomial_of(&self, element: BasisElement) -> (Vec<usize>, Integer) {
        let exponents: Vec<usize> = exponents_at(&self.levels, position_of(element)).collect();
        let mut factor = Integer::ONE;
        for (level, &exponent) in self.levels.iter().zip(&exponents) {
            factor *= level.scale.pow(exponent);
        }
        (exponents, factor)
    }

    pub fn write(&self, a: &Number, out: &mut String) {
        self.spelling.write(&self.levels, a, out);
    }

    pub(super) fn splitting(&self) -> &Arc<Splitting> {
        self.splitting
            .get_or_init(|| Arc::new(Splitting::new(&self.algebra, &self.levels)))
    }

    /// For a small finite field.
    pub fn logarithms(&self) -> Option<Logarithms> {
        self.logarithms
            .get_or_init(|| logarithms_of(&self.algebra))
            .clone()
    }
}

fn logarithms_of(algebra: &Algebra) -> Option<Logarithms> {
    let degree = algebra.degree();
    let p = u32::try_from(algebra.characteristic.to_i64()?).ok()?;
    let order = p
        .checked_pow(degree as u32)
        .filter(|&order| (1..=MOST_ELEMENTS as u32).contains(&order))?;
    let generator = generator_of_units(algebra, p.into(), u64::from(order) - 1);
    let digits = |a: Number| -> Vec<u32> {
        a.coordinates()
            .iter()
            .map(|c| c.residue(p.into()) as u32)
            .collect()
    };
    let multiples: Vec<Vec<u32>> = (0..degree)
        .map(|k| digits(algebra.mul(&generator, &Number::basis_element(k))))
        .collect();

    let mut powers = Vec::new();
    let mut power = vec![1];
    for _ in 1..order {
        powers.push(
            power
                .iter()
                .rev()
                .fold(0, |number, digit| number * p + digit) as u16,
        );
        let mut next = vec![0; degree];
        for (digit, multiple) in power
            .iter()
            .zip(&multiples)
            .filter(|(digit, _)| **digit != 0)
        {
            for (sum, value) in next.iter_mut().zip(multiple) {
                *sum += digit * value;
            }
        }
        power = next.into_iter().map(|sum| sum % p).collect();
    }
    Some(Logarithms::new(p.into(), degree, &powers))
}

fn generator_of_units(algebra: &Algebra, p: u64, units: u64) -> Number {
    let is_prime = crate::modular::word::primes::is_prime;
    let primes: Vec<u64> = (2..=units)
        .filter(|&q| units.is_multiple_of(q) && is_prime(q))
        .collect();
    let mut random = Sequence(1);
    loop {
        let candidate = Number::integral(
            (0..algebra.degree())
                .map(|_| random.below(p).into())
                .collect(),
        );
        let has_lower_order = primes
            .iter()
            .any(|q| algebra.is_one(&power(algebra, &candidate, units / q)));
        if !algebra.is_zero(&candidate) && !has_lower_order {
            return candidate;
        }
    }
}

/// Towers are equal if they are written alike, and then they have one basis.
impl PartialEq for Tower {
    fn eq(&self, other: &Self) -> bool {
        let atoms = self.levels.iter().map(|level| &level.atom);
        self.algebra.characteristic == other.algebra.characteristic
            && self.relations == other.relations
            && atoms.eq(other.levels.iter().map(|level| &level.atom))
    }
}

impl std::fmt::Debug for Tower {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.name(), self.conditions())
    }
}

impl Tower {
    pub(super) fn name(&self) -> String {
        if self.is_finite() {
            return format!(
                "GF({}^{})",
                self.algebra.characteristic,
                self.algebra.degree()
            );
        }
        if self.levels.is_empty() {
            "Q".to_owned()
        } else {
            format!("Q({})", self.generators().join(", "))
        }
    }

    pub(super) fn conditions(&self) -> String {
        if self.relations.is_empty() {
            String::new()
        } else {
            format!(" where {}", self.relations.join(" and "))
        }
    }
}
