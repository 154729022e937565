//! Each operation, on the storage that suits the prime.

use super::reduced::Reduced;
use super::{bits, words};
use crate::matrix::{Joined, Matrix};
use crate::modular::engine::task::Pivots;
use crate::modular::word::kernel::Kernel;
use crate::modular::word::scalar::Modulus;

/// The pivots and α_r.
pub(crate) fn last_minor(modulus: Modulus, a: &Matrix<u64>) -> (Pivots, u64) {
    if modulus.p == 2 {
        return (bits::pivots(a), 1);
    }
    words::last_minor(&Kernel::single(modulus).threaded(true), a)
}

/// The pivots are taken in the first of the joined matrices.
pub(crate) fn reduce(modulus: Modulus, a: &Joined<'_, u64>) -> Reduced {
    if modulus.p == 2 {
        return bits::reduce(a);
    }
    words::reduce(&Kernel::single(modulus).threaded(true), a)
}

pub(crate) fn product(modulus: Modulus, a: &Matrix<u64>, b: &Matrix<u64>) -> Matrix<u64> {
    if modulus.p == 2 {
        return bits::product(a, b);
    }
    words::product(&Kernel::single(modulus).threaded(true), a, b)
}
