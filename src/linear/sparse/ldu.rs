//! The canonical LDU, by elimination in a field. Its cost is the fill that the given order of the lines causes.

use serde::{Deserialize, Serialize};

use super::effort::Effort;
use super::in_order::{Budget, InOrder, eliminate_in_order};
use super::lines::Size;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::layout::cells;
use crate::matrix::sparse::{Line, Sparse, places};
use crate::plan::Method;
use crate::ring::{Domain, product_by_halves};

/// The thin factors, as in [`crate::ldu::thin::Thin`].
#[derive(PartialEq, Serialize, Deserialize)]
pub(crate) struct Factors<E> {
    pub pivots: Vec<(usize, usize)>,
    /// It ends in α_r.
    pub minors: Vec<E>,
    pub lower: Vec<Line<E>>,
    pub upper: Vec<Line<E>>,
}

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Wanted {
    Everything,
    /// The pivots and α_r.
    LastMinor,
}

impl<E> Factors<E> {
    /// The minors and the entries of L and U, each with its order as a minor.
    pub(super) fn values(&self) -> impl Iterator<Item = (usize, &E)> {
        let minors = (self.pivots.len() + 1 - self.minors.len()..).zip(&self.minors);
        let lower = self.lower.iter().flatten().map(|(k, value)| (k + 1, value));
        let upper = (1..)
            .zip(&self.upper)
            .flat_map(|(order, row)| row.iter().map(move |(_, value)| (order, value)));
        minors.chain(lower).chain(upper)
    }

    /// Takes the values in that order.
    pub(super) fn map<U>(&self, mut f: impl FnMut(&E) -> U) -> Factors<U> {
        let minors = self.minors.iter().map(&mut f).collect();
        let [lower, upper] = [&self.lower, &self.upper].map(|rows| {
            rows.iter()
                .map(|row| row.iter().map(|(j, value)| (*j, f(value))).collect())
                .collect()
        });
        Factors {
            pivots: self.pivots.clone(),
            minors,
            lower,
            upper,
        }
    }
}

/// `None` if the fill makes it a case for the dense methods, or a pivot weighs more than `heaviest`.
pub(super) fn eliminate<F: Domain>(
    field: &F,
    a: &Sparse<F::Elem>,
    wanted: Wanted,
    heaviest: usize,
    effort: Effort<'_>,
) -> Result<Option<Factors<F::Elem>>> {
    let dense_work = cells(a.shape()) * a.shorter_side() as f64;
    let work = if effort.may_decline {
        dense_work * tuning().sparse_work_share
    } else {
        f64::INFINITY
    };
    let budget = Budget { work, heaviest };
    let Some(found) = eliminate_in_order(
        field,
        a,
        wanted == Wanted::Everything,
        budget,
        effort.settings,
    )?
    else {
        return Ok(None);
    };
    Method::SparseElimination.announce(effort.settings);
    if wanted == Wanted::Everything {
        return as_minors(field, found, effort.settings).map(Some);
    }
    let (pivots, values): (_, Vec<F::Elem>) = found
        .pivots
        .into_iter()
        .map(|own| ((own.row, own.col), own.pivot))
        .unzip();
    Ok(Some(Factors {
        pivots,
        minors: vec![product_by_halves(field, &values)],
        lower: Vec::new(),
        upper: Vec::new(),
    }))
}

fn as_minors<F: Domain>(
    field: &F,
    found: InOrder<F::Elem>,
    settings: &Settings,
) -> Result<Factors<F::Elem>> {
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
        settings.report("minors", k, rank)?;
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
            settings.reserve(3.0 * stored.bytes, &purpose)?;
        }
        factors.pivots.push((own.row, own.col));
        factors.upper.push(row);
        factors.minors.push(minor.clone());
        previous = minor;
    }

    let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) = factors.pivots.iter().copied().unzip();
    let pivot_of_row = places(found.multipliers.len(), &pivot_rows);
    for (multipliers, own) in found.multipliers.into_iter().zip(pivot_of_row) {
        settings.check_cancelled()?;
        let mut row = Line::with_capacity(multipliers.len() + 1);
        for (col, multiplier) in multipliers {
            let k = pivot_cols.partition_point(|&j| j < col);
            row.push((k, field.mul(&multiplier, &factors.minors[k])));
        }
        row.extend(own.map(|k| (k, factors.minors[k].clone())));
        factors.lower.push(row);
    }
    Ok(factors)
}
