//! The vector loops that everything else in the engine reduces to: above all, one matrix product.

use std::cell::RefCell;

use super::block::{Block, Rows, RowsMut};
use super::scalar::Modulus;
use super::simd::{Isa, LANES, Lanes, Loop, MAX_DEPTH, Moduli, Simd};
use crate::{cutoffs, parallel};

/// Moduli, an instruction set, and a layout of matrices.
#[derive(Clone, Debug)]
pub(crate) struct Kernel {
    isa: Isa,
    moduli: Moduli,
    /// Words an entry: 1 for one image, with the lanes along its rows; 8 for eight images at once.
    pub width: usize,
    /// Whether a large product may use all threads.
    pub threaded: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Update {
    Set,
    Subtract,
}

/// The term `factor·values` of a linear combination, starting at word `offset` of the target.
pub struct Shifted<'a, T> {
    pub factor: T,
    pub offset: usize,
    pub values: &'a [T],
}

impl Kernel {
    pub fn new(isa: Isa, moduli: [Modulus; LANES], width: usize) -> Self {
        let (isa, moduli) = isa.prepare(moduli);
        Self { isa, moduli, width, threaded: false }
    }

    /// For one image at a time.
    pub fn single(modulus: Modulus) -> Self {
        Self::new(Isa::chosen(), [modulus; LANES], 1)
    }

    pub fn with_width(&self, width: usize) -> Self {
        Self { width, ..self.clone() }
    }

    pub fn threaded(self, threaded: bool) -> Self {
        Self { threaded, ..self }
    }

    #[inline]
    pub fn modulus(&self, lane: usize) -> Modulus {
        self.moduli.scalar[lane]
    }

    /// An entry in all eight lanes.
    #[inline]
    pub fn spread(&self, entry: &[u64]) -> Lanes {
        std::array::from_fn(|lane| entry[lane & (self.width - 1)])
    }

    /// The inverse of an entry, in all eight lanes. Zero lanes stay zero.
    pub fn invert(&self, entry: &[u64]) -> Lanes {
        if self.width == 1 {
            return [self.modulus(0).inverse(entry[0]); LANES];
        }
        let mut lanes = self.spread(entry);
        if self.moduli.p == [self.moduli.p[0]; LANES] {
            self.modulus(0).invert_all(&mut lanes);
            return lanes;
        }
        std::array::from_fn(|lane| self.modulus(lane).inverse(lanes[lane]))
    }

    /// Updates `c` by `a·b`. The rows of `b` and `c` are whole vectors.
    pub fn product(&self, update: Update, c: RowsMut<'_>, a: Rows<'_>, b: Rows<'_>) {
        let work = c.rows * c.words * b.rows;
        if self.threaded && work > cutoffs::THREADED_KERNEL_WORK && c.rows >= 16 {
            let share = c.rows.div_ceil(parallel::threads()).next_multiple_of(4);
            return self.product_in_shares(share, update, c, a, b);
        }
        self.product_on_one_thread(update, c, a, b);
    }

    fn product_in_shares(&self, share: usize, update: Update, c: RowsMut<'_>, a: Rows<'_>, b: Rows<'_>) {
        if c.rows <= share {
            return self.product_on_one_thread(update, c, a, b);
        }
        let (upper, lower) = c.split(share);
        parallel::join(
            || self.product_on_one_thread(update, upper, a.part(0..share, 0..a.words), b),
            || self.product_in_shares(share, update, lower, a.part(share..a.rows, 0..a.words), b),
        );
    }

    fn product_on_one_thread(&self, update: Update, mut c: RowsMut<'_>, a: Rows<'_>, b: Rows<'_>) {
        if b.rows == 0 && update == Update::Set {
            (0..c.rows).for_each(|i| c.row(i).fill(0));
        }
        let sink = Residues { c, update, moduli: &self.moduli };
        if self.width == 1 { blocked::<_, 1>(self.isa, sink, a, b) } else { blocked::<_, LANES>(self.isa, sink, a, b) }
    }

    /// Multiplies `target` by `factors`, word by word, and adds `constant`. One vector of factors
    /// serves a target of any length.
    pub fn multiply_add(&self, target: &mut [u64], factors: &[u64], constant: u64) {
        self.isa.run(Pointwise { target, factors, constant, moduli: &self.moduli });
    }

    pub fn scale(&self, target: &mut [u64], factor: &Lanes) {
        self.multiply_add(target, factor, 0);
    }

