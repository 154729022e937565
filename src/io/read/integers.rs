//! The fast path for rows of machine integers, which mean the same in every dialect.

use std::sync::atomic::{AtomicBool, Ordering};

use super::fault::At;
use super::grid::{Cell, Grid};
use super::options::Limits;
use crate::base::parallel;

/// A signed integer of up to 62 bits at the start of `bytes`, and its length.
#[inline]
pub(super) fn leading_integer(bytes: &[u8]) -> Option<(i64, usize)> {
    let start = usize::from(bytes.first() == Some(&b'-'));
    let mut value = 0i64;
    let mut end = start;
    // Eight bytes at once, so that the length of a short number costs no branch.
    if let Some(word) = bytes.get(start..).and_then(|rest| rest.first_chunk()) {
        let digits = u64::from_le_bytes(*word) ^ 0x3030_3030_3030_3030;
        let length = ((digits.wrapping_add(0x7676_7676_7676_7676) | digits)
            & 0x8080_8080_8080_8080)
            .trailing_zeros()
            / 8;
        let digits = digits.checked_shl(64 - 8 * length)?;
        let twos = (digits * 10 + (digits >> 8)) & 0x00ff_00ff_00ff_00ff;
        let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
        value = (fours.wrapping_mul(10_000).wrapping_add(fours >> 32) & 0xffff_ffff) as i64;
        end = start + length as usize;
    }
    while let Some(digit) = bytes
        .get(end)
        .map(|byte| byte.wrapping_sub(b'0'))
        .filter(|&digit| digit < 10)
    {
        value = value.wrapping_mul(10).wrapping_add(i64::from(digit));
        end += 1;
    }
    let fits = end - start <= 19 && value >> 62 == 0;
    (start < end && fits).then(|| (if start == 1 { -value } else { value }, end))
}

/// The value of a text that is one machine integer and nothing else.
#[inline]
pub(super) fn whole_integer(text: &str) -> Option<i64> {
    let (value, length) = leading_integer(text.as_bytes())?;
    (length == text.len()).then_some(value)
}

/// The next entry of a row and what follows its separator, unless it is no machine integer.
#[inline(always)]
fn next_integer(row: &[u8], separator: u8) -> Option<(i64, &[u8])> {
    let (value, length) = leading_integer(row)?;
    match row.get(length) {
        None => Some((value, &[])),
        Some(&next) if next == separator => Some((value, row[length + 1..].trim_ascii_start())),
        Some(b' ')
            if separator.is_ascii_punctuation() && row.get(length + 1) == Some(&separator) =>
        {
            Some((value, row[length + 2..].trim_ascii_start()))
        }
        Some(_) => None,
    }
}

fn count_integers(row: &str, separator: u8) -> Option<usize> {
    let mut rest = row.as_bytes().trim_ascii();
    let mut count = 0;
    while !rest.is_empty() {
        rest = next_integer(rest, separator)?.1;
        count += 1;
    }
    Some(count)
}

fn fill_row(cells: &mut [Cell], row: &str, separator: u8) -> Option<()> {
    let mut rest = row.as_bytes().trim_ascii();
    for cell in cells {
        let (value, after) = next_integer(rest, separator)?;
        *cell = Cell::integer(value);
        rest = after;
    }
    rest.is_empty().then_some(())
}

/// Rows of equally many machine integers, read on all threads; `None` if they are anything else.
pub(super) fn integer_rows<'a>(rows: &[&str], separator: u8, limits: &Limits) -> Option<Grid<'a>> {
    let cols = count_integers(rows.first()?, separator)?;
    // A file that is too short for this shape must not cost its memory.
    if cols == 0 || rows.iter().any(|row| row.len() < cols) {
        return None;
    }
    limits.check_shape(rows.len(), cols, At::default()).ok()?;
    let mut cells: Vec<Cell> = bytemuck::zeroed_vec(rows.len() * cols);
    let failed = AtomicBool::new(false);
    parallel::chunks(
        &mut cells,
        cols,
        rows.len() * cols > 1 << 14,
        &|i, cells| {
            if !failed.load(Ordering::Relaxed) && fill_row(cells, rows[i], separator).is_none() {
                failed.store(true, Ordering::Relaxed);
            }
        },
    );
    if failed.into_inner() {
        None
    } else {
        Some(Grid::of_integers(rows.len(), cols, cells))
    }
}

/// As [`integer_rows`], where a separator must not end a row.
pub(super) fn closed_integer_rows<'a>(
    rows: &[&str],
    separator: u8,
    limits: &Limits,
) -> Option<Grid<'a>> {
    let is_closed = |row: &&str| {
        row.as_bytes()
            .trim_ascii_end()
            .last()
            .is_some_and(u8::is_ascii_digit)
    };
    if rows.iter().all(is_closed) {
        integer_rows(rows, separator, limits)
    } else {
        None
    }
}
