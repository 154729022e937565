//! LDU and its views. Factors of the right pattern whose product is A are the canonical ones.

use super::elimination::many_integers;
use super::points;
use super::residues::{integers, is_ldu};
use super::{is_zero_where, require, require_equal};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, complement};
use crate::ring::Field;
use crate::ring::dense::exact;

/// What a result says besides its factors.
pub(crate) struct Profile<'a, E> {
    pub pivots: &'a [(usize, usize)],
    pub minors: &'a [E],
}

impl<E> Profile<'_, E> {
    /// The pivot rows and columns, if they can be those of a matrix of this shape.
    pub fn lines(&self, (m, n): (usize, usize)) -> Result<(Vec<usize>, Vec<usize>)> {
        let (rows, cols): (Vec<usize>, Vec<usize>) = self.pivots.iter().copied().unzip();
        let within =
            self.pivots.iter().all(|&(i, j)| i < m && j < n) && self.minors.len() == rows.len();
        require(
            within
                && cols.is_sorted_by(|a, b| a < b)
                && complement(m, &rows).len() + rows.len() == m,
            "the pivots are no rank profile",
        )?;
        Ok((rows, cols))
    }
}

pub(crate) fn full<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    profile: &Profile<'_, K::Elem>,
    [l, d, u]: [&Matrix<K::Elem>; 3],
    settings: &Settings,
) -> Result<()> {
    let (m, n) = a.shape();
    let (rows, cols) = profile.lines(a.shape())?;
    require(
        [l.shape(), d.shape(), u.shape()] == [(m, m), (m, n), (n, n)],
        "a factor has the wrong shape",
    )?;
    let is_unit_vector = |own: usize, entries: &[K::Elem]| {
        entries.iter().enumerate().all(|(k, x)| {
            if k == own {
                field.is_one(x)
            } else {
                field.is_zero(x)
            }
        })
    };
    let spare_cols = complement(m, &rows)
        .into_iter()
        .all(|i| is_unit_vector(i, l.select_cols(&[i]).entries()));
    require(
        spare_cols
            && complement(n, &cols)
                .into_iter()
                .all(|j| is_unit_vector(j, u.row(j))),
        "a line without a pivot is not the identity's",
    )?;
    require(
        d.entries()
            .iter()
            .filter(|entry| !field.is_zero(entry))
            .count()
            == rows.len(),
        "the middle factor has an entry off the pivots",
    )?;
    thin(
        field,
        a,
        profile,
        [
            &l.select_cols(&rows),
            &d.select(&rows, &cols),
            &u.select_rows(&cols),
        ],
        settings,
    )
}

pub(crate) fn thin<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    profile: &Profile<'_, K::Elem>,
    [l, d, u]: [&Matrix<K::Elem>; 3],
    settings: &Settings,
) -> Result<()> {
    let (m, n) = a.shape();
    let (rows, cols) = profile.lines(a.shape())?;
    let minors = profile.minors;
    let rank = rows.len();
    let one = field.one();
    require(
        [l.shape(), d.shape(), u.shape()] == [(m, rank), (rank, rank), (rank, n)],
        "a factor has the wrong shape",
    )?;
    let triangular =
        is_zero_where(field, l, |i, k| i < rows[k]) && is_zero_where(field, u, |k, j| j < cols[k]);
    require(
        triangular && is_zero_where(field, &l.select_rows(&rows), |t, k| t < k),
        "a factor is not triangular",
    )?;
    require(
        is_zero_where(field, d, |i, j| i != j),
        "the middle factor has an entry off the pivots",
    )?;
    let previous = |k: usize| k.checked_sub(1).map_or(&one, |k| &minors[k]);
    for k in 0..rank {
        let minor = &minors[k];
        require(
            field.equal(&l[(rows[k], k)], minor) && field.equal(&u[(k, cols[k])], minor),
            &format!("the factors disagree with minor {}", k + 1),
        )?;
        require(
            field.is_one(&field.mul(&d[(k, k)], &field.mul(previous(k), minor))),
            &format!("the middle factor is wrong at pivot {}", k + 1),
        )?;
    }

    let complaint = "the factors do not multiply back to the input";
    let row_of_minors = Matrix::from_vec(1, rank, minors.to_vec());
    if let Some(holds) = points::is_ldu(field, [a, l, u, &row_of_minors], settings)? {
        return require(holds, complaint);
    }
    if let Some(a) = many_integers(field, a) {
        let [Some(l), Some(u), Some(minors)] =
            [l, u, &row_of_minors].map(|part| integers(field, part))
        else {
            return require(false, "a factor has an entry outside the ring");
        };
        return require(is_ldu(&a, [&l, &u], minors.entries(), settings)?, complaint);
    }
    // The product is built from the last pivot back, in the scale that keeps it free of fractions.
    let mut product = Matrix::filled(m, n, field.zero());
    for k in (0..rank).rev() {
        settings.check_cancelled()?;
        let minor = &minors[k];
        crate::base::parallel::chunks(product.entries_mut(), n, m * n > 64, &|i, row| {
            for (entry, above) in row.iter_mut().zip(u.row(k)).skip(cols[k]) {
                *entry = exact(
                    field,
                    &field.dot(&[(previous(k), entry), (&l[(i, k)], above)]),
                    minor,
                );
            }
        });
    }
    require_equal(field, &product, a, complaint)
}
