//! Matrix arithmetic in any ring: sums, and the classical and Strassen–Winograd products.

use std::sync::atomic::{AtomicBool, Ordering};

use super::dense::exact;
use super::internals::Internals;
use super::traits::FastPaths;
use super::{Domain, GcdDomain, Quotients, Ring};
use crate::base::parallel;
use crate::base::tuning::tuning;
use crate::matrix::{Matrix, View, is_odd};

/// The mean weight of a few of the values.
pub(crate) fn typical_weight<R: Ring>(ring: &R, values: &[R::Elem]) -> usize {
    let sample = values.iter().step_by((values.len() / 7) | 1);
    sample
        .clone()
        .map(|value| ring.weight(value))
        .sum::<usize>()
        / sample.len().max(1)
}

pub(crate) fn total_weight<R: Ring>(ring: &R, values: &[R::Elem]) -> usize {
    values.iter().map(|value| ring.weight(value)).sum()
}

/// Whether `count` products of elements of this weight are worth more than one thread.
pub(crate) fn is_heavy(count: usize, weight: usize) -> bool {
    count
        .saturating_mul(weight)
        .saturating_mul(weight.div_ceil(4))
        > tuning().threaded_ring_work
}

pub(crate) type Update<'a, E> = &'a (dyn Fn(&E) -> Option<E> + Sync);

/// Replaces each value by `f` of it, and fails if `f` does.
pub(crate) fn update_all<R: Ring>(
    ring: &R,
    values: &mut [R::Elem],
    f: Update<'_, R::Elem>,
) -> Option<()> {
    let failed = AtomicBool::new(false);
    let wide = is_heavy(values.len(), typical_weight(ring, values));
    parallel::chunks(values, values.len().div_ceil(64), wide, &|_, values| {
        for value in values {
            match f(value) {
                Some(new) => *value = new,
                None => return failed.store(true, Ordering::Relaxed),
            }
        }
    });
    (!failed.into_inner()).then_some(())
}

/// Divides all `values` by `b`, and fails unless that is exact.
pub(crate) fn divide_all<R: Domain>(ring: &R, values: &mut [R::Elem], b: &R::Elem) -> Option<()> {
    divide_with_witnesses(ring, values, b, &[])
}

/// The same, with the `witnesses` of [`FastPaths::divide_all`].
pub(crate) fn divide_with_witnesses<R: Domain>(
    ring: &R,
    values: &mut [R::Elem],
    b: &R::Elem,
    witnesses: &[usize],
) -> Option<()> {
    if ring.is_one(b) {
        return Some(());
    }
    if let Some(is_exact) = R::fast_paths().divide_all(ring, values, b, witnesses) {
        return is_exact.then_some(());
    }
    let divide = ring.divider(b);
    update_all(ring, values, &|value| divide(value))
}

/// Divides a matrix whose 2×2 minors are all multiples of `b`, as those of an adjugate are of the determinant.
///
/// A prime that divides `b` and the entry (i, j) divides `a[i][l]·a[k][j]` too. So one row and one column without a
/// zero are witnesses for all entries.
pub(crate) fn divide_minors<R: Domain>(
    ring: &R,
    a: &mut Matrix<R::Elem>,
    b: &R::Elem,
) -> Option<()> {
    let (rows, cols) = a.shape();
    let mut witnesses = Vec::new();
    if rows > 2 && cols > 2 && !ring.is_one(b) {
        let row = (0..rows).find(|&i| (0..cols).all(|j| !ring.is_zero(&a[(i, j)])));
        let col = (0..cols).find(|&j| (0..rows).all(|i| !ring.is_zero(&a[(i, j)])));
        if let Some((k, l)) = row.zip(col) {
            witnesses.extend((0..cols).map(|j| k * cols + j));
            witnesses.extend((0..rows).filter(|&i| i != k).map(|i| i * cols + l));
        }
    }
    divide_with_witnesses(ring, a.entries_mut(), b, &witnesses)
}

type BaseElem<Q> = <<Q as Quotients>::Base as Ring>::Elem;

