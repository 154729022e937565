//! Decimal digits of long integers, as a product with a table of powers of two in base 10¹⁴.

use std::cell::RefCell;
use std::fmt::Write;
use std::sync::OnceLock;

use super::block::{Block, Rows, RowsMut, padded};
use super::limbs::{LIMB_BITS, split_into_limbs};
use super::paired::exact_product;
use super::product::PANEL;
use super::scalar::Modulus;
use super::simd::{Isa, LANES, Loop, Simd};
use crate::base::integer::Integer;
use crate::base::tuning::{Tuning, tuning};

/// The room for long division.
const SHORT_WORDS: usize = Tuning::MEASURED.short_words;

const BASE: u64 = 10u64.pow(14);

/// The sizes, in limbs, of the tables. Each is built when a number first needs it.
const TIERS: [usize; 4] = [24, 72, 192, 528];

/// Enough base-10¹⁴ digits for this many limbs: 48·log₁₀2/14 is below 1 + 1/31.
fn digits_for(limbs: usize) -> usize {
    limbs + limbs / 31 + 1
}

/// Row k holds 2^(48k) in base 10¹⁴.
fn powers_of_two(limbs: usize) -> Block {
    let mut table = Block::zeros(limbs, digits_for(limbs));
    let base = Modulus::new(BASE);
    let mut power = vec![1];
    for k in 0..limbs {
        table.row_mut(k)[..power.len()].copy_from_slice(&power);
        let mut carry = 0;
        for digit in &mut power {
            (carry, *digit) = base.div_rem((u128::from(*digit) << LIMB_BITS) + u128::from(carry));
        }
        while carry != 0 {
            power.push(carry % BASE);
            carry /= BASE;
        }
    }
    table
}

/// The eight ASCII digits of `x < 10⁸`, by splitting all parts of one word at once.
#[inline(always)]
fn eight_digits(x: u64) -> u64 {
    let upper = (x * 109_951_163) >> 40;
    let fours = upper | ((x - upper * 10_000) << 32);
    let high = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = high | ((fours - high * 100) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - tens * 10) << 8) | 0x3030_3030_3030_3030
}

/// Turns every word into its eight digits. The compiler makes it a vector loop.
struct Spell<'a>(&'a mut [u64]);

impl Loop for Spell<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, _: S) {
        for word in self.0 {
            *word = eight_digits(*word);
        }
    }
}

#[derive(Default)]
struct Scratch {
    limbs: Vec<u64>,
    sums: Vec<u128>,
    text: Vec<u8>,
}

/// Sixteen digits at a time by long division, which needs no table.
fn write_short(value: &Integer, out: &mut String) {
    let mut words = [0; SHORT_WORDS];
    let mut length = value.words().len();
    words[..length].copy_from_slice(value.words());
    let mut text = [0; 24 * SHORT_WORDS];
    let mut start = 24 * SHORT_WORDS;
    while length > 0 {
        let mut rest = 0;
        for word in words[..length].iter_mut().rev() {
            (*word, rest) = const { Modulus::new(10u64.pow(16)) }
                .div_rem(u128::from(rest) << 64 | u128::from(*word));
        }
        length = length - usize::from(words[length - 1] == 0);
        start -= 16;
        text[start..start + 8].copy_from_slice(&eight_digits(rest / 100_000_000).to_le_bytes());
        text[start + 8..start + 16]
            .copy_from_slice(&eight_digits(rest % 100_000_000).to_le_bytes());
    }
    push_digits(value, &text[start..], out);
}

fn push_digits(value: &Integer, digits: &[u8], out: &mut String) {
    if value.is_negative() {
        out.push('-');
    }
    let zeros = digits.iter().take_while(|&&digit| digit == b'0').count();
    out.push_str(std::str::from_utf8(&digits[zeros..]).expect("digits are ASCII"));
}

/// Appends `value` in decimal.
pub(crate) fn write_integer(value: &Integer, out: &mut String) {
    static TABLES: [OnceLock<Block>; TIERS.len()] = [const { OnceLock::new() }; TIERS.len()];
    thread_local!(static SCRATCH: RefCell<Scratch> = RefCell::default());
    let count = value.bits().div_ceil(LIMB_BITS);
    if let Some(small) = value.to_i64() {
        return out.push_str(itoa::Buffer::new().format(small));
    }
    if value.words().len() <= tuning().short_words {
        return write_short(value, out);
    }
    let Some(tier) = TIERS.iter().position(|&limbs| count <= limbs) else {
        // Writing to a `String` cannot fail.
        return write!(out, "{value}").unwrap_or(());
    };
    let table = TABLES[tier].get_or_init(|| powers_of_two(TIERS[tier]));
    let digits = digits_for(count);
    SCRATCH.with_borrow_mut(|Scratch { limbs, sums, text }| {
        limbs.resize(count, 0);
        split_into_limbs(value, limbs);
        sums.resize(padded(digits), 0);
        for (panel, sums) in sums.chunks_mut(PANEL).enumerate() {
            // The table is nearly triangular: earlier rows have no digit in this panel.
            let left = panel * PANEL;
            let words = sums.len();
            let first = (left * 31 / 32).saturating_sub(1).min(count - 1);
            let powers = table.all().part(first..count, left..left + words);
            exact_product(
                Isa::chosen(),
                RowsMut::dense(sums, 1, words),
                Rows::single(&limbs[first..]),
                powers,
            );
        }
        // Splitting each sum by itself keeps the long division out of the chain of carries.
        let base = const { Modulus::new(BASE) };
        let mut carry = 0;
        let halves = limbs;
        halves.resize((2 * digits).next_multiple_of(4 * LANES), 0);
        for (&sum, halves) in sums[..digits].iter().zip(halves.as_chunks_mut().0) {
            let (high, low) = base.div_rem(sum);
            let digit = (low + carry) % BASE;
            carry = high + (low + carry) / BASE;
            *halves = [digit % 100_000_000, digit / 100_000_000];
        }
        halves[2 * digits..].fill(0);
        Isa::chosen().run(Spell(halves));
        text.resize(14 * digits, 0);
        for (&[low, high], text) in halves
            .as_chunks()
            .0
            .iter()
            .zip(text.as_chunks_mut::<14>().0.iter_mut().rev())
        {
            text[..8].copy_from_slice(&(high >> 16).to_le_bytes());
            text[6..].copy_from_slice(&low.to_le_bytes());
        }
        push_digits(value, text, out);
    });
}
