//! GF(2) as packed bits, by the method of the four Russians (Arlazarov and others 1970).
//!
//! Everything is one step: each row adds those of 64 source rows that a word of its own selects. With the 256 sums
//! of every 8 sources in a table, that takes 8 additions.

use super::reduced::Reduced;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Joint, Matrix, complement};
use crate::modular::engine::task::Pivots;
use crate::modular::word::bits::{BITS, Pack, Panel, Unpack, add_selected, sources_of};
use crate::modular::word::simd::{Isa, LANES, Lanes};

/// Strips of 512 columns, each with a cache line for every row.
struct Bits {
    rows: usize,
    lines: Vec<Lanes>,
}

impl Bits {
    fn zeros(rows: usize, words: usize) -> Self {
        Self {
            rows,
            lines: vec![[0; LANES]; rows * words.div_ceil(LANES)],
        }
    }

    /// The second matrix starts at a new word.
    fn of(a: &Joined<'_, u64>) -> Self {
        let (rows, cols) = a.shape();
        let start = a.first.cols().div_ceil(BITS);
        let words = (start + (cols - a.first.cols()).div_ceil(BITS)).next_multiple_of(LANES);
        let mut by_row = vec![0; rows * words];
        parallel::chunks(
            &mut by_row,
            words,
            rows * cols > tuning().threaded_copy_words,
            &|i, row| {
                let (left, right) = row.split_at_mut(start);
                Isa::chosen().run(Pack {
                    residues: a.first.row(i),
                    words: left,
                });
                if let Some(b) = a.second() {
                    Isa::chosen().run(Pack {
                        residues: b.row(i),
                        words: right,
                    });
                } else if let Joint::BesideIdentity(_) = a.joint {
                    right[i / BITS] = 1 << (i % BITS);
                }
            },
        );
        let mut bits = Self::zeros(rows, words);
        for (at, line) in by_row.as_chunks().0.iter().enumerate() {
            bits.lines[at % (words / LANES) * rows + at / (words / LANES)] = *line;
        }
        bits
    }

    #[inline]
    fn word(&self, i: usize, word: usize) -> u64 {
        self.lines[word / LANES * self.rows + i][word % LANES]
    }

    fn column(&self, word: usize) -> Vec<u64> {
        (0..self.rows).map(|i| self.word(i, word)).collect()
    }

    /// These rows: on the `single` columns, and then on `count` columns from the word `start` on.
    fn to_matrix(
        &self,
        rows: &[usize],
        single: &[usize],
        start: usize,
        count: usize,
    ) -> Matrix<u64> {
        let cols = single.len() + count;
        let mut matrix = Matrix::filled(rows.len(), cols, 0);
        let wide = rows.len() * cols > tuning().threaded_copy_words;
        parallel::chunks(matrix.entries_mut(), cols, wide, &|k, row| {
            let (left, right) = row.split_at_mut(single.len());
            for (residue, &j) in left.iter_mut().zip(single) {
                *residue = self.word(rows[k], j / BITS) >> (j % BITS) & 1;
            }
            for (at, residues) in right.chunks_mut(BITS).enumerate() {
                Isa::chosen().run(Unpack {
                    word: self.word(rows[k], start + at),
                    residues,
                });
            }
        });
        matrix
    }

    /// Calls `work` on each strip from `first` on, with its index.
    fn on_strips(&mut self, first: usize, work: &(dyn Fn(usize, &mut [Lanes]) + Sync)) {
        let lines = &mut self.lines[first * self.rows..];
        let wide = lines.len() * LANES > tuning().threaded_copy_words / 2;
        parallel::chunks(lines, self.rows, wide, &|k, strip| work(first + k, strip));
    }

    /// Takes pivots in the first `limit` columns. With `upward`, the rows that have one are reduced too.
    fn eliminate(&mut self, limit: usize, upward: bool) -> Pivots {
        let mut pivots = Pivots::new();
        let mut waiting: Vec<usize> = (0..self.rows).collect();
        for word in 0..limit.div_ceil(BITS) {
            let mut column = self.column(word);
            if !upward {
                for &(i, _) in &pivots {
                    column[i] = 0;
                }
            }
            let mut found = Vec::new();
            let bits = BITS.min(limit - word * BITS);
            Isa::chosen().run(Panel {
                column: &mut column,
                waiting: &mut waiting,
                found: &mut found,
                bits,
                upward,
            });
            if found.is_empty() {
                continue;
            }
            pivots.extend(
                found
                    .iter()
                    .map(|pivot| (pivot.row, word * BITS + pivot.bit)),
            );
            self.on_strips(word / LANES, &|_, strip| {
                add_selected(strip, &column, &sources_of(strip, &found));
            });
        }
        pivots
    }
}

pub(super) fn pivots(a: &Matrix<u64>) -> Pivots {
    Bits::of(&Joined::of(a)).eliminate(a.cols(), false)
}

pub(super) fn reduce(a: &Joined<'_, u64>) -> Reduced {
    let (rows, cols) = a.shape();
    let limit = a.first.cols();
    let mut bits = Bits::of(a);
    let pivots = bits.eliminate(limit, true);
    let (pivot_rows, pivot_cols): (Vec<usize>, Vec<usize>) = pivots.iter().copied().unzip();
    let start = limit.div_ceil(BITS);
    Reduced {
        pivots,
        minor: 1,
        free: bits.to_matrix(
            &pivot_rows,
            &complement(limit, &pivot_cols),
            start,
            cols - limit,
        ),
        rest: bits.to_matrix(&complement(rows, &pivot_rows), &[], start, cols - limit),
    }
}

pub(super) fn product(a: &Matrix<u64>, b: &Matrix<u64>) -> Matrix<u64> {
    let left = Bits::of(&Joined::of(a));
    let right = Bits::of(&Joined::of(b));
    let selectors: Vec<Vec<u64>> = (0..a.cols().div_ceil(BITS))
        .map(|word| left.column(word))
        .collect();
    let mut product = Bits::zeros(a.rows(), b.cols().div_ceil(BITS));
    product.on_strips(0, &|index, strip| {
        let rows = &right.lines[index * right.rows..][..right.rows];
        for (selectors, lines) in selectors.iter().zip(rows.chunks(BITS)) {
            let mut sources = [[0; LANES]; BITS];
            sources[..lines.len()].copy_from_slice(lines);
            add_selected(strip, selectors, &sources);
        }
    });
    product.to_matrix(&(0..a.rows()).collect::<Vec<_>>(), &[], 0, b.cols())
}
