//! Lines of long integers, cut into limbs of 29 bits, whose products a vector unit sums for several positions at once.

use smallvec::{SmallVec, smallvec};

use crate::base::integer::{Integer, bits_at};
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::word::simd::{Isa, Loop, Quad, Simd};

const BITS: usize = 29;
const MASK: u64 = (1 << BITS) - 1;
/// The products of so many pairs of limbs fit in a word.
const DEPTH: usize = 1 << (63 - 2 * BITS);
/// Positions side by side.
const WIDTH: usize = 4;
/// Limbs that meet as many others in registers.
const GROUP: usize = 3;

pub(crate) struct Limbs {
    /// In one entry.
    groups: usize,
    lines: usize,
    strips: Vec<Strip>,
}

/// The entries of all lines at [`WIDTH`] positions.
#[derive(Clone)]
struct Strip {
    /// The first pairs of lines, which are 0 here.
    skipped: usize,
    /// For each group of limbs, its values in each pair of lines.
    groups: Vec<Vec<[Quad; GROUP]>>,
}

#[inline]
fn group_of(value: &Integer, group: usize) -> [u64; GROUP] {
    let (words, start) = (value.words(), group * GROUP * BITS);
    let low = bits_at(words, start);
    [
        low & MASK,
        low >> BITS & MASK,
        bits_at(words, start + 2 * BITS) & MASK,
    ]
}

impl Limbs {
    pub fn new(length: usize, bits: usize) -> Self {
        let groups = bits.div_ceil(BITS * GROUP);
        Self {
            groups,
            lines: 0,
            strips: vec![
                Strip {
                    skipped: 0,
                    groups: vec![Vec::new(); groups]
                };
                length.div_ceil(WIDTH)
            ],
        }
    }

    pub fn push(&mut self, line: &[Integer]) {
        let (pair, half) = (self.lines / 2, self.lines % 2);
        self.lines += 1;
        for (strip, values) in self.strips.iter_mut().zip(line.chunks(WIDTH)) {
            if values.iter().all(Integer::is_zero) {
                continue;
            }
            if strip.groups[0].is_empty() {
                strip.skipped = pair;
            }
            for (group, stored) in strip.groups.iter_mut().enumerate() {
                stored.resize(pair + 1 - strip.skipped, Default::default());
                let quads = &mut stored[pair - strip.skipped];
                for (lane, value) in values.iter().enumerate() {
                    for (quad, limb) in quads.iter_mut().zip(group_of(value, group)) {
                        quad[lane] |= limb << (32 * half);
                    }
                }
            }
        }
    }

    pub fn combine<T: Send>(
        &self,
        factors: &[&Integer],
        positions: &[usize],
        finish: &(dyn Fn(usize, Integer) -> T + Sync),
    ) -> Vec<T> {
        let cut = |group| {
            let mut pairs = vec![[0; GROUP]; factors.len().div_ceil(2)];
            for (k, factor) in factors.iter().enumerate() {
                for (word, limb) in pairs[k / 2].iter_mut().zip(group_of(factor, group)) {
                    *word |= limb << (32 * (k % 2));
                }
            }
            pairs
        };
        let factors: Vec<Vec<[u64; GROUP]>> = (0..self.groups).map(cut).collect();
        let runs: Vec<&[usize]> = positions.chunk_by(|a, b| a / WIDTH == b / WIDTH).collect();
        let work = positions.len() * (2 * factors[0].len() * self.groups.pow(2) + 100);
        let isa = Isa::chosen();
        let results = parallel::map(runs.len(), work > tuning().threaded_line_work, &|k| {
            let mut sums: SmallVec<[Quad; 24]> =
                smallvec![Quad::default(); 2 * GROUP * self.groups];
            isa.run(Products {
                isa,
                factors: &factors,
                strip: &self.strips[runs[k][0] / WIDTH],
                sums: &mut sums,
            });
            let finished =
                |&position: &usize| finish(position, number_in_lane(&sums, position % WIDTH));
            runs[k]
                .iter()
                .map(finished)
                .collect::<SmallVec<[T; WIDTH]>>()
        });
        results.into_iter().flatten().collect()
    }
}

/// The sums of products for each power of the base, with their carries not yet passed on.
struct Products<'a> {
    isa: Isa,
    factors: &'a [Vec<[u64; GROUP]>],
    strip: &'a Strip,
    sums: &'a mut [Quad],
}

impl Loop for Products<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        for (high, entries) in self.strip.groups.iter().enumerate() {
            for (start, entries) in (self.strip.skipped..)
                .step_by(DEPTH)
                .zip(entries.chunks(DEPTH))
            {
                for (low, factors) in self.factors.iter().enumerate() {
                    let tile = self
                        .isa
                        .tile_of_limbs(factors.get(start..).unwrap_or_default(), entries);
                    let sums = &mut self.sums[GROUP * (low + high)..][..2 * GROUP];
                    for i in 0..GROUP {
                        for j in 0..GROUP {
                            for (lane, product) in tile[i][j].into_iter().enumerate() {
                                sums[i + j][lane] += product & MASK;
                                sums[i + j + 1][lane] += product >> BITS;
                            }
                        }
                    }
                }
            }
        }
    }
}

fn number_in_lane(sums: &[Quad], lane: usize) -> Integer {
    let mut words = SmallVec::<[u64; 16]>::new();
    let mut pending = 0u128;
    let mut shift = 0;
    for sum in sums {
        pending += u128::from(sum[lane]) << shift;
        shift += BITS;
        if shift >= 64 {
            words.push(pending as u64);
            pending >>= 64;
            shift -= 64;
        }
    }
    words.extend([pending as u64, (pending >> 64) as u64]);
    Integer::from_words(false, &words)
}
