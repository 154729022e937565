//! A result as named parts.

use std::sync::Arc;

use super::carrier::each;
use super::{AnyMatrix, Label, Operation};
use crate::base::error::{Error, Result};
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

/// One part of a [`Report`].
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

/// The result of a [`Request`](super::Request): its input and its named parts.
///
/// It prints as text, is written in other formats by [`Writer`](crate::Writer), and is the
/// `ringmat/1` document for `serde`.
#[derive(Clone)]
pub struct Report {
    pub(crate) operation: Operation,
    pub(crate) label: Label,
    pub(crate) input: AnyMatrix,
    pub(crate) rhs: Option<AnyMatrix>,
    /// What was asked for and how far the result can be trusted. `show` never drops these.
    pub(crate) context: Vec<(&'static str, Value)>,
    pub(crate) parts: Vec<(&'static str, Part)>,
    /// The zeros and the poles of a Wiener–Hopf problem, for pictures.
    pub(crate) points: [Vec<[f64; 2]>; 2],
}

impl Report {
    pub(crate) fn new(operation: Operation, label: Label, input: AnyMatrix, rhs: Option<AnyMatrix>) -> Self {
        Self { operation, label, input, rhs, context: Vec::new(), parts: Vec::new(), points: Default::default() }
    }

    /// The operation.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The ring that the input was taken over.
    pub fn ring_name(&self) -> String {
        self.label.to_string()
    }

    /// The input.
    pub fn input(&self) -> &AnyMatrix {
        &self.input
    }

    /// The second input, if there is one.
    pub fn rhs(&self) -> Option<&AnyMatrix> {
        self.rhs.as_ref()
    }

    /// The names of the parts, which are their keys in JSON.
    pub fn names(&self) -> Vec<&'static str> {
        self.context.iter().map(|part| part.0).chain(self.parts.iter().map(|part| part.0)).collect()
    }

    /// The part with this name.
    pub fn get(&self, name: &str) -> Option<Value> {
        match self.parts.iter().find(|part| part.0 == name) {
            Some((_, Part::Table(table))) => Some(Value::Matrix(table.to_matrix())),
            Some((_, Part::Plain(value))) => Some(value.clone()),
            None => self.context.iter().find(|part| part.0 == name).map(|part| part.1.clone()),
        }
    }

    pub(crate) fn push(&mut self, name: &'static str, value: Value) {
        self.parts.push((
            name,
            if let Value::Matrix(matrix) = value { Part::Table(Arc::new(matrix)) } else { Part::Plain(value) },
        ));
    }

    /// Records an option, if it was given.
    pub(crate) fn mark(&mut self, name: &'static str, given: bool) {
        self.context.extend(given.then_some((name, Value::Flag(Some(true)))));
    }

    pub(crate) fn flag(&self, name: &str) -> Option<bool> {
        if let Some(Value::Flag(flag)) = self.get(name) { flag } else { None }
    }

    pub(crate) fn text(&self, name: &str) -> Option<String> {
        if let Some(Value::Text(text)) = self.get(name) { Some(text) } else { None }
    }

    pub(crate) fn keep_only(&mut self, name: &str) -> Result<()> {
        self.parts.retain(|part| part.0 == name);
        if let Some(at) = self.context.iter().position(|part| part.0 == name) {
            self.parts.push((self.context[at].0, Part::Plain(self.context.remove(at).1)));
        }
        if self.parts.is_empty() {
            Err(Error::Invalid(format!("with these options the result has no part `{name}`")))
        } else {
            Ok(())
        }
    }
}

impl std::fmt::Debug for Report {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Report")
            .field("operation", &self.operation)
            .field("parts", &self.names())
            .finish_non_exhaustive()
    }
}
