//! The syntax tree of an entry. Numbers and monomials are folded as it is built.

use std::borrow::Cow;
use std::collections::BTreeSet;

use smallvec::SmallVec;

use super::fault::{At, Fault, Parsed};
use super::options::Limits;
use crate::base::integer::Integer;
use crate::base::settings::byte_size;
use crate::ring::functions::Function;
use crate::ring::internals::Internals;
use crate::ring::surds::radicands::{multiply_roots, split_square};
use crate::ring::{Domain, QQ, Rational, Ring};

/// A longer coefficient takes no more factors, since one at a time they would take quadratic time.
const FOLDED_WORDS: usize = 4096;

pub(super) type Name<'a> = Cow<'a, str>;

/// `coefficient·√radicand·∏ name^power`. A name may repeat.
#[derive(Clone, PartialEq)]
pub(super) struct Monomial<'a> {
    pub coefficient: Rational,
    pub radicand: i64,
    pub powers: SmallVec<[(Name<'a>, i64); 1]>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Expr<'a> {
    Monomial(Monomial<'a>),
    Sum(Vec<Expr<'a>>),
    Product(Vec<Expr<'a>>),
    /// A base, an exponent, and where the power stands.
    Power(Box<Expr<'a>>, i64, At),
    Call(Box<Applied<'a>>),
    /// A sum of small multiples of powers of one name, in a sixth of the space. Only a grid holds these.
    Packed(Name<'a>, Box<[(i64, i32)]>),
}

/// A function with its argument.
#[derive(Clone, PartialEq)]
pub(super) struct Applied<'a> {
    pub operation: Operation,
    pub argument: Expr<'a>,
    pub at: At,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Operation {
    Function(Function),
    /// The exponential, written as a power of this name.
    PowerOf(&'static str),
    /// The positive root of this order, of an integer above 1.
    Root(u64),
}

/// The names of the base of the exponential.
const BASES: [&str; 4] = ["e", "E", "ℯ", "ⅇ"];

pub(super) fn bits(value: &Rational) -> f64 {
    value.numerator().log2().max(0.0) + value.denominator().map_or(0.0, Integer::log2)
}

pub(super) fn check_bytes(bytes: f64, at: At, limits: &Limits) -> Parsed<()> {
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

pub(super) fn too_high(at: At, limits: &Limits) -> Box<Fault> {
    Fault::limit(
        at,
        format!("an exponent is past the limit of ±{}", limits.exponent),
    )
}

impl<'a> Expr<'a> {
    pub fn number(coefficient: Rational) -> Self {
        Self::Monomial(Monomial {
            coefficient,
            radicand: 1,
            powers: SmallVec::new(),
        })
    }

    pub fn integer(value: impl Into<Integer>) -> Self {
        Self::number(value.into().into())
    }

    pub fn imaginary_unit() -> Self {
        Self::Monomial(Monomial {
            coefficient: QQ.one(),
            radicand: -1,
            powers: SmallVec::new(),
        })
    }

    pub fn variable(name: Name<'a>) -> Self {
        Self::Monomial(Monomial {
            coefficient: QQ.one(),
            radicand: 1,
            powers: SmallVec::from_buf([(name, 1)]),
        })
    }

    pub fn term(coefficient: i64, name: &'a str, power: i64) -> Self {
        Self::Monomial(Monomial {
            coefficient: Integer::from(coefficient).into(),
            radicand: 1,
            powers: SmallVec::from_buf([(name.into(), power)]),
        })
    }

    pub fn as_number(&self) -> Option<&Rational> {
        match self {
            Self::Monomial(term) if term.radicand == 1 && term.powers.is_empty() => {
                Some(&term.coefficient)
            }
            _ => None,
        }
    }

    pub fn as_integer(&self) -> Option<&Integer> {
        self.as_number()
            .filter(|number| number.denominator().is_none())
            .map(Rational::numerator)
    }

    pub fn as_i64(&self) -> Option<i64> {
        self.as_integer()?.to_i64()
    }

    /// The name, if this is a variable and nothing more.
    pub fn as_name(&self) -> Option<&Name<'a>> {
        let Self::Monomial(term) = self else {
            return None;
        };
        match &term.powers[..] {
            [(name, 1)] if term.radicand == 1 && QQ.is_one(&term.coefficient) => Some(name),
            _ => None,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Monomial(mut term) => {
                term.coefficient.numerator = -term.coefficient.numerator;
                Self::Monomial(term)
            }
            other => other.times(Self::integer(-1)),
        }
    }

    pub fn over(self, divisor: Self, at: At, limits: &Limits) -> Parsed<Self> {
        Ok(self.times(divisor.power(-1, at, limits)?))
    }

    pub fn complex(real: Self, imaginary: Self) -> Self {
        if imaginary.as_i64() == Some(0) {
            return real;
        }
        Self::sum(vec![real, imaginary.times(Self::imaginary_unit())])
    }

    /// The complex conjugate, unless there is a variable, which may or may not be real.
    pub fn conjugated(&self) -> Option<Self> {
        let all = |parts: &[Self]| {
            parts
                .iter()
                .map(Self::conjugated)
                .collect::<Option<Vec<_>>>()
        };
        match self {
            Self::Monomial(term) if !term.powers.is_empty() => None,
            Self::Monomial(term) if term.radicand < 0 => Some(self.clone().negated()),
            Self::Monomial(_) => Some(self.clone()),
            Self::Sum(terms) => all(terms).map(Self::Sum),
            Self::Product(factors) => all(factors).map(Self::Product),
            Self::Power(base, exponent, at) => {
                Some(Self::Power(Box::new(base.conjugated()?), *exponent, *at))
            }
            Self::Packed(..) => None,
            Self::Call(call) => matches!(call.operation, Operation::Root(_)).then(|| self.clone()),
        }
    }

    pub fn sum(mut terms: Vec<Self>) -> Self {
        if terms.is_empty() {
            return Self::integer(0);
        }
        match terms.iter().map(|term| term.as_number().cloned()).collect() {
            Some(numbers) => Self::number(pairwise(numbers, |a, b| QQ.add(a, b))),
            None if terms.len() == 1 => terms.swap_remove(0),
            None => Self::Sum(terms),
        }
    }

    pub fn times(self, other: Self) -> Self {
        match (self, other) {
            (Self::Monomial(mut a), Self::Monomial(b))
                if (a.radicand == 1
                    || b.radicand == 1
                    || multiply_roots(a.radicand, b.radicand).is_some())
                    && QQ.weight(&a.coefficient) < FOLDED_WORDS =>
            {
                if !QQ.is_one(&b.coefficient) {
                    a.coefficient = QQ.mul(&a.coefficient, &b.coefficient);
                }
                if let Some((factor, radicand)) = (b.radicand != 1)
                    .then(|| multiply_roots(a.radicand, b.radicand))
                    .flatten()
                {
                    a.coefficient = QQ.mul(&a.coefficient, &Integer::from(factor).into());
                    a.radicand = radicand;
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

    pub fn passed_to(self, operation: Operation, at: At) -> Self {
        Self::Call(Box::new(Applied {
            operation,
            argument: self,
            at,
        }))
    }

    /// The positive root of a positive number, of an order above 2.
    fn root(&self, order: &Integer, at: At, limits: &Limits) -> Parsed<Self> {
        let Some(value) = self.as_number() else {
            let fault = Fault::new(
                at,
                "only a rational number can stand under a root that is no square root",
            );
            return Err(
                fault.hint("name the root `t`, and write `t^3` for what stands under a cube root")
            );
        };
        if value.numerator().is_negative() {
            let fault = Fault::two_readings(
                at,
                "the real root of a negative number",
                "the principal one",
            );
            return Err(
                fault.hint("write `-2^(1/3)` for the one, and `2^(1/3)*exp(I*pi/3)` for the other")
            );
        }
        let order = order.to_i64().filter(|order| order >> 31 == 0);
        let order = order
            .ok_or_else(|| Fault::limit(at, "the order of this root is past the limit of 2^31"))?;
        let root_of = |part: &Integer| match part.exact_root(order as usize) {
            _ if part.is_zero() => Self::integer(0),
            Some(root) => Self::integer(root),
            None => Self::integer(part.clone()).passed_to(Operation::Root(order as u64), at),
        };
        let above = root_of(value.numerator());
        match value.denominator() {
            Some(denominator) => above.over(root_of(denominator), at, limits),
            None => Ok(above),
        }
    }

    pub fn sqrt(&self, at: At) -> Parsed<Self> {
        let Some(value) = self.as_number() else {
            return Ok(self
                .clone()
                .passed_to(Operation::Function(Function::Sqrt), at));
        };
        if QQ.is_zero(value) {
            return Ok(self.clone());
        }
        let denominator = &value.denominator().cloned().unwrap_or(Integer::ONE);
        let (root, radicand) = split_square(&(value.numerator().abs() * denominator))
            .ok_or_else(|| Fault::limit(at, "this radicand is past the limit of 2^63"))?;
        let coefficient = QQ.fraction(&root, denominator).unwrap_or_else(|| QQ.zero());
        Ok(Self::Monomial(Monomial {
            coefficient,
            radicand: if value.numerator().is_negative() {
                -radicand
            } else {
                radicand
            },
            powers: SmallVec::new(),
        }))
    }

    /// A power whose exponent is a rational number, or one of `e`.
    pub fn raised(self, exponent: &Self, at: At, limits: &Limits) -> Parsed<Self> {
        if exponent.as_number().is_none()
            && let Some(base) = BASES
                .into_iter()
                .find(|base| self.as_name().is_some_and(|name| name == base))
        {
            return Ok(exponent.clone().passed_to(Operation::PowerOf(base), at));
        }
        let exponent = exponent.as_number().ok_or_else(|| {
            Fault::new(at, "an exponent must be a number")
                .hint("a power such as x^n is no polynomial")
        })?;
        let base = match exponent.denominator() {
            None => self,
            Some(order) if order.to_i64() == Some(2) => self.sqrt(at)?,
            Some(order) => self.root(order, at, limits)?,
        };
        match exponent
            .numerator()
            .to_i64()
            .filter(|power| power.unsigned_abs() < 1 << 40)
        {
            Some(power) => base.power(power, at, limits),
            None if base.as_number().is_some() => Err(Fault::limit(
                at,
                format!(
                    "this power is past the limit of {} for one entry",
                    byte_size(limits.entry_bytes as f64)
                ),
            )),
            None => Err(too_high(at, limits)),
        }
    }

    pub fn power(self, exponent: i64, at: At, limits: &Limits) -> Parsed<Self> {
        let mut term = match self {
            base if exponent == 1 => return Ok(base),
            Self::Monomial(term)
                if term.radicand == 1 && (exponent >= 0 || !QQ.is_zero(&term.coefficient)) =>
            {
                term
            }
            base => return Ok(Self::Power(Box::new(base), exponent, at)),
        };
        for (_, power) in &mut term.powers {
            *power = power
                .checked_mul(exponent)
                .filter(|power| power.unsigned_abs() <= limits.exponent)
                .ok_or_else(|| too_high(at, limits))?;
        }
        if !QQ.is_one(&term.coefficient) {
            check_bytes(
                bits(&term.coefficient) * exponent.unsigned_abs() as f64 / 8.0,
                at,
                limits,
            )?;
            let base = if exponent < 0 {
                QQ.divide(&QQ.one(), &term.coefficient)
                    .unwrap_or(term.coefficient)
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
            Self::Sum(parts) | Self::Product(parts) => {
                for part in parts {
                    part.visit(f);
                }
            }
            Self::Power(base, ..) => base.visit(f),
            Self::Call(call) => call.argument.visit(f),
            Self::Packed(..) => self.clone().unpacked().visit(f),
        }
    }

    /// A copy that borrows from no text.
    pub fn owned<'b>(&self) -> Expr<'b> {
        let all = |parts: &[Self]| parts.iter().map(Self::owned).collect();
        match self {
            Self::Monomial(term) => Expr::Monomial(Monomial {
                coefficient: term.coefficient.clone(),
                radicand: term.radicand,
                powers: term
                    .powers
                    .iter()
                    .map(|(name, power)| (name.to_string().into(), *power))
                    .collect(),
            }),
            Self::Sum(terms) => Expr::Sum(all(terms)),
            Self::Product(factors) => Expr::Product(all(factors)),
            Self::Power(base, exponent, at) => Expr::Power(Box::new(base.owned()), *exponent, *at),
            Self::Call(call) => call.argument.owned().passed_to(call.operation, call.at),
            Self::Packed(name, terms) => Expr::Packed(name.to_string().into(), terms.clone()),
        }
    }

    pub fn names(&self) -> BTreeSet<&str> {
        match self {
            Self::Monomial(term) => term.powers.iter().map(|(name, _)| &**name).collect(),
            Self::Sum(parts) | Self::Product(parts) => parts.iter().flat_map(Self::names).collect(),
            Self::Power(base, ..) => base.names(),
            Self::Call(call) => call.argument.names(),
            Self::Packed(name, _) => BTreeSet::from([&**name]),
        }
    }

    /// `None` unless it is a sum that [`Expr::Packed`] can hold.
    pub fn packed(&self) -> Option<Self> {
        let Self::Sum(parts) = self else {
            return None;
        };
        let mut variable = None;
        let mut terms = Vec::with_capacity(parts.len());
        for part in parts {
            let Self::Monomial(term @ Monomial { radicand: 1, .. }) = part else {
                return None;
            };
            let exponent = match &term.powers[..] {
                [] => 0,
                [(name, power)] if *variable.get_or_insert(name) == name => {
                    i32::try_from(*power).ok()?
                }
                _ => return None,
            };
            let is_whole = term.coefficient.denominator().is_none();
            terms.push((
                term.coefficient.numerator().to_i64().filter(|_| is_whole)?,
                exponent,
            ));
        }
        // Unpacking would lose a name that has only the power 0.
        variable = variable.filter(|_| terms.iter().any(|term| term.1 != 0));
        Some(Self::Packed(variable?.clone(), terms.into()))
    }

    pub fn unpacked(self) -> Self {
        let Self::Packed(name, terms) = self else {
            return self;
        };
        let term = |&(coefficient, exponent): &(i64, i32)| {
            let powers = (exponent != 0).then(|| (name.clone(), exponent.into()));
            Self::Monomial(Monomial {
                coefficient: Integer::from(coefficient).into(),
                radicand: 1,
                powers: powers.into_iter().collect(),
            })
        };
        Self::Sum(terms.iter().map(term).collect())
    }

    /// How many monomials and operations it has.
    pub fn weight(&self) -> usize {
        match self {
            Self::Monomial(term) => 1 + term.powers.len() + QQ.weight(&term.coefficient) / 16,
            Self::Sum(parts) | Self::Product(parts) => {
                1 + parts.iter().map(Self::weight).sum::<usize>()
            }
            Self::Power(base, ..) => 1 + base.weight(),
            Self::Call(call) => 2 + call.argument.weight(),
            Self::Packed(_, terms) => 1 + 2 * terms.len(),
        }
    }

    pub fn depth(&self) -> usize {
        match self {
            Self::Monomial(_) => 0,
            Self::Sum(parts) | Self::Product(parts) => {
                1 + parts.iter().map(Self::depth).max().unwrap_or(0)
            }
            Self::Power(base, ..) => 1 + base.depth(),
            Self::Call(call) => 1 + call.argument.depth(),
            Self::Packed(..) => 1,
        }
    }
}

/// Combines neighbours until one value is left, so that no long value is met again and again.
pub(super) fn pairwise<E: Clone>(mut values: Vec<E>, combine: impl Fn(&E, &E) -> E) -> E {
    while values.len() > 1 {
        values = values
            .chunks(2)
            .map(|pair| {
                pair.get(1)
                    .map_or_else(|| pair[0].clone(), |second| combine(&pair[0], second))
            })
            .collect();
    }
    values.swap_remove(0)
}
