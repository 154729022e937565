//! The results of linear algebra.

use std::cmp::Ordering;

use super::{
    det, has_rank_at_least, is_zero_where, permutation, profile, rank, require, require_equal,
    times,
};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::{Matrix, complement};
use crate::ring::matrices::{adjoint, diagonal, identity};
use crate::ring::terms::sign;
use crate::ring::{Field, Ring};

type Entries<K> = Matrix<<K as Ring>::Elem>;

pub(crate) fn inverse<K: Field>(
    field: &K,
    a: &Entries<K>,
    x: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    require(a.rows() == a.cols(), "the input is not square")?;
    require_equal(
        field,
        &times(field, a, x, settings)?,
        &identity(field, a.rows()),
        "A·result is not the identity",
    )
}

pub(crate) fn adjugate<K: Field>(
    field: &K,
    a: &Entries<K>,
    x: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    let size = a.rows();
    let determinant = det(field, a, settings)?;
    let scalar = diagonal(field, a.shape(), &vec![determinant.clone(); size]);
    require_equal(
        field,
        &times(field, a, x, settings)?,
        &scalar,
        "A·result is not det·I",
    )?;
    if !field.is_zero(&determinant) {
        return Ok(());
    }
    // These products leave one scalar free at most, which one nonzero cofactor fixes.
    require_equal(
        field,
        &times(field, x, a, settings)?,
        &scalar,
        "result·A is not zero",
    )?;
    let (rows, cols): (Vec<usize>, Vec<usize>) = profile(field, a, settings)?.0.into_iter().unzip();
    let ([i], [j]) = (&complement(size, &rows)[..], &complement(size, &cols)[..]) else {
        return require(
            is_zero_where(field, x, |_, _| true),
            "every cofactor is zero, but the result is not",
        );
    };
    let minor = det(field, &a.select(&complement(size, &[*i]), &cols), settings)?;
    require(
        field.equal(
            &x[(*j, *i)],
            &if (i + j) % 2 == 1 {
                field.neg(&minor)
            } else {
                minor
            },
        ),
        "a cofactor is wrong",
    )
}

pub(crate) fn echelon<K: Field>(
    field: &K,
    a: &Entries<K>,
    form: &Entries<K>,
    transform: &Entries<K>,
    is_reduced: bool,
    settings: &Settings,
) -> Result<()> {
    let (pivots, minor) = profile(field, a, settings)?;
    let pivot = if is_reduced { field.one() } else { minor };
    require_equal(
        field,
        &times(field, transform, a, settings)?,
        form,
        "transform·A is not the form",
    )?;
    require(
        transform.rows() == transform.cols()
            && has_rank_at_least(field, transform, transform.rows(), settings)?,
        "the transform is singular",
    )?;
    let cols: Vec<usize> = pivots.iter().map(|pivot| pivot.1).collect();
    require_equal(
        field,
        &form.select_cols(&cols),
        &diagonal(field, (a.rows(), cols.len()), &vec![pivot; cols.len()]),
        "the form is not reduced",
    )
}

pub(crate) fn kernel<K: Field>(
    field: &K,
    a: &Entries<K>,
    basis: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    require(
        is_zero_where(field, &times(field, a, basis, settings)?, |_, _| true),
        "a vector is not in the kernel",
    )?;
    require(
        has_rank_at_least(field, basis, basis.cols(), settings)?
            && has_rank_at_least(field, a, a.cols() - basis.cols(), settings)?,
        "the vectors are no basis of the kernel",
    )
}

pub(crate) fn solution<K: Field>(
    field: &K,
    a: &Entries<K>,
    b: &Entries<K>,
    x: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    require_equal(
        field,
        &times(field, a, x, settings)?,
        b,
        "A·result is not the right-hand side",
    )?;
    if rank(field, a, settings)? == a.cols() {
        return Ok(());
    }
    let free = complement(
        a.cols(),
        &profile(field, a, settings)?
            .0
            .iter()
            .map(|pivot| pivot.1)
            .collect::<Vec<_>>(),
    );
    require(
        is_zero_where(field, &x.select_rows(&free), |_, _| true),
        "a free unknown is not 0",
    )
}

