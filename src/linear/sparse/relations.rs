//! Vectors as combinations of the first independent ones.
//!
//! An image may choose the basis, since what is independent there is independent. Each other vector is then written
//! exactly as a combination of those before it, which proves the choice and the rank.

use super::accumulator::Accumulator;
use super::basis::Basis;
use super::effort::{Effort, Outcome};
use super::field::SparseField;
use super::lines::Lines;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::make_vector_primitive;
use crate::matrix::complement;
use crate::matrix::pattern::Pattern;
use crate::matrix::sparse::{Line, Sparse, placed, places, renamed};
use crate::ring::Field;
use crate::ring::internals::Internals;

pub(super) struct Relations<E> {
    /// In increasing order.
    pub independent: Vec<usize>,
    /// Each of the others, and the combination that it is.
    pub dependent: Vec<(usize, Line<E>)>,
    /// The combinations that give the targets, unless one of those lies outside the span.
    pub targets: Option<Vec<Line<E>>>,
}

/// For the rows of `vectors`. `None` if the field declines.
pub(super) fn relations<F: SparseField>(
    field: &F,
    vectors: &Sparse<F::Elem>,
    targets: &[Line<F::Elem>],
    effort: Effort<'_>,
) -> Result<Option<Relations<F::Elem>>> {
    first_lucky(
        |attempt| match field.first_basis(vectors, attempt, effort)? {
            Outcome::Found(basis) => on_basis(field, vectors, targets, &basis, attempt, effort),
            Outcome::Unlucky => Ok(Outcome::Unlucky),
            Outcome::Declined => Ok(Outcome::Declined),
        },
    )
}

/// `None` if an attempt declines.
pub(super) fn first_lucky<T>(try_once: impl Fn(usize) -> Result<Outcome<T>>) -> Result<Option<T>> {
    let mut attempt = 0;
    loop {
        match try_once(attempt)? {
            Outcome::Found(found) => return Ok(Some(found)),
            Outcome::Declined => return Ok(None),
            Outcome::Unlucky => attempt += 1,
        }
    }
}

fn on_basis<F: SparseField>(
    field: &F,
    vectors: &Sparse<F::Elem>,
    targets: &[Line<F::Elem>],
    basis: &Basis,
    attempt: usize,
    effort: Effort<'_>,
) -> Result<Outcome<Relations<F::Elem>>> {
    let others = complement(vectors.rows.len(), &basis.rows);
    let wanted: Vec<&Line<F::Elem>> = others
        .iter()
        .map(|&i| &vectors.rows[i])
        .chain(targets)
        .collect();
    let mut combinations = Vec::new();
    if !wanted.is_empty() {
        combinations = match field.solve_system(
            &basis.system(vectors, wanted.iter().copied()),
            attempt,
            effort,
        )? {
            Outcome::Found(found) => found
                .into_iter()
                .map(|line| renamed(line, &basis.rows))
                .collect(),
            Outcome::Unlucky => return Ok(Outcome::Unlucky),
            Outcome::Declined => return Ok(Outcome::Declined),
        };
    }

    let unchecked_cols = complement(vectors.cols, &basis.cols);
    let failures = first_failures(
        field,
        vectors,
        &unchecked_cols,
        &wanted,
        &combinations,
        effort.settings,
    )?;
    let of_targets = combinations.split_off(others.len());
    let dependent: Vec<(usize, Line<F::Elem>)> = others.into_iter().zip(combinations).collect();
    let (failures_of_vectors, failures_of_targets) = failures.split_at(dependent.len());
    let looks_ahead =
        |(own, line): &(usize, Line<F::Elem>)| line.last().is_some_and(|last| last.0 > *own);
    if failures_of_vectors.iter().any(Option::is_some) || dependent.iter().any(looks_ahead) {
        return Ok(Outcome::Unlucky);
    }
    let mut independent = basis.rows.clone();
    independent.sort_unstable();
    Ok(Outcome::Found(Relations {
        independent,
        dependent,
        targets: failures_of_targets
            .iter()
            .all(Option::is_none)
            .then_some(of_targets),
    }))
}

/// For each target, the first of the columns `cols` in which its combination of the `vectors` differs from it.
pub(super) fn first_failures<F: Field>(
    field: &F,
    vectors: &Sparse<F::Elem>,
    cols: &[usize],
    targets: &[&Line<F::Elem>],
    combinations: &[Line<F::Elem>],
    settings: &Settings,
) -> Result<Vec<Option<usize>>> {
    if cols.is_empty() {
        return Ok(vec![None; targets.len()]);
    }
    let places = places(vectors.cols, cols);
    let rows: Vec<Line<F::Elem>> = vectors
        .rows
        .iter()
        .map(|row| placed(row, &places))
        .collect();
    let are_numbers = field.variable_count() == 0;
    let lines = Lines {
        count: targets.len(),
        stage: "proof by substitution",
        purpose: "the proof",
        workspace: &|| Accumulator::new(field, cols.len()),
    };
    let differences = lines.compute(field, settings, &|sum, t| {
        let mut factors: Vec<F::Elem> = combinations[t]
            .iter()
            .map(|entry| entry.1.clone())
            .collect();
        factors.push(field.neg(&field.one()));
        // Numbers share their denominator, and without it their sums need no gcds.
        if are_numbers {
            make_vector_primitive(field, &mut factors);
        }
        for ((k, _), factor) in combinations[t].iter().zip(&factors) {
            sum.add_multiple(field, factor, &rows[*k]);
        }
        sum.add_multiple(
            field,
            &factors[factors.len() - 1],
            &placed(targets[t], &places),
        );
        let mut difference = sum.drain(field);
        difference.truncate(1);
        Ok(difference)
    })?;
    Ok(differences
        .iter()
        .map(|line| line.first().map(|entry| cols[entry.0]))
        .collect())
}

/// Whether the pattern of `a` allows no higher rank.
pub(super) fn is_highest_rank<E>(a: &Sparse<E>, rank: usize) -> bool {
    rank == a.shorter_side() || rank == Pattern::of_sparse(a).structural_rank()
}

/// The rank, with a relation for each line that the shorter side has too many.
pub(super) fn rank_by_relations<F: SparseField>(
    field: &F,
    a: Sparse<F::Elem>,
    effort: Effort<'_>,
) -> Result<Option<usize>> {
    Ok(relations(field, &a.into_wide(), &[], effort)?.map(|found| found.independent.len()))
}
