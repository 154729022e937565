//! Pivots that form a triangular matrix as they stand, so that only the other rows need arithmetic.
//!
//! The column with the fewest rows gives the next pivot, and its other rows are set aside. On a boundary map this is the
//! collapse of free faces, and it finds all but a few of the pivots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::remainder::Rule;
use crate::matrix::sparse::{Sparse, entry_at};

/// No row of a pivot has an entry in the column of an earlier one.
pub(super) fn triangular_pivots<E>(a: &Sparse<E>, rule: &Rule<'_, E>) -> Vec<(usize, usize)> {
    let users = a.users();
    let mut counts: Vec<usize> = users.iter().map(Vec::len).collect();
    let mut queue: BinaryHeap<_> = counts
        .iter()
        .zip(0..)
        .map(|(&count, j)| Reverse((count, j)))
        .collect();
    let mut is_taken = vec![false; a.rows.len()];
    let mut pivots = Vec::new();
    let mut rows_left = a.rows.len();
    while let Some(Reverse((count, j))) = queue.pop().filter(|_| rows_left > 0) {
        if count != counts[j] {
            continue;
        }
        let is_free =
            |&&i: &&usize| !is_taken[i] && entry_at(&a.rows[i], j).is_some_and(rule.admits);
        let Some(&row) = users[j]
            .iter()
            .filter(is_free)
            .min_by_key(|&&i| a.rows[i].len())
        else {
            continue;
        };
        pivots.push((row, j));
        for &i in &users[j] {
            if std::mem::replace(&mut is_taken[i], true) {
                continue;
            }
            rows_left -= 1;
            for &(other, _) in &a.rows[i] {
                counts[other] -= 1;
                if counts[other] > 0 {
                    queue.push(Reverse((counts[other], other)));
                }
            }
        }
    }
    pivots
}
