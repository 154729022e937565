//! How large an entry would be once it is expanded, found without expanding it.

use std::collections::BTreeMap;

use super::expr::{Expr, Monomial, bits, check_bytes, too_high};
use super::fault::{At, Fault, Parsed};
use super::options::Limits;

/// How far the powers of a variable reach.
#[derive(Clone, Copy, Default)]
struct Reach {
    down: f64,
    up: f64,
}

struct Size<'a> {
    terms: f64,
    /// The terms of a denominator, which is not multiplied into the numerator.
    below: f64,
    /// log₂ of the sum of the coefficients.
    bits: f64,
    powers: BTreeMap<&'a str, Reach>,
    /// The least and the greatest total degree of a term.
    total: [f64; 2],
}

impl<'a> Size<'a> {
    fn of_monomial(term: &'a Monomial<'_>) -> Self {
        let bits = bits(&term.coefficient) + (term.radicand.abs() as f64).log2() / 2.0;
        let mut powers = BTreeMap::<&str, Reach>::new();
        for (name, power) in &term.powers {
            let reach = powers.entry(name).or_default();
            reach.down += (-power).max(0) as f64;
            reach.up += (*power).max(0) as f64;
        }
        Self {
            terms: 1.0,
            below: 1.0,
            bits,
            powers,
            total: [term.powers.iter().map(|(_, power)| *power as f64).sum(); 2],
        }
    }

    fn add(&mut self, other: Self) {
        self.terms += other.terms * other.below;
        self.total = [
            self.total[0].min(other.total[0]),
            self.total[1].max(other.total[1]),
        ];
        self.bits = self.bits.max(other.bits);
        for (name, reach) in other.powers {
            let known = self.powers.entry(name).or_default();
            known.down = known.down.max(reach.down);
            known.up = known.up.max(reach.up);
        }
    }

    fn multiply(&mut self, other: Self) {
        self.terms *= other.terms;
        self.below *= other.below;
        self.total = [
            self.total[0] + other.total[0],
            self.total[1] + other.total[1],
        ];
        self.bits += other.bits;
        for (name, reach) in other.powers {
            let known = self.powers.entry(name).or_default();
            known.down += reach.down;
            known.up += reach.up;
        }
    }

    fn raise(&mut self, exponent: i64) {
        let times = exponent.unsigned_abs() as f64;
        self.terms = terms_of_power(self.terms, times);
        self.below = terms_of_power(self.below, times);
        if exponent < 0 {
            std::mem::swap(&mut self.terms, &mut self.below);
        }
        self.bits *= times;
        self.total = self.total.map(|degree| degree * exponent as f64);
        self.total.sort_by(f64::total_cmp);
        for reach in self.powers.values_mut() {
            if exponent < 0 {
                std::mem::swap(&mut reach.down, &mut reach.up);
            }
            reach.down *= times;
            reach.up *= times;
        }
    }

    /// The total degree and all exponents but one settle the last.
    fn dense_terms(&self) -> f64 {
        let widths = self
            .powers
            .values()
            .map(|reach| reach.down + reach.up + 1.0);
        let widest = widths.clone().fold(1.0, f64::max);
        let degrees = self.total[1] - self.total[0] + 1.0;
        widths.product::<f64>() / widest * widest.min(degrees)
    }

    fn degree(&self) -> f64 {
        self.powers
            .values()
            .map(|reach| reach.down.max(reach.up))
            .fold(0.0, f64::max)
    }
}

/// The k-th power of t terms has at most binomial(k + t − 1, k) of them.
fn terms_of_power(terms: f64, times: f64) -> f64 {
    let few = times.min(terms - 1.0);
    let many = times.max(terms - 1.0);
    (1..=few.min(2000.0) as usize)
        .map(|k| 1.0 + many / k as f64)
        .product()
}

pub(super) struct Estimator<'a> {
    pub limits: &'a Limits,
    /// Whether the coefficients are residues, which do not grow.
    pub modular: bool,
}

impl Estimator<'_> {
    /// The bytes that an entry gains by its expansion. Fails if that would pass a limit.
    pub fn expansion(&self, entry: &Expr<'_>, at: At) -> Parsed<f64> {
        let is_simple = |term: &Expr<'_>| {
            matches!(term, Expr::Monomial(term) if term.powers.len() <= 1)
                || matches!(term, Expr::Packed(..))
        };
        if is_simple(entry) || matches!(entry, Expr::Sum(terms) if terms.iter().all(is_simple)) {
            return Ok(0.0);
        }
        Ok(self.bytes(&self.size(entry, at)?))
    }

    fn bytes(&self, size: &Size<'_>) -> f64 {
        (size.terms + size.below - 1.0) * (16.0 + if self.modular { 0.0 } else { size.bits / 8.0 })
    }

    fn size<'e>(&self, entry: &'e Expr<'_>, mut at: At) -> Parsed<Size<'e>> {
        let mut size = Size {
            terms: 1.0,
            below: 1.0,
            bits: 0.0,
            powers: BTreeMap::new(),
            total: [0.0; 2],
        };
        match entry {
            Expr::Monomial(term) => size = Size::of_monomial(term),
            Expr::Packed(..) => unreachable!("it is a whole entry, and simple"),
            Expr::Call(call) => {
                // It is like t + 1/t, for a variable t of its argument.
                let argument = self.size(&call.argument, call.at)?;
                size.bits = argument.bits.min(8.0) + 1.0;
                if let Some(name) = argument.powers.keys().next() {
                    size.powers.insert(name, Reach { down: 1.0, up: 1.0 });
                    size.terms = 2.0;
                    size.total = [-1.0, 1.0];
                }
            }
            Expr::Sum(terms) => {
                size.terms = 0.0;
                size.total = [f64::INFINITY, f64::NEG_INFINITY];
                for term in terms {
                    size.add(self.size(term, at)?);
                }
                size.bits += (terms.len() as f64).log2();
            }
            Expr::Product(factors) => {
                for factor in factors {
                    size.multiply(self.size(factor, at)?);
                }
            }
            Expr::Power(base, exponent, own) => {
                size = self.size(base, at)?;
                at = *own;
                let is_fraction = *exponent < 0 && size.terms > 1.0;
                size.raise(*exponent);
                if is_fraction {
                    let allowed = self.limits.settings.allow_degree(
                        size.degree() as u64,
                        "cancelling a fraction",
                        size.powers.len() > 1,
                    );
                    allowed.map_err(|error| Fault::stopped(at, &error))?;
                }
            }
        }
        size.terms = size.terms.min(size.dense_terms());
        size.below = size.below.min(size.dense_terms());
        if matches!(entry, Expr::Product(_) | Expr::Power(..)) {
            check_bytes(self.bytes(&size), at, self.limits)?;
        }
        if size.degree() > self.limits.exponent as f64 {
            return Err(too_high(at, self.limits));
        }
        Ok(size)
    }
}
