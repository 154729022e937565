//! The values that a result is made of.

use std::sync::Arc;

use super::any_matrix::AnyMatrix;
use super::carrier::{Carrier, each};
use crate::matrix::Matrix;
use crate::ring::Ring;

/// A matrix that can be printed without being built.
pub(crate) trait Table: Send + Sync {
    fn shape(&self) -> (usize, usize);
    /// Appends an entry in the plain syntax.
    fn write(&self, i: usize, j: usize, out: &mut String);
    fn to_matrix(&self) -> AnyMatrix;
}

impl Table for AnyMatrix {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        each!(&*self.0, a => a.ring().write(&a[(i, j)], out));
    }

    fn to_matrix(&self) -> AnyMatrix {
        self.clone()
    }
}

/// One part of a [`Report`](crate::Report).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// A matrix.
    Matrix(AnyMatrix),
    /// An element of the ring, as a 1×1 matrix.
    Element(AnyMatrix),
    /// A list of elements, as a matrix of one row.
    Elements(AnyMatrix),
    /// A count or an index.
    Number(i64),
    /// A list of numbers, such as partial indices.
    Numbers(Vec<i64>),
    /// Rows or columns, counted from 0.
    Lines(Vec<usize>),
    /// Pairs of a row and a column, counted from 0.
    Positions(Vec<(usize, usize)>),
    /// Yes or no; `None` if that is not decided.
    Flag(Option<bool>),
    /// A name, or a description of one or more lines.
    Text(String),
}

#[derive(Clone)]
pub(crate) enum Part {
    Table(Arc<dyn Table>),
    /// Anything but a matrix.
    Plain(Value),
}

impl Value {
    pub(crate) fn matrix<F: Carrier>(field: &F, matrix: Matrix<F::Elem>) -> Self {
        Self::Matrix(AnyMatrix::over(field, matrix))
    }

    pub(crate) fn element<F: Carrier>(field: &F, value: F::Elem) -> Self {
        Self::Element(AnyMatrix::list(field, vec![value]))
    }
}
