//! A number field as the engine sees it: the primes that split it, and bounds on its numbers.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::algebra::Algebra;
use super::level::Level;
use super::number::{Number, element_at, position_of};
use crate::base::integer::Integer;
use crate::base::parallel::lock;
use crate::base::tuning::tuning;
use crate::modular::engine::basis::{Basis, BasisElement, Extension};
use crate::modular::word::primes;
use crate::modular::word::roots::Roots;
use crate::modular::word::scalar::Modulus;
use crate::ring::traits::{Ring, power};

/// The values of the basis, by a prime and by whether all embeddings were wanted.
type Known = HashMap<(u64, bool), Option<Vec<u64>>>;

pub(crate) struct Splitting {
    algebra: Algebra,
    /// Of the scaled generators.
    rules: Vec<Vec<Number>>,
    /// Only primes that are 1 modulo this are tried.
    conductor: u64,
    found: Mutex<Known>,
    bounds: OnceLock<Bounds>,
    is_common: OnceLock<bool>,
}

/// As logarithms to the base 2.
struct Bounds {
    /// Of each basis element, in every complex embedding.
    sizes: Vec<f64>,
    spare_bits: f64,
}

impl Splitting {
    pub fn new(algebra: &Algebra, levels: &[Level]) -> Self {
        let lcm = levels.iter().fold(Integer::ONE, |lcm, level| {
            lcm.lcm(&level.conductor().into())
        });
        Self {
            algebra: algebra.clone(),
            rules: levels.iter().map(Level::rule).collect(),
            conductor: lcm.words()[0],
            found: Mutex::default(),
            bounds: OnceLock::new(),
            is_common: OnceLock::new(),
        }
    }

    /// `None` if the primes that split the field are too rare to wait for. One in |G| does, for the Galois group G.
    pub fn basis(self: &Arc<Self>) -> Option<Basis> {
        let is_common = self.is_common.get_or_init(|| {
            let longest = self.rules.iter().map(Vec::len).max().unwrap_or(1);
            let trials = tuning()
                .split_prime_trials
                .min(tuning().split_prime_trials * 400 / longest.pow(2))
                .max(16);
            let candidates = (0..)
                .map(primes::nth)
                .filter(|prime| prime.p % self.conductor == 1 % self.conductor);
            candidates
                .take(trials)
                .filter(|&prime| self.images(prime, true).is_some())
                .nth(1)
                .is_some()
        });
        // The engine adds the squares of sizes in doubles.
        let is_fit = *is_common && self.bounds().sizes.iter().all(|&bits| bits < 400.0);
        is_fit.then(|| {
            Basis::of_extension(Embedded {
                field: self.clone(),
                is_whole: true,
            })
        })
    }

    /// Its primes have a first embedding and no other.
    pub fn partial_basis(self: &Arc<Self>) -> Basis {
        Basis::of_extension(Embedded {
            field: self.clone(),
            is_whole: false,
        })
    }

    pub fn size_bits(&self, position: usize) -> f64 {
        self.bounds().sizes[position]
    }

    fn images(&self, modulus: Modulus, is_whole: bool) -> Option<Vec<u64>> {
        if modulus.p % self.conductor != 1 % self.conductor {
            return None;
        }
        if let Some(known) = lock(&self.found).get(&(modulus.p, is_whole)) {
            return known.clone();
        }
        let images = self.find_images(modulus, is_whole);
        lock(&self.found).insert((modulus.p, is_whole), images.clone());
        images
    }

    /// Each embedding of a level goes on by each root of the next rule.
    fn find_images(&self, modulus: Modulus, is_whole: bool) -> Option<Vec<u64>> {
        let mut embeddings = vec![vec![1]];
        for rule in &self.rules {
            let mut longer = Vec::new();
            for images in &embeddings {
                let image = |a: &Number| {
                    modulus.dot(
                        a.coordinates()
                            .iter()
                            .zip(images)
                            .map(|(c, &image)| (c.residue(modulus.p), image)),
                    )
                };
                let polynomial: Vec<u64> = rule.iter().map(image).collect();
                let roots = Roots::of(modulus, polynomial.clone());
                if roots.count() < if is_whole { rule.len() } else { 1 } {
                    return None;
                }
                for root in roots.first(if is_whole { rule.len() } else { 1 }) {
                    if !is_simple_root(modulus, &polynomial, root) {
                        return None;
                    }
                    let mut extended = images.clone();
                    for position in 0..images.len() * (rule.len() - 1) {
                        extended.push(modulus.mul(extended[position], root));
                    }
                    longer.push(extended);
                }
            }
            embeddings = longer;
        }
        Some(embeddings.concat())
    }

