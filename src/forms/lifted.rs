//! Canonical bases of polynomial modules over number fields, from their images modulo primes.
//!
//! The lifted basis P and cofactor V are checked by `A = V·P`, so P spans at least the rows of A.
//! It spans no more if the maximal minors of V have no common factor. They have none modulo the
//! primes used, and a factor would survive there, since it divides a minor of A that keeps its degree.
//!
//! The basis `P = [H | U]` of `[A | I]` needs no cofactor. `U·A = H` shows that P is U times that matrix. On P's pivot
//! columns, the minor of P has the degree that the minor of `[A | I]` has modulo the primes, and at least has itself.
//! So det U is constant.

use super::Basis;
use crate::base::error::Result;
use crate::base::settings::{Algorithm, Settings};
use crate::linear::{last_minor, mul};
use crate::matrix::Matrix;
use crate::modular::engine::basis::{self, SplitPrime};
use crate::modular::engine::lift::{Image, Lifted, lift};
use crate::ring::internals::Internals;
use crate::ring::matrices::equal;
use crate::ring::terms::{Term, lifted_terms, sum_of, terms_of};
use crate::ring::{Domain, Polynomial, Polynomials, PrimeField};

type Residues = Polynomial<u64>;

/// What is known of a matrix.
pub(super) enum Known<'a, E> {
    Nothing,
    /// A nonzero minor of the size of its columns.
    Minor(&'a E),
    /// It is `[A | I]`.
    Augmented,
}

impl<E> Known<'_, E> {
    pub fn needs_cofactor(&self) -> bool {
        !matches!(self, Self::Augmented)
    }
}

/// The basis of an image, with its cofactor if that is needed.
pub(super) type OfImage<'a> = &'a (
        dyn Fn(&Polynomials<PrimeField>, &Matrix<Residues>, &Settings) -> Result<Basis<Residues>>
            + Sync
    );

/// `None` unless the ring is K[x] for a number field K.
pub(super) fn basis<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    known: &Known<'_, R::Elem>,
    of_image: OfImage<'_>,
    settings: &Settings,
) -> Result<Option<Basis<R::Elem>>> {
    let Some(images) = Images::of(ring, a, known, of_image, settings)? else {
        return Ok(None);
    };
    let rank = images.rank;
    let degree = images.numbers.degree();
    let accept = |lengths: &[i64], lifted: Lifted| {
        let mut coordinates = lifted.chunks(degree);
        let mut entries = lengths.iter().map(|&length| {
            let mut terms = Vec::new();
            for (power, coordinates) in (0..length).zip(&mut coordinates) {
                lifted_terms(&images.numbers, &[power], coordinates, &mut terms);
            }
            terms
        });
        let mut matrix = |rows: usize, cols: usize| {
            let terms: Vec<Vec<Term>> = entries.by_ref().take(rows * cols).collect();
            let entries = crate::base::parallel::map(terms.len(), true, &|at| {
                sum_of(ring, terms[at].clone())
            });
            Some(Matrix::from_vec(
                rows,
                cols,
                entries.into_iter().collect::<Option<_>>()?,
            ))
        };
        let cofactor_rows = if known.needs_cofactor() { a.rows() } else { 0 };
        let (Some(rows), Some(cofactor)) = (matrix(rank, a.cols()), matrix(cofactor_rows, rank))
        else {
            return Ok(None);
        };
        let is_right = if known.needs_cofactor() {
            equal(ring, &mul(ring, &cofactor, &rows, &images.settings)?, a)
        } else {
            let width = a.cols() - rank;
            let transform = rows.block(0..rank, width..a.cols());
            let product = mul(
                ring,
                &transform,
                &a.block(0..rank, 0..width),
                &images.settings,
            )?;
            equal(ring, &product, &rows.block(0..rank, 0..width))
        };
        Ok(is_right.then_some(Basis { rows, cofactor }))
    };
    lift(
        &images.numbers,
        settings,
        a.entries().len() > 16,
        &|prime, embedding| images.at(prime, embedding),
        accept,
    )
    .map(Some)
}

pub(super) struct Images<'a> {
    terms: Matrix<Vec<Term>>,
    numbers: basis::Basis,
    minor: Vec<Term>,
    rank: usize,
    of_image: OfImage<'a>,
    settings: Settings,
}

impl<'a> Images<'a> {
    pub fn of<R: Domain>(
        ring: &R,
        a: &Matrix<R::Elem>,
        known: &Known<'_, R::Elem>,
        of_image: OfImage<'a>,
        settings: &Settings,
    ) -> Result<Option<Self>> {
        let Some(structure) = ring.structure() else {
            return Ok(None);
        };
        let is_allowed = matches!(settings.algorithm, Algorithm::Auto | Algorithm::Modular);
        if !is_allowed || structure.variables.len() != 1 || structure.coefficients.is_finite() {
            return Ok(None);
        }
        let Some(terms) = a.try_map(|entry| terms_of(ring, entry)) else {
            return Ok(None);
        };
        let Some(numbers) = structure
            .coefficients
            .basis_for(terms.entries().iter().flatten())
        else {
            return Ok(None);
        };
        let inner = settings.inner();
        let (rank, minor) = match known {
            Known::Nothing => {
                last_minor(ring, a, &inner).map(|(pivots, minor)| (pivots.len(), minor))?
            }
            Known::Minor(minor) => (a.cols(), (*minor).clone()),
            Known::Augmented => (a.rows(), ring.one()),
        };
        let Some(minor) = terms_of(ring, &minor) else {
            return Ok(None);
        };
        Ok(Some(Self {
            terms,
            numbers,
            minor,
            rank,
            of_image,
            settings: inner,
        }))
    }

    /// The lengths of the entries in the first image that keeps the minor's degree.
    pub fn first_lengths(&self) -> Result<Vec<i64>> {
        let image = self
            .numbers
            .primes()
            .find_map(|prime| self.at(&prime, 0).transpose());
        Ok(image.expect("the primes do not run out")?.0)
    }

    fn at(&self, prime: &SplitPrime, embedding: usize) -> Result<Option<Image>> {
        let ring = Polynomials::new(PrimeField::of(prime.modulus), "x");
        let reduced = |terms: &Vec<Term>| {
            let mut coefficients =
                vec![0; terms.first().map_or(0, |top| top.powers[0] as usize + 1)];
            for term in terms {
                let slot = &mut coefficients[term.powers[0] as usize];
                *slot = prime
                    .modulus
                    .add(*slot, term.image(&self.numbers, prime, embedding)?);
            }
            Some(ring.polynomial(coefficients))
        };
        let keeps_degree = reduced(&self.minor).and_then(|minor| minor.degree())
            == Some(self.minor[0].powers[0] as usize);
        let Some(a) = self.terms.try_map(reduced).filter(|_| keeps_degree) else {
            return Ok(None);
        };
        let Basis { rows, cofactor } = (self.of_image)(&ring, &a, &self.settings)?;
        let entries = || rows.entries().iter().chain(cofactor.entries());
        Ok((rows.rows() == self.rank).then(|| {
            (
                entries().map(|e| e.0.len() as i64).collect(),
                entries().flat_map(|e| e.0.iter().copied()).collect(),
            )
        }))
    }
}
