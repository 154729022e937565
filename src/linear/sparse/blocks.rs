//! Pivots inside the diagonal blocks of a block triangular form, which cause no fill from one block to another.

use super::markowitz::{self, Limit};
use super::remainder::{Remainder, Rule};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::pattern::{Block, Pattern};
use crate::matrix::sparse::Sparse;
use crate::ring::Domain;

/// In an order in which no row has an entry under an earlier block. A block that is a large part of the matrix is left
/// to the other methods, and there are no pivots if such blocks are most of it.
pub(super) fn pivots_in_blocks<R: Domain>(
    ring: &R,
    a: &Sparse<R::Elem>,
    rule: &Rule<'_, R::Elem>,
    settings: &Settings,
) -> Result<Vec<(usize, usize)>> {
    let mut blocks = Pattern::of_sparse(a).matched_blocks();
    let matched: usize = blocks.iter().map(|block| block.rows.len()).sum();
    blocks.retain(|block| 4 * block.rows.len() <= matched);
    blocks.reverse();
    let lines: Vec<[&[usize]; 2]> = blocks.iter().map(Block::lines).collect();
    let mut pivots = Vec::new();
    if 2 * lines.iter().map(|[rows, _]| rows.len()).sum::<usize>() < matched {
        return Ok(pivots);
    }
    for (block, [rows, cols]) in a.clone().into_blocks(&lines).into_iter().zip(&lines) {
        let mut state = Remainder::of(block);
        markowitz::eliminate(ring, &mut state, rule, Limit::None, &settings.inner())?;
        pivots.extend(
            state
                .pivots
                .iter()
                .map(|pivot| (rows[pivot.row], cols[pivot.col])),
        );
    }
    Ok(pivots)
}
