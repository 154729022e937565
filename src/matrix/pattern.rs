//! What the positions of the nonzero entries alone say about a matrix.

use super::Matrix;
use super::sparse::Sparse;

/// For each row, the columns of its nonzero entries.
pub(crate) struct Pattern {
    pub rows: Vec<Vec<usize>>,
    cols: usize,
}

/// A diagonal block. In a triangular form, row `rows[k]` is matched with column `cols[k]`.
pub(crate) struct Block {
    pub rows: Vec<usize>,
    pub cols: Vec<usize>,
}

impl Block {
    pub fn lines(&self) -> [&[usize]; 2] {
        [&self.rows, &self.cols]
    }
}

impl Pattern {
    pub fn of<T>(a: &Matrix<T>, is_zero: impl Fn(&T) -> bool) -> Self {
        let row = |i| (0..a.cols()).filter(|&j| !is_zero(&a[(i, j)])).collect();
        Self {
            rows: (0..a.rows()).map(row).collect(),
            cols: a.cols(),
        }
    }

    pub fn of_sparse<T>(a: &Sparse<T>) -> Self {
        Self {
            rows: a
                .rows
                .iter()
                .map(|row| row.iter().map(|entry| entry.0).collect())
                .collect(),
            cols: a.cols,
        }
    }

    /// The parts that share no line with each other, without the empty lines.
    pub fn components(&self) -> Vec<Block> {
        let mut users = vec![Vec::new(); self.cols];
        for (i, row) in self.rows.iter().enumerate() {
            for &j in row {
                users[j].push(i);
            }
        }
        let mut is_reached = vec![false; self.rows.len()];
        let mut parts = Vec::new();
        for start in 0..self.rows.len() {
            if self.rows[start].is_empty() || std::mem::replace(&mut is_reached[start], true) {
                continue;
            }
            let mut part = Block {
                rows: Vec::new(),
                cols: Vec::new(),
            };
            let mut open = vec![start];
            while let Some(i) = open.pop() {
                part.rows.push(i);
                for &j in &self.rows[i] {
                    let neighbours = std::mem::take(&mut users[j]);
                    part.cols.extend(neighbours.first().map(|_| j));
                    open.extend(
                        neighbours
                            .into_iter()
                            .filter(|&other| !std::mem::replace(&mut is_reached[other], true)),
                    );
                }
            }
            part.rows.sort_unstable();
            part.cols.sort_unstable();
            parts.push(part);
        }
        parts
    }

    /// For each column, its row in a maximum matching, found by augmenting paths.
    fn matching(&self) -> Vec<Option<usize>> {
        let mut row_of: Vec<Option<usize>> = vec![None; self.cols];
        let mut col_of = vec![usize::MAX; self.rows.len()];
        let mut reached = vec![(usize::MAX, 0); self.cols];
        // What a search has reached in vain stays a dead end until another one succeeds.
        let mut matched = 0;
        for start in 0..self.rows.len() {
            let mut queue = std::collections::VecDeque::from([start]);
            'search: while let Some(row) = queue.pop_front() {
                for &col in &self.rows[row] {
                    if reached[col].0 == matched {
                        continue;
                    }
                    reached[col] = (matched, row);
                    if let Some(owner) = row_of[col] {
                        queue.push_back(owner);
                        continue;
                    }
                    let mut col = col;
                    while col != usize::MAX {
                        let row = reached[col].1;
                        row_of[col] = Some(row);
                        col = std::mem::replace(&mut col_of[row], col);
                    }
                    matched += 1;
                    break 'search;
                }
            }
        }
        row_of
    }

    /// The size of a maximum matching, which bounds the rank from above.
    pub fn structural_rank(&self) -> usize {
        self.matching().iter().flatten().count()
    }

    /// The diagonal blocks of the finest block lower triangular form of a square matrix, or `None`
    /// if it is singular by its pattern.
    pub fn triangular_blocks(&self) -> Option<Vec<Block>> {
        let blocks = self.matched_blocks();
        let matched: usize = blocks.iter().map(|block| block.cols.len()).sum();
        (matched == self.cols).then_some(blocks)
    }

    /// The same of the square that a maximum matching covers. They are its strong components (Tarjan).
    pub fn matched_blocks(&self) -> Vec<Block> {
        const DONE: usize = usize::MAX;
        let matching = self.matching();
        let mut low: Vec<usize> = matching
            .iter()
            .map(|row| if row.is_some() { 0 } else { DONE })
            .collect();
        let row_of: Vec<usize> = matching
            .into_iter()
            .map(Option::unwrap_or_default)
            .collect();
        let mut open = Vec::new();
        let mut blocks = Vec::new();
        for root in 0..self.cols {
            let mut path = if low[root] == 0 {
                vec![(root, 0, 0)]
            } else {
                Vec::new()
            };
            while let Some((col, next, mut depth)) = path.pop() {
                if low[col] == 0 {
                    open.push(col);
                    depth = open.len();
                    low[col] = open.len();
                }
                match self.rows[row_of[col]].get(next) {
                    Some(&target) if low[target] == 0 => {
                        path.extend([(col, next, depth), (target, 0, 0)])
                    }
                    Some(&target) => {
                        low[col] = low[col].min(low[target]);
                        path.push((col, next + 1, depth));
                    }
                    None if low[col] == depth => {
                        let mut cols = open.split_off(depth - 1);
                        cols.sort_unstable();
                        for &col in cols.iter() {
                            low[col] = DONE;
                        }
                        blocks.push(Block {
                            rows: cols.iter().map(|&col| row_of[col]).collect(),
                            cols,
                        });
                    }
                    None => {}
                }
            }
        }
        blocks
    }
}
