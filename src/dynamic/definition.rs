//! Everything that the rest of the program knows of an operation.

use super::answer::Answer;
use super::check::Check;
use super::options::{OptionInfo, Options};
use crate::base::error::Result;
use crate::linear::sparse::Effort;

/// No field has a default, so an operation without a check does not compile.
pub(crate) struct Definition {
    /// Of the command, and in JSON.
    pub name: &'static str,
    pub about: &'static str,
    /// A command line, after the program's name.
    pub example: &'static str,
    pub options: &'static [OptionInfo],
    /// Every key that a result can have.
    pub keys: &'static [Key],
    pub run: fn(&Options, &mut Answer) -> Result<()>,
    pub check: fn(&Check<'_>) -> Result<()>,
    pub traits: Traits,
}

pub(crate) struct Traits {
    /// How many matrices it takes.
    pub matrices: usize,
    /// The identity that the parts satisfy, for a heading.
    pub meaning: fn(&Answer) -> Option<&'static str>,
    pub picture: Option<Picture>,
    pub family: Family,
    pub gcds: Gcds,
    /// Whether the answer jumps where a minor becomes 0, so that rounded input deserves a note.
    pub hinges_on_cancellation: bool,
    /// Whether it takes complex conjugates, or absolute values on a circle.
    pub needs_conjugates: bool,
    /// Its way over Z/N, unless it needs a domain.
    pub modulo: Option<Modulo>,
    /// Its way with the nonzero entries alone.
    pub sparse: Option<SparseWay>,
    /// Gives a result that was read back what its keys only imply.
    pub restore: fn(&mut Answer) -> Result<()>,
}

impl Traits {
    pub const USUAL: Self = Self {
        matrices: 1,
        meaning: |_| None,
        picture: None,
        family: Family::Elimination,
        gcds: Gcds::Always,
        hinges_on_cancellation: true,
        needs_conjugates: false,
        modulo: None,
        sparse: None,
        restore: |_| Ok(()),
    };

    /// Of an operation whose values are polynomials in the entries.
    pub const POLYNOMIAL: Self = Self {
        gcds: Gcds::OfFractions,
        hinges_on_cancellation: false,
        modulo: Some(Modulo::FromIntegers),
        ..Self::USUAL
    };
}

type SparseRun = fn(&Options, &mut Answer, Effort<'_>) -> Result<bool>;
type SparseCheck = fn(&Answer, Effort<'_>) -> Result<bool>;

/// `run` and `check` take matrices in either storage. They give `false`, and change nothing, to leave the work to the
/// dense methods.
pub(crate) struct SparseWay {
    pub run: SparseRun,
    pub check: SparseCheck,
    /// Whether it finds small answers from samples, which a dense matrix with parameters gains from too.
    pub samples: fn(&Options) -> bool,
    /// Whether it suits every matrix.
    pub keeps_storage: bool,
    /// What would fit, where it declines a matrix that is too large to be dense.
    pub smaller: Option<&'static str>,
}

impl SparseWay {
    pub const fn new(run: SparseRun, check: SparseCheck) -> Self {
        Self {
            run,
            check,
            samples: |_| false,
            keeps_storage: false,
            smaller: None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Modulo {
    /// The result over Z has the right residues.
    FromIntegers,
    Own {
        run: fn(&Options, &mut Answer) -> Result<()>,
        check: fn(&Check<'_>) -> Result<()>,
    },
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Picture {
    /// The patterns of the input and of the matrices of the result.
    Patterns,
    Factors,
    /// Of factors that are permuted so that the pivots lie on the diagonal.
    PermutedFactors,
    Zeros,
    Eigenvalues,
    /// The zeros and poles of a spectrum.
    Spectrum,
    /// The roots of the parts `zeros` and `poles`.
    PolesAndZeros,
}

/// Which algorithms can be asked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Family {
    Elimination,
    /// Row reduction of a loop.
    Loop {
        has_clancey_gohberg: bool,
    },
}

/// When an operation takes gcds of polynomials, whose time limits the degree.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Gcds {
    Never,
    OfFractions,
    Always,
    /// Always, and as steps on whole rows, whose time is quadratic in the degree even in one variable.
    InRowOperations,
}

pub(crate) struct Key {
    pub name: &'static str,
    pub kind: Kind,
    /// Whether it says what was asked for or how far the result can be trusted, so that `show` keeps it.
    pub is_context: bool,
    /// Whether `show` can name it.
    pub can_be_shown: bool,
}

/// The variant of [`Value`](crate::Value) under a key.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Matrix,
    Matrices,
    Element,
    Elements,
    Counted,
    Number,
    Numbers,
    Lists,
    Lines,
    Positions,
    Flag,
    Text,
}

impl Key {
    pub const fn part(name: &'static str, kind: Kind) -> Self {
        Self {
            name,
            kind,
            is_context: false,
            can_be_shown: true,
        }
    }

    pub const fn matrix(name: &'static str) -> Self {
        Self::part(name, Kind::Matrix)
    }

    pub const fn context(name: &'static str, kind: Kind) -> Self {
        Self {
            name,
            kind,
            is_context: true,
            can_be_shown: false,
        }
    }

    /// A part that comes only with the others.
    pub const fn extra(name: &'static str, kind: Kind) -> Self {
        Self {
            name,
            kind,
            is_context: false,
            can_be_shown: false,
        }
    }
}

/// Makes a [`Definition::run`] of a function that takes the input over any carrier first.
macro_rules! run_in_field {
    ($run:ident $(, $argument:expr)*) => {
        |options, answer| {
            let input = answer.input.clone();
            $crate::dynamic::carrier::each!(input.dense(), a => $run(a, options, answer $(, $argument)*))
        }
    };
}
pub(super) use run_in_field;

/// The same for a [`Definition::check`].
macro_rules! check_in_field {
    ($check:ident $(, $argument:expr)*) => {
        |result| $crate::dynamic::carrier::each!(result.input.dense(), a => $check(a, result $(, $argument)*))
    };
}
pub(super) use check_in_field;
