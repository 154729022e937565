//! Whether a pattern promises that elimination will stay sparse.

use super::remainder::Rule;
use super::structural::triangular_pivots;
use crate::base::tuning::tuning;
use crate::matrix::pattern::Pattern;
use crate::matrix::sparse::Sparse;

/// It does with few entries a line, with mostly structural pivots, or with small triangular blocks. Other matrices fill
/// at once, and the engine may as well have all of them.
pub(crate) fn stays_sparse(
    count: usize,
    longer_side: usize,
    pattern: impl FnOnce() -> Sparse<()>,
) -> bool {
    if count <= tuning().entries_of_a_short_line * longer_side {
        return true;
    }
    let pattern = pattern();
    let side = pattern.shorter_side();
    let has_small_blocks = || {
        Pattern::of_sparse(&pattern)
            .matched_blocks()
            .iter()
            .all(|block| 4 * block.rows.len() <= side)
    };
    3 * triangular_pivots(&pattern, &Rule::OF_A_FIELD).len() >= 2 * side || has_small_blocks()
}
