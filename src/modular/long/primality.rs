//! The Baillie–PSW test. No composite number is known to pass it.

use crate::base::error::{Error, Result};
use crate::base::integer::{Integer, Reducer};
use crate::modular::word::primes::is_prime;

/// The test takes seconds at this size.
const MOST_BITS: usize = 1 << 15;

/// For a positive number; exact below 2⁶⁴.
pub(crate) fn is_probable_prime(n: &Integer) -> Result<bool> {
    if let [word] = *n.words() {
        return Ok(is_prime(word));
    }
    if (2..1000).any(|small| n.residue(small) == 0) {
        return Ok(false);
    }
    if n.bits() > MOST_BITS {
        return Err(Error::limit(format!(
            "the modulus is past the limit of {MOST_BITS} bits for telling whether it is prime"
        )));
    }
    let root = n.sqrt();
    Ok(passes_miller_rabin(n) && &root * &root != *n && passes_lucas(n))
}

/// `(d, s)` with `n = d·2^s` and d odd.
fn odd_part(n: &Integer) -> (Integer, usize) {
    n.remove_factor(2)
}

/// To the base 2.
fn passes_miller_rabin(n: &Integer) -> bool {
    let modulo = Reducer::new(n);
    let minus_one = n - Integer::ONE;
    let (odd, twos) = odd_part(&minus_one);
    let mut power = Integer::ONE;
    for bit in (0..odd.bits()).rev() {
        power = modulo.reduce((&power * &power).shl(odd.bit(bit).into()));
    }
    if power.is_one() {
        return true;
    }
    for _ in 0..twos {
        if power == minus_one {
            return true;
        }
        power = modulo.reduce(&power * &power);
    }
    false
}

/// The Jacobi symbol, for an odd n.
fn jacobi(mut a: u64, mut n: u64) -> i32 {
    let mut sign = 1;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if twos % 2 == 1 && matches!(n % 8, 3 | 5) {
            sign = -sign;
        }
        if a % 4 == 3 && n % 4 == 3 {
            sign = -sign;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { sign } else { 0 }
}

/// The strong test with Selfridge's parameters, for an odd number that is no square.
fn passes_lucas(n: &Integer) -> bool {
    // D is the first of 5, −7, 9, … with (D/n) = −1. It is 1 modulo 4, so that (D/n) = (n/|D|).
    let mut size = 5;
    while jacobi(n.residue(size), size) != -1 {
        size += 2;
    }
    let discriminant = if size % 4 == 1 {
        size as i64
    } else {
        -(size as i64)
    };
    let q = Integer::from((1 - discriminant) / 4);

    let modulo = Reducer::new(n);
    let (odd, twos) = odd_part(&(n + Integer::ONE));
    let doubled = |v: &Integer, power: &Integer| modulo.reduce(v * v - power.shl(1));
    // V_k, V_(k+1) and Q^k, while k takes on the bits of `odd`.
    let mut v = Integer::from(2);
    let mut next = Integer::ONE;
    let mut power = Integer::ONE;
    for bit in (0..odd.bits()).rev() {
        let between = modulo.reduce(&v * &next - &power);
        if odd.bit(bit) {
            next = doubled(&next, &(&power * &q));
            v = between;
            power = modulo.reduce(&power * &power * &q);
        } else {
            v = doubled(&v, &power);
            next = between;
            power = modulo.reduce(&power * &power);
        }
    }
    // D·U_k = 2·V_(k+1) − V_k.
    if modulo.reduce(next.shl(1) - &v).is_zero() {
        return true;
    }
    for _ in 0..twos {
        if v.is_zero() {
            return true;
        }
        v = doubled(&v, &power);
        power = modulo.reduce(&power * &power);
    }
    false
}
