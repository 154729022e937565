//! A field of at most 2¹⁶ elements, by tables of logarithms. An element is its coordinates as a number in base p.

use std::sync::Arc;

use super::lines::Combining;
use crate::modular::word::simd::{Isa, Nibbles};
use crate::ring::traits::Ring;

pub(crate) const MOST_ELEMENTS: usize = 1 << 16;

#[derive(Clone)]
pub(crate) struct Logarithms(Arc<Tables>);

struct Tables {
    p: u64,
    degree: usize,
    /// That of 0 is twice the number of units.
    logarithms: Vec<u32>,
    /// Twice around, and then zeros, so that no sum of two logarithms needs a test.
    powers: Vec<u16>,
    /// The same with each coordinate in bits of its own, so that sums need no reduction.
    spread_powers: Vec<u64>,
    /// For each element of a binary field that fits in a byte, its multiples.
    nibbles: Vec<Nibbles>,
}

impl Logarithms {
    /// From the powers of a generator of the units.
    pub fn new(p: u64, degree: usize, powers: &[u16]) -> Self {
        let units = powers.len();
        let mut logarithms = vec![2 * units as u32; units + 1];
        for (logarithm, &power) in powers.iter().enumerate() {
            logarithms[usize::from(power)] = logarithm as u32;
        }
        let mut powers = powers.repeat(2);
        powers.resize(4 * units + 1, 0);
        let mut tables = Tables {
            p,
            degree,
            logarithms,
            powers,
            spread_powers: Vec::new(),
            nibbles: Vec::new(),
        };
        if p > 2 {
            tables.spread_powers = tables.powers.iter().map(|&a| tables.spread(a)).collect();
        } else if units < 256 {
            tables.nibbles = (0..=units as u16).map(|a| tables.nibbles_of(a)).collect();
        }
        Self(Arc::new(tables))
    }
}

impl Tables {
    #[inline]
    fn logarithm(&self, a: u16) -> usize {
        self.logarithms[usize::from(a)] as usize
    }

    #[inline]
    fn mul(&self, a: u16, b: u16) -> u16 {
        self.powers[self.logarithm(a) + self.logarithm(b)]
    }

    fn nibbles_of(&self, a: u16) -> Nibbles {
        let times = |b: usize| {
            if b < self.logarithms.len() {
                self.mul(a, b as u16) as u8
            } else {
                0
            }
        };
        [
            std::array::from_fn(times),
            std::array::from_fn(|high| times(high << 4)),
        ]
    }

    fn bits_of_a_coordinate(&self) -> usize {
        64 / self.degree.max(2)
    }

    fn spread(&self, a: u16) -> u64 {
        let mut rest = u64::from(a);
        let mut spread = 0;
        for k in 0..self.degree {
            spread |= (rest % self.p) << (k * self.bits_of_a_coordinate());
            rest /= self.p;
        }
        spread
    }

    /// The element that a sum of spread ones stands for.
    fn gathered(&self, sum: u64) -> u16 {
        let bits = self.bits_of_a_coordinate();
        let mut element = 0;
        for k in (0..self.degree).rev() {
            let coordinate = (sum >> (k * bits) & ((1 << bits) - 1)) as u32;
            element = element * self.p as u32 + coordinate % self.p as u32;
        }
        element as u16
    }

    /// How many spread elements a sum can take.
    fn most_terms(&self) -> usize {
        (((1 << self.bits_of_a_coordinate()) - 1) / (self.p - 1)) as usize
    }
}

impl Ring for Logarithms {
    type Elem = u16;

    fn zero(&self) -> u16 {
        0
    }

    fn one(&self) -> u16 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &u16) -> bool {
        *a == 0
    }

    #[inline]
    fn equal(&self, a: &u16, b: &u16) -> bool {
        a == b
    }

    #[inline]
    fn add(&self, a: &u16, b: &u16) -> u16 {
        let tables = &*self.0;
        if tables.p == 2 {
            return a ^ b;
        }
        tables.gathered(
            tables.spread_powers[tables.logarithm(*a)] + tables.spread_powers[tables.logarithm(*b)],
        )
    }

    #[inline]
    fn neg(&self, a: &u16) -> u16 {
        if self.0.p == 2 {
            *a
        } else {
            self.0.mul(*a, self.0.p as u16 - 1)
        }
    }

    #[inline]
    fn mul(&self, a: &u16, b: &u16) -> u16 {
        self.0.mul(*a, *b)
    }
}

