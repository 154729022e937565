//! Arithmetic on single residues.

use serde::{Deserialize, Serialize};

/// A modulus from 2 to 2⁶³, with the reciprocal that replaces division (Möller and Granlund 2011).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Modulus {
    pub p: u64,
    shift: u32,
    reciprocal: u64,
}

impl Modulus {
    #[inline]
    pub const fn new(p: u64) -> Self {
        let shift = p.leading_zeros();
        Self {
            p,
            shift,
            reciprocal: (u128::MAX / (p << shift) as u128) as u64,
        }
    }

    /// Quotient and remainder of `x < p·2⁶⁴`.
    #[inline]
    pub fn div_rem(self, x: u128) -> (u64, u64) {
        let x = x << self.shift;
        let d = self.p << self.shift;
        let estimate = (u128::from(self.reciprocal) * (x >> 64)).wrapping_add(x);
        let mut q = ((estimate >> 64) as u64).wrapping_add(1);
        let mut r = (x as u64).wrapping_sub(q.wrapping_mul(d));
        let over = u64::from(r > estimate as u64).wrapping_neg();
        q = q.wrapping_add(over);
        r = r.wrapping_add(over & d);
        if r >= d {
            q += 1;
            r -= d;
        }
        (q, r >> self.shift)
    }

    /// `(high·2¹²⁸ + x) mod p`.
    #[inline]
    pub fn reduce_wide(self, high: u64, x: u128) -> u64 {
        let mut top = (x >> 64) as u64;
        if high != 0 || top >= self.p {
            top = self
                .div_rem(u128::from(high % self.p) << 64 | u128::from(top))
                .1;
        }
        self.div_rem(u128::from(top) << 64 | u128::from(x as u64)).1
    }

    #[inline]
    pub fn reduce_signed(self, x: i64) -> u64 {
        let wrapped = (x as u64).wrapping_add((x >> 63) as u64 & self.p);
        if wrapped < self.p {
            wrapped
        } else {
            x.rem_euclid(self.p as i64) as u64
        }
    }

    /// The integer nearest to 0 that has this residue.
    #[inline]
    pub fn centred(self, residue: u64) -> i64 {
        let excess = if residue > self.p / 2 { self.p } else { 0 };
        residue as i64 - excess as i64
    }

    /// The residues of `values`. Most are smaller than p, and take a loop without branches.
    pub fn reduce_all(self, values: &[i64], residues: &mut [u64]) {
        let mut outside = 0;
        for (residue, &value) in residues.iter_mut().zip(values) {
            *residue = (value as u64).wrapping_add((value >> 63) as u64 & self.p);
            outside |= *residue | (self.p - 1).wrapping_sub(*residue);
        }
        if outside >> 63 != 0 {
            for (residue, &value) in residues.iter_mut().zip(values) {
                *residue = self.reduce_signed(value);
            }
        }
    }

    #[inline]
    pub fn add(self, a: u64, b: u64) -> u64 {
        (a + b).min((a + b).wrapping_sub(self.p))
    }

    #[inline]
    pub fn sub(self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b)
            .min(a.wrapping_sub(b).wrapping_add(self.p))
    }

    #[inline]
    pub fn neg(self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.div_rem(u128::from(a) * u128::from(b)).1
    }

    /// The sum of the products, with one reduction.
    #[inline]
    pub fn dot(self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        let mut high = 0;
        let mut sum = 0u128;
        for (a, b) in pairs {
            let (next, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            high += u64::from(carry);
            sum = next;
        }
        self.reduce_wide(high, sum)
    }

    pub fn pow(self, mut base: u64, mut exponent: u64) -> u64 {
        let mut power = 1;
        while exponent > 0 {
            if exponent & 1 == 1 {
                power = self.mul(power, base);
            }
            base = self.mul(base, base);
            exponent >>= 1;
        }
        power
    }

    /// `1, base, base², …`
    pub fn powers(self, base: u64, count: usize) -> Vec<u64> {
        let mut powers = Vec::with_capacity(count);
        let mut power = 1;
        for _ in 0..count {
            powers.push(power);
            power = self.mul(power, base);
        }
        powers
    }

    /// The inverse of a unit; 0 gives 0.
    pub fn inverse(self, a: u64) -> u64 {
        let mut r = (self.p, a);
        let mut t = (0i64, 1i64);
        while r.1 != 0 {
            let q = r.0 / r.1;
            r = (r.1, r.0 - q * r.1);
            t = (t.1, t.0.wrapping_sub((q as i64).wrapping_mul(t.1)));
        }
        self.reduce_signed(t.0)
    }

    /// Inverts all nonzero values with one inversion.
    pub fn invert_all(self, values: &mut [u64]) {
        let mut running = 1;
        let mut before = smallvec::SmallVec::<[u64; 8]>::with_capacity(values.len());
        for &value in values.iter() {
            before.push(running);
            running = self.mul(running, value.max(1));
        }
        running = self.inverse(running);
        for (value, before) in values
            .iter_mut()
            .zip(before)
            .rev()
            .filter(|(value, _)| **value != 0)
        {
            (*value, running) = (self.mul(running, before), self.mul(running, *value));
        }
    }

    /// A square root of a nonzero square modulo an odd prime, by Tonelli and Shanks.
    pub fn sqrt(self, a: u64) -> Option<u64> {
        let is_square = |x| self.pow(x, self.p / 2) == 1;
        if !is_square(a) {
            return None;
        }
        let mut order = (self.p - 1).trailing_zeros();
        let odd = (self.p - 1) >> order;
        let mut generator = self.pow((2..).find(|&x| !is_square(x))?, odd);
        let mut root = self.pow(a, odd.div_ceil(2));
        let mut error = self.pow(a, odd);
        while error != 1 {
            let depth = (1..order).find(|&k| self.pow(error, 1 << k) == 1)?;
            let step = self.pow(generator, 1 << (order - depth - 1));
            root = self.mul(root, step);
            generator = self.mul(step, step);
            order = depth;
            error = self.mul(error, generator);
        }
        Some(root)
    }
}

/// A fixed pseudo-random sequence (SplitMix64). It steers how fast an answer comes, never the answer.
pub struct Sequence(pub u64);

impl Sequence {
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (z ^ z >> 31) % bound
    }
}
