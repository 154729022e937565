//! Birkhoff and Wiener–Hopf factorizations, in the order minus–plus.

use std::cmp::Ordering;

use super::{det, require, require_equal, times};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::dense::{exact, normal};
use crate::ring::internals::Internals;
use crate::ring::terms::{Term, sign, sum_of};
use crate::ring::{Field, Fraction, Fractions, Polynomial, Polynomials, Ring, power};

type Poly<K> = Polynomial<<K as Ring>::Elem>;
type Functions<K> = Matrix<Fraction<Poly<K>>>;

/// Where a factor may have its finite zeros and poles.
pub(crate) enum Region<E> {
    Nowhere,
    AtZero,
    AwayFromZero,
    Anywhere,
    Inside(E),
    Outside(E),
}

impl<E> Region<E> {
    fn holds_zeros<K: Field<Elem = E>>(
        &self,
        ring: &Polynomials<K>,
        f: &Poly<K>,
        settings: &Settings,
    ) -> Result<bool> {
        let field = ring.coefficient_ring();
        let Some(order) = f.0.iter().position(|c| !field.is_zero(c)) else {
            return Ok(false);
        };
        Ok(match self {
            Self::Nowhere => f.0.len() == 1,
            Self::AtZero => order + 1 == f.0.len(),
            Self::AwayFromZero => order == 0,
            Self::Anywhere => true,
            Self::Inside(radius) => has_all_zeros_inside(ring, &ring.dilate(f, radius), settings)?,
            Self::Outside(radius) => {
                order == 0
                    && has_all_zeros_inside(ring, &ring.reflect(&ring.dilate(f, radius)), settings)?
            }
        })
    }
}

/// The Schur–Cohn test for the open unit disk.
fn has_all_zeros_inside<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    settings: &Settings,
) -> Result<bool> {
    let field = ring.coefficient_ring();
    let mut f = normal(ring, f);
    while f.0.len() > 1 {
        settings.checkpoint()?;
        if sign(
            field,
            &field.sub(&field.one(), &field.mul(&f.0[0], &field.conjugate(&f.0[0]))),
        ) != Some(Ordering::Greater)
        {
            return Ok(false);
        }
        let reduced = ring.sub(
            &f,
            &ring.mul(&ring.polynomial(vec![f.0[0].clone()]), &ring.reflect(&f)),
        );
        f = normal(ring, &Polynomial(reduced.0[1..].to_vec()));
    }
    Ok(true)
}

pub(crate) struct Claim<'a, K: Field> {
    pub indices: &'a [i64],
    pub minus: Functions<K>,
    pub plus: Functions<K>,
    /// For the minus and the plus factor.
    pub regions: [Region<K::Elem>; 2],
    /// For approximate factors, the bound on the residual.
    pub residual: Option<K::Elem>,
}

pub(crate) fn factorization<K: Field>(
    functions: &Fractions<Polynomials<K>>,
    m: &Functions<K>,
    claim: &Claim<'_, K>,
    settings: &Settings,
) -> Result<()> {
    let ring = functions.base();
    let size = claim.indices.len();
    let indices = claim.indices;
    require(
        [m, &claim.minus, &claim.plus]
            .iter()
            .all(|a| a.shape() == (size, size)),
        "the matrices and the indices differ in size",
    )?;
    require(
        indices.is_sorted_by(|a, b| a >= b),
        "the indices do not decrease",
    )?;
    let [(n, q), (minus, a), (plus, b)] = [m, &claim.minus, &claim.plus].map(|matrix| {
        let (entries, denominator) = functions.clear(matrix.entries());
        (Matrix::from_vec(size, size, entries), denominator)
    });
    let reach: usize = [&n, &minus, &plus]
        .iter()
        .flat_map(|a| a.entries())
        .chain([&q, &a, &b])
        .map(|entry| entry.0.len())
        .sum();
    require(
        indices.iter().all(|k| k.unsigned_abs() <= reach as u64),
        "an index is beyond the degrees of the factors",
    )?;
    normal_form(ring, &minus, &a, indices)?;

    let lowest = indices.last().map_or(0, |&k| k.min(0));
    let z = |k: i64| ring.monomial(ring.coefficient_ring().one(), (k - lowest) as usize);
    let product = times(
        ring,
        &Matrix::from_fn(size, size, |i, j| ring.mul(&minus[(i, j)], &z(indices[j]))),
        &plus,
        settings,
    )?;
    let denominator = ring.mul(&ring.mul(&a, &b), &z(0));
    let found = product.map(|entry| ring.mul(entry, &q));
    let expected = n.map(|entry| ring.mul(entry, &denominator));
    match (&claim.residual, &claim.regions[0]) {
        (None, _) => require_equal(
            ring,
            &found,
            &expected,
            "the factors do not multiply back to the input",
        )?,
        (Some(bound), Region::Inside(radius)) => {
            let errors = found
                .entries()
                .iter()
                .zip(expected.entries())
                .map(|(found, expected)| ring.sub(found, expected));
            require(
                is_within(
                    ring,
                    &errors.collect::<Vec<_>>(),
                    &ring.mul(&denominator, &q),
                    radius,
                    bound,
                ),
                "the residual passes its bound",
            )?;
        }
        _ => require(false, "approximate factors need a finite radius")?,
    }
    for ((numerator, denominator), region) in
        [(&minus, &a), (&plus, &b)].into_iter().zip(&claim.regions)
    {
        let holds = region.holds_zeros(ring, denominator, settings)?
            && region.holds_zeros(ring, &det(ring, numerator, settings)?, settings)?;
        require(
            holds,
            "a factor or its inverse has a pole on its own side of the circle",
        )?;
    }
    Ok(())
}

