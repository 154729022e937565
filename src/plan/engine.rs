//! Choices that need facts which are known only once a matrix is laid out for the engine.

use crate::base::tuning::Tuning;

/// What evaluation and interpolation would be up against.
pub(crate) struct Interpolation {
    /// The points that the degrees of the values call for.
    pub points: f64,
    pub variables: usize,
    /// The terms in a row or a column.
    pub terms_per_line: f64,
    /// The most entries that are multiplied together in one value.
    pub factors: usize,
    /// The side of the square matrix on which elimination costs as much.
    pub side: usize,
    /// Whether the caller asked for the engine.
    pub insist: bool,
}

pub(crate) fn interpolation_pays(facts: &Interpolation, tuning: &Tuning) -> bool {
    // With several variables most points go to monomials that no minor has, unless the entries are full.
    let growth = if facts.variables > 1 {
        facts.factors.min(4)
    } else {
        facts.factors
    };
    let likely_terms = facts.terms_per_line.max(2.0).powf(growth as f64 / 2.0);
    let few_for_the_terms = facts.points <= tuning.points_per_term * likely_terms;
    if facts.variables <= 1 {
        return facts.points <= tuning.modular_points && (facts.insist || few_for_the_terms);
    }
    let few_for_the_side =
        facts.points <= tuning.points_per_cubed_side * (facts.side as f64).powi(3);
    let is_granted = facts.insist && facts.points <= tuning.insisted_points;
    facts.points <= tuning.modular_points && (is_granted || few_for_the_terms && few_for_the_side)
}

/// Whether p-adic lifting beats more primes, on a system of integers.
pub(crate) fn lifting_pays(rank: usize, cols: usize, tuning: &Tuning) -> bool {
    let right_hand_sides = (cols - rank).max(1);
    right_hand_sides * tuning.lifting_ratio <= rank
}

/// Whether a determinant of integers should start from the denominator of a solution.
pub(crate) fn starts_from_a_divisor(side: usize, entry_bits: usize, tuning: &Tuning) -> bool {
    side >= tuning.divisor_side + entry_bits
}
