//! What every framing produces: the shape, and each entry's text.

use std::sync::atomic::{AtomicBool, Ordering};

use super::Limits;
use super::source::{Fault, Parsed, Span};
use crate::parallel;

/// A machine integer, which most entries are, or the index of a text.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Cell(i64);

impl Cell {
    #[inline]
    pub fn integer(value: i64) -> Self {
        Self(value << 1)
    }

    #[inline]
    pub fn get(self) -> Result<i64, usize> {
        if self.0 & 1 == 0 { Ok(self.0 >> 1) } else { Err((self.0 >> 1) as usize) }
    }
}

/// An entry's text, and how a symmetric file derives the entry from it.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub real: Span<'a>,
    pub imaginary: Option<Span<'a>>,
    pub negated: bool,
    pub conjugated: bool,
}

impl<'a> Text<'a> {
    pub fn plain(real: Span<'a>) -> Self {
        Self { real, imaginary: None, negated: false, conjugated: false }
    }
}

#[derive(Default)]
pub(super) struct Grid<'a> {
    pub rows: usize,
    pub cols: usize,
    pub cells: Vec<Cell>,
    pub texts: Vec<Text<'a>>,
    /// Whether a space between two factors could also have parted two entries.
    pub spaces_are_ambiguous: bool,
    /// Whether a comma in a number is its decimal point.
    pub decimal_comma: bool,
    pub modulus: Option<u64>,
    pub notes: Vec<String>,
}

/// A signed integer of up to 18 digits at the start of `bytes`, and its length.
#[inline]
pub(super) fn leading_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    let start = usize::from(bytes.first() == Some(&b'-'));
    let (mut value, mut end) = (0i64, start);
    // Eight bytes at once, so that the length of a short number costs no branch.
    if let Some(word) = bytes.get(start..).and_then(|rest| rest.first_chunk()) {
        let digits = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
        let length =
            ((digits.wrapping_add(0x7676_7676_7676_7676) | digits) & 0x8080_8080_8080_8080).trailing_zeros() / 8;
        let digits = digits.checked_shl(64 - 8 * length)?;
        let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        (value, end) =
            ((fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff) as i64, start + length as usize);
    }
    while let Some(digit) = bytes.get(end).map(|byte| byte.wrapping_sub(b'0')).filter(|&digit| digit < 10) {
        (value, end) = (value.wrapping_mul(10).wrapping_add(i64::from(digit)), end + 1);
    }
    (start < end && end - start <= 18).then_some((if start == 1 { -value } else { value }, end))
}

/// The entries of a row that `separator` parts, with `None` for one that is no machine integer.
fn integers(row: &str, separator: u8) -> impl Iterator<Item = Option<Cell>> {
    let mut rest = row.as_bytes().trim_ascii();
    std::iter::from_fn(
        #[inline(always)]
        move || {
            let found = (!rest.is_empty()).then(|| leading_integer(rest))?;
            let (value, length) =
                found.filter(|&(_, length)| rest.get(length).is_none_or(|&next| next == separator)).unzip();
            rest = rest.get(length.unwrap_or(rest.len()) + 1..).unwrap_or_default().trim_ascii_start();
            Some(value.map(Cell::integer))
        },
    )
}

pub(super) fn check_shape(rows: usize, cols: usize, at: usize, limits: &Limits) -> Parsed<()> {
    if rows.max(1).checked_mul(cols.max(1)).is_none_or(|count| count > limits.entries) {
        return Err(Fault::limit(at, format!("{rows}×{cols} is past the limit of {} entries", limits.entries)));
    }
    limits
        .settings
        .reserve((rows * cols) as f64 * 56.0, &format!("a {rows}×{cols} matrix"))
        .map_err(|error| Fault::limit(at, error.to_string()))
}

impl<'a> Grid<'a> {
    pub fn zeros(rows: usize, cols: usize, at: usize, limits: &Limits) -> Parsed<Self> {
        check_shape(rows, cols, at, limits)?;
        Ok(Self { rows, cols, cells: bytemuck::zeroed_vec(rows * cols), ..Self::default() })
    }

