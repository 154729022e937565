//! The invariants of a dense matrix that may be far larger than its rank.
//!
//! Each invariant divides the same one of `P·A·Q`. For random P and Q that leave little more than the rank, the last of
//! those names the few primes that matter, and elimination modulo their powers gives the invariants of A itself.

use super::local::{first_invariants, prime_powers};
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::forms::smith::smith;
use crate::linear::sparse::{Whole, rank_of_whole_numbers};
use crate::matrix::Matrix;
use crate::modular::word::scalar::Sequence;
use crate::ring::ZZ;

/// The nonzero invariants, by the dense algorithm.
pub(super) fn by_elimination(a: &Matrix<Integer>, settings: &Settings) -> Result<Vec<Integer>> {
    let form = smith(&ZZ, a, false, settings)?.form;
    let diagonal = (0..a.rows().min(a.cols())).map(|k| form[(k, k)].clone());
    Ok(diagonal.filter(|entry| !entry.is_zero()).collect())
}

/// `None` if the matrix is hardly larger than its rank, or the primes are hard to find.
pub(super) fn by_projection<W: Whole>(
    a: &Matrix<W>,
    settings: &Settings,
) -> Result<Option<Vec<Integer>>> {
    if a.rows().max(a.cols()) <= 2 * tuning().projection_slack {
        return Ok(None);
    }
    let rank = rank_of_whole_numbers(a, settings)?;
    let side = rank + tuning().projection_slack;
    if a.rows().max(a.cols()) < 2 * side {
        return Ok(None);
    }
    let mut random = Sequence(0);
    let narrow = mixed_columns(a, side, &mut random);
    let bounds = by_elimination(&mixed_columns(&narrow, side, &mut random), settings)?;
    let Some(powers) = bounds
        .last()
        .filter(|_| bounds.len() == rank)
        .and_then(prime_powers)
    else {
        return Ok(None);
    };
    first_invariants(rank, &powers, &|levels| levels.of_dense(a, settings))
}

/// `count` random sums of the columns, as rows; or the columns themselves if they are no more.
fn mixed_columns<W: Whole>(a: &Matrix<W>, count: usize, random: &mut Sequence) -> Matrix<Integer> {
    const SUMS_FOR_A_COLUMN: usize = 7;
    if a.cols() <= count {
        return a.map(W::to_integer).transpose();
    }
    let mut sums = vec![Vec::new(); count];
    for j in 0..a.cols() {
        for _ in 0..SUMS_FOR_A_COLUMN {
            sums[random.below(count as u64) as usize].push((j, random.below(2) == 1));
        }
    }
    let entries = parallel::map(a.rows() * count, true, &|at| {
        W::signed_sum(a.row(at / count), &sums[at % count])
    });
    Matrix::from_vec(a.rows(), count, entries).transpose()
}
