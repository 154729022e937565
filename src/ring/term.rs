//! The neutral form of an element of any built-in ring, and the plain syntax that sums are printed in.

use std::cmp::Ordering;
use std::fmt::Write;

use smallvec::SmallVec;

use super::Ring;
use crate::base::integer::Integer;
use crate::modular::engine::radicals::{Radicals, SplitPrime};
use crate::modular::word::decimal::write_integer;

pub(crate) type Powers = SmallVec<[i64; 2]>;

/// The variables of a ring, outermost first, and its characteristic if that is not 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Structure {
    pub(crate) variables: Vec<String>,
    pub(crate) modulus: Option<u64>,
}

/// `numerator/denominator · √radicand · monomial`, with a positive denominator.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub(crate) powers: Powers,
    pub(crate) radicand: i64,
    pub(crate) numerator: Integer,
    pub(crate) denominator: Integer,
}

impl Term {
    pub(crate) fn constant(value: Integer) -> Self {
        Self { powers: Powers::new(), radicand: 1, numerator: value, denominator: Integer::ONE }
    }

    /// The order of printing: higher monomials first, then real roots, then imaginary ones.
    pub(crate) fn order(&self, other: &Self) -> Ordering {
        other.powers.cmp(&self.powers).then(radicand_order(self.radicand, other.radicand))
    }

    pub(crate) fn reduce(&mut self) {
        if !self.denominator.is_one() {
            let common = self.numerator.gcd(&self.denominator);
            (self.numerator, self.denominator) =
                (self.numerator.div_euclid(&common), self.denominator.div_euclid(&common));
        }
    }

    /// The coefficient without its `I`, times 2^`precision`, with an error below 2.
    pub(crate) fn fixed_point(&self, precision: usize) -> Integer {
        let magnitude = match self.radicand.abs() {
            1 => self.numerator.abs().shl(precision),
            d => (&self.numerator * &self.numerator * Integer::from(d)).shl(2 * precision).sqrt(),
        };
        let quotient = magnitude.div_euclid(&self.denominator);
        if self.numerator.is_negative() { -quotient } else { quotient }
    }

    /// The coefficient modulo a prime, unless that divides the denominator.
    pub(crate) fn image(&self, radicals: &Radicals, prime: &SplitPrime, embedding: usize) -> Option<u64> {
        let modulus = prime.modulus;
        let mut value = self.numerator.residue(modulus.p);
        if self.radicand != 1 {
            value = modulus.mul(value, prime.image(radicals.subset(self.radicand), embedding));
        }
        match self.denominator.residue(modulus.p) {
            0 => None,
            1 => Some(value),
            denominator => Some(modulus.mul(value, modulus.inverse(denominator))),
        }
    }
}

pub(crate) fn radicand_order(a: i64, b: i64) -> Ordering {
    (a < 0, a.unsigned_abs()).cmp(&(b < 0, b.unsigned_abs()))
}

pub(crate) fn terms_of<R: Ring>(ring: &R, a: &R::Elem) -> Option<Vec<Term>> {
    let mut terms = Vec::new();
    ring.terms(a, &mut terms).map(|()| terms)
}

/// The sum of distinct terms in any order.
pub(crate) fn sum_of<R: Ring>(ring: &R, mut terms: Vec<Term>) -> Option<R::Elem> {
    terms.retain(|term| !term.numerator.is_zero());
    terms.sort_by(Term::order);
    ring.assemble(&mut terms, 0)
}

/// Sorts terms, and adds those that are alike.
pub(crate) fn collected(mut terms: Vec<Term>) -> Vec<Term> {
    terms.sort_by(Term::order);
    terms.dedup_by(|later, kept| {
        let alike = later.order(kept).is_eq();
        if alike {
            kept.numerator = &kept.numerator * &later.denominator + &later.numerator * &kept.denominator;
            kept.denominator *= &later.denominator;
            kept.reduce();
        }
        alike
    });
    terms
}

/// The square roots that occur in `terms`.
pub(crate) fn radicals_of<'a>(terms: impl IntoIterator<Item = &'a Term>) -> Radicals {
    let mut radicals = Radicals::default();
    terms.into_iter().filter(|term| term.radicand != 1).for_each(|term| radicals.include(term.radicand));
    radicals
}

/// The terms of one monomial, from its lifted coordinates.
pub(crate) fn lifted_terms(
    radicals: &Radicals,
    powers: &[i64],
    coordinates: &[(Integer, Integer)],
    out: &mut Vec<Term>,
) {
    for (subset, (numerator, denominator)) in coordinates.iter().cloned().enumerate().filter(|(_, c)| !c.0.is_zero()) {
        out.push(Term { powers: powers.into(), radicand: radicals.radicand(subset), numerator, denominator });
    }
}

