//! Elimination with the canonical pivots: in each column from the left, the topmost entry.
//!
//! Each row is reduced by those above it until its first entry lies in a column without a pivot. A pivot of a later row
//! has only zeros above it, so the rows come out as they would column by column.

use super::accumulator::Accumulator;
use super::lines::Size;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::sparse::{Line, Sparse};
use crate::ring::internals::Internals;
use crate::ring::{Domain, inverse};

pub(super) struct PivotRow<E> {
    pub row: usize,
    pub col: usize,
    pub pivot: E,
    reciprocal: E,
    /// Right of the pivot.
    pub rest: Line<E>,
}

pub(super) struct InOrder<E> {
    /// From the left.
    pub pivots: Vec<PivotRow<E>>,
    /// For each row, the multiples of pivot rows that it lost, by the columns of those.
    pub multipliers: Vec<Line<E>>,
}

#[derive(Clone, Copy)]
pub(super) struct Budget {
    /// Operations on words.
    pub work: f64,
    /// The weight of a pivot.
    pub heaviest: usize,
}

/// `None` once it passes its budget.
pub(super) fn eliminate_in_order<F: Domain>(
    field: &F,
    a: &Sparse<F::Elem>,
    keeps_multipliers: bool,
    budget: Budget,
    settings: &Settings,
) -> Result<Option<InOrder<F::Elem>>> {
    let mut by_column: Vec<Option<PivotRow<F::Elem>>> = (0..a.cols).map(|_| None).collect();
    let mut all_multipliers = Vec::new();
    let mut sum = Accumulator::new(field, a.cols);
    let mut work = 0.0;
    let mut stored = Size::default();
    let mut checked_bytes = 0.0;
    for (row, line) in a.rows.iter().enumerate() {
        settings.report("rows", row, a.rows.len())?;
        sum.load(line);
        let mut multipliers = Line::new();
        while let Some((col, value)) = sum.pop(field) {
            let Some(above) = &by_column[col] else {
                if field.weight(&value) > budget.heaviest {
                    return Ok(None);
                }
                let rest = sum.drain(field);
                stored.add(Size::of(field, &rest));
                by_column[col] = Some(PivotRow {
                    row,
                    col,
                    reciprocal: inverse(field, &value),
                    pivot: value,
                    rest,
                });
                break;
            };
            let multiplier = field.mul(&value, &above.reciprocal);
            sum.add_multiple(field, &field.neg(&multiplier), &above.rest);
            work += ((1 + above.rest.len()) * field.weight(&multiplier)) as f64;
            if work > budget.work {
                return Ok(None);
            }
            settings.check_cancelled()?;
            if keeps_multipliers {
                multipliers.push((col, multiplier));
            }
        }
        stored.add(Size::of(field, &multipliers));
        all_multipliers.push(multipliers);
        if stored.bytes > checked_bytes {
            checked_bytes = 1.05 * stored.bytes;
            stored.check(
                &format!("the fill after {} of {} rows", row + 1, a.rows.len()),
                settings,
            )?;
        }
    }
    Ok(Some(InOrder {
        pivots: by_column.into_iter().flatten().collect(),
        multipliers: all_multipliers,
    }))
}
