//! Large products modulo a prime of 50 to 63 bits, on the scalar multiplier.
//!
//! With the terms paired as in [`paired`](super::paired), one multiplication of words does for two. Where vectors
//! multiply only doubles, that is faster than their three products of halves.

use crate::block::{Rows, RowsMut};
use crate::product::Update;
use crate::scalar::Modulus;
use crate::scratch::Scratch;
use crate::tuning::tuning;

type Pair = [u64; 2];

#[derive(Clone, Copy)]
struct Sum {
    low: u128,
    carries: u64,
}

impl Sum {
    #[inline(always)]
    fn add_product(&mut self, x: u64, y: u64) {
        let (low, carry) = self.low.overflowing_add(u128::from(x) * u128::from(y));
        self.low = low;
        self.carries += u64::from(carry);
    }
}

/// Minus the products within the pairs.
fn correction(modulus: Modulus, pairs: impl Iterator<Item = Pair>) -> u64 {
    modulus.neg(modulus.dot(pairs.map(|[x, y]| (x, y))))
}

/// One row times two columns, added to their corrections.
#[inline(never)]
fn two_sums(row: &[Pair], columns: &[[Pair; 2]], corrections: [u64; 2]) -> [Sum; 2] {
    let [mut first, mut second] = corrections.map(|start| Sum {
        low: start.into(),
        carries: 0,
    });
    for (&[a0, a1], [b, c]) in row.iter().zip(columns) {
        first.add_product(a0 + b[1], a1 + b[0]);
        second.add_product(a0 + c[1], a1 + c[0]);
    }
    [first, second]
}

pub(super) fn product(
    modulus: Modulus,
    update: Update,
    mut c: RowsMut<'_>,
    a: Rows<'_>,
    b: Rows<'_>,
) {
    let depth = b.rows.div_ceil(b.rows.div_ceil(2 * tuning().slab_depth));
    let span = (tuning().slab_words / depth).max(1).next_multiple_of(2);
    if update == Update::Set {
        for i in 0..c.rows {
            c.row(i).fill(0);
        }
    }
    for top in (0..b.rows).step_by(depth) {
        let terms = top..b.rows.min(top + depth);
        let a = a.part(0..a.rows, terms.clone());
        let of_rows: Vec<u64> = (0..a.rows)
            .map(|i| correction(modulus, a.row(i).as_chunks().0.iter().copied()))
            .collect();
        for left in (0..b.words).step_by(span) {
            let words = left..b.words.min(left + span);
            let c = c.borrow().part(0..a.rows, words.clone());
            slab(
                modulus,
                update,
                c,
                (a, &of_rows),
                b.part(terms.clone(), words),
            );
        }
    }
}

/// Adds to `c` or subtracts from it. A last odd term is paired with 0.
fn slab(
    modulus: Modulus,
    update: Update,
    mut c: RowsMut<'_>,
    (a, of_rows): (Rows<'_>, &[u64]),
    b: Rows<'_>,
) {
    let pairs = b.rows.div_ceil(2);
    Scratch::with(|left_room, right_room| {
        let strips = right_room.room::<[Pair; 2]>(b.words / 2 * pairs);
        for strip in strips.chunks_exact_mut(pairs) {
            strip[pairs - 1] = [[0; 2]; 2];
        }
        for k in 0..b.rows {
            for (j, &word) in b.row(k).iter().enumerate() {
                strips[j / 2 * pairs + k / 2][j % 2][k % 2] = word;
            }
        }
        let of_columns: Vec<[u64; 2]> = strips
            .chunks_exact(pairs)
            .map(|strip| [0, 1].map(|j| correction(modulus, strip.iter().map(|both| both[j]))))
            .collect();

        let row = left_room.room::<Pair>(pairs);
        row[pairs - 1] = [0; 2];
        for (i, of_row) in of_rows.iter().enumerate() {
            row.as_flattened_mut()[..b.rows].copy_from_slice(a.row(i));
            let columns = strips.chunks_exact(pairs).zip(&of_columns);
            for (targets, (strip, of_strip)) in
                c.row(i).as_chunks_mut::<2>().0.iter_mut().zip(columns)
            {
                let sums = two_sums(row, strip, of_strip.map(|of_column| of_column + of_row));
                for (target, sum) in targets.iter_mut().zip(sums) {
                    // The carries are fewer than the terms, and so than p.
                    let top = modulus
                        .div_rem(u128::from(sum.carries) << 64 | sum.low >> 64)
                        .1;
                    let value = modulus
                        .div_rem(u128::from(top) << 64 | u128::from(sum.low as u64))
                        .1;
                    *target = match update {
                        Update::Set => modulus.add(*target, value),
                        Update::Subtract => modulus.sub(*target, value),
                    };
                }
            }
        }
    });
}
