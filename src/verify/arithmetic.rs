//! Requirements, and the plain product that the checks use.

use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{self, clear_denominators};
use crate::ring::{Domain, Quotients, Ring, Route};

pub(crate) fn require(holds: bool, complaint: &str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Wrong(complaint.to_owned()))
    }
}

pub(crate) fn require_equal<R: Ring>(
    ring: &R,
    found: &Matrix<R::Elem>,
    expected: &Matrix<R::Elem>,
    complaint: &str,
) -> Result<()> {
    require(
        found.shape() == expected.shape(),
        &format!("{complaint}: the shapes differ"),
    )?;
    match found
        .entries()
        .iter()
        .zip(expected.entries())
        .position(|(a, b)| !ring.equal(a, b))
    {
        Some(at) => Err(Error::Wrong(format!(
            "{complaint}, at row {} and column {}",
            at / found.cols() + 1,
            at % found.cols() + 1
        ))),
        None => Ok(()),
    }
}

/// A matrix from its entries, on all threads if `wide`. The caller can cancel between any two.
pub(super) fn tabulate<E: Send>(
    (rows, cols): (usize, usize),
    wide: bool,
    settings: &Settings,
    entry: &(dyn Fn(usize, usize) -> E + Sync),
) -> Result<Matrix<E>> {
    let entries = parallel::try_map(rows * cols, wide, &|at| {
        settings
            .check_cancelled()
            .map(|()| entry(at / cols, at % cols))
    })?;
    Ok(Matrix::from_vec(rows, cols, entries))
}

pub(crate) fn times<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    require(
        a.cols() == b.rows(),
        "the shapes of the factors do not fit together",
    )?;
    crate::linear::mul(ring, a, b, &settings.inner())
}

/// Entry by entry, for checking the fast product itself.
pub(crate) fn plain_product<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Matrix<R::Elem>> {
    struct Product<'a, E>(&'a Matrix<E>, &'a Matrix<E>, &'a Settings);
    impl<R: Domain> Route<R> for Product<'_, R::Elem> {
        type Output = Result<Matrix<R::Elem>>;
        fn here(self, ring: &R) -> Self::Output {
            let Self(a, b, settings) = self;
            tabulate((a.rows(), b.cols()), true, settings, &|i, j| {
                let pairs = (0..a.cols()).map(|k| (&a[(i, k)], &b[(k, j)]));
                ring.dot(
                    &pairs
                        .filter(|(x, y)| !ring.is_zero(x) && !ring.is_zero(y))
                        .collect::<Vec<_>>(),
                )
            })
        }
        // One cancellation for each entry, in place of one for each term.
        fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
            let Self(a, b, settings) = self;
            let base = ring.base_ring();
            let cleared = |a: &Matrix<R::Elem>| {
                (0..a.rows())
                    .map(|i| clear_denominators(ring, a.row(i).iter()))
                    .collect::<Vec<_>>()
            };
            let rows = cleared(a);
            let cols = cleared(&b.transpose());
            tabulate((rows.len(), cols.len()), true, settings, &|i, j| {
                let sum =
                    ring.embed(base.dot(&rows[i].0.iter().zip(&cols[j].0).collect::<Vec<_>>()));
                exact(ring, &sum, &ring.embed(base.mul(&rows[i].1, &cols[j].1)))
            })
        }
    }
    require(
        a.cols() == b.rows(),
        "the shapes of the factors do not fit together",
    )?;
    ring.route(Product(a, b, settings))
}

pub(crate) fn is_zero_where<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    place: impl Fn(usize, usize) -> bool,
) -> bool {
    (0..a.rows()).all(|i| (0..a.cols()).all(|j| !place(i, j) || ring.is_zero(&a[(i, j)])))
}

/// For each row of a permutation matrix, the column of its 1.
pub(crate) fn permutation<R: Ring>(ring: &R, p: &Matrix<R::Elem>) -> Result<Vec<usize>> {
    let order: Vec<usize> = (0..p.rows())
        .filter_map(|i| p.row(i).iter().position(|entry| !ring.is_zero(entry)))
        .collect();
    let distinct = p.rows() == p.cols() && crate::matrix::complement(p.cols(), &order).is_empty();
    require(
        distinct && matrices::equal(ring, p, &matrices::permutation(ring, &order)),
        "a matrix that should be a permutation is none",
    )?;
    Ok(order)
}
