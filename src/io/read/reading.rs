//! One reading of the input, before its entries are evaluated.

use std::collections::BTreeSet;

use super::grid::Grid;
use super::ground::Shared;

/// What the input says about its matrix, beside the entries.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Findings {
    pub ground: Shared,
    /// The names that the text declares as variables.
    pub declared: BTreeSet<String>,
    /// A ring that the text names but does not define.
    pub undefined_ring: Option<String>,
    /// Whether a decimal has so many digits that it was probably rounded.
    pub looks_rounded: bool,
}

#[derive(Clone, Default)]
pub(super) struct Reading<'a> {
    pub grid: Grid<'a>,
    pub findings: Findings,
    pub notes: Vec<String>,
}

impl Reading<'_> {
    /// Whether it is certain, without evaluating them, that two readings give one matrix.
    pub fn is_same(&self, other: &Self) -> bool {
        let declares_i = |reading: &Self| reading.findings.declared.contains("i");
        self.findings.ground == other.findings.ground
            && declares_i(self) == declares_i(other)
            && self.grid == other.grid
    }
}
