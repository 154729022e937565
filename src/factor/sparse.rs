//! Factors in several variables from their images at a point, by sparse Hensel lifting (Chen and Monagan 2020, 2022).
//!
//! The variables return one at a time. Those that are back run through a geometric progression, at each point of which
//! two variables are lifted. The terms found so far are taken to be all that occur, so few points give their
//! coefficients. The factors are primitive, which fixes their leading coefficients without a search.

use super::cantor_zassenhaus::{FiniteRing, Residues};
use super::series::{self, Bivariate, truncated_product};
use crate::base::parallel;
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::{exact, make_primitive, normal};
use crate::ring::multivariate::sampling::{Lagrange, Point, Terms, Walk, degrees_of};
use crate::ring::{Domain, Polynomial, Ring};

/// `a(x + shift)`, by Horner's rule.
fn shifted(ring: &FiniteRing, a: &Residues, shift: u64) -> Residues {
    let field = ring.coefficient_ring();
    let mut coefficients = a.0.clone();
    for done in 1..coefficients.len() {
        for k in (done..coefficients.len()).rev() {
            coefficients[k - 1] =
                field.add(&coefficients[k - 1], &field.mul(&coefficients[k], &shift));
        }
    }
    Polynomial(coefficients)
}

/// The factors, each with 1 as its highest coefficient; probably. `f` is primitive in the `main` variable, and the
/// `images` are those at the other coordinates of the `point`. `None` if they lift to no factors, or a point was unlucky.
pub(super) fn lift(
    ring: &FiniteRing,
    f: &Terms,
    main: usize,
    point: &[u64],
    images: &[Residues],
    random: &mut Sequence,
) -> Option<Vec<Terms>> {
    let field = ring.coefficient_ring();
    let degrees = degrees_of(f);
    let mut factors = Vec::new();
    for image in images {
        let term = |(degree, &c): (usize, &u64)| {
            (
                (0..degrees.len())
                    .map(|v| if v == main { degree as u64 } else { 0 })
                    .collect(),
                c,
            )
        };
        factors.push(
            image
                .0
                .iter()
                .enumerate()
                .map(term)
                .filter(|term| term.1 != 0)
                .collect::<Terms>(),
        );
    }
    let mut start = point.to_vec();
    let mut ratio = vec![1; degrees.len()];
    start[main] = 1;
    for variable in (0..degrees.len()).filter(|&v| v != main && degrees[v] > 0) {
        start[variable] = 1;
        let stage = Stage {
            ring,
            main,
            variable,
            degree: degrees[variable] as usize,
            value: point[variable],
            start: Point::new(field, &start, &degrees),
            ratio: Point::new(field, &ratio, &degrees),
        };
        factors = stage.run(f, &factors)?;
        ratio[variable] = field.random_unit(random);
    }
    for terms in &mut factors {
        terms.sort_unstable_by(|a, b| b.cmp(a));
        let scale = field.divide(&1, &terms.first()?.1)?;
        for (_, c) in terms {
            *c = field.mul(c, &scale);
        }
    }
    Some(factors)
}

/// The return of one variable.
struct Stage<'a> {
    ring: &'a FiniteRing,
    main: usize,
    variable: usize,
    /// Of f in that variable.
    degree: usize,
    /// What the variable has been so far.
    value: u64,
    start: Point,
    ratio: Point,
}

