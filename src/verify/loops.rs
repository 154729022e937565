//! Birkhoff and Wiener–Hopf factorizations, in the order minus–plus.

use std::cmp::Ordering;

use super::{det, require, require_equal, residual, times};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::on_circle::{Zeros, one_sided};
use crate::ring::dense::normal;
use crate::ring::terms::sign;
use crate::ring::transfer::{Poly, over_one_denominator};
use crate::ring::{Field, Fraction, Fractions, Polynomial, Polynomials, Ring};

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
            Self::Inside(radius) => is_one_sided(ring, &ring.dilate(f, radius), true, settings)?,
            Self::Outside(radius) => is_one_sided(ring, &ring.dilate(f, radius), false, settings)?,
        })
    }
}

/// Balls decide, but for zeros on the unit circle or very near it.
pub(super) fn is_one_sided<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    inside: bool,
    settings: &Settings,
) -> Result<bool> {
    match one_sided(ring, f, inside, settings)? {
        Zeros::OnThatSide(_) => Ok(true),
        Zeros::NotAll => Ok(false),
        Zeros::Undecided if inside => has_all_zeros_inside(ring, f, settings),
        Zeros::Undecided => has_all_zeros_inside(ring, &ring.reflect(f), settings),
    }
}

/// The Schur–Cohn test for the open unit disk, exactly.
fn has_all_zeros_inside<K: Field>(
    ring: &Polynomials<K>,
    f: &Poly<K>,
    settings: &Settings,
) -> Result<bool> {
    let field = ring.coefficient_ring();
    let mut f = normal(ring, f);
    while f.0.len() > 1 {
        settings.check_cancelled()?;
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
        "`indices` do not decrease",
    )?;
    let [(n, q), (minus, a), (plus, b)] =
        [m, &claim.minus, &claim.plus].map(|matrix| over_one_denominator(functions, matrix));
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
            let scaled = |f: &Poly<K>| ring.dilate(f, radius);
            let errors: Vec<Poly<K>> = found
                .entries()
                .iter()
                .zip(expected.entries())
                .map(|(x, y)| scaled(&ring.sub(x, y)))
                .collect();
            let denominators = [&ring.mul(&a, &z(0)), &b, &q].map(scaled);
            let holds = residual::is_within(ring, &errors, &denominators, bound, settings)?;
            require(holds, "the error of the product passes `residual`")?;
        }
        _ => require(false, "approximate factors need a finite radius")?,
    }
    let [inner, outer] = &claim.regions;
    let complaint = "a factor or its inverse has a pole on its own side of the circle";
    require(
        inner.holds_zeros(ring, &a, settings)? && outer.holds_zeros(ring, &b, settings)?,
        complaint,
    )?;
    if let [Region::AtZero, Region::Nowhere] = claim.regions {
        // The determinants of the factors divide that of M, which has shorter coefficients. If it is c·z^Σk, they are
        // monomials, and constant since M₋ is regular at ∞.
        let determinant = det(ring, &n, settings)?;
        let degree = determinant.0.len() as i64 - 1 - size as i64 * (q.0.len() as i64 - 1);
        return require(
            inner.holds_zeros(ring, &determinant, settings)?
                && degree == indices.iter().sum::<i64>(),
            complaint,
        );
    }
    for (numerator, region) in [(&minus, inner), (&plus, outer)] {
        require(
            region.holds_zeros(ring, &det(ring, numerator, settings)?, settings)?,
            complaint,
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
        "`minus` has a pole at infinity",
    )?;
    let pivots: Vec<usize> = (0..size)
        .filter_map(|j| (0..size).find(|&i| degree(i, j) == Some(0)))
        .collect();
    require(pivots.len() == size, "`minus` is singular at infinity")?;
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
    require((0..size).all(is_normal), "`minus` is not in normal form")
}
