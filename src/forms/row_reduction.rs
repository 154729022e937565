//! Row reduction of polynomial matrices (Mulders and Storjohann 2003), for Popov and Birkhoff alike.
//!
//! A row is one vector, with the coefficient of `x^d` in column j at `(d + shift_j)·width + j`. Its
//! pivot is then its last nonzero entry, and multiplying by x moves it by `width`. All the steps that
//! clear one degree are found on that degree alone, and applied to the rest as one combination.

use std::collections::VecDeque;

use super::Basis;
use crate::base::error::Result;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, sorted};
use crate::ring::dense::{Shifted, trim};
use crate::ring::internals::Internals;
use crate::ring::{Field, Polynomial, Polynomials, inverse};

/// The shifted columns, and then columns that count only where those are zero.
type Row<E> = [Vec<E>; 2];

/// Where the leading term of a row is.
#[derive(Clone, Copy, PartialEq)]
struct Lead {
    part: usize,
    degree: usize,
}

struct Pivot<E> {
    row: Row<E>,
    degree: usize,
    inverse: E,
}

/// `factor·x^power` times the row whose pivot is in `column`.
struct Step<E> {
    column: usize,
    power: usize,
    factor: E,
}

struct Reducer<'a, K: Field> {
    field: &'a K,
    widths: [usize; 2],
    shift: Vec<usize>,
    /// By column.
    pivots: Vec<Option<Pivot<K::Elem>>>,
}

/// The Popov basis of the rows of `a`. Columns beyond the shift rank below all others.
pub(super) fn popov_basis<K: Field>(
    ring: &Polynomials<K>,
    a: &Matrix<Polynomial<K::Elem>>,
    shift: &[i64],
    with_cofactor: bool,
    settings: &Settings,
) -> Result<Basis<Polynomial<K::Elem>>> {
    let degree = a
        .entries()
        .iter()
        .filter_map(Polynomial::degree)
        .max()
        .unwrap_or(0);
    let widths = [shift.len(), a.cols() - shift.len()];
    let mut shift = compressed(shift, a.rows().min(shift.len()) * degree + 1);
    shift.resize(a.cols(), 0);
    let length = (shift.iter().max().unwrap_or(&0) + degree + 1) as f64;
    settings.reserve(
        length * 2.0 * (a.entries().len() * size_of::<K::Elem>()) as f64,
        "row reduction",
    )?;

    let pivots = (0..a.cols()).map(|_| None).collect();
    let mut reducer = Reducer {
        field: ring.coefficient_ring(),
        widths,
        shift,
        pivots,
    };
    reducer.make_weak_popov(a, settings)?;
    reducer.make_popov(settings)?;

    let rank = reducer.pivot_columns().len();
    let mut entries = Vec::with_capacity(rank * a.cols());
    for pivot in reducer.pivots.iter().flatten() {
        entries.extend(reducer.unpack(ring, &pivot.row));
    }
    let cofactor_rows = if with_cofactor { a.rows() } else { 0 };
    let mut cofactor = Vec::with_capacity(cofactor_rows * rank);
    for i in 0..cofactor_rows {
        settings.check_cancelled()?;
        cofactor.extend(reducer.quotients(a.row(i)));
    }
    Ok(Basis {
        rows: Matrix::from_vec(rank, a.cols(), entries),
        cofactor: Matrix::from_vec(cofactor_rows, rank, cofactor),
    })
}

/// A shift from 0 that gives the same form: gaps beyond every degree that can occur are alike.
fn compressed(shift: &[i64], widest_gap: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..shift.len()).collect();
    let mut result = vec![0; shift.len()];
    order.order_by_key(|&j| shift[j]);
    for pair in order.windows(2) {
        result[pair[1]] = result[pair[0]]
            + shift[pair[1]]
                .abs_diff(shift[pair[0]])
                .min(widest_gap as u64) as usize;
    }
    result
}

