//! What an operation fills in, and its check reads.

use std::sync::Arc;

use super::any_matrix::AnyMatrix;
use super::carrier::Carrier;
use super::factors::Factors;
use super::label::Label;
use super::value::{Part, Value};
use crate::base::error::{Error, Result};
use crate::base::settings::Settings;
use crate::fields::with_conjugates;
use crate::ring::RingMatrix;
use crate::ring::algebraic::Tower;
use crate::ring::terms::{Coefficients, Structure};
use crate::wiener_hopf::Contour;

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
    /// What is wrong with the file that it was read from, apart from its parts.
    pub unfit: Option<String>,
}

impl Answer {
    /// No parts yet, and the matrices over one carrier.
    pub fn new(input: &AnyMatrix, rhs: Option<&AnyMatrix>) -> Result<Self> {
        let mut structure = input.structure();
        if let Some(rhs) = rhs {
            structure = input.common_structure(rhs)?;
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
            unfit: None,
        })
    }

    /// Widens a number field until it holds its complex conjugates.
    pub fn give_conjugates(&mut self, settings: &Settings) -> Result<()> {
        let structure = self.input.structure();
        let lacking = structure
            .coefficients
            .shared::<Tower>()
            .filter(|tower| !tower.is_finite() && tower.conjugates.is_none());
        let Some(tower) = lacking else {
            return Ok(());
        };
        let coefficients =
            Coefficients::of_shared(with_conjugates(&tower, &structure.variables, settings)?);
        let structure = Structure {
            coefficients,
            ..structure
        };
        self.input = self.input.rebuilt(&structure)?;
        self.rhs = self
            .rhs
            .as_ref()
            .map(|rhs| rhs.rebuilt(&structure))
            .transpose()?;
        self.label.structure = structure;
        Ok(())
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
            Some((_, part)) => Some(part.to_value()),
            None => self
                .context
                .iter()
                .find(|part| part.0 == name)
                .map(|part| part.1.clone()),
        }
    }

    pub fn push(&mut self, name: &'static str, value: Value) {
        self.parts.push((name, value.into()));
    }

    /// An element that is the product of a list, which is factored without being multiplied out.
    pub fn push_factored(
        &mut self,
        name: &'static str,
        list: &AnyMatrix,
        settings: &Settings,
    ) -> Result<()> {
        let factors = Factors::as_written(list, &self.label.used, settings)?.into_product();
        self.parts.push((name, Part::Element(Arc::new(factors))));
        Ok(())
    }

    /// Factors the part that will be shown, or else all.
    pub fn factor(&mut self, shown: Option<&str>, settings: &Settings) -> Result<()> {
        let has_variables =
            !self.label.structure.variables.is_empty() || self.text("variable").is_some();
        // Rounding leaves no factors to find.
        if !has_variables || self.flag("exact") == Some(false) {
            return Ok(());
        }
        for (name, part) in &mut self.parts {
            if shown.is_some_and(|shown| shown != *name) {
                continue;
            }
            for table in part.tables_mut() {
                if table.factors().is_some() || table.is_rounded() {
                    continue;
                }
                let matrix = table.to_matrix();
                if !matrix.variables().is_empty() {
                    *table = Arc::new(Factors::as_written(&matrix, &self.label.used, settings)?);
                }
            }
        }
        // The lists of the context hold what must not vanish, so their factors can stand in their place.
        for (_, value) in &mut self.context {
            if let Value::Elements(list) = value {
                *list = Factors::as_written(list, &self.label.used, settings)?
                    .irreducibles()
                    .clone();
            }
        }
        Ok(())
    }

    /// Beside a main variable.
    pub fn has_parameters(&self) -> bool {
        self.input.variables().len() > 1
    }

    pub fn record(&mut self, name: &'static str, value: Value) {
        self.context.push((name, value));
    }

    /// That of a factorization; the circle unless it names another.
    pub fn contour(&self) -> Result<Contour> {
        let named = self.text("contour").map(|name| name.parse());
        named
            .unwrap_or(Ok(Contour::Circle))
            .map_err(|error| Error::Wrong(error.to_string()))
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
                .push((self.context[at].0, self.context.remove(at).1.into()));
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
