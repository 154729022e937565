//! `+`, `-` and `*` on typed matrices.

use std::ops::{Add, Mul, Neg, Sub};

use crate::base::error::{Error, Result};
use crate::matrix::{Matrix, View};
use crate::ring::admission::admitted;
use crate::ring::{Domain, Ring, RingMatrix, matrices};

type Entries<R> = Matrix<<R as Ring>::Elem>;
type Entrywise<R> = fn(&R, View<'_, <R as Ring>::Elem>, View<'_, <R as Ring>::Elem>) -> Entries<R>;

fn entrywise<R: Ring>(
    a: &RingMatrix<R>,
    b: &RingMatrix<R>,
    combine: Entrywise<R>,
) -> Result<RingMatrix<R>> {
    if a.shape() != b.shape() {
        return Err(Error::Shape(format!(
            "a {}×{} matrix and a {}×{} matrix cannot be added or subtracted",
            a.rows(),
            a.cols(),
            b.rows(),
            b.cols()
        )));
    }
    let ring = a.ring();
    let a = admitted(ring, a)?;
    let b = admitted(ring, b)?;
    Ok(RingMatrix::over(ring, combine(ring, a.view(), b.view())))
}

impl<R: Ring> Add for &RingMatrix<R> {
    type Output = Result<RingMatrix<R>>;

    fn add(self, other: Self) -> Self::Output {
        entrywise(self, other, matrices::add)
    }
}

impl<R: Ring> Sub for &RingMatrix<R> {
    type Output = Result<RingMatrix<R>>;

    fn sub(self, other: Self) -> Self::Output {
        entrywise(self, other, matrices::sub)
    }
}

impl<R: Domain> Mul for &RingMatrix<R> {
    type Output = Result<RingMatrix<R>>;

    fn mul(self, other: Self) -> Self::Output {
        RingMatrix::mul(self, other)
    }
}

impl<R: Ring> Neg for &RingMatrix<R> {
    type Output = RingMatrix<R>;

    fn neg(self) -> RingMatrix<R> {
        RingMatrix::over(self.ring(), self.map(|entry| self.ring().neg(entry)))
    }
}
