//! The loops of elimination over GF(2), on packed bits.

use crate::scratch::Scratch;
use crate::simd::{Isa, LANES, Lanes, Loop, Simd};

pub const BITS: usize = u64::BITS as usize;

#[inline(always)]
fn add(target: &mut Lanes, line: &Lanes) {
    for lane in 0..LANES {
        target[lane] ^= line[lane];
    }
}

/// Packs residues into words.
pub struct Pack<'a> {
    pub residues: &'a [u64],
    pub words: &'a mut [u64],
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
pub struct Unpack<'a> {
    pub word: u64,
    pub residues: &'a mut [u64],
}

impl Loop for Unpack<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        for (bit, residue) in self.residues.iter_mut().enumerate() {
            *residue = self.word >> (bit % BITS) & 1;
        }
    }
}

pub struct Pivot {
    pub row: usize,
    pub bit: usize,
    /// The earlier pivots of the same word whose rows are added to its own.
    earlier: u64,
}

/// Eliminates one word of every row. In its place it leaves the bits of the pivots whose rows are added to that row.
pub struct Panel<'a> {
    pub column: &'a mut [u64],
    /// The rows without a pivot, in order.
    pub waiting: &'a mut Vec<usize>,
    pub found: &'a mut Vec<Pivot>,
    pub bits: usize,
    pub upward: bool,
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
pub fn sources_of(strip: &[Lanes], pivots: &[Pivot]) -> [Lanes; BITS] {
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

/// Adds to each target those sources that its selector names.
pub fn add_selected(targets: &mut [Lanes], selectors: &[u64], sources: &[Lanes; BITS]) {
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
