//! The few parallel loops that the algorithms need.
//!
//! They take `dyn` closures so that `rayon` is compiled once for each item type, not for each call.

use rayon::prelude::*;

/// `[f(0), …, f(count − 1)]`, on all threads if `wide`.
pub(crate) fn map<T: Send>(count: usize, wide: bool, f: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    if wide && count > 1 { (0..count).into_par_iter().map(f).collect() } else { (0..count).map(f).collect() }
}

/// As [`map`], stopping at an error.
pub(crate) fn try_map<T: Send, E: Send>(
    count: usize,
    wide: bool,
    f: &(dyn Fn(usize) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    if wide && count > 1 {
        (0..count).into_par_iter().with_max_len(1).map(f).collect()
    } else {
        (0..count).map(f).collect()
    }
}

/// Calls `f(index, chunk)` on consecutive chunks of `items`, on all threads if `wide`.
pub(crate) fn chunks<T: Send>(items: &mut [T], size: usize, wide: bool, f: &(dyn Fn(usize, &mut [T]) + Sync)) {
    if items.is_empty() {
        return;
    }
    if wide && items.len() > size {
        items.par_chunks_mut(size).enumerate().for_each(|(index, chunk)| f(index, chunk));
    } else {
        items.chunks_mut(size).enumerate().for_each(|(index, chunk)| f(index, chunk));
    }
}

pub(crate) fn threads() -> usize {
    rayon::current_num_threads()
}
