//! Matrix products.

use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::job::flatten::{Flattened, small_integers};
use crate::job::{self, Job};
use crate::matrix::{Joined, Joint, Matrix};
use crate::modular::engine::{product, tasks};
use crate::modular::residues;
use crate::modular::word::scalar::Modulus;
use crate::plan::Work;
use crate::ring::dense::exact;
use crate::ring::finite::goal::{Goal, Reached};
use crate::ring::matrices::{is_heavy, multiply, typical_weight};
use crate::ring::{Domain, Ring};

pub(crate) fn check_product_shapes((m, k): (usize, usize), (l, n): (usize, usize)) -> Result<()> {
    if k != l {
        return Err(Error::Shape(format!(
            "a {m}×{k} matrix cannot multiply a {l}×{n} matrix: {k} columns meet {l} rows"
        )));
    }
    Ok(())
}

fn check_shapes<E>(a: &Matrix<E>, b: &Matrix<E>, settings: &Settings) -> Result<()> {
    check_product_shapes(a.shape(), b.shape())?;
    settings.reserve(
        a.rows() as f64 * b.cols() as f64 * size_of::<E>() as f64,
        "the product",
    )
}

pub(crate) fn mul<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    check_shapes(a, b, settings)?;
    let stacked = Joined {
        first: a,
        joint: Joint::AboveTransposeOf(b),
    };
    job::run_joined(Product { rows: a.rows() }, ring, &stacked, settings)
}

/// 1 where a nonzero entry of `a` meets a nonzero entry of `b`, by OR on rows of bits.
pub(crate) fn boolean_product<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    check_shapes(a, b, settings)?;
    let pack = |entries: &[R::Elem]| {
        entries.iter().enumerate().fold(0, |word, (bit, entry)| {
            word | u64::from(!ring.is_zero(entry)) << bit
        })
    };
    let bits: Vec<Vec<u64>> = (0..b.rows())
        .map(|k| b.row(k).chunks(64).map(pack).collect())
        .collect();
    let mut reached = Matrix::filled(a.rows(), b.cols().div_ceil(64), 0);
    for i in 0..a.rows() {
        settings.check_cancelled()?;
        for (_, row) in a
            .row(i)
            .iter()
            .zip(&bits)
            .filter(|(entry, _)| !ring.is_zero(entry))
        {
            for (word, more) in reached.row_mut(i).iter_mut().zip(row) {
                *word |= more;
            }
        }
    }
    Ok(Matrix::from_fn(a.rows(), b.cols(), |i, j| {
        if reached[(i, j / 64)] >> (j % 64) & 1 == 1 {
            ring.one()
        } else {
            ring.zero()
        }
    }))
}

/// Works on the `rows` rows of A on top of the columns of B, so that each is scaled by itself.
#[derive(Clone, Copy)]
struct Product {
    rows: usize,
}

impl Job for Product {
    type Output<E> = Matrix<E>;
    const WORK: Work = Work::Product;

    fn factors(self, _: (usize, usize)) -> usize {
        2
    }

    fn side(self, (stacked, depth): (usize, usize)) -> usize {
        self.rows.min(stacked - self.rows).min(depth)
    }

    fn in_words<R: Domain>(
        self,
        ring: &R,
        a: &Joined<'_, R::Elem>,
        _: &Settings,
    ) -> Result<Option<Matrix<R::Elem>>> {
        let words = |m: &Matrix<R::Elem>| {
            Some(Matrix::from_vec(
                m.rows(),
                m.cols(),
                small_integers(ring, &Joined::of(m))?,
            ))
        };
        let found = || product::of_words(&words(a.first)?, &words(a.second()?)?);
        Ok(found().map(|found| found.map(|&entry| ring.integer(entry.into()))))
    }

    fn generic<R: Domain>(
        self,
        ring: &R,
        a: &Matrix<R::Elem>,
        _: &Settings,
    ) -> Result<Matrix<R::Elem>> {
        let right = Matrix::from_fn(a.cols(), a.rows() - self.rows, |k, j| {
            a[(self.rows + j, k)].clone()
        });
        Ok(multiply(ring, &a.block(0..self.rows, 0..a.cols()), &right))
    }

    fn modular<R: Domain>(
        self,
        ring: &R,
        a: &Flattened<'_, R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Matrix<R::Elem>>> {
        let task = tasks::Product {
            rows: self.rows,
            depth: a.matrix.cols,
            cols: a.matrix.rows - self.rows,
        };
        let values = task.compute(&a.matrix, settings)?;
        Ok(values.map(|values| Matrix::from_vec(task.rows, task.cols, a.elements(ring, values))))
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<Matrix<u64>> {
        Some(residues::product(modulus, a.first, a.second()?))
    }

    fn goal(self) -> Goal {
        Goal::Product
    }

    fn of_reached<R: Domain>(self, _: &R, mut reached: Reached<R::Elem>) -> Matrix<R::Elem> {
        reached.next_part()
    }

    fn map<E, F>(product: Matrix<E>, f: impl Fn(E) -> F) -> Matrix<F> {
        product.map_into(f)
    }

    fn unscale<R: Domain>(self, ring: &R, product: &mut Matrix<R::Elem>, scales: &[R::Elem]) {
        let cols = product.cols();
        let wide = is_heavy(
            product.entries().len(),
            typical_weight(ring, product.entries()),
        );
        // Two short divisors cancel faster than their product.
        parallel::chunks(product.entries_mut(), cols, wide, &|i, row| {
            for (entry, scale) in row.iter_mut().zip(&scales[self.rows..]) {
                *entry = exact(ring, &exact(ring, entry, &scales[i]), scale);
            }
        });
    }
}
