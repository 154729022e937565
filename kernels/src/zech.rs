//! A small extension of a small prime field, by Zech's logarithms. It has the points that the prime field lacks.
//!
//! An element is 0, or else `1 + e` for the power e of a generator. So the word 1 is the element 1.

use crate::block::{Rows, RowsMut};
use crate::product::Update;
use crate::scalar::{Modulus, Sequence};

#[derive(Debug)]
pub struct Zech {
    pub prime: Modulus,
    pub degree: usize,
    /// The number of nonzero elements.
    pub units: u64,
    /// The element for each residue.
    constants: Vec<u32>,
    /// `1 + a` for each element a.
    successors: Vec<u32>,
    /// The trace of each element, as a residue.
    traces: Vec<u32>,
}

/// Polynomials modulo p and modulo `xᵏ − rule`, as k digits from the constant one up.
struct Quotient {
    prime: Modulus,
    rule: Vec<u64>,
}

impl Quotient {
    fn one(&self) -> Vec<u64> {
        let mut one = vec![0; self.rule.len()];
        one[0] = 1;
        one
    }

    fn multiply_by_x(&self, a: &mut [u64]) {
        let top = a[a.len() - 1];
        a.copy_within(..a.len() - 1, 1);
        a[0] = 0;
        self.add_multiple(a, top, &self.rule);
    }

    fn add_multiple(&self, a: &mut [u64], factor: u64, b: &[u64]) {
        if factor != 0 {
            for (a, &b) in a.iter_mut().zip(b) {
                *a = self.prime.add(
                    *a,
                    if factor == 1 {
                        b
                    } else {
                        self.prime.mul(factor, b)
                    },
                );
            }
        }
    }

    fn power_of_x(&self, exponent: u64) -> Vec<u64> {
        let mut power = self.one();
        for bit in (0..=exponent.ilog2()).rev() {
            let mut square = vec![0; power.len()];
            for &digit in power.iter().rev() {
                self.multiply_by_x(&mut square);
                self.add_multiple(&mut square, digit, &power);
            }
            power = square;
            if exponent >> bit & 1 == 1 {
                self.multiply_by_x(&mut power);
            }
        }
        power
    }

    /// If the order of x is `pᵏ − 1`, every nonzero element is a power of it, and this is a field.
    fn has_generator_x(&self, units: u64) -> bool {
        if self.power_of_x(units) != self.one() {
            return false;
        }
        let mut divisors = (2..=units.isqrt()).filter(|&d| units.is_multiple_of(d));
        self.power_of_x(1) != self.one()
            && divisors.all(|d| {
                self.power_of_x(d) != self.one() && self.power_of_x(units / d) != self.one()
            })
    }

    /// The traces of 1, x, x², … are the power sums of the roots, which Newton's identities give.
    fn traces_of_powers(&self) -> Vec<u64> {
        let prime = self.prime;
        let k = self.rule.len();
        let mut sums = vec![k as u64 % prime.p];
        for t in 1..k {
            let earlier = prime.dot((1..t).map(|i| (self.rule[k - i], sums[t - i])));
            sums.push(prime.add(earlier, prime.mul(t as u64 % prime.p, self.rule[k - t])));
        }
        sums
    }
}

impl Zech {
    /// GF(pᵏ), for a k of at least 2 and a size that fits in 32 bits.
    pub fn new(prime: Modulus, degree: usize) -> Self {
        let p = prime.p;
        let units = p.pow(degree as u32) - 1;
        let mut random = Sequence(p);
        let mut quotient = Quotient {
            prime,
            rule: vec![0; degree],
        };
        while !quotient.has_generator_x(units) {
            quotient.rule.fill_with(|| random.below(p));
        }

        // An element is found by its digits, read as a number in base p.
        let mut elements = vec![0; units as usize + 1];
        let mut numbers = vec![0];
        let mut traces = vec![0];
        let weights = quotient.traces_of_powers();
        let mut power = quotient.one();
        for element in 1..=units as u32 {
            let number = power
                .iter()
                .rev()
                .fold(0, |number, &digit| number * p + digit);
            let trace: u64 = power
                .iter()
                .zip(&weights)
                .map(|(digit, weight)| digit * weight)
                .sum();
            elements[number as usize] = element;
            numbers.push(number);
            traces.push((trace % p) as u32);
            quotient.multiply_by_x(&mut power);
        }
        let successor = |&number: &u64| elements[(number - number % p + (number + 1) % p) as usize];
        Self {
            prime,
            degree,
            units,
            constants: elements[..p as usize].to_vec(),
            successors: numbers.iter().map(successor).collect(),
            traces,
        }
    }

