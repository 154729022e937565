//! Text and `serde` for matrices and factorizations whose ring is a type.
//!
//! They go through the run-time forms, so there is one format and one set of checks.

use std::str::FromStr;
use std::sync::Arc;

use serde::de::Error as _;
use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::reader::Reader;
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::birkhoff::{Birkhoff, Order};
use crate::dynamic::{AnyMatrix, Operation, Report, Value};
use crate::fields::with_conjugates;
use crate::ldu::Ldu;
use crate::ldu::thin::Thin;
use crate::matrix::Matrix;
use crate::ring::algebraic::Tower;
use crate::ring::internals::Internals;
use crate::ring::{Domain, Field, GaloisField, Laurent, NumberField, RingMatrix};

/// The ring of type `R` that has the variables and the modulus of `a`.
fn ring_of<R: Domain>(a: &AnyMatrix) -> Result<R> {
    R::with_structure(&a.structure()).ok_or_else(|| {
        Error::Invalid(format!(
            "a matrix over {} does not fit this type of ring",
            a.ring_name()
        ))
    })
}

impl NumberField {
    /// Q with the names that the relations bring in, as [`Reader::relation`] takes them.
    ///
    /// # Errors
    /// [`Error::Invalid`] for a reducible relation, with its factors; [`Error::Limit`] past degree 256.
    pub fn new(relations: &[&str]) -> Result<Self> {
        let tower = tower_of(Reader::new(), relations)?;
        // Absolute values and conjugates are there if the field holds them.
        let closed = with_conjugates(&tower, &[], &Settings::new()).ok();
        Ok(Self::of(
            closed
                .filter(|closed| closed.levels.len() == tower.levels.len())
                .unwrap_or(tower),
        ))
    }
}

impl GaloisField {
    /// GF(p) with the names that the relations bring in, as [`Reader::relation`] takes them.
    ///
    /// # Errors
    /// [`Error::Unsupported`] unless p is prime; otherwise as [`NumberField::new`].
    pub fn new(p: impl Into<Integer>, relations: &[&str]) -> Result<Self> {
        tower_of(Reader::new().modulo(p.into()), relations).map(Self::of)
    }
}

fn tower_of(reader: Reader, relations: &[&str]) -> Result<Arc<Tower>> {
    let reader = relations
        .iter()
        .fold(reader, |reader, relation| reader.relation(relation));
    let coefficients = reader
        .read_entries(&Matrix::from_vec(1, 1, vec!["0"]))?
        .structure()
        .coefficients;
    coefficients
        .shared()
        .ok_or_else(|| Error::Invalid("a relation of degree 2 or more is needed".into()))
}

impl<R: Domain> FromStr for RingMatrix<R> {
    type Err = Error;

    /// Reads any format of the default [`Reader`](crate::Reader), and takes the ring's variables from
    /// the text. For GF(p), use a `Reader` with a modulus and [`AnyMatrix::to_ring`].
    fn from_str(text: &str) -> Result<Self> {
        let any: AnyMatrix = text.parse()?;
        any.to_ring(&ring_of(&any)?)
    }
}

impl<R: Domain> Serialize for RingMatrix<R> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        AnyMatrix::from_ring(self)
            .map_err(S::Error::custom)?
            .serialize(serializer)
    }
}

impl<'de, R: Domain> Deserialize<'de> for RingMatrix<R> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let any = AnyMatrix::deserialize(deserializer)?;
        ring_of(&any)
            .and_then(|ring| any.to_ring(&ring))
            .map_err(D::Error::custom)
    }
}

impl Serialize for Integer {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Integer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?
            .parse()
            .map_err(D::Error::custom)
    }
}

#[derive(Serialize, Deserialize)]
struct Rows<Row> {
    shape: (usize, usize),
    entries: Vec<Row>,
}

impl<T: Serialize> Serialize for Matrix<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Rows {
            shape: self.shape(),
            entries: (0..self.rows()).map(|i| self.row(i)).collect(),
        }
        .serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Matrix<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Rows {
            shape: (rows, cols),
            entries,
        } = Rows::<Vec<T>>::deserialize(deserializer)?;
        if entries.len() != rows || entries.iter().any(|row| row.len() != cols) {
            return Err(D::Error::custom(format!(
                "the entries do not have the shape {rows}×{cols}"
            )));
        }
        Ok(Self::from_vec(
            rows,
            cols,
            entries.into_iter().flatten().collect(),
        ))
    }
}

fn part<R: Domain>(report: &Report, name: &str, ring: &R) -> Result<RingMatrix<R>> {
    if let Some(Value::Matrix(matrix)) = report.get(name) {
        matrix.to_ring(ring)
    } else {
        Err(Error::Invalid(format!("the result has no `{name}`")))
    }
}

fn ring_for<R: Domain>(report: &Report, operation: Operation) -> Result<R> {
    if report.operation() == operation {
        ring_of(report.input())
    } else {
        Err(Error::Invalid(format!(
            "this is a result of {}, not of {operation}",
            report.operation()
        )))
    }
}

/// Takes the factorization out of a result of [`Operation::Ldu`], after verifying it.
impl<R: Domain> TryFrom<&Report> for Ldu<R> {
    type Error = Error;

    fn try_from(report: &Report) -> Result<Self> {
        let ring: R =
            ring_for(report, Operation::Ldu).and_then(|ring| report.verify().map(|()| ring))?;
        let pivots = if let Some(Value::Positions(pivots)) = report.get("pivots") {
            pivots
        } else {
            Vec::new()
        };
        let mut thin = Thin {
            pivots,
            lower: part(report, "L", &ring)?.into_matrix(),
            upper: part(report, "U", &ring)?.into_matrix(),
        };
        if report.answer.flag("thin") != Some(true) {
            (thin.lower, thin.upper) = (
                thin.lower.select_cols(&thin.pivot_rows()),
                thin.upper.select_rows(&thin.pivot_cols()),
            );
        }
        Ok(Self { ring, thin })
    }
}

/// Takes the factorization out of a result of [`Operation::Birkhoff`], after verifying it.
impl<K: Field> TryFrom<&Report> for Birkhoff<K> {
    type Error = Error;

    fn try_from(report: &Report) -> Result<Self> {
        let ring: Laurent<K> = ring_for(report, Operation::Birkhoff)
            .and_then(|ring| report.verify().map(|()| ring))?;
        let indices = if let Some(Value::Numbers(indices)) = report.get("indices") {
            indices
        } else {
            Vec::new()
        };
        let order = if report.answer.text("order").as_deref() == Some("plus-minus") {
            Order::PlusMinus
        } else {
            Order::MinusPlus
        };
        Ok(Self {
            order,
            indices,
            minus: part(report, "minus", &ring)?,
            plus: part(report, "plus", &ring)?,
        })
    }
}
