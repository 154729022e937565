//! What an operation fills in, and its check reads.

use std::sync::Arc;

use super::any_matrix::AnyMatrix;
use super::carrier::Carrier;
use super::label::Label;
use super::value::{Part, Value};
use crate::base::error::{Error, Result};
use crate::ring::RingMatrix;

/// The input and the named parts of a result.
#[derive(Clone)]
pub(crate) struct Answer {
    pub label: Label,
    pub input: AnyMatrix,
    pub rhs: Option<AnyMatrix>,
    /// What was asked for and how far the result can be trusted. `show` never drops these.
    pub context: Vec<(&'static str, Value)>,
    pub parts: Vec<(&'static str, Part)>,
    /// The zeros and the poles of a Wiener–Hopf problem, for pictures.
    pub points: [Vec<[f64; 2]>; 2],
}

impl Answer {
    /// No parts yet, and the matrices over one carrier.
    pub fn new(input: &AnyMatrix, rhs: Option<&AnyMatrix>) -> Result<Self> {
        let mut structure = input.structure();
        if let Some(rhs) = rhs {
            structure = structure.join(&rhs.structure())?;
        }
        let input = input.recast(&structure)?;
        let rhs = rhs.map(|rhs| rhs.recast(&structure)).transpose()?;
        let mut label = input.label();
        if let Some(rhs) = &rhs {
            label = label.join(&rhs.label());
        }
        Ok(Self {
            label,
            input,
            rhs,
            context: Vec::new(),
            parts: Vec::new(),
            points: Default::default(),
        })
    }

    /// The second matrix of an operation that takes two.
    pub fn second<F: Carrier>(&self) -> &RingMatrix<F> {
        self.rhs
            .as_ref()
            .expect("the request had both matrices")
            .typed()
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.context
            .iter()
            .map(|part| part.0)
            .chain(self.parts.iter().map(|part| part.0))
            .collect()
    }

    pub fn get(&self, name: &str) -> Option<Value> {
        match self.parts.iter().find(|part| part.0 == name) {
            Some((_, Part::Table(table))) => Some(Value::Matrix(table.to_matrix())),
            Some((_, Part::Plain(value))) => Some(value.clone()),
            None => self
                .context
                .iter()
                .find(|part| part.0 == name)
                .map(|part| part.1.clone()),
        }
    }

    pub fn push(&mut self, name: &'static str, value: Value) {
        let part = match value {
            Value::Matrix(matrix) => Part::Table(Arc::new(matrix)),
            plain => Part::Plain(plain),
        };
        self.parts.push((name, part));
    }

    /// Records an option, if it was given.
    pub fn mark(&mut self, name: &'static str, given: bool) {
        if given {
            self.context.push((name, Value::Flag(Some(true))));
        }
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        if let Some(Value::Flag(flag)) = self.get(name) {
            flag
        } else {
            None
        }
    }

    pub fn text(&self, name: &str) -> Option<String> {
        if let Some(Value::Text(text)) = self.get(name) {
            Some(text)
        } else {
            None
        }
    }

    pub fn keep_only(&mut self, name: &str) -> Result<()> {
        self.parts.retain(|part| part.0 == name);
        if let Some(at) = self.context.iter().position(|part| part.0 == name) {
            self.parts
                .push((self.context[at].0, Part::Plain(self.context.remove(at).1)));
        }
        if self.parts.is_empty() {
            Err(Error::Invalid(format!(
                "with these options the result has no part `{name}`"
            )))
        } else {
            Ok(())
        }
    }
}
