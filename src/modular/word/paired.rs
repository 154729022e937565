//! Large products with half the multiplications (Winograd 1968).
//!
//! `a₀·b₀ + a₁·b₁ = (a₀ + b₁)·(a₁ + b₀) − a₀·a₁ − b₀·b₁`. The last two terms belong to a row of A
//! and a column of B, and the additions run on units that the multiplier leaves idle.

use std::cell::RefCell;

use super::block::Rows;
use super::product::{Residues, Sink, lanes};
use super::simd::{Isa, LANES, Lanes, Loop, Simd};
use crate::base::tuning::tuning;

/// Vectors in a row of a tile, at most.
const VECTORS: usize = 2;
const WORDS: usize = VECTORS * LANES;

/// Two rows of a strip of B, on whole cache lines.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Pair([[Lanes; VECTORS]; 2]);

/// For one modulus in all lanes, and sums of at least `Tuning::paired_depth` terms.
pub(super) fn product(isa: Isa, mut sink: Residues<'_>, a: Rows<'_>, b: Rows<'_>) {
    thread_local!(static STRIPS: RefCell<Vec<Pair>> = RefCell::default());
    let mut strips = STRIPS.take();
    let modulus = sink.moduli.scalar[0];
    let depth = b
        .rows
        .div_ceil(b.rows.div_ceil(tuning().slab_depth))
        .next_multiple_of(2);
    let span = (tuning().slab_words / depth).next_multiple_of(WORDS);
    for top in (0..b.rows).step_by(depth) {
        let terms = top..b.rows.min(top + depth);
        let a = a.part(0..a.rows, terms.clone());
        let own = |i: usize| {
            modulus.neg(modulus.dot(a.row(i).as_chunks().0.iter().map(|&[x, y]| (x, y))))
        };
        let corrections: Vec<u64> = (0..a.rows).map(own).collect();
        for left in (0..b.words).step_by(span) {
            let b = b.part(terms.clone(), left..b.words.min(left + span));
            pack(b, &mut strips);
            isa.run(Slab {
                sink: &mut sink,
                a,
                corrections: &corrections,
                strips: &strips,
                left,
                words: b.words,
                first: top == 0,
            });
        }
    }
    STRIPS.set(strips);
}

/// Lays `b` out strip after strip. A last odd row is paired with zeros.
fn pack(b: Rows<'_>, strips: &mut Vec<Pair>) {
    let pairs = b.rows.div_ceil(2);
    strips.resize(b.words.div_ceil(WORDS) * pairs, Pair::default());
    for k in 0..b.rows {
        for (v, vector) in b.row(k).as_chunks().0.iter().enumerate() {
            strips[v / VECTORS * pairs + k / 2].0[k % 2][v % VECTORS] = *vector;
        }
    }
    for strip in strips.chunks_mut(pairs).filter(|_| b.rows % 2 == 1) {
        strip[pairs - 1].0[1] = Default::default();
    }
}

struct Slab<'a, 'c> {
    sink: &'a mut Residues<'c>,
    a: Rows<'a>,
    /// `−Σ a₀·a₁` for each row.
    corrections: &'a [u64],
    strips: &'a [Pair],
    left: usize,
    words: usize,
    first: bool,
}

impl Loop for Slab<'_, '_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(mut self, simd: S) {
        // `−Σ b₀·b₁` for each column.
        let pairs = self.a.words.div_ceil(2);
        let mut columns = vec![0; self.words];
        for (v, target) in columns.as_chunks_mut::<LANES>().0.iter_mut().enumerate() {
            let mut sum = simd.zero();
            for Pair([even, odd]) in &self.strips[v / VECTORS * pairs..][..pairs] {
                sum = simd.mul_add(
                    sum,
                    simd.load(&even[v % VECTORS]),
                    simd.load(&odd[v % VECTORS]),
                );
            }
            let residues = simd.reduce(sum, pairs, self.sink.moduli);
            for lane in 0..LANES {
                target[lane] = self.sink.moduli.p[0] - residues[lane];
            }
        }
        let whole = self.a.rows / ROWS * ROWS;
        for i in (0..whole).step_by(ROWS) {
            self.band::<S, ROWS, COLS>(simd, i, &columns);
        }
        for i in whole..self.a.rows {
            self.band::<S, 1, COLS>(simd, i, &columns);
        }
    }
}

impl Slab<'_, '_> {
    #[inline(always)]
    fn band<S: Simd, const ROWS: usize, const COLS: usize>(
        &mut self,
        simd: S,
        i: usize,
        columns: &[u64],
    ) {
        let whole = if COLS >= VECTORS {
            self.words / WORDS * WORDS
        } else {
            0
        };
        for word in (0..whole).step_by(WORDS) {
            self.tile::<S, ROWS, VECTORS>(simd, i, word, columns);
        }
        for word in (whole..self.words).step_by(LANES) {
            self.tile::<S, ROWS, 1>(simd, i, word, columns);
        }
    }

    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "constant index loops unroll into registers"
    )]
    fn tile<S: Simd, const ROWS: usize, const COLS: usize>(
        &mut self,
        simd: S,
        i: usize,
        word: usize,
        columns: &[u64],
    ) {
        let depth = self.a.words;
        let offset = if COLS == VECTORS {
            0
        } else {
            word / LANES % VECTORS
        };
        let strip = &self.strips[word / WORDS * depth.div_ceil(2)..][..depth.div_ceil(2)];
        let mut a: [&[[u64; 2]]; ROWS] = [&[]; ROWS];
        let mut sums = [[simd.zero(); COLS]; ROWS];
        for r in 0..ROWS {
            a[r] = &self.a.row(i + r).as_chunks().0[..depth / 2];
            for c in 0..COLS {
                let correction = simd.add(
                    simd.splat(self.corrections[i + r]),
                    simd.load(lanes(columns, word + c * LANES)),
                );
                sums[r][c] = simd.mul_add(sums[r][c], correction, simd.splat(1));
            }
        }
        for (k, Pair([even, odd])) in strip[..depth / 2].iter().enumerate() {
            for r in 0..ROWS {
                let a0 = simd.splat(a[r][k][0]);
                let a1 = simd.splat(a[r][k][1]);
                for c in 0..COLS {
                    let b0 = simd.load(&even[offset + c]);
                    let b1 = simd.load(&odd[offset + c]);
                    sums[r][c] = simd.mul_add(sums[r][c], simd.add(a0, b1), simd.add(a1, b0));
                }
            }
        }
        for r in 0..ROWS {
            for c in 0..COLS {
                if depth % 2 == 1 {
                    let last = simd.load(&strip[depth / 2].0[0][offset + c]);
                    sums[r][c] =
                        simd.mul_add(sums[r][c], simd.splat(self.a.row(i + r)[depth - 1]), last);
                }
                self.sink.take(
                    simd,
                    (i + r, self.left + word + c * LANES),
                    sums[r][c],
                    strip.len() + 1,
                    self.first,
                );
            }
        }
    }
}