/// The conditions on `minus/denominator`. They also make it finite and invertible at ∞.
fn normal_form<K: Field>(
    ring: &Polynomials<K>,
    minus: &Matrix<Poly<K>>,
    denominator: &Poly<K>,
    indices: &[i64],
) -> Result<()> {
    let degree = |i: usize, j: usize| {
        minus[(i, j)]
            .degree()
            .map(|degree| degree as i64 + 1 - denominator.0.len() as i64)
    };
    let size = indices.len();
    require(
        (0..size * size).all(|at| degree(at / size, at % size) <= Some(0)),
        "the minus factor has a pole at infinity",
    )?;
    let pivots: Vec<usize> = (0..size)
        .filter_map(|j| (0..size).find(|&i| degree(i, j) == Some(0)))
        .collect();
    require(
        pivots.len() == size,
        "the minus factor is singular at infinity",
    )?;
    let is_normal = |j: usize| {
        let monic = minus[(pivots[j], j)]
            .0
            .last()
            .is_some_and(|lead| ring.coefficient_ring().is_one(lead));
        let ordered = j == 0 || indices[j - 1] > indices[j] || pivots[j - 1] < pivots[j];
        monic
            && ordered
            && (0..size).all(|i| {
                i == j
                    || indices[i] > indices[j]
                    || degree(pivots[i], j) < Some(indices[i] - indices[j])
            })
    };
    require(
        (0..size).all(is_normal),
        "the minus factor is not in normal form",
    )
}

/// Whether `|error/denominator| ≤ bound` at twenty exact points of the circle.
fn is_within<K: Field>(
    ring: &Polynomials<K>,
    errors: &[Poly<K>],
    denominator: &Poly<K>,
    radius: &K::Elem,
    bound: &K::Elem,
) -> bool {
    let field = ring.coefficient_ring();
    let number = |n: i64| ring.coefficient_ring().integer(Integer::from(n));
    let real = |x: &K::Elem| exact(field, &field.add(x, &field.conjugate(x)), &number(2));
    let unit = field
        .structure()
        .and_then(|structure| structure.coefficients.imaginary_unit());
    let unit = unit.and_then(|element| {
        sum_of(
            field,
            vec![Term {
                element,
                ..Term::constant(Integer::ONE)
            }],
        )
    });
    let squared_modulus = |f: &Poly<K>, [x, y]: &[K::Elem; 2]| {
        let [mut re, mut im] = [field.zero(), field.zero()];
        for c in f.0.iter().rev() {
            let c_im = unit
                .as_ref()
                .and_then(|unit| field.divide(&field.sub(c, &real(c)), unit))
                .unwrap_or_else(|| field.zero());
            [re, im] = [
                field.add(&field.sub(&field.mul(&re, x), &field.mul(&im, y)), &real(c)),
                field.add(&field.dot(&[(&re, y), (&im, x)]), &c_im),
            ];
        }
        field.dot(&[(&re, &re), (&im, &im)])
    };
    let turns = [(1, 0, 1), (12, 5, 13), (4, 3, 5), (3, 4, 5), (5, 12, 13)]
        .into_iter()
        .flat_map(|(x, y, r)| [(x, y, r), (-y, x, r), (-x, -y, r), (y, -x, r)]);

    turns
        .map(|(x, y, r)| {
            [x, y].map(|part| exact(field, &field.mul(&number(part), radius), &number(r)))
        })
        .all(|point| {
            let allowed = field.mul(
                &power(field, bound, 2),
                &squared_modulus(denominator, &point),
            );
            errors.iter().all(|error| {
                sign(field, &field.sub(&allowed, &squared_modulus(error, &point)))
                    .is_some_and(Ordering::is_ge)
            })
        })
}
