//! Matrices of words, with rows padded to whole vectors.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use super::simd::{LANES, Lanes};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C, align(64))]
struct CacheLine(Lanes);

#[derive(Clone, Default)]
pub(crate) struct Block {
    lines: Vec<CacheLine>,
    pub rows: usize,
    /// Words in a row, padding included.
    pub words: usize,
    stride: usize,
}

/// Rows of `words` words, `stride` apart.
#[derive(Clone, Copy)]
pub(crate) struct Rows<'a> {
    pub data: &'a [u64],
    pub rows: usize,
    pub words: usize,
    pub stride: usize,
}

pub(crate) struct RowsMut<'a, T = u64> {
    pub data: &'a mut [T],
    pub rows: usize,
    pub words: usize,
    pub stride: usize,
}

pub(crate) fn padded(words: usize) -> usize {
    words.next_multiple_of(LANES)
}

impl Block {
    pub fn zeros(rows: usize, words: usize) -> Self {
        let mut block = Self::default();
        block.reshape(rows, words);
        block
    }

    /// Takes a new shape without clearing, so that scratch space is allocated once.
    pub fn reshape(&mut self, rows: usize, words: usize) {
        // An odd number of cache lines a row spreads a column over all cache sets.
        let lines = if words == 0 { 0 } else { words.div_ceil(LANES) | 1 };
        (self.rows, self.words, self.stride) = (rows, padded(words), lines * LANES);
        if self.lines.len() < rows * lines {
            self.lines.resize(rows * lines, CacheLine::zeroed());
        }
    }

    pub fn all(&self) -> Rows<'_> {
        Rows { data: bytemuck::cast_slice(&self.lines), rows: self.rows, words: self.words, stride: self.stride }
    }

    pub fn all_mut(&mut self) -> RowsMut<'_> {
        RowsMut {
            data: bytemuck::cast_slice_mut(&mut self.lines),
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
        &mut bytemuck::cast_slice_mut(&mut self.lines)[i * self.stride..][..self.words]
    }

    /// Swaps the first `words` words of rows `upper < lower`.
    pub fn swap_rows(&mut self, upper: usize, lower: usize, words: usize) {
        let (mut top, mut bottom) = self.all_mut().split(lower);
        top.row(upper)[..words].swap_with_slice(&mut bottom.row(0)[..words]);
    }
}

impl<'a> Rows<'a> {
    pub fn single(row: &'a [u64]) -> Self {
        Self { data: row, rows: 1, words: row.len(), stride: row.len() }
    }

    #[inline(always)]
    pub fn row(self, i: usize) -> &'a [u64] {
        &self.data[i * self.stride..][..self.words]
    }

    #[inline(always)]
    pub fn part(self, rows: Range<usize>, words: Range<usize>) -> Self {
        let start = (rows.start * self.stride + words.start).min(self.data.len());
        Self { data: &self.data[start..], rows: rows.len(), words: words.len(), stride: self.stride }
    }
}

impl<'a, T> RowsMut<'a, T> {
    pub fn dense(data: &'a mut [T], rows: usize, words: usize) -> Self {
        Self { data, rows, words, stride: words }
    }

    #[inline]
    pub fn row(&mut self, i: usize) -> &mut [T] {
        &mut self.data[i * self.stride..][..self.words]
    }

    #[inline]
    pub fn part(self, rows: Range<usize>, words: Range<usize>) -> Self {
        let start = (rows.start * self.stride + words.start).min(self.data.len());
        Self { data: &mut self.data[start..], rows: rows.len(), words: words.len(), stride: self.stride }
    }

    #[inline]
    pub fn borrow(&mut self) -> RowsMut<'_, T> {
        RowsMut { data: self.data, rows: self.rows, words: self.words, stride: self.stride }
    }

    /// The rows above row `at`, and the rest.
    #[inline]
    pub fn split(self, at: usize) -> (Self, Self) {
        let (top, bottom) = self.data.split_at_mut((at * self.stride).min(self.data.len()));
        let (words, stride) = (self.words, self.stride);
        (Self { data: top, rows: at, words, stride }, Self { data: bottom, rows: self.rows - at, words, stride })
    }
}

impl RowsMut<'_> {
    #[inline]
    pub fn shared(&self) -> Rows<'_> {
        Rows { data: self.data, rows: self.rows, words: self.words, stride: self.stride }
    }
}
