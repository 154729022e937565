//! A sum of multiples of sparse lines, at a cost that follows their entries and not their length.

use std::ops::Range;

use crate::matrix::sparse::Line;
use crate::ring::Ring;
use crate::ring::internals::Internals;

pub(super) struct Accumulator<E> {
    values: Vec<E>,
    /// A bit for each value that was touched.
    touched: Vec<u64>,
    /// A bit for each word of `touched` that is not 0.
    summary: Vec<u64>,
    /// The words of `summary` outside this range are 0.
    span: Range<usize>,
}

impl<E: Clone> Accumulator<E> {
    pub fn new<R: Ring<Elem = E>>(ring: &R, length: usize) -> Self {
        Self {
            values: vec![ring.zero(); length],
            touched: vec![0; length.div_ceil(64)],
            summary: vec![0; length.div_ceil(64 * 64)],
            span: 0..0,
        }
    }

    #[inline]
    fn touch(&mut self, position: usize) {
        let word = position / 64;
        if self.touched[word] == 0 {
            let group = word / 64;
            self.summary[group] |= 1 << (word % 64);
            self.span = if self.span.is_empty() {
                group..group + 1
            } else {
                self.span.start.min(group)..self.span.end.max(group + 1)
            };
        }
        self.touched[word] |= 1 << (position % 64);
    }

    /// Puts the entries of a line in place of what the sum has there.
    pub fn load(&mut self, line: &[(usize, E)]) {
        for (position, value) in line {
            self.values[*position] = value.clone();
            self.touch(*position);
        }
    }

    #[inline]
    pub fn add_multiple<R: Ring<Elem = E>>(&mut self, ring: &R, factor: &E, line: &[(usize, E)]) {
        for (position, value) in line {
            ring.add_product(&mut self.values[*position], factor, value);
            self.touch(*position);
        }
    }

    /// Adds the `rows`, each times its entry of `factors`.
    pub fn add_combination<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        factors: &[(usize, E)],
        rows: &[Line<E>],
    ) {
        for (k, factor) in factors {
            self.add_multiple(ring, factor, &rows[*k]);
        }
    }

    /// Takes out the first entry that is not 0.
    #[inline]
    pub fn pop<R: Ring<Elem = E>>(&mut self, ring: &R) -> Option<(usize, E)> {
        while !self.span.is_empty() {
            let group = self.span.start;
            if self.summary[group] == 0 {
                self.span.start += 1;
                continue;
            }
            let word = 64 * group + self.summary[group].trailing_zeros() as usize;
            let position = 64 * word + self.touched[word].trailing_zeros() as usize;
            self.touched[word] &= self.touched[word] - 1;
            if self.touched[word] == 0 {
                self.summary[group] &= self.summary[group] - 1;
            }
            if !ring.is_zero(&self.values[position]) {
                return Some((
                    position,
                    std::mem::replace(&mut self.values[position], ring.zero()),
                ));
            }
        }
        None
    }

    /// Takes out all entries.
    pub fn drain<R: Ring<Elem = E>>(&mut self, ring: &R) -> Line<E> {
        std::iter::from_fn(|| self.pop(ring)).collect()
    }

    /// `target` less a combination of the `rows`. The sum must be 0, and is so again.
    pub fn difference<R: Ring<Elem = E>>(
        &mut self,
        ring: &R,
        target: &[(usize, E)],
        factors: &[(usize, E)],
        rows: &[Line<E>],
    ) -> Line<E> {
        self.load(target);
        for (k, factor) in factors {
            self.add_multiple(ring, &ring.neg(factor), &rows[*k]);
        }
        self.drain(ring)
    }
}
