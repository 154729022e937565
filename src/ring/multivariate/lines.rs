//! Images of a polynomial on the lines through one point along the axes, modulo a prime, from one pass over it.
//!
//! If a polynomial keeps its degree on a line, so do its factors. The gcd of the images then has at least the degree
//! of the gcd in that variable.

use super::{Multivariate, SparsePolynomial};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::primes;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::terms::integer_of;

/// For each variable, the image with that one times its coordinate, and the others at theirs.
pub(super) type Lines = Vec<Vec<u64>>;

pub(super) struct Point {
    pub kernel: Kernel,
    /// Of each coordinate.
    powers: Vec<Vec<u64>>,
}

impl<C: Ring> Multivariate<C> {
    /// For polynomials with at most these degrees, if the coefficients are Q or GF(p). With one variable the
    /// coordinate is 1.
    pub(super) fn point(&self, degrees: &[u64]) -> Option<Point> {
        let structure = self
            .coefficients
            .structure()
            .filter(|structure| structure.variables.is_empty())?;
        let modulus = match structure.coefficients.word_modulus() {
            Some(p) => Modulus::new(p),
            None if structure.coefficients.is_rational() => primes::fourier(0),
            None => return None,
        };
        let mut random = Sequence(3);
        let mut powers = Vec::new();
        for &degree in degrees {
            let coordinate = if degrees.len() == 1 {
                1
            } else {
                1 + random.below(modulus.p - 1)
            };
            powers.push(modulus.powers(coordinate, degree as usize + 1));
        }
        Some(Point {
            kernel: Kernel::single(modulus),
            powers,
        })
    }

    /// `None` unless the coefficients are integers.
    pub(super) fn on_lines(&self, a: &SparsePolynomial<C::Elem>, point: &Point) -> Option<Lines> {
        let modulus = point.kernel.modulus(0);
        let mut lines: Lines = point
            .powers
            .iter()
            .map(|powers| vec![0; powers.len()])
            .collect();
        let mut scratch = Vec::new();
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let mut value = match self.coefficients.small(c) {
                Some(small) => modulus.reduce_signed(small),
                None => integer_of(&self.coefficients, c, &mut scratch)?.residue(modulus.p),
            };
            for (exponent, powers) in a.packing.exponents(monomial).zip(&point.powers) {
                if exponent > 0 {
                    value = modulus.mul(value, powers[exponent as usize]);
                }
            }
            for (exponent, line) in a.packing.exponents(monomial).zip(&mut lines) {
                line[exponent as usize] = modulus.add(line[exponent as usize], value);
            }
        }
        Some(lines)
    }
}