    #[inline]
    pub fn constant(&self, residue: u64) -> u64 {
        self.constants[residue as usize].into()
    }

    /// Of an element of the prime field.
    pub fn residue(&self, a: u64) -> u64 {
        let position = self
            .constants
            .iter()
            .position(|&constant| u64::from(constant) == a);
        position.expect("the element is a constant") as u64
    }

    #[inline]
    pub fn trace(&self, a: u64) -> u64 {
        self.traces[a as usize].into()
    }

    /// The element for a power below `2·units`.
    #[inline]
    fn of_power(&self, power: u64) -> u64 {
        1 + power.min(power.wrapping_sub(self.units))
    }

    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        if a == 0 || b == 0 {
            0
        } else {
            self.of_power(a + b - 2)
        }
    }

    /// `a·(1 + b/a)`.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        if a == 0 || b == 0 {
            return a + b;
        }
        let ratio = self.of_power(b + self.units - a);
        self.mul(a, self.successors[ratio as usize].into())
    }

    #[inline]
    pub fn neg(&self, a: u64) -> u64 {
        self.mul(a, self.constant(self.prime.p - 1))
    }

    /// 0 gives 0.
    pub fn inverse(&self, a: u64) -> u64 {
        if a == 0 {
            0
        } else {
            self.of_power(self.units - (a - 1))
        }
    }

    /// `aᵖ`.
    pub fn conjugate(&self, a: u64) -> u64 {
        if a == 0 {
            0
        } else {
            1 + (a - 1) * self.prime.p % self.units
        }
    }

    pub fn add_multiple(&self, target: &mut [u64], factor: u64, values: &[u64]) {
        if factor != 0 {
            for (sum, &value) in target.iter_mut().zip(values) {
                *sum = self.add(*sum, self.mul(factor, value));
            }
        }
    }

    pub(super) fn product(&self, update: Update, mut c: RowsMut<'_>, a: Rows<'_>, b: Rows<'_>) {
        for i in 0..c.rows {
            let target = c.row(i);
            if update == Update::Set {
                target.fill(0);
            }
            for (k, &entry) in a.row(i)[..b.rows].iter().enumerate() {
                let factor = if update == Update::Set {
                    entry
                } else {
                    self.neg(entry)
                };
                self.add_multiple(target, factor, b.row(k));
            }
        }
    }
}

/// The field of one image, for work on single entries.
#[derive(Clone, Copy)]
pub enum Scalars<'a> {
    Prime(Modulus),
    Extension(&'a Zech),
}

impl Scalars<'_> {
    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        match self {
            Self::Prime(modulus) => modulus.sub(a, b),
            Self::Extension(field) => field.add(a, field.neg(b)),
        }
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        match self {
            Self::Prime(modulus) => modulus.mul(a, b),
            Self::Extension(field) => field.mul(a, b),
        }
    }

    #[inline]
    pub fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        match self {
            Self::Prime(modulus) => modulus.dot(pairs),
            Self::Extension(field) => pairs.fold(0, |sum, (a, b)| field.add(sum, field.mul(a, b))),
        }
    }

    #[inline]
    pub fn inverse(self, a: u64) -> u64 {
        match self {
            Self::Prime(modulus) => modulus.inverse(a),
            Self::Extension(field) => field.inverse(a),
        }
    }
}
