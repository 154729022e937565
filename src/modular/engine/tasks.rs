//! What the engine computes on each image.

use super::flat::{Norms, Size};
use super::task::Bounds;
use super::task::{Group, Task};
use crate::matrix::{complement, inverted};
use crate::modular::word::block::{Block, Rows, RowsMut, padded, transpose};
use crate::modular::word::eliminate::{Elimination, copy_entry};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::product::Update;
use crate::modular::word::simd::{LANES, Lanes};

/// The size of minors whose vanishing proves that a profile of rank `rank` is the true one.
fn proof(minors: &[Size], rank: usize) -> Size {
    minors[(rank + 1).min(minors.len() - 1)]
}

fn push_scaled(
    kernel: &Kernel,
    out: &mut Vec<u64>,
    factor: &Lanes,
    fill: impl FnOnce(&mut Vec<u64>),
) {
    let start = out.len();
    fill(out);
    kernel.scale(&mut out[start..], factor);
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
    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let (rows, cols) = self.shape;
        let width = kernel.width;
        image.run(kernel, cols);
        let mut previous = [1; LANES];
        let mut columns = Block::zeros(LANES, rows);
        for (k, minor) in image.minors(kernel).into_iter().enumerate() {
            let upper = &image.work.row(k)[image.pivots[k].1 * width..cols * width];
            push_scaled(kernel, out, &previous, |out| out.extend_from_slice(upper));
            push_scaled(kernel, out, &minor, |out| match width {
                1 => {
                    let top = k / LANES * LANES;
                    if k == top {
                        transpose(
                            image.lower.all().part(top..rows, top..top + LANES),
                            columns.all_mut(),
                        );
                    }
                    out.extend_from_slice(&columns.row(k - top)[k + 1 - top..rows - top]);
                }
                _ => {
                    for i in k + 1..rows {
                        out.extend_from_slice(&image.lower.row(i)[k * LANES..][..LANES]);
                    }
                }
            });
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
    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        image.run(kernel, self.cols);
        if self.wanted {
            out.extend(&image.minors(kernel).pop().unwrap_or([1; LANES])[..kernel.width]);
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

/// α_r, then α_r times the reduced rows on the columns without a pivot, then α_r times the Schur
/// complement of the other rows, in increasing order, on the columns from `limit` on.
pub(crate) struct Reduction {
    pub shape: (usize, usize),
    pub limit: usize,
}

impl Task for Reduction {
    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let (rows, cols) = self.shape;
        let width = kernel.width;
        image.run(kernel, self.limit);
        let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) =
            image.pivots.iter().copied().unzip();
        let free = complement(cols, &pivot_cols);
        let mut reduced = Block::zeros(image.rank(), free.len() * width);
        for (k, &pivot) in pivot_cols.iter().enumerate() {
            let target = reduced.row_mut(k);
            let source = image.work.row(k);
            for (t, &j) in free.iter().enumerate().filter(|&(_, &j)| j > pivot) {
                copy_entry(width, &mut target[t * width..], &source[j * width..]);
            }
        }
        image.back_substitute(kernel, reduced.all_mut());
        let position = inverted(&image.order);
        push_scaled(
            kernel,
            out,
            &image.minors(kernel).pop().unwrap_or([1; LANES]),
            |out| {
                out.extend(&[1; LANES][..width]);
                for k in 0..reduced.rows {
                    out.extend(&reduced.row(k)[..free.len() * width]);
                }
                for i in complement(rows, &pivot_rows) {
                    out.extend(&image.work.row(position[i])[self.limit * width..cols * width]);
                }
            },
        );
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
    fn has_pivots(&self) -> bool {
        false
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let width = kernel.width;
        let stacked = &image.work;
        let right = &mut image.lower;
        right.reshape(self.depth, self.cols * width);
        for first in (0..self.cols).step_by(LANES) {
            for k in 0..self.depth {
                let target = right.row_mut(k);
                for j in first..self.cols.min(first + LANES) {
                    copy_entry(
                        width,
                        &mut target[j * width..],
                        &stacked.row(self.rows + j)[k * width..],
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

/// The coefficients of `det(t·I − A)`, from the constant one up.
pub(crate) struct Charpoly {
    pub size: usize,
}

impl Charpoly {
    /// Builds an echelon basis of Krylov vectors, in which A is a Hessenberg matrix, and the
    /// characteristic polynomials of that matrix's leading blocks along with it.
    fn of_one_image(&self, kernel: &Kernel, a: Rows<'_>) -> Vec<u64> {
        let n = self.size;
        let modulus = kernel.modulus(0);
        let words = padded(self.size);
        let mut basis = Block::zeros(n, n);
        let mut polynomials = Block::zeros(n + 1, n + 1);
        let mut pivots = Vec::new();
        let mut at_pivots = Vec::<Vec<u64>>::new();
        let mut next = vec![0; words];
        let mut subdiagonal = Vec::new();
        polynomials.row_mut(0)[0] = 1;
        for k in 0..n {
            let pivot = next
                .iter()
                .position(|&word| word != 0)
                .unwrap_or_else(|| complement(n, &pivots)[0]);
            subdiagonal.push(next[pivot]);
            kernel.scale(&mut next, &[modulus.inverse(subdiagonal[k]); LANES]);
            next[pivot] = 1;
            basis.row_mut(k).copy_from_slice(&next);
            pivots.push(pivot);
            at_pivots.push((0..k).map(|t| basis.row(t)[pivot]).collect());

            kernel.product(
                Update::Set,
                RowsMut::dense(&mut next, 1, words),
                Rows::single(&basis.row(k)[..n]),
                a,
            );
            let mut weights: Vec<u64> = Vec::with_capacity(k + 1);
            for (&pivot, above) in pivots.iter().zip(&at_pivots) {
                weights.push(modulus.sub(
                    next[pivot],
                    modulus.dot(weights.iter().copied().zip(above.iter().copied())),
                ));
            }
            let spanned = basis.all().part(0..k + 1, 0..words);
            kernel.product(
                Update::Subtract,
                RowsMut::dense(&mut next, 1, words),
                Rows::single(&weights),
                spanned,
            );

            let mut chain = 1;
            for t in (0..=k).rev() {
                weights[t] = modulus.mul(weights[t], chain);
                chain = modulus.mul(chain, subdiagonal[t]);
            }
            let (mut known, mut new) = polynomials
                .all_mut()
                .part(0..k + 2, 0..padded(k + 2))
                .split(k + 1);
            new.row(0)[1..k + 2].copy_from_slice(&known.row(k)[..=k]);
            kernel.product(
                Update::Subtract,
                new,
                Rows::single(&weights),
                known.shared(),
            );
        }
        polynomials.row(n)[..=n].to_vec()
    }
}

impl Task for Charpoly {
    fn has_pivots(&self) -> bool {
        false
    }

    fn run(&self, kernel: &Kernel, image: &mut Elimination, out: &mut Vec<u64>) {
        let n = self.size;
        let width = kernel.width;
        out.resize((n + 1) * width, 0);
        let mut a = Block::zeros(n, n);
        for lane in 0..width {
            for i in 0..n {
                for (a, &b) in a
                    .row_mut(i)
                    .iter_mut()
                    .zip(image.work.row(i).iter().skip(lane).step_by(width))
                {
                    *a = b;
                }
            }
            let coefficients = self.of_one_image(&Kernel::single(kernel.modulus(lane)), a.all());
            for (word, value) in out.iter_mut().skip(lane).step_by(width).zip(coefficients) {
                *word = value;
            }
        }
    }

    /// A coefficient is a sum of fewer than 2ⁿ principal minors.
    fn bounds(&self, norms: &Norms, _: &[(usize, usize)]) -> Bounds {
        let size = norms.minors()[self.size].plus(Size {
            bits: self.size as f64,
            degree: 0,
        });
        Bounds {
            groups: vec![Group {
                count: self.size + 1,
                size,
            }],
            proof: size,
        }
    }
}
