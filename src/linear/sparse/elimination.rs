//! Elimination with any pivots, until what is left is dense.

use super::markowitz;
use super::remainder::{Remainder, Rule};
use super::structural::Plan;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::sparse::Sparse;
use crate::plan::Method;
use crate::ring::Domain;

/// Goes on until the rest is dense, has no pivot that the rule admits, or is overgrown.
///
/// Markowitz's pivots go first, while they cause next to no fill. Structural pivots then take all they can at once. Where
/// those would leave too much, as in a long band with holes, Markowitz's go on with more room.
pub(super) fn eliminate<R: Domain>(
    ring: &R,
    a: Sparse<R::Elem>,
    rule: &Rule<R::Elem>,
    settings: &Settings,
) -> Result<Remainder<R::Elem>> {
    const LITTLE_GROWTH: f64 = 1.02;
    const MORE_GROWTH: f64 = 2.0;

    Method::SparseElimination.announce(settings);
    let mut state = Remainder::of(a);
    let mut growth = LITTLE_GROWTH;
    while !state.rest.is_dense() && !state.is_overgrown {
        markowitz::eliminate(ring, &mut state, rule, growth, settings)?;
        if state.rest.is_dense() || state.is_overgrown {
            break;
        }
        let Some(plan) = Plan::of(ring, &state.rest, rule, settings)? else {
            break;
        };
        if plan.cost(ring) > tuning().structural_cost * state.rest.count() as f64 {
            growth = MORE_GROWTH;
            continue;
        }
        plan.carry_out(ring, &mut state, settings)?;
        state.is_overgrown = state.rest.values().any(rule.is_overgrown);
        growth = LITTLE_GROWTH;
    }
    Ok(state)
}