impl<K: Field> Reducer<'_, K> {
    /// Gives each row a pivot column of its own, by the paper's simple transformations of the first kind. Rows of low
    /// degree go first.
    fn make_weak_popov(
        &mut self,
        a: &Matrix<Polynomial<K::Elem>>,
        settings: &Settings,
    ) -> Result<()> {
        let packed = (0..a.rows()).map(|i| self.pack(a.row(i)));
        let rows = sorted(packed, &|row| row[0].len() as i64);
        let mut waiting = VecDeque::from(rows);
        while let Some(row) = waiting.pop_front() {
            settings.report("row reduction", a.rows() - waiting.len() - 1, a.rows())?;
            let Some(unfinished) = self.advance(row) else {
                continue;
            };
            // A row that is followed to its end alone gathers all the degree of a transform. In turns, rows share it.
            if self.widths[1] > 0 {
                waiting.push_back(unfinished);
            } else {
                waiting.push_front(unfinished);
            }
        }
        Ok(())
    }

    /// Makes each pivot the highest entry of its column, by those of the second kind. A row is reduced by lower ones,
    /// so those go first.
    fn make_popov(&mut self, settings: &Settings) -> Result<()> {
        let degree = |&j: &usize| {
            self.pivots[j]
                .as_ref()
                .map_or(0, |pivot| pivot.degree as i64)
        };
        let by_degree = sorted(self.pivot_columns(), &degree);
        let shifted_last = sorted(by_degree, &|&j| i64::from(j < self.widths[0]));
        for column in shifted_last {
            settings.check_cancelled()?;
            self.normalise(column);
        }
        Ok(())
    }

    fn pivot_columns(&self) -> Vec<usize> {
        (0..self.pivots.len())
            .filter(|&j| self.pivots[j].is_some())
            .collect()
    }

    /// The multiples of the basis rows that add up to a row of their span.
    fn quotients(&self, entries: &[Polynomial<K::Elem>]) -> Vec<Polynomial<K::Elem>> {
        let mut by_column = vec![Vec::new(); entries.len()];
        for step in self.reduce_fully(&mut self.pack(entries)) {
            let quotient = &mut by_column[step.column];
            if quotient.len() <= step.power {
                quotient.resize(step.power + 1, self.field.zero());
            }
            quotient[step.power] = step.factor;
        }
        self.pivot_columns()
            .into_iter()
            .map(|j| Polynomial(std::mem::take(&mut by_column[j])))
            .collect()
    }

    /// The part of a column, and the places of its coefficients there.
    fn places(&self, column: usize) -> (usize, impl Iterator<Item = usize>) {
        let part = usize::from(column >= self.widths[0]);
        let width = self.widths[part];
        let within_part = column - part * self.widths[0];
        let constant_term = self.shift[column] * width + within_part;
        (part, (constant_term..).step_by(width))
    }

    fn pack(&self, entries: &[Polynomial<K::Elem>]) -> Row<K::Elem> {
        let mut row = [Vec::new(), Vec::new()];
        for (column, entry) in entries.iter().enumerate() {
            let (part, places) = self.places(column);
            for (coefficient, at) in entry.0.iter().zip(places) {
                if row[part].len() <= at {
                    row[part].resize(at + 1, self.field.zero());
                }
                row[part][at] = coefficient.clone();
            }
        }
        row
    }

    fn unpack(&self, ring: &Polynomials<K>, row: &Row<K::Elem>) -> Vec<Polynomial<K::Elem>> {
        let mut entries = Vec::with_capacity(self.shift.len());
        for column in 0..self.shift.len() {
            let (part, places) = self.places(column);
            let coefficients = places.map_while(|at| row[part].get(at).cloned());
            entries.push(ring.polynomial(coefficients.collect()));
        }
        entries
    }

    /// The leading term, and its column.
    fn lead(&self, row: &Row<K::Elem>) -> Option<(Lead, usize)> {
        let part = row.iter().position(|part| !part.is_empty())?;
        let last = row[part].len() - 1;
        let width = self.widths[part];
        Some((
            Lead {
                part,
                degree: last / width,
            },
            part * self.widths[0] + last % width,
        ))
    }

    /// Clears one degree of `row` as far as the pivots allow: with `stop_early`, up to the first
    /// term that they cannot clear.
    fn reduce_degree(
        &self,
        row: &mut Row<K::Elem>,
        Lead { part, degree }: Lead,
        stop_early: bool,
    ) -> Vec<Step<K::Elem>> {
        let field = self.field;
        let width = self.widths[part];
        let mut layer: Vec<K::Elem> = row[part]
            .iter()
            .skip(degree * width)
            .take(width)
            .cloned()
            .collect();
        let mut steps = Vec::new();
        let mut terms = [Vec::new(), Vec::new()];
        for j in (0..layer.len()).rev() {
            if field.is_zero(&layer[j]) {
                continue;
            }
            let column = part * self.widths[0] + j;
            let Some(pivot) = self.pivots[column]
                .as_ref()
                .filter(|pivot| pivot.degree <= degree)
            else {
                if stop_early { break } else { continue }
            };
            let factor = field.mul(&layer[j], &pivot.inverse);
            let power = degree - pivot.degree;
            let pivot_layer = &pivot.row[part][pivot.degree * width..][..j];
            let multiple = Shifted {
                factor: factor.clone(),
                offset: 0,
                values: pivot_layer,
            };
            field.subtract_combination(&mut layer[..j], &[multiple]);
            for (t, values) in pivot
                .row
                .iter()
                .enumerate()
                .filter(|(_, values)| !values.is_empty())
            {
                terms[t].push(Shifted {
                    factor: factor.clone(),
                    offset: power * self.widths[t],
                    values: &values[..],
                });
            }
            steps.push(Step {
                column,
                power,
                factor,
            });
        }
        for (values, terms) in row.iter_mut().zip(terms) {
            let Some(end) = terms
                .iter()
                .map(|term| term.offset + term.values.len())
                .max()
            else {
                continue;
            };
            values.resize(values.len().max(end), field.zero());
            field.subtract_combination(&mut values[..end], &terms);
            trim(field, values);
        }
        steps
    }

    /// Clears the highest degree of `row`, unless it takes a pivot column on the way. Gives what is left to reduce: the
    /// rest of the row, or the one that had that column.
    fn advance(&mut self, mut row: Row<K::Elem>) -> Option<Row<K::Elem>> {
        let (start, _) = self.lead(&row)?;
        self.reduce_degree(&mut row, start, true);
        let (lead, column) = self.lead(&row)?;
        if lead != start {
            return Some(row);
        }
        let pivot = Pivot {
            inverse: inverse(self.field, &row[lead.part][row[lead.part].len() - 1]),
            row,
            degree: lead.degree,
        };
        self.pivots[column]
            .replace(pivot)
            .map(|displaced| displaced.row)
    }

    fn reduce_fully(&self, row: &mut Row<K::Elem>) -> Vec<Step<K::Elem>> {
        let mut steps = Vec::new();
        for part in (0..2).filter(|&part| self.widths[part] > 0) {
            for degree in (0..row[part].len().div_ceil(self.widths[part])).rev() {
                steps.extend(self.reduce_degree(row, Lead { part, degree }, false));
            }
        }
        steps
    }

    /// Makes a pivot 1, and reduces the rest of its row.
    fn normalise(&mut self, column: usize) {
        let Some(mut pivot) = self.pivots[column].take() else {
            return;
        };
        self.reduce_fully(&mut pivot.row);
        for entry in pivot.row.iter_mut().flatten() {
            *entry = self.field.mul(entry, &pivot.inverse);
        }
        self.pivots[column] = Some(Pivot {
            inverse: self.field.one(),
            ..pivot
        });
    }
}
