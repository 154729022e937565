//! The questions that a computed [`Ldu`] answers without factoring again.

use super::det::from_last_minor;
use super::reduce::Reduced;
use super::solve::{check_heights, particular};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::ldu::Ldu;
use crate::matrix::Matrix;
use crate::ring::admission::admitted;
use crate::ring::{Domain, RingMatrix};

impl<R: Domain> Ldu<R> {
    /// The determinant of A.
    ///
    /// # Errors
    /// [`Error::Shape`] unless A is square.
    pub fn det(&self) -> Result<R::Elem> {
        match self.shape() {
            (m, n) if m == n => Ok(from_last_minor(
                &self.ring,
                n,
                (
                    self.thin.pivots.clone(),
                    self.thin.leading(&self.ring, self.rank()),
                ),
            )),
            (m, n) => Err(Error::Shape(format!(
                "det needs a square matrix, but this one is {m}×{n}"
            ))),
        }
    }

    /// The solution of `A·X = B` whose free unknowns are 0.
    ///
    /// # Errors
    /// [`Error::Shape`] if B has another number of rows, [`Error::Inconsistent`] if there is no
    /// solution, and [`Error::NotInRing`] if this one needs fractions that the ring lacks.
    pub fn solve(&self, b: &Matrix<R::Elem>) -> Result<RingMatrix<R>> {
        check_heights("solve", self.shape(), b.shape())?;
        let reduced = Reduced::from_factors(
            &self.ring,
            &self.thin,
            &*admitted(&self.ring, b)?,
            &Settings::new(),
        )?;
        Ok(RingMatrix::over(
            &self.ring,
            particular(&self.ring, reduced, self.shape().1)?,
        ))
    }

    /// A basis of the kernel of A, as columns of r×r minors. [`kernel`](crate::kernel) also removes
    /// their common factors.
    pub fn kernel(&self) -> RingMatrix<R> {
        let none = Matrix::from_vec(self.shape().0, 0, Vec::new());
        let (_, cols) = self.shape();
        let reduced = Reduced::from_factors(&self.ring, &self.thin, &none, &Settings::new())
            .expect("nothing can cancel this");
        RingMatrix::over(
            &self.ring,
            reduced.kernel_rows(&self.ring, cols).transpose(),
        )
    }
}
