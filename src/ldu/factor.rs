//! LDU and Bruhat decomposition by each method.

use super::result::Ldu;
use super::thin::Thin;
use super::views::Bruhat;
use super::{bareiss, gauss, minors, recursive};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::job::flatten::Flattened;
use crate::job::{self, Job};
use crate::matrix::Matrix;
use crate::modular::engine::{images, tasks};
use crate::plan::{Method, Work, elimination};
use crate::ring::Domain;
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::matrices::{divide_all, is_heavy, typical_weight};

pub(crate) fn ldu<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Ldu<R>> {
    Ok(Ldu {
        ring: ring.clone(),
        thin: job::run(Factor, ring, a, settings)?,
    })
}

/// With J the reversal of the rows, `J·A = L·D·U` gives `A = (J·L·J)·(J·D)·U`, and `J·L·J` is upper triangular
/// (Malaschonok 2013).
pub(crate) fn bruhat<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Bruhat<R>> {
    let reversal: Vec<usize> = (0..a.rows()).rev().collect();
    let of_reversed = ldu(ring, &a.select_rows(&reversal), settings)?;
    Ok(Bruhat(of_reversed))
}

/// The thin factors by ring operations.
pub(crate) fn eliminate<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Thin<R::Elem>> {
    match elimination(settings.algorithm) {
        Method::Recursive => recursive::factor(ring, a, settings),
        _ => bareiss::factor(ring, a, settings),
    }
}

#[derive(Clone, Copy)]
struct Factor;

impl Job for Factor {
    type Output<E> = Thin<E>;
    const WORK: Work = Work::Factors;

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Thin<R::Elem>> {
        eliminate(ring, a, settings)
    }

    fn attempt<K: Domain>(
        self,
        field: &K,
        a: &Matrix<K::Elem>,
        settings: &Settings,
    ) -> Result<Option<Thin<K::Elem>>> {
        Ok(Some(
            gauss::eliminate(field, a, a.cols(), settings)?.into_thin(field),
        ))
    }

    fn by_expansion<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Thin<R::Elem>>> {
        minors::factor(ring, a, settings)
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Thin<R::Elem>>> {
        let rows = a.matrix.rows;
        let cols = a.matrix.cols;
        let Some(values) = images::compute(
            &a.matrix,
            &tasks::Factors {
                shape: (rows, cols),
            },
            settings,
        )?
        else {
            return Ok(None);
        };
        let pivots = values.pivots.clone();
        let mut values = a.elements(ring, values).into_iter();
        let order = tasks::swapped_rows(rows, &pivots);
        let mut lower = Matrix::filled(rows, pivots.len(), ring.zero());
        let mut upper = Matrix::filled(pivots.len(), cols, ring.zero());
        for (k, &(i, j)) in pivots.iter().enumerate() {
            for (entry, value) in upper.row_mut(k)[j..].iter_mut().zip(&mut values) {
                *entry = value;
            }
            for (&below, value) in order[k + 1..].iter().zip(&mut values) {
                lower[(below, k)] = value;
            }
            lower[(i, k)] = upper[(k, j)].clone();
        }
        Ok(Some(Thin {
            pivots,
            lower,
            upper,
        }))
    }

    fn goal(self) -> Goal {
        Goal::Factors
    }

    fn of_reached<R: Domain>(self, _: &R, mut reached: Reached<R::Elem>) -> Thin<R::Elem> {
        Thin {
            lower: reached.next_part(),
            upper: reached.next_part(),
            pivots: reached.pivots,
        }
    }

    fn map<E, F>(thin: Thin<E>, f: impl Fn(E) -> F) -> Thin<F> {
        Thin {
            pivots: thin.pivots,
            lower: thin.lower.map_into(&f),
            upper: thin.upper.map_into(&f),
        }
    }

    fn unscale<R: Domain>(self, ring: &R, thin: &mut Thin<R::Elem>, scales: &[R::Elem]) {
        let mut products = vec![ring.one()];
        for (k, &(i, _)) in thin.pivots.iter().enumerate() {
            products.push(ring.mul(&products[k], &scales[i]));
            divide_all(ring, thin.upper.row_mut(k), &products[k + 1])
                .expect("a minor has the scales of its rows");
        }
        let lower = &thin.lower;
        let (rows, rank) = thin.lower.shape();
        thin.lower = Matrix::from_fn_parallel(
            rows,
            rank,
            is_heavy(rows * rank, typical_weight(ring, lower.entries())),
            &|i, k| match &lower[(i, k)] {
                zero if ring.is_zero(zero) => ring.zero(),
                entry => ring
                    .divide(entry, &ring.mul(&products[k], &scales[i]))
                    .expect("a minor has the scales of its rows"),
            },
        );
    }
}
