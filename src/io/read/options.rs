//! What the caller asks of a reader.

use std::collections::BTreeSet;
use std::str::FromStr;

use super::fault::{At, Fault, Parsed};
use crate::base::error::{Error, Result};
use crate::base::settings::{MOST_ENTRIES, Settings, byte_size};

/// A dialect or a file format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// Whichever the content shows.
    #[default]
    Auto,
    /// As `Auto`, but plain rows are a spreadsheet's, which may have a title and labels.
    Spreadsheet,
    /// Nested lists and plain rows. Other text is read in the dialect that it shows, but never as a file format.
    Native,
    /// CSV or TSV.
    Csv,
    /// A LaTeX matrix.
    Latex,
    /// Matrix Market.
    MatrixMarket,
    /// The sparse format of LinBox.
    Sms,
    /// A `ringmat/1` matrix or result.
    Json,
    /// The Wolfram Language.
    Mathematica,
    /// Maple.
    Maple,
    /// Python with SymPy.
    Sympy,
    /// Python with NumPy.
    Numpy,
    /// Python with `galois`.
    Galois,
    /// Python with `python-control`.
    Control,
    /// Sage.
    Sage,
    /// Magma.
    Magma,
    /// PARI/GP.
    Pari,
    /// Maxima.
    Maxima,
    /// MATLAB and Octave.
    Matlab,
    /// Julia, with Nemo and Symbolics.
    Julia,
    /// Macaulay2.
    Macaulay2,
    /// GAP.
    Gap,
    /// Singular.
    Singular,
    /// FLINT and `python-flint`.
    Flint,
    /// R.
    R,
}

impl InputFormat {
    const NAMED: [(&str, Self); 26] = [
        ("auto", Self::Auto),
        ("native", Self::Native),
        ("csv", Self::Csv),
        ("tsv", Self::Csv),
        ("latex", Self::Latex),
        ("mtx", Self::MatrixMarket),
        ("sms", Self::Sms),
        ("json", Self::Json),
        ("mathematica", Self::Mathematica),
        ("maple", Self::Maple),
        ("sympy", Self::Sympy),
        ("numpy", Self::Numpy),
        ("galois", Self::Galois),
        ("control", Self::Control),
        ("sage", Self::Sage),
        ("magma", Self::Magma),
        ("pari", Self::Pari),
        ("maxima", Self::Maxima),
        ("matlab", Self::Matlab),
        ("octave", Self::Matlab),
        ("julia", Self::Julia),
        ("macaulay2", Self::Macaulay2),
        ("gap", Self::Gap),
        ("singular", Self::Singular),
        ("flint", Self::Flint),
        ("r", Self::R),
    ];

    /// The names that [`str::parse`] takes.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMED.iter().map(|pair| pair.0)
    }

    /// What a file's name says of its format: `Spreadsheet` for `.csv` and `.tsv`, also under `.gz`, or else `Auto`.
    pub fn for_file(name: &str) -> Self {
        let name = name.to_ascii_lowercase();
        let name = name.strip_suffix(".gz").unwrap_or(&name);
        if name.ends_with(".csv") || name.ends_with(".tsv") {
            Self::Spreadsheet
        } else {
            Self::Auto
        }
    }
}

impl FromStr for InputFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match Self::NAMED.iter().find(|pair| pair.0 == name) {
            Some(pair) => Ok(pair.1),
            None => {
                let names: Vec<&str> = Self::names().collect();
                Err(Error::Invalid(format!(
                    "the dialect must be one of {}, not `{name}`",
                    names.join(", ")
                )))
            }
        }
    }
}

/// What a reader refuses, with [`Error::Limit`], before spending time or memory on it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Limits {
    /// Bytes of input; 2 GiB.
    pub input_bytes: u64,
    /// Stored entries: rows times columns, or the nonzero ones of a sparse matrix; 10⁸.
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
            entries: MOST_ENTRIES,
            nesting: 200,
            exponent: 1_000_000,
            entry_bytes: 64 << 20,
            settings: Settings::new(),
        }
    }
}

/// A cell as it is read, and the smallest entry that it becomes.
const CELL_BYTES: f64 = 56.0;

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

    pub(super) fn check_shape(&self, rows: usize, cols: usize, at: At) -> Parsed<()> {
        if rows
            .max(1)
            .checked_mul(cols.max(1))
            .is_none_or(|count| count > self.entries)
        {
            return Err(Fault::limit(
                at,
                format!(
                    "{rows}×{cols} is past the limit of {} entries",
                    self.entries
                ),
            ));
        }
        self.reserve((rows * cols) as f64 * CELL_BYTES, at)
    }

    /// The same for the nonzero entries of a sparse matrix, which each have a position too.
    pub(super) fn check_count(&self, count: usize, at: At) -> Parsed<()> {
        if count > self.entries {
            return Err(Fault::limit(
                at,
                format!(
                    "{count} nonzero entries are past the limit of {} entries",
                    self.entries
                ),
            ));
        }
        self.reserve(count as f64 * (CELL_BYTES + 48.0), at)
    }

    /// Fails if the matrix needs more memory than it may have, or the caller has cancelled.
    pub(super) fn reserve(&self, bytes: f64, at: At) -> Parsed<()> {
        let checked = self
            .settings
            .check_cancelled()
            .and_then(|()| self.settings.reserve(bytes, "the matrix"));
        checked.map_err(|error| Fault::stopped(at, &error))
    }
}

/// The part of a reader that grammars and file formats see.
#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub limits: Limits,
    /// Names that are variables, whatever else they could mean.
    pub symbols: BTreeSet<String>,
    /// The variable or sheet to read.
    pub name: Option<String>,
    pub no_header: bool,
}

impl Options {
    /// The position among `names` of the matrix to read. `kind` is such as "sheets".
    pub(super) fn choose(&self, names: &[&str], kind: &str, at: At) -> Parsed<usize> {
        const SHOWN: usize = 20;
        let mut listed = names[..names.len().min(SHOWN)].join(", ");
        if names.len() > SHOWN {
            listed.push_str(", …");
        }
        let fault = match (&self.name, names.len()) {
            (_, 0) => Fault::new(at, "there is no matrix here")
                .hint("write rows such as [[1, 2], [3, 4]]"),
            (None, 1) => return Ok(0),
            (None, _) => Fault::new(at, format!("there are several {kind}: {listed}"))
                .hint("choose one with `--name`"),
            (Some(wanted), _) => match names.iter().rposition(|name| name == wanted) {
                Some(position) => return Ok(position),
                None => Fault::new(at, format!("nothing is named `{wanted}`"))
                    .hint(format!("the {kind} are: {listed}")),
            },
        };
        Err(fault.settled())
    }
}
