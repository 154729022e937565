//! From a profile to methods.

use smallvec::SmallVec;

use super::method::Method;
use super::profile::{Profile, Work};
use crate::base::settings::Algorithm;
use crate::base::tuning::Tuning;

pub(crate) type Methods = SmallVec<[Method; 8]>;

/// The methods to try, in order. For blocks and adjugates there may be none; otherwise the last cannot decline.
pub(crate) fn choose(profile: &Profile, tuning: &Tuning) -> Methods {
    let mut methods = Methods::new();
    match profile.work {
        Work::Blocks if has_blocks_worth_finding(profile, tuning) => {
            methods.push(Method::TriangularBlocks)
        }
        Work::Adjugate if cofactors_pay(profile, tuning) => methods.push(Method::Cofactors),
        Work::Blocks | Work::Adjugate => {}
        Work::Loop { degree } => methods.push(for_loop(profile, degree, tuning)),
        _ => return for_job(profile, tuning),
    }
    methods
}

/// The elimination that works in any domain.
pub(crate) fn elimination(algorithm: Algorithm) -> Method {
    if algorithm == Algorithm::Recursive {
        Method::Recursive
    } else {
        Method::Bareiss
    }
}

fn for_job(profile: &Profile, tuning: &Tuning) -> Methods {
    let is_free = profile.algorithm == Algorithm::Auto;
    let uses_engine = engine_pays(profile, tuning);
    let mut methods = Methods::new();
    if is_free && words_may_do(profile, tuning) {
        methods.push(Method::Words);
    }
    let is_left_open = matches!(profile.algorithm, Algorithm::Auto | Algorithm::Modular);
    if is_left_open && profile.is_residues() && profile.has_cover {
        methods.push(Method::Lines);
    }
    if uses_engine && profile.is_residues() {
        methods.push(Method::Residues);
    }
    let eliminates_in_field = is_free
        && profile.is_fractions
        && denominators_would_swell(profile)
        && (profile.has_denominators || !expansion_pays(profile, tuning));
    let tries_one_image =
        is_free && one_image_pays(profile, tuning) && !(uses_engine && profile.is_rational);
    // The engine starts with one image too, but in several variables it may decline first.
    let must_wait = eliminates_in_field || tries_one_image && profile.variables > 1;
    if uses_engine && !must_wait {
        methods.push(Method::SmallImages);
    }
    if profile.is_fractions {
        if eliminates_in_field {
            methods.push(Method::FieldElimination);
        }
        methods.push(Method::ClearDenominators);
        return methods;
    }
    if tries_one_image {
        methods.push(Method::OneImage);
    }
    if uses_engine {
        methods.push(Method::Images);
    }
    if uses_engine && profile.has_cover {
        methods.push(Method::Cover);
    }
    if is_free && expansion_pays(profile, tuning) {
        methods.push(Method::Expansion);
    }
    methods.push(match profile.work {
        Work::Charpoly => Method::Berkowitz,
        Work::Product => Method::RingProduct,
        _ => elimination(profile.algorithm),
    });
    methods
}

/// The values must have a bound, which those on the way to a characteristic polynomial lack.
fn words_may_do(profile: &Profile, tuning: &Tuning) -> bool {
    match profile.work {
        _ if !profile.is_rational => false,
        Work::Charpoly => false,
        Work::Product => true,
        Work::Rank => profile.rows.max(profile.cols / 2) <= tuning.word_side / 3,
        _ => profile.rows.max(profile.cols / 2) <= tuning.word_side,
    }
}

fn engine_pays(profile: &Profile, tuning: &Tuning) -> bool {
    if !profile.has_images {
        return false;
    }
    match profile.algorithm {
        Algorithm::Recursive | Algorithm::Bareiss => return false,
        Algorithm::Modular => return profile.side > 0,
        Algorithm::Auto | Algorithm::ClanceyGohberg => {}
    }
    let for_weight = |sides: &[(usize, usize)]| {
        let heaviest_reached = sides.iter().rfind(|&&(weight, _)| weight <= profile.weight);
        heaviest_reached.map_or(0, |&(_, side)| side)
    };
    let is_long_product =
        profile.work == Work::Product && 64 * profile.weight >= tuning.digit_product_bits;
    let least_side = if is_long_product {
        tuning.modular_side
    } else if profile.variables > 0 {
        for_weight(&tuning.modular_polynomial_sides)
    } else if profile.is_finite {
        tuning.modular_residue_side
    } else if profile.work == Work::Rank && profile.is_rational {
        tuning.modular_rank_side
    } else {
        for_weight(&tuning.modular_integer_sides)
    };
    // A long matrix is as much work as a larger square one.
    let work = profile.side.pow(2) * profile.rows.max(profile.cols);
    profile.side >= tuning.modular_side && work >= least_side.pow(3)
}

/// Clearing the denominators of a sparse matrix in several variables multiplies its degrees.
fn denominators_would_swell(profile: &Profile) -> bool {
    profile.work.eliminates_in_fields()
        && profile.rows > 3
        && profile.variables > 1
        && profile.is_sparse()
}

/// A matrix of residues is its own image.
fn one_image_pays(profile: &Profile, tuning: &Tuning) -> bool {
    let is_costly = profile.side.pow(2) * profile.weight >= tuning.rank_image_words;
    profile.work == Work::Rank && profile.has_images && !profile.is_residues() && is_costly
}

/// Expansion never divides, and never multiplies two large polynomials.
fn expansion_pays(profile: &Profile, tuning: &Tuning) -> bool {
    match profile.work {
        Work::Determinant => {
            let is_small_and_heavy =
                profile.rows <= tuning.expansion_side && profile.heaviest > tuning.expansion_weight;
            profile.rows > 2 && (is_small_and_heavy || profile.variables > 1)
        }
        Work::Charpoly => profile.variables > 1 && profile.is_sparse(),
        Work::Factors => is_small_in_many_variables(profile, tuning),
        _ => false,
    }
}

/// A fifth of the entries must be 0, or nearly all where arithmetic is as cheap as on residues. Machine words must
/// not be about to finish sooner.
fn has_blocks_worth_finding(profile: &Profile, tuning: &Tuning) -> bool {
    let least_twentieths = if profile.is_residues() { 19 } else { 4 };
    let is_costly = profile.rows > tuning.word_side || profile.rows > 3 && !profile.is_small;
    profile.algorithm == Algorithm::Auto
        && is_costly
        && 20 * profile.zeros >= least_twentieths * profile.rows * profile.cols
}

fn cofactors_pay(profile: &Profile, tuning: &Tuning) -> bool {
    profile.algorithm == Algorithm::Auto
        && profile.rows == profile.cols
        && is_small_in_many_variables(profile, tuning)
}

fn is_small_in_many_variables(profile: &Profile, tuning: &Tuning) -> bool {
    let sides = 3..=tuning.cofactor_side;
    sides.contains(&profile.rows)
        && sides.contains(&profile.cols)
        && profile.variables >= tuning.cofactor_variables
}

/// Approximant bases need coefficients that cannot swell.
fn for_loop(profile: &Profile, degree: usize, tuning: &Tuning) -> Method {
    let least_degree = tuning.approximant_degree / if profile.rows <= 2 { 3 } else { 1 };
    if profile.algorithm == Algorithm::ClanceyGohberg {
        Method::ClanceyGohberg
    } else if profile.is_finite && profile.variables == 1 && degree >= least_degree {
        Method::ApproximantBases
    } else {
        Method::RowReduction
    }
}
