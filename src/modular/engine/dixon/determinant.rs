//! The determinant from a divisor (Abbott, Bronstein and Mulders 1999).
//!
//! The denominator of a solution divides the determinant and is nearly all of it, so the rest takes few primes.

use super::system::System;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::basis::SplitPrime;
use crate::modular::engine::crt::Crt;
use crate::modular::engine::images;
use crate::modular::engine::solution::Sizes;
use crate::modular::word::primes;
use crate::modular::word::scalar::{Modulus, Sequence};

impl System<'_> {
    /// For a square matrix that is nonsingular modulo the prime.
    pub fn determinant(self, settings: &Settings) -> Result<Integer> {
        let bits = self.a.norms().minors()[self.a.rows].bits;
        let divisor = self.divisor(bits, settings)?;
        let cofactor_bits = bits - (divisor.bits() - 1) as f64;
        Ok(self.cofactor(&divisor, cofactor_bits, settings)? * divisor)
    }

    /// The denominator of a few unknowns, for a determinant of at most `bits` bits.
    fn divisor(&self, bits: f64, settings: &Settings) -> Result<Integer> {
        let n = self.a.rows;
        let mut random = Sequence(0);
        let rhs = Matrix::from_fn(1, n, |_, _| Integer::from(random.below(256) as i64 - 128));
        // A numerator is a sum of n minors, each times at most 2⁷.
        let certain = Sizes {
            numerator: (bits + 7.0 + (n as f64).log2()).ceil() as usize + 1,
            denominator: bits.ceil() as usize + 1,
        };
        let wanted = n.min(tuning().divisor_unknowns);
        Ok(self.solve(&rhs, wanted, certain, settings)?.denominator)
    }

    /// The determinant over `divisor`, which has at most `bits` bits.
    fn cofactor(self, divisor: &Integer, bits: f64, settings: &Settings) -> Result<Integer> {
        let a = self.a;
        let usable = a
            .basis
            .primes()
            .filter(|prime| divisor.residue(prime.modulus.p) != 0);
        let mut primes: Vec<SplitPrime> = usable.take(primes::count_for(bits)).collect();
        let moduli: Vec<Modulus> = primes.iter().map(|prime| prime.modulus).collect();

        // The first prime is this system's own, for it does not divide the determinant.
        let mut residues = vec![self.image.determinant(&self.kernel)];
        drop(self);
        residues.extend(images::determinants(a, primes.split_off(1), settings)?);
        for (residue, modulus) in residues.iter_mut().zip(&moduli) {
            *residue = modulus.mul(*residue, modulus.inverse(divisor.residue(modulus.p)));
        }
        let by_prime: Vec<&[u64]> = residues.chunks(1).collect();
        Ok(Crt::new(&moduli).combine(&by_prime).swap_remove(0))
    }
}
