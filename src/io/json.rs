//! The `ringmat/1` document, for `serde`.

use std::borrow::Cow;
use std::collections::BTreeMap;

use serde::de::Error as _;
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::value::RawValue;

use super::read::{Intake, Outcome};
use super::write::cells::{cell, row_of};
use super::write::listing::is_listed;
use crate::base::error::{Error, Result, abridged};
use crate::dynamic::answer::Answer;
use crate::dynamic::declared::Declared;
use crate::dynamic::definition::Kind;
use crate::dynamic::route::store_every_cell;
use crate::dynamic::value::{Part, Table};
use crate::dynamic::{AnyMatrix, Operation, Report, Value};

pub(super) const FORMAT: &str = "ringmat/1";

#[derive(Serialize, Deserialize)]
struct Cell<'a>(#[serde(borrow)] Cow<'a, str>);

/// A matrix. Inside a result it has no ring of its own.
#[derive(Serialize, Deserialize)]
struct Saved<'a> {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ring: Option<String>,
    shape: (usize, usize),
    #[serde(borrow, default, skip_serializing_if = "Option::is_none")]
    entries: Option<Vec<Vec<Cell<'a>>>>,
    /// In place of `entries`.
    #[serde(borrow, default, skip_serializing_if = "Option::is_none")]
    nonzero: Option<Vec<(usize, usize, Cell<'a>)>>,
}

fn structure(ring: Option<&str>) -> Result<Declared> {
    ring.map_or_else(
        || Ok(Declared::default()),
        |name| Declared::parse(name).ok_or_else(|| Error::Invalid(format!("`{name}` is no ring"))),
    )
}

impl Saved<'_> {
    fn of(table: &dyn Table, ring: Option<String>, decimals: bool) -> Self {
        let shape = table.shape();
        let entry = |i: usize, j: usize| Cell(cell(table, i, j, decimals).into());
        let mut saved = Self {
            ring,
            shape,
            entries: None,
            nonzero: None,
        };
        if is_listed(table, false) {
            saved.nonzero = Some(
                table
                    .positions()
                    .iter()
                    .map(|&(i, j)| (i, j, entry(i, j)))
                    .collect(),
            );
        } else {
            saved.entries = Some(
                (0..shape.0)
                    .map(|i| (0..shape.1).map(|j| entry(i, j)).collect())
                    .collect(),
            );
        }
        saved
    }

    fn read(&self, intake: &Intake, ring: &Declared, name: &str) -> Result<Outcome> {
        let (rows, cols) = self.shape;
        match (&self.entries, &self.nonzero) {
            (Some(entries), None)
                if entries.len() == rows && entries.iter().all(|row| row.len() == cols) =>
            {
                let texts: Vec<&str> = entries.iter().flatten().map(|cell| &*cell.0).collect();
                intake.entries(&texts, self.shape, ring, name)
            }
            (Some(_), None) => Err(Error::Invalid(format!(
                "the entries of {name} do not have its shape of {rows}×{cols}"
            ))),
            (None, Some(nonzero)) => {
                let (positions, texts): (Vec<_>, Vec<&str>) = nonzero
                    .iter()
                    .map(|(i, j, cell)| ((*i, *j), &*cell.0))
                    .unzip();
                intake.nonzero_entries(&texts, &positions, self.shape, ring, name)
            }
            _ => Err(Error::Invalid(format!(
                "{name} needs either `entries` or `nonzero`"
            ))),
        }
    }
}

struct Document<'a>(BTreeMap<Cow<'a, str>, &'a RawValue>);

impl<'a> Document<'a> {
    fn parse(whole: &str, body: &'a str) -> Result<Self> {
        serde_json::from_str(body)
            .map(Self)
            .map_err(|error| Intake::json_error(whole, body, &error))
    }

