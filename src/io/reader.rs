//! The public face of reading.

use std::str::FromStr;

use super::json;
use super::read::{InputFormat, Intake, Limits, Outcome};
use crate::base::error::{Error, Result};
use crate::base::integer::Integer;
use crate::dynamic::declared::Declared;
use crate::dynamic::{AnyMatrix, Operation, Report, Request};
use crate::matrix::Matrix;

/// Reads matrices and saved results.
///
/// ```
/// let reader = ringmat::Reader::new().modulus(7).substitute("c", "3");
/// let (matrix, _notes) = reader.read(b"{{1/2, c x}, {0, 9}}")?;
/// assert_eq!(matrix.ring_name(), "GF(7)[x]");
/// assert_eq!(matrix.entry_text(0, 0).as_deref(), Some("4"));
/// # Ok::<(), ringmat::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    intake: Intake,
    operation: Option<Operation>,
}

impl Reader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the dialect or the format of a text, in place of recognising it.
    #[must_use]
    pub fn format(mut self, format: InputFormat) -> Self {
        self.intake.format = format;
        self
    }

    /// [`Reader::modulo`] for a modulus of one word.
    #[must_use]
    pub fn modulus(self, p: u64) -> Self {
        self.modulo(p.into())
    }

    /// Takes the coefficients modulo any number from 2 up: in GF(n) if it is prime, and else in Z/n.
    #[must_use]
    pub fn modulo(mut self, n: Integer) -> Self {
        self.intake.ground.modulus = Some(n);
        self
    }

    /// Makes a name algebraic, by an irreducible relation such as `a^2 = 10` or `a^3 = 2 near 1.26`.
    ///
    /// Each relation brings in one name, and may use those of the others, `I` and roots.
    #[must_use]
    pub fn relation(mut self, relation: &str) -> Self {
        self.intake.ground.relations.push(relation.to_owned());
        self
    }

    /// Makes a name such as `i` a variable, and its calls such as `m(t)` too.
    #[must_use]
    pub fn symbol(mut self, name: &str) -> Self {
        self.intake.options.symbols.insert(without_spaces(name));
        self
    }

    /// Replaces a variable by an expression. All substitutions are made at once.
    #[must_use]
    pub fn substitute(mut self, name: &str, value: &str) -> Self {
        self.intake
            .substitutions
            .push((without_spaces(name), value.to_owned()));
        self.symbol(name)
    }

    /// Chooses a variable or a sheet, where the input has several.
    #[must_use]
    pub fn name(mut self, name: &str) -> Self {
        self.intake.options.name = Some(name.to_owned());
        self
    }

    /// Reads the first row and column of a spreadsheet as entries, whatever they look like.
    #[must_use]
    pub fn no_header(mut self, no_header: bool) -> Self {
        self.intake.options.no_header = no_header;
        self
    }

    /// Says what the matrix is for. If that hinges on exact cancellation, rounded decimals get a note.
    #[must_use]
    pub fn for_operation(self, operation: Operation) -> Self {
        self.for_request(&Request::new(operation))
    }

    /// The same where options count too: a tolerance allows for rounding, and solving in the ring does not.
    #[must_use]
    pub fn for_request(mut self, request: &Request) -> Self {
        self.operation = request.hinging_on_cancellation();
        self
    }

    /// Changes the limits.
    #[must_use]
    pub fn limits(mut self, limits: Limits) -> Self {
        self.intake.options.limits = limits;
        self
    }

    /// The matrix in a file's bytes, and notes for the user on anything that was skipped or assumed.
    ///
    /// # Errors
    /// [`Error::Syntax`] with the place and the cause, [`Error::Limit`], [`Error::Invalid`] for a bad
    /// modulus, relation, name or substitution, and [`Error::Unsupported`] for roots and functions with a modulus.
    pub fn read(&self, bytes: &[u8]) -> Result<(AnyMatrix, Vec<String>)> {
        let bytes = self.intake.unpacked(bytes)?;
        let mut notes = Vec::new();
        let outcome = match self.intake.binary(&bytes)? {
            Some(outcome) => outcome,
            None => Intake::with_text(&bytes, &mut notes, |whole, body, fence| {
                self.read_text(whole, body, fence)
            })?,
        };
        Ok(self.with_notes(outcome, notes))
    }

    fn read_text(&self, whole: &str, body: &str, fence: &str) -> Result<Outcome> {
        let format = self.intake.format;
        let is_automatic = matches!(format, InputFormat::Auto | InputFormat::Spreadsheet);
        if format == InputFormat::Json || is_automatic && json::is_document(body) {
            return json::read_matrix(&self.intake, whole, body);
        }
        self.intake.text(whole, body, fence)
    }

    fn with_notes(&self, outcome: Outcome, mut notes: Vec<String>) -> (AnyMatrix, Vec<String>) {
        notes.extend(outcome.notes);
        if let Some(operation) = self.operation
            && outcome.looks_rounded
        {
            notes.push(format!(
                "some decimals have 12 digits or more, and look rounded; they are taken exactly, so `{operation}` \
                 does not see what would cancel between the true values"
            ));
        }
        (outcome.matrix, notes)
    }

    /// A matrix from the text of each entry.
    ///
    /// # Errors
    /// Those of [`Reader::read`], with the row and column in place of a line.
    pub fn read_entries(&self, entries: &Matrix<impl AsRef<str>>) -> Result<AnyMatrix> {
        self.read_entries_with_notes(entries)
            .map(|(matrix, _)| matrix)
    }

    /// As [`Reader::read_entries`], with the notes of [`Reader::read`].
    ///
    /// # Errors
    /// Those of [`Reader::read_entries`].
    pub fn read_entries_with_notes(
        &self,
        entries: &Matrix<impl AsRef<str>>,
    ) -> Result<(AnyMatrix, Vec<String>)> {
        let texts: Vec<&str> = entries.entries().iter().map(AsRef::as_ref).collect();
        let outcome =
            self.intake
                .entries(&texts, entries.shape(), &Declared::default(), "the matrix")?;
        Ok(self.with_notes(outcome, Vec::new()))
    }

    /// A saved `ringmat/1` result. It is well-formed, but only [`Report::verify`] says if it is right.
    ///
    /// # Errors
    /// [`Error::Syntax`] or [`Error::Invalid`] if it is no such document, and [`Error::Limit`].
    pub fn read_report(&self, bytes: &[u8]) -> Result<Report> {
        let bytes = self.intake.unpacked(bytes)?;
        Intake::with_text(&bytes, &mut Vec::new(), |whole, body, _| {
            json::read_report(&self.intake, whole, body)
        })
    }
}

/// `g[0, 1]` names `g[0,1]`.
fn without_spaces(name: &str) -> String {
    match name.find(['[', '(']) {
        Some(bracket) => name[..bracket].to_owned() + &name[bracket..].replace(' ', ""),
        None => name.to_owned(),
    }
}

impl FromStr for AnyMatrix {
    type Err = Error;

    /// Reads with the default [`Reader`].
    fn from_str(text: &str) -> Result<Self> {
        Reader::new()
            .read(text.as_bytes())
            .map(|(matrix, _)| matrix)
    }
}
