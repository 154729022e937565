//! Algorithms on lists of coefficients, from the constant one up.

use super::internals::Internals;
use super::traits::FastPaths;
use super::{Domain, Euclidean, GcdDomain, Ring, inverse};
use crate::base::tuning::tuning;
pub(crate) use crate::modular::word::kernel::Shifted;

pub(crate) fn trim<R: Ring>(ring: &R, a: &mut Vec<R::Elem>) {
    a.truncate(
        a.iter()
            .rposition(|c| !ring.is_zero(c))
            .map_or(0, |top| top + 1),
    );
}

pub(crate) fn schoolbook<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
    let mut pairs = Vec::new();
    let coefficient = |k: usize| {
        pairs.clear();
        pairs.extend(
            ((k + 1).saturating_sub(b.len())..a.len().min(k + 1)).map(|i| (&a[i], &b[k - i])),
        );
        ring.dot(&pairs)
    };
    (0..a.len() + b.len() - 1).map(coefficient).collect()
}

/// Adds `x^offset·b` to `a`, or subtracts it.
pub(crate) fn accumulate<R: Ring>(
    ring: &R,
    a: &mut Vec<R::Elem>,
    offset: usize,
    b: &[R::Elem],
    subtract: bool,
) {
    if a.len() < offset + b.len() {
        a.resize(offset + b.len(), ring.zero());
    }
    for (a, b) in a[offset..]
        .iter_mut()
        .zip(b)
        .filter(|(_, b)| !ring.is_zero(b))
    {
        *a = if subtract {
            ring.sub(a, b)
        } else {
            ring.add(a, b)
        };
    }
}

/// The product of two nonempty lists.
pub(crate) fn convolve<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
    R::fast_paths()
        .convolve(ring, a, b)
        .unwrap_or_else(|| karatsuba(ring, a, b))
}

/// The sum of such products.
pub(crate) fn convolve_all<R: Ring>(ring: &R, pairs: &[[&[R::Elem]; 2]]) -> Vec<R::Elem> {
    R::fast_paths()
        .convolve_all(ring, pairs)
        .unwrap_or_else(|| sum_of_products(ring, pairs))
}

pub(crate) fn sum_of_products<R: Ring>(ring: &R, pairs: &[[&[R::Elem]; 2]]) -> Vec<R::Elem> {
    let mut products = pairs.iter().map(|[a, b]| convolve(ring, a, b));
    let mut sum = products.next().unwrap_or_default();
    for product in products {
        accumulate(ring, &mut sum, 0, &product, false);
    }
    sum
}

pub(crate) fn karatsuba<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem]) -> Vec<R::Elem> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() < tuning().fast_convolution {
        return schoolbook(ring, short, long);
    }
    let half = long.len().div_ceil(2);
    let (long_low, long_high) = long.split_at(half);
    if short.len() <= half {
        let mut product = convolve(ring, short, long_low);
        accumulate(
            ring,
            &mut product,
            half,
            &convolve(ring, short, long_high),
            false,
        );
        return product;
    }
    let (short_low, short_high) = short.split_at(half);
    let [short_sum, long_sum] =
        [(short_low, short_high), (long_low, long_high)].map(|(low, high)| {
            let mut sum = low.to_vec();
            accumulate(ring, &mut sum, 0, high, false);
            sum
        });
    let mut product = convolve(ring, short_low, long_low);
    let high = convolve(ring, short_high, long_high);
    let mut middle = convolve(ring, &short_sum, &long_sum);
    accumulate(ring, &mut middle, 0, &product, true);
    accumulate(ring, &mut middle, 0, &high, true);
    accumulate(ring, &mut product, half, &middle, false);
    accumulate(ring, &mut product, 2 * half, &high, false);
    product.truncate(a.len() + b.len() - 1);
    product
}

/// The quotient of `a` by a trimmed `b`, leaving the remainder in `a`; `None` if `b` is 0 or a
/// quotient of coefficients does not exist.
pub(crate) fn div_rem<R: Domain>(
    ring: &R,
    a: &mut Vec<R::Elem>,
    b: &[R::Elem],
) -> Option<Vec<R::Elem>> {
    let lead = b.last()?;
    if let Some(quotient) = R::fast_paths().divide_lists(ring, a, b) {
        return Some(quotient);
    }
    let divide = ring.divider(lead);
    let mut quotient = vec![ring.zero(); (a.len() + 1).saturating_sub(b.len())];
    if !quotient.is_empty() {
        divide_in_place(ring, a, b, &mut quotient, &divide)?;
        a.truncate(b.len() - 1);
    }
    trim(ring, a);
    Some(quotient)
}

type Divide<'a, E> = &'a dyn Fn(&E) -> Option<E>;

