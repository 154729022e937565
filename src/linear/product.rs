//! Matrix products.

use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::job::flatten::Flattened;
use crate::job::{self, Job};
use crate::matrix::{Joined, Joint, Matrix};
use crate::modular::engine::{images, tasks};
use crate::modular::residues;
use crate::modular::word::scalar::Modulus;
use crate::plan::Work;
use crate::ring::matrices::{is_heavy, multiply, typical_weight};
use crate::ring::{Domain, Ring};

fn check_shapes<E>(a: &Matrix<E>, b: &Matrix<E>, settings: &Settings) -> Result<()> {
    let (m, k) = a.shape();
    let (l, n) = b.shape();
    if k != l {
        return Err(Error::Shape(format!(
            "a {m}×{k} matrix cannot multiply a {l}×{n} matrix: {k} columns meet {l} rows"
        )));
    }
    settings.reserve(m as f64 * n as f64 * size_of::<E>() as f64, "the product")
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
        settings.checkpoint()?;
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
        a: &Flattened<R::Elem>,
        settings: &Settings,
    ) -> Result<Option<Matrix<R::Elem>>> {
        let task = tasks::Product {
            rows: self.rows,
            depth: a.matrix.cols,
            cols: a.matrix.rows - self.rows,
        };
        let values = match images::compute(&a.matrix, &task, settings)? {
            None => images::compute(&a.over_integers().matrix, &task, settings)?,
            found => found,
        };
        Ok(values.map(|values| Matrix::from_vec(task.rows, task.cols, a.elements(ring, values))))
    }

    fn on_residues(self, modulus: Modulus, a: &Joined<'_, u64>) -> Option<Matrix<u64>> {
        Some(residues::product(modulus, a.first, a.second()?))
    }

    fn map<E, F>(product: Matrix<E>, f: impl Fn(E) -> F) -> Matrix<F> {
        product.map_into(f)
    }

    fn unscale<R: Domain>(self, ring: &R, product: &mut Matrix<R::Elem>, scales: &[R::Elem]) {
        let scaled = &*product;
        let wide = is_heavy(
            product.entries().len(),
            typical_weight(ring, product.entries()),
        );
        *product = Matrix::from_fn_parallel(scaled.rows(), scaled.cols(), wide, &|i, j| {
            ring.divide(
                &scaled[(i, j)],
                &ring.mul(&scales[i], &scales[self.rows + j]),
            )
            .expect("an entry has the scales of its row and column")
        });
    }
}