    /// Subtracts a linear combination from `target`, with one reduction a word.
    pub fn subtract_combination(&self, target: &mut [u64], terms: &[Shifted<'_, u64>]) {
        for terms in terms.chunks(MAX_DEPTH) {
            self.isa.run(Combination { target, terms, moduli: &self.moduli });
        }
    }
}

/// Sets `c` to `a·b` over the integers, for words below 2⁴⁹.
pub(crate) fn exact_product(isa: Isa, c: RowsMut<'_, u128>, a: Rows<'_>, b: Rows<'_>) {
    blocked::<_, 1>(isa, c, a, b);
}

/// Where the sums of a product go.
trait Sink {
    /// `first` tells the first run of terms of an entry from those that follow it.
    fn take<S: Simd>(&mut self, simd: S, at: (usize, usize), sum: S::Sum, depth: usize, first: bool);
}

struct Residues<'a> {
    c: RowsMut<'a>,
    update: Update,
    moduli: &'a Moduli,
}

#[inline(always)]
fn lanes<T>(words: &[T], at: usize) -> &[T; LANES] {
    words[at..].first_chunk().expect("rows are whole vectors")
}

#[inline(always)]
fn lanes_mut<T>(words: &mut [T], at: usize) -> &mut [T; LANES] {
    words[at..].first_chunk_mut().expect("rows are whole vectors")
}

#[inline(always)]
fn added(a: &Lanes, b: &Lanes, p: &Lanes, subtract: bool) -> Lanes {
    let mut sum = [0; LANES];
    for lane in 0..LANES {
        let plain = a[lane].wrapping_add(if subtract { p[lane].wrapping_sub(b[lane]) } else { b[lane] });
        sum[lane] = plain.min(plain.wrapping_sub(p[lane]));
    }
    sum
}

impl Sink for Residues<'_> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, (i, word): (usize, usize), sum: S::Sum, depth: usize, first: bool) {
        let (residues, target) =
            (simd.reduce(sum, depth, self.moduli), lanes_mut(self.c.data, i * self.c.stride + word));
        *target = match self.update {
            Update::Set if first => residues,
            Update::Subtract => added(target, &residues, &self.moduli.p, true),
            _ => added(target, &residues, &self.moduli.p, false),
        };
    }
}

impl Sink for RowsMut<'_, u128> {
    #[inline(always)]
    fn take<S: Simd>(&mut self, simd: S, (i, word): (usize, usize), sum: S::Sum, depth: usize, first: bool) {
        let (values, target) = (simd.widen(sum, depth), lanes_mut(self.data, i * self.stride + word));
        for lane in 0..LANES {
            target[lane] = if first { values[lane] } else { target[lane] + values[lane] };
        }
    }
}

/// Cuts a product into slabs of `b` that stay in the second-level cache.
fn blocked<K: Sink, const WIDTH: usize>(isa: Isa, mut sink: K, a: Rows<'_>, b: Rows<'_>) {
    thread_local!(static PANELS: RefCell<Block> = RefCell::default());
    if a.rows == 0 || b.rows == 0 {
        return;
    }
    let longest = if WIDTH == 1 { cutoffs::SLAB_DEPTH } else { cutoffs::SLAB_DEPTH / 4 };
    let depth = b.rows.div_ceil(b.rows.div_ceil(longest));
    let span = (cutoffs::SLAB_WORDS / depth).next_multiple_of(PANEL);
    for top in (0..b.rows).step_by(depth) {
        let bottom = b.rows.min(top + depth);
        let a = a.part(0..a.rows, top * WIDTH..bottom * WIDTH);
        for left in (0..b.words).step_by(span) {
            let b = b.part(top..bottom, left..b.words.min(left + span));
            let mut run = |b: Rows<'_>, panel_step| {
                isa.run(Slab::<K, WIDTH> { sink: &mut sink, a, b, panel_step, left, first: top == 0 })
            };
            if a.rows < cutoffs::PACKED_ROWS || b.rows * b.stride <= cutoffs::SLAB_WORDS / 4 {
                run(b, PANEL);
                continue;
            }
            let mut panels = PANELS.take();
            panels.reshape(b.words.div_ceil(PANEL) * b.rows, PANEL);
            for k in 0..b.rows {
                for (panel, words) in b.row(k).chunks(PANEL).enumerate() {
                    panels.row_mut(panel * b.rows + k)[..words.len()].copy_from_slice(words);
                }
            }
            run(Rows { data: panels.all().data, stride: PANEL, ..b }, b.rows * PANEL);
            PANELS.set(panels);
        }
    }
}

