//! What the engine computes on each image.

use super::flat::{Norms, Size};
use super::task::{Bounds, Group, Named, Task};
use crate::matrix::{complement, inverted};
use crate::modular::word::block::{Block, transpose};
use crate::modular::word::eliminate::{Elimination, copy_entry};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::product::Update;
use crate::modular::word::simd::LANES;

/// The size of minors whose vanishing proves that a profile of rank `rank` is the true one.
fn proof(minors: &[Size], rank: usize) -> Size {
    minors[(rank + 1).min(minors.len() - 1)]
}

/// For each pivot, its row of U from the pivot on, then its column of L below the pivot, in the
/// order that [`swapped_rows`] gives.
pub(crate) struct Factors {
    pub shape: (usize, usize),
}

/// The original index of each row after the swaps that these pivots cause.
pub(crate) fn swapped_rows(rows: usize, pivots: &[(usize, usize)]) -> Vec<usize> {
    let mut order: Vec<usize> = (0..rows).collect();
    let mut position: Vec<usize> = (0..rows).collect();
    for (k, &(i, _)) in pivots.iter().enumerate() {
        let from = position[i];
        let displaced = order[k];
        order.swap(k, from);
        (position[i], position[displaced]) = (k, from);
    }
    order
}

impl Task for Factors {
    fn named(&self) -> Named {
        Named::Factors { shape: self.shape }
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let (rows, cols) = self.shape;
        let width = kernel.width;
        image.run(kernel, cols);
        let mut previous = [1; LANES];
        let mut columns = Block::zeros(LANES, rows);
        for (k, minor) in image.minors(kernel).into_iter().enumerate() {
            let start = out.len();
            out.extend_from_slice(&image.work.row(k)[image.pivots[k].1 * width..cols * width]);
            kernel.scale(&mut out[start..], &previous);

            let start = out.len();
            if width == 1 {
                // Columns of L are gathered a cache line at a time.
                let top = k / LANES * LANES;
                if k == top {
                    transpose(
                        image.lower.all().part(top..rows, top..top + LANES),
                        columns.all_mut(),
                    );
                }
                out.extend_from_slice(&columns.row(k - top)[k + 1 - top..rows - top]);
            } else {
                for i in k + 1..rows {
                    out.extend_from_slice(&image.lower.row(i)[k * LANES..][..LANES]);
                }
            }
            kernel.scale(&mut out[start..], &minor);
            previous = minor;
        }
    }

    fn bounds(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Bounds {
        let (rows, cols) = self.shape;
        let minors = norms.minors();
        let group = |(k, &(_, j)): (usize, &(usize, usize))| Group {
            count: cols - j + rows - k - 1,
            size: minors[k + 1],
        };
        Bounds {
            groups: pivots.iter().enumerate().map(group).collect(),
            proof: proof(&minors, pivots.len()),
        }
    }
}

/// The pivots and, if `wanted`, the last minor α_r.
pub(crate) struct LastMinor {
    pub cols: usize,
    pub wanted: bool,
}

impl Task for LastMinor {
    fn named(&self) -> Named {
        Named::LastMinor {
            cols: self.cols,
            wanted: self.wanted,
        }
    }

    fn needs_only_rank(&self) -> bool {
        !self.wanted
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        image.run(kernel, self.cols);
        if self.wanted {
            out.extend(&image.last_minor(kernel)[..kernel.width]);
        }
    }

    fn bounds(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Bounds {
        let minors = norms.minors();
        let groups = Vec::from_iter(self.wanted.then_some(Group {
            count: 1,
            size: minors[pivots.len()],
        }));
        Bounds {
            groups,
            proof: proof(&minors, pivots.len()),
        }
    }
}

/// The determinant of one image at a time, which may be singular.
pub(crate) struct Determinant;

impl Task for Determinant {
    fn named(&self) -> Named {
        Named::Determinant
    }

    fn has_pivots(&self) -> bool {
        false
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        image.run(kernel, image.work.rows);
        out.push(image.determinant(kernel));
        image.pivots.clear();
    }

