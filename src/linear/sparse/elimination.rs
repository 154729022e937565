//! Elimination with any pivots, until what is left is dense.

use super::blocks::pivots_in_blocks;
use super::markowitz::{self, Limit};
use super::plan::{Plan, dense_cost};
use super::remainder::{Remainder, Rule};
use super::structural::triangular_pivots;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::sparse::Sparse;
use crate::plan::Method;
use crate::ring::Domain;

/// Factors by which Markowitz's pivots may multiply the entries.
const LITTLE_ROOM: f64 = 1.02;
const MORE_ROOM: f64 = 2.0;

/// Pivots are few if the side is this many times their number.
const FEW: usize = 16;

/// Goes on until the rest is dense, has no pivot that the rule admits, or is overgrown.
///
/// Structural pivots suit boundary maps and grids. Triangular blocks and Markowitz's pivots suit what they do not, such as
/// a long band with holes. A few of the wrong kind spoil the others, so each is tried on a copy and judged by its cost.
pub(super) fn eliminate<R: Domain>(
    ring: &R,
    a: Sparse<R::Elem>,
    rule: &Rule<'_, R::Elem>,
    settings: &Settings,
) -> Result<Remainder<R::Elem>> {
    Method::SparseElimination.announce(settings);
    let mut state = Remainder::of(a);
    while !state.rest.is_dense() && !state.is_overgrown {
        let Some(mut plan) = Plan::of(
            ring,
            &state.rest,
            triangular_pivots(&state.rest, rule),
            settings,
        )?
        else {
            break;
        };
        // Where few entries may be pivots, new ones come with each step, and a pass over all for each would be a waste.
        if FEW * plan.pivot_count() < state.rest.shorter_side() {
            markowitz::eliminate(ring, &mut state, rule, Limit::Growth(MORE_ROOM), settings)?;
            continue;
        }
        let [negligible, tolerable] = tuning()
            .plan_costs
            .map(|ratio| ratio * state.rest.count() as f64);
        if plan.cost > negligible {
            let by_blocks = Plan::of(
                ring,
                &state.rest,
                pivots_in_blocks(ring, &state.rest, rule, settings)?,
                settings,
            )?;
            plan = by_blocks
                .filter(|other| other.cost < plan.cost)
                .unwrap_or(plan);
        }
        if plan.cost > negligible
            && let Some(trial) = cheaper_start(
                ring,
                &state.rest,
                rule,
                plan.cost,
                plan.cost > tolerable,
                settings,
            )?
        {
            state.follow(trial);
            continue;
        }
        plan.carry_out(ring, &mut state, settings)?;
        state.is_overgrown = state.rest.values().any(rule.is_overgrown);
    }
    Ok(state)
}

/// Markowitz's pivots, if they leave half of the `cost` or less. At first they may cause next to no fill. With `insist`
/// they get more and more room, while the search stays a small part of that cost.
fn cheaper_start<R: Domain>(
    ring: &R,
    a: &Sparse<R::Elem>,
    rule: &Rule<'_, R::Elem>,
    cost: f64,
    insist: bool,
    settings: &Settings,
) -> Result<Option<Remainder<R::Elem>>> {
    // In the unit of a plan's cost: an entry that Markowitz's steps read, and one that is searched for the next plan.
    const READ: f64 = 0.1;
    const SEARCHED: f64 = 4.0;
    const SHARE_OF_THE_SEARCH: f64 = 0.06;
    let mut trial = Remainder::of(a.clone());
    let mut limit = Limit::Growth(LITTLE_ROOM);
    let mut work = 0.0;
    loop {
        work += READ * markowitz::eliminate(ring, &mut trial, rule, limit, settings)? as f64;
        work += SEARCHED * trial.rest.count() as f64;
        if trial.is_overgrown {
            return Ok(insist.then_some(trial));
        }
        let plan = if trial.rest.is_dense() {
            None
        } else {
            Plan::of(
                ring,
                &trial.rest,
                triangular_pivots(&trial.rest, rule),
                settings,
            )?
        };
        let cost_left = match &plan {
            Some(plan) => plan.cost,
            None => dense_cost(trial.rest.count() as f64, trial.rest.shorter_side() as f64),
        };
        if cost_left <= cost / 2.0 {
            return Ok(Some(trial));
        }
        if !insist || plan.is_none() || work > SHARE_OF_THE_SEARCH * cost {
            return Ok(None);
        }
        limit = Limit::Growth(MORE_ROOM);
    }
}
