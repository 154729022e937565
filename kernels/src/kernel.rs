//! The vector loops that everything else in the engine reduces to: above all, one matrix product.

use std::sync::Arc;

use crate::block::{Rows, RowsMut, padded};
use crate::combination::Combination;
pub use crate::combination::Shifted;
use crate::parallel;
use crate::primes::PRIME_BITS;
use crate::product::{Residues, Update, blocked, lanes};
use crate::scalar::Modulus;
use crate::simd::{Isa, LANES, Lanes, Loop, MAX_DEPTH, Moduli, Simd};
use crate::tuning::tuning;
use crate::zech::{Scalars, Zech};
use crate::{narrow, paired, scalar_pairs, wide};

/// Moduli, an instruction set, and a layout of matrices.
#[derive(Clone, Debug)]
pub struct Kernel {
    isa: Isa,
    /// The one that was asked for, which a prime of more than 49 bits can use only in parts.
    offered: Isa,
    moduli: Moduli,
    /// If there is one, the words are its elements, and not residues.
    extension: Option<Arc<Zech>>,
    /// Words an entry: 1 for one image, with the lanes along its rows; 8 for eight images at once.
    pub width: usize,
    /// Whether a large product may use all threads.
    pub threaded: bool,
}

impl Kernel {
    pub fn new(offered: Isa, moduli: [Modulus; LANES], width: usize) -> Self {
        let (isa, moduli) = offered.prepare(moduli);
        Self {
            isa,
            offered,
            moduli,
            extension: None,
            width,
            threaded: false,
        }
    }

    /// For one image at a time.
    #[inline]
    pub fn single(modulus: Modulus) -> Self {
        Self::new(Isa::chosen(), [modulus; LANES], 1)
    }

    /// For one image at a time. It has products, scaling and inverses, which is all that elimination needs.
    #[inline]
    pub fn in_extension(field: &Arc<Zech>) -> Self {
        Self {
            extension: Some(field.clone()),
            ..Self::single(field.prime)
        }
    }

    /// The kernel for the image in one lane.
    pub fn of_lane(&self, lane: usize) -> Self {
        if self.width == 1 {
            self.clone()
        } else {
            Self::single(self.modulus(lane))
        }
    }

