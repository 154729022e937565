//! Laurent polynomials in one variable.

use super::internals::Internals;
use super::terms::{Structure, Term};
use super::traits::{BuiltIn, FastPaths};
use super::{Domain, GcdDomain, Polynomial, Polynomials, Ring};
use crate::base::integer::Integer;

/// Polynomials in a variable and its inverse, with coefficients in `C`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Laurent<C> {
    polynomials: Polynomials<C>,
}

/// An element of [`Laurent`]: `z^low` times a polynomial with a nonzero constant term, or 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LaurentPolynomial<E> {
    pub(crate) low: i64,
    pub(crate) body: Polynomial<E>,
}

impl<E> LaurentPolynomial<E> {
    /// The lowest and the highest power that occur, or `None` for 0.
    pub fn powers(&self) -> Option<(i64, i64)> {
        self.body
            .degree()
            .map(|degree| (self.low, self.low + degree as i64))
    }

    /// The coefficients from the lowest power to the highest.
    pub fn coefficients(&self) -> &[E] {
        self.body.coefficients()
    }

    pub(crate) fn coefficient(&self, power: i64) -> Option<&E> {
        self.body.0.get(usize::try_from(power - self.low).ok()?)
    }
}

impl<C: Ring> Laurent<C> {
    /// Laurent polynomials in `variable`.
    pub fn new(coefficients: C, variable: &str) -> Self {
        Self {
            polynomials: Polynomials::new(coefficients, variable),
        }
    }

    /// The subring without negative powers.
    pub fn polynomials(&self) -> &Polynomials<C> {
        &self.polynomials
    }

    /// `z^low` times the polynomial with these coefficients, from the constant one up.
    pub fn polynomial(
        &self,
        low: i64,
        mut coefficients: Vec<C::Elem>,
    ) -> LaurentPolynomial<C::Elem> {
        let Some(zeros) = coefficients
            .iter()
            .position(|c| !self.polynomials.coefficient_ring().is_zero(c))
        else {
            return self.zero();
        };
        coefficients.drain(..zeros);
        LaurentPolynomial {
            low: low + zeros as i64,
            body: self.polynomials.polynomial(coefficients),
        }
    }

    pub(crate) fn monomial(&self, power: i64) -> LaurentPolynomial<C::Elem> {
        LaurentPolynomial {
            low: power,
            body: self.polynomials.one(),
        }
    }

    /// `a/z^low`, which has no negative power.
    pub(crate) fn to_polynomial(
        &self,
        a: &LaurentPolynomial<C::Elem>,
        low: i64,
    ) -> Polynomial<C::Elem> {
        let ring = &self.polynomials;
        if self.is_zero(a) {
            ring.zero()
        } else {
            ring.combine(&ring.zero(), (a.low - low) as usize, &a.body, false)
        }
    }
}

impl<C: Ring> Ring for Laurent<C> {
    type Elem = LaurentPolynomial<C::Elem>;

    fn zero(&self) -> Self::Elem {
        LaurentPolynomial {
            low: 0,
            body: self.polynomials.zero(),
        }
    }

    fn one(&self) -> Self::Elem {
        self.monomial(0)
    }

    fn is_zero(&self, a: &Self::Elem) -> bool {
        a.body.0.is_empty()
    }

    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        let (a, b) = if a.low <= b.low { (a, b) } else { (b, a) };
        self.polynomial(
            a.low,
            self.polynomials
                .combine(&a.body, (b.low - a.low) as usize, &b.body, false)
                .0,
        )
    }

    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        LaurentPolynomial {
            low: a.low,
            body: self.polynomials.neg(&a.body),
        }
    }

    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        self.polynomial(a.low + b.low, self.polynomials.mul(&a.body, &b.body).0)
    }

    fn equal(&self, a: &Self::Elem, b: &Self::Elem) -> bool {
        a.low == b.low && self.polynomials.equal(&a.body, &b.body)
    }

    fn integer(&self, n: Integer) -> Self::Elem {
        LaurentPolynomial {
            low: 0,
            body: self.polynomials.integer(n),
        }
    }

    fn conjugate(&self, a: &Self::Elem) -> Self::Elem {
        LaurentPolynomial {
            low: a.low,
            body: self.polynomials.conjugate(&a.body),
        }
    }

    fn write(&self, a: &Self::Elem, out: &mut String) {
        self.polynomials.write_shifted(&a.body, a.low, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl<C: Ring> FastPaths<Laurent<C>> for BuiltIn {
    fn weight(self, ring: &Laurent<C>, a: &LaurentPolynomial<C::Elem>) -> usize {
        ring.polynomials.weight(&a.body)
    }

    fn structure(self, ring: &Laurent<C>) -> Option<Structure> {
        ring.polynomials.structure()
    }

    fn with_structure(self, structure: &Structure) -> Option<Laurent<C>> {
        Polynomials::with_structure(structure).map(|polynomials| Laurent { polynomials })
    }

    fn terms(
        self,
        ring: &Laurent<C>,
        a: &LaurentPolynomial<C::Elem>,
        out: &mut Vec<Term>,
    ) -> Option<()> {
        ring.polynomials.shifted_terms(&a.body, a.low, out)
    }

    fn assemble(
        self,
        ring: &Laurent<C>,
        terms: &mut [Term],
        skip: usize,
    ) -> Option<LaurentPolynomial<C::Elem>> {
        let low = terms.last().map_or(0, |term| term.powers[skip]);
        Some(ring.polynomial(low, ring.polynomials.assemble_shifted(terms, skip, low)?.0))
    }

    fn contains(self, ring: &Laurent<C>, a: &LaurentPolynomial<C::Elem>) -> bool {
        ring.polynomials.contains(&a.body)
    }
}

impl<C: Domain> Domain for Laurent<C> {
    fn divide(&self, a: &Self::Elem, b: &Self::Elem) -> Option<Self::Elem> {
        Some(self.polynomial(a.low - b.low, self.polynomials.divide(&a.body, &b.body)?.0))
    }
}

impl<C: GcdDomain> GcdDomain for Laurent<C> {
    fn gcd(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem {
        LaurentPolynomial {
            low: 0,
            body: self.polynomials.gcd(&a.body, &b.body),
        }
    }

    fn unit_part(&self, a: &Self::Elem) -> Self::Elem {
        LaurentPolynomial {
            low: a.low,
            body: self.polynomials.unit_part(&a.body),
        }
    }
}
