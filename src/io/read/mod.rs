//! Reading a matrix: decode, recognise the framing, parse the entries, infer the ring.

mod brackets;
mod entry;
mod evaluate;
mod expr;
mod grid;
mod latex;
mod preamble;
mod source;
mod sparse;
mod table;

use std::str::FromStr;

use grid::Grid;
use source::{Fault, Parsed, Span};

use crate::dynamic::entry::check_names;
use crate::dynamic::{AnyMatrix, Report};
use crate::error::{Error, Result};
use crate::matrix::Matrix;
use crate::ring::PrimeField;
use crate::ring::term::Structure;
use crate::settings::{Settings, byte_size};

/// A framing of matrices in text. All of them share one grammar of entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Whichever the content shows.
    #[default]
    Auto,
    /// As `Auto`, but plain rows are a spreadsheet's, which may have a title and labels.
    Spreadsheet,
    /// Lists, constructor calls and plain rows, as people and other systems write them.
    Native,
    /// CSV or TSV.
    Csv,
    /// A LaTeX matrix environment.
    Latex,
    /// Matrix Market.
    MatrixMarket,
    /// The sparse format of LinBox.
    Sms,
    /// A `ringmat/1` matrix or result.
    Json,
}

/// What a reader refuses, with [`Error::Limit`], before spending time or memory on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of input; 2 GiB.
    pub input_bytes: u64,
    /// Rows times columns; 10⁸.
    pub entries: usize,
    /// Levels of brackets; 200. Each takes some stack.
    pub nesting: usize,
    /// The size of a variable's exponent; 10⁶.
    pub exponent: u64,
    /// Estimated bytes of one entry after expansion; 64 MiB.
    pub entry_bytes: u64,
    /// Its memory limit applies to the matrix.
    pub settings: Settings,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            input_bytes: 2 << 30,
            entries: 100_000_000,
            nesting: 200,
            exponent: 1_000_000,
            entry_bytes: 64 << 20,
            settings: Settings::new(),
        }
    }
}

impl Limits {
    /// Checks the length of an input before it is read.
    ///
    /// # Errors
    /// [`Error::Limit`] past [`Limits::input_bytes`].
    pub fn check_input(&self, bytes: u64) -> Result<()> {
        if bytes > self.input_bytes {
            return Err(Error::limit(format!(
                "the input is past the limit of {} for a file",
                byte_size(self.input_bytes as f64)
            )));
        }
        self.settings.reserve(bytes as f64, "the input")
    }
}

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
    format: InputFormat,
    modulus: Option<u64>,
    symbols: Vec<String>,
    substitutions: Vec<(String, String)>,
    no_header: bool,
    pub(super) limits: Limits,
}

