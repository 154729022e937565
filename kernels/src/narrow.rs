//! Large products modulo a small prime, whose sums fit in 32-bit lanes or in doubles.

use std::marker::PhantomData;

use bytemuck::Pod;

use crate::block::Rows;
use crate::product::{Residues, lanes};
use crate::scratch::Scratch;
use crate::simd::{Doubles, Isa, LANES, Loop, Shorts, Simd, TILE_ROWS};
use crate::tuning::tuning;

/// A cache line of the right factor, and how it is multiplied.
trait Line: Pod {
    type Cell: Pod;
    /// In one cell.
    const TERMS: usize;
    const VECTORS: usize;
    /// A sum must stay below 2 to this power.
    const SUM_BITS: u32;
    /// Terms of a sum, fewer than which would not repay its reduction.
    const LEAST_DEPTH: usize;

    fn cell(first: u64, last: u64) -> Self::Cell;
    fn tile<S: Simd>(simd: S, a: [&[Self::Cell]; TILE_ROWS], b: &[Self]) -> [Self; TILE_ROWS];
    fn sums(&self, vector: usize) -> Doubles;
}

impl Line for Shorts {
    type Cell = u32;
    const TERMS: usize = 2;
    const VECTORS: usize = 2;
    const SUM_BITS: u32 = 31;
    const LEAST_DEPTH: usize = 32;

    #[inline(always)]
    fn cell(first: u64, last: u64) -> u32 {
        (first | last << 16) as u32
    }

    #[inline(always)]
    fn tile<S: Simd>(simd: S, a: [&[u32]; TILE_ROWS], b: &[Self]) -> [Self; TILE_ROWS] {
        simd.tile_of_shorts(a, b)
    }

    #[inline(always)]
    fn sums(&self, vector: usize) -> Doubles {
        let mut sums = Doubles::default();
        for (sum, &value) in sums.iter_mut().zip(lanes(self, vector * LANES)) {
            *sum = f64::from(value as i32);
        }
        sums
    }
}

impl Line for Doubles {
    type Cell = f64;
    const TERMS: usize = 1;
    const VECTORS: usize = 1;
    const SUM_BITS: u32 = 51;
    const LEAST_DEPTH: usize = 32;

    /// AVX2 converts words only through the bits of 2⁵².
    #[inline(always)]
    fn cell(first: u64, _: u64) -> f64 {
        const TWO_52: f64 = (1u64 << 52) as f64;
        f64::from_bits(first | TWO_52.to_bits()) - TWO_52
    }

    #[inline(always)]
    fn tile<S: Simd>(simd: S, a: [&[f64]; TILE_ROWS], b: &[Self]) -> [Self; TILE_ROWS] {
        simd.tile_of_doubles(a, b)
    }

    #[inline(always)]
    fn sums(&self, _: usize) -> Doubles {
        *self
    }
}

/// The most terms whose sum is exact, if they are enough.
fn depth_for<L: Line>(p: u64) -> Option<usize> {
    let depth = ((1 << L::SUM_BITS) - 1) / (p - 1).checked_pow(2)?;
    let depth = (depth as usize).min(tuning().slab_depth * L::TERMS);
    (depth >= L::LEAST_DEPTH).then_some(depth / L::TERMS * L::TERMS)
}

pub(super) fn takes(p: u64) -> bool {
    depth_for::<Doubles>(p).is_some()
}

/// For a prime that it [`takes`], and factors that are both reduced.
pub(super) fn product(isa: Isa, sink: &mut Residues<'_>, a: Rows<'_>, b: Rows<'_>) {
    let p = sink.moduli.p[0];
    match depth_for::<Shorts>(p) {
        Some(longest) => in_slabs::<Shorts>(isa, sink, a, b, longest),
        None => in_slabs::<Doubles>(
            isa,
            sink,
            a,
            b,
            depth_for::<Doubles>(p).expect("the prime is small"),
        ),
    }
}

