//! Chinese remaindering of many integers at once, as a matrix product.
//!
//! With `y_j = r_j·(M/p_j)⁻¹ mod p_j`, the integer is `Σ y_j·M/p_j − q·M`, where q is the nearest
//! integer to `Σ y_j/p_j`. The sum is the product of the y's and a table of limbs.

use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::long::{Divisor, multiply};
use crate::modular::word::arrays;
use crate::modular::word::block::{Block, Rows, RowsMut, padded};
use crate::modular::word::kernel::Kernel;
use crate::modular::word::limbs::{LIMB_BITS, LIMB_MASK, split_into_limbs};
use crate::modular::word::paired::exact_product;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::{Isa, LANES};

/// Fixed nonnegative integers, ready to be combined with word-size weights.
pub(crate) struct Table(Block);

impl Table {
    /// Combinations are taken modulo 2^(48·`limbs`), as signed numbers.
    pub fn new(values: &[Integer], limbs: usize) -> Self {
        let mut table = Block::zeros(values.len(), limbs);
        for (j, value) in values.iter().enumerate() {
            split_into_limbs(value, table.row_mut(j));
        }
        Self(table)
    }

    pub fn len(&self) -> usize {
        self.0.rows
    }

    /// One combination for each row of `weights`.
    pub fn combine(&self, weights: Rows<'_>, mut take: impl FnMut(Integer)) {
        const BATCH: usize = 96;
        let limbs = self.0.words;
        let mut sums = vec![0; BATCH.min(weights.rows) * limbs];
        let mut words = vec![0; limbs / 4 * 3];
        for first in (0..weights.rows).step_by(BATCH) {
            let batch = weights.part(first..weights.rows.min(first + BATCH), 0..weights.words);
            exact_product(
                Isa::chosen(),
                RowsMut::dense(&mut sums, batch.rows, limbs),
                batch,
                self.0.all(),
            );
            for sums in sums.chunks(limbs).take(batch.rows) {
                take(signed_from_sums(sums, &mut words));
            }
        }
    }
}

/// Carries through sums of weight 2^(48k), and reads the limbs as two's complement.
fn signed_from_sums(sums: &[u128], words: &mut [u64]) -> Integer {
    let mut carry = 0;
    for (sums, words) in sums
        .as_chunks::<4>()
        .0
        .iter()
        .zip(words.as_chunks_mut::<3>().0)
    {
        let [a, b, c, d] = arrays::words(|k| {
            let total = sums[k] + carry;
            carry = total >> LIMB_BITS;
            total as u64 & LIMB_MASK
        });
        *words = [a | b << 48, b >> 16 | c << 32, c >> 32 | d << 16];
    }
    Integer::from_twos_complement(words)
}

pub(crate) fn product_of(primes: &[Modulus]) -> Integer {
    match primes {
        [] => Integer::ONE,
        [prime] => prime.p.into(),
        _ => multiply(
            &product_of(&primes[..primes.len() / 2]),
            &product_of(&primes[primes.len() / 2..]),
        ),
    }
}

/// A product tree whose leaves are small enough for a table.
enum Node {
    /// The cofactors of the primes, and then minus their product.
    Leaf(Table),
    Pair(Box<[Crt; 2]>),
}

pub(crate) struct Crt {
    node: Node,
    /// Each prime, with the inverse of its cofactor in the product of all primes of the tree.
    primes: Vec<(Modulus, u64)>,
    pub product: Integer,
}

impl Crt {
    pub fn new(primes: &[Modulus]) -> Self {
        Self::subtree(primes, product_of(primes), &Integer::ONE)
    }

    /// `others` is congruent to the product of the primes outside the subtree.
    fn subtree(primes: &[Modulus], product: Integer, others: &Integer) -> Self {
        if primes.len() > tuning().crt_table_primes {
            let (low, high) = primes.split_at(primes.len() / 2);
            let (low_product, high_product) =
                parallel::join(|| product_of(low), || product_of(high));
            let half = |own, own_product: &Integer, other_product| {
                let outside =
                    Divisor::new(own_product).product([others, other_product].into_iter());
                Self::subtree(own, own_product.clone(), &outside)
            };
            let (low, high) = parallel::join(
                || half(low, &low_product, &high_product),
                || half(high, &high_product, &low_product),
            );
            return Self {
                primes: [&low.primes[..], &high.primes].concat(),
                node: Node::Pair(Box::new([low, high])),
                product,
            };
        }
        let mut cofactors: Vec<Integer> = primes
            .iter()
            .map(|prime| product.div_euclid(&prime.p.into()))
            .collect();
        let weight = |(&prime, cofactor): (&Modulus, &Integer)| {
            (
                prime,
                prime.inverse(prime.mul(cofactor.residue(prime.p), others.residue(prime.p))),
            )
        };
        let primes: Vec<_> = primes.iter().zip(&cofactors).map(weight).collect();
        let limbs = padded((product.bits() + 2).div_ceil(LIMB_BITS));
        cofactors.push(Integer::ONE.shl(limbs * LIMB_BITS) - &product);
        Self {
            node: Node::Leaf(Table::new(&cofactors, limbs)),
            primes,
            product,
        }
    }

    /// For each position, an integer with residue `residues[j][position]` modulo prime j. It is at
    /// most about half the product in size, and exact for integers below a quarter of it.
    pub fn combine(&self, residues: &[&[u64]]) -> Vec<Integer> {
        let count = residues[0].len();
        let table = match &self.node {
            Node::Leaf(table) => table,
            Node::Pair(halves) => {
                let [low, high] = &**halves;
                let half = self.product.shr(1);
                let (first, second) = residues.split_at(low.primes.len());
                let merge = |(a, b): (Integer, Integer)| match multiply(&a, &high.product)
                    + multiply(&b, &low.product)
                {
                    sum if sum.abs() <= half => sum,
                    sum if sum.is_negative() => sum + &self.product,
                    sum => sum - &self.product,
                };
                return low
                    .combine(first)
                    .into_iter()
                    .zip(high.combine(second))
                    .map(merge)
                    .collect();
            }
        };
        if let [(prime, 1)] = self.primes[..] {
            return residues[0]
                .iter()
                .map(|&residue| prime.centred(residue).into())
                .collect();
        }
        let primes = self.primes.len();
        let mut quotients = vec![0.5; count];
        let mut weights = vec![0; count * (primes + 1)];
        let mut scaled = Vec::new();
        for (j, (&(prime, weight), residues)) in self.primes.iter().zip(residues).enumerate() {
            scaled.clear();
            scaled.extend_from_slice(residues);
            Kernel::single(prime).scale(&mut scaled, &[weight; LANES]);
            let reciprocal = 1.0 / prime.p as f64;
            for (quotient, &y) in quotients.iter_mut().zip(&scaled) {
                *quotient += y as i64 as f64 * reciprocal;
            }
            for (row, &y) in weights.chunks_exact_mut(primes + 1).zip(&scaled) {
                row[j] = y;
            }
        }
        for (row, quotient) in weights.chunks_exact_mut(primes + 1).zip(quotients) {
            row[primes] = quotient as u64;
        }
        let mut values = Vec::with_capacity(count);
        table.combine(
            Rows {
                data: &weights,
                rows: count,
                words: primes + 1,
                stride: primes + 1,
            },
            |value| values.push(value),
        );
        values
    }
}
