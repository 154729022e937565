//! GF(2ⁿ) up to n = 128, whose elements are the bits of their coefficients.

use super::lines::Combining;
use crate::base::integer::Integer;
use crate::ring::algebraic::Tower;
use crate::ring::traits::Ring;

#[derive(Clone)]
pub(super) struct Binary {
    degree: u32,
    /// The relation, less a bit 128.
    relation: u128,
}

impl Binary {
    /// `None` unless the tower has one generator over GF(2).
    pub fn of(tower: &Tower) -> Option<Self> {
        let [level] = &tower.levels[..] else {
            return None;
        };
        if tower.algebra.characteristic != Integer::from(2) || level.degree() > 128 {
            return None;
        }
        let degree = level.degree() as u32;
        let mut relation = 1u128.checked_shl(degree).unwrap_or(0);
        for (power, coefficient) in level.polynomial.iter().enumerate() {
            relation |= u128::from(!coefficient.coordinates().is_empty()) << power;
        }
        Some(Self { degree, relation })
    }

    #[inline]
    fn times_generator(&self, a: u128) -> u128 {
        let overflows = (a >> (self.degree - 1)) & 1;
        (a << 1) ^ (overflows.wrapping_neg() & self.relation)
    }

    /// For each four bits of another element, the multiples of `a` that they can stand for.
    fn multiples(&self, mut a: u128) -> Vec<[u128; 16]> {
        let mut tables = vec![[0; 16]; self.degree.div_ceil(4) as usize];
        for table in &mut tables {
            for bit in [1, 2, 4, 8] {
                for lower in 0..bit {
                    table[bit + lower] = table[lower] ^ a;
                }
                a = self.times_generator(a);
            }
        }
        tables
    }
}

impl Ring for Binary {
    type Elem = u128;

    fn zero(&self) -> u128 {
        0
    }

    fn one(&self) -> u128 {
        1
    }

    fn is_zero(&self, a: &u128) -> bool {
        *a == 0
    }

    fn add(&self, a: &u128, b: &u128) -> u128 {
        a ^ b
    }

    fn neg(&self, a: &u128) -> u128 {
        *a
    }

    fn mul(&self, a: &u128, b: &u128) -> u128 {
        let mut product = 0;
        for bit in (0..128 - b.leading_zeros()).rev() {
            product = self.times_generator(product) ^ (((b >> bit) & 1).wrapping_neg() & a);
        }
        product
    }
}

impl Combining for Binary {
    type Lines = Vec<Vec<u128>>;

    fn lines(&self, _: usize, count: usize) -> Self::Lines {
        Vec::with_capacity(count)
    }

    fn push(&self, lines: &mut Self::Lines, line: &[u128]) {
        lines.push(line.to_vec());
    }

    fn subtract(
        &self,
        target: &mut [u128],
        factors: &[&u128],
        lines: &Self::Lines,
        positions: &[usize],
    ) {
        for (&&factor, line) in factors
            .iter()
            .zip(lines)
            .filter(|(factor, _)| ***factor != 0)
        {
            let tables = self.multiples(factor);
            for &j in positions {
                let mut bits = line[j];
                for table in &tables {
                    target[j] ^= table[(bits & 15) as usize];
                    bits >>= 4;
                }
            }
        }
    }

    /// The power 2ⁿ − 2 is the product of the powers 2, 4, …, 2ⁿ⁻¹.
    fn reciprocal(&self, a: &u128) -> Option<u128> {
        let mut square = *a;
        let mut product = 1;
        for _ in 1..self.degree {
            square = self.mul(&square, &square);
            product = self.mul(&product, &square);
        }
        (*a != 0).then_some(product)
    }
}
