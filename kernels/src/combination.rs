//! Subtracting a linear combination of shifted vectors, with one reduction a word.

use std::ops::Range;

use smallvec::SmallVec;

use crate::product::lanes;
use crate::simd::{LANES, Lanes, Loop, Moduli, Simd};

/// The term `factor·values` of a linear combination, starting at word `offset` of the target.
pub struct Shifted<'a, T> {
    pub factor: T,
    pub offset: usize,
    pub values: &'a [T],
}

pub(super) struct Combination<'a> {
    pub target: &'a mut [u64],
    pub terms: &'a [Shifted<'a, u64>],
    pub moduli: &'a Moduli,
}

/// A prepared factor, and the values for a stretch of the target.
type Covering<'a> = (u64, &'a [Lanes]);

impl Loop for Combination<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(mut self, simd: S) {
        let mut start = 0;
        while start < self.target.len() {
            let vectors = (self.next_edge(start) - start) / LANES;
            if vectors == 0 {
                self.across_edges(simd, start);
                start += LANES;
            } else {
                self.between_edges::<S, COLS>(simd, start..start + vectors * LANES);
                start += vectors * LANES;
            }
        }
    }
}

impl Combination<'_> {
    /// The first place after `start` where a term starts or ends.
    #[inline(always)]
    fn next_edge(&self, start: usize) -> usize {
        let mut next = self.target.len();
        for term in self.terms {
            for edge in [term.offset, term.offset + term.values.len()] {
                if edge > start {
                    next = next.min(edge);
                }
            }
        }
        next
    }

    /// Whole vectors, of which each term covers all or none.
    #[inline(always)]
    fn between_edges<S: Simd, const COLS: usize>(&mut self, simd: S, words: Range<usize>) {
        let mut covering = SmallVec::<[Covering<'_>; 16]>::new();
        for term in self.terms {
            if term.offset <= words.start && words.end <= term.offset + term.values.len() {
                let values = &term.values[words.start - term.offset..][..words.len()];
                covering.push((simd.prepare(term.factor), values.as_chunks().0));
            }
        }
        let target = self.target[words].as_chunks_mut::<LANES>().0;
        match covering[..] {
            [] => {}
            [(factor, values)] => {
                let factor = simd.splat_prepared(factor);
                for (vector, values) in target.iter_mut().zip(values) {
                    let product = simd.mul_residues(simd.load(values), factor, self.moduli);
                    *vector = simd.sub_residues(vector, &product, self.moduli);
                }
            }
            _ => {
                let whole = target.len() / COLS * COLS;
                for first in (0..whole).step_by(COLS) {
                    subtract::<S, COLS>(simd, target, first, &covering, self.moduli);
                }
                for first in whole..target.len() {
                    subtract::<S, 1>(simd, target, first, &covering, self.moduli);
                }
            }
        }
    }

    /// One vector, or what is left of the target.
    #[inline(always)]
    fn across_edges<S: Simd>(&mut self, simd: S, start: usize) {
        let mut sum = simd.zero();
        let mut depth = 0;
        for term in self.terms {
            let from = term.offset.max(start);
            let to = (term.offset + term.values.len()).min(start + LANES);
            if from >= to {
                continue;
            }
            let values = &term.values[from - term.offset..to - term.offset];
            let mut edge = [0; LANES];
            if values.len() == LANES {
                edge = *lanes(values, 0);
            } else {
                edge[from - start..to - start].copy_from_slice(values);
            }
            sum = simd.mul_add(sum, simd.splat(term.factor), simd.load(&edge));
            depth += 1;
        }
        let residues = simd.reduce(sum, depth, self.moduli);
        for (word, residue) in self.target[start..].iter_mut().zip(residues) {
            *word = self.moduli.scalar[0].sub(*word, residue);
        }
    }
}

/// On `COLS` vectors from `first` on.
#[inline(always)]
fn subtract<S: Simd, const COLS: usize>(
    simd: S,
    target: &mut [Lanes],
    first: usize,
    terms: &[Covering<'_>],
    moduli: &Moduli,
) {
    let mut sums = [simd.zero(); COLS];
    for &(factor, values) in terms {
        for (sum, vector) in sums.iter_mut().zip(&values[first..first + COLS]) {
            *sum = simd.mul_add(*sum, simd.splat_prepared(factor), simd.load(vector));
        }
    }
    for (vector, sum) in target[first..].iter_mut().zip(sums) {
        *vector = simd.sub_residues(vector, &simd.reduce(sum, terms.len(), moduli), moduli);
    }
}
