//! Independent rows that span all rows, with an order of elimination for them.

use super::elimination::eliminate;
use super::in_order::{Budget, eliminate_in_order};
use super::remainder::Rule;
use super::system::System;
use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::det::last_minor;
use crate::matrix::sparse::{Line, Sparse, placed, places};
use crate::matrix::{Matrix, complement};
use crate::ring::Field;

/// A nonsingular submatrix of full rank.
pub(crate) struct Basis {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
    /// As in [`System`].
    pub sparse_pivots: usize,
}

impl Basis {
    /// Whichever causes little fill.
    pub fn any<F: Field>(field: &F, a: Sparse<F::Elem>, settings: &Settings) -> Result<Self> {
        let mut state = eliminate(field, a, &Rule::OF_A_FIELD, settings)?;
        let (on_core, _) = last_minor(field, &state.take_dense(field, settings)?, settings)?;
        let sparse = state.pivots.iter().map(|pivot| (pivot.row, pivot.col));
        let dense = on_core
            .iter()
            .map(|&(i, j)| (state.lines[0][i], state.lines[1][j]));
        let (rows, cols) = sparse.chain(dense).unzip();
        Ok(Self {
            rows,
            cols,
            sparse_pivots: state.pivots.len(),
        })
    }

    /// The one whose rows are no combinations of rows above them.
    pub(super) fn first<F: Field>(
        field: &F,
        a: &Sparse<F::Elem>,
        settings: &Settings,
    ) -> Result<Self> {
        let little_work = tuning().work_in_order * a.count() as f64;
        if let Some(rows) = first_rows_in_order(field, a, little_work, settings)? {
            return Self::on_rows(field, a, &rows, settings);
        }
        let any = Self::any(field, a.clone(), settings)?;
        let nullity = a.rows.len() - any.rows.len();
        if nullity == 0 {
            return Ok(any);
        }
        let rows = if nullity * a.rows.len() <= tuning().dense_relation_cells {
            any.first_rows_by_relations(field, a, settings)?
        } else {
            first_rows_in_order(field, a, f64::INFINITY, settings)?.expect("the work has no limit")
        };
        Self::on_rows(field, a, &rows, settings)
    }

    fn on_rows<F: Field>(
        field: &F,
        a: &Sparse<F::Elem>,
        rows: &[usize],
        settings: &Settings,
    ) -> Result<Self> {
        let mut basis = Self::any(field, a.select_rows(rows), settings)?;
        for i in &mut basis.rows {
            *i = rows[*i];
        }
        Ok(basis)
    }

    /// A row depends on those above it just if some relation ends in it.
    fn first_rows_by_relations<F: Field>(
        &self,
        field: &F,
        a: &Sparse<F::Elem>,
        settings: &Settings,
    ) -> Result<Vec<usize>> {
        let last = a.rows.len() - 1;
        let others = complement(a.rows.len(), &self.rows);
        let combinations = self
            .system(a, others.iter().map(|&i| &a.rows[i]))
            .solve_in(field, settings)?;
        let mut backwards = Matrix::filled(others.len(), a.rows.len(), field.zero());
        for (t, combination) in combinations.into_iter().enumerate() {
            backwards[(t, last - others[t])] = field.neg(&field.one());
            for (k, factor) in combination {
                backwards[(t, last - self.rows[k])] = factor;
            }
        }
        let (ends, _) = last_minor(field, &backwards, settings)?;
        let dependent: Vec<usize> = ends.iter().map(|&(_, j)| last - j).collect();
        Ok(complement(a.rows.len(), &dependent))
    }

    /// The question which combinations of these rows of `a` agree with the targets in these columns.
    pub(super) fn system<'a, E: Clone + 'a>(
        &self,
        a: &Sparse<E>,
        targets: impl Iterator<Item = &'a Line<E>>,
    ) -> System<E> {
        let places = places(a.cols, &self.cols);
        System {
            square: a.select(&self.rows, &self.cols),
            sparse_pivots: self.sparse_pivots,
            targets: targets.map(|target| placed(target, &places)).collect(),
        }
    }
}

/// They are the pivot columns of the transpose. Its rows may come in any order, so the short ones go first.
fn first_rows_in_order<F: Field>(
    field: &F,
    a: &Sparse<F::Elem>,
    most_work: f64,
    settings: &Settings,
) -> Result<Option<Vec<usize>>> {
    let mut transpose = a.transpose();
    transpose.rows.reverse();
    transpose.rows.order_by_key(Vec::len);
    let found = eliminate_in_order(
        field,
        &transpose,
        false,
        Budget {
            work: most_work,
            heaviest: usize::MAX,
        },
        settings,
    )?;
    Ok(found.map(|found| found.pivots.iter().map(|pivot| pivot.col).collect()))
}
