//! Everything that can go wrong, as one type.

use std::fmt;

/// The result of a fallible ringmat call.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call gave no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a matrix.
    #[error("{0}")]
    Syntax(Box<Diagnostic>),
    /// An argument is not acceptable; the message says why.
    #[error("{0}")]
    Invalid(String),
    /// The shapes of the matrices do not suit the operation.
    #[error("{0}")]
    Shape(String),
    /// The operation or the chosen algorithm is not defined over this ring.
    #[error("{0}")]
    Unsupported(String),
    /// The matrix has no inverse or factorization because its rank is too low.
    #[error("the matrix is singular: it is {size}×{size} and has rank {rank}")]
    #[non_exhaustive]
    Singular {
        /// The rank of the matrix.
        rank: usize,
        /// Its number of rows.
        size: usize,
    },
    /// The linear system has no solution.
    #[error(
        "the system is inconsistent: equation {} contradicts the ones above it (right-hand side {})",
        equation + 1, column + 1
    )]
    #[non_exhaustive]
    Inconsistent {
        /// A row that fails once the rows above it hold, counted from 0.
        equation: usize,
        /// The right-hand side for which it fails, counted from 0.
        column: usize,
    },
    /// The result exists over the field of fractions, but not in the ring.
    #[error("the result has fractions, which the ring lacks; compute over its field of fractions")]
    NotInRing,
    /// A loop has no Birkhoff factorization because its determinant is not `c·z^d`.
    #[error(
        "the determinant is {determinant}, which is not a monomial, so there is no Birkhoff \
         factorization\nhint: `wiener-hopf` factors a matrix with any determinant"
    )]
    #[non_exhaustive]
    NotUnit {
        /// The determinant, in the plain syntax.
        determinant: String,
    },
    /// A zero or a pole lies on the contour of a Wiener–Hopf factorization.
    #[error(
        "{} on the circle of radius {radius}, from the factor {factor}\nhint: another radius avoids it",
        if *pole { "the matrix has a pole" } else { "the determinant has a zero" }
    )]
    #[non_exhaustive]
    OnCircle {
        /// A polynomial that carries the points on the circle.
        factor: String,
        /// The radius of the circle.
        radius: String,
        /// Whether the points are poles of the entries, not zeros of the determinant.
        pole: bool,
    },
    /// The matrix has no `L·D·Lᵀ` factorization; the message says why.
    #[error("there is no LDLᵀ factorization: {0}")]
    NoLdlt(String),
    /// Over a finite field, a matrix can lack a Moore–Penrose inverse.
    #[error("there is no Moore–Penrose inverse over this field: AᵀA or AAᵀ has lower rank than A")]
    NoPseudoinverse,
    /// A result does not meet its definition.
    #[error("the result is wrong: {0}")]
    Wrong(String),
    /// The input or the work would pass a limit, which the message names.
    #[error("{0}")]
    Limit(Box<Diagnostic>),
    /// The call was stopped through [`Cancel`](crate::Cancel).
    #[error("cancelled")]
    Cancelled,
    /// Writing the output failed.
    #[error(transparent)]
    Io(#[from] std::io::Error),

    /// A matrix over Z/N has no inverse.
    #[error(
        "the matrix has no inverse modulo {modulus}: its determinant, {determinant}, is no unit"
    )]
    #[non_exhaustive]
    NotInvertible {
        /// The determinant, in the plain syntax.
        determinant: String,
        /// N.
        modulus: String,
    },
    /// A spectrum, a filter bank or a matrix on a straight contour has no factorization; the message says why.
    #[error("{0}")]
    NoFactorization(String),
    /// A linear system has solutions with fractions, but none in the ring.
    #[error(
        "the system has no solution in the ring: right-hand side {} has one only when multiplied by {multiplier}",
        column + 1
    )]
    #[non_exhaustive]
    NoSolutionInRing {
        /// The right-hand side that fails, counted from 0.
        column: usize,
        /// The least factor that gives it a solution, in the plain syntax.
        multiplier: String,
    },
}

/// The broad classes of [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is fine, but what was asked for does not exist or is wrong.
    NoResult,
    /// The input or an argument is at fault.
    BadInput,
    /// A limit would be passed.
    Limit,
    /// The caller cancelled.
    Cancelled,
    /// The output could not be written.
    Io,
}

impl Error {
    /// The class of this error.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Syntax(_) | Self::Invalid(_) | Self::Shape(_) | Self::Unsupported(_) => {
                ErrorKind::BadInput
            }
            Self::Singular { .. }
            | Self::Inconsistent { .. }
            | Self::NotInRing
            | Self::NotInvertible { .. }
            | Self::NotUnit { .. }
            | Self::OnCircle { .. }
            | Self::NoFactorization(_)
            | Self::NoSolutionInRing { .. }
            | Self::NoLdlt(_)
            | Self::NoPseudoinverse
            | Self::Wrong(_) => ErrorKind::NoResult,
            Self::Limit(_) => ErrorKind::Limit,
            Self::Cancelled => ErrorKind::Cancelled,
            Self::Io(_) => ErrorKind::Io,
        }
    }

    /// The place and the hint, for the errors that have them.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Self::Syntax(diagnostic) | Self::Limit(diagnostic) => Some(diagnostic),
            _ => None,
        }
    }

    /// Gives a limit a hint, unless it has one.
    pub(crate) fn with_hint(mut self, hint: &str) -> Self {
        if let Self::Limit(diagnostic) = &mut self {
            diagnostic.hint.get_or_insert_with(|| hint.to_owned());
        }
        self
    }

    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::Limit(Box::new(Diagnostic {
            message: message.into(),
            hint: None,
            place: None,
        }))
    }
}

/// A message, with its place in the input if it has one.
///
/// It displays as `line:column: message`, the line with a caret under the place, and the hint.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub(crate) message: String,
    pub(crate) hint: Option<String>,
    pub(crate) place: Option<Place>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: usize,
    pub column: usize,
    /// The part of the line around the place.
    pub excerpt: String,
    /// Terminal cells between the start of the excerpt and the place.
    pub indent: usize,
}

impl Diagnostic {
    /// The cause.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What to do about it.
    pub fn hint(&self) -> Option<&str> {
        self.hint.as_deref()
    }

    /// The line and the column, both counted from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|place| (place.line, place.column))
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.place {
            Some(Place {
                line,
                column,
                excerpt,
                indent,
            }) => {
                write!(
                    f,
                    "{line}:{column}: {}\n  | {excerpt}\n  | {}^",
                    self.message,
                    " ".repeat(*indent)
                )?;
            }
            None => f.write_str(&self.message)?,
        }
        if let Some(hint) = &self.hint {
            write!(f, "\nhint: {hint}")?;
        }
        Ok(())
    }
}

/// Shortens an expression for use in a message.
pub(crate) fn abridged(text: &str) -> String {
    const LONGEST: usize = 400;
    match text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{} …", &text[..end]),
        None => text.to_owned(),
    }
}
