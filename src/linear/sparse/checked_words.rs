//! Integers in machine words, where an overflow leaves a mark that no arithmetic removes.

use crate::ring::traits::{BuiltIn, FastPaths};
use crate::ring::{Domain, Ring};

/// Stands for an integer that is not known. Every other word is exact.
pub(super) const UNKNOWN: i64 = i64::MIN;

/// It divides by units only.
#[derive(Clone, Copy)]
pub(super) struct CheckedWords;

impl Ring for CheckedWords {
    type Elem = i64;

    fn zero(&self) -> i64 {
        0
    }

    fn one(&self) -> i64 {
        1
    }

    #[inline]
    fn is_zero(&self, a: &i64) -> bool {
        *a == 0
    }

    #[inline]
    fn add(&self, a: &i64, b: &i64) -> i64 {
        if *a == UNKNOWN || *b == UNKNOWN {
            return UNKNOWN;
        }
        a.checked_add(*b).unwrap_or(UNKNOWN)
    }

    #[inline]
    fn neg(&self, a: &i64) -> i64 {
        a.wrapping_neg()
    }

    /// A multiple of the mark is 0, the mark, or an overflow.
    #[inline]
    fn mul(&self, a: &i64, b: &i64) -> i64 {
        a.checked_mul(*b).unwrap_or(UNKNOWN)
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<CheckedWords> for BuiltIn {
    fn weight(self, _: &CheckedWords, _: &i64) -> usize {
        1
    }
}

impl Domain for CheckedWords {
    fn divide(&self, a: &i64, b: &i64) -> Option<i64> {
        (b.unsigned_abs() == 1).then(|| self.mul(a, b))
    }
}
