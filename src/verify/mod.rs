//! The definitions of the results, as checks.
//!
//! Only ring arithmetic and the plain matrix product are used here. The one elimination below is
//! this module's own, so a fault in the algorithms cannot hide itself.

pub(crate) mod forms;
pub(crate) mod ldu;
pub(crate) mod linear;
pub(crate) mod loops;

use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::ring::matrices::{self, clear_denominators, is_heavy};
use crate::ring::{Domain, Quotients, Ring, Route};

pub(crate) fn require(holds: bool, complaint: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Wrong(complaint.to_owned())) }
}

pub(crate) fn require_equal<R: Ring>(
    ring: &R,
    found: &Matrix<R::Elem>,
    expected: &Matrix<R::Elem>,
    complaint: &str,
) -> Result<()> {
    require(found.shape() == expected.shape(), &format!("{complaint}: the shapes differ"))?;
    match found.entries().iter().zip(expected.entries()).position(|(a, b)| !ring.equal(a, b)) {
        Some(at) => Err(Error::Wrong(format!(
            "{complaint}, at row {} and column {}",
            at / found.cols() + 1,
            at % found.cols() + 1
        ))),
        None => Ok(()),
    }
}

pub(crate) fn times<R: Domain>(ring: &R, a: &Matrix<R::Elem>, b: &Matrix<R::Elem>) -> Result<Matrix<R::Elem>> {
    struct Product<'a, E>(&'a Matrix<E>, &'a Matrix<E>);
    impl<R: Domain> Route<R> for Product<'_, R::Elem> {
        type Output = Matrix<R::Elem>;
        fn here(self, ring: &R) -> Self::Output {
            matrices::classical(ring, self.0.view(), self.1.view())
        }
        // One cancellation for each entry, in place of one for each term.
        fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
            let base = ring.base_ring();
            let cleared =
                |a: &Matrix<R::Elem>| (0..a.rows()).map(|i| clear_denominators(ring, a.row(i))).collect::<Vec<_>>();
            let (rows, cols) = (cleared(self.0), cleared(&self.1.transpose()));
            Matrix::from_fn_parallel(rows.len(), cols.len(), true, &|i, j| {
                let sum = ring.embed(base.dot(&rows[i].0.iter().zip(&cols[j].0).collect::<Vec<_>>()));
                crate::ring::dense::exact(ring, &sum, &ring.embed(base.mul(&rows[i].1, &cols[j].1)))
            })
        }
    }
    require(a.cols() == b.rows(), "the shapes of the factors do not fit together")?;
    Ok(ring.route(Product(a, b)))
}

pub(crate) fn is_zero_where<R: Ring>(ring: &R, a: &Matrix<R::Elem>, place: impl Fn(usize, usize) -> bool) -> bool {
    (0..a.rows()).all(|i| (0..a.cols()).all(|j| !place(i, j) || ring.is_zero(&a[(i, j)])))
}

/// For each row of a permutation matrix, the column of its 1.
pub(crate) fn permutation<R: Ring>(ring: &R, p: &Matrix<R::Elem>) -> Result<Vec<usize>> {
    let order: Vec<usize> =
        (0..p.rows()).filter_map(|i| p.row(i).iter().position(|entry| !ring.is_zero(entry))).collect();
    let distinct = p.rows() == p.cols() && crate::matrix::complement(p.cols(), &order).is_empty();
    require(
        distinct && matrices::equal(ring, p, &matrices::permutation(ring, &order)),
        "a matrix that should be a permutation is none",
    )?;
    Ok(order)
}

/// The pivots of the rank profile matrix, and the minor on them.
pub(crate) fn profile<R: Domain>(ring: &R, a: &Matrix<R::Elem>) -> (Vec<(usize, usize)>, R::Elem) {
    struct Profile<'a, E>(&'a Matrix<E>);
    impl<R: Domain> Route<R> for Profile<'_, R::Elem> {
        type Output = (Vec<(usize, usize)>, R::Elem);
        fn here(self, ring: &R) -> Self::Output {
            let (mut rest, mut rows): (_, Vec<usize>) = (self.0.clone(), (0..self.0.rows()).collect());
            let (mut pivots, mut minor, mut left) = (Vec::new(), ring.one(), 0);
            while let Some((i, j)) =
                (0..rest.cols()).find_map(|j| Some(((0..rest.rows()).find(|&i| !ring.is_zero(&rest[(i, j)]))?, j)))
            {
                let (pivot, wide) = (rest[(i, j)].clone(), is_heavy(rest.entries().len(), ring.weight(&minor)));
                rest = Matrix::from_fn_parallel(rest.rows() - 1, rest.cols() - j - 1, wide, &|r, c| {
                    let (r, c) = (r + usize::from(r >= i), c + j + 1);
                    crate::ring::dense::exact(
                        ring,
                        &ring.sub(&ring.mul(&pivot, &rest[(r, c)]), &ring.mul(&rest[(r, j)], &rest[(i, c)])),
                        &minor,
                    )
                });
                pivots.push((rows.remove(i), left + j));
                (minor, left) = (pivot, left + j + 1);
            }
            (pivots, minor)
        }
        fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
            let (rows, scales): (Vec<_>, Vec<_>) =
                (0..self.0.rows()).map(|i| clear_denominators(ring, self.0.row(i))).unzip();
            let (pivots, minor) =
                profile(ring.base_ring(), &Matrix::from_vec(self.0.rows(), self.0.cols(), rows.concat()));
            let unscale = |minor, &(i, _): &(usize, usize)| {
                crate::ring::dense::exact(ring, &minor, &ring.embed(scales[i].clone()))
            };
            let minor = pivots.iter().fold(ring.embed(minor), unscale);
            (pivots, minor)
        }
    }
    ring.route(Profile(a))
}

pub(crate) fn rank<R: Domain>(ring: &R, a: &Matrix<R::Elem>) -> usize {
    profile(ring, a).0.len()
}

pub(crate) fn det<R: Domain>(ring: &R, a: &Matrix<R::Elem>) -> Result<R::Elem> {
    require(a.rows() == a.cols(), "a matrix that should be square is not")?;
    let (pivots, minor) = profile(ring, a);
    Ok(match pivots.iter().map(|pivot| pivot.0).collect::<Vec<_>>() {
        rows if rows.len() < a.rows() => ring.zero(),
        rows if crate::matrix::is_odd(&rows) => ring.neg(&minor),
        _ => minor,
    })
}
