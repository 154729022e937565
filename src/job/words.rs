//! Machine arithmetic for integer matrices whose minors are known to fit in a word.

use crate::matrix::{Joined, Matrix};
use crate::ring::internals::Internals;
use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Domain, Ring};

/// Minors stay below 2 to this power, so that a sum of their products fits in 128 bits.
const MINOR_BITS: i32 = 60;

/// Z, for algorithms whose factors and quotients each fit in a word, as such minors do.
#[derive(Clone, Copy)]
pub(crate) struct Words;

/// The entries, if they are integers and Hadamard's bound allows it.
pub(super) fn of<R: Ring>(ring: &R, a: &Joined<'_, R::Elem>) -> Option<Matrix<i128>> {
    let (rows, cols) = a.shape();
    let mut entries = Vec::with_capacity(rows * cols);
    let mut squared_bound = 1.0;
    for i in 0..rows {
        let mut squares = 0.0;
        for j in 0..cols {
            let value = ring.small(a.at(i, j))?;
            squares += (value as f64).powi(2);
            entries.push(value.into());
        }
        squared_bound *= f64::max(squares, 1.0);
        if squared_bound >= 4f64.powi(MINOR_BITS) {
            return None;
        }
    }
    Some(Matrix::from_vec(rows, cols, entries))
}

impl Ring for Words {
    type Elem = i128;

    #[inline]
    fn zero(&self) -> i128 {
        0
    }

    #[inline]
    fn one(&self) -> i128 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &i128) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &i128, b: &i128) -> i128 {
        a + b
    }

    #[inline]
    fn neg(&self, a: &i128) -> i128 {
        -a
    }

    #[inline]
    fn mul(&self, a: &i128, b: &i128) -> i128 {
        i128::from(*a as i64) * i128::from(*b as i64)
    }

    #[inline]
    fn dot(&self, pairs: &[(&i128, &i128)]) -> i128 {
        pairs.iter().map(|(a, b)| self.mul(a, b)).sum()
    }

    #[inline]
    fn equal(&self, a: &i128, b: &i128) -> bool {
        a == b
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Words> for BuiltIn {
    #[inline]
    fn weight(self, _: &Words, _: &i128) -> usize {
        0
    }
}

impl Domain for Words {
    fn divide(&self, a: &i128, b: &i128) -> Option<i128> {
        self.divider(b)(a)
    }

    /// An exact quotient is a product with the inverse modulo 2⁶⁴, which Newton's iteration finds.
    fn divider<'a>(&'a self, b: &'a i128) -> impl Fn(&i128) -> Option<i128> + Sync + 'a {
        let twos = b.trailing_zeros() % 64;
        let odd = (b >> twos) as i64;
        let inverse = (0..5).fold(odd, |x, _| {
            x.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(x)))
        });
        move |a| (odd != 0).then(|| ((a >> twos) as i64).wrapping_mul(inverse).into())
    }
}