    /// For one image.
    #[inline]
    pub fn scalars(&self) -> Scalars<'_> {
        match &self.extension {
            Some(field) => Scalars::Extension(field),
            None => Scalars::Prime(self.modulus(0)),
        }
    }

    #[inline]
    pub fn with_width(&self, width: usize) -> Self {
        Self {
            width,
            ..self.clone()
        }
    }

    #[inline]
    pub fn threaded(self, threaded: bool) -> Self {
        Self { threaded, ..self }
    }

    #[inline]
    pub fn modulus(&self, lane: usize) -> Modulus {
        self.moduli.scalar[lane]
    }

    fn has_one_modulus(&self) -> bool {
        self.moduli.p == [self.moduli.p[0]; LANES]
    }

    /// An entry in all eight lanes.
    #[inline]
    pub fn spread(&self, entry: &[u64]) -> Lanes {
        std::array::from_fn(|lane| entry[lane & (self.width - 1)])
    }

    /// The inverse of an entry, in all eight lanes. Zero lanes stay zero.
    pub fn invert(&self, entry: &[u64]) -> Lanes {
        if self.width == 1 {
            return [self.scalars().inverse(entry[0]); LANES];
        }
        let mut lanes = self.spread(entry);
        if self.has_one_modulus() {
            self.modulus(0).invert_all(&mut lanes);
            return lanes;
        }
        self.isa.run(Inverses {
            values: &mut lanes,
            moduli: &self.moduli,
        });
        lanes
    }

    /// Updates `c` by `a·b`. The rows of `b` and `c` are whole vectors.
    pub fn product(&self, update: Update, c: RowsMut<'_>, a: Rows<'_>, b: Rows<'_>) {
        let work = c.rows * c.words * b.rows;
        if self.threaded && work > tuning().threaded_kernel_work && c.rows >= 16 {
            let share = c.rows.div_ceil(parallel::threads()).next_multiple_of(4);
            return self.product_in_shares(share, update, c, a, b);
        }
        self.product_on_one_thread(update, c, a, b);
    }

    fn product_in_shares(
        &self,
        share: usize,
        update: Update,
        c: RowsMut<'_>,
        a: Rows<'_>,
        b: Rows<'_>,
    ) {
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
            for i in 0..c.rows {
                c.row(i).fill(0);
            }
        }
        if let Some(field) = &self.extension {
            return field.product(update, c, a, b);
        }
        let modulus = self.modulus(0);
        let is_packed =
            self.width == 1 && paired::pays(self.isa, c.rows, b.rows) && self.has_one_modulus();
        if self.width == 1 && modulus.p >> PRIME_BITS != 0 && self.has_one_modulus() {
            let side = c.rows.min(c.words).min(b.rows);
            if self.offered.has_integer_products() && side >= tuning().wide_side / 2 {
                return wide::product(self.offered, modulus, update, c, a, b);
            }
            if side >= 4 {
                return scalar_pairs::product(modulus, update, c, a, b);
            }
        }
        let mut sink = Residues {
            c,
            update,
            moduli: &self.moduli,
        };
        if is_packed && narrow::takes(modulus.p) {
            narrow::product(self.isa, &mut sink, a, b);
        } else if is_packed {
            paired::product(self.isa, &mut sink, a, b);
        } else if self.width == 1 {
            blocked::<_, 1>(self.isa, sink, a, b);
        } else {
            blocked::<_, LANES>(self.isa, sink, a, b);
        }
    }

    /// The sum of products of polynomials, term by term.
    pub fn sum_of_convolutions(&self, pairs: &[[&[u64]; 2]], length: usize) -> Vec<u64> {
        let mut sum = vec![0; length + 2 * LANES];
        for &[a, b] in pairs {
            let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
            self.add_convolution(&mut sum, short, long);
        }
        sum.truncate(length);
        sum
    }

    /// One factor, reversed, times the shifts of the other.
    fn add_convolution(&self, sum: &mut [u64], short: &[u64], long: &[u64]) {
        /// Terms that share one window of the product; more would multiply mostly zeros.
        const RUN: usize = 128;
        let margin = RUN.min(short.len());
        let mut shifts = vec![0; long.len() + 2 * margin + LANES];
        shifts[margin..][..long.len()].copy_from_slice(long);
        for (k, run) in short.chunks(RUN).enumerate() {
            let words = padded(long.len() + run.len() - 1);
            let negated: Vec<u64> = run.iter().rev().map(|&c| self.modulus(0).neg(c)).collect();
            let shifts = Rows {
                data: &shifts[margin + 1 - run.len()..],
                rows: run.len(),
                words,
                stride: 1,
            };
            let window = RowsMut::dense(&mut sum[k * RUN..], 1, words);
            self.product(Update::Subtract, window, Rows::single(&negated), shifts);
        }
    }

    /// Runs a loop of its own on this kernel's instruction set.
    #[inline]
    pub(super) fn run<'a, L: Loop>(&'a self, work: impl FnOnce(&'a Moduli) -> L) {
        self.isa.run(work(&self.moduli));
    }

    /// Multiplies `target` by `factors`, word by word, and adds `constant`. Exactly one vector of factors
    /// serves a target of any length.
    pub fn multiply_add(&self, target: &mut [u64], factors: &[u64], constant: u64) {
        self.isa.run(Pointwise {
            target,
            factors,
            constant,
            moduli: &self.moduli,
        });
    }

    pub fn scale(&self, target: &mut [u64], factor: &Lanes) {
        let Some(field) = &self.extension else {
            return self.multiply_add(target, factor, 0);
        };
        for element in target {
            *element = field.mul(*element, factor[0]);
        }
    }

    /// Subtracts a linear combination from `target`, with one reduction a word.
    pub fn subtract_combination(&self, target: &mut [u64], terms: &[Shifted<'_, u64>]) {
        for terms in terms.chunks(MAX_DEPTH) {
            self.isa.run(Combination {
                target,
                terms,
                moduli: &self.moduli,
            });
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
        let step = if self.factors.len() == LANES {
            0
        } else {
            LANES
        };
        let (vectors, rest) = self.target.as_chunks_mut::<LANES>();
        for (index, vector) in vectors.iter_mut().enumerate() {
            let factors = simd.load(lanes(self.factors, index * step));
            let product = simd.mul_residues(simd.load(vector), factors, self.moduli);
            *vector = simd.add_residues(&product, &[self.constant; LANES], self.moduli);
        }
        for (lane, word) in rest.iter_mut().enumerate() {
            let modulus = self.moduli.scalar[lane];
            *word = modulus.add(
                modulus.mul(*word, self.factors[vectors.len() * step + lane]),
                self.constant,
            );
        }
    }
}

/// Euclid's algorithm with nearest quotients, in all lanes at once. Every number is an integer below 2⁵¹ in size, so
/// the doubles are exact.
struct Inverses<'a> {
    values: &'a mut Lanes,
    moduli: &'a Moduli,
}

impl Loop for Inverses<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        /// Adding this rounds to an integer.
        const ANCHOR: f64 = (3u64 << 51) as f64;
        // Throughout, `earlier ≡ earlier_factor·value` and `later ≡ later_factor·value`.
        let mut earlier = self.moduli.p.map(|p| p as i64 as f64);
        let mut later = self.values.map(|value| value as i64 as f64);
        let mut earlier_factor = [0.0; LANES];
        let mut later_factor = [1.0; LANES];
        loop {
            let mut is_done = true;
            for lane in 0..LANES {
                let goes_on = later[lane].abs() > 1.0;
                let quotient = (earlier[lane] / later[lane] + ANCHOR) - ANCHOR;
                let remainder = earlier[lane] - quotient * later[lane];
                let factor = earlier_factor[lane] - quotient * later_factor[lane];
                earlier[lane] = later[lane];
                earlier_factor[lane] = later_factor[lane];
                later[lane] = if goes_on { remainder } else { later[lane] };
                later_factor[lane] = if goes_on { factor } else { later_factor[lane] };
                is_done &= !goes_on;
            }
            if is_done {
                break;
            }
        }
        for lane in 0..LANES {
            self.values[lane] =
                self.moduli.scalar[lane].reduce_signed((later[lane] * later_factor[lane]) as i64);
        }
    }
}