impl Stage<'_> {
    /// The terms of each factor are sorted by the main variable, and stay so.
    fn run(&self, f: &Terms, factors: &[Terms]) -> Option<Vec<Terms>> {
        let field = self.ring.coefficient_ring();
        let main = self.main;
        let points = [&self.start, &self.ratio];
        let length = self.degree + 1;
        let mut of_f = Walk::new(field, f, points, |e| {
            e[main] * length as u64 + e[self.variable]
        });
        let mut of_factors: Vec<Walk> = factors
            .iter()
            .map(|terms| Walk::new(field, terms, points, |e| e[main]))
            .collect();

        // One point more than is needed shows a term that is missing.
        let longest = factors
            .iter()
            .flat_map(|terms| self.groups(terms))
            .map(<[_]>::len)
            .max()?;
        let mut images = Vec::new();
        for _ in 0..longest + usize::from(longest > 1) {
            let known: Vec<Vec<u64>> = of_factors.iter_mut().map(|walk| walk.next(field)).collect();
            images.push((of_f.next(field), known));
        }
        let wide = images.len() * images[0].0.len() > 256;
        let samples = parallel::map(images.len(), wide, &|k| {
            self.lift_image(&images[k].0, &images[k].1)
        });
        let samples: Vec<Vec<Bivariate>> = samples.into_iter().collect::<Option<_>>()?;

        let mut lifted = Vec::new();
        for (i, terms) in factors.iter().enumerate() {
            let mut new_terms = Terms::new();
            for group in self.groups(terms) {
                let values: Vec<&Residues> = samples
                    .iter()
                    .map(|sample| &sample[i][group[0].0[main] as usize])
                    .collect();
                self.interpolate(group, &values, &mut new_terms)?;
            }
            lifted.push(new_terms);
        }
        Some(lifted)
    }

    fn groups<'t>(
        &self,
        terms: &'t Terms,
    ) -> impl Iterator<Item = &'t [(Vec<u64>, u64)]> + use<'t> {
        let main = self.main;
        terms.chunk_by(move |a, b| a.0[main] == b.0[main])
    }

    /// The factors of an image in two variables that take the `known` values.
    fn lift_image(&self, image: &[u64], known: &[Vec<u64>]) -> Option<Vec<Bivariate>> {
        let ring = self.ring;
        let field = ring.coefficient_ring();
        let f: Bivariate = image
            .chunks(self.degree + 1)
            .map(|c| shifted(ring, &ring.polynomial(c.to_vec()), self.value))
            .collect();
        if known.iter().any(|factor| factor.last() == Some(&0)) {
            return None;
        }
        let monic: Vec<Residues> = known
            .iter()
            .map(|factor| normal(ring, &Polynomial(factor.clone())))
            .collect();

        // The leading coefficient of f clears the denominators of a true factor, within the degree of f.
        let order = self.degree + 3;
        let mut factors = series::lift(ring, &f, &monic, order)?;
        for (factor, known) in factors.iter_mut().zip(known) {
            for c in factor.iter_mut() {
                *c = truncated_product(ring, c, &f[f.len() - 1], order);
                if c.0.len() > self.degree + 1 {
                    return None;
                }
            }
            make_primitive(ring, factor);
            let scale =
                ring.polynomial(vec![exact(field, known.last()?, factor.last()?.0.first()?)]);
            for c in factor.iter_mut() {
                *c = shifted(ring, &ring.mul(c, &scale), field.neg(&self.value));
            }
        }
        Some(factors)
    }

    /// Appends the terms that a group of them becomes, from their sums at the points.
    fn interpolate(
        &self,
        group: &[(Vec<u64>, u64)],
        sums: &[&Residues],
        out: &mut Terms,
    ) -> Option<()> {
        let field = self.ring.coefficient_ring();
        let nodes: Vec<u64> = group
            .iter()
            .map(|term| self.ratio.value(field, &term.0, 1))
            .collect();
        let length = sums.iter().map(|sum| sum.0.len()).max()?;
        let by_power: Vec<Vec<u64>> = (0..length)
            .map(|k| {
                sums.iter()
                    .map(|sum| sum.0.get(k).copied().unwrap_or(0))
                    .collect()
            })
            .collect();
        for (power, coefficients) in Lagrange::new(field, &nodes)
            .weights(&by_power)?
            .into_iter()
            .enumerate()
        {
            for ((exponents, _), c) in group.iter().zip(coefficients).filter(|term| term.1 != 0) {
                let mut exponents = exponents.clone();
                exponents[self.variable] = power as u64;
                out.push((exponents, c));
            }
        }
        Some(())
    }
}