impl Reader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the format, in place of recognising it.
    #[must_use]
    pub fn format(self, format: InputFormat) -> Self {
        Self { format, ..self }
    }

    /// Takes the coefficients modulo a prime below 2⁶³.
    #[must_use]
    pub fn modulus(self, p: u64) -> Self {
        Self { modulus: Some(p), ..self }
    }

    /// Makes a name such as `i` a variable.
    #[must_use]
    pub fn symbol(mut self, name: &str) -> Self {
        self.symbols.push(name.to_owned());
        self
    }

    /// Replaces a variable by an expression. All substitutions are made at once.
    #[must_use]
    pub fn substitute(mut self, name: &str, value: &str) -> Self {
        self.substitutions.push((name.to_owned(), value.to_owned()));
        self.symbol(name)
    }

    /// Reads the first row and column of a spreadsheet as entries, whatever they look like.
    #[must_use]
    pub fn no_header(self, no_header: bool) -> Self {
        Self { no_header, ..self }
    }

    /// Changes the limits.
    #[must_use]
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// The matrix in a file's bytes, and notes for the user on anything that was skipped or assumed.
    ///
    /// # Errors
    /// [`Error::Syntax`] with the place and the cause, [`Error::Limit`], [`Error::Invalid`] for a bad
    /// modulus, name or substitution, and [`Error::Unsupported`] for roots with a modulus.
    pub fn read(&self, bytes: &[u8]) -> Result<(AnyMatrix, Vec<String>)> {
        self.limits.check_input(bytes.len() as u64)?;
        // Digits and punctuation alone need no decoding and no cleaning, which saves ten passes over a large file.
        let bare = source::bare_numbers(bytes);
        let decoded = bare.map_or_else(|| source::decode(bytes), |text| Ok(text.into()))?;
        let (text, mut notes) = (bare.map_or_else(|| source::with_plain_line_ends(&decoded), Into::into), Vec::new());
        let whole = Span { text: &text, at: 0 }.trim();
        let automatic = matches!(self.format, InputFormat::Auto | InputFormat::Spreadsheet);
        if self.format == InputFormat::Json
            || automatic && whole.after("{").is_some_and(|rest| rest.text.starts_with('"'))
        {
            return Ok((super::json::read_matrix(self, &text)?, notes));
        }
        let locate = |fault: Box<Fault>| fault.in_text(&text);
        let is_market = self.format == InputFormat::MatrixMarket || automatic && sparse::is_matrix_market(whole.text);
        let cleaned = if is_market || bare.is_some() { text[..].into() } else { preamble::clean(&text) };
        let grid = if is_market {
            sparse::matrix_market(whole, &self.limits)
        } else {
            self.frame(Span { text: &cleaned, at: 0 })
        }
        .map_err(locate)?;
        let mut ring = preamble::declared_ring(&text).unwrap_or_default();
        ring.modulus = ring.modulus.or(grid.modulus);
        let matrix = self.over(&ring)?.evaluate(grid, &ring.variables, &locate, &mut notes)?;
        Ok((matrix, notes))
    }

    /// A matrix from the text of each entry.
    ///
    /// # Errors
    /// Those of [`Reader::read`], with the row and column in place of a line.
    pub fn read_entries(&self, entries: &Matrix<impl AsRef<str>>) -> Result<AnyMatrix> {
        self.read_part(
            &entries.entries().iter().map(AsRef::as_ref).collect::<Vec<_>>(),
            entries.shape(),
            &Structure::default(),
            "the matrix",
        )
    }

    /// A saved `ringmat/1` result. It is well-formed, but only [`Report::verify`] says if it is right.
    ///
    /// # Errors
    /// [`Error::Syntax`] or [`Error::Invalid`] if it is no such document, and [`Error::Limit`].
    pub fn read_report(&self, bytes: &[u8]) -> Result<Report> {
        self.limits.check_input(bytes.len() as u64)?;
        super::json::read_report(self, &source::decode(bytes)?)
    }

    pub(super) fn read_part(
        &self,
        entries: &[&str],
        (rows, cols): (usize, usize),
        ring: &Structure,
        part: &str,
    ) -> Result<AnyMatrix> {
        grid::check_shape(rows, cols, 0, &self.limits).map_err(|fault| fault.with_place(None))?;
        // Each entry gets a range of positions of its own, from which a fault finds it again.
        let (mut grid, mut starts) = (Grid { rows, cols, ..Grid::default() }, vec![0]);
        for (k, &text) in entries.iter().enumerate() {
            grid.push(Span { text, at: starts[k] }.trim());
            starts.push(starts[k] + text.len() + 1);
        }
        let locate = |mut fault: Box<Fault>| {
            let at = starts.partition_point(|&start| start <= fault.at).saturating_sub(1);
            fault.message = format!(
                "in row {} and column {} of {part}: {}",
                at / cols.max(1) + 1,
                at % cols.max(1) + 1,
                fault.message
            );
            fault.with_place(None)
        };
        self.over(ring)?.evaluate(grid, &ring.variables, &locate, &mut Vec::new())
    }

    pub(super) fn json_error(text: &str, error: &serde_json::Error) -> Error {
        let start: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let message = error.to_string();
        Fault::new(
            start + error.column().saturating_sub(1),
            format!("this is no ringmat JSON: {}", message.split(" at line ").next().unwrap_or_default()),
        )
        .in_text(text)
    }

    /// This reader, for input that declares its ring.
    fn over(&self, ring: &Structure) -> Result<Self> {
        if let Some((given, declared)) = self.modulus.zip(ring.modulus).filter(|(given, declared)| given != declared) {
            return Err(Error::Invalid(format!(
                "the input is over GF({declared}), so it cannot be taken modulo {given}"
            )));
        }
        let reader = Self {
            modulus: self.modulus.or(ring.modulus),
            symbols: [&self.symbols[..], &ring.variables].concat(),
            ..self.clone()
        };
        reader.modulus.map(PrimeField::new).transpose()?;
        reader.symbols.chunks(1).try_for_each(check_names)?;
        check_names(&self.substitutions.iter().map(|pair| pair.0.clone()).collect::<Vec<_>>())?;
        Ok(reader)
    }

    fn frame<'a>(&self, whole: Span<'a>) -> Parsed<Grid<'a>> {
        use InputFormat as F;
        let (span, limits, automatic) = (whole.trim(), &self.limits, matches!(self.format, F::Auto | F::Spreadsheet));
        let value = preamble::after_name(span);
        if value.is_empty() {
            return Err(Fault::new(0, "there is no matrix here").hint("write rows such as [[1, 2], [3, 4]]"));
        }
        if self.format == F::Latex || automatic && latex::is_latex(span.text) {
            return latex::read(span, limits);
        }
        if self.format == F::Sms || automatic && sparse::is_sms(span) {
            return sparse::sms(span, limits);
        }
        if value.text.starts_with("Columns ") {
            return Err(Fault::new(value.at, "MATLAB printed this matrix in pieces").hint("print it with `mat2str(A)`"));
        }
        // PARI's way to put a whole matrix modulo p.
        let scaled = value.after("Mod(1,").and_then(|rest| {
            rest.text.split_once(")*").and_then(|(p, matrix)| Some((p.parse().ok()?, rest.of(matrix))))
        });
        if let Some(grid) = (self.format != F::Csv)
            .then(|| brackets::read(scaled.map_or(value, |scaled| scaled.1), limits))
            .transpose()?
            .flatten()
        {
            return Ok(Grid { modulus: grid.modulus.or(scaled.map(|scaled| scaled.0)), ..grid });
        }
        // A leading tab is an empty cell, so the rows keep their margins.
        table::read(
            if value.at == span.at { whole } else { value },
            matches!(self.format, F::Csv | F::Spreadsheet),
            !self.no_header,
            limits,
        )
    }
}

impl FromStr for AnyMatrix {
    type Err = Error;

    /// Reads with the default [`Reader`].
    fn from_str(text: &str) -> Result<Self> {
        Reader::new().read(text.as_bytes()).map(|(matrix, _)| matrix)
    }
}
