//! The way between matrices over a built-in ring and the modular engine's plain numbers.
//!
//! Each row is cleared of denominators and negative powers, and several variables become powers of
//! one (Kronecker's substitution), far enough apart that no result mixes them.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::basis::Basis;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::modular::engine::task::{Run, Values};
use crate::plan::{Interpolation, interpolation_pays};
use crate::ring::dense::lcm;
use crate::ring::internals::Internals;
use crate::ring::terms::{Powers, Term, sum_of, terms_of};
use crate::ring::{Ring, ZZ};

/// A matrix for the engine, and how to read the engine's values back.
pub(crate) struct Flattened<E> {
    pub matrix: FlatMatrix,
    /// What each row was multiplied by; empty if all are 1.
    pub scales: Vec<E>,
    /// The power of the single variable that stands for each variable.
    spacing: Vec<usize>,
}

/// What a computation needs of the flat form.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    /// The most entries, from distinct rows, that are multiplied together.
    pub factors: usize,
    /// The side of the square matrix on which elimination costs as much.
    pub side: usize,
    /// Whether all rows must be scaled alike.
    pub uniform: bool,
    /// Whether to go ahead where arithmetic in the ring looks cheaper.
    pub insist: bool,
}

/// The least multiplier that leaves integer coefficients and no negative power.
fn clearing_term<'a>(terms: impl Iterator<Item = &'a Term>, variables: usize) -> Term {
    let mut scale = Term {
        powers: Powers::from_elem(0, variables),
        ..Term::constant(Integer::ONE)
    };
    for term in terms {
        for (raise, power) in scale.powers.iter_mut().zip(&term.powers) {
            *raise = (-power).max(*raise);
        }
        if !term.denominator.is_one() && scale.numerator.div_exact(&term.denominator).is_none() {
            scale.numerator = lcm(&ZZ, &scale.numerator, &term.denominator);
        }
    }
    scale
}

pub(crate) fn flatten_small<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Flattened<R::Elem>> {
    let structure = ring
        .structure()
        .filter(|structure| structure.variables.is_empty())?;
    const CHUNK: usize = 1 << 14;
    let mut values = vec![0; a.entries().len()];
    let large = AtomicBool::new(false);
    parallel::chunks(&mut values, CHUNK, true, &|k, values| {
        for (value, entry) in values.iter_mut().zip(&a.entries()[k * CHUNK..]) {
            match ring.small(entry) {
                Some(small) => *value = small,
                None => return large.store(true, Relaxed),
            }
        }
    });
    if large.into_inner() {
        return None;
    }
    let basis = structure.coefficients.basis_for([])?;
    let matrix = FlatMatrix {
        rows: a.rows(),
        cols: a.cols(),
        length: 1,
        basis,
        coefficients: Coordinates::Small(values),
    };
    Some(Flattened {
        matrix,
        scales: Vec::new(),
        spacing: Vec::new(),
    })
}

pub(crate) fn flatten<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    needs: Needs,
) -> Option<Flattened<R::Elem>> {
    let structure = ring.structure()?;
    let wide = a.entries().len() > 256;
    let entries = parallel::map(a.entries().len(), wide, &|at| {
        terms_of(ring, &a.entries()[at])
    });
    let entries = Matrix::from_vec(
        a.rows(),
        a.cols(),
        entries.into_iter().collect::<Option<_>>()?,
    );
    let basis = structure
        .coefficients
        .basis_for(entries.entries().iter().flatten())?;
    let (matrix, scales, spacing) = lay_out(entries, basis, structure.variables.len(), needs)?;
    Some(Flattened {
        matrix,
        scales: scales
            .into_iter()
            .map(|scale| sum_of(ring, vec![scale]))
            .collect::<Option<_>>()?,
        spacing,
    })
}

