//! Determinants by expansion along the rows, with each minor computed once.
//!
//! It never divides, and never multiplies two large polynomials, so on sparse matrices in many
//! variables it beats elimination by orders of magnitude.

use std::collections::HashMap;

use smallvec::SmallVec;

use crate::base::error::Result;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::matrix::pattern::Pattern;
use crate::matrix::{Matrix, sorted};
use crate::ring::Ring;
use crate::ring::internals::Internals;
use crate::ring::matrices::{is_heavy, signed, typical_weight};

/// One term of a minor: an entry of the newest row, times a minor of the rows before.
struct Link {
    column: usize,
    smaller: usize,
    negative: bool,
}

pub(crate) struct Plan {
    transposed: bool,
    order: Vec<usize>,
    /// For each row in `order`, the minors that end in it.
    levels: Vec<Vec<Vec<Link>>>,
}

impl Plan {
    /// The cheapest of a few orders of the rows or the columns, unless all hold too many minors.
    pub fn best<R: Ring>(ring: &R, a: &Matrix<R::Elem>) -> Option<Self> {
        let weights = a.map(|entry| {
            if ring.is_zero(entry) {
                0
            } else {
                ring.weight(entry)
            }
        });
        let mut plans = Vec::new();
        for (transposed, weights) in [(true, weights.transpose()), (false, weights)]
            .into_iter()
            .rev()
        {
            let pattern = Pattern::of(&weights, |&weight| weight == 0);
            let by_first = sorted(0..a.rows(), &|&i| {
                pattern.rows[i].first().map_or(-1, |&j| j as i64)
            });
            let greedy = narrow_order(&pattern);
            for order in [
                by_first.iter().rev().copied().collect(),
                by_first,
                greedy.iter().rev().copied().collect(),
                greedy,
            ] {
                plans.extend(
                    Self::new(&pattern, order, transposed).map(|plan| (plan.cost(&weights), plan)),
                );
                if weights.entries().iter().all(|&weight| weight > 0) {
                    return plans.pop().map(|found| found.1);
                }
            }
        }
        plans
            .into_iter()
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map(|found| found.1)
    }

    fn new(pattern: &Pattern, order: Vec<usize>, transposed: bool) -> Option<Self> {
        type Columns = SmallVec<[u64; 2]>;
        let has = |set: &Columns, j: usize| set[j / 64] >> (j % 64) & 1 == 1;
        let mut last_use = vec![0; order.len()];
        for (step, &i) in order.iter().enumerate() {
            for &j in pattern.rows[i].iter() {
                last_use[j] = step;
            }
        }
        let mut sets = vec![Columns::from_elem(0, order.len().div_ceil(64))];
        let mut levels = Vec::new();
        for (step, &i) in order.iter().enumerate() {
            let closing: Vec<usize> = (0..order.len()).filter(|&j| last_use[j] == step).collect();
            let mut index = HashMap::new();
            let mut larger = Vec::new();
            let mut level = Vec::<Vec<Link>>::new();
            for (smaller, set) in sets.iter().enumerate() {
                for &column in pattern.rows[i]
                    .iter()
                    .filter(|&&j| !has(set, j) && closing.iter().all(|&c| c == j || has(set, c)))
                {
                    let after = (set[column / 64] >> (column % 64)).count_ones()
                        + set[column / 64 + 1..]
                            .iter()
                            .map(|word| word.count_ones())
                            .sum::<u32>();
                    let mut set = set.clone();
                    set[column / 64] |= 1 << (column % 64);
                    let at = *index.entry(set).or_insert_with_key(|set| {
                        larger.push(set.clone());
                        level.push(Vec::new());
                        level.len() - 1
                    });
                    level[at].push(Link {
                        column,
                        smaller,
                        negative: after % 2 == 1,
                    });
                }
                if level.len() > tuning().expansion_minors {
                    return None;
                }
            }
            sets = larger;
            levels.push(level);
        }
        // Minors that no larger one uses are dropped.
        for step in (1..levels.len()).rev() {
            let mut used = vec![false; levels[step - 1].len()];
            for link in levels[step].iter().flatten() {
                used[link.smaller] = true;
            }
            for (links, _) in levels[step - 1]
                .iter_mut()
                .zip(used)
                .filter(|(_, used)| !used)
            {
                links.clear();
            }
        }
        Some(Self {
            transposed,
            order,
            levels,
        })
    }

    /// The work, if minors grew as the square root of the number of their products.
    fn cost(&self, weights: &Matrix<usize>) -> f64 {
        let mut sizes = vec![1.0f64];
        let mut total = 0.0;
        for (&i, level) in self.order.iter().zip(&self.levels) {
            let work = |links: &Vec<Link>| {
                links
                    .iter()
                    .map(|link| sizes[link.smaller].sqrt() * weights[(i, link.column)] as f64)
                    .sum::<f64>()
            };
            total += level.iter().map(work).sum::<f64>();
            sizes = level
                .iter()
                .map(|links| links.iter().map(|link| sizes[link.smaller]).sum())
                .collect();
        }
        total
    }

    pub fn expand<R: Ring>(
        &self,
        ring: &R,
        a: &Matrix<R::Elem>,
        settings: &Settings,
    ) -> Result<R::Elem> {
        let mut minors = vec![ring.one()];
        for (step, (&i, level)) in self.order.iter().zip(&self.levels).enumerate() {
            settings.report("expansion by minors", step, self.order.len())?;
            let held: usize = minors.iter().map(|minor| ring.weight(minor)).sum();
            settings.reserve(24.0 * held as f64, "expansion by minors")?;
            let entry = |j| {
                if self.transposed {
                    &a[(j, i)]
                } else {
                    &a[(i, j)]
                }
            };
            let negated: Vec<R::Elem> = (0..a.cols()).map(|j| ring.neg(entry(j))).collect();
            let minor = |at: usize| {
                let pair = |link: &Link| {
                    (
                        if link.negative {
                            &negated[link.column]
                        } else {
                            entry(link.column)
                        },
                        &minors[link.smaller],
                    )
                };
                settings
                    .check_cancelled()
                    .map(|()| ring.dot(&level[at].iter().map(pair).collect::<Vec<_>>()))
            };
            minors = parallel::try_map(
                level.len(),
                is_heavy(held, typical_weight(ring, &negated)),
                &minor,
            )?;
        }
        Ok(signed(
            ring,
            minors.pop().unwrap_or_else(|| ring.zero()),
            &self.order,
        ))
    }
}

/// Takes next the row that opens the fewest new columns.
fn narrow_order(pattern: &Pattern) -> Vec<usize> {
    let mut waiting: Vec<usize> = (0..pattern.rows.len()).collect();
    let mut open = vec![false; pattern.rows.len()];
    let mut order = Vec::new();
    while let Some(at) = (0..waiting.len()).min_by_key(|&at| {
        pattern.rows[waiting[at]]
            .iter()
            .filter(|&&j| !open[j])
            .count()
    }) {
        for &j in pattern.rows[waiting[at]].iter() {
            open[j] = true;
        }
        order.push(waiting.remove(at));
    }
    order
}
