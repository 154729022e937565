//! Fraction-free elimination, one pivot at a time (Bareiss 1968).

use super::thin::Thin;
use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Domain;
use crate::ring::internals::Internals;
use crate::ring::matrices::is_heavy;

/// `row ← (pivot·row − row[j]·pivot_row)/previous`, right of column j. Sylvester's identity makes
/// the division exact.
pub(crate) fn step<R: Domain>(
    ring: &R,
    row: &mut [R::Elem],
    pivot_row: &[R::Elem],
    j: usize,
    divide: &impl Fn(&R::Elem) -> Option<R::Elem>,
) {
    let pivot = &pivot_row[j];
    let factor = ring.neg(&row[j]);
    for (entry, above) in row.iter_mut().zip(pivot_row).skip(j + 1) {
        if !ring.is_zero(entry) || !ring.is_zero(above) && !ring.is_zero(&factor) {
            *entry = divide(&ring.dot(&[(pivot, entry), (&factor, above)]))
                .expect("a minor lies in the ring");
        }
    }
}

pub(crate) fn factor<R: Domain>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Thin<R::Elem>> {
    let (rows, cols) = a.shape();
    let most = a.rows().min(a.cols());
    // A pivot row leaves zeros behind, so it is never chosen again.
    let mut work = a.clone();
    let mut previous = ring.one();
    let mut pivots = Vec::with_capacity(most);
    let mut lower = Matrix::filled(rows, most, ring.zero());
    let mut upper = Vec::with_capacity(most * cols);
    let mut waiting = smallvec::SmallVec::<[bool; 32]>::from_elem(true, rows);
    for j in 0..cols {
        let Some(i) = (0..rows).find(|&i| !ring.is_zero(&work[(i, j)])) else {
            continue;
        };
        let k = pivots.len();
        settings.report("elimination", k, most)?;
        upper.extend(
            work.row_mut(i)
                .iter_mut()
                .map(|entry| std::mem::replace(entry, ring.zero())),
        );
        waiting[i] = false;
        let pivot_row = &upper[k * cols..];
        let heavy = is_heavy((rows - k - 1) * (cols - j - 1), ring.weight(&pivot_row[j]));
        if heavy {
            let held: usize = work.entries().iter().map(|entry| ring.weight(entry)).sum();
            settings.reserve(16.0 * held as f64, "elimination")?;
        }
        let divide = ring.divider(&previous);
        parallel::chunks(work.entries_mut(), cols, heavy, &|i, row| {
            if waiting[i] && settings.checkpoint().is_ok() {
                step(ring, row, pivot_row, j, &divide);
            }
        });
        drop(divide);
        settings.checkpoint()?;
        for below in 0..rows {
            std::mem::swap(&mut lower[(below, k)], &mut work[(below, j)]);
        }
        previous = pivot_row[j].clone();
        lower[(i, k)] = previous.clone();
        pivots.push((i, j));
    }
    let rank = pivots.len();
    let lower = if rank < most {
        lower.block(0..rows, 0..rank)
    } else {
        lower
    };
    Ok(Thin {
        pivots,
        lower,
        upper: Matrix::from_vec(rank, cols, upper),
    })
}