fn is_unit_lower<K: Field>(field: &K, l: &Entries<K>) -> bool {
    l.rows() == l.cols()
        && is_zero_where(field, l, |i, j| i < j)
        && (0..l.rows()).all(|i| field.is_one(&l[(i, i)]))
}

pub(crate) fn lup<K: Field>(
    field: &K,
    a: &Entries<K>,
    [p, l, u]: [&Entries<K>; 3],
    settings: &Settings,
) -> Result<()> {
    permutation(field, p)?;
    require(
        is_unit_lower(field, l) && is_zero_where(field, u, |i, j| i > j),
        "L is not unit lower triangular, or U not upper",
    )?;
    require_equal(
        field,
        &times(field, l, u, settings)?,
        &times(field, p, a, settings)?,
        "L·U is not P·A",
    )
}

pub(crate) fn ldlt<K: Field>(
    field: &K,
    a: &Entries<K>,
    [l, d]: [&Entries<K>; 2],
    definite: Option<bool>,
    settings: &Settings,
) -> Result<()> {
    require(
        is_unit_lower(field, l) && is_zero_where(field, d, |i, j| i != j),
        "L is not unit lower triangular, or D not diagonal",
    )?;
    require_equal(
        field,
        &times(
            field,
            &times(field, l, d, settings)?,
            &adjoint(field, l),
            settings,
        )?,
        a,
        "L·D·Lᵀ is not the input",
    )?;
    require_equal(field, &adjoint(field, d), d, "`D` is not real")?;
    let signs: Vec<_> = (0..d.rows()).map(|i| sign(field, &d[(i, i)])).collect();
    let all_positive = signs.iter().all(|&s| s == Some(Ordering::Greater));
    let some_not = signs.iter().flatten().any(|&s| s != Ordering::Greater);
    require(
        definite == (all_positive || some_not).then_some(all_positive),
        "`positive_definite` is wrong",
    )
}

pub(crate) fn pinv<K: Field>(
    field: &K,
    a: &Entries<K>,
    x: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    let ax = times(field, a, x, settings)?;
    let xa = times(field, x, a, settings)?;
    require_equal(field, &times(field, &ax, a, settings)?, a, "A·X·A is not A")?;
    require_equal(field, &times(field, &xa, x, settings)?, x, "X·A·X is not X")?;
    [ax, xa].iter().try_for_each(|projection| {
        require_equal(
            field,
            &adjoint(field, projection),
            projection,
            "A·X or X·A is not Hermitian",
        )
    })
}

pub(crate) fn lstsq<K: Field>(
    field: &K,
    a: &Entries<K>,
    b: &Entries<K>,
    x: &Entries<K>,
    settings: &Settings,
) -> Result<()> {
    let star = adjoint(field, a);
    require_equal(
        field,
        &times(field, &star, &times(field, a, x, settings)?, settings)?,
        &times(field, &star, b, settings)?,
        "the normal equations fail",
    )?;
    require(
        rank(field, &star.beside(x), settings)? == rank(field, a, settings)?,
        "the solution is not of least norm",
    )
}

pub(crate) fn boolean_product<K: Field>(
    field: &K,
    a: &Entries<K>,
    b: &Entries<K>,
    x: &Entries<K>,
) -> Result<()> {
    require(
        a.cols() == b.rows(),
        "the shapes of the factors do not fit together",
    )?;
    let meets =
        |i, j| (0..a.cols()).any(|k| !field.is_zero(&a[(i, k)]) && !field.is_zero(&b[(k, j)]));
    require_equal(
        field,
        x,
        &Matrix::from_fn(a.rows(), b.cols(), |i, j| {
            if meets(i, j) {
                field.one()
            } else {
                field.zero()
            }
        }),
        "the product is wrong",
    )
}
