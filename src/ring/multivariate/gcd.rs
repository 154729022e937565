//! Greatest common divisors of sparse polynomials.
//!
//! Images in one variable bound the gcd's degrees, which settles the usual coprime case. Otherwise
//! the gcd is interpolated modulo primes and proved by division. Each attempt takes other primes and points,
//! and over a small field a larger extension, so some attempt is lucky. Pseudo-remainders serve rings without images.

use super::sampling::Terms;
use super::zippel::{Interpolation, degree_bound};
use super::{Multivariate, SparsePolynomial};
use crate::base::integer::Integer;
use crate::modular::engine::basis::{Basis, SplitPrime};
use crate::modular::engine::lift::lift_with_patience;
use crate::modular::word::polynomial;
use crate::modular::word::scalar::Sequence;
use crate::ring::dense::{self, exact, normal};
use crate::ring::internals::Internals;
use crate::ring::terms::{Term, lifted_terms, sum_of, terms_of, used_elements};
use crate::ring::traits::FastPaths;
use crate::ring::word_field::WordField;
use crate::ring::{Domain, GcdDomain, Ring};

type Poly<C> = SparsePolynomial<<C as Ring>::Elem>;

/// Points to try with one prime.
const POINTS: usize = 4;

/// Polynomials taken apart for the modular methods.
struct Images {
    terms: Vec<Vec<Term>>,
    basis: Basis,
}

impl Images {
    /// Unless `is_whole`, only the first embedding of a prime may be taken.
    fn of<C: Ring>(
        ring: &Multivariate<C>,
        polynomials: &[&Poly<C>],
        is_whole: bool,
    ) -> Option<Self> {
        let structure = ring
            .coefficients
            .structure()
            .filter(|structure| structure.variables.is_empty())?;
        let terms: Vec<_> = polynomials
            .iter()
            .map(|a| terms_of(ring, a))
            .collect::<Option<_>>()?;
        let used = used_elements(terms.iter().flatten());
        let basis = if is_whole {
            structure.coefficients.basis(&used)?
        } else {
            structure.coefficients.partial_basis(&used)?
        };
        Some(Self { terms, basis })
    }

    fn modulo(&self, prime: &SplitPrime, embedding: usize) -> Option<Vec<Terms>> {
        let image = |term: &Term| {
            Some((
                term.powers.iter().map(|&power| power as u64).collect(),
                term.image(&self.basis, prime, embedding)?,
            ))
        };
        self.terms
            .iter()
            .map(|terms| terms.iter().map(image).collect())
            .collect()
    }
}

impl<C: GcdDomain> GcdDomain for Multivariate<C> {
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        if self.is_zero(a) || self.equal(a, b) {
            return normal(self, b);
        }
        if self.is_zero(b) {
            return normal(self, a);
        }
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        let content = dense::content(
            &self.coefficients,
            short.coefficients.iter().chain(&long.coefficients),
        );
        if self.as_constant(short).is_some() {
            return self.constant(content);
        }
        let lowest = [a, b].map(|a| {
            a.degrees()
                .into_iter()
                .map(|range| range.0)
                .collect::<Vec<_>>()
        });
        let shared = self.collect(
            &lowest[0]
                .iter()
                .zip(&lowest[1])
                .map(|(a, b)| *a.min(b))
                .collect::<Vec<_>>(),
            vec![content],
        );
        if short.len() == 1 {
            return shared;
        }
        let [a, b] = [(a, &lowest[0]), (b, &lowest[1])].map(|(a, lowest)| {
            exact(
                self,
                a,
                &self.collect(
                    lowest,
                    vec![dense::content(&self.coefficients, &a.coefficients)],
                ),
            )
        });
        self.mul(&shared, &normal(self, &self.primitive_gcd(&a, &b)))
    }

    fn unit_part(&self, a: &Self::Elem) -> Self::Elem {
        a.coefficients.first().map_or_else(
            || self.one(),
            |lead| self.constant(self.coefficients.unit_part(lead)),
        )
    }
}

