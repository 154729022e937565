//! What the engine asks of a computation, and what it gives back.

use std::cmp::Ordering;

use serde::{Deserialize, Serialize};

use super::flat::{Norms, Size};
use crate::base::integer::Integer;
use crate::modular::word::eliminate::Elimination;
use crate::modular::word::kernel::Kernel;

/// The row and the column of each pivot, by rising column.
pub(crate) type Pivots = Vec<(usize, usize)>;

/// A computation whose values are polynomials in the entries, once its pivots are fixed.
pub(crate) trait Task: Sync {
    /// Works on `image.work`, leaves any pivots in `image`, and appends the values to `out`.
    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>);

    fn bounds(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Bounds;

    fn named(&self) -> Named;

    fn has_pivots(&self) -> bool {
        true
    }

    /// Whether any nonsingular submatrix of full rank would do for the pivots, and there are no values.
    fn needs_only_rank(&self) -> bool {
        false
    }

    /// Whether the values are a denominator, numerators, and then a remainder, of which only the ratios count.
    fn is_up_to_a_factor(&self) -> bool {
        false
    }
}

/// A task, as a worker is told it.
#[derive(Serialize, Deserialize)]
pub(crate) enum Named {
    Factors {
        shape: (usize, usize),
    },
    LastMinor {
        cols: usize,
        wanted: bool,
    },
    Determinant,
    Minors {
        limit: usize,
    },
    Reduction {
        shape: (usize, usize),
        limit: usize,
    },
    Product {
        rows: usize,
        depth: usize,
        cols: usize,
    },
    Charpoly {
        size: usize,
    },
}

pub(crate) struct Bounds {
    /// The values in order. No group is larger in size than a later one.
    pub groups: Vec<Group>,
    /// Images beyond this size prove the pivots. No group is larger.
    pub proof: Size,
}

/// Consecutive values with one bound.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub count: usize,
    pub size: Size,
}

/// The exact values of a task.
pub(crate) struct Values {
    pub pivots: Pivots,
    pub runs: Vec<Run>,
    /// Whether they have lost a common factor, as [`Task::is_up_to_a_factor`] allows.
    pub is_rescaled: bool,
}

/// Consecutive values that have equally many coefficients.
#[derive(Default)]
pub(crate) struct Run {
    /// Of one value.
    pub length: usize,
    pub coefficients: Vec<Integer>,
}

/// Orders rank profiles so that the true one comes before that of any unlucky image: by the first pivot that
/// differs, its column and then its row. A missing pivot is the latest.
pub(super) fn compare_profiles(a: &[(usize, usize)], b: &[(usize, usize)]) -> Ordering {
    for (&(a_row, a_col), &(b_row, b_col)) in a.iter().zip(b) {
        let order = (a_col, a_row).cmp(&(b_col, b_row));
        if order.is_ne() {
            return order;
        }
    }
    b.len().cmp(&a.len())
}