/// Words in a panel of the right factor: as many as the widest tile.
pub(crate) const PANEL: usize = 3 * LANES;

struct Slab<'a, K, const WIDTH: usize> {
    sink: &'a mut K,
    a: Rows<'a>,
    b: Rows<'a>,
    /// The distance between panels of `b`.
    panel_step: usize,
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
    #[allow(clippy::needless_range_loop, reason = "constant index loops unroll into registers")]
    fn tile<S: Simd, const ROWS: usize, const COLS: usize>(&mut self, simd: S, i: usize, word: usize) {
        let depth = self.b.rows;
        let mut a: [&[[u64; WIDTH]]; ROWS] = [&[]; ROWS];
        for r in 0..ROWS {
            a[r] = &self.a.row(i + r).as_chunks().0[..depth];
        }
        let mut at = word / PANEL * self.panel_step + word % PANEL;
        let mut sums = [[simd.zero(); COLS]; ROWS];
        for k in 0..depth {
            let row = &self.b.data[at..at + COLS * LANES];
            at += self.b.stride;
            let mut b = [simd.splat(0); COLS];
            for c in 0..COLS {
                b[c] = simd.load(lanes(row, c * LANES));
            }
            for r in 0..ROWS {
                let entry = if WIDTH == 1 { simd.splat(a[r][k][0]) } else { simd.load(lanes(&a[r][k], 0)) };
                for c in 0..COLS {
                    sums[r][c] = simd.mul_add(sums[r][c], entry, b[c]);
                }
            }
        }
        for r in 0..ROWS {
            for c in 0..COLS {
                self.sink.take(simd, (i + r, self.left + word + c * LANES), sums[r][c], depth, self.first);
            }
        }
    }
}

struct Pointwise<'a> {
    target: &'a mut [u64],
    factors: &'a [u64],
    constant: u64,
    moduli: &'a Moduli,
}

impl Loop for Pointwise<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let step = if self.factors.len() == LANES { 0 } else { LANES };
        let start = simd.mul_add(simd.zero(), simd.splat(self.constant), simd.splat(1));
        let (vectors, rest) = self.target.as_chunks_mut::<LANES>();
        for (index, vector) in vectors.iter_mut().enumerate() {
            let factors = simd.load(lanes(self.factors, index * step));
            *vector = simd.reduce(simd.mul_add(start, simd.load(vector), factors), 2, self.moduli);
        }
        for (lane, word) in rest.iter_mut().enumerate() {
            let modulus = self.moduli.scalar[lane];
            *word = modulus.add(modulus.mul(*word, self.factors[vectors.len() * step + lane]), self.constant);
        }
    }
}

struct Combination<'a> {
    target: &'a mut [u64],
    terms: &'a [Shifted<'a, u64>],
    moduli: &'a Moduli,
}

impl Loop for Combination<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let span = COLS * LANES;
        for (index, chunk) in self.target.chunks_mut(span).enumerate() {
            let (start, mut sums, mut depth) = (index * span, [simd.zero(); COLS], 0);
            for term in self.terms {
                let (from, to) = (term.offset.max(start), (term.offset + term.values.len()).min(start + span));
                if from >= to {
                    continue;
                }
                let mut values = &term.values[from - term.offset..to - term.offset];
                let mut edge;
                if values.len() < span {
                    edge = [0; PANEL];
                    edge[from - start..to - start].copy_from_slice(values);
                    values = &edge;
                }
                for (c, sum) in sums.iter_mut().enumerate() {
                    *sum = simd.mul_add(*sum, simd.splat(term.factor), simd.load(lanes(values, c * LANES)));
                }
                depth += 1;
            }
            if depth == 0 {
                continue;
            }
            for (c, sum) in sums.into_iter().enumerate() {
                let residues = simd.reduce(sum, depth, self.moduli);
                let rest = chunk.get_mut(c * LANES..).unwrap_or_default();
                if let Some(vector) = rest.first_chunk_mut() {
                    *vector = added(vector, &residues, &self.moduli.p, true);
                    continue;
                }
                for (word, residue) in rest.iter_mut().zip(residues) {
                    *word = self.moduli.scalar[0].sub(*word, residue);
                }
            }
        }
    }
}