impl<C: GcdDomain> Multivariate<C> {
    /// For polynomials that no constant and no variable divides.
    fn primitive_gcd(&self, a: &Poly<C>, b: &Poly<C>) -> Poly<C> {
        if self.variables.len() == 1
            && let Some(common) = C::fast_paths().gcd_of_lists(
                &self.coefficients,
                &self.to_dense(a),
                &self.to_dense(b),
            )
        {
            return self.of_dense(common);
        }
        let degrees = [a, b].map(|a| {
            a.degrees()
                .into_iter()
                .map(|range| range.1 as usize)
                .collect::<Vec<_>>()
        });
        let mut bounds: Vec<usize> = degrees[0]
            .iter()
            .zip(&degrees[1])
            .map(|(a, b)| *a.min(b))
            .collect();
        let mut attempt = 0;
        loop {
            let is_tight = attempt == 0
                && self
                    .tighten_on_lines([a, b], &degrees, &mut bounds)
                    .is_some();
            if !is_tight {
                self.tighten(a, b, &mut bounds, attempt);
            }
            if let Some(common) = self.gcd_within([a, b], &degrees, &bounds, attempt) {
                return common;
            }
            attempt += 1;
        }
    }

    /// `None` if the points were unlucky, now or when they gave the bounds.
    fn gcd_within(
        &self,
        [a, b]: [&Poly<C>; 2],
        degrees: &[Vec<usize>; 2],
        bounds: &[usize],
        attempt: usize,
    ) -> Option<Poly<C>> {
        let Some(main) = (0..bounds.len())
            .filter(|&v| bounds[v] > 0)
            .max_by_key(|&v| bounds[v])
        else {
            return Some(self.one());
        };
        for (divisor, multiple, degrees) in [(a, b, &degrees[0]), (b, a, &degrees[1])] {
            if degrees == bounds && self.divide(multiple, divisor).is_some() {
                return Some(divisor.clone());
            }
        }
        // The gcd lacks this variable, so it divides each of that variable's coefficients.
        if let Some(absent) =
            (0..bounds.len()).find(|&v| bounds[v] == 0 && degrees[0][v] + degrees[1][v] > 0)
        {
            let parts = [a, b].into_iter().flat_map(|a| self.split(a, absent));
            return Some(self.content_of(parts.map(|part| part.1).collect()));
        }
        let [a_content, b_content] = [a, b].map(|a| self.content_in(a, main));
        let a = exact(self, a, &a_content);
        let b = exact(self, b, &b_content);
        let lead = self.gcd(&self.split(&a, main)[0].1, &self.split(&b, main)[0].1);
        let primitive = match Images::of(self, &[&a, &b, &lead], true) {
            Some(images) => {
                let bounds: Vec<usize> = bounds
                    .iter()
                    .zip(lead.degrees())
                    .map(|(bound, range)| bound + range.1 as usize)
                    .collect();
                self.interpolated_gcd([&a, &b], &images, main, &bounds, attempt)?
            }
            None => self.gcd_by_remainders(&a, &b, main),
        };
        Some(self.mul(&self.gcd(&a_content, &b_content), &primitive))
    }

    /// Fails if both lose their degree on a line.
    fn tighten_on_lines(
        &self,
        [a, b]: [&Poly<C>; 2],
        degrees: &[Vec<usize>; 2],
        bounds: &mut [usize],
    ) -> Option<()> {
        let highest: Vec<u64> = degrees[0]
            .iter()
            .zip(&degrees[1])
            .map(|(a, b)| *a.max(b) as u64)
            .collect();
        let point = self.point(&highest)?;
        let lines = self
            .on_lines(a, &point)?
            .into_iter()
            .zip(self.on_lines(b, &point)?);
        for (v, (of_a, of_b)) in lines.enumerate() {
            if bounds[v] == 0 {
                continue;
            }
            if of_a[degrees[0][v]] == 0 && of_b[degrees[1][v]] == 0 {
                return None;
            }
            bounds[v] = bounds[v].min(polynomial::gcd(&point.kernel, of_a, of_b).len() - 1);
        }
        Some(())
    }

