//! Several variables over GF(p). An image in one variable has too many factors, but on nearly all planes the factors stay
//! irreducible (Bertini). A small field takes its points from an extension, and conjugate factors are joined again.

use super::cantor_zassenhaus::{ByDegree, FiniteRing, Residues, is_squarefree};
use super::separable::Sparse;
use super::series::{self, Bivariate, inseparable_classes};
use super::sparse;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::ring::dense::normal;
use crate::ring::multivariate::sampling::{Lagrange, Point, Terms, Walk, degrees_of};
use crate::ring::word_field::WordField;
use crate::ring::{Multivariate, Polynomial, Polynomials, PrimeField, Ring, power, product};

/// A [`Splitter`](super::separable::Splitter).
pub(super) fn split(
    ring: &Multivariate<PrimeField>,
    f: &Sparse<PrimeField>,
    main: usize,
    settings: &Settings,
) -> Result<Vec<Sparse<PrimeField>>> {
    let prime = Modulus::new(ring.coefficient_ring().modulus());
    settings.allow_factoring(f.degrees().iter().map(|range| range.1).max().unwrap_or(0))?;
    if let Some(list) = ring.as_list(f, main) {
        let dense = Polynomials::new(WordField::of(prime), "x");
        let factors = ByDegree::new(&dense, &normal(&dense, &Polynomial(list)), settings)?
            .into_factors(settings)?;
        return Ok(factors
            .into_iter()
            .map(|factor| ring.in_variable(main, factor.0))
            .collect());
    }
    let terms: Terms = f.terms().map(|(exponents, &c)| (exponents, c)).collect();
    let mut attempt = 0;
    loop {
        let field = WordField::for_points(prime, attempt);
        let extended = Multivariate::new(field.clone(), ring.variables());
        if let Some(factors) = probable_factors(
            &Polynomials::new(field, "x"),
            &terms,
            main,
            attempt,
            settings,
        )? {
            if factors.len() == 1 {
                return Ok(vec![f.clone()]);
            }
            let factors: Vec<_> = factors
                .into_iter()
                .map(|terms| assembled(&extended, terms))
                .collect();
            let are_proper = factors.iter().all(|factor| factor.degrees()[main].1 > 0);
            if are_proper && extended.equal(&product(&extended, &factors), &normal(ring, f)) {
                return Ok(norms(&extended, factors));
            }
        }
        attempt += 1;
    }
}

fn assembled(ring: &Multivariate<WordField>, terms: Terms) -> Sparse<WordField> {
    let (exponents, coefficients): (Vec<Vec<u64>>, Vec<u64>) = terms.into_iter().unzip();
    ring.collect(&exponents.concat(), coefficients)
}

/// The distinct products of conjugates. The degree of the field is prime, so a factor has all conjugates or none.
fn norms(
    ring: &Multivariate<WordField>,
    mut factors: Vec<Sparse<WordField>>,
) -> Vec<Sparse<PrimeField>> {
    let field = ring.coefficient_ring();
    let mut norms = Vec::new();
    while let Some(mut conjugate) = factors.pop() {
        let mut norm = conjugate.clone();
        if norm.coefficients().iter().any(|&c| c >= field.prime.p) {
            for _ in 1..field.degree() {
                conjugate = conjugate.map(|c| power(field, c, field.prime.p));
                factors.retain(|other| *other != conjugate);
                norm = ring.mul(&norm, &conjugate);
            }
        }
        norms.push(norm);
    }
    norms
}

/// There are at most as many factors as these, and one alone is certain.
fn probable_factors(
    ring: &FiniteRing,
    f: &Terms,
    main: usize,
    attempt: usize,
    settings: &Settings,
) -> Result<Option<Vec<Terms>>> {
    settings.check_cancelled()?;
    let field = ring.coefficient_ring();
    let mut random = Sequence(attempt as u64);
    let degrees = degrees_of(f);
    let mut point: Vec<u64> = degrees
        .iter()
        .map(|_| field.random_unit(&mut random))
        .collect();
    point[main] = 1;
    let image = normal(
        ring,
        &ring.polynomial(image_at(field, f, main, &point, &degrees)),
    );
    if image.0.len() != degrees[main] as usize + 1 || !is_squarefree(ring, &image) {
        return Ok(None);
    }
    let local = ByDegree::new(ring, &image, settings)?.into_factors(settings)?;
    if local.len() == 1 {
        return Ok(Some(vec![f.clone()]));
    }

    let length = 1 + f
        .iter()
        .map(|(e, _)| e.iter().sum::<u64>() - e[main])
        .max()
        .unwrap_or(0) as usize;
    let order = length + 2 + length * attempt / 2;
    settings.reserve(
        64.0 * (order * image.0.len() * local.len()) as f64,
        "factoring",
    )?;
    let mut lifted_classes = || {
        let plane = on_a_plane(ring, f, main, &point, length, &mut random)?;
        let lifted = series::lift(ring, &plane, &local, order)?;
        let classes = inseparable_classes(ring, &plane, &lifted, order);
        if classes.len() == 1 {
            return Some(vec![f.clone()]);
        }
        let images: Vec<Residues> = classes
            .iter()
            .map(|class| product(ring, class.iter().map(|&k| &local[k])))
            .collect();
        sparse::lift(ring, f, main, &point, &images, &mut random)
    };
    Ok(lifted_classes())
}

fn image_at(field: &WordField, f: &Terms, main: usize, point: &[u64], degrees: &[u64]) -> Vec<u64> {
    let points = [
        &Point::new(field, point, degrees),
        &Point::new(field, &[], &[]),
    ];
    Walk::new(field, f, points, |exponents| exponents[main]).next(field)
}

/// `f` with the other variables on a random line `point + t·direction`, where it has `length` coefficients in t.
fn on_a_plane(
    ring: &FiniteRing,
    f: &Terms,
    main: usize,
    point: &[u64],
    length: usize,
    random: &mut Sequence,
) -> Option<Bivariate> {
    let field = ring.coefficient_ring();
    let degrees = degrees_of(f);
    let mut direction: Vec<u64> = point.iter().map(|_| field.random_unit(random)).collect();
    direction[main] = 0;
    let step = field.random_unit(random);
    let nodes: Vec<u64> = std::iter::successors(Some(step), |node| Some(field.mul(node, &step)))
        .take(length)
        .collect();
    let mut values = vec![Vec::new(); degrees[main] as usize + 1];
    for t in &nodes {
        let moved: Vec<u64> = point
            .iter()
            .zip(&direction)
            .map(|(start, slope)| field.add(start, &field.mul(slope, t)))
            .collect();
        for (list, value) in values
            .iter_mut()
            .zip(image_at(field, f, main, &moved, &degrees))
        {
            list.push(value);
        }
    }
    let coefficients = Lagrange::new(field, &nodes).interpolate(&values)?;
    Some(
        coefficients
            .into_iter()
            .map(|list| ring.polynomial(list))
            .collect(),
    )
}
