//! GF(2) as packed bits, by the method of the four Russians (Arlazarov and others 1970).
//!
//! Everything is one step: each row adds those of 64 source rows that a word of its own selects. With the 256 sums
//! of every 8 sources in a table, that takes 8 additions.

use super::reduced::Reduced;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::{Joined, Joint, Matrix, complement};
use crate::modular::engine::task::Pivots;
use crate::modular::word::scratch::Scratch;
use crate::modular::word::simd::{Isa, LANES, Lanes, Loop, Simd};

const BITS: usize = u64::BITS as usize;

/// Strips of 512 columns, each with a cache line for every row.
struct Bits {
    rows: usize,
    lines: Vec<Lanes>,
}

#[inline(always)]
fn add(target: &mut Lanes, line: &Lanes) {
    for lane in 0..LANES {
        target[lane] ^= line[lane];
    }
}

/// Packs residues into words.
struct Pack<'a> {
    residues: &'a [u64],
    words: &'a mut [u64],
}

impl Loop for Pack<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        let (whole, rest) = self.residues.as_chunks::<BITS>();
        for (word, residues) in self.words.iter_mut().zip(whole) {
            *word = (0..BITS).fold(0, |word, bit| word | residues[bit] << bit);
        }
        for (bit, residue) in rest.iter().enumerate() {
            self.words[whole.len()] |= residue << bit;
        }
    }
}

/// The reverse.
struct Unpack<'a> {
    word: u64,
    residues: &'a mut [u64],
}

impl Loop for Unpack<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        for (bit, residue) in self.residues.iter_mut().enumerate() {
            *residue = self.word >> (bit % BITS) & 1;
        }
    }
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

struct Pivot {
    row: usize,
    bit: usize,
    /// The earlier pivots of the same word whose rows are added to its own.
    earlier: u64,
}

/// Eliminates one word of every row. In its place it leaves the bits of the pivots whose rows are added to that row.
struct Panel<'a> {
    column: &'a mut [u64],
    /// The rows without a pivot, in order.
    waiting: &'a mut Vec<usize>,
    found: &'a mut Vec<Pivot>,
    bits: usize,
    upward: bool,
}

impl Loop for Panel<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        let mut pivot_bits = 0;
        for bit in 0..self.bits {
            let Some(position) = self
                .waiting
                .iter()
                .position(|&i| self.column[i] >> bit & 1 == 1)
            else {
                continue;
            };
            let row = self.waiting.remove(position);
            let own = self.column[row];
            let later = own & (u64::MAX << bit << 1);
            let start = if self.upward { 0 } else { row };
            for word in &mut self.column[start..] {
                *word ^= later & (*word >> bit & 1).wrapping_neg();
            }
            let earlier = own & pivot_bits;
            self.column[row] = if self.upward { earlier | later } else { 0 };
            self.found.push(Pivot { row, bit, earlier });
            pivot_bits |= 1 << bit;
        }
        for word in self.column.iter_mut() {
            *word &= pivot_bits;
        }
        for pivot in self.found.iter() {
            self.column[pivot.row] |= pivot.earlier;
        }
    }
}

/// The pivot rows of one word in one strip, each reduced by the earlier ones.
fn sources_of(strip: &[Lanes], pivots: &[Pivot]) -> [Lanes; BITS] {
    let mut sources = [[0; LANES]; BITS];
    for pivot in pivots {
        let mut line = strip[pivot.row];
        let mut earlier = pivot.earlier;
        while earlier != 0 {
            add(&mut line, &sources[earlier.trailing_zeros() as usize]);
            earlier &= earlier - 1;
        }
        sources[pivot.bit] = line;
    }
    sources
}

fn add_selected(targets: &mut [Lanes], selectors: &[u64], sources: &[Lanes; BITS]) {
    Scratch::with(|room, _| {
        let tables = room.room(BITS / 8);
        Isa::chosen().run(AddSelected {
            targets,
            selectors,
            sources,
            tables,
        });
    });
}

struct AddSelected<'a> {
    targets: &'a mut [Lanes],
    selectors: &'a [u64],
    sources: &'a [Lanes; BITS],
    tables: &'a mut [[Lanes; 256]],
}

impl Loop for AddSelected<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        let used = self
            .selectors
            .iter()
            .fold(0, |all, selector| all | selector);
        let tables = &mut self.tables[..BITS / 8];
        for (byte, table) in tables.iter_mut().enumerate() {
            table[0] = [0; LANES];
            for bit in 0..8 - used.to_le_bytes()[byte].leading_zeros() as usize {
                let (known, new) = table.split_at_mut(1 << bit);
                for (sum, line) in new.iter_mut().zip(known) {
                    *sum = *line;
                    add(sum, &self.sources[8 * byte + bit]);
                }
            }
        }
        for (target, &selector) in self.targets.iter_mut().zip(self.selectors) {
            if selector != 0 {
                let mut sum = *target;
                for (byte, table) in tables.iter().enumerate() {
                    add(&mut sum, &table[(selector >> (8 * byte)) as usize % 256]);
                }
                *target = sum;
            }
        }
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
