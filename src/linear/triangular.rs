//! The textbook factorizations LUP and LDLᵀ, which are LDU with its minors divided out.

use std::cmp::Ordering;

use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::ldu::ldu;
use crate::ldu::thin::Thin;
use crate::matrix::{Matrix, completed};
use crate::ring::dense::exact;
use crate::ring::internals::Internals;
use crate::ring::matrices::{divide_all, identity};
use crate::ring::terms::sign;
use crate::ring::{Field, RingMatrix};

/// `P·A = L·U`, with L unit lower triangular and U in row echelon form.
#[derive(Clone, Debug)]
pub struct Lup<K: Field> {
    pub(crate) order: Vec<usize>,
    pub(crate) lower: RingMatrix<K>,
    pub(crate) upper: RingMatrix<K>,
}

impl<K: Field> Lup<K> {
    /// Row k of `P·A` is row `row_order()[k]` of A.
    pub fn row_order(&self) -> &[usize] {
        &self.order
    }

    /// L, m×m.
    pub fn lower(&self) -> &RingMatrix<K> {
        &self.lower
    }

    /// U, m×n.
    pub fn upper(&self) -> &RingMatrix<K> {
        &self.upper
    }
}

/// `A = L·D·L*`, with L unit lower triangular, D diagonal, and L* the conjugate transpose.
#[derive(Clone, Debug)]
pub struct Ldlt<K: Field> {
    pub(crate) lower: RingMatrix<K>,
    diagonal: Vec<K::Elem>,
}

impl<K: Field> Ldlt<K> {
    /// L.
    pub fn lower(&self) -> &RingMatrix<K> {
        &self.lower
    }

    /// The diagonal of D.
    pub fn diagonal(&self) -> &[K::Elem] {
        &self.diagonal
    }

    /// Whether A is positive definite; `None` if that depends on variables or the field has no order.
    pub fn is_positive_definite(&self) -> Option<bool> {
        let signs: Vec<_> = self
            .diagonal
            .iter()
            .map(|d| sign(self.lower.ring(), d))
            .collect();
        if signs
            .iter()
            .flatten()
            .any(|&sign| sign != Ordering::Greater)
        {
            Some(false)
        } else {
            (!signs.contains(&None)).then_some(true)
        }
    }
}

/// The identity, with the columns of L in the places given, each divided by its pivot.
fn unit_lower<K: Field>(
    field: &K,
    thin: &Thin<K::Elem>,
    order: &[usize],
    places: impl Iterator<Item = usize>,
) -> Matrix<K::Elem> {
    let mut lower = identity(field, order.len());
    for (k, place) in places.enumerate() {
        let mut column: Vec<K::Elem> = order.iter().map(|&i| thin.lower[(i, k)].clone()).collect();
        divide_all(field, &mut column, thin.minor(k));
        for (i, value) in column.into_iter().enumerate() {
            lower[(i, place)] = value;
        }
    }
    lower
}

pub(crate) fn lup<K: Field>(field: &K, a: &Matrix<K::Elem>, settings: &Settings) -> Result<Lup<K>> {
    settings.reserve(
        2.0 * (a.rows() as f64).powi(2) * size_of::<K::Elem>() as f64,
        "L",
    )?;
    let thin = ldu(field, a, settings)?.thin;
    let rank = thin.pivots.len();
    let order = completed(a.rows(), &thin.pivot_rows());
    let mut upper = thin
        .upper
        .above(&Matrix::filled(a.rows() - rank, a.cols(), field.zero()));
    for k in 1..rank {
        divide_all(field, upper.row_mut(k), thin.minor(k - 1));
    }
    Ok(Lup {
        lower: RingMatrix::over(field, unit_lower(field, &thin, &order, 0..rank)),
        upper: RingMatrix::over(field, upper),
        order,
    })
}

pub(crate) fn ldlt<K: Field>(
    field: &K,
    a: &Matrix<K::Elem>,
    settings: &Settings,
) -> Result<Ldlt<K>> {
    let size = a.side("ldlt")?;
    field.structure().unwrap_or_default().require_conjugates()?;
    let mut positions = (0..size).flat_map(|i| (0..=i).map(move |j| (i, j)));
    if let Some((i, j)) =
        positions.find(|&(i, j)| !field.equal(&a[(i, j)], &field.conjugate(&a[(j, i)])))
    {
        let i = i + 1;
        let j = j + 1;
        return Err(Error::NoLdlt(format!(
            "the matrix is not symmetric (Hermitian): compare the entries ({i}, {j}) and ({j}, {i})"
        )));
    }
    let thin = ldu(field, a, settings)?.thin;
    if let Some(&(i, j)) = thin.pivots.iter().find(|(i, j)| i != j) {
        return Err(Error::NoLdlt(format!(
            "pivot {} is zero, but its column is not (row {}); `ldu` factors any matrix",
            j + 1,
            i + 1
        )));
    }
    let mut diagonal = vec![field.zero(); size];
    for (k, &(i, _)) in thin.pivots.iter().enumerate() {
        diagonal[i] = exact(field, thin.minor(k), &thin.leading(field, k));
    }
    let lower = unit_lower(
        field,
        &thin,
        &(0..size).collect::<Vec<_>>(),
        thin.pivot_rows().into_iter(),
    );
    Ok(Ldlt {
        lower: RingMatrix::over(field, lower),
        diagonal,
    })
}
