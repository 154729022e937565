//! The number-theoretic transform, truncated (van der Hoeven 2004), on many polynomials at once.
//!
//! Row t of the data holds coefficient t of every polynomial, so that the lanes never mix. Node j of the tree splits
//! a residue modulo `x²ᵐ − roots[j]²` into those modulo `xᵐ − roots[j]` and `xᵐ + roots[j]`, which are nodes 2j
//! and 2j + 1. A leaf is the value at a point, and the points of a small transform are the first of a larger one.

use crate::kernel::{Kernel, Shifted};
use crate::scalar::Modulus;
use crate::simd::{LANES, Loop, Moduli, Simd};
use crate::tuning::tuning;

pub struct Transform {
    pub kernel: Kernel,
    roots: Vec<u64>,
    inverse_roots: Vec<u64>,
}

/// `table[m + i] = table[i]·ω₄ₘ`, for m a power of two and `i < m`. The order of `root` is `size`.
fn table_of_roots(kernel: &Kernel, root: u64, size: usize) -> Vec<u64> {
    let mut table = vec![1];
    while table.len() < size / 2 {
        let m = table.len();
        let step = kernel.modulus(0).pow(root, (size / (4 * m)) as u64);
        table.extend_from_within(..);
        kernel.scale(&mut table[m..], &[step; LANES]);
    }
    table
}

impl Transform {
    pub fn exists(modulus: Modulus, points: usize) -> bool {
        modulus.p > 2 && (modulus.p - 1).is_multiple_of(points.next_power_of_two() as u64)
    }

    /// For up to this many points, if the prime has the roots of unity for them.
    pub fn new(modulus: Modulus, points: usize) -> Option<Self> {
        if !Self::exists(modulus, points) {
            return None;
        }
        let size = points.next_power_of_two();
        let nonsquare = (2..).find(|&x| modulus.pow(x, modulus.p / 2) != 1)?;
        let root = modulus.pow(nonsquare, (modulus.p - 1) / size as u64);
        let kernel = Kernel::single(modulus);
        Some(Self {
            roots: table_of_roots(&kernel, root, size),
            inverse_roots: table_of_roots(&kernel, modulus.inverse(root), size),
            kernel,
        })
    }

    pub fn points(&self) -> usize {
        2 * self.roots.len()
    }

    #[inline]
    pub fn point(&self, leaf: usize) -> u64 {
        let root = self.roots[leaf / 2];
        if leaf.is_multiple_of(2) {
            root
        } else {
            self.kernel.modulus(0).neg(root)
        }
    }

    /// Replaces the coefficients at `node` by the values at its leaves, of which the first `wanted` are right. The
    /// rows have `width` words, and their number is a power of two.
    pub fn forward(&self, data: &mut [u64], width: usize, node: usize, wanted: usize) {
        let rows = data.len() / width;
        if rows == 1 || wanted == 0 {
            return;
        }
        if wanted >= rows && data.len() <= tuning().transform_words {
            return self.layers::<false>(data, width, node);
        }
        let half = data.len() / 2;
        self.layers::<false>(data, half, node);
        let (left, right) = data.split_at_mut(half);
        self.forward(left, width, 2 * node, wanted);
        self.forward(right, width, 2 * node + 1, wanted.saturating_sub(rows / 2));
    }

    /// Replaces the values in the first `known` rows by coefficients. The other rows must hold the higher
    /// coefficients, which are 0 at the root, and are overwritten.
    pub fn inverse(&self, data: &mut [u64], width: usize, node: usize, known: usize) {
        let modulus = self.kernel.modulus(0);
        let rows = data.len() / width;
        if known == 0 || rows == 1 {
            return;
        }
        if known == rows {
            self.inverse_times_rows(data, width, node);
            // The number of rows divides p − 1.
            let reciprocal = modulus.neg((modulus.p - 1) / rows as u64);
            return self.kernel.scale(data, &[reciprocal; LANES]);
        }

        // The children are `low + root·high` and `low − root·high`.
        let root = self.roots[node];
        let (left, right) = data.split_at_mut(data.len() / 2);
        if known <= rows / 2 {
            let cut = known * width;
            self.subtract(&mut left[cut..], modulus.neg(root), &right[cut..]);
            self.inverse(left, width, 2 * node, known);
            self.subtract(&mut left[..cut], root, &right[..cut]);
            return;
        }
        let cut = (known - rows / 2) * width;
        self.inverse(left, width, 2 * node, rows / 2);
        // Where `high` is known, so are `low = left − root·high` and the right child.
        let high = right[cut..].to_vec();
        self.subtract(&mut left[cut..], root, &high);
        right[cut..].copy_from_slice(&left[cut..]);
        self.subtract(&mut right[cut..], root, &high);
        self.inverse(right, width, 2 * node + 1, known - rows / 2);

        self.kernel.run(|moduli| Halves {
            left: &mut left[..cut],
            right: &mut right[..cut],
            inverse_root: self.inverse_roots[node],
            moduli,
        });
    }

