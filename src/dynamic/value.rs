//! The values that a result is made of.

use std::borrow::Cow;
use std::sync::Arc;

use super::any_matrix::AnyMatrix;
use super::carrier::{Carrier, each, parts_of};
use super::factors::Factors;
use crate::matrix::Matrix;
use crate::matrix::layout::Position;

/// A matrix that can be printed without being built.
pub(crate) trait Table: Send + Sync {
    fn shape(&self) -> (usize, usize);
    /// Appends an entry in the plain syntax.
    fn write(&self, i: usize, j: usize, out: &mut String);
    /// The same, with a quotient scaled so that its coefficients are decimal fractions of a natural size.
    fn write_scaled(&self, i: usize, j: usize, out: &mut String) {
        self.write(i, j, out);
    }

    fn to_matrix(&self) -> AnyMatrix;

    fn factors(&self) -> Option<&Factors> {
        None
    }

    /// Whether it stores its nonzero entries alone.
    fn is_sparse(&self) -> bool {
        false
    }

    /// Those of the nonzero entries, row after row.
    fn positions(&self) -> Cow<'_, [Position]> {
        let (rows, cols) = self.shape();
        let mut positions = Vec::new();
        let mut text = String::new();
        for i in 0..rows {
            for j in 0..cols {
                text.clear();
                self.write(i, j, &mut text);
                if text != "0" {
                    positions.push((i, j));
                }
            }
        }
        positions.into()
    }

    /// Whether the entries are rounded, so that every format writes them as decimals.
    fn is_rounded(&self) -> bool {
        false
    }
}

impl Table for Factors {
    fn shape(&self) -> (usize, usize) {
        self.powers().shape()
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        out.extend(self.entry_text(i, j));
    }

    fn to_matrix(&self) -> AnyMatrix {
        self.expanded()
    }

    fn factors(&self) -> Option<&Factors> {
        Some(self)
    }
}

/// Decimal fractions that stand for numbers near them.
pub(crate) struct Rounded(pub AnyMatrix);

impl Table for Rounded {
    fn shape(&self) -> (usize, usize) {
        self.0.shape()
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        self.0.write(i, j, out);
    }

    fn to_matrix(&self) -> AnyMatrix {
        self.0.clone()
    }

    fn is_rounded(&self) -> bool {
        true
    }
}

impl Table for AnyMatrix {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn write(&self, i: usize, j: usize, out: &mut String) {
        self.write_entry(i, j, out);
    }

    fn is_sparse(&self) -> bool {
        self.is_sparse()
    }

    fn positions(&self) -> Cow<'_, [Position]> {
        self.positions()
    }

    fn write_scaled(&self, i: usize, j: usize, out: &mut String) {
        let parts = self
            .stored_place(i, j)
            .map(|place| each!(&*self.stored, a => parts_of(a.ring(), &a[place])));
        match parts.filter(|parts| parts.denominator.is_some()) {
            Some(parts) => parts.write_in_decimals(&self.structure(), out),
            None => self.write(i, j, out),
        }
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
    /// Lists of numbers, such as the sizes of Jordan blocks.
    Lists(Vec<Vec<i64>>),
    /// A list of matrices, such as the factors of a product.
    Matrices(Vec<AnyMatrix>),
    /// Distinct elements, as a matrix of one row, and how often each occurs.
    Counted(AnyMatrix, Vec<usize>),
}

#[derive(Clone)]
pub(crate) enum Part {
    Table(Arc<dyn Table>),
    /// The entry of a 1×1 table.
    Element(Arc<dyn Table>),
    /// The entries of one row.
    Elements(Arc<dyn Table>),
    Tables(Vec<Arc<dyn Table>>),
    /// The entries of one row, each with a count.
    Counted(Arc<dyn Table>, Vec<usize>),
    /// What has no elements of the ring.
    Plain(Value),
}

impl From<Value> for Part {
    fn from(value: Value) -> Self {
        match value {
            Value::Matrix(a) => Self::Table(Arc::new(a)),
            Value::Element(a) => Self::Element(Arc::new(a)),
            Value::Elements(a) => Self::Elements(Arc::new(a)),
            Value::Matrices(list) => {
                Self::Tables(list.into_iter().map(|a| Arc::new(a) as _).collect())
            }
            Value::Counted(a, counts) => Self::Counted(Arc::new(a), counts),
            plain => Self::Plain(plain),
        }
    }
}

impl Part {
    pub fn to_value(&self) -> Value {
        match self {
            Self::Table(table) => Value::Matrix(table.to_matrix()),
            Self::Element(table) => Value::Element(table.to_matrix()),
            Self::Elements(table) => Value::Elements(table.to_matrix()),
            Self::Tables(tables) => {
                Value::Matrices(tables.iter().map(|table| table.to_matrix()).collect())
            }
            Self::Counted(table, counts) => Value::Counted(table.to_matrix(), counts.clone()),
            Self::Plain(value) => value.clone(),
        }
    }

    pub fn table(&self) -> Option<&dyn Table> {
        match self {
            Self::Table(table)
            | Self::Element(table)
            | Self::Elements(table)
            | Self::Counted(table, _) => Some(&**table),
            Self::Tables(_) | Self::Plain(_) => None,
        }
    }

    /// The tables that are written as matrices.
    pub fn matrices(&self) -> &[Arc<dyn Table>] {
        match self {
            Self::Table(table) => std::slice::from_ref(table),
            Self::Tables(tables) => tables,
            _ => &[],
        }
    }

    pub fn tables_mut(&mut self) -> &mut [Arc<dyn Table>] {
        match self {
            Self::Table(table)
            | Self::Element(table)
            | Self::Elements(table)
            | Self::Counted(table, _) => std::slice::from_mut(table),
            Self::Tables(tables) => tables,
            Self::Plain(_) => &mut [],
        }
    }
}

impl Value {
    pub(crate) fn matrix<F: Carrier>(field: &F, matrix: Matrix<F::Elem>) -> Self {
        Self::Matrix(AnyMatrix::over(field, matrix))
    }

    pub(crate) fn element<F: Carrier>(field: &F, value: F::Elem) -> Self {
        Self::Element(AnyMatrix::list(field, vec![value]))
    }
}
