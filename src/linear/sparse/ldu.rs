//! The canonical LDU, from elimination in the field. Its cost is the fill that the given order of the lines causes.

use super::field::Effort;
use super::in_order::{InOrder, eliminate_in_order};
use super::lines::Size;
use crate::base::error::Result;
use crate::base::tuning::tuning;
use crate::matrix::sparse::{Line, Sparse, places};
use crate::plan::Method;
use crate::ring::{Field, product_by_halves};

/// The thin factors, as in [`crate::ldu::thin::Thin`].
pub(crate) struct Factors<E> {
    pub pivots: Vec<(usize, usize)>,
    pub minors: Vec<E>,
    pub lower: Vec<Line<E>>,
    pub upper: Vec<Line<E>>,
}

/// `None` if the fill makes it a case for the dense methods.
fn eliminate<F: Field>(
    field: &F,
    a: &Sparse<F::Elem>,
    keeps_multipliers: bool,
    effort: Effort<'_>,
) -> Result<Option<InOrder<F::Elem>>> {
    let (rows, cols) = a.shape();
    let dense_work = rows as f64 * cols as f64 * a.shorter_side() as f64;
    let most_work = if effort.may_decline {
        dense_work * tuning().sparse_work_share
    } else {
        f64::INFINITY
    };
    let found = eliminate_in_order(field, a, keeps_multipliers, most_work, effort.settings)?;
    Ok(found.inspect(|_| Method::SparseElimination.announce(effort.settings)))
}

type RowsAndMinor<E> = (Vec<usize>, E);

/// The rows of the pivots, in their order, and α_r.
pub(crate) fn canonical_pivots<F: Field>(
    field: &F,
    a: &Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<RowsAndMinor<F::Elem>>> {
    let Some(found) = eliminate(field, a, false, effort)? else {
        return Ok(None);
    };
    let (rows, pivots): (Vec<usize>, Vec<F::Elem>) = found
        .pivots
        .into_iter()
        .map(|own| (own.row, own.pivot))
        .unzip();
    Ok(Some((rows, product_by_halves(field, &pivots))))
}

/// `None` if it declines.
pub(crate) fn ldu<F: Field>(
    field: &F,
    a: &Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<Factors<F::Elem>>> {
    let Some(found) = eliminate(field, a, true, effort)? else {
        return Ok(None);
    };
    let rank = found.pivots.len();
    let mut factors = Factors {
        pivots: Vec::new(),
        minors: Vec::new(),
        lower: Vec::new(),
        upper: Vec::new(),
    };
    // Column k of L is about as large as row k of U, which is counted for both.
    let mut stored = Size::default();
    let mut previous = field.one();
    for (k, own) in found.pivots.into_iter().enumerate() {
        effort.settings.report("minors", k, rank)?;
        let minor = field.mul(&previous, &own.pivot);
        let mut row = vec![(own.col, minor.clone())];
        row.extend(
            own.rest
                .iter()
                .map(|(j, value)| (*j, field.mul(value, &previous))),
        );
        stored.add(Size::of(field, &row));
        if k % 64 == 0 {
            let purpose = format!("the factorization, at pivot {} of {rank},", k + 1);
            effort.settings.reserve(3.0 * stored.bytes, &purpose)?;
        }
        factors.pivots.push((own.row, own.col));
        factors.upper.push(row);
        factors.minors.push(minor.clone());
        previous = minor;
    }

    let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) = factors.pivots.iter().copied().unzip();
    let pivot_of_row = places(a.rows.len(), &pivot_rows);
    for (multipliers, own) in found.multipliers.into_iter().zip(pivot_of_row) {
        effort.settings.checkpoint()?;
        let mut row = Line::with_capacity(multipliers.len() + 1);
        for (col, multiplier) in multipliers {
            let k = pivot_cols.partition_point(|&j| j < col);
            row.push((k, field.mul(&multiplier, &factors.minors[k])));
        }
        row.extend(own.map(|k| (k, factors.minors[k].clone())));
        factors.lower.push(row);
    }
    Ok(Some(factors))
}
