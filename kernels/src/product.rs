//! The register-blocked matrix product, with its sums reduced or exact.

use crate::block::{Rows, RowsMut};
use crate::simd::{Isa, LANES, Lanes, Loop, Moduli, Simd};
use crate::tuning::tuning;

/// What a product does to its target.
#[derive(Clone, Copy, PartialEq)]
pub enum Update {
    Set,
    Subtract,
}

/// Where the sums of a product go.
pub(super) trait Sink {
    /// `first` tells the first run of terms of an entry from those that follow it.
    fn take<S: Simd>(
        &mut self,
        simd: S,
        at: (usize, usize),
        sum: S::Sum,
        depth: usize,
        first: bool,
    );
}

pub(super) struct Residues<'a> {
    pub c: RowsMut<'a>,
    pub update: Update,
    pub moduli: &'a Moduli,
}

#[inline(always)]
pub(super) fn lanes<T>(words: &[T], at: usize) -> &[T; LANES] {
    words[at..].first_chunk().expect("rows are whole vectors")
}

#[inline(always)]
fn lanes_mut<T>(words: &mut [T], at: usize) -> &mut [T; LANES] {
    words[at..]
        .first_chunk_mut()
        .expect("rows are whole vectors")
}

impl Residues<'_> {
    #[inline(always)]
    pub fn put<S: Simd>(
        &mut self,
        simd: S,
        (i, word): (usize, usize),
        residues: Lanes,
        first: bool,
    ) {
        let target = lanes_mut(self.c.data, i * self.c.stride + word);
        *target = match self.update {
            Update::Set if first => residues,
            Update::Set => simd.add_residues(target, &residues, self.moduli),
            Update::Subtract => simd.sub_residues(target, &residues, self.moduli),
        };
    }
}

impl Sink for Residues<'_> {
    #[inline(always)]
    fn take<S: Simd>(
        &mut self,
        simd: S,
        at: (usize, usize),
        sum: S::Sum,
        depth: usize,
        first: bool,
    ) {
        self.put(simd, at, simd.reduce(sum, depth, self.moduli), first);
    }
}

impl Sink for RowsMut<'_, u128> {
    #[inline(always)]
    fn take<S: Simd>(
        &mut self,
        simd: S,
        (i, word): (usize, usize),
        sum: S::Sum,
        depth: usize,
        first: bool,
    ) {
        let values = simd.widen(sum, depth);
        let target = lanes_mut(self.data, i * self.stride + word);
        for lane in 0..LANES {
            target[lane] = if first {
                values[lane]
            } else {
                target[lane] + values[lane]
            };
        }
    }
}

/// Cuts a product into slabs of `b` that stay in the second-level cache.
pub(super) fn blocked<K: Sink, const WIDTH: usize>(
    isa: Isa,
    mut sink: K,
    a: Rows<'_>,
    b: Rows<'_>,
) {
    if a.rows == 0 || b.rows == 0 {
        return;
    }
    let longest = if WIDTH == 1 {
        tuning().slab_depth
    } else {
        tuning().slab_depth / 2
    };
    let depth = b.rows.div_ceil(b.rows.div_ceil(longest));
    let span = (tuning().slab_words / depth).next_multiple_of(PANEL);
    for top in (0..b.rows).step_by(depth) {
        let bottom = b.rows.min(top + depth);
        let a = a.part(0..a.rows, top * WIDTH..bottom * WIDTH);
        for left in (0..b.words).step_by(span) {
            let b = b.part(top..bottom, left..b.words.min(left + span));
            isa.run(Slab::<K, WIDTH> {
                sink: &mut sink,
                a,
                b,
                left,
                first: top == 0,
            });
        }
    }
}

/// Words in a row of the widest tile.
pub const PANEL: usize = 3 * LANES;

struct Slab<'a, K, const WIDTH: usize> {
    sink: &'a mut K,
    a: Rows<'a>,
    b: Rows<'a>,

    left: usize,
    first: bool,
}

impl<K: Sink, const WIDTH: usize> Loop for Slab<'_, K, WIDTH> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(mut self, simd: S) {
        let whole = self.a.rows / ROWS * ROWS;
        for i in (0..whole).step_by(ROWS) {
            self.strip::<S, ROWS, COLS>(simd, i);
        }
        for i in whole..self.a.rows {
            self.strip::<S, 1, COLS>(simd, i);
        }
    }
}

impl<K: Sink, const WIDTH: usize> Slab<'_, K, WIDTH> {
    #[inline(always)]
    fn strip<S: Simd, const ROWS: usize, const COLS: usize>(&mut self, simd: S, i: usize) {
        let whole = self.b.words / (COLS * LANES) * (COLS * LANES);
        for word in (0..whole).step_by(COLS * LANES) {
            self.tile::<S, ROWS, COLS>(simd, i, word);
        }
        for word in (whole..self.b.words).step_by(LANES) {
            self.tile::<S, ROWS, 1>(simd, i, word);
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
    ) {
        let depth = self.b.rows;
        let mut a: [&[[u64; WIDTH]]; ROWS] = [&[]; ROWS];
        for r in 0..ROWS {
            a[r] = &self.a.row(i + r).as_chunks().0[..depth];
        }
        let mut at = word;
        let mut sums = [[simd.zero(); COLS]; ROWS];
        for k in 0..depth {
            let row = &self.b.data[at..at + COLS * LANES];
            at += self.b.stride;
            let mut b = [simd.splat(0); COLS];
            for c in 0..COLS {
                b[c] = simd.load(lanes(row, c * LANES));
            }
            for r in 0..ROWS {
                let entry = if WIDTH == 1 {
                    simd.splat(a[r][k][0])
                } else {
                    simd.load(lanes(&a[r][k], 0))
                };
                for c in 0..COLS {
                    sums[r][c] = simd.mul_add(sums[r][c], entry, b[c]);
                }
            }
        }
        for r in 0..ROWS {
            for c in 0..COLS {
                self.sink.take(
                    simd,
                    (i + r, self.left + word + c * LANES),
                    sums[r][c],
                    depth,
                    self.first,
                );
            }
        }
    }
}
