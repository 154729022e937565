//! The syntax tree of an entry. Numbers and monomials are folded as it is built.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::Limits;
use super::source::{Fault, Parsed};
use crate::integer::Integer;
use crate::ring::surds::{multiply_roots, split_square};
use crate::ring::{Domain, QQ, Rational, Ring};
use crate::settings::byte_size;

/// A longer coefficient takes no more factors, since one at a time they would take quadratic time.
const FOLDED_WORDS: usize = 4096;

pub(super) type Name<'a> = Cow<'a, str>;

/// `coefficient·√radicand·∏ name^power`. A name may repeat.
#[derive(Clone)]
pub(super) struct Monomial<'a> {
    pub coefficient: Rational,
    pub radicand: i64,
    pub powers: SmallVec<[(Name<'a>, i64); 1]>,
}

#[derive(Clone)]
pub(super) enum Expr<'a> {
    Monomial(Monomial<'a>),
    Sum(Vec<Expr<'a>>),
    Product(Vec<Expr<'a>>),
    /// A base, an exponent, and where the power stands.
    Power(Box<Expr<'a>>, i64, usize),
}

fn bits(value: &Rational) -> f64 {
    value.numerator().log2().max(0.0) + value.denominator().map_or(0.0, Integer::log2)
}

pub(super) fn check_bytes(bytes: f64, at: usize, limits: &Limits) -> Parsed<()> {
    if bytes <= limits.entry_bytes as f64 {
        return Ok(());
    }
    Err(Fault::limit(
        at,
        format!(
            "this would expand to about {}, past the limit of {} for one entry",
            byte_size(bytes),
            byte_size(limits.entry_bytes as f64)
        ),
    ))
}

fn too_high(at: usize, limits: &Limits) -> Box<Fault> {
    Fault::limit(at, format!("an exponent is past the limit of ±{}", limits.exponent))
}

impl<'a> Expr<'a> {
    pub fn number(coefficient: Rational) -> Self {
        Self::Monomial(Monomial { coefficient, radicand: 1, powers: SmallVec::new() })
    }

    pub fn imaginary_unit() -> Self {
        Self::Monomial(Monomial { coefficient: QQ.one(), radicand: -1, powers: SmallVec::new() })
    }

    pub fn variable(name: Name<'a>) -> Self {
        Self::Monomial(Monomial { coefficient: QQ.one(), radicand: 1, powers: SmallVec::from_buf([(name, 1)]) })
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Self::Monomial(term) if term.radicand == 1 && term.powers.is_empty() => Some(&term.coefficient),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        self.times(Self::number(Integer::from(-1).into()))
    }

    pub fn sum(mut terms: Vec<Self>) -> Self {
        match terms.iter().map(|term| term.as_number().cloned()).collect() {
            Some(numbers) => Self::number(pairwise(numbers, |a, b| QQ.add(a, b))),
            None if terms.len() == 1 => terms.swap_remove(0),
            None => Self::Sum(terms),
        }
    }

    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Monomial(mut a), Self::Monomial(b))
                if (a.radicand == 1 || b.radicand == 1 || multiply_roots(a.radicand, b.radicand).is_some())
                    && QQ.weight(&a.coefficient) < FOLDED_WORDS =>
            {
                if !QQ.is_one(&b.coefficient) {
                    a.coefficient = QQ.mul(&a.coefficient, &b.coefficient);
                }
                if let Some((factor, radicand)) =
                    (b.radicand != 1).then(|| multiply_roots(a.radicand, b.radicand)).flatten()
                {
                    (a.coefficient, a.radicand) = (QQ.mul(&a.coefficient, &Integer::from(factor).into()), radicand);
                }
                a.powers.extend(b.powers);
                Self::Monomial(a)
            }
            (Self::Product(mut factors), other) => {
                factors.push(other);
                Self::Product(factors)
            }
            (a, b) => Self::Product(vec![a, b]),
        }
    }

    pub fn sqrt(&self, at: usize) -> Parsed<Self> {
        let value = self.as_number().ok_or_else(|| {
            Fault::new(at, "only a rational number can stand under a root")
                .hint("name the root as a variable of its own")
        })?;
        if QQ.is_zero(value) {
            return Ok(self.clone());
        }
        let denominator = &value.denominator().cloned().unwrap_or(Integer::ONE);
        let (root, radicand) = split_square(&(value.numerator().abs() * denominator))
            .ok_or_else(|| Fault::limit(at, "this radicand is past the limit of 2^63".into()))?;
        let coefficient = QQ.fraction(&root, denominator).unwrap_or_else(|| QQ.zero());
        Ok(Self::Monomial(Monomial {
            coefficient,
            radicand: if value.numerator().is_negative() { -radicand } else { radicand },
            powers: SmallVec::new(),
        }))
    }

    /// A power whose exponent is an integer, or half of one.
    pub fn raised(self, exponent: &Self, at: usize, limits: &Limits) -> Parsed<Self> {
        let exponent = exponent.as_number().ok_or_else(|| {
            Fault::new(at, "an exponent must be a number").hint("a power such as x^n is no polynomial")
        })?;
        let base = match exponent.denominator().map(Integer::to_i64) {
            None => self,
            Some(Some(2)) => self.sqrt(at)?,
            Some(_) => return Err(Fault::new(at, "the only roots are square roots")),
        };
        match exponent.numerator().to_i64().filter(|power| power.unsigned_abs() < 1 << 40) {
            Some(power) => base.power(power, at, limits),
            None if base.as_number().is_some() => Err(Fault::limit(
                at,
                format!("this power is past the limit of {} for one entry", byte_size(limits.entry_bytes as f64)),
            )),
            None => Err(too_high(at, limits)),
        }
    }

    pub fn power(self, exponent: i64, at: usize, limits: &Limits) -> Parsed<Self> {
        let mut term = match self {
            Self::Monomial(term) if term.radicand == 1 && (exponent >= 0 || !QQ.is_zero(&term.coefficient)) => term,
            base => return Ok(Self::Power(Box::new(base), exponent, at)),
        };
        for (_, power) in &mut term.powers {
            *power = power
                .checked_mul(exponent)
                .filter(|power| power.unsigned_abs() <= limits.exponent)
                .ok_or_else(|| too_high(at, limits))?;
        }
        if !QQ.is_one(&term.coefficient) {
            check_bytes(bits(&term.coefficient) * exponent.unsigned_abs() as f64 / 8.0, at, limits)?;
            let base = if exponent < 0 {
                QQ.divide(&QQ.one(), &term.coefficient).unwrap_or(term.coefficient)
            } else {
                term.coefficient
            };
            let power = |part: &Integer| part.pow(exponent.unsigned_abs() as usize);
            term.coefficient = Rational {
                numerator: power(&base.numerator),
                denominator: base.denominator().filter(|_| exponent != 0).map(power),
            };
        }
        Ok(Self::Monomial(term))
    }

    pub fn visit(&self, f: &mut impl FnMut(&Monomial<'a>)) {
        match self {
            Self::Monomial(term) => f(term),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().for_each(|part| part.visit(f)),
            Self::Power(base, ..) => base.visit(f),
        }
    }

    /// Refuses an entry whose expansion would pass a limit, without expanding it.
    pub fn check_size(&self, at: usize, modular: bool, limits: &Limits) -> Parsed<()> {
        let is_simple = |term: &Self| matches!(term, Self::Monomial(term) if term.powers.len() <= 1);
        if is_simple(self) || matches!(self, Self::Sum(terms) if terms.iter().all(is_simple)) {
            return Ok(());
        }
        self.estimate(at, modular, limits).map(|_| ())
    }

    fn estimate(&self, at: usize, modular: bool, limits: &Limits) -> Parsed<Estimate<'_>> {
        let mut size = Estimate { terms: 1.0, bits: 0.0, powers: Vec::new() };
        match self {
            Self::Monomial(term) => {
                size.bits = bits(&term.coefficient) + (term.radicand.abs() as f64).log2() / 2.0;
                term.powers.iter().for_each(|(name, power)| {
                    size.include(name, [(-power).max(0) as f64, (*power).max(0) as f64], true)
                });
            }
            Self::Sum(parts) | Self::Product(parts) => {
                let multiply = matches!(self, Self::Product(_));
                size.terms = if multiply { 1.0 } else { 0.0 };
                for part in parts {
                    let part = part.estimate(at, modular, limits)?;
                    (size.terms, size.bits) = if multiply {
                        (size.terms * part.terms, size.bits + part.bits)
                    } else {
                        (size.terms + part.terms, size.bits.max(part.bits))
                    };
                    part.powers.into_iter().for_each(|(name, reach)| size.include(name, reach, multiply));
                }
                size.bits += if multiply { 0.0 } else { (parts.len() as f64).log2() };
            }
            Self::Power(base, exponent, own) => {
                let (base, times) = (base.estimate(at, modular, limits)?, exponent.unsigned_abs() as f64);
                if *exponent < 0 && base.terms > 1.0 {
                    let degree = base
                        .powers
                        .iter()
                        .flat_map(|(_, reach)| reach)
                        .fold(0.0, |degree, reach| f64::max(degree, reach * times));
                    limits
                        .settings
                        .allow_degree(degree as u64, "cancelling a fraction")
                        .map_err(|error| Fault::limit(*own, error.to_string()))?;
                }
                let (few, many) = (times.min(base.terms - 1.0), times.max(base.terms - 1.0));
                size.terms = (1..=few.min(2000.0) as usize).map(|k| 1.0 + many / k as f64).product();
                size.bits = base.bits * times;
                size.powers = base
                    .powers
                    .into_iter()
                    .map(|(name, [low, high])| {
                        (name, if *exponent < 0 { [high, low] } else { [low, high] }.map(|reach| reach * times))
                    })
                    .collect();
            }
        }
        let at = if let Self::Power(.., own) = self { *own } else { at };
        size.terms = size.terms.min(size.powers.iter().map(|(_, [low, high])| low + high + 1.0).product());
        if matches!(self, Self::Product(_) | Self::Power(..)) {
            check_bytes(size.terms * (16.0 + if modular { 0.0 } else { size.bits / 8.0 }), at, limits)?;
        }
        if size.powers.iter().flat_map(|(_, reach)| reach).any(|&reach| reach > limits.exponent as f64) {
            Err(too_high(at, limits))
        } else {
            Ok(size)
        }
    }
}

struct Estimate<'a> {
    terms: f64,
    /// log₂ of the sum of the coefficients.
    bits: f64,
    /// How far each variable's powers reach, downward and upward.
    powers: Vec<(&'a str, [f64; 2])>,
}

impl<'a> Estimate<'a> {
    fn include(&mut self, name: &'a str, reach: [f64; 2], multiply: bool) {
        match self.powers.iter_mut().find(|known| known.0 == name) {
            Some((_, known)) => known
                .iter_mut()
                .zip(reach)
                .for_each(|(known, reach)| *known = if multiply { *known + reach } else { known.max(reach) }),
            None => self.powers.push((name, reach)),
        }
    }
}

/// Combines neighbours until one value is left, so that no long value is met again and again.
pub(super) fn pairwise<E: Clone>(mut values: Vec<E>, combine: impl Fn(&E, &E) -> E) -> E {
    while values.len() > 1 {
        values = values
            .chunks(2)
            .map(|pair| pair.get(1).map_or_else(|| pair[0].clone(), |second| combine(&pair[0], second)))
            .collect();
    }
    values.swap_remove(0)
}
