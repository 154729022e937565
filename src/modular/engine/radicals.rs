//! Fields of square roots, seen through their embeddings into prime fields.
//!
//! A radicand is a squarefree integer d; it stands for √d, and for I·√|d| if it is negative.

use crate::base::tuning::tuning;
use crate::modular::word::primes;
use crate::modular::word::scalar::Modulus;

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}

/// Pairwise coprime radicands, and perhaps −1, whose products give a set of radicands.
///
/// A subset of the generators, as a bit mask, names a basis element of the field and also the
/// embedding that negates those generators.
#[derive(Clone, Debug, Default)]
pub(crate) struct Radicals {
    pub generators: Vec<i64>,
}

/// A prime at which every generator is a square.
#[derive(Clone, Debug)]
pub(crate) struct SplitPrime {
    pub modulus: Modulus,
    /// The image of each basis element under embedding 0.
    basis: Vec<u64>,
}

impl Radicals {
    pub fn include(&mut self, radicand: i64) {
        if radicand < 0 && !self.generators.contains(&-1) {
            self.generators.push(-1);
        }
        let mut rest = radicand.abs();
        for index in 0..self.generators.len() {
            let generator = self.generators[index];
            let shared = gcd(rest as u64, generator.unsigned_abs()) as i64;
            rest /= shared;
            if shared != 1 && shared != generator {
                self.generators[index] = shared;
                self.generators.push(generator / shared);
            }
        }
        if rest > 1 {
            self.generators.push(rest);
        }
    }

    /// The degree of the field over Q, if it is low enough to visit every embedding.
    pub fn affordable_degree(&self) -> Option<usize> {
        let fits = self.generators.iter().try_fold(1i64, |product, &generator| product.checked_mul(generator));
        (self.degree() <= tuning().most_embeddings && fits.is_some()).then(|| self.degree())
    }

    pub fn degree(&self) -> usize {
        1 << self.generators.len()
    }

    pub fn subset(&self, radicand: i64) -> usize {
        let divides = |generator: i64| if generator == -1 { radicand < 0 } else { radicand % generator == 0 };
        self.generators.iter().enumerate().map(|(bit, &generator)| usize::from(divides(generator)) << bit).sum()
    }

    pub fn radicand(&self, subset: usize) -> i64 {
        self.generators.iter().enumerate().filter(|(bit, _)| subset >> bit & 1 == 1).map(|(_, g)| g).product()
    }

    /// The engine's primes that split the field, in their order.
    pub fn split_primes(&self) -> impl Iterator<Item = SplitPrime> + '_ {
        (0..).filter_map(|index| self.split(primes::nth(index)))
    }

    pub fn split(&self, modulus: Modulus) -> Option<SplitPrime> {
        let mut basis = vec![1];
        for &generator in &self.generators {
            let root = modulus.sqrt(modulus.reduce_signed(generator))?;
            for subset in 0..basis.len() {
                basis.push(modulus.mul(basis[subset], root));
            }
        }
        Some(SplitPrime { modulus, basis })
    }
}

impl SplitPrime {
    /// The image of basis element `subset`.
    pub fn image(&self, subset: usize, embedding: usize) -> u64 {
        if (subset & embedding).count_ones() % 2 == 1 {
            self.modulus.neg(self.basis[subset])
        } else {
            self.basis[subset]
        }
    }

    /// Turns a vector's images under all embeddings into its coordinates, interleaved.
    pub fn coordinates(&self, mut images: Vec<Vec<u64>>) -> Vec<u64> {
        let (modulus, degree) = (self.modulus, self.basis.len());
        if degree == 1 {
            return images.swap_remove(0);
        }
        let weight = |subset, embedding| modulus.inverse(modulus.mul(self.image(subset, embedding), degree as u64));
        let weights: Vec<Vec<u64>> =
            (0..degree).map(|subset| (0..degree).map(|e| weight(subset, e)).collect()).collect();
        let coordinate = |at: usize| {
            modulus.dot(images.iter().zip(&weights[at % degree]).map(|(image, &w)| (image[at / degree], w)))
        };
        (0..images[0].len() * degree).map(coordinate).collect()
    }
}
