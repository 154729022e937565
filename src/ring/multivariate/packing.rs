//! Exponent vectors packed into words, so that comparing and multiplying monomials are word operations.
//!
//! The first variable takes the highest bits, which makes the order of words lexicographic. The top
//! bit of each field stays clear: a sum cannot run into its neighbour, and a difference shows a borrow.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Packing {
    /// 8, 16, 32 or 64.
    pub bits: u32,
    pub variables: usize,
}

impl Packing {
    /// The narrowest fields that hold `exponent`; with few variables, all that one word offers.
    pub fn holding(exponent: u64, variables: usize) -> Self {
        let needed = (65 - exponent.leading_zeros())
            .next_power_of_two()
            .clamp(8, 64);
        Self {
            bits: needed.max(64 / variables.clamp(1, 64).next_power_of_two() as u32),
            variables,
        }
    }

    /// Words in a monomial.
    #[inline]
    pub fn stride(self) -> usize {
        (self.variables * self.bits as usize).div_ceil(64).max(1)
    }

    /// The top bit of every field.
    #[inline]
    pub fn guards(self) -> u64 {
        (u64::MAX / (u64::MAX >> (64 - self.bits))) << (self.bits - 1)
    }

    #[inline]
    fn place(self, variable: usize) -> (usize, u32) {
        let start = variable * self.bits as usize;
        (start / 64, 64 - self.bits - (start % 64) as u32)
    }

    #[inline]
    pub fn exponent(self, monomial: &[u64], variable: usize) -> u64 {
        let (word, shift) = self.place(variable);
        monomial[word] >> shift & u64::MAX >> (64 - self.bits)
    }

    pub fn exponents(self, monomial: &[u64]) -> impl Iterator<Item = u64> + Clone {
        (0..self.variables).map(move |variable| self.exponent(monomial, variable))
    }

    pub fn push(self, exponents: impl Iterator<Item = u64>, words: &mut Vec<u64>) {
        let start = words.len();
        words.resize(start + self.stride(), 0);
        for (variable, exponent) in exponents.enumerate() {
            let (word, shift) = self.place(variable);
            words[start + word] |= exponent << shift;
        }
    }
}

/// A heap of descending streams of monomials, each a product of two.
pub(super) struct Merge {
    stride: usize,
    /// The first two words of a stream's head, and the stream.
    heap: Vec<(u128, usize)>,
    /// The whole head of each stream.
    heads: Vec<u64>,
}

impl Merge {
    pub fn new(stride: usize) -> Self {
        Self {
            stride,
            heap: Vec::new(),
            heads: Vec::new(),
        }
    }

    #[inline]
    fn head(&self, stream: usize) -> &[u64] {
        &self.heads[stream * self.stride..][..self.stride]
    }

    /// The stream with the highest head, and that head.
    #[inline]
    pub fn top(&self) -> Option<(usize, &[u64])> {
        self.heap
            .first()
            .map(|&(_, stream)| (stream, self.head(stream)))
    }

    #[inline]
    fn above(&self, a: (u128, usize), b: (u128, usize)) -> bool {
        a.0 > b.0
            || self.stride > 2
                && a.0 == b.0
                && self.head(a.1).cmp(self.head(b.1)) == Ordering::Greater
    }

    #[inline]
    fn entry(&mut self, stream: usize, a: &[u64], b: &[u64]) -> (u128, usize) {
        let head = &mut self.heads[stream * self.stride..][..self.stride];
        for (word, (a, b)) in head.iter_mut().zip(a.iter().zip(b)) {
            *word = a + b;
        }
        (
            u128::from(head[0]) << 64 | u128::from(head.get(1).copied().unwrap_or(0)),
            stream,
        )
    }

    pub fn push(&mut self, stream: usize, a: &[u64], b: &[u64]) {
        self.heads
            .resize(self.heads.len().max((stream + 1) * self.stride), 0);
        let entry = self.entry(stream, a, b);
        let mut at = self.heap.len();
        self.heap.push(entry);
        while at > 0 && self.above(entry, self.heap[(at - 1) / 2]) {
            self.heap.swap(at, (at - 1) / 2);
            at = (at - 1) / 2;
        }
    }

    /// Gives the top stream its next head, or ends it.
    #[inline]
    pub fn advance(&mut self, next: Option<(&[u64], &[u64])>) {
        let entry = match next {
            Some((a, b)) => self.entry(self.heap[0].1, a, b),
            None => match self.heap.pop() {
                Some(last) if !self.heap.is_empty() => last,
                _ => return,
            },
        };
        let mut at = 0;
        while let Some(&left) = self.heap.get(2 * at + 1) {
            let child = 2 * at
                + 1
                + usize::from(
                    self.heap
                        .get(2 * at + 2)
                        .is_some_and(|&right| self.above(right, left)),
                );
            if !self.above(self.heap[child], entry) {
                break;
            }
            self.heap[at] = self.heap[child];
            at = child;
        }
        self.heap[at] = entry;
    }
}
