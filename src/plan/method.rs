//! The methods that there are.

use crate::base::settings::Settings;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Bareiss's elimination in 128-bit integers. It declines unless Hadamard's bound fits.
    Words,
    /// Elimination or a product over GF(p), without a copy. It declines other work.
    Residues,
    /// Elimination by combinations of lines, over a larger finite field. It declines any other ring.
    Lines,
    /// The engine, on entries whose coefficients are machine integers. It declines any other.
    SmallImages,
    /// The engine. It declines where it would need too many points.
    Images,
    /// The engine, before the relations of the coefficients are applied. It declines if they make a pivot vanish.
    Cover,
    /// The rank from one image. It declines unless the pattern of zeros proves that.
    OneImage,
    /// Elimination in a field of rational functions. It declines a dense matrix.
    FieldElimination,
    /// The same work in the ring that the field is the fractions of.
    ClearDenominators,
    /// It declines where it would hold too many minors.
    Expansion,
    Bareiss,
    Recursive,
    Berkowitz,
    /// The classical or the Strassen–Winograd product.
    RingProduct,
    /// It declines a matrix that is one block.
    TriangularBlocks,
    Cofactors,
    /// Dixon's method, inside the engine.
    Lifting,
    SparseElimination,
    SparseProduct,
    /// The pivots of one sparse elimination, at many primes.
    Replay,
    /// The answer of a system with parameters, from its values.
    Sampling,
    RowReduction,
    ApproximantBases,
    ClanceyGohberg,
}

impl Method {
    /// Tells the caller, who may have asked which methods are used.
    pub fn announce(self, settings: &Settings) {
        settings.announce(match self {
            Self::SmallImages | Self::Images => "modular images",
            Self::Residues => "residues",
            Self::Lines => "combinations of lines",
            Self::Cover => "modular images of free generators",
            Self::Words => "machine words",
            Self::OneImage => "one image",
            Self::FieldElimination => "Gaussian elimination",
            Self::ClearDenominators => "cleared denominators",
            Self::Expansion => "expansion by minors",
            Self::Bareiss => "Bareiss elimination",
            Self::Recursive => "Malaschonok's recursion",
            Self::Berkowitz => "Berkowitz's algorithm",
            Self::RingProduct => "products in the ring",
            Self::TriangularBlocks => "triangular blocks",
            Self::Cofactors => "cofactors",
            Self::Lifting => "p-adic lifting",
            Self::SparseElimination => "sparse elimination",
            Self::SparseProduct => "sparse product",
            Self::Replay => "recorded pivots modulo primes",
            Self::Sampling => "samples of the answer",
            Self::RowReduction => "row reduction",
            Self::ApproximantBases => "approximant bases",
            Self::ClanceyGohberg => "Clancey–Gohberg",
        });
    }
}
