//! Unimodular steps that leave only small or dense blocks: unit pivots, common factors, and rows that combine to a unit.

use std::collections::BTreeMap;

use super::chain::{Chain, with_entries};
use super::projection::of_dense;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::sparse::{dense, eliminate_units, eliminate_units_in_words};
use crate::matrix::pattern::{Block, Pattern};
use crate::matrix::sparse::{Line, Sparse, entry_at};
use crate::ring::ZZ;
use crate::ring::dense::content;

/// A matrix that is equivalent to the input: diagonal entries with their counts, and blocks that each have a factor.
#[derive(Default)]
struct Reduction {
    diagonal: BTreeMap<Integer, usize>,
    blocks: Vec<(Integer, Sparse<Integer>)>,
}

pub(crate) fn invariants(a: Sparse<Integer>, settings: &Settings) -> Result<Chain> {
    let a = a.into_wide();
    let mut reduction = Reduction::default();
    match eliminate_units_in_words(&a, settings)? {
        Some(mut state) => {
            reduction.record(Integer::ONE, state.pivots.len());
            if state.rest.is_dense() {
                reduction.record_all(
                    &Integer::ONE,
                    of_dense(&state.take_words(settings)?, settings)?,
                );
            } else {
                reduction.split(&Integer::ONE, state.rest_as_integers());
            }
        }
        None => reduction.split(&Integer::ONE, a),
    }
    while let Some((factor, block)) = reduction.blocks.pop() {
        settings.checkpoint()?;
        reduction.reduce(factor, block, settings)?;
    }
    let mut chain = Chain::new();
    for (value, count) in reduction.diagonal {
        settings.checkpoint()?;
        chain = with_entries(&chain, &value, count);
    }
    Ok(chain)
}

impl Reduction {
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
        factor: Integer,
        block: Sparse<Integer>,
        settings: &Settings,
    ) -> Result<()> {
        let mut state = eliminate_units(block, settings)?;
        if !state.pivots.is_empty() {
            self.record(factor.clone(), state.pivots.len());
            self.split(&factor, state.rest);
        } else if !state.rest.is_dense()
            && state.rest.shorter_side() > tuning().sparse_side
            && make_units(&mut state.rest)
        {
            self.blocks.push((factor, state.rest));
        } else {
            let rest = dense(&ZZ, state.rest, "what is left without a unit", settings)?;
            self.record_all(&factor, of_dense(&rest, settings)?);
        }
        Ok(())
    }
}

/// Combines pairs of lines that have coprime entries side by side, so that those become 1 and 0. Says if there were any.
/// It may transpose the matrix.
fn make_units(a: &mut Sparse<Integer>) -> bool {
    if combine_rows(a) {
        return true;
    }
    *a = a.transpose();
    combine_rows(a)
}

fn combine_rows(a: &mut Sparse<Integer>) -> bool {
    let mut is_changed = vec![false; a.rows.len()];
    for (j, mut users) in a.users().into_iter().enumerate() {
        users.retain(|&i| !is_changed[i]);
        for pair in users.windows(2) {
            let [first, second] = [pair[0], pair[1]].map(|i| &a.rows[i]);
            let Some((x, y)) = entry_at(first, j).zip(entry_at(second, j)) else {
                continue;
            };
            let (common, s, t) = x.extended_gcd(y);
            if !common.is_one() {
                continue;
            }
            let with_unit = combination([(&s, first), (&t, second)]);
            let with_zero = combination([(&-y.clone(), first), (x, second)]);
            for (&i, row) in pair.iter().zip([with_unit, with_zero]) {
                a.rows[i] = row;
                is_changed[i] = true;
            }
            break;
        }
    }
    is_changed.contains(&true)
}

fn combination(terms: [(&Integer, &Line<Integer>); 2]) -> Line<Integer> {
    let mut sum: BTreeMap<usize, Integer> = BTreeMap::new();
    for (factor, line) in terms {
        for (j, value) in line {
            *sum.entry(*j).or_default() += factor * value;
        }
    }
    sum.into_iter()
        .filter(|(_, value)| !value.is_zero())
        .collect()
}
