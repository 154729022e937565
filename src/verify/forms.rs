//! The Hermite, Popov and Smith forms.

use super::{det, is_zero_where, require, require_equal, times};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::admission::admitted;
use crate::ring::{Domain, Euclidean, GcdDomain, Polynomial, Polynomials, Ring};

/// The pivot columns of the nonzero rows, if those come first and the pivots move right.
fn staircase(pivots: impl Iterator<Item = Option<usize>>) -> Option<Vec<usize>> {
    let pivots: Vec<Option<usize>> = pivots.collect();
    let columns: Vec<usize> = pivots.iter().map_while(|&pivot| pivot).collect();
    (columns.is_sorted_by(|a, b| a < b) && pivots[columns.len()..].iter().all(Option::is_none))
        .then_some(columns)
}

/// Whether `a` is in row echelon form, with positive or monic pivots and reduced entries above them.
pub fn is_hermite<R: Euclidean>(ring: &R, a: &Matrix<R::Elem>) -> bool {
    let Ok(a) = admitted(ring, a) else {
        return false;
    };
    let a = &*a;
    let is_reduced = |(i, &j): (usize, &usize)| {
        ring.is_one(&ring.unit_part(&a[(i, j)]))
            && (0..i).all(|above| {
                ring.div_rem(&a[(above, j)], &a[(i, j)])
                    .is_some_and(|(q, _)| ring.is_zero(&q))
            })
    };
    staircase((0..a.rows()).map(|i| a.row(i).iter().position(|entry| !ring.is_zero(entry))))
        .is_some_and(|columns| columns.iter().enumerate().all(is_reduced))
}

/// Whether `a` is in Popov form for `shift`, where an empty shift is zero.
///
/// A row's pivot is its rightmost entry of highest shifted degree. Pivots are monic, move right from
/// row to row, and exceed the rest of their column in degree.
pub fn is_popov<C: Ring>(
    ring: &Polynomials<C>,
    a: &Matrix<Polynomial<C::Elem>>,
    shift: &[i64],
) -> bool {
    let Ok(a) = admitted(ring, a) else {
        return false;
    };
    let a = &*a;
    let shifted = |i: usize, j: usize| {
        Some((
            a[(i, j)].degree()? as i128 + i128::from(shift.get(j).copied().unwrap_or(0)),
            j,
        ))
    };
    let is_reduced = |(i, &j): (usize, &usize)| {
        a[(i, j)]
            .0
            .last()
            .is_some_and(|lead| ring.coefficient_ring().is_one(lead))
            && (0..a.rows()).all(|k| k == i || a[(k, j)].degree() < a[(i, j)].degree())
    };
    let pivots = (0..a.rows()).map(|i| {
        (0..a.cols())
            .filter_map(|j| shifted(i, j))
            .max()
            .map(|(_, j)| j)
    });
    [0, a.cols()].contains(&shift.len())
        && staircase(pivots).is_some_and(|columns| columns.iter().enumerate().all(is_reduced))
}

/// Whether `a` is diagonal, with entries in normal form that each divide the next.
pub fn is_smith<R: GcdDomain>(ring: &R, a: &Matrix<R::Elem>) -> bool {
    let Ok(a) = admitted(ring, a) else {
        return false;
    };
    let a = &*a;
    let factors: Vec<&R::Elem> = (0..a.rows().min(a.cols())).map(|i| &a[(i, i)]).collect();
    is_zero_where(ring, a, |i, j| i != j)
        && factors
            .iter()
            .all(|factor| ring.is_one(&ring.unit_part(factor)))
        && factors
            .windows(2)
            .all(|pair| ring.is_zero(pair[1]) || ring.divide(pair[1], pair[0]).is_some())
}

/// `left·a·right = form`, with transforms that are invertible over the ring.
pub(crate) fn equivalent<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    form: &Matrix<R::Elem>,
    left: &Matrix<R::Elem>,
    right: Option<&Matrix<R::Elem>>,
    settings: &Settings,
) -> Result<()> {
    let half = times(ring, left, a, settings)?;
    require_equal(
        ring,
        &right.map_or(Ok(half.clone()), |right| {
            times(ring, &half, right, settings)
        })?,
        form,
        "the transformed input is not the form",
    )?;
    [left].into_iter().chain(right).try_for_each(|transform| {
        require(
            ring.divide(&ring.one(), &det(ring, transform, settings)?)
                .is_some(),
            "a transform is not invertible over the ring",
        )
    })
}

/// Whether each row of `vectors` is its own remainder by the pivots of a basis.
pub(crate) fn are_reduced<R: Euclidean>(
    ring: &R,
    vectors: &Matrix<R::Elem>,
    pivots: &[(usize, &R::Elem)],
) -> bool {
    let is_remainder = |i: usize, &(j, pivot): &(usize, &R::Elem)| {
        let division = ring.div_rem(&vectors[(i, j)], pivot);
        division.is_some_and(|(quotient, _)| ring.is_zero(&quotient))
    };
    (0..vectors.rows()).all(|i| pivots.iter().all(|pivot| is_remainder(i, pivot)))
}

/// Whether the independent rows of `a` span every vector of the ring in their span over the
/// fractions: column operations then take `a` to a triangle with units on its diagonal.
pub(crate) fn is_saturated<R: Euclidean>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<bool> {
    let (_, modulus) = super::profile(ring, a, settings)?;
    let mut a = a.clone();
    for i in 0..a.rows().min(a.cols()) {
        for j in i + 1..a.cols() {
            settings.check_cancelled()?;
            let (g, s, t) = ring.extended_gcd(&a[(i, i)], &a[(i, j)]);
            let (Some(u), Some(v)) = (
                ring.divide(&ring.neg(&a[(i, j)]), &g),
                ring.divide(&a[(i, i)], &g),
            ) else {
                continue;
            };
            for k in i..a.rows() {
                let combined = [(&s, &t), (&u, &v)]
                    .map(|(x, y)| ring.dot(&[(x, &a[(k, i)]), (y, &a[(k, j)])]));
                [a[(k, i)], a[(k, j)]] = combined.map(|entry| {
                    ring.div_rem(&entry, &modulus)
                        .map_or(entry, |(_, remainder)| remainder)
                });
            }
        }
        if !ring.is_one(&ring.gcd(&a[(i, i)], &modulus)) {
            return Ok(false);
        }
    }
    Ok(true)
}
