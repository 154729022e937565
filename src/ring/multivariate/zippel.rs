//! The gcd over a finite field by Zippel's sparse interpolation (1979): the gcd in the main variable is sampled at
//! points, and the other variables are recovered one at a time.

use super::sampling::{Lagrange, Point, Terms, Walk, degrees_of};
use crate::modular::word::scalar::Sequence;
use crate::ring::Ring;
use crate::ring::dense::{gcd, trim};
use crate::ring::word_field::WordField;

fn highest_degrees(polynomials: &[Terms]) -> Vec<u64> {
    degrees_of(
        &polynomials
            .iter()
            .map(|terms| (degrees_of(terms), 0))
            .filter(|term| !term.0.is_empty())
            .collect(),
    )
}

/// Random coordinates, but 1 for one variable.
fn point_without(
    field: &WordField,
    variables: usize,
    variable: usize,
    random: &mut Sequence,
) -> Vec<u64> {
    (0..variables)
        .map(|v| {
            if v == variable {
                1
            } else {
                field.random_unit(random)
            }
        })
        .collect()
}

/// The monic gcd of two images, unless one has lost its degree.
fn gcd_of_images(field: &WordField, a: Vec<u64>, b: Vec<u64>) -> Option<Vec<u64>> {
    if *a.last()? == 0 || *b.last()? == 0 {
        return None;
    }
    let mut common = gcd(field, a, b);
    trim(field, &mut common);
    Some(common)
}

/// A proved upper bound on the degree of the gcd of a `pair` in one variable, if the point drawn is good. Each keeps
/// its terms whose coefficients have vanished.
pub(super) fn degree_bound(
    field: &WordField,
    pair: &[Terms],
    variable: usize,
    random: &mut Sequence,
) -> Option<usize> {
    let degrees = highest_degrees(pair);
    let point = Point::new(
        field,
        &point_without(field, degrees.len(), variable, random),
        &degrees,
    );
    let ones = Point::new(field, &[], &[]);
    let image = |terms| {
        Walk::new(field, terms, [&point, &ones], |exponents| {
            exponents[variable]
        })
        .next(field)
    };
    Some(gcd_of_images(field, image(&pair[0]), image(&pair[1]))?.len() - 1)
}

/// Looks for the multiple of `gcd(a, b)` whose leading coefficient in the main variable is `lead`.
pub(super) struct Interpolation<'a> {
    pub field: &'a WordField,
    /// a, b and `lead`.
    pub polynomials: &'a [Terms],
    pub main: usize,
    /// On its degrees; exact for the main variable.
    pub bounds: &'a [usize],
}

impl Interpolation<'_> {
    /// It is right with high probability. `None` means unlucky points.
    pub fn run(&self, random: &mut Sequence) -> Option<Terms> {
        let field = self.field;
        let variables = self.bounds.len();
        let degrees = highest_degrees(self.polynomials);
        let mut start = point_without(field, variables, self.main, random);
        let mut ratio = vec![1; variables];
        let coefficients = |support: &[Vec<u64>], start: &[u64], ratio: &[u64]| {
            let reach: Vec<u64> = degrees
                .iter()
                .zip(self.bounds)
                .map(|(&own, &bound)| own.max(bound as u64))
                .collect();
            self.coefficients(
                support,
                [
                    &Point::new(field, start, &reach),
                    &Point::new(field, ratio, &reach),
                ],
            )
        };

        let mut support = vec![vec![0; variables]; self.bounds[self.main] + 1];
        for (degree, exponents) in support.iter_mut().enumerate() {
            exponents[self.main] = degree as u64;
        }
        let values = coefficients(&support, &start, &ratio)?;
        let mut terms: Terms = support
            .into_iter()
            .zip(values)
            .filter(|term| term.1 != 0)
            .collect();
        for variable in (0..variables).filter(|&v| v != self.main && self.bounds[v] > 0) {
            let support: Vec<Vec<u64>> = terms.into_iter().map(|term| term.0).collect();
            let step = field.random_unit(random);
            let mut nodes = Vec::new();
            let mut values = vec![Vec::new(); support.len()];
            for _ in 0..=self.bounds[variable] {
                start[variable] = field.mul(&start[variable], &step);
                nodes.push(start[variable]);
                for (list, value) in values
                    .iter_mut()
                    .zip(coefficients(&support, &start, &ratio)?)
                {
                    list.push(value);
                }
            }
            start[variable] = 1;
            ratio[variable] = field.random_unit(random);

            terms = Terms::new();
            for (mut exponents, polynomial) in support
                .into_iter()
                .zip(Lagrange::new(field, &nodes).interpolate(&values)?)
            {
                for (degree, c) in polynomial
                    .into_iter()
                    .enumerate()
                    .filter(|term| term.1 != 0)
                {
                    exponents[variable] = degree as u64;
                    terms.push((exponents.clone(), c));
                }
            }
        }
        Some(terms)
    }

    /// Those of the terms in `support`, which is sorted by the main variable, with the variables outside it fixed.
    fn coefficients(&self, support: &[Vec<u64>], points: [&Point; 2]) -> Option<Vec<u64>> {
        let field = self.field;
        let main = self.main;
        let groups: Vec<&[Vec<u64>]> = support.chunk_by(|x, y| x[main] == y[main]).collect();
        let mut walks = [0, 1, 2].map(|k| {
            Walk::new(field, &self.polynomials[k], points, |exponents| {
                exponents[main]
            })
        });
        // One sample more than is needed shows a support that lacks a term.
        let longest = groups.iter().map(|group| group.len()).max()?;
        let mut images = Vec::new();
        for _ in 0..longest + usize::from(longest > 1) {
            let [a, b, lead] = walks.each_mut().map(|walk| walk.next(field));
            let image =
                gcd_of_images(field, a, b).filter(|image| image.len() == self.bounds[main] + 1)?;
            images.push((image, *lead.first()?));
        }
        let mut solved = Vec::new();
        for group in groups {
            let nodes: Vec<u64> = group
                .iter()
                .map(|exponents| points[1].value(field, exponents, 1))
                .collect();
            let samples = images
                .iter()
                .map(|(image, lead)| field.mul(&image[group[0][main] as usize], lead));
            solved.append(&mut Lagrange::new(field, &nodes).weights(&[samples.collect()])?[0]);
        }
        Some(solved)
    }
}