    fn inverse_times_rows(&self, data: &mut [u64], width: usize, node: usize) {
        if data.len() <= tuning().transform_words.max(width) {
            return self.layers::<true>(data, width, node);
        }
        let half = data.len() / 2;
        let (left, right) = data.split_at_mut(half);
        self.inverse_times_rows(left, width, 2 * node);
        self.inverse_times_rows(right, width, 2 * node + 1);
        self.layers::<true>(data, half, node);
    }

    fn subtract(&self, target: &mut [u64], factor: u64, values: &[u64]) {
        self.kernel.subtract_combination(
            target,
            &[Shifted {
                factor,
                offset: 0,
                values,
            }],
        );
    }

    fn layers<const INVERSE: bool>(&self, data: &mut [u64], width: usize, node: usize) {
        let roots = if INVERSE {
            &self.inverse_roots
        } else {
            &self.roots
        };
        self.kernel.run(|moduli| Layers::<INVERSE> {
            data,
            width,
            node,
            roots,
            moduli,
        });
    }
}

/// All butterflies between a node and its descendants of `width` words. The inverse ones double the values.
struct Layers<'a, const INVERSE: bool> {
    data: &'a mut [u64],
    width: usize,
    node: usize,
    roots: &'a [u64],
    moduli: &'a Moduli,
}

impl<const INVERSE: bool> Loop for Layers<'_, INVERSE> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let moduli = self.moduli;
        let depth = (self.data.len() / self.width).ilog2();
        let vectors = self.data.as_chunks_mut::<LANES>().0;
        for step in 0..depth {
            let level = if INVERSE { depth - 1 - step } else { step };
            let length = vectors.len() >> level;
            let roots = &self.roots[self.node << level..];
            for (node, &root) in vectors.chunks_exact_mut(length).zip(roots) {
                let root = simd.splat(root);
                let (left, right) = node.split_at_mut(length / 2);
                for (x, y) in left.iter_mut().zip(right) {
                    if INVERSE {
                        let difference = simd.sub_residues(x, y, moduli);
                        *x = simd.add_residues(x, y, moduli);
                        *y = simd.mul_residues(simd.load(&difference), root, moduli);
                    } else {
                        let product = simd.mul_residues(simd.load(y), root, moduli);
                        *y = simd.sub_residues(x, &product, moduli);
                        *x = simd.add_residues(x, &product, moduli);
                    }
                }
            }
        }
    }
}

/// `low = (left + right)/2` and `high = (left − right)/(2·root)`.
struct Halves<'a> {
    left: &'a mut [u64],
    right: &'a mut [u64],
    inverse_root: u64,
    moduli: &'a Moduli,
}

impl Loop for Halves<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let moduli = self.moduli;
        let modulus = moduli.scalar[0];
        let half = modulus.p.div_ceil(2);
        let high_factor = simd.splat(modulus.mul(half, self.inverse_root));
        let left = self.left.as_chunks_mut::<LANES>().0;
        for (x, y) in left.iter_mut().zip(self.right.as_chunks_mut().0) {
            let sum = simd.add_residues(x, y, moduli);
            let difference = simd.sub_residues(x, y, moduli);
            *x = simd.mul_residues(simd.load(&sum), simd.splat(half), moduli);
            *y = simd.mul_residues(simd.load(&difference), high_factor, moduli);
        }
    }
}