    fn optional<T: Deserialize<'a>>(&self, key: &str) -> Result<Option<T>> {
        let unfit = |error: serde_json::Error| {
            Error::Invalid(format!(
                "`{key}` is malformed: {}",
                error
                    .to_string()
                    .split(" at line ")
                    .next()
                    .unwrap_or_default()
            ))
        };
        self.0
            .get(key)
            .map(|raw| serde_json::from_str(raw.get()).map_err(unfit))
            .transpose()
    }

    fn get<T: Deserialize<'a>>(&self, key: &str) -> Result<T> {
        self.optional(key)?
            .ok_or_else(|| Error::Invalid(format!("this is no ringmat result: it lacks `{key}`")))
    }

    fn ring(&self) -> Result<Declared> {
        match self.optional::<String>("format")? {
            Some(format) if format != FORMAT => Err(Error::Invalid(format!(
                "the format is `{format}`, and this version reads `{FORMAT}`"
            ))),
            _ => structure(self.optional::<String>("ring")?.as_deref()),
        }
    }

    /// A key that no result of this operation has.
    fn unchecked_key(&self, operation: Operation) -> Option<&str> {
        let mut known = vec!["format", "operation", "ring", "input"];
        known.extend((operation.matrices() == 2).then_some("rhs"));
        known.extend(operation.definition().keys.iter().map(|key| key.name));
        self.0
            .keys()
            .map(|key| &**key)
            .find(|key| !known.contains(key))
    }

    /// The keys of the matrices that it holds as parts.
    fn matrix_keys(&self) -> Vec<&'static str> {
        let own = self
            .get::<String>("operation")
            .ok()
            .and_then(|name| name.parse::<Operation>().ok());
        let mut held = Vec::new();
        for operation in own.iter().chain(Operation::all()) {
            for key in operation.definition().keys {
                if key.kind == Kind::Matrix
                    && self.0.contains_key(key.name)
                    && !held.contains(&key.name)
                {
                    held.push(key.name);
                }
            }
        }
        held
    }

    fn matrix(&self, intake: &Intake, key: &str) -> Result<AnyMatrix> {
        Ok(self.outcome(intake, key)?.matrix)
    }

    fn outcome(&self, intake: &Intake, key: &str) -> Result<Outcome> {
        self.get::<Saved<'_>>(key)?
            .read(intake, &self.ring()?, &format!("`{key}`"))
    }

    fn value(&self, intake: &Intake, key: &str, kind: Kind) -> Result<Value> {
        // Decimal eigenvalues are complex numbers, whatever the ring.
        let ring = if key == "eigenvalues" {
            Declared::default()
        } else {
            self.ring()?
        };
        let row = |cells: Vec<Cell<'_>>| {
            let saved = Saved {
                ring: None,
                shape: (1, cells.len()),
                entries: Some(vec![cells]),
                nonzero: None,
            };
            saved
                .read(intake, &ring, &format!("`{key}`"))
                .map(|outcome| outcome.matrix)
        };
        match kind {
            Kind::Matrix => self.matrix(intake, key).map(Value::Matrix),
            Kind::Matrices => {
                let read =
                    |saved: &Saved<'_>| Ok(saved.read(intake, &ring, &format!("`{key}`"))?.matrix);
                let list: Vec<Saved<'_>> = self.get(key)?;
                list.iter()
                    .map(read)
                    .collect::<Result<_>>()
                    .map(Value::Matrices)
            }
            Kind::Element => row(vec![self.get(key)?]).map(Value::Element),
            Kind::Elements => row(self.get(key)?).map(Value::Elements),
            Kind::Counted => {
                let (cells, counts) = self.get::<Vec<(Cell<'_>, usize)>>(key)?.into_iter().unzip();
                Ok(Value::Counted(row(cells)?, counts))
            }
            Kind::Number => self.get(key).map(Value::Number),
            Kind::Numbers => self.get(key).map(Value::Numbers),
            Kind::Lists => self.get(key).map(Value::Lists),
            Kind::Lines => self.get(key).map(Value::Lines),
            Kind::Positions => self.get(key).map(Value::Positions),
            Kind::Flag => self.get(key).map(Value::Flag),
            Kind::Text => self.get(key).map(Value::Text),
        }
    }
}

pub(super) fn is_document(text: &str) -> bool {
    text.trim_start()
        .strip_prefix('{')
        .is_some_and(|rest| rest.trim_start().starts_with('"'))
}

/// A saved matrix, or the one matrix that a saved result stands for. `body` is its part of the text `whole`.
pub(super) fn read_matrix(intake: &Intake, whole: &str, body: &str) -> Result<Outcome> {
    let document = Document::parse(whole, body)?;
    if document.0.contains_key("entries") || document.0.contains_key("nonzero") {
        return Saved {
            ring: None,
            shape: document.get("shape")?,
            entries: document.optional("entries")?,
            nonzero: document.optional("nonzero")?,
        }
        .read(intake, &document.ring()?, "the matrix");
    }
    let held = |keys: &[&'static str]| {
        keys.iter()
            .copied()
            .filter(|&key| document.0.contains_key(key))
            .collect::<Vec<_>>()
    };
    if let Some(name) = &intake.options.name {
        let keys = [held(&["input", "rhs"]), document.matrix_keys()].concat();
        if !keys.contains(&name.as_str()) {
            return Err(Error::Invalid(format!(
                "nothing is named `{name}`\nhint: the matrices are: {}",
                keys.join(", ")
            )));
        }
        return document.outcome(intake, name);
    }
    match &document.matrix_keys()[..] {
        [key] | [key @ "result", _] => document.outcome(intake, key),
        [] => Err(Error::Invalid("this JSON holds no matrix to read".into())),
        keys => Err(Error::Invalid(format!(
            "this result holds several matrices: {}\nhint: choose one with `--name`",
            keys.join(", ")
        ))),
    }
}

