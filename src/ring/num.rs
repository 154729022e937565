//! The integers and rationals of the `num` crates as rings, with the fast paths of ours.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::internals::Internals;
use super::matrices::divide_all;
use super::terms::{Structure, Term};
use super::traits::{BuiltIn, FastPaths, field};
use super::{
    Domain, Euclidean, Fraction, GcdDomain, Integers, QQ, Quotients, Rational, Ring, Route, ZZ,
};
use crate::base::integer::Integer;

/// The ring of [`num_bigint::BigInt`]s.
///
/// ```
/// use num_bigint::BigInt;
/// use ringmat::{Matrix, ring::BigInts};
///
/// let a = Matrix::from_fn(3, 3, |i, j| BigInt::from(i + 2).pow(j as u32));
/// assert_eq!(ringmat::det(&BigInts, &a)?, BigInt::from(2));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BigInts;

/// The field of [`num_rational::BigRational`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BigRationals;

impl From<&BigRational> for Rational {
    fn from(value: &BigRational) -> Self {
        QQ.fraction(&value.numer().into(), &value.denom().into())
            .expect("a denominator is not zero")
    }
}

impl From<&Rational> for BigRational {
    fn from(value: &Rational) -> Self {
        Self::new_raw(
            value.numerator().into(),
            value.denominator().map_or_else(BigInt::one, BigInt::from),
        )
    }
}

/// Arithmetic by the type's own operators, and everything else through our ring `$ours`.
macro_rules! mirror {
    ($Ring:ident, $Elem:ty, $ours:expr, { $($more:tt)* }) => {
        impl Ring for $Ring {
            type Elem = $Elem;

            fn zero(&self) -> $Elem {
                Zero::zero()
            }

            fn one(&self) -> $Elem {
                One::one()
            }

            fn is_zero(&self, a: &$Elem) -> bool {
                a.is_zero()
            }

            fn add(&self, a: &$Elem, b: &$Elem) -> $Elem {
                a + b
            }

            fn neg(&self, a: &$Elem) -> $Elem {
                -a
            }

            fn mul(&self, a: &$Elem, b: &$Elem) -> $Elem {
                a * b
            }

            fn integer(&self, n: Integer) -> $Elem {
                BigInt::from(&n).into()
            }

            fn write(&self, a: &$Elem, out: &mut String) {
                $ours.write(&a.into(), out);
            }

            fn fast_paths() -> impl FastPaths<Self> {
                BuiltIn
            }
        }

        impl FastPaths<$Ring> for BuiltIn {
            fn structure(self, _: &$Ring) -> Option<Structure> {
                $ours.structure()
            }

            fn with_structure(self, structure: &Structure) -> Option<$Ring> {
                Integers::with_structure(structure).map(|_| $Ring)
            }

            fn small(self, _: &$Ring, a: &$Elem) -> Option<i64> {
                $ours.small(&a.into())
            }

            fn terms(self, _: &$Ring, a: &$Elem, out: &mut Vec<Term>) -> Option<()> {
                $ours.terms(&a.into(), out)
            }

            fn assemble(self, _: &$Ring, terms: &mut [Term], skip: usize) -> Option<$Elem> {
                $ours.assemble(terms, skip).map(|value| (&value).into())
            }

            $($more)*
        }
    };
}
mirror!(BigInts, BigInt, ZZ, {});
mirror!(BigRationals, BigRational, QQ, {
    fn divide_all(
        self,
        _: &BigRationals,
        values: &mut [BigRational],
        b: &BigRational,
        _: &[usize],
    ) -> Option<bool> {
        let mut ours: Vec<Rational> = values.iter().map(Fraction::<Integer>::from).collect();
        let is_exact = divide_all(&QQ, &mut ours, &b.into()).is_some();
        for (value, quotient) in values.iter_mut().zip(&ours) {
            *value = quotient.into();
        }
        Some(is_exact)
    }

    fn route<T: Route<BigRationals>>(self, ring: &BigRationals, work: T) -> T::Output {
        work.in_base(ring)
    }
});

impl Domain for BigInts {
    fn divide(&self, a: &BigInt, b: &BigInt) -> Option<BigInt> {
        ZZ.divide(&a.into(), &b.into())
            .map(|quotient| (&quotient).into())
    }
}

impl GcdDomain for BigInts {
    fn gcd(&self, a: &BigInt, b: &BigInt) -> BigInt {
        (&ZZ.gcd(&a.into(), &b.into())).into()
    }

    fn unit_part(&self, a: &BigInt) -> BigInt {
        BigInt::from(if a.sign() == num_bigint::Sign::Minus {
            -1
        } else {
            1
        })
    }
}

impl Euclidean for BigInts {
    fn div_rem(&self, a: &BigInt, b: &BigInt) -> Option<(BigInt, BigInt)> {
        ZZ.div_rem(&a.into(), &b.into())
            .map(|(quotient, remainder)| ((&quotient).into(), (&remainder).into()))
    }
}

impl Domain for BigRationals {
    fn divide(&self, a: &BigRational, b: &BigRational) -> Option<BigRational> {
        QQ.divide(&a.into(), &b.into())
            .map(|quotient| (&quotient).into())
    }
}

impl Quotients for BigRationals {
    type Base = Integers;

    fn base_ring(&self) -> &Integers {
        &ZZ
    }

    fn embed(&self, a: Integer) -> BigRational {
        self.integer(a)
    }

    fn numerator(&self, a: &BigRational) -> Integer {
        a.numer().into()
    }

    fn denominator(&self, a: &BigRational) -> Option<Integer> {
        (!a.is_integer()).then(|| a.denom().into())
    }
}

field!(for BigRationals);
