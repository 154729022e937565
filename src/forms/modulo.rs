//! Linear algebra over Z/N, all of it from Howell's form.

use super::howell::{Reducer, Span, staircase};
use super::result::{RowForm, Smith};
use super::smith::make_each_divide_the_next;
use crate::base::error::{Error, Result, abridged};
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::settings::Settings;
use crate::linear::check_heights;
use crate::matrix::{Matrix, completed};
use crate::ring::matrices::{diagonal, identity};
use crate::ring::{IntegersModulo, Ring, RingMatrix, ZZ};

type Entries = Matrix<Integer>;

fn stacked(rows: Vec<Vec<Integer>>, cols: usize) -> Entries {
    Matrix::from_vec(rows.len(), cols, rows.into_iter().flatten().collect())
}

/// The identity, or without `track` a matrix with no columns.
fn start(ring: &IntegersModulo, size: usize, track: bool, settings: &Settings) -> Result<Entries> {
    if !track {
        return Ok(Matrix::from_vec(size, 0, Vec::new()));
    }
    settings.reserve(100.0 * (size as f64).powi(2), "the transform")?;
    Ok(identity(ring, size))
}

/// Brings `a` to reduced echelon form, and does the same row operations on `side`.
fn reduced(
    ring: &IntegersModulo,
    a: &Entries,
    side: &Entries,
    span: Span,
    settings: &Settings,
) -> Result<[Entries; 2]> {
    let both = a.beside(side);
    let mut found = staircase(ring, &both, a.cols(), span, settings)?;
    let mut rows = Reducer::new(ring, &mut found, settings)?.into_rows();
    rows.append(&mut found.rest);
    let whole = stacked(rows, both.cols());
    Ok([0..a.cols(), a.cols()..both.cols()].map(|cols| whole.block(0..whole.rows(), cols)))
}

/// Without `track`, the transform has no columns.
pub(crate) fn howell(
    ring: &IntegersModulo,
    a: &Entries,
    track: bool,
    settings: &Settings,
) -> Result<RowForm<IntegersModulo>> {
    let side = start(ring, a.rows(), track, settings)?;
    let [form, transform] = reduced(ring, a, &side, Span::Complete, settings)?;
    Ok(RowForm {
        form: RingMatrix::over(ring, form),
        transform: RingMatrix::over(ring, transform),
    })
}

pub(crate) fn det(ring: &IntegersModulo, a: &Entries, settings: &Settings) -> Result<Integer> {
    let size = a.side("det")?;
    let found = staircase(ring, a, size, Span::AsItComes, settings)?;
    Ok(if found.rows.len() == size {
        found.determinant
    } else {
        Integer::ZERO
    })
}

pub(crate) fn not_invertible(determinant: &str, modulus: &Integer) -> Error {
    Error::NotInvertible {
        determinant: abridged(determinant),
        modulus: abridged(&modulus.to_string()),
    }
}

pub(crate) fn inverse(ring: &IntegersModulo, a: &Entries, settings: &Settings) -> Result<Entries> {
    let size = a.side("inverse")?;
    let side = start(ring, size, true, settings)?;
    let [form, transform] = reduced(ring, a, &side, Span::AsItComes, settings)?;
    if (0..size).all(|k| form[(k, k)].is_one()) {
        return Ok(transform);
    }
    Err(not_invertible(
        &det(ring, a, settings)?.to_string(),
        ring.modulus(),
    ))
}

/// The solution of `A·X = B` that is reduced by the kernel, and the kernel's Howell form as columns.
///
/// The rows of `[Aᵀ | I]` span the vectors `(A·x, x)`.
pub(crate) fn solve(
    ring: &IntegersModulo,
    a: &Entries,
    b: &Entries,
    settings: &Settings,
) -> Result<[Entries; 2]> {
    check_heights("solve", a.shape(), b.shape())?;
    let (equations, unknowns) = a.shape();
    let graph = a
        .transpose()
        .beside(&start(ring, unknowns, true, settings)?);
    let mut found = staircase(ring, &graph, graph.cols(), Span::Complete, settings)?;
    let reducer = Reducer::new(ring, &mut found, settings)?;

    let mut solutions = Vec::new();
    for column in 0..b.cols() {
        settings.check_cancelled()?;
        let mut vector: Vec<Integer> = (0..equations).map(|i| ring.neg(&b[(i, column)])).collect();
        vector.resize(graph.cols(), Integer::ZERO);
        reducer.reduce(&mut vector);
        if let Some(equation) = vector[..equations]
            .iter()
            .position(|entry| !entry.is_zero())
        {
            return Err(Error::Inconsistent { equation, column });
        }
        solutions.push(vector.split_off(equations));
    }
    let mut kernel = Vec::new();
    for (mut row, &column) in reducer.into_rows().into_iter().zip(&found.columns) {
        if column >= equations {
            kernel.push(row.split_off(equations));
        }
    }
    Ok([solutions, kernel].map(|rows| stacked(rows, unknowns).transpose()))
}

pub(crate) fn kernel(ring: &IntegersModulo, a: &Entries, settings: &Settings) -> Result<Entries> {
    let [_, kernel] = solve(
        ring,
        a,
        &Matrix::from_vec(a.rows(), 0, Vec::new()),
        settings,
    )?;
    Ok(kernel)
}

/// By echelon forms of the rows and the columns in turn. Without `track`, the transforms have no columns.
pub(crate) fn smith(
    ring: &IntegersModulo,
    a: &Entries,
    track: bool,
    settings: &Settings,
) -> Result<Smith<IntegersModulo>> {
    let [mut form, mut left] = reduced(
        ring,
        a,
        &start(ring, a.rows(), track, settings)?,
        Span::AsItComes,
        settings,
    )?;
    let mut right = start(ring, a.cols(), track, settings)?;
    let is_diagonal =
        |m: &Entries| (0..m.rows()).all(|i| (0..m.cols()).all(|j| i == j || m[(i, j)].is_zero()));
    while !is_diagonal(&form) {
        [form, right] = reduced(ring, &form.transpose(), &right, Span::AsItComes, settings)?;
        [form, left] = reduced(ring, &form.transpose(), &left, Span::AsItComes, settings)?;
    }

    // The pivots divide N, and so do their gcds and lcms over Z. In order of size they mostly are a chain.
    let mut order: Vec<usize> = (0..a.rows().min(a.cols()))
        .filter(|&k| !form[(k, k)].is_zero())
        .collect();
    order.order_by_key(|&k| &form[(k, k)]);
    let mut factors: Vec<Integer> = order.iter().map(|&k| form[(k, k)].clone()).collect();
    let mut sides = [left, right].map(|side| side.select_rows(&completed(side.rows(), &order)));
    make_each_divide_the_next(&ZZ, ring, &mut factors, &mut sides, settings)?;
    let factors: Vec<Integer> = factors
        .into_iter()
        .map(|factor| ring.integer(factor))
        .collect();
    let [left, right] = sides;
    Ok(Smith {
        form: RingMatrix::over(ring, diagonal(ring, a.shape(), &factors)),
        left: RingMatrix::over(ring, left),
        right: RingMatrix::over(ring, right.transpose()),
    })
}
