//! Matrices of rational functions in one variable.

use super::{Field, Fraction, Fractions, Polynomial, Polynomials, Ring};
use crate::matrix::Matrix;

pub(crate) type Poly<K> = Polynomial<<K as Ring>::Elem>;
pub(crate) type Function<K> = Fraction<Poly<K>>;
pub(crate) type Functions<K> = Fractions<Polynomials<K>>;

/// N and the least monic q with `A = N/q`.
pub(crate) fn over_one_denominator<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
) -> (Matrix<Poly<K>>, Poly<K>) {
    let (entries, denominator) = field.clear(a.entries());
    (Matrix::from_vec(a.rows(), a.cols(), entries), denominator)
}

/// The same for each row by itself.
pub(crate) fn over_row_denominators<K: Field>(
    field: &Functions<K>,
    a: &Matrix<Function<K>>,
) -> (Matrix<Poly<K>>, Vec<Poly<K>>) {
    let (rows, denominators): (Vec<_>, Vec<_>) =
        (0..a.rows()).map(|i| field.clear(a.row(i))).unzip();
    (
        Matrix::from_vec(a.rows(), a.cols(), rows.concat()),
        denominators,
    )
}

/// For a denominator that is not 0.
pub(crate) fn quotient<K: Field>(
    field: &Functions<K>,
    numerator: &Poly<K>,
    denominator: &Poly<K>,
) -> Function<K> {
    field
        .fraction(numerator, denominator)
        .expect("a denominator is not 0")
}

/// The degree of a polynomial, and 0 for 0.
pub(crate) fn degree<E>(f: &Polynomial<E>) -> usize {
    f.degree().unwrap_or(0)
}

pub(crate) fn highest_degree<E>(polynomials: &[Polynomial<E>]) -> usize {
    polynomials.iter().map(degree).max().unwrap_or(0)
}

pub(crate) fn column_degrees<E>(a: &Matrix<Polynomial<E>>) -> Vec<usize> {
    let of_column = |j: usize| (0..a.rows()).map(|i| degree(&a[(i, j)])).max();
    (0..a.cols()).map(|j| of_column(j).unwrap_or(0)).collect()
}

/// The conjugate of f at `1/z`, which on the unit circle is the conjugate of its value.
pub(crate) fn mirrored_in_circle<K: Field>(field: &Functions<K>, f: &Function<K>) -> Function<K> {
    let ring = field.base();
    let one = ring.one();
    let denominator = f.denominator().unwrap_or(&one);
    let highest = degree(&f.numerator).max(degree(denominator));
    let [above, below] = [&f.numerator, denominator].map(|part| ring.reflect_within(part, highest));
    quotient(field, &above, &below)
}

/// The conjugate of f at `−s`, which on the imaginary axis is the conjugate of its value.
pub(crate) fn mirrored_in_axis<K: Field>(field: &Functions<K>, f: &Function<K>) -> Function<K> {
    let ring = field.base();
    let one = ring.one();
    let minus_one = ring.coefficient_ring().integer((-1).into());
    let [above, below] = [&f.numerator, f.denominator().unwrap_or(&one)]
        .map(|part| ring.dilate(&ring.conjugate(part), &minus_one));
    quotient(field, &above, &below)
}