pub(super) fn read_report(intake: &Intake, whole: &str, body: &str) -> Result<Report> {
    let document = Document::parse(whole, body)?;
    let operation: Operation = document
        .get::<String>("format")
        .and(document.get::<String>("operation"))?
        .parse()?;
    let input = document.matrix(intake, "input")?;
    let rhs = if document.0.contains_key("rhs") {
        Some(document.matrix(intake, "rhs")?)
    } else {
        None
    };
    let mut answer = Answer::new(&input, rhs.as_ref())?;
    let is_on_a_circle = document
        .optional::<String>("radius")
        .ok()
        .flatten()
        .is_none_or(|radius| !["0", "inf"].contains(&&*radius));
    if operation.definition().traits.needs_conjugates && is_on_a_circle {
        answer.give_conjugates(&intake.options.limits.settings)?;
    }
    let ring: String = document.get("ring")?;
    answer.label.rational |= ring.starts_with('Q');
    for name in answer.input.variables() {
        if ring.contains(&format!(" {name}^-1")) {
            answer.label.inverted.insert(name);
        }
    }
    for key in operation.definition().keys {
        if !document.0.contains_key(key.name) {
            continue;
        }
        let value = document.value(intake, key.name, key.kind)?;
        if key.is_context {
            answer.context.push((key.name, value));
        } else {
            answer.push(key.name, value);
        }
    }
    if operation.definition().traits.sparse.is_none() || answer.get("variable").is_some() {
        store_every_cell(&mut answer, &intake.options.limits.settings)?;
    }
    (operation.definition().traits.restore)(&mut answer)?;
    answer.unfit = document.unchecked_key(operation).map(|key| {
        format!(
            "{operation} has no key `{}`, so that cannot be checked",
            abridged(key)
        )
    });
    if ring != answer.label.to_string() {
        answer.unfit = Some(format!(
            "`ring` is wrong: the matrix is over {}",
            answer.label
        ));
    }
    Ok(Report { operation, answer })
}

/// A part as JSON has it, and whether a matrix is printed in decimals.
pub(super) struct Member<'a>(pub &'a Part, pub bool);

impl Serialize for Member<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let value = match self.0 {
            Part::Table(table) => return Saved::of(&**table, None, self.1).serialize(serializer),
            Part::Tables(tables) => {
                return serializer
                    .collect_seq(tables.iter().map(|table| Saved::of(&**table, None, self.1)));
            }
            Part::Element(table) => return cell(&**table, 0, 0, false).serialize(serializer),
            Part::Elements(table) => return row_of(&**table).serialize(serializer),
            Part::Counted(table, counts) => {
                return serializer.collect_seq(row_of(&**table).into_iter().zip(counts));
            }
            Part::Plain(value) => value,
        };
        match value {
            Value::Matrix(_)
            | Value::Matrices(_)
            | Value::Element(_)
            | Value::Elements(_)
            | Value::Counted(..) => Member(&value.clone().into(), self.1).serialize(serializer),
            Value::Lists(lists) => lists.serialize(serializer),
            Value::Number(number) => number.serialize(serializer),
            Value::Numbers(numbers) => numbers.serialize(serializer),
            Value::Lines(lines) => lines.serialize(serializer),
            Value::Positions(positions) => positions.serialize(serializer),
            Value::Flag(flag) => flag.serialize(serializer),
            Value::Text(text) => text.serialize(serializer),
        }
    }
}

/// All keys of a document in their order, and whether each is printed in decimals.
pub(super) fn members(report: &Report) -> Vec<(&'static str, Part, bool)> {
    let header = [
        ("format", FORMAT.to_owned()),
        ("operation", report.operation.to_string()),
        ("ring", report.ring_name()),
    ];
    let inputs = [
        ("input", Some(&report.answer.input)),
        ("rhs", report.answer.rhs.as_ref()),
    ]
    .into_iter()
    .filter_map(|(key, matrix)| Some((key, Part::Table(std::sync::Arc::new(matrix?.clone())))));
    let plain = header
        .into_iter()
        .map(|(key, text)| (key, Value::Text(text)))
        .chain(report.answer.context.iter().cloned())
        .map(|(key, value)| (key, Part::from(value)));
    let decimals = report.answer.flag("exact") == Some(false);
    plain
        .chain(inputs)
        .map(|(key, part)| (key, part, false))
        .chain(
            report
                .answer
                .parts
                .iter()
                .map(|(key, part)| (*key, part.clone(), decimals)),
        )
        .collect()
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let members = members(self);
        let mut map = serializer.serialize_map(Some(members.len()))?;
        for (key, part, decimals) in members {
            map.serialize_entry(key, &Member(&part, decimals))?;
        }
        map.end()
    }
}

/// Deserializing also verifies, so a `Report` from `serde` is whole and right.
impl<'de> Deserialize<'de> for Report {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = serde_json::Value::deserialize(deserializer)?.to_string();
        read_report(&Intake::default(), &text, &text)
            .and_then(|report| report.verify().map(|()| report))
            .map_err(D::Error::custom)
    }
}

impl Serialize for AnyMatrix {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Saved::of(self, Some(self.ring_name()), false).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for AnyMatrix {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = serde_json::Value::deserialize(deserializer)?;
        let saved = Saved::deserialize(&value).map_err(D::Error::custom)?;
        structure(saved.ring.as_deref())
            .and_then(|ring| saved.read(&Intake::default(), &ring, "the matrix"))
            .map(|outcome| outcome.matrix)
            .map_err(D::Error::custom)
    }
}
