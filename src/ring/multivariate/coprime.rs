//! A proof that one polynomial shares no factor with many others, from one gcd for each variable.
//!
//! Give the other variables values modulo a prime. If the polynomial keeps its degree in the remaining one, so do its
//! factors. A common factor that has this variable would then show in the gcd with the product of the others.

use super::{Multivariate, SparsePolynomial};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::modular::long;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::polynomial::gcd_with_product;
use crate::modular::word::primes;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::matrices::is_heavy;
use crate::ring::terms::Term;

/// The powers of the coordinates of a point.
struct Point {
    modulus: Modulus,
    powers: Vec<Vec<u64>>,
}

impl<C: Ring> Multivariate<C> {
    /// A divisor of `b` that its gcd with each of the `values` divides, for coefficients in Z or GF(p).
    pub(super) fn part_that_may_be_shared(
        &self,
        b: &SparsePolynomial<C::Elem>,
        values: &[&SparsePolynomial<C::Elem>],
    ) -> Option<SparsePolynomial<C::Elem>> {
        let structure = self.coefficients.structure()?;
        let own_prime = structure.coefficients.word_modulus();
        let has_images = structure.variables.is_empty()
            && (own_prime.is_some() || structure.coefficients.is_rational());
        let degrees = b.degrees();
        let mut highest: Vec<u64> = degrees.iter().map(|range| range.1).collect();
        for value in values {
            for (top, range) in highest.iter_mut().zip(value.degrees()) {
                *top = range.1.max(*top);
            }
        }
        let is_dense = highest.iter().all(|&degree| degree < 64 * b.len() as u64);
        if !has_images || !is_dense || b.len() < 2 {
            return None;
        }

        let modulus = own_prime.map_or_else(|| primes::fourier(0), Modulus::new);
        let kernel = Kernel::single(modulus);
        let is_own_image = own_prime.is_some() && degrees.len() == 1;
        let mut random = Sequence(3);
        let mut point = Point {
            modulus,
            powers: Vec::new(),
        };
        for &degree in &highest {
            let coordinate = if degrees.len() == 1 {
                1
            } else {
                1 + random.below(modulus.p - 1)
            };
            point
                .powers
                .push(modulus.powers(coordinate, degree as usize + 1));
        }
        let of_b = self.on_lines(b, &point)?;
        let wide = is_heavy(values.len(), b.len());
        let of_values = parallel::map(values.len(), wide, &|k| self.on_lines(values[k], &point));
        let of_values: Vec<Vec<Vec<u64>>> = of_values.into_iter().collect::<Option<_>>()?;

        // Powers of the variables are set aside.
        for (v, &(low, high)) in degrees.iter().enumerate() {
            let factors: Vec<&[u64]> = of_values.iter().map(|lines| &lines[v][..]).collect();
            let low = if is_own_image { 0 } else { low };
            let line = &of_b[v][low as usize..=high as usize];
            if line[line.len() - 1] == 0 {
                return None;
            }
            let common = gcd_with_product(&kernel, line, &factors);
            if is_own_image {
                return Some(
                    self.of_dense(
                        common
                            .into_iter()
                            .map(|c| self.coefficients.integer(c.into()))
                            .collect(),
                    ),
                );
            }
            if common.len() > 1 {
                return None;
            }
        }
        let lowest: Vec<u64> = degrees.iter().map(|range| range.0).collect();
        let content = if own_prime.is_some() {
            Integer::ONE
        } else {
            self.integer_content(b)?
        };
        Some(self.collect(&lowest, vec![self.coefficients.integer(content)]))
    }

    /// The coefficient as an integer, if it is one.
    fn as_integer(&self, c: &C::Elem, scratch: &mut Vec<Term>) -> Option<Integer> {
        scratch.clear();
        self.coefficients.terms(c, scratch)?;
        scratch
            .pop()
            .filter(|term| term.denominator.is_one())
            .map(|term| term.numerator)
    }

    fn integer_content(&self, a: &SparsePolynomial<C::Elem>) -> Option<Integer> {
        let mut scratch = Vec::new();
        let mut content = Integer::ZERO;
        for c in &a.coefficients {
            if content.is_one() {
                break;
            }
            content = long::gcd(&content, &self.as_integer(c, &mut scratch)?);
        }
        Some(content)
    }

    /// For each variable, `a` with that one times its coordinate, and the others at theirs.
    fn on_lines(&self, a: &SparsePolynomial<C::Elem>, point: &Point) -> Option<Vec<Vec<u64>>> {
        let modulus = point.modulus;
        let mut lines: Vec<Vec<u64>> = point
            .powers
            .iter()
            .map(|powers| vec![0; powers.len()])
            .collect();
        let mut scratch = Vec::new();
        for (monomial, c) in a.monomials().zip(&a.coefficients) {
            let mut value = match self.coefficients.small(c) {
                Some(small) => modulus.reduce_signed(small),
                None => self.as_integer(c, &mut scratch)?.residue(modulus.p),
            };
            for (exponent, powers) in a.packing.exponents(monomial).zip(&point.powers) {
                value = modulus.mul(value, powers[exponent as usize]);
            }
            for (exponent, line) in a.packing.exponents(monomial).zip(&mut lines) {
                line[exponent as usize] = modulus.add(line[exponent as usize], value);
            }
        }
        Some(lines)
    }
}
