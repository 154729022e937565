//! Products and exact quotients of sparse polynomials, by Johnson's heap of streams.

use super::packing::{Merge, Packing};
use super::short::Pair;
use super::{Multivariate, SparsePolynomial};
use crate::base::tuning::tuning;
use crate::ring::dense::{self, convolve_all};
use crate::ring::{Domain, Ring};

impl<E> SparsePolynomial<E> {
    /// Whether this has one variable, and enough of its powers for dense arithmetic to win.
    fn is_dense(&self) -> bool {
        self.packing.variables == 1
            && self.len() >= tuning().fast_convolution / 2
            && self.words[0] < 4 * self.len() as u64
    }
}

impl<C: Ring> Multivariate<C> {
    pub(super) fn sum_of_products(&self, pairs: &[Pair<'_, C::Elem>]) -> SparsePolynomial<C::Elem> {
        let shorter_first = pairs
            .iter()
            .map(|&(a, b)| if a.len() <= b.len() { (a, b) } else { (b, a) });
        let pairs: Vec<Pair<'_, _>> = shorter_first.filter(|(short, _)| short.len() > 0).collect();
        if !pairs.is_empty() && pairs.iter().all(|(a, b)| a.is_dense() && b.is_dense()) {
            let dense: Vec<_> = pairs
                .iter()
                .map(|&(a, b)| [a, b].map(|factor| self.to_dense(factor)))
                .collect();
            return self.of_dense(convolve_all(
                &self.coefficients,
                &dense.iter().map(|[a, b]| [&a[..], b]).collect::<Vec<_>>(),
            ));
        }
        let Some(mut packing) = pairs
            .iter()
            .flat_map(|(a, b)| [a.packing, b.packing])
            .max_by_key(|packing| packing.bits)
        else {
            return self.zero();
        };
        loop {
            let sum = self
                .short_sum_of_products(&pairs, packing)
                .unwrap_or_else(|| self.merge_products(&pairs, packing));
            if packing.bits == 64 || sum.words.iter().all(|word| word & packing.guards() == 0) {
                return sum;
            }
            packing.bits *= 2;
        }
    }

    fn merge_products(
        &self,
        pairs: &[Pair<'_, C::Elem>],
        packing: Packing,
    ) -> SparsePolynomial<C::Elem> {
        /// One term of a short factor, times what is left of the long one.
        struct Stream<'a, E> {
            monomial: &'a [u64],
            coefficient: &'a E,
            words: &'a [u64],
            coefficients: &'a [E],
        }
        let stride = packing.stride();
        let words: Vec<_> = pairs
            .iter()
            .map(|(short, long)| (short.repacked(packing), long.repacked(packing)))
            .collect();
        let mut merge = Merge::new(stride);
        let mut streams = Vec::new();
        for ((short, long), (short_words, words)) in pairs.iter().zip(&words) {
            for (monomial, coefficient) in short_words.chunks(stride).zip(&short.coefficients) {
                merge.push(streams.len(), monomial, words);
                streams.push(Stream {
                    monomial,
                    coefficient,
                    words,
                    coefficients: &long.coefficients,
                });
            }
        }
        let mut sum = SparsePolynomial::empty(packing);
        let mut alike = Vec::new();
        while let Some((_, head)) = merge.top() {
            let start = sum.words.len();
            sum.words.extend(head.iter().copied());
            alike.clear();
            while let Some((index, _)) = merge
                .top()
                .filter(|(_, head)| head.iter().eq(&sum.words[start..]))
            {
                let stream = &mut streams[index];
                alike.push((stream.coefficient, &stream.coefficients[0]));
                (stream.words, stream.coefficients) =
                    (&stream.words[stride..], &stream.coefficients[1..]);
                merge
                    .advance((!stream.words.is_empty()).then_some((stream.monomial, stream.words)));
            }
            match self.coefficients.dot(&alike) {
                zero if self.coefficients.is_zero(&zero) => sum.words.truncate(start),
                coefficient => sum.coefficients.push(coefficient),
            }
        }
        sum
    }
}

impl<C: Domain> Multivariate<C> {
    pub(super) fn quotient(
        &self,
        a: &SparsePolynomial<C::Elem>,
        b: &SparsePolynomial<C::Elem>,
    ) -> Option<SparsePolynomial<C::Elem>> {
        let ring = &self.coefficients;
        let divide = ring.divider(b.coefficients.first()?);
        if a.is_dense() && b.is_dense() {
            let mut remainder = self.to_dense(a);
            return dense::div_rem(ring, &mut remainder, &self.to_dense(b))
                .filter(|_| remainder.is_empty())
                .map(|q| self.of_dense(q));
        }
        let packing = if a.packing.bits >= b.packing.bits {
            a.packing
        } else {
            b.packing
        };
        let stride = packing.stride();
        let guards = packing.guards();
        let a_words = a.repacked(packing);
        let b_words = b.repacked(packing);
        let b_monomial = |t: usize| b_words.get(t * stride..(t + 1) * stride);
        let lowered = |monomial: &mut [u64]| {
            for (word, lead) in monomial.iter_mut().zip(b_words.iter()) {
                let difference = (*word | guards) - lead;
                if *word & guards != 0 || difference & guards != guards {
                    return None;
                }
                *word = difference & !guards;
            }
            Some(())
        };
        if b.len() == 1 {
            let mut words = a_words.into_owned();
            for monomial in words.chunks_mut(stride) {
                lowered(monomial)?;
            }
            let coefficients = a.coefficients.iter().map(divide).collect::<Option<_>>()?;
            return Some(SparsePolynomial {
                packing,
                words,
                coefficients,
            });
        }
        let mut dividend = a_words.chunks(stride).zip(&a.coefficients).peekable();
        // Stream t is quotient term t times the divisor, from the divisor's term `positions[t]` on.
        let mut quotient = SparsePolynomial::<C::Elem>::empty(packing);
        let mut merge = Merge::new(stride);
        let mut positions = Vec::new();
        let mut current = Vec::new();
        while let Some(highest) = dividend
            .peek()
            .map(|term| term.0)
            .max(merge.top().map(|top| top.1))
        {
            current.clear();
            current.extend_from_slice(highest);
            let mut alike = smallvec::SmallVec::<[_; 16]>::new();
            while let Some((t, _)) = merge.top().filter(|(_, head)| head.iter().eq(&current)) {
                alike.push((&quotient.coefficients[t], &b.coefficients[positions[t]]));
                positions[t] += 1;
                merge.advance(
                    b_monomial(positions[t]).map(|next| (&quotient.words[t * stride..], next)),
                );
            }
            let known = ring.dot(&alike);
            drop(alike);
            let rest = dividend
                .next_if(|term| term.0.iter().eq(&current))
                .map_or_else(|| ring.neg(&known), |term| ring.sub(term.1, &known));
            if ring.is_zero(&rest) {
                continue;
            }
            lowered(&mut current)?;
            quotient.coefficients.push(divide(&rest)?);
            quotient.words.extend_from_slice(&current);
            for next in b_monomial(1).iter() {
                merge.push(positions.len(), &current, next);
            }
            positions.push(1);
        }
        Some(quotient)
    }
}
