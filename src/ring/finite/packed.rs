//! Lines of nonnegative integers of a few words, whose products are summed without a carry between words.

use smallvec::SmallVec;

use super::limbs::Limbs;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::word::simd::Isa;

/// Lines of integers that are not negative.
pub(crate) enum Packed {
    Short(Words),
    Long(Limbs),
}

impl Packed {
    pub fn new(length: usize, bits: usize) -> Self {
        // Up to two words, the scalar multiplier has fewer products to do.
        if bits <= 128 || !Isa::chosen().has_limb_products() {
            Self::Short(Words::new(length, bits))
        } else {
            Self::Long(Limbs::new(length, bits))
        }
    }

    pub fn push(&mut self, line: &[Integer]) {
        match self {
            Self::Short(lines) => lines.push(line),
            Self::Long(lines) => lines.push(line),
        }
    }

    /// For each of the increasing positions, `finish` of it and of the sum of the products there.
    pub fn combine<T: Send>(
        &self,
        factors: &[&Integer],
        positions: &[usize],
        finish: &(dyn Fn(usize, Integer) -> T + Sync),
    ) -> Vec<T> {
        match self {
            Self::Short(lines) => lines.combine(factors, positions, finish),
            Self::Long(lines) => lines.combine(factors, positions, finish),
        }
    }
}

/// For each position, its entries in all lines, one after another.
pub(crate) struct Words {
    /// In one entry.
    words: usize,
    positions: Vec<Entries>,
}

#[derive(Clone, Default)]
struct Entries {
    /// The first lines, which are 0 here.
    skipped: usize,
    words: Vec<u64>,
}

fn append(target: &mut Vec<u64>, value: &Integer, words: usize) {
    let end = target.len() + words;
    target.extend_from_slice(value.words());
    target.resize(end, 0);
}

impl Words {
    fn new(length: usize, bits: usize) -> Self {
        Self {
            words: bits.div_ceil(64).max(1),
            positions: vec![Entries::default(); length],
        }
    }

    fn push(&mut self, line: &[Integer]) {
        for (entries, value) in self.positions.iter_mut().zip(line) {
            if value.is_zero() && entries.words.is_empty() {
                entries.skipped += 1;
            } else {
                append(&mut entries.words, value, self.words);
            }
        }
    }

    fn combine<T: Send>(
        &self,
        factors: &[&Integer],
        positions: &[usize],
        finish: &(dyn Fn(usize, Integer) -> T + Sync),
    ) -> Vec<T> {
        let mut packed = Vec::with_capacity(factors.len() * self.words);
        for factor in factors {
            append(&mut packed, factor, self.words);
        }
        // A reduction costs as much as some dozens of products.
        let work = positions.len() * (factors.len() * self.words.pow(2) + 100);
        parallel::map(positions.len(), work > tuning().threaded_line_work, &|k| {
            let entries = &self.positions[positions[k]];
            let factors = packed
                .get(entries.skipped * self.words..)
                .unwrap_or_default();
            finish(positions[k], dot(factors, &entries.words, self.words))
        })
    }
}

/// The sum of the products of numbers that are not negative, and have at most so many words.
pub(super) fn sum_of_products(pairs: &[(&Integer, &Integer)], words: usize) -> Integer {
    let mut left = Vec::with_capacity(pairs.len() * words);
    let mut right = Vec::with_capacity(pairs.len() * words);
    for (a, b) in pairs {
        append(&mut left, a, words);
        append(&mut right, b, words);
    }
    dot(&left, &right, words)
}

/// The usual sizes get loops of their own, which unroll.
fn dot(a: &[u64], b: &[u64], words: usize) -> Integer {
    if a.is_empty() || b.is_empty() {
        return Integer::ZERO;
    }
    let mut sum = SmallVec::<[u64; 16]>::new();
    let mut carry = Sum::default();
    for weight in 0..2 * words - 1 {
        let lowest = (weight + 1).saturating_sub(words);
        let count = weight + 1 - 2 * lowest;
        let (a, b) = (&a[lowest..], &b[lowest..]);
        match count {
            1 => carry.add_products::<1>(a, b, words),
            2 => carry.add_products::<2>(a, b, words),
            3 => carry.add_products::<3>(a, b, words),
            4 => carry.add_products::<4>(a, b, words),
            _ => carry.add_long_products(a, b, words, count),
        }
        sum.push(carry.take_lowest_word());
    }
    sum.extend([carry.take_lowest_word(), carry.take_lowest_word()]);
    Integer::from_words(false, &sum)
}

/// A number of three words.
#[derive(Clone, Copy, Default)]
struct Sum {
    low: u128,
    high: u64,
}

impl Sum {
    /// Adds the products of the words of `a` and those of `b` in reverse.
    #[inline(always)]
    fn add_crosswise(&mut self, a: &[u64], b: &[u64]) {
        for (&x, &y) in a.iter().zip(b.iter().rev()) {
            let overflows;
            (self.low, overflows) = self.low.overflowing_add(u128::from(x) * u128::from(y));
            self.high += u64::from(overflows);
        }
    }

    /// Does so for the first `COUNT` words of each `stride`.
    #[inline(never)]
    fn add_products<const COUNT: usize>(&mut self, a: &[u64], b: &[u64], stride: usize) {
        let mut sum = *self;
        let length = a.len().min(b.len());
        for (a, b) in a[..length]
            .windows(COUNT)
            .zip(b[..length].windows(COUNT))
            .step_by(stride)
        {
            sum.add_crosswise(&a[..COUNT], &b[..COUNT]);
        }
        *self = sum;
    }

    fn add_long_products(&mut self, a: &[u64], b: &[u64], stride: usize, count: usize) {
        let mut sum = *self;
        for (a, b) in a.chunks(stride).zip(b.chunks(stride)) {
            sum.add_crosswise(&a[..count], &b[..count]);
        }
        *self = sum;
    }

    fn take_lowest_word(&mut self) -> u64 {
        let word = self.low as u64;
        self.low = self.low >> 64 | u128::from(self.high) << 64;
        self.high = 0;
        word
    }
}
