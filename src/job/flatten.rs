//! The way between matrices over a built-in ring and the modular engine's plain numbers.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::layout::{Layout, Needs, PlainRow, clear_rows, lay_out, lay_out_plain};
use crate::base::integer::Integer;
use crate::base::parallel::{self, lock};
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Matrix};
use crate::modular::engine::basis::Basis;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::modular::engine::task::{Run, Values};
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::terms::{Cover, Term, integer_of, sum_of, terms_of};

/// A matrix for the engine, and how to read the engine's values back.
pub(crate) struct Flattened<'c, E> {
    pub matrix: FlatMatrix,
    /// What each row was multiplied by; empty if all are 1.
    pub scales: Vec<E>,
    /// The power of the single variable that stands for each variable.
    spacing: Vec<usize>,
    /// What the values are still to be mapped down from.
    cover: Option<&'c dyn Cover>,
}

/// For entries whose coefficients are machine integers.
pub(super) fn flatten_small<R: Ring>(
    ring: &R,
    a: &Joined<'_, R::Elem>,
    needs: Needs,
) -> Option<Flattened<'static, R::Elem>> {
    let structure = ring.structure()?;
    let variables = structure.variables.len();
    let basis = structure.coefficients.basis_for([])?;
    let (rows, cols) = a.shape();
    let Layout { matrix, spacing } = if variables == 0 {
        let coefficients = Coordinates::Small(small_integers(ring, a)?);
        Layout {
            matrix: FlatMatrix {
                rows,
                cols,
                length: 1,
                basis,
                coefficients,
            },
            spacing: Vec::new(),
        }
    } else {
        let mut plain = Vec::with_capacity(rows);
        for i in 0..rows {
            let mut row = PlainRow::default();
            for j in 0..cols {
                ring.plain_terms(a.at(i, j), &mut row.terms)?;
                row.ends.push(row.terms.coefficients.len());
            }
            plain.push(row);
        }
        lay_out_plain(&plain, cols, basis, variables, needs)?
    };
    Some(Flattened {
        matrix,
        scales: Vec::new(),
        spacing,
        cover: None,
    })
}

pub(crate) fn small_integers<R: Ring>(ring: &R, a: &Joined<'_, R::Elem>) -> Option<Vec<i64>> {
    let (rows, cols) = a.shape();
    let mut values = vec![0; rows * cols];
    let is_large = AtomicBool::new(false);
    parallel::chunks(
        &mut values,
        cols,
        rows * cols > tuning().threaded_copy_words,
        &|i, row| {
            for (j, value) in row.iter_mut().enumerate() {
                match ring.small(a.at(i, j)) {
                    Some(small) => *value = small,
                    None => return is_large.store(true, Relaxed),
                }
            }
        },
    );
    (!is_large.into_inner()).then_some(values)
}

fn long_integers<R: Ring>(ring: &R, a: &Joined<'_, R::Elem>) -> Option<FlatMatrix> {
    let (rows, cols) = a.shape();
    let mut values = vec![Integer::ZERO; rows * cols];
    let has_fraction = AtomicBool::new(false);
    parallel::chunks(&mut values, cols, rows * cols > 1024, &|i, row| {
        let mut terms = Vec::new();
        for (j, value) in row.iter_mut().enumerate() {
            match integer_of(ring, a.at(i, j), &mut terms) {
                Some(integer) => *value = integer,
                None => return has_fraction.store(true, Relaxed),
            }
        }
    });
    if has_fraction.into_inner() {
        return None;
    }
    let coefficients = match values.iter().map(Integer::to_i64).collect() {
        Some(small) => Coordinates::Small(small),
        None => Coordinates::Large(values),
    };
    Some(FlatMatrix {
        rows,
        cols,
        length: 1,
        basis: Default::default(),
        coefficients,
    })
}

pub(super) fn flatten<R: Ring>(
    ring: &R,
    a: &Joined<'_, R::Elem>,
    needs: Needs,
) -> Option<Flattened<'static, R::Elem>> {
    let structure = ring.structure()?;
    if structure.variables.is_empty()
        && structure.coefficients.is_rational()
        && let Some(matrix) = long_integers(ring, a)
    {
        return Some(Flattened {
            matrix,
            scales: Vec::new(),
            spacing: Vec::new(),
            cover: None,
        });
    }
    let entries = terms_of_entries(ring, a)?;
    let basis = structure
        .coefficients
        .basis_for(entries.entries().iter().flatten())?;
    of_terms(ring, entries, basis, None, needs)
}

/// With the generators of the coefficients as further variables.
pub(super) fn flatten_covered<'c, R: Ring>(
    ring: &R,
    a: &Joined<'_, R::Elem>,
    cover: &'c dyn Cover,
    needs: Needs,
) -> Option<Flattened<'c, R::Elem>> {
    let mut entries = terms_of_entries(ring, a)?;
    for term in entries.entries_mut().iter_mut().flatten() {
        cover.raise(term);
    }
    let basis = cover
        .modulus()
        .map_or_else(Basis::default, Basis::of_residues);
    of_terms(ring, entries, basis, Some(cover), needs)
}