fn lay_out(
    mut entries: Matrix<Vec<Term>>,
    basis: Basis,
    variables: usize,
    needs: Needs,
) -> Option<(FlatMatrix, Vec<Term>, Vec<usize>)> {
    let (rows, cols) = entries.shape();
    let degree = basis.degree();
    let mut scales: Vec<Term> = match needs.uniform {
        true => vec![clearing_term(entries.entries().iter().flatten(), variables); rows],
        false => parallel::map(rows, rows * cols > 64, &|i| {
            clearing_term(entries.row(i).iter().flatten(), variables)
        }),
    };
    parallel::chunks(entries.entries_mut(), cols, rows * cols > 64, &|i, row| {
        for term in row.iter_mut().flatten() {
            for (power, raise) in term.powers.iter_mut().zip(&scales[i].powers) {
                *power += raise;
            }
            if !scales[i].numerator.is_one() {
                term.numerator *= scales[i].numerator.div_euclid(&term.denominator);
            }
        }
    });
    if scales
        .iter()
        .all(|scale| scale.numerator.is_one() && scale.powers.iter().all(|&power| power == 0))
    {
        scales.clear();
    }

    let mut spacing = vec![0; variables];
    let mut points = 1.0;
    for v in (0..variables).rev() {
        let highest = |i: usize| {
            entries
                .row(i)
                .iter()
                .flatten()
                .map(|term| term.powers[v])
                .max()
                .unwrap_or(0)
        };
        let mut degrees: Vec<i64> = (0..rows).map(highest).collect();
        degrees.sort_unstable();
        spacing[v] = points as usize;
        points *= 1.0 + degrees.iter().rev().take(needs.factors).sum::<i64>() as f64;
    }
    let terms: usize = entries.entries().iter().map(Vec::len).sum();
    let facts = Interpolation {
        points,
        variables,
        terms_per_line: terms as f64 / rows.min(cols).max(1) as f64,
        factors: needs.factors,
        side: needs.side,
        insist: needs.insist,
    };
    if !interpolation_pays(&facts, tuning()) {
        return None;
    }

    let power = |term: &Term| {
        term.powers
            .iter()
            .zip(&spacing)
            .map(|(&power, step)| power as usize * step)
            .sum::<usize>()
    };
    let length = 1 + entries
        .entries()
        .iter()
        .flatten()
        .map(power)
        .max()
        .unwrap_or(0);
    let count = (rows * cols)
        .checked_mul(length * degree)
        .filter(|&count| count <= 64 * terms + (1 << 24))?;
    let small = entries
        .entries()
        .iter()
        .flatten()
        .all(|term| term.numerator.to_i64().is_some());
    let mut coefficients = if small {
        Coordinates::Small(vec![0; count])
    } else {
        Coordinates::Large(vec![Integer::ZERO; count])
    };
    for (at, entry) in entries.into_entries().into_iter().enumerate() {
        for term in entry {
            let index = (at * length + power(&term)) * degree + basis.position(term.element);
            match &mut coefficients {
                Coordinates::Small(values) => values[index] = term.numerator.to_i64()?,
                Coordinates::Large(values) => values[index] = term.numerator,
            }
        }
    }
    Some((
        FlatMatrix {
            rows,
            cols,
            length,
            basis,
            coefficients,
        },
        scales,
        spacing,
    ))
}

impl<E: Send + Sync> Flattened<E> {
    /// The same coefficients, taken as integers.
    pub fn over_integers(&self) -> Self {
        Self {
            matrix: FlatMatrix {
                basis: Basis::default(),
                ..self.matrix.clone()
            },
            scales: Vec::new(),
            spacing: self.spacing.clone(),
        }
    }

    /// The engine's values as elements of the ring, one after another.
    pub fn elements<R: Ring<Elem = E>>(&self, ring: &R, values: Values) -> Vec<E> {
        let mut runs = values.runs;
        if self.spacing.is_empty() && self.matrix.stride() == 1 {
            let mut elements =
                Vec::with_capacity(runs.iter().map(|run| run.coefficients.len()).sum());
            for run in runs {
                elements.extend(
                    run.coefficients
                        .into_iter()
                        .map(|value| ring.integer(value)),
                );
            }
            return elements;
        }
        let slots: Vec<_> = runs
            .iter_mut()
            .map(|run| std::sync::Mutex::new(std::mem::take(run)))
            .collect();
        let elements = parallel::map(slots.len(), slots.len() > 2, &|k| {
            let Run {
                length,
                mut coefficients,
            } = std::mem::take(&mut *parallel::lock(&slots[k]));
            let element = |coefficients: &mut [Integer]| {
                sum_of(ring, self.terms(coefficients)).expect("a minor lies in the ring")
            };
            coefficients
                .chunks_mut(length)
                .map(element)
                .collect::<Vec<_>>()
        });
        elements.into_iter().flatten().collect()
    }

    fn terms(&self, coefficients: &mut [Integer]) -> Vec<Term> {
        let basis = &self.matrix.basis;
        let degree = basis.degree();
        let term = |(index, coefficient): (usize, &mut Integer)| {
            let mut rest = index / degree;
            let powers = self.spacing.iter().map(|step| {
                let power = rest / step;
                rest %= step;
                power as i64
            });
            Term {
                powers: powers.collect(),
                element: basis.element(index % degree),
                ..Term::constant(std::mem::take(coefficient))
            }
        };
        coefficients
            .iter_mut()
            .enumerate()
            .rev()
            .filter(|(_, c)| !c.is_zero())
            .map(term)
            .collect()
    }
}
