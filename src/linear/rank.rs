//! The rank, by the cheapest proof at hand.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::job::flatten::Flattened;
use crate::job::{self, Job};
use crate::ldu::eliminate;
use crate::matrix::pattern::Pattern;
use crate::matrix::{Joined, Matrix};
use crate::modular::engine::dixon::System;
use crate::modular::engine::task::Pivots;
use crate::modular::engine::{images, tasks};
use crate::modular::residues;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::{Modulus, Sequence};
use crate::plan::{Work, lifting_pays};
use crate::ring::Domain;
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::internals::Internals;
use crate::ring::terms::{Structure, Term, terms_of};

pub(crate) fn rank<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<usize> {
    Ok(basis(ring, a, settings)?.len())
}

/// The rows and columns of some nonsingular submatrix of full rank.
pub(crate) fn basis<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Pivots> {
    job::run(Rank, ring, a, settings)
}

#[derive(Clone, Copy)]
struct Rank;

/// The pivots at one point modulo one prime. Their number is at most the rank.
fn pivots_at_a_point(a: &Matrix<Vec<Term>>, structure: &Structure) -> Option<Pivots> {
    let basis = structure
        .coefficients
        .partial_basis_for(a.entries().iter().flatten())?;
    let prime = basis.first_prime();
    let modulus = prime.modulus;
    let mut random = Sequence(1);
    let mut image = Elimination::default();
    let point: Vec<u64> = (0..structure.variables.len())
        .map(|_| 1 + random.below(modulus.p - 1))
        .collect();
    let power =
        |(&x, &power): (&u64, &i64)| modulus.pow(x, power.rem_euclid(modulus.p as i64 - 1) as u64);
    image.work.reshape(a.rows(), a.cols());
    for i in 0..a.rows() {
        for (word, terms) in image.work.row_mut(i).iter_mut().zip(a.row(i)) {
            for term in terms {
                let value = point
                    .iter()
                    .zip(&term.powers)
                    .map(power)
                    .fold(term.image(&basis, &prime, 0)?, |a, b| modulus.mul(a, b));
                *word = modulus.add(*word, value);
            }
        }
    }
    image.run(&Kernel::single(modulus), a.cols());
    Some(image.pivots)
}

impl Job for Rank {
    type Output<E> = Pivots;
    const WORK: Work = Work::Rank;

    /// One image bounds the rank from below, and a matching of the nonzero entries from above.
    fn attempt<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        _: &Settings,
    ) -> Result<Option<Pivots>> {
        let Some(terms) = a.try_map(|entry| terms_of(ring, entry)) else {
            return Ok(None);
        };
        let Some(pivots) = pivots_at_a_point(&terms, &ring.structure().unwrap_or_default()) else {
            return Ok(None);
        };
        let is_full = pivots.len() == a.rows().min(a.cols());
        let is_proved = is_full
            || pivots.len() == Pattern::of(a, |entry| ring.is_zero(entry)).structural_rank();
        Ok(is_proved.then_some(pivots))
    }

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Pivots> {
        Ok(eliminate(ring, a, settings)?.pivots)
    }

    fn modular<R: Domain>(
        self,
        _: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Pivots>> {
        let a = &a.matrix;
        if a.is_integer() {
            let system = System::new(a, a.cols);
            if system.pivots().len() == a.rows.min(a.cols)
                || system.rows_have_small_relations()
                || lifting_pays(system.pivots().len(), a.cols, tuning())
                    && system.reduce(settings)?.is_some()
            {
                return Ok(Some(system.pivots().clone()));
            }
        }
        Ok(images::compute(
            a,
            &tasks::LastMinor {
                cols: a.cols,
                wanted: false,
            },
            settings,
        )?
        .map(|values| values.pivots))
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<Pivots> {
        Some(residues::last_minor(modulus, a.first).0)
    }

    fn goal(self) -> Goal {
        Goal::Pivots
    }

    fn of_reached<R: Domain>(self, _: &R, reached: Reached<R::Elem>) -> Pivots {
        reached.pivots
    }

    fn map<E, F>(pivots: Pivots, _: impl Fn(E) -> F) -> Pivots {
        pivots
    }

    fn unscale<R: Domain>(self, _: &R, _: &mut Pivots, _: &[R::Elem]) {}
}