/// The sign of `a`, if it is a real number.
pub(crate) fn sign<R: Ring>(ring: &R, a: &R::Elem) -> Option<Ordering> {
    let is_real = |term: &Term| term.radicand > 0 && term.powers.iter().all(|&power| power == 0);
    let terms = terms_of(ring, a).filter(|terms| terms.iter().all(is_real))?;
    ring.structure().filter(|structure| structure.modulus.is_none())?;
    if terms.len() <= 1 {
        return Some(terms.first().map_or(Ordering::Equal, |term| term.numerator.cmp(&Integer::ZERO)));
    }
    // A sum of distinct roots is not zero, so some precision shows its sign.
    let sums = (6..).map(|step| terms.iter().fold(Integer::ZERO, |sum, term| sum + term.fixed_point(1 << step)));
    sums.into_iter().find(|sum| sum.abs() > Integer::from(2 * terms.len())).map(|sum| sum.cmp(&Integer::ZERO))
}

/// Whether `text` has a `+` or `-` between terms outside all brackets.
pub(crate) fn is_sum(text: &str) -> bool {
    let (bytes, mut depth) = (text.as_bytes(), 0);
    memchr::memchr3_iter(b'(', b')', b' ', bytes).any(|at| {
        depth += i32::from(bytes[at] == b'(') - i32::from(bytes[at] == b')');
        depth == 0 && bytes[at] == b' ' && matches!(bytes.get(at + 1), Some(b'+' | b'-'))
    })
}

/// Writes a sum in the plain syntax, one term at a time.
pub(crate) struct SumWriter<'a> {
    out: &'a mut String,
    start: usize,
    coefficient: String,
}

impl<'a> SumWriter<'a> {
    pub fn new(out: &'a mut String) -> Self {
        Self { start: out.len(), out, coefficient: String::new() }
    }

    pub fn term<'n>(
        &mut self,
        write_coefficient: impl FnOnce(&mut String),
        monomial: impl Iterator<Item = (&'n str, i64)>,
    ) {
        self.coefficient.clear();
        write_coefficient(&mut self.coefficient);
        let mut monomial = monomial.filter(|&(_, power)| power != 0).peekable();
        let mut needs_star = self.coefficient_before(monomial.peek().is_some());
        for (name, power) in monomial {
            self.out.push_str(if needs_star { "*" } else { "" });
            self.out.push_str(name);
            if power != 1 {
                write!(self.out, "^{power}").unwrap_or(());
            }
            needs_star = true;
        }
    }

    /// Writes the sign and the coefficient, and says whether any of the latter shows.
    fn coefficient_before(&mut self, monomial: bool) -> bool {
        let bracketed = monomial && is_sum(&self.coefficient);
        let magnitude = self.coefficient.strip_prefix('-').filter(|_| !bracketed);
        self.out.push_str(match (self.out.len() == self.start, magnitude.is_some()) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        });
        match magnitude.unwrap_or(&self.coefficient) {
            "1" if monomial => return false,
            text if bracketed => self.out.extend(["(", text, ")"]),
            text => self.out.push_str(text),
        }
        true
    }

    pub fn root(&mut self, write_coefficient: impl FnOnce(&mut String), radicand: i64) {
        let root = if radicand.abs() == 1 { String::new() } else { format!("sqrt({})", radicand.abs()) };
        self.term(
            write_coefficient,
            [(root.as_str(), i64::from(!root.is_empty())), ("I", i64::from(radicand < 0))].into_iter(),
        );
    }

    pub fn finish(self) {
        if self.out.len() == self.start {
            self.out.push('0');
        }
    }
}

pub(crate) fn write_terms(terms: &[Term], variables: &[String], out: &mut String) {
    let write_rational = |term: &Term, out: &mut String| {
        write_integer(&term.numerator, out);
        if !term.denominator.is_one() {
            out.push('/');
            write_integer(&term.denominator, out);
        }
    };
    let mut sum = SumWriter::new(out);
    for like in terms.chunk_by(|a, b| a.powers == b.powers) {
        let coefficient = |out: &mut String| {
            let mut roots = SumWriter::new(out);
            like.iter().for_each(|term| roots.root(|out| write_rational(term, out), term.radicand));
        };
        sum.term(coefficient, variables.iter().map(String::as_str).zip(like[0].powers.iter().copied()));
    }
    sum.finish();
}
