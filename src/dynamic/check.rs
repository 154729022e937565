//! What an operation's check reads a result through.

use super::answer::Answer;
use super::any_matrix::AnyMatrix;
use super::carrier::{Carrier, parts_of};
use super::label::Label;
use super::value::Value;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::linear::make_vector_primitive;
use crate::matrix::Matrix;
use crate::ring::internals::Internals;
use crate::verify::{require, require_equal};

/// A result whose matrices come over one carrier.
pub(crate) struct Check<'a> {
    pub answer: &'a Answer,
    pub settings: &'a Settings,
    /// The input, over a ring that also has the result's own variable.
    pub input: AnyMatrix,
}

pub(super) fn missing(name: &str) -> Error {
    Error::Invalid(format!(
        "the result has no `{name}`, so it cannot be checked; save it whole, without `show`"
    ))
}

/// A part that lies outside the ring is a wrong result, not bad input.
pub(super) fn inside<T>(converted: Result<T>) -> Result<T> {
    converted.map_err(|error| Error::Wrong(error.to_string()))
}

impl<'a> Check<'a> {
    pub fn new(answer: &'a Answer, settings: &'a Settings) -> Result<Self> {
        let input = match answer.text("variable") {
            Some(name) => answer.input.with_variable(&name)?,
            None => answer.input.clone(),
        };
        Ok(Self {
            answer,
            settings,
            input,
        })
    }

    /// A part, over the carrier of the input.
    pub fn any(&self, name: &str) -> Result<AnyMatrix> {
        match self.answer.get(name) {
            Some(Value::Matrix(a) | Value::Element(a) | Value::Elements(a)) => {
                inside(a.recast(&self.input.structure()))
            }
            _ => Err(missing(name)),
        }
    }

    pub fn part<F: Carrier>(&self, name: &str) -> Result<Matrix<F::Elem>> {
        Ok(Matrix::clone(self.any(name)?.typed::<F>()))
    }

    pub fn second<F: Carrier>(&self) -> Result<Matrix<F::Elem>> {
        let rhs = self.answer.rhs.as_ref().ok_or_else(|| missing("rhs"))?;
        Ok(Matrix::clone(
            rhs.recast(&self.input.structure())?.typed::<F>(),
        ))
    }

    pub fn text(&self, name: &str) -> Result<String> {
        self.answer.text(name).ok_or_else(|| missing(name))
    }

    /// Whether the result says that this option was given.
    pub fn has(&self, name: &str) -> bool {
        self.answer.flag(name) == Some(true)
    }

    /// Requires that a part, if present, has this value.
    pub fn agrees(&self, name: &str, expected: &Value) -> Result<()> {
        require(
            self.answer.get(name).is_none_or(|value| value == *expected),
            &format!("`{name}` is wrong"),
        )
    }

    pub fn is_in_ring(&self, name: &str) -> Result<()> {
        require_in_ring(&self.any(name)?.label(), &self.answer.label, name)
    }

    pub fn is_primitive<F: Carrier>(&self, field: &F, name: &str) -> Result<()> {
        let columns = self.part::<F>(name)?.transpose();
        let mut columns = (0..columns.rows()).map(|j| columns.row(j).to_vec());
        require_primitive(field, &self.any(name)?.label(), name, &mut columns)
    }

    /// Requires that a part is this element.
    pub fn is<F: Carrier>(&self, field: &F, name: &str, expected: F::Elem) -> Result<()> {
        require_equal(
            field,
            &self.part::<F>(name)?,
            &Matrix::filled(1, 1, expected),
            &format!("`{name}` is wrong"),
        )
    }
}

/// Requires that a part with the label `own` has no denominators that the ring of the result lacks.
pub(super) fn require_in_ring(own: &Label, ring: &Label, name: &str) -> Result<()> {
    let fits = ring.functions
        || !own.functions
            && (ring.rational || !own.rational)
            && own.inverted.is_subset(&ring.inverted);
    require(fits, &format!("`{name}` has an entry outside {ring}"))
}

/// Requires that the columns of a part with this label have no denominator and no common factor.
pub(super) fn require_primitive<F: Carrier>(
    field: &F,
    label: &Label,
    name: &str,
    columns: &mut dyn Iterator<Item = Vec<F::Elem>>,
) -> Result<()> {
    let complaint = &format!("a column of `{name}` has a denominator or a common factor");
    let has_functions = !label.structure.functions.is_empty();
    require(
        !label.functions && (has_functions || !label.rational) && label.inverted.is_empty(),
        complaint,
    )?;
    for column in columns {
        if has_functions {
            let mut primitive = column.clone();
            make_vector_primitive(field, &mut primitive);
            require(
                column
                    .iter()
                    .zip(&primitive)
                    .all(|(a, b)| field.equal(a, b)),
                complaint,
            )?;
            continue;
        }
        let mut content = Integer::from(u8::from(label.structure.coefficients.is_finite()));
        for entry in &column {
            for term in parts_of(field, entry).numerator {
                content = content.gcd(&term.numerator);
            }
        }
        require(content.is_one(), complaint)?;
        if field.variable_count() > 0 {
            let mut primitive = column.clone();
            make_vector_primitive(field, &mut primitive);
            let top = |entry: &F::Elem| {
                parts_of(field, entry)
                    .numerator
                    .into_iter()
                    .map(|term| term.powers)
                    .max()
            };
            require(
                column.iter().map(top).eq(primitive.iter().map(top)),
                complaint,
            )?;
        }
    }
    Ok(())
}
