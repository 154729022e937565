//! Several variables over Z. At nearly all integer points the factors stay irreducible (Hilbert), so the factors of one
//! image are lifted, modulo as many primes as their coefficients need.

use super::cantor_zassenhaus::{FiniteRing, Residues};
use super::hensel::Integral;
use super::separable::Sparse;
use super::{sparse, van_hoeij};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::modular::engine::basis::{Basis, SplitPrime};
use crate::modular::engine::lift::{Lifted, lift_with_patience};
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::{make_primitive, normal};
use crate::ring::multivariate::sampling::{Point, Terms, degrees_of};
use crate::ring::word_field::WordField;
use crate::ring::{GcdDomain, Integers, Multivariate, Polynomial, Polynomials, Ring, ZZ, product};

/// A [`Splitter`](super::separable::Splitter).
pub(super) fn split(
    ring: &Multivariate<Integers>,
    f: &Sparse<Integers>,
    main: usize,
    settings: &Settings,
) -> Result<Vec<Sparse<Integers>>> {
    if let Some(list) = ring.as_list(f, main) {
        let factors = van_hoeij::factor(&Polynomial(list), settings)?;
        return Ok(factors
            .into_iter()
            .map(|factor| ring.in_variable(main, factor.0))
            .collect());
    }
    let problem = Problem {
        ring,
        f,
        main,
        terms: f.terms().collect(),
        settings,
    };
    let degrees: Vec<u64> = f.degrees().iter().map(|range| range.1).collect();
    let mut random = Sequence(0);
    for attempt in 0.. {
        settings.check_cancelled()?;
        let range = 1 << (6 + 2 * attempt).min(60);
        let point: Vec<u64> = (0..degrees.len())
            .map(|_| 2 + random.below(range))
            .collect();
        let Some(image) = problem.image_at(&point, &degrees) else {
            continue;
        };
        let images = van_hoeij::factor(&image, settings)?;
        if images.len() == 1 {
            break;
        }
        settings.allow_factoring(degrees.iter().copied().max().unwrap_or(0))?;
        if let Some(factors) = problem.lift(&point, &images, attempt) {
            return Ok(factors);
        }
    }
    Ok(vec![f.clone()])
}

struct Problem<'a> {
    ring: &'a Multivariate<Integers>,
    f: &'a Sparse<Integers>,
    main: usize,
    terms: Vec<(Vec<u64>, &'a Integer)>,
    settings: &'a Settings,
}

