//! Large matrices: their rows are read on all threads, and once for all the dialects that read them alike.

use super::parser::{Parser, Step};
use super::rules::Parting;
use super::state::{Block, Framing};
use super::tree::Node;
use crate::base::parallel;
use crate::io::read::fault::{At, Parsed};
use crate::io::read::grid::{Cells, Grid, Rows, ragged};

/// Bytes of text from which threads and sharing pay.
pub const LARGE: usize = 1 << 14;

/// Appends the entries of the row with this index.
pub type RowRule<'r, 'a> =
    &'r (dyn Fn(&mut Parser<'a>, usize, &mut Cells<'a>) -> Parsed<()> + Sync);

impl<'a> Parser<'a> {
    /// The grid whose rows `rule` reads from `texts`, on all threads if they are long.
    pub fn gather(&mut self, texts: &[&'a str], rule: RowRule<'_, 'a>) -> Parsed<Grid<'a>> {
        let Some(&first_text) = texts.first() else {
            return Ok(Grid::default());
        };
        let mut first = Cells::default();
        rule(self, 0, &mut first)?;
        let cols = first.len();
        let bytes: usize = texts.iter().map(|text| text.len() + 1).sum();
        // Each entry takes a byte, so a ragged text is not refused for a size that it does not have.
        self.limits().check_shape(
            texts.len().min(bytes / cols.max(1)),
            cols,
            first_text.into(),
        )?;

        let batch_size = (texts.len() * LARGE).div_ceil(bytes).max(texts.len() >> 10);
        let batch_count = (texts.len() - 1).div_ceil(batch_size);
        let batches = parallel::map(batch_count, bytes > LARGE, &|batch| {
            let mut parser = self.fork();
            let start = 1 + batch * batch_size;
            let rows = parser.gather_batch(
                texts,
                start..texts.len().min(start + batch_size),
                cols,
                rule,
            );
            (rows, parser.trace)
        });

        let mut rows = Rows::default();
        rows.append(first.into_row(), first_text.into(), self.limits())?;
        for (batch, trace) in batches {
            self.join(trace)?;
            rows.append(batch?, first_text.into(), self.limits())?;
        }
        Ok(rows.finish())
    }

    fn gather_batch(
        &mut self,
        texts: &[&'a str],
        range: std::ops::Range<usize>,
        cols: usize,
        rule: RowRule<'_, 'a>,
    ) -> Parsed<Grid<'a>> {
        self.limits().reserve(0.0, At::default())?;
        let mut cells = Cells::default();
        for row in range.clone() {
            let before = cells.len();
            rule(self, row, &mut cells)?;
            if cells.len() - before != cols {
                return Err(ragged(texts[row].into(), row, cells.len() - before, cols));
            }
        }
        Ok(cells.into_grid(range.len(), cols))
    }

    /// Whether this dialect would read a block as the one that stored it did.
    fn reads_alike(&self, block: &Block<'a>, framing: Framing) -> bool {
        let spellings = &block.spellings;
        let is_parted_alike = match (block.framing, framing) {
            (Framing::Rows(Parting::Either), Framing::Rows(Parting::Commas)) => {
                !spellings.parted_by_spaces
            }
            (Framing::Rows(Parting::Either), Framing::Rows(Parting::Spaces)) => {
                !spellings.parted_by_commas
            }
            (stored, wanted) => stored == wanted,
        };
        let means_the_same = |(spelling, operator): (&&'static str, _)| {
            self.spelled_operator(spelling) == Some((spelling, operator))
        };
        is_parted_alike
            && spellings
                .words
                .iter()
                .all(|word| self.has_common_meaning(word))
            && spellings
                .operators
                .iter()
                .map(|(spelling, operator)| (spelling, *operator))
                .all(means_the_same)
            && (!spellings.exponent || self.dialect.exponents.contains("eE"))
            && !(spellings.power_of_number && self.dialect.caret_is_xor)
    }

    /// Reads the bracket at `input` by `rule`, unless another dialect has read it as this one would.
    pub fn block(
        &mut self,
        input: &'a str,
        framing: Framing,
        rule: impl FnOnce(&mut Self) -> Step<'a, Node<'a>>,
    ) -> Step<'a, Node<'a>> {
        let blocks = match &self.blocks {
            Some(blocks) if !self.in_block && input.len() >= LARGE => std::sync::Arc::clone(blocks),
            _ => return rule(self),
        };
        let stored = parallel::lock(&blocks.0).get(&input.into()).cloned();
        if let Some(block) = stored.filter(|block| self.reads_alike(block, framing)) {
            self.trace.looks_rounded |= block.looks_rounded;
            self.trace.reached = block.rest.into();
            return Ok((block.rest, block.node));
        }
        self.trace.spellings = Default::default();
        self.in_block = true;
        let found = rule(self);
        self.in_block = false;
        let (rest, node) = found?;
        let spellings = std::mem::take(&mut self.trace.spellings);
        if !spellings.own_rule && input.len() - rest.len() >= LARGE {
            let block = Block {
                framing,
                node: node.clone(),
                rest,
                spellings,
                looks_rounded: self.trace.looks_rounded,
            };
            parallel::lock(&blocks.0).insert(input.into(), block);
        }
        Ok((rest, node))
    }

    /// Tries a shortcut for a large text. If it fails or meets a comment, the text may have been cut in the
    /// wrong places, and the plain rule must read it.
    pub fn shortcut<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<Option<T>> {
        let mut parser = self.fork();
        match rule(&mut parser) {
            Ok(found) if !parser.trace.spellings.comment => {
                self.join(parser.trace).map(|()| Some(found))
            }
            Err(fault) if fault.is_stop() => Err(fault),
            _ => Ok(None),
        }
    }
}
