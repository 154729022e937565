//! Eight residues as one number, so that an elimination with recorded pivots runs on eight images at once.

use crate::base::integer::Integer;
use crate::matrix::Matrix;
use crate::matrix::sparse::Sparse;
use crate::modular::word::arrays::words;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::{Isa, LANES, Lanes};
use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Domain, Ring};

/// It passes for a domain: a lane that divides by 0 gets 0. Whoever divides keeps a [`Guard`].
#[derive(Clone)]
pub(super) struct Vectors(Kernel);

impl Vectors {
    pub fn new(moduli: [Modulus; LANES]) -> Self {
        Self(Kernel::new(Isa::chosen(), moduli, LANES))
    }

    pub fn modulus(&self, lane: usize) -> Modulus {
        self.0.modulus(lane)
    }

    pub fn reciprocal(&self, a: &Lanes) -> Lanes {
        self.0.invert(a)
    }
}

/// The product of all divisors. Where it is 0, a lane is spoilt.
pub(super) struct Guard(pub Lanes);

impl Guard {
    pub fn new() -> Self {
        Self([1; LANES])
    }

    pub fn include(&mut self, ring: &Vectors, divisor: &Lanes) {
        self.0 = ring.mul(&self.0, divisor);
    }

    pub fn is_sound(&self, lane: usize) -> bool {
        self.0[lane] != 0
    }
}

pub(super) fn residues_in_lanes(ring: &Vectors, a: &Sparse<Integer>) -> Sparse<Lanes> {
    a.map(|value| {
        Some(match value.to_i64() {
            Some(small) => words(|lane| ring.modulus(lane).reduce_signed(small)),
            None => words(|lane| value.residue(ring.modulus(lane).p)),
        })
    })
}

pub(super) fn lane_of(a: &Matrix<Lanes>, lane: usize) -> Matrix<u64> {
    a.map(|entry| entry[lane])
}

impl Ring for Vectors {
    type Elem = Lanes;

    fn zero(&self) -> Lanes {
        [0; LANES]
    }

    fn one(&self) -> Lanes {
        [1; LANES]
    }

    #[inline]
    fn is_zero(&self, a: &Lanes) -> bool {
        a.iter().fold(0, |any, lane| any | lane) == 0
    }

    fn add(&self, a: &Lanes, b: &Lanes) -> Lanes {
        words(|lane| self.modulus(lane).add(a[lane], b[lane]))
    }

    fn neg(&self, a: &Lanes) -> Lanes {
        words(|lane| self.modulus(lane).neg(a[lane]))
    }

    #[inline]
    fn mul(&self, a: &Lanes, b: &Lanes) -> Lanes {
        let mut product = self.zero();
        self.0.add_lane_products(&mut product, a, b);
        product
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Vectors> for BuiltIn {
    #[inline]
    fn add_product(self, ring: &Vectors, sum: &mut Lanes, a: &Lanes, b: &Lanes) {
        ring.0.add_lane_products(sum, a, b);
    }

    fn weight(self, _: &Vectors, _: &Lanes) -> usize {
        LANES
    }
}

impl Domain for Vectors {
    fn divide(&self, a: &Lanes, b: &Lanes) -> Option<Lanes> {
        Some(self.mul(a, &self.reciprocal(b)))
    }
}
