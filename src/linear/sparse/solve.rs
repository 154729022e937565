//! Solutions, kernels and echelon forms, from the relations among the columns. Each is `None` if the field declines.

use super::effort::{Effort, Outcome};
use super::field::SparseField;
use super::ldu::Wanted;
use super::product::mul;
use super::relations::{Relations, first_failures, first_lucky, relations};
use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::linear::make_vector_primitive;
use crate::matrix::complement;
use crate::matrix::sparse::{Line, Sparse, renamed};
use crate::ring::Field;
use crate::ring::internals::Internals;

/// A vector of the kernel for each column without a pivot, which is its last entry.
fn kernel_vectors<F: Field>(field: &F, dependent: &[(usize, Line<F::Elem>)]) -> Vec<Line<F::Elem>> {
    parallel::map(dependent.len(), true, &|t| {
        let (own, combination) = &dependent[t];
        let mut values: Vec<F::Elem> = combination
            .iter()
            .map(|(_, factor)| field.neg(factor))
            .collect();
        values.push(field.one());
        make_vector_primitive(field, &mut values);
        combination
            .iter()
            .map(|entry| entry.0)
            .chain([*own])
            .zip(values)
            .collect()
    })
}

/// The canonical basis, one vector a line.
pub(crate) fn kernel<F: SparseField>(
    field: &F,
    a: Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<Vec<Line<F::Elem>>>> {
    let found = relations(field, &a.into_transpose(), &[], effort)?;
    Ok(found.map(|found| kernel_vectors(field, &found.dependent)))
}

pub(crate) struct Solution<E> {
    /// The columns of the solution whose free unknowns are 0.
    pub particular: Vec<Line<E>>,
    pub kernel: Vec<Line<E>>,
}

pub(crate) fn solve<F: SparseField>(
    field: &F,
    a: Sparse<F::Elem>,
    b: Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<Solution<F::Elem>>> {
    let columns = a.into_transpose();
    let sides = b.into_transpose();
    let Some(found) = relations(field, &columns, &sides.rows, effort)? else {
        return Ok(None);
    };
    match found.targets {
        Some(particular) => Ok(Some(Solution {
            particular,
            kernel: kernel_vectors(field, &found.dependent),
        })),
        None => first_lucky(|attempt| contradiction(field, &columns, &sides, attempt, effort))?
            .map_or(Ok(None), Err),
    }
}

/// The first equation of an inconsistent system that contradicts those above it.
///
/// A solution of the first independent equations fails in it, and in none above. That it is a combination of
/// independent ones above it is then shown exactly.
fn contradiction<F: SparseField>(
    field: &F,
    columns: &Sparse<F::Elem>,
    sides: &Sparse<F::Elem>,
    attempt: usize,
    effort: Effort<'_>,
) -> Result<Outcome<Error>> {
    let equations = columns.transpose();
    let mut independent = match field.first_basis(&equations, attempt, effort)? {
        Outcome::Found(basis) => basis.rows,
        Outcome::Unlucky => return Ok(Outcome::Unlucky),
        Outcome::Declined => return Ok(Outcome::Declined),
    };
    independent.sort_unstable();
    let restricted =
        |lines: &Sparse<F::Elem>| lines.select(&Vec::from_iter(0..lines.rows.len()), &independent);
    let Some(found) = relations(field, &restricted(columns), &restricted(sides).rows, effort)?
    else {
        return Ok(Outcome::Declined);
    };
    let solutions = found
        .targets
        .expect("independent equations have a solution");
    let others = complement(equations.rows.len(), &independent);
    let targets: Vec<&Line<F::Elem>> = sides.rows.iter().collect();
    let failures = first_failures(
        field,
        columns,
        &others,
        &targets,
        &solutions,
        effort.settings,
    )?;
    let places = failures
        .into_iter()
        .zip(0..)
        .filter_map(|(equation, column)| Some((equation?, column)));
    let (equation, column) = places.min().expect("the system has no solution");

    independent.retain(|&i| i < equation);
    let above = equations.select_rows(&independent);
    Ok(
        match relations(field, &above, &equations.rows[equation..=equation], effort)? {
            Some(Relations {
                targets: Some(_), ..
            }) => Outcome::Found(Error::Inconsistent { equation, column }),
            Some(_) => Outcome::Unlucky,
            None => Outcome::Declined,
        },
    )
}

/// The nonzero rows of the reduced form, times `scale`.
fn reduced_rows<F: Field>(
    field: &F,
    found: &Relations<F::Elem>,
    scale: &F::Elem,
) -> Vec<Line<F::Elem>> {
    let mut rows: Vec<Line<F::Elem>> = found
        .independent
        .iter()
        .map(|&j| vec![(j, scale.clone())])
        .collect();
    for (own, combination) in &found.dependent {
        for (j, factor) in combination {
            let k = found.independent.partition_point(|pivot| pivot < j);
            rows[k].push((*own, field.mul(factor, scale)));
        }
    }
    rows
}

/// The nonzero rows of the form whose pivots are 1. It needs no canonical order of the rows.
pub(crate) fn reduced_form<F: SparseField>(
    field: &F,
    a: Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<Vec<Line<F::Elem>>>> {
    let found = relations(field, &a.into_transpose(), &[], effort)?;
    Ok(found.map(|found| reduced_rows(field, &found, &field.one())))
}

pub(crate) struct Echelon<E> {
    /// Its nonzero rows.
    pub form: Vec<Line<E>>,
    /// Empty unless it was asked for.
    pub transform: Vec<Line<E>>,
    /// The value of the pivots.
    pub scale: E,
}

/// As [`crate::linear::echelon`], or with `is_reduced` as [`crate::linear::reduced_echelon`].
pub(crate) fn echelon<F: SparseField>(
    field: &F,
    a: &Sparse<F::Elem>,
    is_reduced: bool,
    with_transform: bool,
    effort: Effort<'_>,
) -> Result<Option<Echelon<F::Elem>>> {
    let Some(mut canonical) = field.factors(a, Wanted::LastMinor, effort)? else {
        return Ok(None);
    };
    let rows: Vec<usize> = canonical.pivots.iter().map(|pivot| pivot.0).collect();
    let minor = canonical.minors.remove(0);
    // With long minors the transform is dense and long, which suits the engine.
    let is_long = field.weight(&minor) > tuning().short_fraction_weight;
    if with_transform && is_long && effort.may_decline {
        return Ok(None);
    }
    let scale = if is_reduced { field.one() } else { minor };
    let unit_count = if with_transform { rows.len() } else { 0 };
    let units: Vec<Line<F::Elem>> = (0..unit_count).map(|k| vec![(k, field.one())]).collect();
    let Some(found) = relations(
        field,
        &a.select_rows(&rows).into_transpose(),
        &units,
        effort,
    )?
    else {
        return Ok(None);
    };
    let form = reduced_rows(field, &found, &scale);
    if !with_transform {
        return Ok(Some(Echelon {
            form,
            transform: Vec::new(),
            scale,
        }));
    }

    // The inverse of the pivot block, times the scale, in the rows of A's columns and the columns of A's rows.
    let columns = found
        .targets
        .expect("independent equations have a solution");
    let inverse = Sparse {
        rows: columns,
        cols: a.cols,
    }
    .into_transpose();
    let scaled = inverse.map(|entry| Some(field.mul(entry, &scale))).rows;
    let inverse = Sparse {
        rows: scaled
            .into_iter()
            .map(|line| renamed(line, &rows))
            .collect(),
        cols: a.rows.len(),
    };
    let mut transform = inverse.select_rows(&found.independent).rows;
    // Each other row cancels against the combination of pivot rows that it is.
    let others = complement(a.rows.len(), &rows);
    let negated = a.select_rows(&others).map(|entry| Some(field.neg(entry)));
    for (own, mut line) in others
        .into_iter()
        .zip(mul(field, &negated, &inverse, effort.settings)?)
    {
        line.push((own, scale.clone()));
        transform.push(line);
    }
    Ok(Some(Echelon {
        form,
        transform,
        scale,
    }))
}