impl Problem<'_> {
    /// Its primitive part, if it keeps its degree and a constant term, and is squarefree.
    fn image_at(&self, point: &[u64], degrees: &[u64]) -> Option<Integral> {
        let mut coefficients = vec![Integer::ZERO; degrees[self.main] as usize + 1];
        for group in self.terms.chunk_by(|a, b| a.0[self.main] == b.0[self.main]) {
            coefficients[group[0].0[self.main] as usize] += self.value_of(group, point, 0);
        }
        if coefficients.first()?.is_zero() || coefficients.last()?.is_zero() {
            return None;
        }
        make_primitive(&ZZ, &mut coefficients);
        let image = Polynomial(coefficients);
        let ring = Polynomials::new(ZZ, "x");
        ring.is_one(&ring.gcd(&image, &ring.derivative(&image)))
            .then_some(image)
    }

    /// By Horner's rule, for terms in their order that agree in the main variable and in those before `variable`.
    fn value_of(&self, terms: &[(Vec<u64>, &Integer)], point: &[u64], variable: usize) -> Integer {
        if variable == point.len() {
            return terms[0].1.clone();
        }
        if variable == self.main {
            return self.value_of(terms, point, variable + 1);
        }
        let raised = |value: Integer, power: u64| match power {
            0 => value,
            _ => value * Integer::from(point[variable]).pow(power as usize),
        };
        let mut sum = Integer::ZERO;
        let mut power = terms[0].0[variable];
        for group in terms.chunk_by(|a, b| a.0[variable] == b.0[variable]) {
            sum = raised(sum, power - group[0].0[variable])
                + self.value_of(group, point, variable + 1);
            power = group[0].0[variable];
        }
        raised(sum, power)
    }

    /// As many factors as `images`. No more are possible, so they are irreducible.
    fn lift(
        &self,
        point: &[u64],
        images: &[Integral],
        attempt: usize,
    ) -> Option<Vec<Sparse<Integers>>> {
        // The shape has the number of terms in each factor, and then all exponents.
        let image = |prime: &SplitPrime, _: usize| {
            self.settings.check_cancelled().ok()?;
            let p = prime.modulus.p;
            let ring = Polynomials::new(WordField::of(prime.modulus), "x");
            let f: Terms = self
                .terms
                .iter()
                .map(|(exponents, c)| (exponents.clone(), c.residue(p)))
                .collect();
            let point: Vec<u64> = point.iter().map(|coordinate| coordinate % p).collect();
            let reduced = |image: &Integral| {
                let residues = ring.polynomial(image.0.iter().map(|c| c.residue(p)).collect());
                (residues.0.len() == image.0.len()).then_some(residues)
            };
            let images: Vec<Residues> = images.iter().map(reduced).collect::<Option<_>>()?;
            let factors = sparse::lift(
                &ring,
                &f,
                self.main,
                &point,
                &images,
                &mut Sequence(p + attempt as u64),
            )?;
            if !self.agrees_somewhere(&ring, &f, &factors) {
                return None;
            }
            let mut shape: Vec<i64> = factors.iter().map(|terms| terms.len() as i64).collect();
            shape.extend(
                factors
                    .iter()
                    .flatten()
                    .flat_map(|term| &term.0)
                    .map(|&e| e as i64),
            );
            Some((shape, factors.iter().flatten().map(|term| term.1).collect()))
        };
        let accept = |shape: &[i64], fractions: Lifted| {
            self.checked(shape.split_at(images.len()), &fractions)
        };
        lift_with_patience(&Basis::default(), 1 + attempt, &image, accept)
    }

    /// Whether the product of the factors is in proportion to `f` at two points. If not, no more primes would help.
    fn agrees_somewhere(&self, ring: &FiniteRing, f: &Terms, factors: &[Terms]) -> bool {
        let field = ring.coefficient_ring();
        let degrees = degrees_of(f);
        let mut random = Sequence(field.prime.p);
        let [first, second] = [(); 2].map(|()| {
            let coordinates: Vec<u64> = degrees
                .iter()
                .map(|_| field.random_unit(&mut random))
                .collect();
            let point = Point::new(field, &coordinates, &degrees);
            let value = |terms: &Terms| {
                terms.iter().fold(0, |sum, term| {
                    field.add(&sum, &point.value(field, &term.0, term.1))
                })
            };
            (
                value(f),
                factors
                    .iter()
                    .fold(1, |product, terms| field.mul(&product, &value(terms))),
            )
        });
        field.mul(&first.0, &second.1) == field.mul(&first.1, &second.0)
    }

    /// The factors with these coefficients, if their product is `f`.
    fn checked(
        &self,
        (counts, exponents): (&[i64], &[i64]),
        fractions: &Lifted,
    ) -> Option<Vec<Sparse<Integers>>> {
        let ring = self.ring;
        let variables = ring.variables().len();
        let mut factors = Vec::new();
        let mut start = 0;
        for &count in counts {
            let end = start + count as usize;
            let common = fractions[start..end]
                .iter()
                .fold(Integer::ONE, |common, fraction| common.lcm(&fraction.1));
            let mut coefficients: Vec<Integer> = fractions[start..end]
                .iter()
                .map(|(top, bottom)| top * common.div_euclid(bottom))
                .collect();
            make_primitive(&ZZ, &mut coefficients);
            let own: Vec<u64> = exponents[start * variables..end * variables]
                .iter()
                .map(|&e| e as u64)
                .collect();
            factors.push(ring.collect(&own, coefficients));
            start = end;
        }
        let are_proper = factors
            .iter()
            .all(|factor| factor.degrees()[self.main].1 > 0);
        let is_f = ring.equal(
            &normal(ring, &product(ring, &factors)),
            &normal(ring, self.f),
        );
        (are_proper && is_f).then_some(factors)
    }
}
