//! Whether an operation, and its check, take the nonzero entries alone or every cell.

use std::sync::Arc;

use super::AnyMatrix;
use super::answer::Answer;
use super::carrier::each;
use super::definition::{Definition, SparseWay};
use super::options::Options;
use super::value::Table;
use crate::base::error::{Error, Result};
use crate::base::settings::{Algorithm, Settings};
use crate::base::tuning::tuning;
use crate::linear::sparse::{Effort, can_sample, stays_sparse};
use crate::matrix::layout::cells;
use crate::matrix::sparse::Sparse;

fn inputs(answer: &Answer) -> impl Iterator<Item = &AnyMatrix> {
    std::iter::once(&answer.input).chain(&answer.rhs)
}

/// Whether it has many times the cells of a square with this side, however few its rows or its columns are.
fn is_long(input: &AnyMatrix, side: usize) -> bool {
    const SQUARES: f64 = 64.0;
    cells(input.shape()) >= SQUARES * cells((side, side))
}

/// The first input, unless the second has far more cells.
fn main_input(answer: &Answer) -> &AnyMatrix {
    let dwarfs =
        |rhs: &&AnyMatrix| cells(answer.input.shape()) < tuning().sparse_share * cells(rhs.shape());
    answer.rhs.as_ref().filter(dwarfs).unwrap_or(&answer.input)
}

fn is_large_and_sparse(input: &AnyMatrix) -> bool {
    let structure = input.structure();
    let coefficients = &structure.coefficients;
    let is_light = structure.variables.is_empty()
        && (coefficients.is_rational() || coefficients.word_modulus().is_some());
    let least = if is_light {
        tuning().sparse_side
    } else {
        tuning().sparse_side_of_other_rings
    };
    let (rows, cols) = input.shape();
    let is_large = rows.min(cols) >= least || is_long(input, least);
    if !is_large || !input.is_mostly_zero() {
        return false;
    }
    let positions = input.positions();
    stays_sparse(positions.len(), rows.max(cols), || {
        let mut pattern = Sparse::zeros(rows, cols);
        for &(i, j) in positions.iter() {
            pattern.rows[i].push((j, ()));
        }
        pattern.drop_empty_lines();
        pattern
    })
}

/// Whether a small answer could save much: the engine's points grow as the degree to the power of the variables.
fn is_worth_sampling(input: &AnyMatrix) -> bool {
    input.shape().0.min(input.shape().1) >= tuning().sampled_side
        && each!(&*input.stored, a => can_sample(a.ring()))
        && (input.variables().len() > 1 || input.is_mostly_zero())
}

/// Runs an operation over a domain. The dense methods have the work unless the sparse ones suit it, or alone have room.
pub(super) fn run(definition: &Definition, options: &Options, answer: &mut Answer) -> Result<()> {
    let may_decline = inputs(answer).all(|input| input.fits_dense(&options.settings));
    let mut sparse_refusal = None;
    if let Some(way) = &definition.traits.sparse
        && (way.keeps_storage || !may_decline || suits(way, options, answer))
    {
        let mut settings = options.settings.clone();
        settings.max_entries = Some(answer.input.most_entries());
        match (way.run)(
            options,
            answer,
            Effort {
                settings: &settings,
                may_decline,
            },
        ) {
            Ok(true) => return Ok(()),
            Ok(false) => {}
            // An entry takes less memory in a dense matrix, so that may still fit.
            Err(limit @ Error::Limit(_)) if may_decline => sparse_refusal = Some(limit),
            Err(error) => return Err(error),
        }
    }
    store_every_cell(answer, &options.settings).map_err(|error| refusal(definition, error))?;
    match ((definition.run)(options, answer), sparse_refusal) {
        (Err(Error::Limit(_)), Some(limit)) => Err(limit),
        (outcome, _) => outcome,
    }
}

fn suits(way: &SparseWay, options: &Options, answer: &Answer) -> bool {
    options.settings.algorithm == Algorithm::Auto
        && (is_large_and_sparse(main_input(answer))
            || (way.samples)(options) && is_worth_sampling(&answer.input))
}

/// Adds what would fit to the refusal of a dense matrix.
fn refusal(definition: &Definition, error: Error) -> Error {
    const SPARSE: &str =
        "rank, det, solve, kernel, echelon, mul, ldu, convert and `smith --show invariants`";
    error.with_hint(&match definition
        .traits
        .sparse
        .as_ref()
        .and_then(|way| way.smaller)
    {
        Some(hint) => hint.to_owned(),
        None if definition.traits.sparse.is_some() => {
            "these options, or this ring, need every cell".to_owned()
        }
        None => format!(
            "{} needs every cell; {SPARSE} need the nonzero ones only",
            definition.name
        ),
    })
}

/// Makes the inputs and the parts dense.
pub(crate) fn store_every_cell(answer: &mut Answer, settings: &Settings) -> Result<()> {
    answer.input = answer.input.to_dense(settings)?;
    answer.rhs = answer
        .rhs
        .as_ref()
        .map(|rhs| rhs.to_dense(settings))
        .transpose()?;
    store_parts_dense(answer, None, settings)
}

/// Makes the part that will be shown dense, or else all.
pub(super) fn store_parts_dense(
    answer: &mut Answer,
    shown: Option<&str>,
    settings: &Settings,
) -> Result<()> {
    for (_, part) in answer
        .parts
        .iter_mut()
        .filter(|part| shown.is_none_or(|name| name == part.0))
    {
        for table in part
            .tables_mut()
            .iter_mut()
            .filter(|table| table.is_sparse())
        {
            *table = Arc::new(table.to_matrix().to_dense(settings)?);
        }
    }
    Ok(())
}

/// The sparse check of a result that has a large sparse matrix. Says whether that has settled it.
pub(super) fn check(way: &SparseWay, answer: &Answer, settings: &Settings) -> Result<bool> {
    let parts = answer.parts.iter().filter_map(|(_, part)| part.table());
    let tables = inputs(answer).map(|input| input as &dyn Table).chain(parts);
    let sparse: Vec<AnyMatrix> = tables
        .filter(|table| table.is_sparse())
        .map(Table::to_matrix)
        .collect();
    let may_decline = sparse.iter().all(|matrix| matrix.fits_dense(settings));
    if may_decline
        && sparse
            .iter()
            .all(|matrix| cells(matrix.shape()) <= tuning().dense_check_cells)
    {
        return Ok(false);
    }
    (way.check)(
        answer,
        Effort {
            settings,
            may_decline,
        },
    )
}
