//! Polynomials over a tower, by their norms over Q (Trager 1976).
//!
//! The norm is the determinant of the product with the polynomial. Once a shift of the variable has made it squarefree,
//! each of its factors is the norm of one factor.

use super::cantor_zassenhaus::{ByDegree, is_squarefree};
use super::over_integers;
use super::separable::{self, Sparse};
use super::trager::check_norm_degree;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::det;
use crate::matrix::Matrix;
use crate::ring::algebraic::{Number, Tower};
use crate::ring::dense::{exact, normal};
use crate::ring::erased::{Boxed, Erased};
use crate::ring::terms::{Description, Term, sum_of, terms_of, used_elements};
use crate::ring::word_field::WordField;
use crate::ring::{GcdDomain, Integers, Multivariate, Polynomials, Ring, ZZ};

pub(super) struct Norms<'a> {
    pub ring: &'a Multivariate<Erased>,
    pub tower: &'a Tower,
    pub settings: &'a Settings,
}

impl Norms<'_> {
    /// A [`Splitter`](super::separable::Splitter).
    pub fn split(&self, f: &Sparse<Erased>, main: usize) -> Result<Vec<Sparse<Erased>>> {
        let ring = self.ring;
        let field = ring.coefficient_ring();
        let f = normal(ring, f);
        if self.has_irreducible_image(&f, main)? {
            return Ok(vec![f]);
        }
        check_norm_degree(f.degrees()[main].1 * self.tower.algebra.degree() as u64)?;
        let integral = Multivariate::new(ZZ, ring.variables());
        let mut attempt = 0;
        let (shift, moved, norm) = loop {
            attempt += 1;
            let shift = self.shift(attempt);
            let moved = ring.shifted(&f, main, &shift);
            let norm = self.norm(&integral, &moved)?;
            let repeated = integral.gcd(&norm, &integral.derivative(&norm, main));
            if norm.degrees()[main].0 == 0 && repeated.degrees()[main].1 == 0 {
                break (shift, moved, norm);
            }
        };
        let split =
            |f: &Sparse<Integers>, main| over_integers::split(&integral, f, main, self.settings);
        let mut of_norm = separable::factor(&integral, norm, &split, self.settings)?;
        of_norm.pop();
        let mut rest = f;
        let mut factors = Vec::new();
        for (part, _) in of_norm {
            self.settings.check_cancelled()?;
            let common = ring.gcd(&moved, &part.map(|c| field.integer(c.clone())));
            let factor = ring.shifted(&common, main, &field.neg(&shift));
            rest = exact(ring, &rest, &factor);
            factors.push(factor);
        }
        factors.push(rest);
        Ok(factors)
    }

    /// For a monic polynomial in one variable, whether it is irreducible modulo one of a few primes.
    fn has_irreducible_image(&self, f: &Sparse<Erased>, main: usize) -> Result<bool> {
        const PRIMES: usize = 8;
        let field = self.ring.coefficient_ring();
        let Some(list) = self.ring.as_list(f, main) else {
            return Ok(false);
        };
        let coefficients: Vec<_> = list
            .iter()
            .map(|c| terms_of(field, c).unwrap_or_default())
            .collect();
        // Only a prime with an embedding of the whole field tells of factors over it.
        let generators = self
            .tower
            .known
            .iter()
            .flat_map(|known| known.1.to_terms())
            .collect::<Vec<_>>();
        let Some(basis) = self.tower.partial_basis(&used_elements(&generators)) else {
            return Ok(false);
        };
        for prime in basis.primes().take(PRIMES) {
            let image = |terms: &Vec<Term>| {
                let mut images = terms.iter().map(|term| term.image(&basis, &prime, 0));
                images.try_fold(0, |sum, image| Some(prime.modulus.add(sum, image?)))
            };
            let Some(residues) = coefficients.iter().map(image).collect() else {
                continue;
            };
            let dense = Polynomials::new(WordField::of(prime.modulus), "x");
            let image = dense.polynomial(residues);
            if is_squarefree(&dense, &image)
                && ByDegree::new(&dense, &image, self.settings)?.count() == 1
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// `Σ kⁱ·generatorᵢ`, of which only finitely many fail.
    fn shift(&self, k: usize) -> <Erased as Ring>::Elem {
        let mut coordinates = vec![Integer::ZERO; self.tower.algebra.degree()];
        let mut position = 1;
        for (level, power) in self.tower.levels.iter().zip(1..) {
            coordinates[position] = Integer::from(k).pow(power);
            position *= level.degree();
        }
        sum_of(
            self.ring.coefficient_ring(),
            Number::integral(coordinates).to_terms(),
        )
        .expect("the field holds its basis")
    }

    /// Up to a constant.
    fn norm(
        &self,
        integral: &Multivariate<Integers>,
        f: &Sparse<Erased>,
    ) -> Result<Sparse<Integers>> {
        let algebra = &self.tower.algebra;
        let degree = algebra.degree();
        let mut exponents = Vec::new();
        let mut numbers = Vec::new();
        let mut common = Integer::ONE;
        for (powers, c) in f.terms() {
            let terms = terms_of(self.ring.coefficient_ring(), c).unwrap_or_default();
            let number = algebra
                .of_terms(&terms)
                .expect("the coefficients lie in the tower");
            common = common.lcm(number.denominator());
            exponents.extend(powers);
            numbers.push(number);
        }
        let mut entries = Vec::new();
        for j in 0..degree {
            let factor = algebra.mul(&Number::basis_element(j), &algebra.integer(common.clone()));
            let products: Vec<Number> = numbers
                .iter()
                .map(|number| algebra.mul(number, &factor))
                .collect();
            for i in 0..degree {
                let coordinates = products
                    .iter()
                    .map(|number| number.coordinates().get(i).cloned().unwrap_or_default());
                entries.push(integral.collect(&exponents, coordinates.collect()));
            }
        }
        let product = Matrix::from_vec(degree, degree, entries);
        // One type of ring carries the polynomials of all run-time matrices, and its determinant is compiled anyway.
        let erased = Erased::new(integral.clone());
        let determinant = det(
            &erased,
            &product.map_into(Boxed::new),
            &self.settings.inner(),
        )?;
        Ok(determinant.take())
    }
}
