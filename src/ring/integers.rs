//! Z.

use super::integer_lists::{quotient_in_words, sum_of_products};
use super::matrices::is_heavy;
use super::terms::{Structure, Term};
use super::traits::{BuiltIn, FastPaths, Split};
use super::{Domain, Euclidean, GcdDomain, Ring};
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::modular::long::{self, Divisor};
use crate::modular::word::decimal::write_integer;

/// The ring of [`Integer`]s.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Integers;

/// The integers.
pub const ZZ: Integers = Integers;

impl Ring for Integers {
    type Elem = Integer;

    fn zero(&self) -> Integer {
        Integer::ZERO
    }

    fn one(&self) -> Integer {
        Integer::ONE
    }

    #[inline]
    fn is_zero(&self, a: &Integer) -> bool {
        a.is_zero()
    }

    #[inline]
    fn add(&self, a: &Integer, b: &Integer) -> Integer {
        a + b
    }

    #[inline]
    fn neg(&self, a: &Integer) -> Integer {
        -a
    }

    #[inline]
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        long::multiply(a, b)
    }

    #[inline]
    fn sub(&self, a: &Integer, b: &Integer) -> Integer {
        a - b
    }

    #[inline]
    fn equal(&self, a: &Integer, b: &Integer) -> bool {
        a == b
    }

    #[inline]
    fn integer(&self, n: Integer) -> Integer {
        n
    }

    /// Products of machine integers are summed in registers.
    fn dot(&self, pairs: &[(&Integer, &Integer)]) -> Integer {
        let mut small = 0i128;
        let mut large = Integer::ZERO;
        for &(a, b) in pairs {
            match a
                .to_i64()
                .zip(b.to_i64())
                .and_then(|(a, b)| small.checked_add(i128::from(a) * i128::from(b)))
            {
                Some(sum) => small = sum,
                None => large += long::multiply(a, b),
            }
        }
        match small {
            0 => large,
            _ if large.is_zero() => small.into(),
            _ => large + Integer::from(small),
        }
    }

    fn write(&self, a: &Integer, out: &mut String) {
        write_integer(a, out);
    }

    fn fast_paths() -> impl FastPaths<Self> {
        BuiltIn
    }
}

impl FastPaths<Integers> for BuiltIn {
    #[inline]
    fn add_product(self, _: &Integers, sum: &mut Integer, a: &Integer, b: &Integer) {
        match (sum.to_i64(), a.to_i64(), b.to_i64()) {
            (Some(start), Some(a), Some(b)) => {
                *sum = (i128::from(start) + i128::from(a) * i128::from(b)).into()
            }
            _ => *sum += long::multiply(a, b),
        }
    }

    fn weight(self, _: &Integers, a: &Integer) -> usize {
        3 + a.words().len()
    }

    fn convolve(self, _: &Integers, a: &[Integer], b: &[Integer]) -> Option<Vec<Integer>> {
        Some(sum_of_products(&ZZ, &[[a, b]]))
    }

    fn convolve_all(self, _: &Integers, pairs: &[[&[Integer]; 2]]) -> Option<Vec<Integer>> {
        Some(sum_of_products(&ZZ, pairs))
    }

    fn divide_lists(
        self,
        _: &Integers,
        a: &mut Vec<Integer>,
        b: &[Integer],
    ) -> Option<Vec<Integer>> {
        let quotient = quotient_in_words(a, b)?;
        a.clear();
        Some(quotient)
    }

    fn structure(self, _: &Integers) -> Option<Structure> {
        Some(Structure::default())
    }

    fn with_structure(self, structure: &Structure) -> Option<Integers> {
        structure.is_numbers().then_some(Integers)
    }

    #[inline]
    fn small(self, _: &Integers, a: &Integer) -> Option<i64> {
        a.to_i64()
    }

    fn terms(self, _: &Integers, a: &Integer, out: &mut Vec<Term>) -> Option<()> {
        out.extend((!a.is_zero()).then(|| Term::constant(a.clone())));
        Some(())
    }

    fn assemble(self, _: &Integers, terms: &mut [Term], _: usize) -> Option<Integer> {
        match terms {
            [] => Some(Integer::ZERO),
            [term] if term.is_plain() && term.denominator.is_one() => {
                Some(std::mem::take(&mut term.numerator))
            }
            [term] if term.is_plain() => term.numerator.div_exact(&term.denominator),
            _ => None,
        }
    }

    /// A modular product for each value is far cheaper than a gcd for each.
    fn shared_part(
        self,
        _: &Integers,
        b: &Integer,
        values: &[&Integer],
        _: Split<'_, Integer>,
    ) -> Integer {
        if b.words().len() < 3 || values.len() < 3 {
            return b.clone();
        }
        let modulus = b.abs();
        let divisor = Divisor::new(&modulus);
        let shares: Vec<_> = values
            .chunks(values.len().div_ceil(parallel::threads()))
            .collect();
        let wide = is_heavy(values.len(), b.words().len() / 8);
        let products = parallel::map(shares.len(), wide, &|k| {
            divisor.product(shares[k].iter().copied())
        });
        long::gcd(&divisor.product(products.iter()), b)
    }
}

impl Domain for Integers {
    #[inline]
    fn divide(&self, a: &Integer, b: &Integer) -> Option<Integer> {
        if b.words().len() < 4 * tuning().transform_integer_words {
            return a.div_exact(b);
        }
        long::divider(b)(a)
    }

    fn divider<'a>(&'a self, b: &'a Integer) -> impl Fn(&Integer) -> Option<Integer> + Sync + 'a {
        long::divider(b)
    }
}

impl GcdDomain for Integers {
    fn gcd(&self, a: &Integer, b: &Integer) -> Integer {
        long::gcd(a, b)
    }

    fn unit_part(&self, a: &Integer) -> Integer {
        if a.is_negative() {
            -Integer::ONE
        } else {
            Integer::ONE
        }
    }
}

impl Euclidean for Integers {
    fn div_rem(&self, a: &Integer, b: &Integer) -> Option<(Integer, Integer)> {
        (!b.is_zero()).then(|| a.div_rem_euclid(b))
    }

    fn extended_gcd(&self, a: &Integer, b: &Integer) -> (Integer, Integer, Integer) {
        if b.is_zero() {
            (a.abs(), self.unit_part(a), Integer::ZERO)
        } else {
            a.extended_gcd(b)
        }
    }
}
