//! Large products with half the multiplications (Winograd 1968).
//!
//! `a₀·b₀ + a₁·b₁ = (a₀ + b₁)·(a₁ + b₀) − a₀·a₁ − b₀·b₁`. The last two terms belong to a row of A
//! and a column of B, and the additions run on units that the multiplier leaves idle.

use crate::block::{Rows, RowsMut};
use crate::product::{Residues, Sink, blocked, lanes};
use crate::scratch::Scratch;
use crate::simd::{Isa, LANES, Lanes, Loop, Simd};
use crate::tuning::tuning;

/// Whether pairing beats the plain product, for one image.
pub(super) fn pays(isa: Isa, rows: usize, depth: usize) -> bool {
    let (least_rows, least_depth) = if isa.has_doubles() {
        tuning().paired_shape_in_doubles
    } else {
        tuning().paired_shape
    };
    rows >= least_rows && depth >= least_depth
}

/// Sets `c` to `a·b` over the integers, for words below 2⁴⁹ and fewer than 2²⁸ terms.
pub fn exact_product(isa: Isa, c: RowsMut<'_, u128>, a: Rows<'_>, b: Rows<'_>) {
    if !pays(isa, a.rows / 2, b.rows / 2) {
        return blocked::<_, 1>(isa, c, a, b);
    }
    let mut sink = Exact {
        of_rows: vec![0; a.rows],
        of_columns: vec![0; b.words],
        c,
    };
    product(isa, &mut sink, a, b);
    for (i, of_row) in sink.of_rows.iter().enumerate() {
        for (sum, of_column) in sink.c.row(i).iter_mut().zip(&sink.of_columns) {
            *sum -= of_row + of_column;
        }
    }
}

/// A sink that can take back the products within a row of A and within a column of B. It returns words to add to
/// the sums of that row or those columns.
pub(super) trait Corrected: Sink {
    fn correct_row(&mut self, i: usize, pairs: &[[u64; 2]]) -> u64;
    fn correct_columns<S: Simd>(
        &mut self,
        simd: S,
        word: usize,
        sum: S::Sum,
        depth: usize,
    ) -> Lanes;
}

/// For one modulus in all lanes.
impl Corrected for Residues<'_> {
    #[inline(always)]
    fn correct_row(&mut self, _: usize, pairs: &[[u64; 2]]) -> u64 {
        let modulus = self.moduli.scalar[0];
        modulus.neg(modulus.dot(pairs.iter().map(|&[x, y]| (x, y))))
    }

    #[inline(always)]
    fn correct_columns<S: Simd>(&mut self, simd: S, _: usize, sum: S::Sum, depth: usize) -> Lanes {
        simd.sub_residues(
            &[0; LANES],
            &simd.reduce(sum, depth, self.moduli),
            self.moduli,
        )
    }
}

/// Its corrections are too long for a word, so they are subtracted at the end.
struct Exact<'a> {
    c: RowsMut<'a, u128>,
    of_rows: Vec<u128>,
    of_columns: Vec<u128>,
}

impl Sink for Exact<'_> {
    #[inline(always)]
    fn take<S: Simd>(
        &mut self,
        simd: S,
        at: (usize, usize),
        sum: S::Sum,
        depth: usize,
        first: bool,
    ) {
        self.c.take(simd, at, sum, depth, first);
    }
}

impl Corrected for Exact<'_> {
    #[inline(always)]
    fn correct_row(&mut self, i: usize, pairs: &[[u64; 2]]) -> u64 {
        for &[x, y] in pairs {
            self.of_rows[i] += u128::from(x) * u128::from(y);
        }
        0
    }

    #[inline(always)]
    fn correct_columns<S: Simd>(
        &mut self,
        simd: S,
        word: usize,
        sum: S::Sum,
        depth: usize,
    ) -> Lanes {
        for (total, value) in self.of_columns[word..]
            .iter_mut()
            .zip(simd.widen(sum, depth))
        {
            *total += value;
        }
        [0; LANES]
    }
}

/// Cuts the product into slabs of `b` that stay in the second-level cache.
pub(super) fn product<K: Corrected>(isa: Isa, sink: &mut K, a: Rows<'_>, b: Rows<'_>) {
    let depth = b
        .rows
        .div_ceil(b.rows.div_ceil(tuning().slab_depth))
        .next_multiple_of(2);
    let span = (tuning().slab_words / depth).next_multiple_of(2 * LANES);
    let mut of_rows = Vec::with_capacity(a.rows);
    Scratch::with(|left_room, right_room| {
        for top in (0..b.rows).step_by(depth) {
            let terms = top..b.rows.min(top + depth);
            let a = a.part(0..a.rows, terms.clone());
            of_rows.clear();
            for left in (0..b.words).step_by(span) {
                let b = b.part(terms.clone(), left..b.words.min(left + span));
                let slab = Slab {
                    sink: &mut *sink,
                    of_rows: &mut of_rows,
                    pairs: terms.len().div_ceil(2),
                    left,
                    first: top == 0,
                };
                isa.run(Packing {
                    slab,
                    a,
                    b,
                    left_room,
                    right_room,
                });
            }
        }
    });
}

struct Slab<'a, K> {
    sink: &'a mut K,
    /// The corrections, found with the first slab of these terms.
    of_rows: &'a mut Vec<u64>,
    /// A last odd term is paired with 0.
    pairs: usize,
    left: usize,
    first: bool,
}

