//! Z[I].

use super::surds::square_roots::SquareRoots;
use super::terms::{BasisElement, Structure, Term, terms_of, write_terms};
use super::traits::{BuiltIn, Domain, Euclidean, FastPaths, GcdDomain, Ring};
use crate::base::integer::Integer;

/// The Gaussian integers Z\[I\].
///
/// A number in normal form has a positive real part, and an imaginary part that is not negative. A quotient is rounded
/// to the nearest number, and halves are rounded up.
///
/// ```
/// use ringmat::{RingMatrix, ring::GaussianIntegers};
///
/// let a: RingMatrix<GaussianIntegers> = "[[1 + I, 2], [1, 5]]".parse()?;
/// assert_eq!(a.smith()?, "[[1, 0], [0, 3 + 5*I]]".parse()?);
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct GaussianIntegers;

/// An element of [`GaussianIntegers`].
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct GaussianInteger {
    re: Integer,
    im: Integer,
}

const IMAGINARY_UNIT: BasisElement = BasisElement(-1);

impl GaussianInteger {
    /// `re + im·I`.
    pub fn new(re: impl Into<Integer>, im: impl Into<Integer>) -> Self {
        Self {
            re: re.into(),
            im: im.into(),
        }
    }

    /// The real part.
    pub fn re(&self) -> &Integer {
        &self.re
    }

    /// The imaginary part.
    pub fn im(&self) -> &Integer {
        &self.im
    }

    fn norm(&self) -> Integer {
        &self.re * &self.re + &self.im * &self.im
    }
}

impl Ring for GaussianIntegers {
    type Elem = GaussianInteger;

    fn zero(&self) -> GaussianInteger {
        GaussianInteger::default()
    }

    fn one(&self) -> GaussianInteger {
        GaussianInteger::new(1, 0)
    }

    fn is_zero(&self, a: &GaussianInteger) -> bool {
        a.re.is_zero() && a.im.is_zero()
    }

    fn add(&self, a: &GaussianInteger, b: &GaussianInteger) -> GaussianInteger {
        GaussianInteger::new(&a.re + &b.re, &a.im + &b.im)
    }

    fn neg(&self, a: &GaussianInteger) -> GaussianInteger {
        GaussianInteger::new(-&a.re, -&a.im)
    }

    fn mul(&self, a: &GaussianInteger, b: &GaussianInteger) -> GaussianInteger {
        GaussianInteger::new(&a.re * &b.re - &a.im * &b.im, &a.re * &b.im + &a.im * &b.re)
    }

    fn equal(&self, a: &GaussianInteger, b: &GaussianInteger) -> bool {
        a == b
    }

    fn integer(&self, n: Integer) -> GaussianInteger {
        GaussianInteger::new(n, 0)
    }

    fn conjugate(&self, a: &GaussianInteger) -> GaussianInteger {
        GaussianInteger::new(a.re.clone(), -&a.im)
    }

    fn write(&self, a: &GaussianInteger, out: &mut String) {
        let structure = Structure::of_constants(SquareRoots::coefficients());
        write_terms(&terms_of(self, a).unwrap_or_default(), &structure, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<GaussianIntegers> for BuiltIn {
    fn weight(self, _: &GaussianIntegers, a: &GaussianInteger) -> usize {
        6 + a.re.words().len() + a.im.words().len()
    }

    fn structure(self, _: &GaussianIntegers) -> Option<Structure> {
        Some(Structure::of_constants(SquareRoots::coefficients()))
    }

    fn with_structure(self, structure: &Structure) -> Option<GaussianIntegers> {
        structure.is_numbers().then_some(GaussianIntegers)
    }

    fn terms(self, _: &GaussianIntegers, a: &GaussianInteger, out: &mut Vec<Term>) -> Option<()> {
        for (element, part) in [(BasisElement::ONE, &a.re), (IMAGINARY_UNIT, &a.im)] {
            if !part.is_zero() {
                out.push(Term {
                    element,
                    ..Term::constant(part.clone())
                });
            }
        }
        Some(())
    }

    fn assemble(
        self,
        ring: &GaussianIntegers,
        terms: &mut [Term],
        _: usize,
    ) -> Option<GaussianInteger> {
        let mut sum = ring.zero();
        for term in terms {
            let part = match term.element {
                BasisElement::ONE => &mut sum.re,
                IMAGINARY_UNIT => &mut sum.im,
                _ => return None,
            };
            *part = term.numerator.div_exact(&term.denominator)?;
        }
        Some(sum)
    }
}

impl Domain for GaussianIntegers {
    fn divide(&self, a: &GaussianInteger, b: &GaussianInteger) -> Option<GaussianInteger> {
        let norm = b.norm();
        let multiple = self.mul(a, &self.conjugate(b));
        Some(GaussianInteger::new(
            multiple.re.div_exact(&norm)?,
            multiple.im.div_exact(&norm)?,
        ))
    }
}

impl GcdDomain for GaussianIntegers {
    fn gcd(&self, a: &GaussianInteger, b: &GaussianInteger) -> GaussianInteger {
        // The gcd divides that of the norms, which is found far faster and is mostly small.
        let mut common = self.integer(a.norm().gcd(&b.norm()));
        for number in [a, b] {
            let mut other = number.clone();
            while let Some((_, remainder)) = self.div_rem(&other, &common) {
                other = std::mem::replace(&mut common, remainder);
            }
            common = other;
        }
        self.mul(&common, &self.conjugate(&self.unit_part(&common)))
    }

    fn unit_part(&self, a: &GaussianInteger) -> GaussianInteger {
        let is_positive = |part: &Integer| *part > Integer::ZERO;
        if is_positive(&a.im) && !is_positive(&a.re) {
            GaussianInteger::new(0, 1)
        } else if a.re.is_negative() {
            GaussianInteger::new(-1, 0)
        } else if a.im.is_negative() {
            GaussianInteger::new(0, -1)
        } else {
            self.one()
        }
    }
}

impl Euclidean for GaussianIntegers {
    fn div_rem(
        &self,
        a: &GaussianInteger,
        b: &GaussianInteger,
    ) -> Option<(GaussianInteger, GaussianInteger)> {
        if self.is_zero(b) {
            return None;
        }
        let norm = b.norm();
        let multiple = self.mul(a, &self.conjugate(b));
        let quotient =
            GaussianInteger::new(multiple.re.div_round(&norm), multiple.im.div_round(&norm));
        let remainder = self.sub(a, &self.mul(&quotient, b));
        Some((quotient, remainder))
    }
}
