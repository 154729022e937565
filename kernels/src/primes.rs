//! The engine's primes, and a primality test for words.

use std::sync::Mutex;

use crate::parallel::lock;
use crate::scalar::Modulus;

/// The vector kernels take moduli below 2 to this power: six residues then fit in a 52-bit multiplier.
pub const PRIME_BITS: u32 = 49;

/// A lower bound on log₂ of every prime that [`nth`] can reach in practice.
pub const BITS_PER_PRIME: f64 = 48.99;

/// Miller–Rabin with Sinclair's seven bases, which make it exact below 2⁶⁴.
pub fn is_prime(n: u64) -> bool {
    if let Some(small) = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37]
        .into_iter()
        .find(|&q| n.is_multiple_of(q))
    {
        return n == small;
    }
    if n == 1 {
        return false;
    }
    let modulus = Modulus::new(n);
    let twos = (n - 1).trailing_zeros();
    [2, 325, 9375, 28178, 450_775, 9_780_504, 1_795_265_022]
        .into_iter()
        .all(|base: u64| {
            let start = modulus.pow(base % n, (n - 1) >> twos);
            let mut squares = std::iter::successors(Some(start), |&x| Some(modulus.mul(x, x)))
                .take(twos as usize);
            base.is_multiple_of(n) || start == 1 || squares.any(|x| x == n - 1)
        })
}

/// The primes below 2⁴⁹, from the largest down.
pub fn nth(index: usize) -> Modulus {
    static FOUND: Mutex<Vec<Modulus>> = Mutex::new(Vec::new());
    descending(&FOUND, 2, index)
}

/// One of the primes that are 1 modulo `step`. `found` keeps them.
fn descending(found: &Mutex<Vec<Modulus>>, step: u64, index: usize) -> Modulus {
    let mut found = lock(found);
    let mut candidate = found.last().map_or((1 << PRIME_BITS) + 1, |last| last.p);
    while found.len() <= index {
        candidate -= step;
        if is_prime(candidate) {
            found.push(Modulus::new(candidate));
        }
    }
    found[index]
}

/// The primes of [`fourier`] have roots of unity of order 2 to this power.
pub const FOURIER_BITS: u32 = 24;

/// How many of them are as large as [`BITS_PER_PRIME`] says.
pub const FOURIER_COUNT: usize = 10_000;

/// The primes below 2⁴⁹ that are 1 modulo 2²⁴, from the largest down.
pub fn fourier(index: usize) -> Modulus {
    static FOUND: Mutex<Vec<Modulus>> = Mutex::new(Vec::new());
    descending(&FOUND, 1 << FOURIER_BITS, index)
}

/// How many primes fix a signed integer of `bits` bits, with a margin of a factor of 4.
#[inline]
pub fn count_for(bits: f64) -> usize {
    ((bits.max(0.0) + 2.0) / BITS_PER_PRIME).ceil() as usize
}
