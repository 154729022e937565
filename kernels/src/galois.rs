//! GF(pᵏ) for a prime k, as polynomials whose coefficients are packed into one word.
//!
//! It is slower than [`Zech`](super::zech::Zech), but needs no table, so it can be large enough for random points to be
//! lucky. A residue is its own element.

use crate::kernel::Kernel;
use crate::polynomial::gcd;
use crate::primes::is_prime;
use crate::scalar::{Modulus, Sequence};

const MOST_DIGITS: usize = 64;

#[derive(Debug)]
pub struct Galois {
    pub prime: Modulus,
    pub degree: usize,
    digit_bits: usize,
    /// `xᵏ` in the first few powers of x.
    rule: Vec<u64>,
}

impl Galois {
    /// The least such field with `bits` bits, or the largest that fits, unless GF(p) is that field.
    pub fn new(prime: Modulus, bits: usize) -> Option<Self> {
        let digit_bits = (prime.p - 1).ilog2() as usize + 1;
        let is_enough = |degree: usize| degree as f64 * (prime.p as f64).log2() >= bits as f64;
        let degrees = (2..=62 / digit_bits).filter(|&k| is_prime(k as u64));
        let degree = degrees.clone().find(|&k| is_enough(k)).or(degrees.max())?;
        if is_enough(1) {
            return None;
        }
        // A short rule makes reduction cheap.
        let mut random = Sequence(prime.p);
        let mut field = Self {
            prime,
            degree,
            digit_bits,
            rule: Vec::new(),
        };
        for attempt in 0.. {
            field.rule = (0..degree.min(2 + attempt / 16))
                .map(|_| random.below(prime.p))
                .collect();
            if field.is_field() {
                break;
            }
        }
        Some(field)
    }

    /// If `x^(pᵏ) = x`, every factor of the modulus has degree 1 or k.
    fn is_field(&self) -> bool {
        let x = 1 << self.digit_bits;
        if self.pow(x, self.size()) != x {
            return false;
        }
        let mut modulus: Vec<u64> = self.rule.iter().map(|&c| self.prime.neg(c)).collect();
        modulus.resize(self.degree, 0);
        modulus.push(1);
        let with_all_roots = self.digits(self.add(self.pow(x, self.prime.p), self.neg(x)));
        gcd(
            &Kernel::single(self.prime),
            modulus,
            with_all_roots.to_vec(),
        )
        .len()
            == 1
    }

    pub fn size(&self) -> u64 {
        self.prime.p.pow(self.degree as u32)
    }

    #[inline]
    fn digit(&self, a: u64, k: usize) -> u64 {
        a >> (k * self.digit_bits) & ((1 << self.digit_bits) - 1)
    }

    fn digits(&self, a: u64) -> [u64; MOST_DIGITS] {
        let mut digits = [0; MOST_DIGITS];
        for (k, digit) in digits[..self.degree].iter_mut().enumerate() {
            *digit = self.digit(a, k);
        }
        digits
    }

    #[inline]
    pub fn element(&self, mut digit: impl FnMut(usize) -> u64) -> u64 {
        (0..self.degree).fold(0, |word, k| word | digit(k) << (k * self.digit_bits))
    }

    pub fn add(&self, a: u64, b: u64) -> u64 {
        if self.prime.p == 2 {
            return a ^ b;
        }
        self.element(|k| self.prime.add(self.digit(a, k), self.digit(b, k)))
    }

    pub fn neg(&self, a: u64) -> u64 {
        if self.prime.p == 2 {
            return a;
        }
        self.element(|k| self.prime.neg(self.digit(a, k)))
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        if self.prime.p == 2 {
            return self.mul_bits(a, b);
        }
        // A sum has fewer than 2k products of two digits, and k digits have at most 62 bits.
        let k = self.degree;
        let b = &self.digits(b)[..k];
        let mut sums = [0u64; MOST_DIGITS];
        for i in 0..k {
            let factor = self.digit(a, i);
            for (sum, digit) in sums[i..].iter_mut().zip(b) {
                *sum += factor * digit;
            }
        }
        let reduced = |sum: u64| self.prime.div_rem(sum.into()).1;
        for top in (k..2 * k - 1).rev() {
            let factor = reduced(sums[top]);
            for (sum, digit) in sums[top - k..].iter_mut().zip(&self.rule) {
                *sum += factor * digit;
            }
        }
        self.element(|i| reduced(sums[i]))
    }

    fn mul_bits(&self, a: u64, b: u64) -> u64 {
        let modulus =
            self.rule.iter().rev().fold(0, |word, bit| word << 1 | bit) | 1 << self.degree;
        let mut product = 0u64;
        for k in (0..u64::BITS - b.leading_zeros()).rev() {
            product <<= 1;
            product ^= modulus & (product >> self.degree).wrapping_neg();
            product ^= a & (b >> k & 1).wrapping_neg();
        }
        product
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        let mut power = 1;
        for k in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = self.mul(power, power);
            if exponent >> k & 1 == 1 {
                power = self.mul(power, base);
            }
        }
        power
    }
}
