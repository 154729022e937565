//! Coefficients with square roots, one root at a time (Trager 1976).
//!
//! If the product of a polynomial and its conjugate is squarefree, each factor of that norm is the norm of one factor.
//! Some shift of the variable by a multiple of the root makes it so.

use super::over_integers;
use super::separable::Sparse;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::ring::dense::{exact, make_primitive, normal};
use crate::ring::{GcdDomain, Multivariate, QQ, Rational, Rationals, Ring, Surd, Surds, ZZ};

type Roots = Surds<Rationals>;

/// Each root doubles the degree, and the number of local factors with it.
const MOST_NORM_DEGREE: u64 = 1024;

pub(super) fn check_norm_degree(degree: u64) -> Result<()> {
    if degree <= MOST_NORM_DEGREE {
        return Ok(());
    }
    Err(Error::limit(format!(
        "factoring over this field needs a norm whose degree is past the limit of {MOST_NORM_DEGREE}"
    )))
}

pub(super) struct Tower<'a> {
    pub ring: &'a Multivariate<Roots>,
    pub settings: &'a Settings,
}

impl Tower<'_> {
    /// A [`Splitter`](super::separable::Splitter) over the field of these coprime `generators`.
    pub fn split(
        &self,
        f: &Sparse<Roots>,
        main: usize,
        generators: &[i64],
    ) -> Result<Vec<Sparse<Roots>>> {
        let ring = self.ring;
        let f = &normal(ring, f);
        let Some((&generator, lower)) = generators.split_last() else {
            return self.over_rationals(f, main);
        };
        if let Some(factors) = self.of_rational_quadratic(f, main, generators) {
            return Ok(factors);
        }
        if self.conjugate(f, generator) != *f {
            return self.by_norm(f, main, generator, lower);
        }
        let mut factors = Vec::new();
        for factor in self.split(f, main, lower)? {
            // It can only split into two conjugates, which have equal degrees.
            if factor.degrees().iter().any(|range| range.1 % 2 == 1) {
                factors.push(factor);
            } else {
                factors.extend(self.by_norm(&factor, main, generator, lower)?);
            }
        }
        Ok(factors)
    }

    fn conjugate(&self, f: &Sparse<Roots>, generator: i64) -> Sparse<Roots> {
        f.map(|c| {
            self.ring
                .coefficient_ring()
                .negate_root(c, &generator.into())
        })
    }

    fn by_norm(
        &self,
        f: &Sparse<Roots>,
        main: usize,
        generator: i64,
        lower: &[i64],
    ) -> Result<Vec<Sparse<Roots>>> {
        let ring = self.ring;
        let field = ring.coefficient_ring();
        let degree = f.degrees()[main].1;
        if degree == 1 {
            return Ok(vec![f.clone()]);
        }
        check_norm_degree(degree << (lower.len() + 1).min(32))?;
        let root = field.sqrt(&generator.into())?;
        let mut shift = field.zero();
        let (moved, norm) = loop {
            self.settings.check_cancelled()?;
            let moved = ring.shifted(f, main, &shift);
            let conjugate = self.conjugate(&moved, generator);
            let has_constant_term = moved.degrees()[main].0 == 0;
            if has_constant_term && ring.is_one(&ring.gcd(&moved, &conjugate)) {
                let norm = ring.mul(&moved, &conjugate);
                break (moved, norm);
            }
            shift = field.add(&shift, &root);
        };

        let mut of_norm = self.split(&norm, main, lower)?;
        of_norm.pop();
        let mut rest = f.clone();
        let mut factors = Vec::new();
        for part in of_norm {
            let factor = ring.shifted(&ring.gcd(&moved, &part), main, &field.neg(&shift));
            rest = exact(ring, &rest, &factor);
            factors.push(factor);
        }
        factors.push(rest);
        Ok(factors)
    }

    fn over_rationals(&self, f: &Sparse<Roots>, main: usize) -> Result<Vec<Sparse<Roots>>> {
        let rationals: Vec<Rational> = f.coefficients().iter().filter_map(as_rational).collect();
        let (mut integers, _) = QQ.clear(&rationals);
        make_primitive(&ZZ, &mut integers);
        let mut integers = integers.into_iter();
        let integral = f.map(|_| integers.next().expect("every root has been taken out"));
        let factors = over_integers::split(
            &Multivariate::new(ZZ, self.ring.variables()),
            &integral,
            main,
            self.settings,
        )?;
        let field = self.ring.coefficient_ring();
        Ok(factors
            .iter()
            .map(|factor| factor.map(|c| field.integer(c.clone())))
            .collect())
    }

    /// A monic quadratic by its formula, which takes no longer in a field of many roots.
    fn of_rational_quadratic(
        &self,
        f: &Sparse<Roots>,
        main: usize,
        generators: &[i64],
    ) -> Option<Vec<Sparse<Roots>>> {
        let field = self.ring.coefficient_ring();
        let [constant, linear, _] = &self.ring.as_list(f, main)?[..] else {
            return None;
        };
        let half = exact(field, linear, &field.integer(2.into()));
        let square = as_rational(&field.sub(&field.mul(&half, &half), constant))?;
        let denominator = square.denominator().cloned().unwrap_or(Integer::ONE);
        let root = field.sqrt(&(square.numerator() * &denominator)).ok()?;
        let (mut outside, _) = root.terms().next()?;
        for &generator in generators {
            if outside % generator == 0 && (generator > 0 || outside < 0) {
                outside /= generator;
            }
        }
        if outside != 1 {
            return Some(vec![f.clone()]);
        }
        let root = exact(field, &root, &field.integer(denominator));
        let constants = [field.add(&half, &root), field.sub(&half, &root)];
        Some(
            constants
                .map(|c| self.ring.in_variable(main, vec![c, field.one()]))
                .to_vec(),
        )
    }
}

fn as_rational(a: &Surd<Rational>) -> Option<Rational> {
    match a.terms_of_any_size().collect::<Vec<_>>()[..] {
        [(radicand, c)] if radicand.is_one() => Some(c.clone()),
        _ => None,
    }
}
