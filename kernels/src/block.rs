//! Matrices of words, with rows padded to whole vectors.

use std::ops::Range;

use crate::parallel;
use crate::simd::LANES;

#[derive(Default)]
pub struct Block {
    /// Plain words, so that the system hands out zeroed pages only as they are touched.
    storage: Vec<u64>,
    /// The first word of `storage` that starts a cache line.
    start: usize,
    pub rows: usize,
    /// Words in a row, padding included.
    pub words: usize,
    stride: usize,
}

/// Rows of `words` words, `stride` apart.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    pub data: &'a [u64],
    pub rows: usize,
    pub words: usize,
    pub stride: usize,
}

pub struct RowsMut<'a, T = u64> {
    pub data: &'a mut [T],
    pub rows: usize,
    pub words: usize,
    pub stride: usize,
}

#[inline]
pub fn padded(words: usize) -> usize {
    words.next_multiple_of(LANES)
}

impl Block {
    #[inline]
    pub fn zeros(rows: usize, words: usize) -> Self {
        let mut block = Self::default();
        block.reshape(rows, words);
        block
    }

    /// Takes a new shape and may keep old words, so that scratch space is allocated once.
    pub fn reshape(&mut self, rows: usize, words: usize) {
        // An odd number of cache lines a row spreads a column over all cache sets.
        let lines = if words == 0 {
            0
        } else {
            words.div_ceil(LANES) | 1
        };
        self.rows = rows;
        self.words = padded(words);
        self.stride = lines * LANES;
        if self.storage.len() < (rows * lines + 1) * LANES {
            self.storage = vec![0; (rows * lines + 1) * LANES];
            self.start = self.storage.as_ptr().addr().wrapping_neg() / size_of::<u64>() % LANES;
        }
    }

    #[inline]
    pub fn all(&self) -> Rows<'_> {
        Rows {
            data: &self.storage[self.start..],
            rows: self.rows,
            words: self.words,
            stride: self.stride,
        }
    }

    #[inline]
    pub fn all_mut(&mut self) -> RowsMut<'_> {
        RowsMut {
            data: &mut self.storage[self.start..],
            rows: self.rows,
            words: self.words,
            stride: self.stride,
        }
    }

    #[inline]
    pub fn row(&self, i: usize) -> &[u64] {
        self.all().row(i)
    }

    #[inline]
    pub fn row_mut(&mut self, i: usize) -> &mut [u64] {
        &mut self.storage[self.start + i * self.stride..][..self.words]
    }

    /// The first `count` columns, one after another.
    pub fn columns(&self, count: usize) -> Vec<u64> {
        let mut words = vec![0; count * self.rows];
        transpose(
            self.all().part(0..self.rows, 0..count),
            RowsMut::dense(&mut words, count, self.rows),
        );
        words
    }

    /// Calls `fill` on each row, with its index.
    #[inline]
    pub fn fill_rows(&mut self, wide: bool, fill: &(dyn Fn(usize, &mut [u64]) + Sync)) {
        let words = self.words;
        let rows = &mut self.storage[self.start..][..self.rows * self.stride];
        parallel::chunks(rows, self.stride.max(1), wide, &|i, row| {
            fill(i, &mut row[..words])
        });
    }

    /// Swaps the first `words` words of rows `upper < lower`.
    #[inline]
    pub fn swap_rows(&mut self, upper: usize, lower: usize, words: usize) {
        let (mut top, mut bottom) = self.all_mut().split(lower);
        top.row(upper)[..words].swap_with_slice(&mut bottom.row(0)[..words]);
    }
}

impl<'a> Rows<'a> {
    #[inline]
    pub fn single(row: &'a [u64]) -> Self {
        Self {
            data: row,
            rows: 1,
            words: row.len(),
            stride: row.len(),
        }
    }

    #[inline(always)]
    pub fn row(self, i: usize) -> &'a [u64] {
        &self.data[i * self.stride..][..self.words]
    }

    #[inline(always)]
    pub fn part(self, rows: Range<usize>, words: Range<usize>) -> Self {
        let start = (rows.start * self.stride + words.start).min(self.data.len());
        Self {
            data: &self.data[start..],
            rows: rows.len(),
            words: words.len(),
            stride: self.stride,
        }
    }
}

impl<'a, T> RowsMut<'a, T> {
    #[inline]
    pub fn dense(data: &'a mut [T], rows: usize, words: usize) -> Self {
        Self {
            data,
            rows,
            words,
            stride: words,
        }
    }

    #[inline]
    pub fn row(&mut self, i: usize) -> &mut [T] {
        &mut self.data[i * self.stride..][..self.words]
    }

    #[inline]
    pub fn part(self, rows: Range<usize>, words: Range<usize>) -> Self {
        let start = (rows.start * self.stride + words.start).min(self.data.len());
        Self {
            data: &mut self.data[start..],
            rows: rows.len(),
            words: words.len(),
            stride: self.stride,
        }
    }

    #[inline]
    pub fn borrow(&mut self) -> RowsMut<'_, T> {
        RowsMut {
            data: self.data,
            rows: self.rows,
            words: self.words,
            stride: self.stride,
        }
    }

    /// The rows above row `at`, and the rest.
    #[inline]
    pub fn split(self, at: usize) -> (Self, Self) {
        let (top, bottom) = self
            .data
            .split_at_mut((at * self.stride).min(self.data.len()));
        let words = self.words;
        let stride = self.stride;
        (
            Self {
                data: top,
                rows: at,
                words,
                stride,
            },
            Self {
                data: bottom,
                rows: self.rows - at,
                words,
                stride,
            },
        )
    }
}

impl RowsMut<'_> {
    #[inline]
    pub fn shared(&self) -> Rows<'_> {
        Rows {
            data: self.data,
            rows: self.rows,
            words: self.words,
            stride: self.stride,
        }
    }
}

/// Writes the transpose of `source` to the start of `target`, a few cache lines at a time.
pub fn transpose(source: Rows<'_>, target: RowsMut<'_>) {
    for top in (0..source.rows).step_by(LANES) {
        if top + LANES > source.rows {
            for i in top..source.rows {
                for (j, &word) in source.row(i).iter().enumerate() {
                    target.data[j * target.stride + i] = word;
                }
            }
            return;
        }
        let rows: [&[u64]; LANES] = std::array::from_fn(|k| source.row(top + k));
        for j in 0..source.words {
            target.data[j * target.stride + top..][..LANES]
                .copy_from_slice(&rows.map(|row| row[j]));
        }
    }
}
