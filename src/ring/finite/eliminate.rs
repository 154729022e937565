//! Crout's elimination over a finite field: each column and each row meets all earlier pivots at once.

use super::goal::{Goal, Reached};
use super::hessenberg;
use super::lines::{Combining, all_positions, product, scale};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Joined, Matrix, complement};

pub(crate) fn reach<R: Combining>(
    field: &R,
    goal: Goal,
    a: &Joined<'_, R::Elem>,
    settings: &Settings,
) -> Result<Reached<R::Elem>> {
    let only = |part| Reached {
        rows: a.first.rows(),
        pivots: Vec::new(),
        minor: field.one(),
        parts: vec![part],
    };
    if goal == Goal::Charpoly {
        let coefficients = hessenberg::charpoly(field, a.first, settings)?;
        return Ok(only(Matrix::from_vec(1, coefficients.len(), coefficients)));
    }
    if goal == Goal::Product {
        let b = a.second().expect("a product has two factors");
        return Ok(only(product(field, a.first, b, settings)?));
    }

    let mut state = Elimination::new(field, a);
    for j in 0..a.first.cols() {
        settings.report("elimination", j, a.first.cols())?;
        state.take_pivot_in(j);
    }
    let pivots = state.pivots.clone();
    let minor = state.minors[pivots.len()].clone();
    let parts = match goal {
        Goal::Factors => state.into_factors(),
        Goal::Reduction { is_scaled } => {
            let mut parts = vec![state.reduced_rows(settings)?, state.rest(settings)?];
            for part in parts.iter_mut().filter(|_| is_scaled) {
                scale(field, part.entries_mut(), &minor);
            }
            parts
        }
        _ => Vec::new(),
    };
    Ok(Reached {
        rows: a.first.rows(),
        pivots,
        minor,
        parts,
    })
}

struct Elimination<'a, R: Combining> {
    field: &'a R,
    a: &'a Joined<'a, R::Elem>,
    /// The rows without a pivot.
    waiting: Vec<usize>,
    pivots: Vec<(usize, usize)>,
    /// α₀, α₁, ….
    minors: Vec<R::Elem>,
    /// For each pivot, its column of the Schur complement.
    columns: Vec<Vec<R::Elem>>,
    /// For each pivot, its row of the Schur complement, divided by it.
    rows: Vec<Vec<R::Elem>>,
    stored_columns: R::Lines,
    stored_rows: R::Lines,
}

impl<'a, R: Combining> Elimination<'a, R> {
    fn new(field: &'a R, a: &'a Joined<'a, R::Elem>) -> Self {
        let (rows, cols) = a.shape();
        let most = rows.min(a.first.cols());
        Self {
            field,
            a,
            waiting: all_positions(rows),
            pivots: Vec::new(),
            minors: vec![field.one()],
            columns: Vec::new(),
            rows: Vec::new(),
            stored_columns: field.lines(rows, most),
            stored_rows: field.lines(cols, most),
        }
    }

    fn take_pivot_in(&mut self, j: usize) {
        let field = self.field;
        if self.waiting.is_empty() {
            return;
        }
        let column = self.schur_column(j);
        let Some(place) = self
            .waiting
            .iter()
            .position(|&i| !field.is_zero(&column[i]))
        else {
            return;
        };
        let i = self.waiting.remove(place);
        let mut row = self.schur_row(i, j);
        let reciprocal = field.reciprocal(&column[i]).expect("the ring is a field");
        scale(field, &mut row, &reciprocal);

        self.minors
            .push(field.mul(&self.minors[self.pivots.len()], &column[i]));
        self.pivots.push((i, j));
        field.push(&mut self.stored_columns, &column);
        field.push(&mut self.stored_rows, &row);
        self.columns.push(column);
        self.rows.push(row);
    }

    fn schur_column(&self, j: usize) -> Vec<R::Elem> {
        let mut column = vec![self.field.zero(); self.a.shape().0];
        for &i in &self.waiting {
            column[i] = self.a.at(i, j).clone();
        }
        let factors: Vec<&R::Elem> = self.rows.iter().map(|row| &row[j]).collect();
        self.field
            .subtract(&mut column, &factors, &self.stored_columns, &self.waiting);
        column
    }

    /// It is 0 left of column `start`.
    fn schur_row(&self, i: usize, start: usize) -> Vec<R::Elem> {
        let cols = self.a.shape().1;
        let positions: Vec<usize> = (start..cols).collect();
        let mut row = vec![self.field.zero(); start];
        row.extend((start..cols).map(|j| self.a.at(i, j).clone()));
        let factors: Vec<&R::Elem> = self.columns.iter().map(|column| &column[i]).collect();
        self.field
            .subtract(&mut row, &factors, &self.stored_rows, &positions);
        row
    }

    /// A Schur complement times the last minor holds the minors that border it.
    fn into_factors(mut self) -> Vec<Matrix<R::Elem>> {
        let (rows, cols) = self.a.shape();
        for k in 0..self.pivots.len() {
            scale(self.field, &mut self.columns[k], &self.minors[k]);
            scale(self.field, &mut self.rows[k], &self.minors[k + 1]);
        }
        vec![
            stacked(self.columns, rows).transpose(),
            stacked(self.rows, cols),
        ]
    }

    /// By back substitution.
    fn reduced_rows(&self, settings: &Settings) -> Result<Matrix<R::Elem>> {
        let rank = self.pivots.len();
        let pivot_cols: Vec<usize> = self.pivots.iter().map(|pivot| pivot.1).collect();
        let free = complement(self.a.shape().1, &pivot_cols);
        let positions = all_positions(free.len());
        let mut stored = self.field.lines(free.len(), rank);
        let mut reduced = Vec::new();
        for (k, row) in self.rows.iter().enumerate().rev() {
            settings.report("back substitution", rank - k, rank)?;
            let mut own: Vec<R::Elem> = free.iter().map(|&j| row[j].clone()).collect();
            let factors: Vec<&R::Elem> =
                pivot_cols[k + 1..].iter().rev().map(|&j| &row[j]).collect();
            self.field.subtract(&mut own, &factors, &stored, &positions);
            self.field.push(&mut stored, &own);
            reduced.push(own);
        }
        reduced.reverse();
        Ok(stacked(reduced, free.len()))
    }

    fn rest(&self, settings: &Settings) -> Result<Matrix<R::Elem>> {
        let limit = self.a.first.cols();
        let mut rest = Vec::new();
        for &i in &self.waiting {
            settings.check_cancelled()?;
            rest.push(self.schur_row(i, limit).split_off(limit));
        }
        Ok(stacked(rest, self.a.shape().1 - limit))
    }
}

fn stacked<E>(lines: Vec<Vec<E>>, length: usize) -> Matrix<E> {
    let count = lines.len();
    let mut entries = Vec::with_capacity(count * length);
    for mut line in lines {
        entries.append(&mut line);
    }
    Matrix::from_vec(count, length, entries)
}
