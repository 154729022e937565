//! Changes of variable `x ↦ (a·x + b)/(c·x + d)`.

use super::transfer::{Function, Functions, Poly, quotient};
use super::{Field, Ring};

pub(crate) struct Moebius<K: Field> {
    functions: Functions<K>,
    /// a, b, c and d, with `a·d ≠ b·c`.
    coefficients: [K::Elem; 4],
}

impl<K: Field> Moebius<K> {
    pub fn new(functions: &Functions<K>, coefficients: [K::Elem; 4]) -> Self {
        Self {
            functions: functions.clone(),
            coefficients,
        }
    }

    pub fn of_integers(functions: &Functions<K>, coefficients: [i64; 4]) -> Self {
        let field = functions.base().coefficient_ring();
        Self::new(functions, coefficients.map(|c| field.integer(c.into())))
    }

    pub fn inverse(&self) -> Self {
        let field = self.functions.base().coefficient_ring();
        let [a, b, c, d] = &self.coefficients;
        let adjugate = [d.clone(), field.neg(b), field.neg(c), a.clone()];
        Self::new(&self.functions, adjugate)
    }

    fn is_identity(&self) -> bool {
        let field = self.functions.base().coefficient_ring();
        let [a, b, c, d] = &self.coefficients;
        field.is_one(a) && field.is_zero(b) && field.is_zero(c) && field.is_one(d)
    }

    /// `a·x + b` and `c·x + d`.
    pub fn sides(&self) -> [Poly<K>; 2] {
        let [a, b, c, d] = self.coefficients.clone();
        [vec![b, a], vec![d, c]].map(|side| self.functions.base().polynomial(side))
    }

    /// `f((a·x + b)/(c·x + d))·(c·x + d)^degree`, for an f of at most that degree.
    pub fn form(&self, f: &Poly<K>, degree: usize) -> Poly<K> {
        if self.is_identity() || f.0.is_empty() {
            return f.clone();
        }
        let ring = self.functions.base();
        let [above, below] = self.sides();
        let mut sum = ring.zero();
        let mut power_of_below = ring.one();
        for k in (0..=degree).rev() {
            sum = ring.mul(&sum, &above);
            if let Some(coefficient) = f.0.get(k) {
                let coefficient = ring.polynomial(vec![coefficient.clone()]);
                sum = ring.add(&sum, &ring.mul(&coefficient, &power_of_below));
            }
            power_of_below = ring.mul(&power_of_below, &below);
        }
        sum
    }

    /// The polynomial whose zeros are the finite points that this maps to zeros of f.
    pub fn polynomial(&self, f: &Poly<K>) -> Poly<K> {
        self.form(f, f.degree().unwrap_or(0))
    }

    /// `f((a·x + b)/(c·x + d))`.
    pub fn function(&self, f: &Function<K>) -> Function<K> {
        if self.is_identity() {
            return f.clone();
        }
        let one = self.functions.base().one();
        let denominator = f.denominator().unwrap_or(&one);
        let degree = f.numerator.0.len().max(denominator.0.len()) - 1;
        let [above, below] = [&f.numerator, denominator].map(|part| self.form(part, degree));
        quotient(&self.functions, &above, &below)
    }

    /// The function `(a·x + b)/(c·x + d)` itself.
    pub fn image_of_variable(&self) -> Function<K> {
        let ring = self.functions.base();
        self.function(&ring.monomial(ring.coefficient_ring().one(), 1).into())
    }
}
