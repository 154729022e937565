//! Canonical bases of polynomial modules over number fields, from their images modulo primes.
//!
//! The lifted basis P and cofactor V are checked by `A = V·P`, so P spans at least the rows of A.
//! It spans no more if the maximal minors of V have no common factor. They have none modulo the
//! primes used, and a factor would survive there, since it divides a minor of A that keeps its degree.
//!
//! The basis `P = [H | U]` of `[A | I]` needs no cofactor. `U·A = H` shows that P is U times that matrix. On P's pivot
//! columns, the minor of P has the degree that the minor of `[A | I]` has modulo the primes, and at least has itself.
//! So det U is constant.

use std::sync::OnceLock;

use super::Basis;
use super::basis_images::{BasisImages, Form, Sum};
use crate::base::batches::encoding::encode;
use crate::base::batches::{Batches, Kind};
use crate::base::error::Result;
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::linear::{last_minor, mul};
use crate::matrix::Matrix;
use crate::modular::engine::basis::{self, SplitPrime};
use crate::modular::engine::lift::{Lifted, Place, lift};
use crate::ring::Domain;
use crate::ring::internals::Internals;
use crate::ring::matrices::equal;
use crate::ring::terms::{Term, lifted_terms, sum_of, terms_of};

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

/// `None` unless the ring is K[x] for a number field K.
pub(super) fn basis<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    known: &Known<'_, R::Elem>,
    form: Form,
    settings: &Settings,
) -> Result<Option<Basis<R::Elem>>> {
    let Some(images) = Images::of(ring, a, known, form, settings)? else {
        return Ok(None);
    };
    let inner = settings.inner();
    let rank = images.problem.rank;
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
            equal(ring, &mul(ring, &cofactor, &rows, &inner)?, a)
        } else {
            let width = a.cols() - rank;
            let transform = rows.block(0..rank, width..a.cols());
            let product = mul(ring, &transform, &a.block(0..rank, 0..width), &inner)?;
            equal(ring, &product, &rows.block(0..rank, 0..width))
        };
        Ok(is_right.then_some(Basis { rows, cofactor }))
    };
    let problem = &images.problem;
    let work = problem.work() * degree as f64;
    let batches = Batches::new(
        Kind::PolynomialBasis,
        &|| encode(problem),
        LIKELY_PRIMES * work,
        settings,
    )?;
    let place = match &batches {
        Some(batches) => Place::Batches(
            batches,
            ((tuning().shared_work / work) as usize).clamp(1, 8),
        ),
        None if a.entries().len() > 16 => Place::AllThreads,
        None => Place::OneThread,
    };
    let for_images = settings.in_a_batch();
    let image = |prime: &SplitPrime, embedding| problem.at(prime, embedding, &for_images);
    lift(&images.numbers, settings, place, &image, accept).map(Some)
}

/// No bound tells how many a basis takes.
const LIKELY_PRIMES: f64 = 16.0;

pub(super) struct Images {
    numbers: basis::Basis,
    problem: BasisImages,
}

impl Images {
    pub fn of<R: Domain>(
        ring: &R,
        a: &Matrix<R::Elem>,
        known: &Known<'_, R::Elem>,
        form: Form,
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
        let entries = terms.into_entries().into_iter();
        let problem = BasisImages {
            shape: a.shape(),
            entries: entries.map(|terms| Sum::new(terms, &numbers)).collect(),
            minor: Sum::new(minor, &numbers),
            rank,
            form,
            with_cofactor: known.needs_cofactor(),
            hermite_shift: OnceLock::new(),
        };
        Ok(Some(Self { numbers, problem }))
    }

    /// The lengths of the basis' entries in the first image that keeps the minor's degree.
    pub fn first_lengths(mut self, settings: &Settings) -> Result<Vec<i64>> {
        self.problem.with_cofactor = false;
        let settings = settings.in_a_batch();
        let mut primes = self.numbers.primes();
        let image = primes.find_map(|prime| self.problem.at(&prime, 0, &settings).transpose());
        Ok(image.expect("the primes do not run out")?.0)
    }
}