    fn bounds(&self, norms: &Norms, _: &[(usize, usize)]) -> Bounds {
        let size = norms.minors()[norms.rows.len()];
        Bounds {
            groups: vec![Group { count: 1, size }],
            proof: size,
        }
    }
}

/// The pivots in the first `limit` columns, and α₁ … α_r.
pub(crate) struct Minors {
    pub limit: usize,
}

impl Task for Minors {
    fn named(&self) -> Named {
        Named::Minors { limit: self.limit }
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        image.run(kernel, self.limit);
        for minor in image.minors(kernel) {
            out.extend(&minor[..kernel.width]);
        }
    }

    fn bounds(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Bounds {
        let minors = norms.minors();
        let groups = minors[1..=pivots.len()]
            .iter()
            .map(|&size| Group { count: 1, size });
        Bounds {
            groups: groups.collect(),
            proof: proof(&minors, pivots.len()),
        }
    }
}

/// α_r, then α_r times the reduced rows on the columns without a pivot, then α_r times the Schur
/// complement of the other rows, in increasing order, on the columns from `limit` on.
pub(crate) struct Reduction {
    pub shape: (usize, usize),
    pub limit: usize,
    /// Whether another common denominator would serve as well as α_r.
    pub any_scale: bool,
}

impl Task for Reduction {
    fn named(&self) -> Named {
        Named::Reduction {
            shape: self.shape,
            limit: self.limit,
        }
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let (rows, cols) = self.shape;
        let width = kernel.width;
        image.run(kernel, self.limit);
        let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) =
            image.pivots.iter().copied().unzip();
        let free = complement(cols, &pivot_cols);
        let reduced = image.combinations(kernel, &free);
        let position = inverted(&image.order);
        out.extend(&[1; LANES][..width]);
        for k in 0..reduced.rows {
            out.extend(&reduced.row(k)[..free.len() * width]);
        }
        for i in complement(rows, &pivot_rows) {
            out.extend(&image.work.row(position[i])[self.limit * width..cols * width]);
        }
        kernel.scale(out, &image.last_minor(kernel));
    }

    fn is_up_to_a_factor(&self) -> bool {
        self.any_scale
    }

    fn bounds(&self, norms: &Norms, pivots: &[(usize, usize)]) -> Bounds {
        let (rows, cols) = self.shape;
        let rank = pivots.len();
        let minors = norms.minors();
        let reduced = Group {
            count: 1 + rank * (cols - rank),
            size: minors[rank],
        };
        let rest = Group {
            count: (rows - rank) * (cols - self.limit),
            size: proof(&minors, rank),
        };
        Bounds {
            groups: vec![reduced, rest],
            proof: proof(&minors, rank),
        }
    }
}

/// `A·B`, from the rows of A on top of the columns of B.
pub(crate) struct Product {
    pub rows: usize,
    pub depth: usize,
    pub cols: usize,
}

impl Task for Product {
    fn named(&self) -> Named {
        Named::Product {
            rows: self.rows,
            depth: self.depth,
            cols: self.cols,
        }
    }

    fn has_pivots(&self) -> bool {
        false
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let width = kernel.width;
        let stacked = &image.work;
        let right = &mut image.lower;
        right.reshape(self.depth, self.cols * width);
        let columns = stacked
            .all()
            .part(self.rows..stacked.rows, 0..self.depth * width);
        if width == 1 {
            transpose(columns, right.all_mut());
        } else {
            for k in 0..self.depth {
                for j in 0..self.cols {
                    copy_entry(
                        width,
                        &mut right.row_mut(k)[j * width..],
                        &columns.row(j)[k * width..],
                    );
                }
            }
        }
        let mut product = Block::zeros(self.rows, self.cols * width);
        kernel.product(
            Update::Set,
            product.all_mut(),
            stacked.all().part(0..self.rows, 0..self.depth * width),
            right.all(),
        );
        for i in 0..self.rows {
            out.extend(&product.row(i)[..self.cols * width]);
        }
    }

    fn bounds(&self, norms: &Norms, _: &[(usize, usize)]) -> Bounds {
        let longest = |lines: &[Size]| {
            lines
                .iter()
                .fold(Size::default(), |longest, &line| longest.max(line))
        };
        let size = longest(&norms.rows[..self.rows]).plus(longest(&norms.rows[self.rows..]));
        Bounds {
            groups: vec![Group {
                count: self.rows * self.cols,
                size,
            }],
            proof: size,
        }
    }
}
