//! A matrix without its empty lines, and the way back.

use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::dynamic::AnyMatrix;
use crate::dynamic::answer::Answer;
use crate::dynamic::carrier::Carrier;
use crate::dynamic::check::{inside, missing};
use crate::dynamic::value::Value;
use crate::matrix::sparse::{Line, Sparse, renamed};
use crate::verify::require;

pub(super) struct Compact<E> {
    pub matrix: Sparse<E>,
    /// The rows and the columns that it has of the whole.
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
}

pub(super) fn compact<F: Carrier>(_: &F, a: &AnyMatrix) -> Compact<F::Elem> {
    let a = a.without_zeros();
    let rows = a.filled_lines(0);
    let cols = a.filled_lines(1);
    Compact {
        matrix: a.on_lines::<F>(&rows, &cols),
        rows,
        cols,
    }
}

/// The lines that any of these matrices fills, each along its own axis.
pub(super) fn filled_in_any(matrices: &[(&AnyMatrix, usize)]) -> Vec<usize> {
    let mut lines: Vec<usize> = matrices
        .iter()
        .flat_map(|(a, axis)| a.filled_lines(*axis))
        .collect();
    lines.sort_unstable();
    lines.dedup();
    lines
}

/// The matrix with these lines as its rows `rows`, and their entries in the columns `cols`.
pub(super) fn spread<F: Carrier>(
    field: &F,
    shape: (usize, usize),
    lines: Vec<Line<F::Elem>>,
    rows: impl IntoIterator<Item = usize>,
    cols: &[usize],
) -> AnyMatrix {
    AnyMatrix::of_rows(
        field,
        shape,
        rows.into_iter()
            .zip(lines.into_iter().map(|line| renamed(line, cols))),
    )
}

/// The lines below `size` that are not in an increasing list.
pub(super) fn empty_lines(size: usize, filled: &[usize]) -> impl Iterator<Item = usize> {
    (0..size).filter(|line| filled.binary_search(line).is_err())
}

/// Refuses a part that has an entry in each of so many lines, before the work.
pub(super) fn allow_lines<F: Carrier>(
    count: usize,
    purpose: &str,
    settings: &Settings,
) -> Result<()> {
    settings.allow_entries(count as f64, purpose)?;
    settings.reserve(
        count as f64 * 2.0 * (40 + size_of::<F::Elem>()) as f64,
        purpose,
    )
}

/// Says what would fit, if a limit was met.
pub(super) fn hinting<T>(result: Result<T>, hint: &str) -> Result<T> {
    result.map_err(|error: Error| error.with_hint(hint))
}

pub(super) fn second(answer: &Answer) -> Result<&AnyMatrix> {
    answer.rhs.as_ref().ok_or_else(|| missing("rhs"))
}

/// A part, over the carrier of the input.
pub(super) fn part(answer: &Answer, name: &str) -> Result<AnyMatrix> {
    match answer.get(name) {
        Some(Value::Matrix(a) | Value::Element(a) | Value::Elements(a)) => {
            inside(a.recast(&answer.input.structure()))
        }
        _ => Err(missing(name)),
    }
}

/// The same, if it has this shape.
pub(super) fn shaped_part(answer: &Answer, name: &str, shape: (usize, usize)) -> Result<AnyMatrix> {
    let found = part(answer, name)?;
    require(
        found.shape() == shape,
        &format!("`{name}` has the wrong shape"),
    )?;
    Ok(found)
}

/// Makes a function of a [`SparseWay`](crate::dynamic::definition::SparseWay) of one that takes the carrier first.
macro_rules! with_field {
    ($function:ident, $answer:ident; $($argument:ident),*) => {
        |$($argument),*| {
            let input = $answer.input.clone();
            $crate::dynamic::carrier::each!(&*input.stored, a => $function(a.ring(), $($argument),*))
        }
    };
}
pub(super) use with_field;
