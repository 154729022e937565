//! The table of operations.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use super::definition::{Definition, Picture};
use super::ops;
use super::options::OptionInfo;
use crate::base::error::{Error, Result};

macro_rules! operations {
    ($($(#[$doc:meta])* $Variant:ident => $file:ident,)*) => {
        /// What can be computed from one matrix or two.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Operation {
            $($(#[$doc])* $Variant,)*
        }

        impl Operation {
            /// Every operation. Later releases may have more.
            pub fn all() -> &'static [Self] {
                &[$(Self::$Variant),*]
            }

            pub(crate) fn definition(self) -> &'static Definition {
                match self { $(Self::$Variant => &ops::$file::DEFINITION,)* }
            }
        }
    };
}

// A new row goes last, since a variant's number is public.
operations! {
    /// `A = L·D·U`.
    Ldu => ldu,
    /// `A = P·L·D·U·Q`.
    Etd => etd,
    /// `A = V·w·U`.
    Bruhat => bruhat,
    /// The Birkhoff factorization of a loop.
    Birkhoff => birkhoff,
    /// The Wiener–Hopf factorization on a circle or a straight line.
    WienerHopf => wiener_hopf,
    /// The determinant.
    Det => det,
    /// The rank.
    Rank => rank,
    /// `det(t·I − A)`.
    Charpoly => charpoly,
    /// The adjugate.
    Adjugate => adjugate,
    /// The inverse.
    Inverse => inverse,
    /// The fraction-free reduced row echelon form.
    Echelon => echelon,
    /// A basis of the kernel.
    Kernel => kernel,
    /// The solutions of `A·X = B`.
    Solve => solve,
    /// `P·A = L·U`.
    Lup => lup,
    /// `A = L·D·Lᵀ`.
    Ldlt => ldlt,
    /// The Moore–Penrose inverse.
    Pinv => pinv,
    /// The least-squares solution of least norm.
    Lstsq => lstsq,
    /// `A·B`.
    Mul => mul,
    /// The matrix itself.
    Convert => convert,
    /// The Hermite form.
    Hermite => hermite,
    /// The Popov form.
    Popov => popov,
    /// The Smith form.
    Smith => smith,
    /// The Jordan form and the eigenvalues.
    Jordan => jordan,
    /// The spectral factorization `S = W·Σ·W~`.
    Spectral => spectral,
    /// The Smith–McMillan form, the structure at infinity and the minimal indices.
    SmithMcMillan => smith_mcmillan,
    /// A coprime matrix fraction.
    Coprime => coprime,
    /// The lifting steps of a polyphase matrix.
    Lifting => lifting,
}

impl Operation {
    /// The name of the command, and of the operation in JSON.
    pub fn name(self) -> &'static str {
        self.definition().name
    }

    /// One line for people; the wording may change.
    pub fn about(self) -> &'static str {
        self.definition().about
    }

    /// A command line that uses it, without the program's name.
    pub fn example(self) -> &'static str {
        self.definition().example
    }

    /// How many matrices it takes.
    pub fn matrices(self) -> usize {
        self.definition().traits.matrices
    }

    /// Its own options.
    pub fn options(self) -> &'static [OptionInfo] {
        self.definition().options
    }

    /// What [`OutputFormat::Svg`](crate::OutputFormat::Svg) draws of its result, if anything.
    pub fn picture(self) -> Option<&'static str> {
        match self.definition().traits.picture? {
            Picture::Factors | Picture::PermutedFactors => {
                Some("the factors' patterns and entry sizes")
            }
            Picture::Patterns => Some("the patterns of the nonzero entries"),
            Picture::Zeros => Some("the zeros and the contour"),
            Picture::Spectrum => Some("the zeros and poles of the spectrum"),
            Picture::PolesAndZeros => Some("the poles and zeros"),
            Picture::Eigenvalues => Some("the eigenvalues"),
        }
    }

    /// The parts that [`Request::show`](crate::Request::show) can name.
    pub fn parts(self) -> &'static [&'static str] {
        fn shown(operation: &Operation) -> Vec<&'static str> {
            operation
                .definition()
                .keys
                .iter()
                .filter(|key| key.can_be_shown)
                .map(|key| key.name)
                .collect()
        }
        static PARTS: LazyLock<Vec<Vec<&str>>> =
            LazyLock::new(|| Operation::all().iter().map(shown).collect());
        &PARTS[self as usize]
    }
}

impl fmt::Display for Operation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl FromStr for Operation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::all()
            .iter()
            .copied()
            .find(|operation| operation.name() == name)
            .ok_or_else(|| Error::Invalid(format!("there is no operation `{name}`")))
    }
}
