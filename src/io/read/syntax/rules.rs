//! The terms in which a dialect states its rules.

/// Text that counts as a space.
#[derive(Clone, Copy)]
pub enum Comment {
    /// From this mark up to the end of the line.
    Line(&'static str),
    /// From this mark up to the next line, which goes on with this one.
    Continuation(&'static str),
    Block(&'static str, &'static str),
    /// A block that may hold others.
    Nested(&'static str, &'static str),
    /// What the function skips, in a text that starts with this byte.
    Other(u8, fn(&str) -> Option<&str>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Times,
    Over,
    /// A quotient that binds tighter than [`Operator::Over`].
    Fraction,
    Power,
    /// No operator on entries; the expression ends before it.
    Ends,
    /// It means this in its system, which is not read.
    Refused(&'static str),
    /// As `Refused`, but a power where native entries are allowed.
    NativePower(&'static str),
}

/// Where two factors multiply with no operator between them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Juxtaposition {
    Never,
    /// Right after a number, and tighter than a quotient or a power: Julia's `2x`.
    AfterNumber,
    /// Anywhere. After a quotient it has two readings.
    Anywhere,
    /// Anywhere, and `1/2 x` is `(1/2)*x`.
    AsProduct,
}

/// Whether `'` is part of a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Primes {
    Always,
    /// Where native entries are allowed.
    Native,
    /// It is an operator.
    Never,
}

/// What a word means that is no variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Word {
    NoNumber,
    Integer(i64),
    Unit,
    /// A ring of characteristic 0 that holds no more than the entries show.
    Numbers,
}

/// What spaces and line ends mean at the place that is being read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// A line end ends the statement.
    Statement,
    /// Nothing.
    Free,
    /// Nothing, but directly in a list they could have been meant to part entries.
    List,
    /// Spaces part entries and line ends part rows.
    Columns,
}

/// What parts the entries of a row in `[… ; …]`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Parting {
    Commas,
    Spaces,
    Either,
}

/// What a flat list is as a matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flat {
    Row,
    Column,
}

/// Why a text is being read in a dialect.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Certainty {
    /// Nothing speaks against it.
    Guessed,
    /// The text has a mark of the system, such as its prompt.
    Marked,
    /// The caller named it.
    Named,
}
