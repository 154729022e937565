//! Polynomials whose coefficients are balls, from the constant one up.

use super::ball::{Ball, Precision};

impl Precision {
    /// Adds `a·b` to `sum`.
    pub fn add_product(self, sum: &mut Vec<Ball>, a: &[Ball], b: &[Ball]) {
        if a.is_empty() || b.is_empty() {
            return;
        }
        sum.resize(sum.len().max(a.len() + b.len() - 1), Ball::default());
        for (power, coefficient) in a.iter().enumerate() {
            self.subtract(&mut sum[power..], &coefficient.neg(), b);
        }
    }

    pub fn product(self, a: &[Ball], b: &[Ball]) -> Vec<Ball> {
        let mut product = Vec::new();
        self.add_product(&mut product, a, b);
        product
    }

    pub fn power(self, a: &[Ball], exponent: usize) -> Vec<Ball> {
        (0..exponent).fold(vec![self.one()], |power, _| self.product(&power, a))
    }

    /// The quotient, and the remainder with as many coefficients as the divisor's degree.
    pub fn div_rem(self, mut a: Vec<Ball>, monic: &[Ball]) -> (Vec<Ball>, Vec<Ball>) {
        let degree = monic.len() - 1;
        let mut quotient = Vec::new();
        while a.len() > degree
            && let Some(lead) = a.pop()
        {
            let offset = a.len() - degree;
            self.subtract(&mut a[offset..], &lead, monic);
            quotient.push(lead);
        }
        quotient.reverse();
        a.resize(degree, Ball::default());
        (quotient, a)
    }

    /// `None` if the last coefficient may be 0.
    pub fn monic(self, a: &[Ball]) -> Option<Vec<Ball>> {
        let (lead, lower) = a.split_last()?;
        let reciprocal = self.div(&self.one(), lead)?;
        let scaled = lower.iter().map(|c| self.mul(c, &reciprocal));
        Some(scaled.chain([self.one()]).collect())
    }

    pub fn value_at(self, a: &[Ball], point: &Ball) -> Ball {
        let mut value = Ball::default();
        for c in a.iter().rev() {
            value = self.mul(&value, point).add(c);
        }
        value
    }

    /// `a(above/below)·below^(a.len() − 1)`.
    pub fn substituted(self, a: &[Ball], [above, below]: &[Vec<Ball>; 2]) -> Vec<Ball> {
        let mut sum = Vec::new();
        let mut power_of_below = vec![self.one()];
        for c in a.iter().rev() {
            sum = self.product(above, &sum);
            self.add_product(&mut sum, std::slice::from_ref(c), &power_of_below);
            power_of_below = self.product(below, &power_of_below);
        }
        sum
    }
}