    pub fn cell(&mut self, text: Text<'a>) -> Cell {
        match leading_integer(text.real.text.as_bytes()) {
            Some((value, length)) if length == text.real.text.len() && text.imaginary.is_none() => {
                Cell::integer(if text.negated { -value } else { value })
            }
            _ => {
                self.texts.push(text);
                Cell((self.texts.len() as i64 - 1) << 1 | 1)
            }
        }
    }

    pub fn push(&mut self, span: Span<'a>) {
        let unquoted = span.between("\"", "\"").or_else(|| span.between("'", "'"));
        let cell = self.cell(Text::plain(unquoted.unwrap_or(span)));
        self.cells.push(cell);
    }

    /// Rows of equally many machine integers, read on all threads; `None` if they are anything else.
    pub fn of_integers(rows: &[Span<'_>], separator: u8, limits: &Limits) -> Option<Self> {
        let cols = integers(rows.first()?.text, separator).try_fold(0, |count, cell| cell.map(|_| count + 1))?;
        // A file that is too short for this shape must not cost its memory.
        let possible = cols > 0 && rows.iter().all(|row| row.text.len() >= cols);
        let (mut grid, failed) =
            (possible.then(|| Self::zeros(rows.len(), cols, 0, limits).ok())??, AtomicBool::new(false));
        parallel::chunks(&mut grid.cells, cols, rows.len() * cols > 1 << 14, &|i, cells| {
            let mut found = integers(rows[i].text, separator);
            if cells.iter_mut().try_for_each(|cell| found.next()?.map(|value| *cell = value)).is_none()
                || found.next().is_some()
            {
                failed.store(true, Ordering::Relaxed);
            }
        });
        (!failed.into_inner()).then_some(grid)
    }

    /// Appends entries that commas part. A comma may trail.
    pub fn push_with_commas(&mut self, row: Span<'a>) {
        let mut pieces = row.split(b",").peekable();
        while let Some(piece) = pieces.next().filter(|piece| !piece.is_empty() || pieces.peek().is_some()) {
            self.push(piece);
        }
    }

    /// Appends entries that spaces part: `1 -2` is two of them, and `1 - 2` is one.
    pub fn push_with_spaces(&mut self, row: Span<'a>) {
        let is_binary = |c: char| "*/^·⋅×".contains(c);
        let (mut current, mut depth): (Option<(usize, usize)>, i64) = (None, 0);
        for word in row.words() {
            let (start, end) = (word.at - row.at, word.at - row.at + word.text.len());
            let continues = |&(from, to): &(usize, usize)| {
                depth > 0
                    || row.text[from..to].ends_with(|c| is_binary(c) || "+-−".contains(c))
                    || word.text.trim_start_matches('.').starts_with(is_binary)
                    || ["+", "-", "−"].contains(&word.text)
            };
            let first = current.filter(continues).map(|(from, _)| from);
            if let (None, Some((from, to))) = (first, current) {
                self.push(row.of(&row.text[from..to]));
            }
            current = Some((first.unwrap_or(start), end));
            depth += word
                .text
                .bytes()
                .map(|byte| i64::from(b"([{".contains(&byte)) - i64::from(b")]}".contains(&byte)))
                .sum::<i64>();
        }
        current.into_iter().for_each(|(from, to)| self.push(row.of(&row.text[from..to])));
    }

    /// Ends a row that starts at `at`.
    pub fn end_row(&mut self, at: usize, limits: &Limits) -> Parsed<()> {
        let length = self.cells.len() - self.rows * self.cols;
        if self.rows > 0 && length != self.cols {
            let entries = if length == 1 { "entry" } else { "entries" };
            let message = format!("row {} has {length} {entries}, but row 1 has {}", self.rows + 1, self.cols);
            return Err(Fault::new(at, message).hint("every row needs the same number of entries; write 0 for a zero"));
        }
        (self.rows, self.cols) = (self.rows + 1, length);
        if self.cells.len() > limits.entries { check_shape(self.rows, self.cols, at, limits) } else { Ok(()) }
    }

    pub fn transposed(mut self) -> Self {
        self.cells = (0..self.cells.len()).map(|at| self.cells[at % self.rows * self.cols + at / self.rows]).collect();
        Self { rows: self.cols, cols: self.rows, ..self }
    }
}