fn in_slabs<L: Line>(isa: Isa, sink: &mut Residues<'_>, a: Rows<'_>, b: Rows<'_>, longest: usize) {
    let depth = b
        .rows
        .div_ceil(b.rows.div_ceil(longest))
        .next_multiple_of(L::TERMS);
    let strips = (tuning().slab_words / LANES).div_ceil(depth / L::TERMS);
    let span = strips * L::VECTORS * LANES;
    Scratch::with(|left_room, right_room| {
        for top in (0..b.rows).step_by(depth) {
            let terms = top..b.rows.min(top + depth);
            for left in (0..b.words).step_by(span) {
                isa.run(Slab::<L> {
                    sink: &mut *sink,
                    a: a.part(0..a.rows, terms.clone()),
                    b: b.part(terms.clone(), left..b.words.min(left + span)),
                    left,
                    first: top == 0,
                    left_room,
                    right_room,
                    line: PhantomData,
                });
            }
        }
    });
}

struct Slab<'a, 'c, L> {
    sink: &'a mut Residues<'c>,
    a: Rows<'a>,
    b: Rows<'a>,
    left: usize,
    first: bool,
    left_room: &'a mut Scratch,
    right_room: &'a mut Scratch,
    line: PhantomData<L>,
}

/// Lays `b` out strip after strip. The columns that fill up the last strip may hold any residues.
#[inline(always)]
fn pack_strips<L: Line>(b: Rows<'_>, depth: usize, strips: &mut [L]) {
    let vectors = b.words / LANES;
    for k in 0..depth {
        let first = b.row(k * L::TERMS);
        let last = b.row((k * L::TERMS + L::TERMS - 1).min(b.rows - 1));
        for v in 0..vectors.next_multiple_of(L::VECTORS) {
            let line = std::slice::from_mut(&mut strips[v / L::VECTORS * depth + k]);
            let cells = &mut bytemuck::cast_slice_mut::<L, L::Cell>(line)[v % L::VECTORS * LANES..]
                [..LANES];
            let word = v.min(vectors - 1) * LANES;
            let first = lanes(first, word);
            let last = lanes(last, word);
            for lane in 0..LANES {
                cells[lane] = L::cell(first[lane], last[lane]);
            }
        }
    }
}

/// A last odd term is paired with 0.
#[inline(always)]
fn pack_row<L: Line>(row: &[u64], cells: &mut [L::Cell]) {
    cells[cells.len() - 1] = L::cell(row[row.len() - 1], 0);
    for (cell, terms) in cells.iter_mut().zip(row.chunks_exact(L::TERMS)) {
        *cell = L::cell(terms[0], terms[L::TERMS - 1]);
    }
}

impl<L: Line> Loop for Slab<'_, '_, L> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let depth = self.b.rows.div_ceil(L::TERMS);
        let vectors = self.b.words / LANES;
        let strips = self
            .right_room
            .room::<L>(vectors.div_ceil(L::VECTORS) * depth);
        pack_strips(self.b, depth, strips);

        let band = self.left_room.room::<L::Cell>(TILE_ROWS * depth);
        for top in (0..self.a.rows).step_by(TILE_ROWS) {
            let height = TILE_ROWS.min(self.a.rows - top);
            for r in 0..height {
                pack_row::<L>(self.a.row(top + r), &mut band[r * depth..][..depth]);
            }
            let mut rows: [&[L::Cell]; TILE_ROWS] = [&[]; TILE_ROWS];
            for (r, row) in rows.iter_mut().enumerate() {
                *row = &band[r.min(height - 1) * depth..][..depth];
            }
            for (s, strip) in strips.chunks_exact(depth).enumerate() {
                let tile = L::tile(simd, rows, strip);
                for (r, line) in tile[..height].iter().enumerate() {
                    for v in 0..L::VECTORS.min(vectors - s * L::VECTORS) {
                        let residues = simd.reduce_doubles(line.sums(v), self.sink.moduli);
                        let word = self.left + (s * L::VECTORS + v) * LANES;
                        self.sink.put(simd, (top + r, word), residues, self.first);
                    }
                }
            }
        }
    }
}