/// Subtracts `quotient·b` from `a`. Long quotients are found by halves, so that products do the work.
fn divide_in_place<R: Domain>(
    ring: &R,
    a: &mut [R::Elem],
    b: &[R::Elem],
    quotient: &mut [R::Elem],
    divide: Divide<'_, R::Elem>,
) -> Option<()> {
    let count = quotient.len();
    if count.min(b.len()) < tuning().fast_convolution {
        for k in (0..count).rev() {
            if !ring.is_zero(&a[k + b.len() - 1]) {
                quotient[k] = divide(&a[k + b.len() - 1])?;
                ring.subtract_combination(
                    &mut a[k..k + b.len()],
                    &[Shifted {
                        factor: quotient[k].clone(),
                        offset: 0,
                        values: b,
                    }],
                );
            }
        }
    } else if b.len() > count {
        // Only the top of `b` decides the quotient.
        let (low, high) = b.split_at(b.len() - count);
        divide_in_place(ring, &mut a[low.len()..], high, quotient, divide)?;
        for (a, term) in a.iter_mut().zip(convolve(ring, quotient, low)) {
            *a = ring.sub(a, &term);
        }
    } else {
        let (low, high) = quotient.split_at_mut(count / 2);
        divide_in_place(ring, &mut a[low.len()..], b, high, divide)?;
        divide_in_place(ring, a, b, low, divide)?;
    }
    Some(())
}

pub(crate) fn content<'a, R: GcdDomain<Elem: 'a>>(
    ring: &R,
    values: impl IntoIterator<Item = &'a R::Elem>,
) -> R::Elem {
    let mut common = ring.zero();
    for value in values {
        common = ring.gcd(&common, value);
        if ring.is_one(&common) {
            break;
        }
    }
    common
}

/// Divides by the content, and by a unit that puts the last coefficient in normal form.
pub(crate) fn make_primitive<R: GcdDomain>(ring: &R, a: &mut [R::Elem]) -> R::Elem {
    let common = content(ring, a.iter().rev());
    let Some(lead) = a.iter().rfind(|c| !ring.is_zero(c)) else {
        return common;
    };
    let divisor = ring.mul(&common, &ring.unit_part(lead));
    if !ring.is_one(&divisor) {
        let divide = ring.divider(&divisor);
        for c in a.iter_mut() {
            *c = divide(c).expect("the content divides each coefficient");
        }
    }
    common
}

/// The gcd by primitive pseudo-remainders, which over a field is Euclid's algorithm.
pub(crate) fn gcd<R: GcdDomain>(
    ring: &R,
    mut a: Vec<R::Elem>,
    mut b: Vec<R::Elem>,
) -> Vec<R::Elem> {
    if let Some(common) = R::fast_paths().gcd_of_lists(ring, &a, &b) {
        return common;
    }
    let common = ring.gcd(&make_primitive(ring, &mut a), &make_primitive(ring, &mut b));
    while let Some(lead) = b.last() {
        while let Some(offset) = a.len().checked_sub(b.len()) {
            let factor = a[a.len() - 1].clone();
            if !ring.is_one(lead) {
                for c in a.iter_mut() {
                    *c = ring.mul(c, lead);
                }
            }
            ring.subtract_combination(
                &mut a[offset..],
                &[Shifted {
                    factor,
                    offset: 0,
                    values: &b,
                }],
            );
            trim(ring, &mut a);
        }
        make_primitive(ring, &mut a);
        std::mem::swap(&mut a, &mut b);
    }
    a.iter().map(|c| ring.mul(c, &common)).collect()
}

/// `a` divided by its unit part.
pub(crate) fn normal<R: GcdDomain>(ring: &R, a: &R::Elem) -> R::Elem {
    match ring.unit_part(a) {
        unit if ring.is_one(&unit) => a.clone(),
        unit => ring.mul(a, &inverse(ring, &unit)),
    }
}

/// The quotient by a known divisor.
pub(crate) fn exact<R: Domain>(ring: &R, a: &R::Elem, divisor: &R::Elem) -> R::Elem {
    if ring.is_one(divisor) {
        a.clone()
    } else {
        ring.divide(a, divisor).expect("the division is exact")
    }
}

/// What is left of `a` by a modulus, which may be 0.
pub(crate) fn remainder<R: Euclidean>(ring: &R, a: &R::Elem, modulus: &R::Elem) -> R::Elem {
    ring.div_rem(a, modulus)
        .map_or_else(|| a.clone(), |(_, remainder)| remainder)
}

pub(crate) fn lcm<R: GcdDomain>(ring: &R, a: &R::Elem, b: &R::Elem) -> R::Elem {
    if ring.is_one(a) || ring.equal(a, b) {
        b.clone()
    } else {
        ring.mul(a, &exact(ring, b, &ring.gcd(a, b)))
    }
}
