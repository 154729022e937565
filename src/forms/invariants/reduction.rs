//! Unimodular steps that leave only small or dense blocks: unit pivots and common factors.

use std::collections::BTreeMap;

use super::chain::{Chain, with_entries};
use super::minors::{by_minors, of_nonsingular};
use super::projection::{by_elimination, by_projection};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::sparse::{eliminate_units, eliminate_units_in_words};
use crate::matrix::pattern::{Block, Pattern};
use crate::matrix::sparse::Sparse;
use crate::ring::ZZ;
use crate::ring::dense::content;

/// A matrix that is equivalent to the input: diagonal entries with their counts, and blocks that each have a factor.
#[derive(Default)]
struct Reduction {
    diagonal: BTreeMap<Integer, usize>,
    blocks: Vec<(Integer, Sparse<Integer>)>,
}

pub(crate) fn invariants(a: Sparse<Integer>, settings: &Settings) -> Result<Chain> {
    let mut reduction = Reduction::default();
    reduction.start(a.into_wide(), settings)?;
    while let Some((factor, block)) = reduction.blocks.pop() {
        settings.check_cancelled()?;
        reduction.reduce(&factor, block, settings)?;
    }
    let mut chain = Chain::new();
    for (value, count) in reduction.diagonal {
        settings.check_cancelled()?;
        chain = with_entries(&chain, &value, count);
    }
    Ok(chain)
}

/// Whether the dense algorithm would be slow on it.
fn is_large((rows, cols): (usize, usize)) -> bool {
    2 * rows.min(cols) > tuning().sparse_side
}

impl Reduction {
    /// Unit pivots in machine words. They are given up if they overflow, or leave a large square of long entries.
    fn start(&mut self, a: Sparse<Integer>, settings: &Settings) -> Result<()> {
        let Some(mut state) = eliminate_units_in_words(&a, settings)? else {
            self.split(&Integer::ONE, a);
            return Ok(());
        };
        if state.rest.is_dense() {
            let rest = state.take_words(settings)?;
            match by_projection(&rest, settings)? {
                Some(found) => self.record_all(&Integer::ONE, found),
                None if !is_large(rest.shape()) => self.record_all(
                    &Integer::ONE,
                    by_elimination(&rest.map_into(Integer::from), settings)?,
                ),
                None => {
                    self.split(&Integer::ONE, a);
                    return Ok(());
                }
            }
        } else {
            self.split(&Integer::ONE, state.rest_as_integers());
        }
        self.record(Integer::ONE, state.pivots.len());
        Ok(())
    }

    fn record(&mut self, value: Integer, count: usize) {
        if count > 0 {
            *self.diagonal.entry(value).or_default() += count;
        }
    }

    fn record_all(&mut self, factor: &Integer, values: Vec<Integer>) {
        for value in values {
            self.record(value * factor, 1);
        }
    }

    /// Files the connected parts of a matrix, each without its common factor.
    fn split(&mut self, factor: &Integer, a: Sparse<Integer>) {
        let parts = Pattern::of_sparse(&a).components();
        let lines: Vec<[&[usize]; 2]> = parts.iter().map(Block::lines).collect();
        for block in a.into_blocks(&lines) {
            let common = content(&ZZ, block.values());
            if block.shorter_side() == 1 {
                self.record(common * factor, 1);
            } else {
                self.blocks.push((
                    &common * factor,
                    block.map(|value| Some(value.div_euclid(&common))),
                ));
            }
        }
    }

    fn reduce(
        &mut self,
        factor: &Integer,
        block: Sparse<Integer>,
        settings: &Settings,
    ) -> Result<()> {
        let suits_minors = is_large(block.shape()) && !block.is_dense();
        if suits_minors && let Some(found) = of_nonsingular(&block, settings)? {
            self.record_all(factor, found);
            return Ok(());
        }
        let mut state = eliminate_units(block.clone(), settings)?;
        if !state.pivots.is_empty() && !state.rest.is_dense() {
            self.record(factor.clone(), state.pivots.len());
            self.split(factor, state.rest);
            return Ok(());
        }
        let is_hard = suits_minors && is_large(state.rest.shape());
        let mut dense = None;
        if state.rest.is_dense() {
            let rest = dense.insert(state.take_dense(&ZZ, settings)?);
            if let Some(found) = by_projection(rest, settings)? {
                self.record(factor.clone(), state.pivots.len());
                self.record_all(factor, found);
                return Ok(());
            }
        }
        if is_hard && let Some(found) = by_minors(&block, settings)? {
            self.record_all(factor, found);
            return Ok(());
        }
        let rest = match dense {
            Some(rest) => rest,
            None => state.take_dense(&ZZ, settings)?,
        };
        self.record(factor.clone(), state.pivots.len());
        self.record_all(factor, by_elimination(&rest, settings)?);
        Ok(())
    }
}