/// The numerators over the least common denominator, and that denominator.
pub(crate) fn clear_denominators<'a, Q: Quotients<Elem: 'a>>(
    ring: &Q,
    values: impl Iterator<Item = &'a Q::Elem> + Clone,
) -> (Vec<BaseElem<Q>>, BaseElem<Q>) {
    let base = ring.base_ring();
    let denominators: Vec<_> = values
        .clone()
        .map(|value| ring.denominator(value))
        .collect();
    let mut common = base.one();
    for denominator in denominators.iter().flatten() {
        let shared = base.gcd(&common, denominator);
        if !base.equal(&shared, denominator) {
            common = base.mul(&common, &exact(base, denominator, &shared));
        }
    }
    let mut cleared = Vec::with_capacity(denominators.len());
    for (value, denominator) in values.zip(&denominators) {
        let numerator = ring.numerator(value);
        cleared.push(match denominator {
            Some(denominator) => base.mul(&numerator, &exact(base, &common, denominator)),
            None if base.is_one(&common) => numerator,
            None => base.mul(&numerator, &common),
        });
    }
    (cleared, common)
}

pub(crate) fn diagonal<R: Ring>(
    ring: &R,
    shape: (usize, usize),
    values: &[R::Elem],
) -> Matrix<R::Elem> {
    Matrix::from_fn(shape.0, shape.1, |i, j| {
        values
            .get(i)
            .filter(|_| i == j)
            .map_or_else(|| ring.zero(), Clone::clone)
    })
}

pub(crate) fn identity<R: Ring>(ring: &R, size: usize) -> Matrix<R::Elem> {
    diagonal(ring, (size, size), &vec![ring.one(); size])
}

/// The matrix with a 1 at `(k, order[k])` for each k.
pub(crate) fn permutation<R: Ring>(ring: &R, order: &[usize]) -> Matrix<R::Elem> {
    identity(ring, order.len()).select_rows(order)
}

/// `value` with the sign of the permutation.
pub(crate) fn signed<R: Ring>(ring: &R, value: R::Elem, permutation: &[usize]) -> R::Elem {
    if is_odd(permutation) {
        ring.neg(&value)
    } else {
        value
    }
}

pub(crate) fn equal<R: Ring>(ring: &R, a: &Matrix<R::Elem>, b: &Matrix<R::Elem>) -> bool {
    a.shape() == b.shape()
        && a.entries()
            .iter()
            .zip(b.entries())
            .all(|(a, b)| ring.equal(a, b))
}

pub(crate) fn is_identity<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> bool {
    equal(ring, a, &identity(ring, a.rows()))
}

/// The conjugate transpose.
pub(crate) fn adjoint<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Matrix<R::Elem> {
    Matrix::from_fn(a.cols(), a.rows(), |i, j| ring.conjugate(&a[(j, i)]))
}

/// `a` divided by a known divisor of its entries.
pub(crate) fn divided<R: Domain>(
    ring: &R,
    mut a: Matrix<R::Elem>,
    divisor: &R::Elem,
) -> Matrix<R::Elem> {
    if !ring.is_one(divisor) {
        divide_all(ring, a.entries_mut(), divisor).expect("the division is exact");
    }
    a
}

pub(crate) fn add<R: Ring>(
    ring: &R,
    a: View<'_, R::Elem>,
    b: View<'_, R::Elem>,
) -> Matrix<R::Elem> {
    Matrix::from_fn(a.rows, a.cols, |i, j| ring.add(a.at(i, j), b.at(i, j)))
}

pub(crate) fn sub<R: Ring>(
    ring: &R,
    a: View<'_, R::Elem>,
    b: View<'_, R::Elem>,
) -> Matrix<R::Elem> {
    Matrix::from_fn(a.rows, a.cols, |i, j| ring.sub(a.at(i, j), b.at(i, j)))
}

/// The matrix of four blocks, given by rows.
pub(crate) fn from_blocks<T: Clone>([a, b, c, d]: [&Matrix<T>; 4]) -> Matrix<T> {
    a.beside(b).above(&c.beside(d))
}

