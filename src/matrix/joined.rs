//! Two matrices taken as one, without a copy.

use std::borrow::Cow;

use super::Matrix;

/// What is joined to the first matrix.
pub enum Joint<'a, T> {
    Nothing,
    Beside(&'a Matrix<T>),
    /// With these for 0 and 1.
    BesideIdentity(&'a [T; 2]),
    AboveTransposeOf(&'a Matrix<T>),
}

pub struct Joined<'a, T> {
    pub first: &'a Matrix<T>,
    pub joint: Joint<'a, T>,
}

impl<'a, T> Joined<'a, T> {
    pub fn of(first: &'a Matrix<T>) -> Self {
        Self {
            first,
            joint: Joint::Nothing,
        }
    }

    pub fn shape(&self) -> (usize, usize) {
        let (rows, cols) = self.first.shape();
        match self.joint {
            Joint::Nothing => (rows, cols),
            Joint::Beside(b) => (rows, cols + b.cols()),
            Joint::BesideIdentity(_) => (rows, cols + rows),
            Joint::AboveTransposeOf(b) => (rows + b.cols(), cols),
        }
    }

    pub fn second(&self) -> Option<&'a Matrix<T>> {
        match self.joint {
            Joint::Beside(b) | Joint::AboveTransposeOf(b) => Some(b),
            Joint::Nothing | Joint::BesideIdentity(_) => None,
        }
    }

    #[inline]
    pub fn at(&self, i: usize, j: usize) -> &'a T {
        let (rows, cols) = self.first.shape();
        match self.joint {
            Joint::Beside(b) if j >= cols => &b[(i, j - cols)],
            Joint::BesideIdentity(values) if j >= cols => &values[usize::from(i == j - cols)],
            Joint::AboveTransposeOf(b) if i >= rows => &b[(j, i - rows)],
            _ => &self.first[(i, j)],
        }
    }

    /// Gives `work` the same two matrices with each entry mapped.
    pub fn with_mapped<U, V>(
        &self,
        f: impl Fn(&T) -> U,
        work: impl FnOnce(&Joined<'_, U>) -> V,
    ) -> V {
        let (second, constants);
        let joint = match self.joint {
            Joint::Nothing => Joint::Nothing,
            Joint::Beside(b) => {
                second = b.map(&f);
                Joint::Beside(&second)
            }
            Joint::BesideIdentity(values) => {
                constants = values.each_ref().map(&f);
                Joint::BesideIdentity(&constants)
            }
            Joint::AboveTransposeOf(b) => {
                second = b.map(&f);
                Joint::AboveTransposeOf(&second)
            }
        };
        work(&Joined {
            first: &self.first.map(&f),
            joint,
        })
    }

    pub fn whole(&self) -> Cow<'a, Matrix<T>>
    where
        T: Clone,
    {
        let (rows, cols) = self.shape();
        if (rows, cols) == self.first.shape() {
            return Cow::Borrowed(self.first);
        }
        Cow::Owned(Matrix::from_fn(rows, cols, |i, j| self.at(i, j).clone()))
    }
}
