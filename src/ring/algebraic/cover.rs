//! A tower as polynomials in its generators, before their relations are applied.

use super::level::exponents_at;
use super::number::{Number, position_of};
use super::tower::Tower;
use crate::base::integer::Integer;
use crate::modular::word::scalar::Modulus;
use crate::ring::terms::{BasisElement, Cover, Term};
use crate::ring::traits::Ring;

pub(super) struct FreeGenerators<'a> {
    tower: &'a Tower,
    /// Of each scaled generator, as far as the values need them.
    powers: Vec<Vec<Number>>,
}

impl<'a> FreeGenerators<'a> {
    /// For sums of products of so many numbers.
    pub fn new(tower: &'a Tower, factors: usize) -> Self {
        let algebra = &tower.algebra;
        let mut powers = Vec::new();
        let mut position = 1;
        for level in &tower.levels {
            let generator = Number::basis_element(position);
            let mut own = vec![algebra.one()];
            for exponent in 0..factors * (level.degree() - 1) {
                own.push(algebra.mul(&generator, &own[exponent]));
            }
            powers.push(own);
            position *= level.degree();
        }
        Self { tower, powers }
    }

    /// The value of terms that are sorted by the exponents from this level on, which start at `first`.
    fn value(&self, terms: &[Term], level: usize, first: usize) -> Number {
        let algebra = &self.tower.algebra;
        let Some(powers) = self.powers.get(level) else {
            return algebra.integer(terms[0].numerator.clone());
        };
        let mut coefficients = Vec::new();
        for like in terms.chunk_by(|a, b| a.powers[first] == b.powers[first]) {
            coefficients.push((
                self.value(like, level + 1, first + 1),
                like[0].powers[first] as usize,
            ));
        }
        let pairs: Vec<_> = coefficients
            .iter()
            .map(|(c, exponent)| (c, &powers[*exponent]))
            .collect();
        algebra.dot(&pairs)
    }
}

impl Cover for FreeGenerators<'_> {
    fn generators(&self) -> usize {
        self.powers.len()
    }

    fn modulus(&self) -> Option<Modulus> {
        let characteristic: &Integer = &self.tower.algebra.characteristic;
        characteristic
            .to_i64()
            .filter(|&p| p > 0)
            .map(|p| Modulus::new(p as u64))
    }

    fn raise(&self, term: &mut Term) {
        let position = position_of(std::mem::replace(&mut term.element, BasisElement::ONE));
        term.powers
            .extend(exponents_at(&self.tower.levels, position).map(|exponent| exponent as i64));
    }

    fn lower(&self, terms: Vec<Term>) -> Vec<Term> {
        let Some(variables) = terms
            .first()
            .map(|term| term.powers.len() - self.generators())
        else {
            return terms;
        };
        let mut lowered = Vec::new();
        for like in terms.chunk_by(|a, b| a.powers[..variables] == b.powers[..variables]) {
            let start = lowered.len();
            self.value(like, 0, variables).append_terms(&mut lowered);
            for term in &mut lowered[start..] {
                term.powers = like[0].powers[..variables].into();
            }
        }
        lowered
    }
}
