//! Large products modulo a prime that is too wide for the vector lanes, as three exact products of halves
//! (Karatsuba's method).

use crate::block::{Block, Rows, RowsMut};
use crate::paired::exact_product;
use crate::product::Update;
use crate::scalar::Modulus;
use crate::simd::Isa;
use crate::tuning::tuning;

const HALF_BITS: u32 = 32;
const HALF_MASK: u64 = (1 << HALF_BITS) - 1;

/// The low halves, the high halves, and their sums.
fn split(words: Rows<'_>, parts: &mut [Block; 3]) {
    for part in parts.iter_mut() {
        part.reshape(words.rows, words.words);
    }
    let [low, high, sum] = parts;
    for i in 0..words.rows {
        let targets = low
            .row_mut(i)
            .iter_mut()
            .zip(high.row_mut(i))
            .zip(sum.row_mut(i));
        for (((low, high), sum), &word) in targets.zip(words.row(i)) {
            *low = word & HALF_MASK;
            *high = word >> HALF_BITS;
            *sum = *low + *high;
        }
    }
}

/// `low + middle·2³² + high·2⁶⁴`, where `middle = sum − low − high`.
#[inline]
fn joined(modulus: Modulus, low: u128, high: u128, sum: u128) -> u64 {
    let middle = sum - low - high;
    let bottom = low + ((middle & u128::from(HALF_MASK)) << HALF_BITS);
    let top = high + (middle >> HALF_BITS) + (bottom >> 64);
    let top = modulus.div_rem(top).1;
    modulus
        .div_rem(u128::from(top) << 64 | u128::from(bottom as u64))
        .1
}

pub fn product(
    isa: Isa,
    modulus: Modulus,
    update: Update,
    mut c: RowsMut<'_>,
    a: Rows<'_>,
    b: Rows<'_>,
) {
    let side = tuning().wide_side;
    let mut left_parts = <[Block; 3]>::default();
    let mut right_parts = <[Block; 3]>::default();
    let area = side.min(a.rows) * side.min(b.words);
    let mut sums = [(); 3].map(|()| vec![0u128; area]);
    for left in (0..b.words).step_by(side) {
        let words = left..b.words.min(left + side);
        split(b.part(0..b.rows, words.clone()), &mut right_parts);
        for top in (0..a.rows).step_by(side) {
            let rows = top..a.rows.min(top + side);
            split(a.part(rows.clone(), 0..b.rows), &mut left_parts);
            for k in 0..3 {
                let target = RowsMut::dense(&mut sums[k], rows.len(), words.len());
                let left_part = left_parts[k].all().part(0..rows.len(), 0..b.rows);
                exact_product(isa, target, left_part, right_parts[k].all());
            }
            let [low, high, sum] = &sums;
            for i in rows {
                let start = (i - top) * words.len();
                for (word, at) in c.row(i)[words.clone()].iter_mut().zip(start..) {
                    let value = joined(modulus, low[at], high[at], sum[at]);
                    *word = match update {
                        Update::Set => value,
                        Update::Subtract => modulus.sub(*word, value),
                    };
                }
            }
        }
    }
}
