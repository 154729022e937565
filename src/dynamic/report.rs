//! A result as named parts.

use super::Operation;
use super::answer::Answer;
use super::any_matrix::AnyMatrix;
use super::check::Check;
use super::factors::Factors;
use super::modulo;
use super::route;
use super::value::Value;
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;

/// The result of a [`Request`](super::Request): its input and its named parts.
///
/// It prints as text, is written in other formats by [`Writer`](crate::Writer), and is the
/// `ringmat/1` document for `serde`.
#[derive(Clone)]
pub struct Report {
    pub(crate) operation: Operation,
    pub(crate) answer: Answer,
}

impl Report {
    /// The operation.
    pub fn operation(&self) -> Operation {
        self.operation
    }

    /// The ring that the input was taken over.
    pub fn ring_name(&self) -> String {
        self.answer.label.to_string()
    }

    /// The input.
    pub fn input(&self) -> &AnyMatrix {
        &self.answer.input
    }

    /// The second input, if there is one.
    pub fn rhs(&self) -> Option<&AnyMatrix> {
        self.answer.rhs.as_ref()
    }

    /// The names of the parts, which are their keys in JSON.
    pub fn names(&self) -> Vec<&'static str> {
        self.answer.names()
    }

    /// The part with this name.
    pub fn get(&self, name: &str) -> Option<Value> {
        self.answer.get(name)
    }

    /// A part as [`Request::factor`](super::Request::factor) has factored it; [`Report::get`] multiplies it out.
    /// A part whose ring has no variables has no factors, nor has an approximate one.
    pub fn factors(&self, name: &str) -> Option<&Factors> {
        let (_, part) = self.answer.parts.iter().find(|part| part.0 == name)?;
        part.table()?.factors()
    }

    /// Checks the result against its definition, exactly, by code that shares no elimination with
    /// what produced it. The indices and digits of approximate factors are proved anew.
    ///
    /// # Errors
    /// [`Error::Wrong`] if it fails, and [`Error::Invalid`] if a part is missing.
    pub fn verify(&self) -> Result<()> {
        self.verify_with(&Settings::new())
    }

    /// As [`Report::verify`], with settings that can cancel it.
    ///
    /// # Errors
    /// Those of [`Report::verify`], and [`Error::Cancelled`].
    pub fn verify_with(&self, settings: &Settings) -> Result<()> {
        let definition = self.operation.definition();
        let is_over_a_domain = self.answer.label.structure.coefficients.is_domain();
        if let Some(complaint) = &self.answer.unfit {
            return Err(Error::Wrong(complaint.clone()));
        }
        if let Some(way) = definition
            .traits
            .sparse
            .as_ref()
            .filter(|_| is_over_a_domain)
            && route::check(way, &self.answer, settings)?
        {
            return Ok(());
        }
        let mut dense = self.answer.clone();
        route::store_every_cell(&mut dense, settings)?;
        let result = Check::new(&dense, settings)?;
        if is_over_a_domain {
            (definition.check)(&result)
        } else {
            modulo::check(definition, &result)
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
