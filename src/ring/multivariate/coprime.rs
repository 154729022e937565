//! The factors that one polynomial shares with many others, from one gcd on a line for each variable.
//!
//! A common factor shows in the gcd with the product of the others' images. It is then found from one of them and split
//! off, until the lines prove that the rest shares nothing.

use super::lines::{Lines, Point};
use super::{Multivariate, SparsePolynomial};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::matrix::sorted;
use crate::modular::long;
use crate::modular::word::polynomial::{gcd, gcd_with_product};
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::matrices::is_heavy;
use crate::ring::terms::integer_of;
use crate::ring::traits::Split;

enum Finding {
    /// At most a constant and powers of the variables are shared.
    Coprime,
    /// The value at this position seems to share more.
    Suspect(usize),
}

impl<C: Ring> Multivariate<C> {
    /// A divisor of `b` that its gcd with each of the `values` divides, for coefficients in Z or GF(p).
    pub(super) fn part_that_may_be_shared(
        &self,
        b: &SparsePolynomial<C::Elem>,
        values: &[&SparsePolynomial<C::Elem>],
        split: Split<'_, SparsePolynomial<C::Elem>>,
    ) -> Option<SparsePolynomial<C::Elem>> {
        let wide = is_heavy(values.len(), b.len());
        let mut highest: Vec<u64> = b.degrees().iter().map(|range| range.1).collect();
        for degrees in parallel::map(values.len(), wide, &|k| values[k].degrees()) {
            for (top, range) in highest.iter_mut().zip(degrees) {
                *top = range.1.max(*top);
            }
        }
        if b.len() < 2 || highest.iter().any(|&degree| degree >= 64 * b.len() as u64) {
            return None;
        }
        let point = self.point(&highest)?;
        // A gcd with a short value costs least.
        let values = sorted(values.iter().copied(), &|value| value.len() as i64);
        let lines = parallel::map(values.len(), wide, &|k| self.on_lines(values[k], &point));
        let lines: Vec<Lines> = lines.into_iter().collect::<Option<_>>()?;

        let is_finite = self.coefficients.structure()?.coefficients.is_finite();
        if is_finite && highest.len() == 1 {
            let factors: Vec<&[u64]> = lines.iter().map(|lines| &lines[0][..]).collect();
            let own = &self.on_lines(b, &point)?[0][..=b.words[0] as usize];
            let common = gcd_with_product(&point.kernel, own, &factors);
            return Some(
                self.of_dense(
                    common
                        .into_iter()
                        .map(|c| self.coefficients.integer(c.into()))
                        .collect(),
                ),
            );
        }

        let mut shared = self.one();
        let mut rest = b.clone();
        while let Finding::Suspect(k) = self.look_for_a_factor(&rest, &lines, &point)? {
            let [taken, left] = split(&rest, values[k]);
            // Otherwise the point was unlucky.
            if self.as_constant(&taken).is_some() {
                return None;
            }
            shared = self.mul(&shared, &taken);
            rest = left;
        }
        let lowest: Vec<u64> = rest.degrees().iter().map(|range| range.0).collect();
        let content = if is_finite {
            Integer::ONE
        } else {
            self.integer_content(&rest)?
        };
        Some(self.mul(
            &shared,
            &self.collect(&lowest, vec![self.coefficients.integer(content)]),
        ))
    }

    /// `None` if `b` loses its degree on a line.
    fn look_for_a_factor(
        &self,
        b: &SparsePolynomial<C::Elem>,
        values: &[Lines],
        point: &Point,
    ) -> Option<Finding> {
        let of_b = self.on_lines(b, point)?;
        for (v, (low, high)) in b.degrees().into_iter().enumerate() {
            let line = &of_b[v][low as usize..=high as usize];
            if line[line.len() - 1] == 0 {
                return None;
            }
            let factors: Vec<&[u64]> = values.iter().map(|lines| &lines[v][..]).collect();
            let common = gcd_with_product(&point.kernel, line, &factors);
            if common.len() > 1 {
                let shares =
                    |factor: &&[u64]| gcd(&point.kernel, common.clone(), factor.to_vec()).len() > 1;
                return factors.iter().position(shares).map(Finding::Suspect);
            }
        }
        Some(Finding::Coprime)
    }

    fn integer_content(&self, a: &SparsePolynomial<C::Elem>) -> Option<Integer> {
        let mut scratch = Vec::new();
        let mut content = Integer::ZERO;
        for c in &a.coefficients {
            if content.is_one() {
                break;
            }
            content = long::gcd(&content, &integer_of(&self.coefficients, c, &mut scratch)?);
        }
        Some(content)
    }
}
