//! The checks' own elimination.

use super::arithmetic::{require, tabulate};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, is_odd};
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{clear_denominators, is_heavy};
use crate::ring::{Domain, Quotients, Ring, Route};

/// The pivots of the rank profile matrix, and the minor on them.
type Pivots<E> = (Vec<(usize, usize)>, E);

/// The highest nonzero entry of the first column that has one.
fn first_pivot<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<(usize, usize)> {
    (0..a.cols()).find_map(|j| {
        (0..a.rows())
            .find(|&i| !ring.is_zero(&a[(i, j)]))
            .map(|i| (i, j))
    })
}

/// Bareiss's elimination.
pub(crate) fn profile<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Pivots<R::Elem>> {
    struct Profile<'a, E>(&'a Matrix<E>, &'a Settings);
    impl<R: Domain> Route<R> for Profile<'_, R::Elem> {
        type Output = Result<Pivots<R::Elem>>;
        fn here(self, ring: &R) -> Self::Output {
            let Self(a, settings) = self;
            let mut rest = a.clone();
            let mut rows: Vec<usize> = (0..a.rows()).collect();
            let mut pivots = Vec::new();
            let mut minor = ring.one();
            while let Some((i, j)) = first_pivot(ring, &rest) {
                pivots.push((rows.remove(i), a.cols() - rest.cols() + j));
                let pivot = rest[(i, j)].clone();
                let wide = is_heavy(rest.entries().len(), ring.weight(&minor));
                rest = tabulate(
                    (rest.rows() - 1, rest.cols() - j - 1),
                    wide,
                    settings,
                    &|r, c| {
                        let r = r + usize::from(r >= i);
                        let c = c + j + 1;
                        let cross = ring.sub(
                            &ring.mul(&pivot, &rest[(r, c)]),
                            &ring.mul(&rest[(r, j)], &rest[(i, c)]),
                        );
                        exact(ring, &cross, &minor)
                    },
                )?;
                minor = pivot;
            }
            Ok((pivots, minor))
        }
        fn in_base<Q: Quotients<Elem = R::Elem>>(self, ring: &Q) -> Self::Output {
            let Self(a, settings) = self;
            let (rows, scales): (Vec<_>, Vec<_>) = (0..a.rows())
                .map(|i| clear_denominators(ring, a.row(i).iter()))
                .unzip();
            let cleared = Matrix::from_vec(a.rows(), a.cols(), rows.concat());
            let (pivots, scaled_minor) = profile(ring.base_ring(), &cleared, settings)?;
            let mut minor = ring.embed(scaled_minor);
            for &(i, _) in &pivots {
                minor = exact(ring, &minor, &ring.embed(scales[i].clone()));
            }
            Ok((pivots, minor))
        }
    }
    ring.route(Profile(a, settings))
}

pub(crate) fn rank<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<usize> {
    Ok(profile(ring, a, settings)?.0.len())
}

pub(crate) fn det<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<R::Elem> {
    require(
        a.rows() == a.cols(),
        "a matrix that should be square is not",
    )?;
    let (pivots, minor) = profile(ring, a, settings)?;
    Ok(
        match pivots.iter().map(|pivot| pivot.0).collect::<Vec<_>>() {
            rows if rows.len() < a.rows() => ring.zero(),
            rows if is_odd(&rows) => ring.neg(&minor),
            _ => minor,
        },
    )
}
