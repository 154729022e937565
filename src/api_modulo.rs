//! The operations over Z/N, which is no domain.

use std::borrow::Cow;

use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::forms::{RowForm, Smith, modulo};
use crate::linear;
use crate::matrix::Matrix;
use crate::ring::admission::admitted;
use crate::ring::{IntegersModulo, Polynomial, Ring, RingMatrix, ZZ};

type Entries = Matrix<Integer>;

/// The entries of a matrix may be any integers. Each operation fails with [`Error::Shape`](crate::Error::Shape) where
/// the one over a domain does, and with [`Error::Limit`](crate::Error::Limit) past the memory limit.
#[allow(clippy::missing_errors_doc, reason = "they are the same for all")]
impl IntegersModulo {
    fn residues<'a>(&self, a: &'a Entries) -> Result<Cow<'a, Entries>> {
        admitted(self, a)
    }

    fn reduced(&self, a: Entries) -> RingMatrix<Self> {
        RingMatrix::over(self, a.map_into(|entry| self.integer(entry)))
    }

    /// The determinant.
    pub fn det(&self, a: &Entries) -> Result<Integer> {
        modulo::det(self, &*self.residues(a)?, &Settings::new())
    }

    /// The characteristic polynomial `det(t·I − A)`.
    pub fn charpoly(&self, a: &Entries) -> Result<Polynomial<Integer>> {
        let over_integers = linear::charpoly(&ZZ, &*self.residues(a)?, &Settings::new())?;
        Ok(Polynomial(
            over_integers
                .0
                .into_iter()
                .map(|c| self.integer(c))
                .collect(),
        ))
    }

    /// The adjugate.
    pub fn adjugate(&self, a: &Entries) -> Result<RingMatrix<Self>> {
        Ok(self.reduced(linear::adjugate(
            &ZZ,
            &*self.residues(a)?,
            &Settings::new(),
        )?))
    }

    /// `A·B`.
    pub fn product(&self, a: &Entries, b: &Entries) -> Result<RingMatrix<Self>> {
        Ok(self.reduced(linear::mul(
            &ZZ,
            &*self.residues(a)?,
            &*self.residues(b)?,
            &Settings::new(),
        )?))
    }

    /// The inverse, or [`Error::NotInvertible`](crate::Error::NotInvertible) unless the determinant is a unit.
    pub fn inverse(&self, a: &Entries) -> Result<RingMatrix<Self>> {
        Ok(self.reduced(modulo::inverse(
            self,
            &*self.residues(a)?,
            &Settings::new(),
        )?))
    }

    /// The Howell form of the right kernel, as columns.
    pub fn kernel(&self, a: &Entries) -> Result<RingMatrix<Self>> {
        Ok(self.reduced(modulo::kernel(self, &*self.residues(a)?, &Settings::new())?))
    }

    /// The solution of `A·X = B` that is reduced by the kernel, or [`Error::Inconsistent`](crate::Error::Inconsistent).
    pub fn solve(&self, a: &Entries, b: &Entries) -> Result<RingMatrix<Self>> {
        let [solution, _] = modulo::solve(
            self,
            &*self.residues(a)?,
            &*self.residues(b)?,
            &Settings::new(),
        )?;
        Ok(self.reduced(solution))
    }

    /// The Howell form and a transform. If the form needs more rows than A has, the transform has as many.
    pub fn howell(&self, a: &Entries) -> Result<RowForm<Self>> {
        modulo::howell(self, &*self.residues(a)?, true, &Settings::new())
    }

    /// The Smith form, whose entries divide N or are 0, and both transforms.
    pub fn smith(&self, a: &Entries) -> Result<Smith<Self>> {
        modulo::smith(self, &*self.residues(a)?, true, &Settings::new())
    }
}
