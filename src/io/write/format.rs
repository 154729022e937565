//! The formats of results.

/// A way to write a result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OutputFormat {
    /// Aligned, with each part named.
    #[default]
    Text,
    /// The `ringmat/1` document.
    Json,
    /// LaTeX, with `amsmath`.
    Latex,
    /// The Wolfram Language.
    Mathematica,
    /// Maple.
    Maple,
    /// Python, for SymPy.
    Sympy,
    /// Sage.
    Sage,
    /// PARI/GP.
    Pari,
    /// MATLAB.
    Matlab,
    /// CSV, for one matrix.
    Csv,
    /// Matrix Market, for one matrix.
    MatrixMarket,
    /// The picture that [`Operation::picture`](crate::Operation::picture) describes.
    Svg,
}
