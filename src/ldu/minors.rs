//! The factors from their definition: each entry is a minor that borders α_k, and is found by expansion.
//!
//! In many variables that beats elimination, whose products of two minors are far longer than any result.

use super::expansion::Plan;
use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Ring;

/// `None` if an expansion would hold too many minors.
pub(super) fn factor<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<Thin<R::Elem>>> {
    let (rows, cols) = a.shape();
    let mut pivots: Vec<(usize, usize)> = Vec::new();
    let mut columns_of_lower = Vec::new();
    let mut upper = Vec::new();
    for j in 0..cols {
        settings.report("minors", j, cols)?;
        let in_column: Vec<_> = (0..rows).map(|i| (i, j)).collect();
        let Some(column) = bordering_minors(ring, a, &pivots, &in_column, settings)? else {
            return Ok(None);
        };
        let Some(i) = column.iter().position(|minor| !ring.is_zero(minor)) else {
            continue;
        };
        let in_row: Vec<_> = (j + 1..cols).map(|later| (i, later)).collect();
        let Some(row) = bordering_minors(ring, a, &pivots, &in_row, settings)? else {
            return Ok(None);
        };
        upper.extend(vec![ring.zero(); j]);
        upper.push(column[i].clone());
        upper.extend(row);
        columns_of_lower.extend(column);
        pivots.push((i, j));
    }
    Ok(Some(Thin {
        lower: Matrix::from_vec(pivots.len(), rows, columns_of_lower).transpose(),
        upper: Matrix::from_vec(pivots.len(), cols, upper),
        pivots,
    }))
}

/// For each place, the minor on the pivots and then on that place.
fn bordering_minors<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    pivots: &[(usize, usize)],
    places: &[(usize, usize)],
    settings: &Settings,
) -> Result<Option<Vec<R::Elem>>> {
    let inner = settings.inner();
    let minors = parallel::try_map(places.len(), true, &|k| {
        if pivots.iter().any(|pivot| pivot.0 == places[k].0) {
            return Ok(Some(ring.zero()));
        }
        let (rows, cols): (Vec<usize>, Vec<usize>) =
            pivots.iter().copied().chain([places[k]]).unzip();
        let square = a.select(&rows, &cols);
        Plan::best(ring, &square)
            .map(|plan| plan.expand(ring, &square, &inner))
            .transpose()
    })?;
    Ok(minors.into_iter().collect())
}
