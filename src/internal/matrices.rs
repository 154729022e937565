//! Sums, multiples and submatrices of run-time matrices.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::dynamic::AnyMatrix;
use crate::dynamic::carrier::{Carrier, each};
use crate::matrix::Matrix;
use crate::matrix::layout::{Position, cells};
use crate::ring::RingMatrix;

fn over_one_ring(a: &AnyMatrix, b: &AnyMatrix) -> Result<[AnyMatrix; 2]> {
    let structure = a.common_structure(b)?;
    Ok([a.recast(&structure)?, b.recast(&structure)?])
}

/// `a + b`, which is sparse if both are.
pub fn sum(a: &AnyMatrix, b: &AnyMatrix) -> Result<AnyMatrix> {
    let (rows, cols) = a.shape();
    if a.shape() != b.shape() {
        let (other_rows, other_cols) = b.shape();
        return Err(Error::Shape(format!(
            "a {rows}×{cols} matrix and a {other_rows}×{other_cols} one have no sum or difference"
        )));
    }
    let [a, b] = over_one_ring(a, b)?;
    if !a.is_sparse() || !b.is_sparse() {
        let b = b.with_zeros();
        return Ok(each!(a.with_zeros().dense(), a => dense_sum(a, b.typed())));
    }
    let (mut positions, own) = a.nonzero();
    let (more, other) = b.nonzero();
    positions.extend(more);
    Ok(each!(own.dense(), own => sparse_sum((rows, cols), &positions, own, other.typed())))
}

fn dense_sum<F: Carrier>(a: &RingMatrix<F>, b: &RingMatrix<F>) -> AnyMatrix {
    let ring = a.ring();
    AnyMatrix::over(
        ring,
        Matrix::from_fn(a.rows(), a.cols(), |i, j| ring.add(&a[(i, j)], &b[(i, j)])),
    )
}

/// `positions` are those of the entries of `a`, and then of `b`.
fn sparse_sum<F: Carrier>(
    shape: Position,
    positions: &[Position],
    a: &RingMatrix<F>,
    b: &RingMatrix<F>,
) -> AnyMatrix {
    let ring = a.ring();
    let values = a.beside(b).into_entries();
    let mut sums: Vec<(Position, F::Elem)> = Vec::new();
    for (position, k) in in_order(positions.iter().copied().zip(0..).collect()) {
        match sums.last_mut() {
            Some((last, sum)) if *last == position => *sum = ring.add(sum, &values[k]),
            _ => sums.push((position, values[k].clone())),
        }
    }
    AnyMatrix::scattered(ring, shape, sums.into_iter())
}

fn in_order(mut places: Vec<(Position, usize)>) -> Vec<(Position, usize)> {
    places.sort_unstable();
    places
}

/// `a` times the one entry of `factor`.
pub fn multiple(a: &AnyMatrix, factor: &AnyMatrix) -> Result<AnyMatrix> {
    fn times<F: Carrier>(a: &RingMatrix<F>, factor: &RingMatrix<F>) -> AnyMatrix {
        AnyMatrix::over(
            a.ring(),
            a.map(|entry| a.ring().mul(entry, &factor[(0, 0)])),
        )
    }
    if factor.shape() != (1, 1) {
        return Err(Error::Shape("a factor is one entry".into()));
    }
    let [a, factor] = over_one_ring(a, &factor.with_zeros())?;
    if !a.is_sparse() {
        return Ok(each!(a.dense(), a => times(a, factor.typed())));
    }
    let (positions, values) = a.nonzero();
    let values = each!(values.dense(), values => times(values, factor.typed()));
    AnyMatrix::from_nonzero(a.shape(), &positions, &values)
}

/// Some rows or columns, all inside the matrix.
pub enum Lines {
    /// The first, the step, and how many. So a slice of a huge matrix needs no list.
    Slice(i64, i64, usize),
    /// They may repeat.
    List(Vec<usize>),
}

impl Lines {
    fn count(&self) -> usize {
        match self {
            Self::Slice(_, _, count) => *count,
            Self::List(lines) => lines.len(),
        }
    }

    fn line(&self, place: usize) -> usize {
        match self {
            Self::Slice(first, step, _) => (first + step * place as i64) as usize,
            Self::List(lines) => lines[place],
        }
    }

    /// A function from a line to the places that it takes.
    fn places(&self) -> Box<dyn Fn(usize) -> Vec<usize> + '_> {
        if let &Self::Slice(first, step, count) = self {
            return Box::new(move |line| {
                let distance = line as i64 - first;
                let place = distance / step;
                let is_taken = distance % step == 0 && (0..count as i64).contains(&place);
                Vec::from_iter(is_taken.then_some(place as usize))
            });
        }
        let mut places: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for place in 0..self.count() {
            places.entry(self.line(place)).or_default().push(place);
        }
        Box::new(move |line| places.get(&line).cloned().unwrap_or_default())
    }
}

/// The entries on these rows and columns.
pub fn submatrix(a: &AnyMatrix, rows: &Lines, cols: &Lines) -> Result<AnyMatrix> {
    let shape = (rows.count(), cols.count());
    let Some(layout) = a.layout() else {
        Settings::new().allow_entries(cells(shape), "the submatrix")?;
        let source = |i, j| (rows.line(i), cols.line(j));
        return Ok(each!(a.dense(), a => {
            AnyMatrix::over(a.ring(), Matrix::from_fn(shape.0, shape.1, |i, j| Clone::clone(&a[source(i, j)])))
        }));
    };
    // Each position of the submatrix, with that of its value among the stored ones.
    let mut found: Vec<(Position, usize)> = Vec::new();
    if cells(shape).max(shape.0 as f64) < layout.positions().len() as f64 {
        for i in 0..shape.0 {
            for j in 0..shape.1 {
                found.extend(
                    layout
                        .find((rows.line(i), cols.line(j)))
                        .map(|k| ((i, j), k)),
                );
            }
        }
    } else {
        let (row_places, col_places) = (rows.places(), cols.places());
        for (k, &(row, col)) in layout.positions().iter().enumerate() {
            for i in row_places(row) {
                found.extend(col_places(col).into_iter().map(|j| ((i, j), k)));
            }
        }
    }
    let found = in_order(found);
    Ok(each!(a.stored_entries(), values => {
        let entries = found.iter().map(|&(position, k)| (position, Clone::clone(&values[(0, k)])));
        AnyMatrix::scattered(values.ring(), shape, entries)
    }))
}
