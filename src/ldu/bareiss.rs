//! Fraction-free elimination, one pivot at a time (Bareiss 1968).

use super::thin::Thin;
use crate::error::Result;
use crate::matrix::Matrix;
use crate::parallel;
use crate::ring::Domain;
use crate::ring::matrices::is_heavy;
use crate::settings::Settings;

/// `row ← (pivot·row − row[j]·pivot_row)/previous`, right of column j. Sylvester's identity makes
/// the division exact.
pub(crate) fn step<R: Domain>(
    ring: &R,
    row: &mut [R::Elem],
    pivot_row: &[R::Elem],
    j: usize,
    divide: &dyn Fn(&R::Elem) -> Option<R::Elem>,
) {
    let (pivot, factor) = (&pivot_row[j], ring.neg(&row[j]));
    for (entry, above) in row.iter_mut().zip(pivot_row).skip(j + 1) {
        if !ring.is_zero(entry) || !ring.is_zero(above) && !ring.is_zero(&factor) {
            *entry = divide(&ring.dot(&[(pivot, entry), (&factor, above)])).expect("a minor lies in the ring");
        }
    }
}

pub(crate) fn factor<R: Domain>(ring: &R, a: &Matrix<R::Elem>, settings: &Settings) -> Result<Thin<R::Elem>> {
    let (rows, cols) = a.shape();
    let mut waiting: Vec<(usize, Vec<R::Elem>)> = (0..rows).map(|i| (i, a.row(i).to_vec())).collect();
    let (mut pivots, mut lower, mut upper) =
        (Vec::new(), Matrix::filled(rows, rows.min(cols), ring.zero()), Vec::new());
    let mut previous = ring.one();
    for j in 0..cols {
        let Some(at) = waiting.iter().position(|(_, row)| !ring.is_zero(&row[j])) else { continue };
        let (i, pivot_row) = waiting.remove(at);
        let (count, weight) = (waiting.len() * (cols - j), ring.weight(&pivot_row[j]));
        settings.report("elimination", pivots.len(), rows.min(cols))?;
        let heavy = is_heavy(count, weight);
        if heavy {
            let held: usize = waiting.iter().flat_map(|(_, row)| &row[j..]).map(|entry| ring.weight(entry)).sum();
            settings.reserve(16.0 * held as f64, "elimination")?;
        }
        let divide = ring.divider(&previous);
        parallel::chunks(&mut waiting[..], 1, heavy, &|_, rows| {
            if settings.checkpoint().is_ok() {
                step(ring, &mut rows[0].1, &pivot_row, j, &divide);
            }
        });
        drop(divide);
        settings.checkpoint()?;
        for (below, row) in &mut waiting {
            std::mem::swap(&mut lower[(*below, pivots.len())], &mut row[j]);
        }
        previous = pivot_row[j].clone();
        lower[(i, pivots.len())] = previous.clone();
        pivots.push((i, j));
        upper.extend(pivot_row);
    }
    let rank = pivots.len();
    let lower = if rank < lower.cols() { lower.block(0..rows, 0..rank) } else { lower };
    Ok(Thin { pivots, lower, upper: Matrix::from_vec(rank, cols, upper) })
}
