//! Factors modulo p, p², p⁴, … by Hensel's lemma, on a tree of products (von zur Gathen and Gerhard, section 15.5).

use super::cantor_zassenhaus::{FiniteRing, Residues};
use super::division::Monic;
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::parallel;
use crate::ring::dense::convolve;
use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Euclidean, Polynomial, Polynomials, Ring, ZZ, product};

pub(super) type Integral = Polynomial<Integer>;

/// Z/m, with elements in `0..m`.
#[derive(Clone)]
pub(super) struct Modulo(pub Integer);

impl Ring for Modulo {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        let sum = a + b;
        if sum < self.0 { sum } else { sum - &self.0 }
    }

    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        if a < b { a - b + &self.0 } else { a - b }
    }

    fn neg(&self, a: &Integer) -> Integer {
        self.sub(&Integer::ZERO, a)
    }

    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        self.integer(ZZ.mul(a, b))
    }

    fn integer(&self, n: Integer) -> Integer {
        n.rem_euclid(&self.0)
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Modulo> for BuiltIn {
    fn convolve(self, ring: &Modulo, a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
        Some(
            convolve(&ZZ, a, b)
                .into_iter()
                .map(|c| ring.integer(c))
                .collect(),
        )
    }
}

/// A monic product, and unless it is one local factor, its two parts.
struct Node {
    product: Integral,
    parts: Option<Box<Parts>>,
}

struct Parts {
    small: Node,
    large: Node,
    /// Of the large part modulo the small one.
    reciprocal: Integral,
}

fn integral(a: &Residues) -> Integral {
    Polynomial(a.0.iter().map(|&c| c.into()).collect())
}

impl Node {
    /// The factors come by rising degree.
    fn new(ring: &FiniteRing, factors: &[Residues]) -> Self {
        let whole = product(ring, factors);
        let mut node = Self {
            product: integral(&whole),
            parts: None,
        };
        if factors.len() == 1 {
            return node;
        }
        let mut count = 1;
        let degree = |factors: &[Residues]| {
            factors
                .iter()
                .map(|factor| factor.0.len() - 1)
                .sum::<usize>()
        };
        while 2 * degree(&factors[..count + 1]) < whole.0.len() {
            count += 1;
        }
        let (small, large) = factors.split_at(count);
        let (_, reciprocal, _) = ring.extended_gcd(&product(ring, large), &product(ring, small));
        node.parts = Some(Box::new(Parts {
            small: Self::new(ring, small),
            large: Self::new(ring, large),
            reciprocal: integral(&reciprocal),
        }));
        node
    }

    /// `product` is right modulo the square of the last modulus.
    fn lift(&mut self, ring: &Polynomials<Modulo>, product: Integral) {
        self.product = product;
        let Some(parts) = &mut self.parts else {
            return;
        };
        let Parts {
            small,
            large,
            reciprocal,
        } = &mut **parts;
        let length = large.product.0.len().max(small.product.0.len());
        let old = Monic::new(ring, &small.product, length);
        let new_small = ring.add(
            &small.product,
            &old.mul(&old.remainder(&self.product), reciprocal),
        );

        let new = Monic::new(ring, &new_small, length);
        let new_large = new.quotient(&self.product);
        let excess = ring.sub(
            &new.mul(&new.remainder(&new_large), reciprocal),
            &ring.one(),
        );
        *reciprocal = ring.sub(reciprocal, &new.mul(reciprocal, &excess));
        parallel::join_if(
            length > 32,
            || small.lift(ring, new_small),
            || large.lift(ring, new_large),
        );
    }

    fn leaves<'a>(&'a self, out: &mut Vec<&'a Integral>) {
        match &self.parts {
            Some(parts) => {
                parts.small.leaves(out);
                parts.large.leaves(out);
            }
            None => out.push(&self.product),
        }
    }
}

/// The monic factors of a polynomial modulo a power of p.
pub(super) struct LocalFactors<'a> {
    pub f: &'a Integral,
    pub ring: Polynomials<Modulo>,
    root: Node,
}

impl<'a> LocalFactors<'a> {
    pub fn new(f: &'a Integral, ring: &FiniteRing, mut factors: Vec<Residues>) -> Self {
        factors.order_by_key(|factor| factor.0.len());
        Self {
            f,
            ring: Polynomials::new(Modulo(ring.coefficient_ring().prime.p.into()), "x"),
            root: Node::new(ring, &factors),
        }
    }

    pub fn modulus(&self) -> &Integer {
        &self.ring.coefficient_ring().0
    }

    pub fn lead(&self) -> &Integer {
        &self.f.0[self.f.0.len() - 1]
    }

    pub fn square_the_modulus(&mut self) {
        let modulo = Modulo(ZZ.mul(self.modulus(), self.modulus()));
        let (_, reciprocal, _) = self.lead().extended_gcd(&modulo.0);
        let monic = Polynomial(
            self.f
                .0
                .iter()
                .map(|c| modulo.mul(c, &reciprocal))
                .collect(),
        );
        self.ring = Polynomials::new(modulo, "x");
        self.root.lift(&self.ring, monic);
    }

    /// Always in the same order.
    pub fn factors(&self) -> Vec<&Integral> {
        let mut factors = Vec::new();
        self.root.leaves(&mut factors);
        factors
    }
}
