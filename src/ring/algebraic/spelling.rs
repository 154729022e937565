//! The plain syntax of a tower and its numbers.

use std::cmp::Reverse;

use super::level::{Atom, Level, Near, exponents_at};
use super::number::Number;
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::ring::fractions::QQ;
use crate::ring::surds::radicands::gcd;
use crate::ring::surds::square_roots::spelled_root;
use crate::ring::terms::SumWriter;
use crate::ring::traits::Ring;

/// `2π·steps/order` as `3*pi/7`, with `factor` after the `pi`.
fn spelled_angle(steps: u64, order: u64, factor: &str) -> String {
    let common = gcd(2 * steps, order);
    let multiple = match 2 * steps / common {
        1 => String::new(),
        count => format!("{count}*"),
    };
    match order / common {
        1 => format!("{multiple}pi{factor}"),
        parts => format!("{multiple}pi{factor}/{parts}"),
    }
}

/// A positive power of a generator. For a cosine it is that of the multiple angle.
pub(super) fn spelled_power(atom: &Atom, exponent: usize) -> String {
    let exponent = exponent as u64;
    match atom {
        Atom::Root(radicand) => spelled_root(&(*radicand).into()),
        Atom::Radical { radicand, order } => {
            let common = gcd(exponent, *order);
            format!("{radicand}^({}/{})", exponent / common, order / common)
        }
        Atom::Cosine(order) => format!("cos({})", spelled_angle(exponent, *order, "")),
        Atom::Sine(order) => format!("sin({})", spelled_angle(1, *order, "")),
        Atom::Unity(order) => format!("exp({})", spelled_angle(exponent, *order, "*I")),
        Atom::Named(name) if exponent == 1 => name.clone(),
        Atom::Named(name) => format!("{name}^{exponent}"),
    }
}

/// How the numbers of a tower are written.
pub(super) struct Spelling {
    /// Of each basis element.
    monomials: Vec<String>,
    /// The positions as they are written: high powers first, but small square roots.
    order: Vec<usize>,
}

impl Spelling {
    pub fn new(levels: &[Level]) -> Self {
        let degree: usize = levels.iter().map(Level::degree).product();
        let roots = levels
            .iter()
            .filter(|level| matches!(level.atom, Atom::Root(_)))
            .count();
        let mut monomials = Vec::new();
        let mut keys = Vec::new();
        for position in 0..degree {
            let mut radicand = Integer::ONE;
            let mut factors = Vec::new();
            for (level, exponent) in levels.iter().zip(exponents_at(levels, position)) {
                match level.atom {
                    _ if exponent == 0 => {}
                    Atom::Root(own) => radicand *= Integer::from(own),
                    _ => factors.push(spelled_power(&level.atom, exponent)),
                }
            }
            if !radicand.is_one() {
                factors.insert(0, spelled_root(&radicand));
            }
            monomials.push(factors.join("*"));
            keys.push((
                Reverse(position >> roots),
                radicand.is_negative(),
                radicand.abs(),
            ));
        }
        let mut order: Vec<usize> = (0..degree).collect();
        order.order_by(|&a, &b| keys[a].cmp(&keys[b]));
        Self { monomials, order }
    }

    pub fn write(&self, levels: &[Level], a: &Number, out: &mut String) {
        let coefficients = written_coefficients(levels, a.coordinates());
        let mut sum = SumWriter::new(out);
        for &position in &self.order {
            let Some(numerator) = coefficients.get(position).filter(|c| !c.is_zero()) else {
                continue;
            };
            let coefficient = QQ
                .fraction(numerator, a.denominator())
                .expect("a denominator is not zero");
            sum.multiple(|out| QQ.write(&coefficient, out), &self.monomials[position]);
        }
        sum.finish();
    }

    /// `a^2 - 10 = 0`, for a name over these lower levels.
    pub fn relation(&self, lower: &[Level], name: &str, level: &Level) -> String {
        let mut text = String::new();
        let mut sum = SumWriter::new(&mut text);
        sum.term(
            |out| out.push('1'),
            [(name, level.degree() as i64)].into_iter(),
        );
        for (power, coefficient) in level.polynomial.iter().enumerate().rev() {
            if !coefficient.coordinates().is_empty() {
                sum.term(
                    |out| self.write(lower, coefficient, out),
                    [(name, power as i64)].into_iter(),
                );
            }
        }
        match &level.near {
            Some(near) => format!("{text} = 0 near {}", spelled_decimal(near)),
            None => format!("{text} = 0"),
        }
    }
}

/// From coordinates on the scaled generators to the coefficients of what [`spelled_power`] writes.
fn written_coefficients(levels: &[Level], coordinates: &[Integer]) -> Vec<Integer> {
    let mut coefficients = coordinates.to_vec();
    let mut stride = 1;
    for level in levels {
        if !level.scale.is_one() {
            for (position, coefficient) in coefficients.iter_mut().enumerate() {
                let exponent = position / stride % level.degree();
                let halvings = if matches!(level.atom, Atom::Cosine(_)) {
                    exponent
                } else {
                    0
                };
                *coefficient *= level.scale.pow(exponent).shr(halvings);
            }
        }
        if let Atom::Cosine(_) = level.atom {
            coefficients = on_multiple_angles(&coefficients, stride, level.degree());
        }
        stride *= level.degree();
    }
    coefficients
}

/// `(2·cos θ)ᵏ` is the sum of `binomial(k, j)·cos((k − 2j)·θ)` over j from 0 to k.
fn on_multiple_angles(of_powers: &[Integer], stride: usize, degree: usize) -> Vec<Integer> {
    let mut coefficients = vec![Integer::ZERO; of_powers.len()];
    for (position, value) in of_powers.iter().enumerate() {
        let k = position / stride % degree;
        let mut binomial = Integer::ONE;
        for j in 0..=k {
            coefficients[position - (k - k.abs_diff(2 * j)) * stride] += value * &binomial;
            binomial = (binomial * Integer::from(k - j)).div_euclid(&(j + 1).into());
        }
    }
    coefficients
}

fn spelled_decimal(near: &Near) -> String {
    let mut text = String::new();
    let mut sum = SumWriter::new(&mut text);
    for (part, unit) in near
        .parts
        .iter()
        .zip(["", "I"])
        .filter(|(part, _)| !part.is_zero())
    {
        let digits = format!("{:0>1$}", part.abs().to_string(), near.places + 1);
        let (whole, places) = digits.split_at(digits.len() - near.places);
        let sign = if part.is_negative() { "-" } else { "" };
        sum.multiple(|out| out.extend([sign, whole, ".", places]), unit);
    }
    sum.finish();
    text
}
