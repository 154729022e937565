//! Entries with parameters, and their values at points modulo a prime.

use std::collections::HashMap;

use crate::linear::sparse::vectors::{Guard, Vectors};
use crate::matrix::sparse::Sparse;
use crate::modular::engine::basis::{Basis, SplitPrime};
use crate::modular::word::scalar::Sequence;
use crate::modular::word::simd::{LANES, Lanes};
use crate::ring::internals::Internals;
use crate::ring::terms::{Parts, Powers, Term};
use crate::ring::{PrimeField, Ring, power};

/// Whether the elements are rational functions whose coefficients have images in fields with enough points.
pub(crate) fn can_sample<R: Ring>(ring: &R) -> bool {
    const FEWEST_POINTS: u64 = 1 << 14;
    let structure = ring.structure().unwrap_or_default();
    let coefficients = &structure.coefficients;
    let has_points = !coefficients.is_finite()
        || coefficients
            .word_modulus()
            .is_some_and(|p| p >= FEWEST_POINTS);
    has_points
        && !structure.variables.is_empty()
        && structure.functions.is_empty()
        && !coefficients.is_extension()
}

/// A matrix as terms.
pub(crate) struct Source {
    entries: Sparse<Parts>,
    pub numbers: Basis,
    pub variables: usize,
}

/// Each term is a residue times the monomial of this number.
type Sum = Vec<(usize, u64)>;

/// A matrix modulo a prime.
pub(super) struct Formulas {
    monomials: Vec<Powers>,
    /// Numerators, and denominators other than 1.
    entries: Sparse<(Sum, Option<Sum>)>,
}

impl Source {
    pub fn of<R: Ring>(ring: &R, a: &Sparse<R::Elem>) -> Option<Self> {
        let structure = ring.structure().filter(|_| can_sample(ring))?;
        let entries = a.try_map(|entry| Parts::of(ring, entry).map(Some))?;
        let numbers = structure
            .coefficients
            .basis_for(entries.values().flat_map(Parts::terms))?;
        Some(Self {
            entries,
            numbers,
            variables: structure.variables.len(),
        })
    }

    /// About the total degree of a minor on the first `rows` rows.
    pub(super) fn degree(&self, rows: usize) -> usize {
        let of_term = |term: &Term| {
            term.powers
                .iter()
                .map(|power| power.unsigned_abs() as usize)
                .sum::<usize>()
        };
        let mut degree = 0;
        for row in &self.entries.rows[..rows] {
            degree += row
                .iter()
                .flat_map(|entry| entry.1.terms())
                .map(of_term)
                .max()
                .unwrap_or(0);
        }
        degree
    }

    /// `None` if the prime divides a denominator.
    pub(super) fn modulo(&self, prime: &SplitPrime, embedding: usize) -> Option<Formulas> {
        let mut monomials = Vec::new();
        let mut numbered: HashMap<Powers, usize> = HashMap::new();
        let mut sum = |terms: &[Term]| -> Option<Sum> {
            let mut sum = Sum::with_capacity(terms.len());
            for term in terms {
                let number = *numbered.entry(term.powers.clone()).or_insert_with(|| {
                    monomials.push(term.powers.clone());
                    monomials.len() - 1
                });
                sum.push((number, term.image(&self.numbers, prime, embedding)?));
            }
            Some(sum)
        };
        let entries = self.entries.try_map(|parts| {
            let denominator = match &parts.denominator {
                Some(terms) => Some(sum(terms)?),
                None => None,
            };
            Some(Some((sum(&parts.numerator)?, denominator)))
        })?;
        Some(Formulas { monomials, entries })
    }

    /// An image, at a prime and a point that depend on the attempt. `None` at a pole.
    pub fn at_a_point(&self, attempt: usize) -> Option<(PrimeField, Sparse<u64>)> {
        let prime = self.numbers.primes().nth(attempt)?;
        let mut random = Sequence(attempt as u64);
        let point: Vec<Lanes> = (0..self.variables)
            .map(|_| [random.below(prime.modulus.p); LANES])
            .collect();
        let mut guard = Guard::new();
        let image =
            self.modulo(&prime, 0)?
                .at(&Vectors::new([prime.modulus; LANES]), &point, &mut guard);
        let image = image.map(|lanes| Some(lanes[0]).filter(|&residue| residue != 0));
        guard
            .is_sound(0)
            .then(|| (PrimeField::of(prime.modulus), image))
    }
}

impl Formulas {
    /// The matrix at eight points.
    pub fn at(&self, ring: &Vectors, point: &[Lanes], guard: &mut Guard) -> Sparse<Lanes> {
        let mut values = Vec::with_capacity(self.monomials.len());
        for monomial in &self.monomials {
            let mut value = ring.one();
            for (coordinate, &exponent) in point.iter().zip(monomial).filter(|pair| *pair.1 != 0) {
                let mut factor = power(ring, coordinate, exponent.unsigned_abs());
                if exponent < 0 {
                    guard.include(ring, &factor);
                    factor = ring.reciprocal(&factor);
                }
                value = ring.mul(&value, &factor);
            }
            values.push(value);
        }
        let total = |sum: &Sum| {
            let mut total = ring.zero();
            for &(monomial, coefficient) in sum {
                ring.add_product(&mut total, &values[monomial], &[coefficient; LANES]);
            }
            total
        };
        self.entries.map(|(numerator, denominator)| {
            let Some(denominator) = denominator.as_ref().map(total) else {
                return Some(total(numerator));
            };
            guard.include(ring, &denominator);
            Some(ring.mul(&total(numerator), &ring.reciprocal(&denominator)))
        })
    }
}
