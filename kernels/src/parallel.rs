//! The few parallel loops that the algorithms need.
//!
//! They all pass `dyn` closures to two plain functions, so that `rayon` is compiled once, not once
//! for each ring and each call.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use rayon::prelude::*;

/// Pieces of work for each thread, enough to even out their lengths.
const PIECES: usize = 32;

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn for_each(count: usize, f: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(f);
}

fn both(first: &mut (dyn FnMut() + Send), second: &mut (dyn FnMut() + Send)) {
    rayon::join(first, second);
}

/// Both results, from two threads if one is free.
pub fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    let mut first = Some(first);
    let mut second = Some(second);
    let mut a = None;
    let mut b = None;
    both(&mut || a = first.take().map(|f| f()), &mut || {
        b = second.take().map(|f| f())
    });
    a.zip(b).expect("each closure ran once")
}

/// As [`join`] if `wide`. Light work is done here, since handing it to another thread would cost more.
pub fn join_if<A: Send, B: Send>(
    wide: bool,
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    if wide {
        join(first, second)
    } else {
        (first(), second())
    }
}

/// `[f(0), …, f(count − 1)]`, on all threads if `wide`.
pub fn map<T: Send>(count: usize, wide: bool, f: &(dyn Fn(usize) -> T + Sync)) -> Vec<T> {
    let run = |range: std::ops::Range<usize>| range.map(f).collect::<Vec<T>>();
    if !wide || count <= 1 || threads() == 1 {
        return run(0..count);
    }
    let size = count.div_ceil(PIECES * threads());
    let pieces: Vec<Mutex<Vec<T>>> = (0..count.div_ceil(size))
        .map(|_| Mutex::default())
        .collect();
    for_each(pieces.len(), &|k| {
        *lock(&pieces[k]) = run(k * size..count.min((k + 1) * size))
    });
    let mut all = Vec::with_capacity(count);
    for piece in pieces {
        all.append(&mut lock(&piece));
    }
    all
}

/// As [`map`], stopping at an error.
pub fn try_map<T: Send, E: Send>(
    count: usize,
    wide: bool,
    f: &(dyn Fn(usize) -> Result<T, E> + Sync),
) -> Result<Vec<T>, E> {
    let failed = AtomicBool::new(false);
    let attempt = |k: usize| f(k).inspect_err(|_| failed.store(true, Ordering::Relaxed));
    map(count, wide, &|k| {
        (!failed.load(Ordering::Relaxed)).then(|| attempt(k))
    })
    .into_iter()
    .flatten()
    .collect()
}

/// Calls `f(index, chunk)` on consecutive chunks of `items`, on all threads if `wide`.
pub fn chunks<T: Send>(
    items: &mut [T],
    size: usize,
    wide: bool,
    f: &(dyn Fn(usize, &mut [T]) + Sync),
) {
    if items.is_empty() {
        return;
    }
    let run = |first: usize, items: &mut [T]| {
        for (chunk, k) in items.chunks_mut(size).zip(first..) {
            f(k, chunk);
        }
    };
    if !wide || items.len() <= size {
        return run(0, items);
    }
    let per_piece = items.len().div_ceil(size).div_ceil(PIECES * threads());
    let pieces: Vec<Mutex<&mut [T]>> = items.chunks_mut(size * per_piece).map(Mutex::new).collect();
    for_each(pieces.len(), &|k| run(k * per_piece, &mut lock(&pieces[k])));
}

#[inline]
pub fn threads() -> usize {
    rayon::current_num_threads()
}

/// As [`map`], written in place: for millions of cheap items. Each use compiles `rayon`'s loop anew.
pub fn tabulate<T: Send>(count: usize, f: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    (0..count)
        .into_par_iter()
        .with_min_len(1 << 14)
        .map(f)
        .collect()
}
