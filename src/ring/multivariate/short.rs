//! Sums of products whose monomials fit in three words and whose coefficients fit in one, on a heap of plain numbers.

use std::borrow::Cow;

use super::packing::Packing;
use super::{Multivariate, SparsePolynomial};
use crate::modular::word::arrays::words;
use crate::ring::Ring;
use crate::ring::internals::Internals;

/// A short factor and a long one.
pub(super) type Pair<'a, E> = (&'a SparsePolynomial<E>, &'a SparsePolynomial<E>);

struct Factor<'a> {
    words: Cow<'a, [u64]>,
    coefficients: Vec<i64>,
}

/// One term of a short factor, times what is left of the long one.
struct Stream<'a, const N: usize> {
    monomial: [u64; N],
    coefficient: i64,
    monomials: &'a [[u64; N]],
    coefficients: &'a [i64],
}

/// The highest monomial that is left in a stream, and that stream.
type Head<const N: usize> = ([u64; N], usize);

impl<const N: usize> Stream<'_, N> {
    #[inline]
    fn head(&self) -> Option<[u64; N]> {
        let next = self.monomials.first()?;
        Some(words(|k| self.monomial[k] + next[k]))
    }
}

/// As `a > b`, without a branch.
#[inline]
fn is_above<const N: usize>(a: &[u64; N], b: &[u64; N]) -> bool {
    let mut borrow = false;
    for k in (0..N).rev() {
        borrow = (a[k] > b[k]) | ((a[k] == b[k]) & borrow);
    }
    borrow
}

/// Puts `head` in the place of the top of a heap.
#[inline]
fn sink<const N: usize>(heap: &mut [Head<N>], head: Head<N>) {
    let mut at = 0;
    while 2 * at + 1 < heap.len() {
        let left = 2 * at + 1;
        let right = (left + 1).min(heap.len() - 1);
        let child = left + usize::from(is_above(&heap[right].0, &heap[left].0));
        if !is_above(&heap[child].0, &head.0) {
            break;
        }
        heap[at] = heap[child];
        at = child;
    }
    heap[at] = head;
}

/// Gives each monomial of the sum to `take`, highest first, with its coefficient.
fn merge<const N: usize>(pairs: &[[Factor<'_>; 2]], take: &mut dyn FnMut(&[u64], i128)) {
    let mut streams = Vec::new();
    for [short, long] in pairs {
        for (&monomial, &coefficient) in short
            .words
            .as_chunks::<N>()
            .0
            .iter()
            .zip(&short.coefficients)
        {
            streams.push(Stream {
                monomial,
                coefficient,
                monomials: long.words.as_chunks().0,
                coefficients: &long.coefficients,
            });
        }
    }
    let mut heap: Vec<Head<N>> = (0..streams.len())
        .filter_map(|k| Some((streams[k].head()?, k)))
        .collect();
    heap.sort_unstable_by(|a, b| b.cmp(a));

    let mut sum = 0;
    while let Some(&(monomial, index)) = heap.first() {
        let stream = &mut streams[index];
        sum += i128::from(stream.coefficient) * i128::from(stream.coefficients[0]);
        stream.monomials = &stream.monomials[1..];
        stream.coefficients = &stream.coefficients[1..];
        let next = stream
            .head()
            .map(|head| (head, index))
            .or_else(|| heap.pop());
        if let Some(next) = next.filter(|_| !heap.is_empty()) {
            sink(&mut heap, next);
        }
        if sum != 0 && heap.first().is_none_or(|top| top.0 != monomial) {
            take(&monomial, std::mem::take(&mut sum));
        }
    }
}

impl<C: Ring> Multivariate<C> {
    /// `None` if the terms are too long for this, or too few to repay it.
    pub(super) fn short_sum_of_products(
        &self,
        pairs: &[Pair<'_, C::Elem>],
        packing: Packing,
    ) -> Option<SparsePolynomial<C::Elem>> {
        let products: usize = pairs
            .iter()
            .map(|(short, long)| short.len() * long.len())
            .sum();
        if products < 16 || packing.stride() > 3 {
            return None;
        }
        let mut factors = Vec::with_capacity(pairs.len());
        // A monomial takes at most one product from each stream.
        let mut bound = 0.0;
        for &(short, long) in pairs {
            let pair = [
                self.short_factor(short, packing)?,
                self.short_factor(long, packing)?,
            ];
            let [a, b] = pair.each_ref().map(|factor| {
                factor
                    .coefficients
                    .iter()
                    .fold(0, |all, c| all | c.unsigned_abs()) as f64
            });
            bound += a * b * short.len() as f64;
            factors.push(pair);
        }
        if bound >= 2f64.powi(126) {
            return None;
        }

        let mut sum = SparsePolynomial::empty(packing);
        let longest = pairs.iter().map(|(_, long)| long.len()).max().unwrap_or(0);
        sum.words
            .reserve(products.min(2 * longest) * packing.stride());
        sum.coefficients.reserve(products.min(2 * longest));
        let take = &mut |monomial: &[u64], value: i128| {
            let coefficient = self.coefficients.integer(value.into());
            if !self.coefficients.is_zero(&coefficient) {
                sum.words.extend_from_slice(monomial);
                sum.coefficients.push(coefficient);
            }
        };
        match packing.stride() {
            1 => merge::<1>(&factors, take),
            2 => merge::<2>(&factors, take),
            _ => merge::<3>(&factors, take),
        }
        Some(sum)
    }

    fn short_factor<'a>(
        &self,
        a: &'a SparsePolynomial<C::Elem>,
        packing: Packing,
    ) -> Option<Factor<'a>> {
        let mut coefficients = Vec::with_capacity(a.len());
        for c in &a.coefficients {
            coefficients.push(self.coefficients.small(c)?);
        }
        Some(Factor {
            words: a.repacked(packing),
            coefficients,
        })
    }
}
