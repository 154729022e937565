//! Complex ball arithmetic in fixed point: every result encloses the true value.

use crate::base::integer::{Integer, bits_at};
use crate::ring::terms::{Coefficients, Term};

/// The disk of radius `radius` about `re + im·I`, all in units of 2^−precision.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ball {
    pub re: Integer,
    pub im: Integer,
    pub radius: Integer,
}

/// Bits after the binary point.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Precision(pub usize);

impl Ball {
    /// At least the modulus of the centre.
    pub fn size(&self) -> Integer {
        self.re.abs() + self.im.abs()
    }

    /// At most the modulus of any point; not positive if the ball may hold 0.
    pub fn least(&self) -> Integer {
        self.re.abs().max(self.im.abs()) - &self.radius
    }

    pub fn excludes_zero(&self) -> bool {
        self.least() > Integer::ZERO
    }

    pub fn is_exactly_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero() && self.radius.is_zero()
    }

    pub fn centre(&self) -> Self {
        Self {
            radius: Integer::ZERO,
            ..self.clone()
        }
    }

    pub fn add(&self, other: &Self) -> Self {
        Self {
            re: &self.re + &other.re,
            im: &self.im + &other.im,
            radius: &self.radius + &other.radius,
        }
    }

    pub fn sub(&self, other: &Self) -> Self {
        Self {
            re: &self.re - &other.re,
            im: &self.im - &other.im,
            radius: &self.radius + &other.radius,
        }
    }

    pub fn neg(&self) -> Self {
        Self::default().sub(self)
    }

    pub fn conjugate(&self) -> Self {
        Self {
            im: -&self.im,
            ..self.clone()
        }
    }

    pub fn times(&self, factor: &Integer) -> Self {
        Self {
            re: &self.re * factor,
            im: &self.im * factor,
            radius: &self.radius * factor.abs(),
        }
    }

    /// From one precision to another.
    pub fn moved(&self, from: Precision, to: Precision) -> Self {
        if from.0 <= to.0 {
            return self.times(&Integer::ONE.shl(to.0 - from.0));
        }
        let drop = from.0 - to.0;
        // Three numbers are cut off by less than a unit each.
        Self {
            re: self.re.shr(drop),
            im: self.im.shr(drop),
            radius: self.radius.shr(drop) + Integer::from(3),
        }
    }

    /// The squared modulus of the centre.
    pub fn norm(&self) -> Integer {
        &self.re * &self.re + &self.im * &self.im
    }
}

impl Precision {
    pub fn one(self) -> Ball {
        Ball {
            re: Integer::ONE.shl(self.0),
            ..Ball::default()
        }
    }

    pub fn enclose(self, field: &Coefficients, terms: &[Term]) -> Ball {
        // Each part of each term is off by less than 2, and a real term has one part.
        let mut ball = Ball::default();
        for term in terms {
            let [re, im] = field.fixed_point(term, self.0);
            ball.radius += Integer::from(if field.is_real(term.element) { 2 } else { 3 });
            ball.re += re;
            ball.im += im;
        }
        ball
    }

    /// The coefficients, from the constant one up, of the polynomial with these terms.
    pub fn polynomial(self, field: &Coefficients, terms: &[Term]) -> Vec<Ball> {
        let mut coefficients =
            vec![Ball::default(); terms.first().map_or(0, |top| top.powers[0] as usize + 1)];
        for like in terms.chunk_by(|a, b| a.powers == b.powers) {
            coefficients[like[0].powers[0] as usize] = self.enclose(field, like);
        }
        coefficients
    }

    pub fn mul(self, a: &Ball, b: &Ball) -> Ball {
        if a.is_exactly_zero() || b.is_exactly_zero() {
            return Ball::default();
        }
        // |xy − ab| ≤ (|a| + r_a)·r_b + |b|·r_a. Each of the two terms loses less than 1, as does each part of the centre.
        let spread = self.sum_times(&[&a.re, &a.im, &a.radius], &b.radius)
            + self.sum_times(&[&b.re, &b.im], &a.radius)
            + Integer::from(4);
        Ball {
            re: (&a.re * &b.re - &a.im * &b.im).shr(self.0),
            im: (&a.re * &b.im + &a.im * &b.re).shr(self.0),
            radius: spread,
        }
    }

    /// The sum of the sizes of some numbers, rounded up to its leading bits so that this is cheap, times a radius.
    fn sum_times(self, numbers: &[&Integer], radius: &Integer) -> Integer {
        let drop = numbers
            .iter()
            .map(|number| number.bits())
            .max()
            .unwrap_or(0)
            .saturating_sub(32);
        let mut leading = 0;
        for number in numbers {
            leading += bits_at(number.words(), drop) + 1;
        }
        let product = radius * Integer::from(leading);
        if drop < self.0 {
            product.shr(self.0 - drop)
        } else {
            product.shl(drop - self.0)
        }
    }

    /// `None` if `b` may be 0.
    pub fn div(self, a: &Ball, b: &Ball) -> Option<Ball> {
        let norm = b.excludes_zero().then(|| b.norm())?;
        let least = b.least();
        let [re, im] = [&a.re * &b.re + &a.im * &b.im, &a.im * &b.re - &a.re * &b.im]
            .map(|part| part.shl(self.0).div_euclid(&norm));
        // |x/y − a/b| ≤ (r_a + |a/b|·r_b)/|y|, where |a/b| is below the size of the rounded centre plus 2.
        // The division loses less than 1 of that, and each part of the centre less than 1.
        let spread = a.radius.shl(self.0) + (re.abs() + im.abs() + Integer::from(2)) * &b.radius;
        Some(Ball {
            re,
            im,
            radius: spread.div_euclid(&least) + Integer::from(3),
        })
    }

    /// For a ball that holds a positive number. `None` if it may also hold one that is not.
    pub fn sqrt(self, a: &Ball) -> Option<Ball> {
        let least = &a.re - &a.radius;
        if least <= Integer::ZERO {
            return None;
        }
        let lower = least.shl(self.0).sqrt();
        let upper = (&a.re + &a.radius).shl(self.0).sqrt() + Integer::ONE;
        Some(Ball {
            radius: upper - &lower,
            re: lower,
            im: Integer::ZERO,
        })
    }

    /// Subtracts `factor·values` from the start of `target`.
    pub fn subtract(self, target: &mut [Ball], factor: &Ball, values: &[Ball]) {
        for (entry, value) in target
            .iter_mut()
            .zip(values)
            .filter(|(_, value)| !value.is_exactly_zero())
        {
            *entry = entry.sub(&self.mul(factor, value));
        }
    }

    /// `∏(z − root)`.
    pub fn with_roots<'a>(self, roots: impl Iterator<Item = &'a Ball>) -> Vec<Ball> {
        roots.fold(vec![self.one()], |product, root| {
            let mut next = [&[Ball::default()], &product[..]].concat();
            self.subtract(&mut next, root, &product);
            next
        })
    }

    /// log₂ of a length in these units.
    pub fn log2(self, length: &Integer) -> f64 {
        length.log2() - self.0 as f64
    }
}
