//! Where the coefficients of a matrix go in the engine's flat form.
//!
//! Each row is cleared of denominators and negative powers, and several variables become powers of
//! one (Kronecker's substitution), far enough apart that no result mixes them.

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::Matrix;
use crate::modular::engine::basis::Basis;
use crate::modular::engine::flat::{Coordinates, FlatMatrix};
use crate::plan::{Interpolation, interpolation_pays};
use crate::ring::ZZ;
use crate::ring::dense::lcm;
use crate::ring::terms::{PlainTerms, Powers, Term};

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

/// A flat matrix, and the power of its single variable that stands for each variable.
pub(super) struct Layout {
    pub matrix: FlatMatrix,
    pub spacing: Vec<usize>,
}

/// The spacing, if interpolation pays. `degrees` has those of each row in each variable.
fn spacing_for(
    degrees: &Matrix<u64>,
    cols: usize,
    terms: usize,
    needs: Needs,
) -> Option<Vec<usize>> {
    let (rows, variables) = degrees.shape();
    let mut spacing = vec![0; variables];
    let mut points = 1.0;
    for v in (0..variables).rev() {
        let mut own: Vec<u64> = (0..rows).map(|i| degrees[(i, v)]).collect();
        own.sort_unstable();
        spacing[v] = points as usize;
        points *= 1.0 + own.iter().rev().take(needs.factors).sum::<u64>() as f64;
    }
    let facts = Interpolation {
        points,
        variables,
        terms_per_line: terms as f64 / rows.min(cols).max(1) as f64,
        factors: needs.factors,
        side: needs.side,
        insist: needs.insist,
    };
    interpolation_pays(&facts, tuning()).then_some(spacing)
}

/// The number of coefficients, unless nearly all would be 0.
fn dense_count(entries: usize, stride: usize, terms: usize) -> Option<usize> {
    entries
        .checked_mul(stride)
        .filter(|&count| count <= 64 * terms + (1 << 24))
}

/// The terms of a row, and where those of each entry end.
#[derive(Default)]
pub(super) struct PlainRow {
    pub terms: PlainTerms,
    pub ends: Vec<usize>,
}

pub(super) fn lay_out_plain(
    rows: &[PlainRow],
    cols: usize,
    basis: Basis,
    variables: usize,
    needs: Needs,
) -> Option<Layout> {
    let mut degrees = Matrix::filled(rows.len(), variables, 0);
    for (i, row) in rows.iter().enumerate() {
        for (v, degree) in degrees.row_mut(i).iter_mut().enumerate() {
            *degree = row
                .terms
                .exponents
                .iter()
                .skip(v)
                .step_by(variables)
                .copied()
                .max()
                .unwrap_or(0);
        }
    }
    let terms = rows.iter().map(|row| row.terms.coefficients.len()).sum();
    let spacing = spacing_for(&degrees, cols, terms, needs)?;
    let power = |exponents: &[u64]| -> usize {
        exponents
            .iter()
            .zip(&spacing)
            .map(|(&e, step)| e as usize * step)
            .sum()
    };

    let mut length = 1;
    for row in rows {
        for exponents in row.terms.exponents.chunks_exact(variables) {
            length = length.max(1 + power(exponents));
        }
    }
    let mut values = vec![0; dense_count(rows.len() * cols, length, terms)?];
    for (i, row) in rows.iter().enumerate() {
        let mut start = 0;
        for (j, &end) in row.ends.iter().enumerate() {
            let entry = &mut values[(i * cols + j) * length..];
            for t in start..end {
                entry[power(&row.terms.exponents[t * variables..][..variables])] =
                    row.terms.coefficients[t];
            }
            start = end;
        }
    }
    let matrix = FlatMatrix {
        rows: rows.len(),
        cols,
        length,
        basis,
        coefficients: Coordinates::Small(values),
    };
    Some(Layout { matrix, spacing })
}

/// Multiplies each row by a term that clears it, and returns those terms, or none if all are 1.
pub(super) fn clear_rows(
    entries: &mut Matrix<Vec<Term>>,
    variables: usize,
    uniform: bool,
) -> Vec<Term> {
    let (rows, cols) = entries.shape();
    let wide = rows * cols > 64;
    let scales = if uniform {
        vec![clearing_term(entries.entries().iter().flatten(), variables); rows]
    } else {
        parallel::map(rows, wide, &|i| {
            clearing_term(entries.row(i).iter().flatten(), variables)
        })
    };
    let is_one =
        |scale: &Term| scale.numerator.is_one() && scale.powers.iter().all(|&power| power == 0);
    if scales.iter().all(is_one) {
        return Vec::new();
    }
    parallel::chunks(entries.entries_mut(), cols, wide, &|i, row| {
        for term in row.iter_mut().flatten() {
            for (power, raise) in term.powers.iter_mut().zip(&scales[i].powers) {
                *power += raise;
            }
            if !scales[i].numerator.is_one() {
                term.numerator *= scales[i].numerator.div_euclid(&term.denominator);
            }
        }
    });
    scales
}

/// For rows that are cleared.
pub(super) fn lay_out(
    entries: Matrix<Vec<Term>>,
    basis: Basis,
    variables: usize,
    needs: Needs,
) -> Option<Layout> {
    let (rows, cols) = entries.shape();
    let mut degrees = Matrix::filled(rows, variables, 0);
    for i in 0..rows {
        for term in entries.row(i).iter().flatten() {
            for (degree, &power) in degrees.row_mut(i).iter_mut().zip(&term.powers) {
                *degree = (power as u64).max(*degree);
            }
        }
    }
    let terms = entries.entries().iter().map(Vec::len).sum();
    let spacing = spacing_for(&degrees, cols, terms, needs)?;
    let power = |term: &Term| -> usize {
        term.powers
            .iter()
            .zip(&spacing)
            .map(|(&e, step)| e as usize * step)
            .sum()
    };

    let all_terms = || entries.entries().iter().flatten();
    let length = 1 + all_terms().map(power).max().unwrap_or(0);
    let count = dense_count(rows * cols, length * basis.degree(), terms)?;
    let mut coefficients = if all_terms().all(|term| term.numerator.to_i64().is_some()) {
        Coordinates::Small(vec![0; count])
    } else {
        Coordinates::Large(vec![Integer::ZERO; count])
    };
    for (at, entry) in entries.into_entries().into_iter().enumerate() {
        for term in entry {
            let index =
                (at * length + power(&term)) * basis.degree() + basis.position(term.element);
            match &mut coefficients {
                Coordinates::Small(values) => values[index] = term.numerator.to_i64()?,
                Coordinates::Large(values) => values[index] = term.numerator,
            }
        }
    }
    Some(Layout {
        matrix: FlatMatrix {
            rows,
            cols,
            length,
            basis,
            coefficients,
        },
        spacing,
    })
}
