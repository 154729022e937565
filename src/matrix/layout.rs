//! Where the nonzero entries of a matrix stand. Its memory follows their number, whatever the shape.

use crate::base::tuning::tuning;

pub(crate) type Position = (usize, usize);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Layout {
    pub shape: (usize, usize),
    /// Row after row, each from the left.
    positions: Vec<Position>,
    /// Where the positions of each group of 2^`shift` rows start.
    starts: Vec<usize>,
    shift: u32,
}

/// Rows times columns, which a word may not hold.
pub(crate) fn cells((rows, cols): (usize, usize)) -> f64 {
    rows as f64 * cols as f64
}

/// Whether a matrix with so many nonzero entries is better stored without its zeros.
pub(crate) fn is_mostly_zero(shape: (usize, usize), count: usize) -> bool {
    let room = cells((shape.0.max(1), shape.1.max(1)));
    room >= tuning().sparse_side.pow(2) as f64 && count as f64 <= room * tuning().sparse_share
}

impl Layout {
    /// For distinct positions inside the shape, in order.
    pub fn new(shape: (usize, usize), positions: Vec<Position>) -> Self {
        const FEWEST_GROUPS: usize = 1 << 14;
        debug_assert!(positions.is_sorted_by(|a, b| a < b));
        let groups = positions.len().max(FEWEST_GROUPS);
        let shift = (shape.0 / groups).checked_ilog2().unwrap_or(0);
        let mut starts = vec![0; (shape.0 >> shift) + 2];
        for &(i, _) in &positions {
            starts[(i >> shift) + 1] += 1;
        }
        for group in 1..starts.len() {
            starts[group] += starts[group - 1];
        }
        Self {
            shape,
            positions,
            starts,
            shift,
        }
    }

    pub fn positions(&self) -> &[Position] {
        &self.positions
    }

    /// Which of the positions this is.
    #[inline]
    pub fn find(&self, position: Position) -> Option<usize> {
        let group = position.0 >> self.shift;
        let start = self.starts[group];
        let nearby = &self.positions[start..self.starts[group + 1]];
        nearby.binary_search(&position).ok().map(|at| start + at)
    }

    /// The layout of the transpose, and which of these positions each of its own was.
    pub fn transposed(&self) -> (Self, Vec<usize>) {
        let mut order: Vec<(Position, usize)> = self
            .positions
            .iter()
            .map(|&(i, j)| (j, i))
            .zip(0..)
            .collect();
        order.sort_unstable();
        let (positions, sources) = order.into_iter().unzip();
        (Self::new((self.shape.1, self.shape.0), positions), sources)
    }
}
