//! Determinants by Laplace's expansion, which in several variables is far cheaper than dividing.

use std::collections::BTreeMap;

use crate::base::error::{Error, Result};
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::ring::Ring;

const MOST_MINORS: usize = 4000;

/// `None` if the minors are too many.
pub(super) fn det<R: Ring>(
    ring: &R,
    a: &Matrix<R::Elem>,
    settings: &Settings,
) -> Result<Option<R::Elem>> {
    let size = a.rows();
    if size > 63 {
        return Ok(None);
    }
    let columns_of = |i: usize| (0..size).filter(move |&j| !ring.is_zero(&a[(i, j)]));
    // For each row: sets of columns as bits, each with the smaller sets and the columns that it comes from.
    let mut levels = Vec::new();
    let mut sets = vec![0u64];
    for i in 0..size {
        let reachable = (i + 1..size)
            .flat_map(columns_of)
            .fold(0, |bits, j| bits | 1 << j);
        let mut level: BTreeMap<u64, Vec<(usize, usize)>> = BTreeMap::new();
        for (k, set) in sets.iter().enumerate() {
            for j in columns_of(i).filter(|j| set >> j & 1 == 0) {
                if (set | 1 << j | reachable).count_ones() as usize == size {
                    level.entry(set | 1 << j).or_default().push((k, j));
                }
            }
        }
        if level.len() > MOST_MINORS {
            return Ok(None);
        }
        sets = level.keys().copied().collect();
        levels.push(level.into_iter().collect::<Vec<_>>());
    }

    let mut minors = vec![ring.one()];
    for (i, level) in levels.iter().enumerate() {
        let negated: Vec<R::Elem> = a.row(i).iter().map(|entry| ring.neg(entry)).collect();
        minors = parallel::try_map(level.len(), true, &|at| {
            settings.check_cancelled()?;
            let (set, sources) = &level[at];
            let signed = |j: usize| {
                if (set >> j).count_ones() % 2 == 1 {
                    &a[(i, j)]
                } else {
                    &negated[j]
                }
            };
            Ok::<_, Error>(
                ring.dot(
                    &sources
                        .iter()
                        .map(|&(k, j)| (signed(j), &minors[k]))
                        .collect::<Vec<_>>(),
                ),
            )
        })?;
    }
    Ok(Some(minors.pop().unwrap_or_else(|| ring.zero())))
}