fn terms_of_entries<R: Ring>(ring: &R, a: &Joined<'_, R::Elem>) -> Option<Matrix<Vec<Term>>> {
    let (rows, cols) = a.shape();
    let entries = parallel::map(rows * cols, rows * cols > 256, &|at| {
        terms_of(ring, a.at(at / cols, at % cols))
    });
    Some(Matrix::from_vec(
        rows,
        cols,
        entries.into_iter().collect::<Option<_>>()?,
    ))
}

fn of_terms<'c, R: Ring>(
    ring: &R,
    mut entries: Matrix<Vec<Term>>,
    basis: Basis,
    cover: Option<&'c dyn Cover>,
    needs: Needs,
) -> Option<Flattened<'c, R::Elem>> {
    let own = ring.variable_count();
    let variables = own + cover.map_or(0, Cover::generators);
    let mut scales = Vec::new();
    for mut scale in clear_rows(&mut entries, variables, needs.uniform) {
        scale.powers.truncate(own);
        scales.push(sum_of(ring, vec![scale])?);
    }
    let Layout { matrix, spacing } = lay_out(entries, basis, variables, needs)?;
    Some(Flattened {
        matrix,
        scales,
        spacing,
        cover,
    })
}

impl<E: Send + Sync> Flattened<'_, E> {
    /// The same coefficients, taken as integers.
    pub fn over_integers(&self) -> Self {
        Self {
            matrix: self.matrix.over_integers(),
            scales: Vec::new(),
            spacing: self.spacing.clone(),
            cover: self.cover,
        }
    }

    /// The engine's values as elements of the ring, one after another.
    pub fn elements<R: Ring<Elem = E>>(&self, ring: &R, values: Values) -> Vec<E> {
        if self.spacing.is_empty() && self.matrix.stride() == 1 {
            let mut elements =
                Vec::with_capacity(values.runs.iter().map(|run| run.coefficients.len()).sum());
            for run in values.runs {
                elements.extend(
                    run.coefficients
                        .into_iter()
                        .map(|value| ring.integer(value)),
                );
            }
            return elements;
        }
        let runs: Vec<Mutex<Run>> = values.runs.into_iter().map(Mutex::new).collect();
        let elements = parallel::map(runs.len(), runs.len() > 1, &|k| {
            let mut run = std::mem::take(&mut *lock(&runs[k]));
            let exponents = self.exponents(run.length);
            let mut elements = Vec::new();
            for coefficients in run.coefficients.chunks_mut(run.length) {
                elements.push(self.element(ring, &exponents, coefficients));
            }
            elements
        });
        elements.into_iter().flatten().collect()
    }

    /// Those of the variables, for each of so many coefficients.
    fn exponents(&self, length: usize) -> Matrix<u64> {
        let mut exponents = Matrix::filled(length, self.spacing.len(), 0);
        for index in 0..length {
            let mut rest = index / self.matrix.basis.degree();
            for (exponent, step) in exponents.row_mut(index).iter_mut().zip(&self.spacing) {
                *exponent = (rest / step) as u64;
                rest %= step;
            }
        }
        exponents
    }

    /// Uses the coefficients up.
    fn element<R: Ring<Elem = E>>(
        &self,
        ring: &R,
        exponents: &Matrix<u64>,
        coefficients: &mut [Integer],
    ) -> E {
        let basis = &self.matrix.basis;
        let indices: Vec<usize> = (0..coefficients.len())
            .rev()
            .filter(|&k| !coefficients[k].is_zero())
            .collect();
        let mut nonzero: Vec<Integer> = indices
            .iter()
            .map(|&k| std::mem::take(&mut coefficients[k]))
            .collect();
        if basis.degree() == 1 && self.cover.is_none() {
            let mut own = Vec::with_capacity(indices.len() * exponents.cols());
            for &index in &indices {
                own.extend(exponents.row(index).iter().copied());
            }
            if let Some(element) = ring.of_plain_terms(&own, &mut nonzero) {
                return element;
            }
        }
        let mut terms = Vec::with_capacity(indices.len());
        for (index, coefficient) in indices.into_iter().zip(nonzero) {
            terms.push(Term {
                powers: exponents
                    .row(index)
                    .iter()
                    .map(|&exponent| exponent as i64)
                    .collect(),
                element: basis.element(index % basis.degree()),
                ..Term::constant(coefficient)
            });
        }
        if let Some(cover) = self.cover {
            terms = cover.lower(terms);
        }
        sum_of(ring, terms).expect("a minor lies in the ring")
    }
}