struct Packing<'a, K> {
    slab: Slab<'a, K>,
    a: Rows<'a>,
    b: Rows<'a>,
    left_room: &'a mut Scratch,
    right_room: &'a mut Scratch,
}

/// Rows of A that meet one strip of B while it is in the first-level cache.
const BAND: usize = 24;

impl<K: Corrected> Loop for Packing<'_, K> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(mut self, simd: S) {
        let pairs = self.slab.pairs;
        let vectors = self.b.words / LANES;
        // Each vector of columns has its corrections, and then its terms.
        let strip_length = 1 + 2 * pairs;
        let strips = self.right_room.room::<Lanes>(vectors * strip_length);
        self.slab.pack_strips(simd, self.b, strips);

        let room = self.left_room.room::<u64>(BAND * 2 * pairs);
        for top in (0..self.a.rows).step_by(BAND) {
            let rows = top..self.a.rows.min(top + BAND);
            for (i, packed) in rows.clone().zip(room.chunks_exact_mut(2 * pairs)) {
                self.slab.pack_row(simd, i, self.a.row(i), packed);
            }
            let band = &room.as_chunks().0[..rows.len() * pairs];
            let doubled = if COLS >= 2 { vectors / 2 * 2 } else { 0 };
            for v in (0..doubled).step_by(2) {
                self.slab
                    .band::<S, ROWS, 2>(simd, (top, v), band, &strips[v * strip_length..]);
            }
            for v in doubled..vectors {
                let strip = &strips[v * strip_length..];
                if COLS >= 2 {
                    self.slab.band::<S, ROWS, 1>(simd, (top, v), band, strip);
                } else {
                    // The sums of pairs leave no registers for a second row.
                    self.slab.band::<S, 1, 1>(simd, (top, v), band, strip);
                }
            }
        }
    }
}

impl<K: Corrected> Slab<'_, K> {
    #[inline(always)]
    fn pack_strips<S: Simd>(&mut self, simd: S, b: Rows<'_>, strips: &mut [Lanes]) {
        for (v, strip) in strips.chunks_exact_mut(1 + 2 * self.pairs).enumerate() {
            strip[2 * self.pairs] = [simd.prepare(0); LANES];
            for (k, packed) in strip[1..=b.rows].iter_mut().enumerate() {
                let words = lanes(b.data, k * b.stride + v * LANES);
                for lane in 0..LANES {
                    packed[lane] = simd.prepare(words[lane]);
                }
            }
            let mut sum = simd.zero();
            for [even, odd] in strip[1..].as_chunks().0 {
                sum = simd.mul_add(sum, simd.load_prepared(even), simd.load_prepared(odd));
            }
            strip[0] = self
                .sink
                .correct_columns(simd, self.left + v * LANES, sum, self.pairs);
        }
    }

    #[inline(always)]
    fn pack_row<S: Simd>(&mut self, simd: S, i: usize, row: &[u64], packed: &mut [u64]) {
        packed[2 * self.pairs - 1] = simd.prepare(0);
        for (packed, &word) in packed.iter_mut().zip(row) {
            *packed = simd.prepare(word);
        }
        if self.left == 0 {
            self.of_rows
                .push(self.sink.correct_row(i, row.as_chunks().0));
        }
    }

    #[inline(always)]
    fn band<S: Simd, const ROWS: usize, const COLS: usize>(
        &mut self,
        simd: S,
        (top, vector): (usize, usize),
        band: &[[u64; 2]],
        strips: &[Lanes],
    ) {
        let mut i = top;
        let mut rest = band;
        while rest.len() >= ROWS * self.pairs {
            self.tile::<S, ROWS, COLS>(simd, (i, vector), rest, strips);
            rest = &rest[ROWS * self.pairs..];
            i += ROWS;
        }
        while !rest.is_empty() {
            self.tile::<S, 1, COLS>(simd, (i, vector), rest, strips);
            rest = &rest[self.pairs..];
            i += 1;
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
        (i, vector): (usize, usize),
        rows: &[[u64; 2]],
        strips: &[Lanes],
    ) {
        let pairs = self.pairs;
        let mut a: [&[[u64; 2]]; ROWS] = [&[]; ROWS];
        let mut b: [&[[Lanes; 2]]; COLS] = [&[]; COLS];
        let mut sums = [[simd.zero(); COLS]; ROWS];
        for c in 0..COLS {
            let strip = &strips[c * (1 + 2 * pairs)..];
            b[c] = &strip[1..].as_chunks().0[..pairs];
            for r in 0..ROWS {
                a[r] = &rows[r * pairs..][..pairs];
                let correction = simd.add(simd.splat(self.of_rows[i + r]), simd.load(&strip[0]));
                sums[r][c] = simd.mul_add(sums[r][c], correction, simd.splat(1));
            }
        }
        for k in 0..pairs {
            for r in 0..ROWS {
                let a0 = simd.splat_prepared(a[r][k][0]);
                let a1 = simd.splat_prepared(a[r][k][1]);
                for c in 0..COLS {
                    let b0 = simd.load_prepared(&b[c][k][0]);
                    let b1 = simd.load_prepared(&b[c][k][1]);
                    sums[r][c] = simd.mul_add(sums[r][c], simd.add(a0, b1), simd.add(a1, b0));
                }
            }
        }
        for r in 0..ROWS {
            for c in 0..COLS {
                let at = (i + r, self.left + (vector + c) * LANES);
                self.sink.take(simd, at, sums[r][c], pairs + 1, self.first);
            }
        }
    }
}
