//! The description of Q with `I` and all square roots. Basis element d is √d for a squarefree d, and `I·√|d|` if d is
//! negative.

use std::any::Any;
use std::collections::BTreeSet;
use std::sync::LazyLock;

use super::radicands::{check_radicands, gcd};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::tuning::tuning;
use crate::modular::engine::basis::{Basis, BasisElement, Extension};
use crate::modular::word::scalar::Modulus;
use crate::ring::terms::{Coefficients, Description};

#[derive(Debug)]
pub(crate) struct SquareRoots;

impl SquareRoots {
    pub fn coefficients() -> Coefficients {
        static SHARED: LazyLock<Coefficients> = LazyLock::new(|| Coefficients::new(SquareRoots));
        SHARED.clone()
    }
}

/// `sqrt(2)*I` for −2, and nothing for 1.
pub(crate) fn spelled_root(radicand: &Integer) -> String {
    match (radicand.abs().is_one(), radicand.is_negative()) {
        (true, false) => String::new(),
        (true, true) => "I".to_owned(),
        (false, false) => format!("sqrt({radicand})"),
        (false, true) => format!("sqrt({})*I", radicand.abs()),
    }
}

impl Description for SquareRoots {
    fn characteristic(&self) -> Integer {
        Integer::ZERO
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.is::<Self>()
    }

    fn name(&self, used: &BTreeSet<BasisElement>, has_fractions: bool) -> String {
        let roots: Vec<String> = Generators::of(used)
            .0
            .iter()
            .map(|&d| spelled_root(&d.into()))
            .collect();
        match (has_fractions, roots.is_empty()) {
            (true, true) => "Q".to_owned(),
            (false, true) => "Z".to_owned(),
            (true, false) => format!("Q({})", roots.join(", ")),
            (false, false) => format!("Z[{}]", roots.join(", ")),
        }
    }

    fn basis(&self, used: &BTreeSet<BasisElement>) -> Option<Basis> {
        let generators = Generators::of(used);
        let mut product = 1i64;
        for &generator in &generators.0 {
            product = product.checked_mul(generator)?;
        }
        if generators.degree() > tuning().most_embeddings {
            return None;
        }
        Some(if generators.0.is_empty() {
            Basis::default()
        } else {
            Basis::of_extension(generators)
        })
    }

    fn degree(&self, used: &BTreeSet<BasisElement>) -> f64 {
        (Generators::of(used).0.len() as f64).exp2()
    }

    fn check_limits(&self, used: &BTreeSet<BasisElement>) -> Result<()> {
        check_radicands(used.iter().map(|element| element.0))
    }

    fn size_bits(&self, element: BasisElement) -> f64 {
        (element.0 as f64).abs().log2() / 2.0
    }

    fn spelling(&self, element: BasisElement) -> String {
        spelled_root(&element.0.into())
    }

    fn value(
        &self,
        BasisElement(radicand): BasisElement,
        precision: usize,
    ) -> Option<[Integer; 2]> {
        let root = Integer::from(radicand).abs().shl(2 * precision).sqrt();
        Some(if radicand < 0 {
            [Integer::ZERO, root]
        } else {
            [root, Integer::ZERO]
        })
    }

    fn is_real(&self, element: BasisElement) -> bool {
        element.0 > 0
    }

    fn imaginary_unit(&self) -> Option<BasisElement> {
        Some(BasisElement(-1))
    }
}

/// Pairwise coprime radicands, and perhaps −1, whose products give a set of radicands; in increasing order.
///
/// A subset of them, as a bit mask, names a basis element of their field and also the embedding that negates them.
pub(crate) struct Generators(pub Vec<i64>);

impl Generators {
    pub fn of(radicands: &BTreeSet<BasisElement>) -> Self {
        let mut generators = Self(Vec::new());
        for radicand in radicands {
            generators.include(radicand.0);
        }
        generators.0.sort_unstable();
        generators
    }

    fn include(&mut self, radicand: i64) {
        if radicand < 0 && !self.0.contains(&-1) {
            self.0.push(-1);
        }
        let mut rest = radicand.abs();
        for index in 0..self.0.len() {
            let generator = self.0[index];
            let shared = gcd(rest as u64, generator.unsigned_abs()) as i64;
            rest /= shared;
            if shared != 1 && shared != generator {
                self.0[index] = shared;
                self.0.push(generator / shared);
            }
        }
        if rest > 1 {
            self.0.push(rest);
        }
    }
}

impl Extension for Generators {
    fn degree(&self) -> usize {
        1 << self.0.len()
    }

    fn element(&self, subset: usize) -> BasisElement {
        let chosen = self
            .0
            .iter()
            .enumerate()
            .filter(|(bit, _)| subset >> bit & 1 == 1);
        BasisElement(chosen.map(|(_, generator)| generator).product())
    }

    fn position(&self, BasisElement(radicand): BasisElement) -> usize {
        let mut subset = 0;
        for (bit, &generator) in self.0.iter().enumerate() {
            let divides = if generator == -1 {
                radicand < 0
            } else {
                radicand % generator == 0
            };
            subset |= usize::from(divides) << bit;
        }
        subset
    }

    fn size(&self, subset: usize) -> f64 {
        (self.element(subset).0 as f64).abs().sqrt()
    }

    /// A coordinate is the mean of the embeddings with signs, divided by a root.
    fn spare_bits(&self) -> f64 {
        0.0
    }

    fn embeddings(&self, modulus: Modulus) -> Option<Vec<u64>> {
        let mut first = vec![1];
        for &generator in &self.0 {
            let root = modulus
                .sqrt(modulus.reduce_signed(generator))
                .filter(|&root| root != 0)?;
            for subset in 0..first.len() {
                first.push(modulus.mul(first[subset], root));
            }
        }
        let mut images = Vec::with_capacity(first.len().pow(2));
        for negated in 0..first.len() {
            for (subset, &image) in first.iter().enumerate() {
                let changes_sign = (subset & negated).count_ones() % 2 == 1;
                images.push(if changes_sign {
                    modulus.neg(image)
                } else {
                    image
                });
            }
        }
        Some(images)
    }
}