    /// The same for any coefficients that have images, with a new point for each variable.
    fn tighten(
        &self,
        a: &Poly<C>,
        b: &Poly<C>,
        bounds: &mut [usize],
        attempt: usize,
    ) -> Option<()> {
        let images = Images::of(self, &[a, b], false)?;
        let prime = images.basis.primes().nth(attempt)?;
        let field = WordField::for_points(prime.modulus, attempt);
        let reduced = images.modulo(&prime, 0)?;
        let mut random = Sequence(attempt as u64);
        for (variable, bound) in bounds
            .iter_mut()
            .enumerate()
            .filter(|(_, bound)| **bound > 0)
        {
            if let Some(found) =
                (0..POINTS).find_map(|_| degree_bound(&field, &reduced, variable, &mut random))
            {
                *bound = found.min(*bound);
            }
        }
        Some(())
    }

    pub(crate) fn content_of(&self, parts: Vec<Poly<C>>) -> Poly<C> {
        let parts = crate::matrix::sorted(parts, &|part| part.len() as i64);
        let include = |common: Poly<C>, part| match self.is_one(&common)
            || common.len() > 1 && self.divide(part, &common).is_some()
        {
            true => common,
            false => self.gcd(&common, part),
        };
        parts.iter().fold(self.zero(), include)
    }

    pub(crate) fn content_in(&self, a: &Poly<C>, variable: usize) -> Poly<C> {
        self.content_of(
            self.split(a, variable)
                .into_iter()
                .map(|part| part.1)
                .collect(),
        )
    }

    /// A common divisor that reaches the proved bound on the degree in `main` is the gcd.
    fn interpolated_gcd(
        &self,
        [a, b]: [&Poly<C>; 2],
        images: &Images,
        main: usize,
        bounds: &[usize],
        attempt: usize,
    ) -> Option<Poly<C>> {
        let image = |prime: &SplitPrime, embedding: usize| {
            let interpolation = Interpolation {
                field: &WordField::for_points(prime.modulus, attempt),
                polynomials: &images.modulo(prime, embedding)?,
                main,
                bounds,
            };
            let mut random = Sequence(prime.modulus.p ^ (attempt as u64) << 32);
            let terms = (0..POINTS).find_map(|_| interpolation.run(&mut random))?;
            let shape = terms
                .iter()
                .flat_map(|term| term.0.iter().map(|&e| e as i64));
            Some((shape.collect(), terms.iter().map(|term| term.1).collect()))
        };
        let proved = |shape: &[i64], coordinates: Vec<(Integer, Integer)>| {
            let mut terms = Vec::new();
            for (powers, coordinates) in shape
                .chunks(bounds.len())
                .zip(coordinates.chunks(images.basis.degree()))
            {
                lifted_terms(&images.basis, powers, coordinates, &mut terms);
            }
            let multiple = sum_of(self, terms)
                .filter(|multiple| multiple.degrees()[main].1 == bounds[main] as u64)?;
            let candidate = exact(self, &multiple, &self.content_in(&multiple, main));
            self.divide(a, &candidate)?;
            self.divide(b, &candidate)?;
            Some(candidate)
        };
        if images.basis.modulus.is_some() {
            let (shape, residues): (Vec<i64>, Vec<u64>) = image(&images.basis.first_prime(), 0)?;
            return proved(
                &shape,
                residues
                    .into_iter()
                    .map(|residue| (residue.into(), Integer::ONE))
                    .collect(),
            );
        }
        // A bound that an unlucky point left too high makes every image fail.
        let patience = 2 * (attempt + 1);
        lift_with_patience(&images.basis, patience, &image, proved)
    }

    fn gcd_by_remainders(&self, a: &Poly<C>, b: &Poly<C>, main: usize) -> Poly<C> {
        let [a, b] = [a, b].map(|a| {
            let parts = self.split(a, main);
            let mut dense = vec![self.zero(); parts[0].0 as usize + 1];
            for (degree, part) in parts {
                dense[degree as usize] = part;
            }
            dense
        });
        let coefficients = dense::gcd(self, a, b);
        let exponents = |degree: usize| {
            (0..self.variables.len())
                .map(|v| if v == main { degree as u64 } else { 0 })
                .collect::<Vec<_>>()
        };
        let powers: Vec<_> = (0..coefficients.len())
            .map(|degree| self.collect(&exponents(degree), vec![self.coefficients.one()]))
            .collect();
        self.dot(&powers.iter().zip(&coefficients).collect::<Vec<_>>())
    }
}