/// A line without the zeros at its ends.
pub(crate) struct Line {
    start: usize,
    /// Its entries in a field of bytes.
    bytes: Vec<u8>,
    /// Otherwise their logarithms.
    logarithms: Vec<u32>,
}

impl Line {
    /// Its part of `sums`, whose first is at position `first`, and the entries that go there.
    fn overlap<'a, S, T>(
        &self,
        entries: &'a [T],
        sums: &'a mut [S],
        first: usize,
    ) -> (&'a mut [S], &'a [T]) {
        let start = self.start.max(first);
        let end = (self.start + entries.len()).min(first + sums.len());
        if start >= end {
            return (&mut [], &[]);
        }
        (
            &mut sums[start - first..end - first],
            &entries[start - self.start..end - self.start],
        )
    }
}

impl Tables {
    /// A combination of lines, at `length` positions from `first` on.
    fn combination(&self, terms: &[(u16, &Line)], first: usize, length: usize) -> Vec<u16> {
        if !self.nibbles.is_empty() {
            let isa = Isa::chosen();
            let mut sums = vec![0; length];
            for &(factor, line) in terms {
                let (sums, bytes) = line.overlap(&line.bytes, &mut sums, first);
                isa.add_multiple_of_bytes(sums, &self.nibbles[usize::from(factor)], bytes);
            }
            return sums.into_iter().map(u16::from).collect();
        }
        let mut elements = vec![0; length];
        if self.p == 2 {
            for &(factor, line) in terms {
                let multiples = &self.powers[self.logarithm(factor)..];
                let (sums, logarithms) = line.overlap(&line.logarithms, &mut elements, first);
                for (sum, &logarithm) in sums.iter_mut().zip(logarithms) {
                    *sum ^= multiples[logarithm as usize];
                }
            }
            return elements;
        }
        for run in terms.chunks(self.most_terms() - 1) {
            let mut sums: Vec<u64> = elements
                .iter()
                .map(|&a| self.spread_powers[self.logarithm(a)])
                .collect();
            for &(factor, line) in run {
                let multiples = &self.spread_powers[self.logarithm(factor)..];
                let (sums, logarithms) = line.overlap(&line.logarithms, &mut sums, first);
                for (sum, &logarithm) in sums.iter_mut().zip(logarithms) {
                    *sum += multiples[logarithm as usize];
                }
            }
            elements = sums.into_iter().map(|sum| self.gathered(sum)).collect();
        }
        elements
    }
}

impl Combining for Logarithms {
    type Lines = Vec<Line>;

    fn lines(&self, _: usize, count: usize) -> Vec<Line> {
        Vec::with_capacity(count)
    }

    fn push(&self, lines: &mut Vec<Line>, line: &[u16]) {
        let end = line
            .iter()
            .rposition(|&a| a != 0)
            .map_or(0, |last| last + 1);
        let start = line.iter().position(|&a| a != 0).unwrap_or(0);
        let entries = line[start..end].iter();
        let mut stored = Line {
            start,
            bytes: Vec::new(),
            logarithms: Vec::new(),
        };
        if self.0.nibbles.is_empty() {
            stored.logarithms = entries.map(|&a| self.0.logarithm(a) as u32).collect();
        } else {
            stored.bytes = entries.map(|&a| a as u8).collect();
        }
        lines.push(stored);
    }

    fn subtract(
        &self,
        target: &mut [u16],
        factors: &[&u16],
        lines: &Vec<Line>,
        positions: &[usize],
    ) {
        let (Some(&first), Some(&last)) = (positions.first(), positions.last()) else {
            return;
        };
        let mut terms = Vec::with_capacity(factors.len());
        for (&&factor, line) in factors.iter().zip(lines) {
            if factor != 0 {
                terms.push((self.neg(&factor), line));
            }
        }
        let sums = self.0.combination(&terms, first, last + 1 - first);
        for &j in positions {
            target[j] = self.add(&target[j], &sums[j - first]);
        }
    }

    fn reciprocal(&self, a: &u16) -> Option<u16> {
        let units = self.0.logarithms.len() - 1;
        (*a != 0).then(|| self.0.powers[units - self.0.logarithm(*a)])
    }
}