    fn bounds(&self) -> &Bounds {
        self.bounds.get_or_init(|| {
            let mut bounds = Bounds {
                sizes: vec![0.0],
                spare_bits: 0.0,
            };
            for rule in &self.rules {
                let generator = Number::basis_element(bounds.sizes.len());
                let size = self.size_of_generator(&generator);
                for position in 0..bounds.sizes.len() * (rule.len() - 1) {
                    bounds.sizes.push(bounds.sizes[position] + size);
                }
                bounds.spare_bits += self.spare_bits_of(&generator, rule, &bounds.sizes);
            }
            bounds
        })
    }

    /// The values of y are the eigenvalues of the product with y, so they are at most `growth·Σ|coordinates|`. For a
    /// high power of the generator, the root of that is close to the truth.
    fn size_of_generator(&self, generator: &Number) -> f64 {
        const POWER: u64 = 256;
        let high_power = power(&self.algebra, generator, POWER);
        let sum = high_power
            .coordinates()
            .iter()
            .fold(Integer::ZERO, |sum, c| sum + c.abs());
        (sum * self.algebra.growth()).log2() / POWER as f64 + 1e-6
    }

    /// With `f(x)/(x − g) = Σ b_j·xʲ`, the coefficient of gʲ in y is the trace of `y·b_j/f′(g)` (Euler).
    fn spare_bits_of(&self, generator: &Number, rule: &[Number], sizes: &[f64]) -> f64 {
        let algebra = &self.algebra;
        let mut quotient = vec![algebra.one()];
        let mut derivative = algebra.one();
        for (k, coefficient) in rule[1..].iter().rev().enumerate() {
            quotient.push(algebra.add(&algebra.mul(&quotient[k], generator), coefficient));
            derivative = algebra.add(&algebra.mul(&derivative, generator), &quotient[k + 1]);
        }
        let size = |a: &Number| {
            let largest = a
                .coordinates()
                .iter()
                .zip(sizes)
                .map(|(c, size)| c.log2() + size)
                .fold(f64::MIN, f64::max);
            largest + (sizes.len() as f64).log2() - (a.denominator().bits() - 1) as f64
        };
        let reciprocal = algebra
            .reciprocal(&derivative)
            .expect("an irreducible polynomial has simple roots");
        let largest = quotient.iter().map(size).fold(0.0, f64::max);
        ((rule.len() as f64).log2() + largest + size(&reciprocal)).max(0.0)
    }
}

/// Of the monic polynomial with these lower coefficients. At a double root, not all integers of the field have images.
fn is_simple_root(modulus: Modulus, polynomial: &[u64], root: u64) -> bool {
    let mut value = 1;
    let mut slope = 0;
    for &c in polynomial.iter().rev() {
        slope = modulus.add(modulus.mul(slope, root), value);
        value = modulus.add(modulus.mul(value, root), c);
    }
    slope != 0
}

struct Embedded {
    field: Arc<Splitting>,
    is_whole: bool,
}

impl Extension for Embedded {
    fn degree(&self) -> usize {
        self.field.algebra.degree()
    }

    fn element(&self, position: usize) -> BasisElement {
        element_at(position)
    }

    fn position(&self, element: BasisElement) -> usize {
        position_of(element)
    }

    fn size(&self, position: usize) -> f64 {
        self.field.size_bits(position).exp2()
    }

    fn spare_bits(&self) -> f64 {
        self.field.bounds().spare_bits
    }

    fn embeddings(&self, modulus: Modulus) -> Option<Vec<u64>> {
        self.field.images(modulus, self.is_whole)
    }
}
