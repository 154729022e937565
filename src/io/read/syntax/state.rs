//! What a parser learns as it reads.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::rules::{Operator, Parting};
use super::tree::{Node, Ring};
use crate::io::read::fault::{At, Fault};
use crate::io::read::grid::Budget;
use crate::io::read::ground::Shared;

#[derive(Clone)]
pub struct Binding<'a> {
    pub node: Node<'a>,
    pub ground: Shared,
    pub undefined_ring: Option<String>,
    /// By an assignment, and not by the mere making of a variable of this name.
    pub is_assigned: bool,
}

/// What the statements so far have defined.
#[derive(Clone, Default)]
pub struct Scope<'a> {
    pub bindings: BTreeMap<String, Binding<'a>>,
    pub declared: BTreeSet<String>,
    /// The names under which packages were imported.
    pub modules: BTreeSet<&'a str>,
    /// In a system that has a current ring, that ring.
    pub ring: Option<Ring>,
}

/// The spellings in a stretch of text on which dialects could disagree.
#[derive(Clone, Default)]
pub struct Spellings<'a> {
    /// Something was read by a rule that not every dialect has.
    pub own_rule: bool,
    pub comment: bool,
    pub words: BTreeSet<&'a str>,
    pub operators: BTreeMap<&'static str, Operator>,
    pub exponent: bool,
    pub power_of_number: bool,
    pub parted_by_spaces: bool,
    pub parted_by_commas: bool,
}

impl Spellings<'_> {
    pub fn include(&mut self, other: Self) {
        self.own_rule |= other.own_rule;
        self.comment |= other.comment;
        self.words.extend(other.words);
        self.operators.extend(other.operators);
        self.exponent |= other.exponent;
        self.power_of_number |= other.power_of_number;
        self.parted_by_spaces |= other.parted_by_spaces;
        self.parted_by_commas |= other.parted_by_commas;
    }
}

/// What was met since the statement began.
#[derive(Clone, Default)]
pub struct Trace<'a> {
    pub ground: Shared,
    pub undefined_ring: Option<String>,
    pub looks_rounded: bool,
    /// The bound names that were used.
    pub used: BTreeSet<String>,
    /// A space in a list that may have been meant to part two entries.
    pub doubt: Option<Box<Fault>>,
    /// Names before a bracket that were read as factors, and must be variables elsewhere.
    pub doubtful_factors: Vec<(String, At)>,
    pub spellings: Spellings<'a>,
    pub notes: Vec<String>,
    pub budget: Budget,
    /// How far the text was understood.
    pub reached: At,
}

/// Which rule read a block.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Framing {
    List,
    Rows(Parting),
}

/// A large bracket as one dialect read it.
#[derive(Clone)]
pub struct Block<'a> {
    pub framing: Framing,
    pub node: Node<'a>,
    pub rest: &'a str,
    pub spellings: Spellings<'a>,
    pub looks_rounded: bool,
}

/// The large brackets of a text, which the dialects that are tried on it share.
#[derive(Default)]
pub struct Blocks<'a>(pub(super) Mutex<BTreeMap<At, Block<'a>>>);