pub(crate) fn classical<R: Ring>(
    ring: &R,
    a: View<'_, R::Elem>,
    b: View<'_, R::Elem>,
) -> Matrix<R::Elem> {
    let weight = if a.rows * a.cols * b.cols == 0 {
        0
    } else {
        ring.weight(a.at(a.rows - 1, 0))
            .max(ring.weight(b.at(0, b.cols - 1)))
    };
    Matrix::from_fn_parallel(
        a.rows,
        b.cols,
        is_heavy(a.rows * a.cols * b.cols, weight),
        &|i, j| {
            let pairs = (0..a.cols)
                .map(|k| (a.at(i, k), b.at(k, j)))
                .filter(|(a, b)| !ring.is_zero(a) && !ring.is_zero(b));
            ring.dot(&pairs.collect::<smallvec::SmallVec<[_; 32]>>())
        },
    )
}

/// Whether more than half of the entries are zero.
pub(crate) fn is_sparse<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> bool {
    2 * a
        .entries()
        .iter()
        .filter(|entry| ring.is_zero(entry))
        .count()
        > a.entries().len()
}

/// The product by ring operations alone.
pub(crate) fn multiply<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    b: &Matrix<R::Elem>,
) -> Matrix<R::Elem> {
    // Sums of blocks would fill a sparse factor in.

    strassen(
        ring,
        a.view(),
        b.view(),
        if is_sparse(ring, a) || is_sparse(ring, b) {
            usize::MAX
        } else {
            tuning().strassen_side
        },
    )
}

/// Winograd's form of Strassen's product, while all sides reach `cutoff`. An odd row or column is
/// peeled off and multiplied classically.
pub(crate) fn strassen<R: Ring>(
    ring: &R,
    a: View<'_, R::Elem>,
    b: View<'_, R::Elem>,
    cutoff: usize,
) -> Matrix<R::Elem> {
    if a.rows.min(a.cols).min(b.cols) < cutoff.max(2) {
        return classical(ring, a, b);
    }
    let m = a.rows / 2;
    let k = a.cols / 2;
    let n = b.cols / 2;
    let [a11, a12, a21, a22] = a.block(0..2 * m, 0..2 * k).split(m, k);
    let [b11, b12, b21, b22] = b.block(0..2 * k, 0..2 * n).split(k, n);
    let s1 = add(ring, a21, a22);
    let t1 = sub(ring, b12, b11);
    let s2 = sub(ring, s1.view(), a11);
    let t2 = sub(ring, b22, t1.view());
    let s3 = sub(ring, a11, a21);
    let t3 = sub(ring, b22, b12);
    let s4 = sub(ring, a12, s2.view());
    let t4 = sub(ring, t2.view(), b21);
    let factors = [
        (a11, b11),
        (a12, b21),
        (s4.view(), b22),
        (a22, t4.view()),
        (s1.view(), t1.view()),
        (s2.view(), t2.view()),
        (s3.view(), t3.view()),
    ];
    let p = parallel::map(7, true, &|t| {
        strassen(ring, factors[t].0, factors[t].1, cutoff)
    });
    let plus = |x: &Matrix<_>, y: &Matrix<_>| add(ring, x.view(), y.view());
    let u2 = plus(&p[0], &p[5]);
    let u3 = plus(&u2, &p[6]);
    let u4 = plus(&u2, &p[4]);
    let mut even = from_blocks([
        &plus(&p[0], &p[1]),
        &plus(&u4, &p[2]),
        &sub(ring, u3.view(), p[3].view()),
        &plus(&u3, &p[4]),
    ]);
    if a.cols > 2 * k {
        even = plus(
            &even,
            &classical(
                ring,
                a.block(0..2 * m, 2 * k..a.cols),
                b.block(2 * k..a.cols, 0..2 * n),
            ),
        );
    }
    let last_column = classical(
        ring,
        a.block(0..2 * m, 0..a.cols),
        b.block(0..a.cols, 2 * n..b.cols),
    );
    even.beside(&last_column)
        .above(&classical(ring, a.block(2 * m..a.rows, 0..a.cols), b))
}
