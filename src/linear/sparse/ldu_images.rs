//! The canonical LDU of integers from its residues, modulo eight primes at a time.
//!
//! The entries are minors. If all images have the same pivots and the same zeros, and the primes' product passes
//! Hadamard's bound, those are the pivots and the zeros over Z.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::effort::Effort;
use super::ldu::{Factors, Wanted, eliminate};
use super::rounds::{InLanes, Rounds, lanes_of};
use super::vectors::{Vectors, residues_in_lanes};
use crate::base::batches::Kind;
use crate::base::error::Result;
use crate::base::integer::Integer;
use crate::base::order::Sort;
use crate::base::parallel;
use crate::base::settings::Settings;
use crate::matrix::sparse::Sparse;
use crate::modular::engine::crt::Crt;
use crate::modular::word::primes;
use crate::modular::word::scalar::Modulus;
use crate::modular::word::simd::{LANES, Lanes};
use crate::plan::Method;

/// Entries whose minors are of like order, and so need as many primes.
#[derive(Default)]
struct Stage {
    primes: usize,
    /// Their places among all values.
    places: Vec<usize>,
    /// For each prime so far.
    residues: Vec<Vec<u64>>,
}

/// For each order from 0 up, the primes that fix a minor.
fn primes_by_order(a: &Sparse<Integer>) -> Vec<usize> {
    let mut lengths = a.row_lengths_in_bits();
    lengths.order_by(|a, b| b.total_cmp(a));
    let mut bits = 1.0;
    let mut counts = vec![primes::count_for(bits)];
    for length in lengths {
        bits += length;
        counts.push(primes::count_for(bits));
    }
    counts
}

fn stages_of(image: &Factors<Lanes>, primes_by_order: &[usize]) -> Vec<Stage> {
    const STAGES: usize = 16;
    let rank = image.pivots.len();
    let mut stages: Vec<Stage> = (0..STAGES).map(|_| Stage::default()).collect();
    for (place, (order, _)) in image.values().enumerate() {
        let stage = &mut stages[order * STAGES / (rank + 1)];
        stage.places.push(place);
        stage.primes = stage.primes.max(primes_by_order[order]);
    }
    stages.retain(|stage| !stage.places.is_empty());
    stages
}

#[derive(Serialize, Deserialize)]
pub(crate) struct LduImages<'a> {
    a: Cow<'a, Sparse<Integer>>,
    wanted: Wanted,
    may_decline: bool,
}

impl InLanes for LduImages<'_> {
    const KIND: Kind = Kind::SparseLdu;
    type Image = Option<Factors<Lanes>>;

    fn image(&self, ring: &Vectors, settings: &Settings) -> Result<Self::Image> {
        let effort = Effort {
            settings,
            may_decline: self.may_decline,
        };
        eliminate(
            ring,
            &residues_in_lanes(ring, &self.a),
            self.wanted,
            usize::MAX,
            effort,
        )
    }
}

/// `None` if it declines, or eight primes in a row have hidden an entry.
pub(super) fn ldu_by_images(
    a: &Sparse<Integer>,
    wanted: Wanted,
    effort: Effort<'_>,
) -> Result<Option<Factors<Integer>>> {
    let settings = effort.settings;
    let problem = LduImages {
        a: Cow::Borrowed(a),
        wanted,
        may_decline: effort.may_decline,
    };
    let Some(first) = problem.image(&lanes_of(0), &settings.in_a_batch())? else {
        return Ok(None);
    };
    let primes_by_order = primes_by_order(a);
    let mut stages = stages_of(&first, &primes_by_order);
    let words: usize = stages
        .iter()
        .map(|stage| stage.primes * stage.places.len())
        .sum();
    settings.reserve(2.5 * 8.0 * words as f64, "the factorization")?;
    // The minors of one order more must be shown to vanish.
    let needed = primes_by_order[a.shorter_side().min(first.pivots.len() + 1)];

    let rounds = Rounds::new(&problem, first.values().count(), needed, settings)?;
    let shape = first.map(|_| ());
    let mut moduli = Vec::new();
    let mut images = vec![first];
    let mut group = 0;
    loop {
        for found in images {
            if found.map(|_| ()) != shape {
                return Ok(None);
            }
            let values: Vec<&Lanes> = found.values().map(|(_, value)| value).collect();
            // The last minor is the product of the pivots.
            for lane in
                (0..LANES).filter(|&lane| found.minors.last().is_none_or(|minor| minor[lane] != 0))
            {
                for stage in stages
                    .iter_mut()
                    .filter(|stage| moduli.len() < stage.primes)
                {
                    stage.residues.push(
                        stage
                            .places
                            .iter()
                            .map(|&place| values[place][lane])
                            .collect(),
                    );
                }
                moduli.push(primes::nth(group * LANES + lane));
            }
            group += 1;
        }
        if moduli.len() >= needed {
            break;
        }
        settings.report("modular images", moduli.len(), needed)?;
        let count = (needed - moduli.len())
            .div_ceil(LANES)
            .min(rounds.at_once());
        let Some(more) = rounds.images(group..group + count)?.into_iter().collect() else {
            return Ok(None);
        };
        images = more;
    }

    Method::Replay.announce(settings);
    let mut values = vec![Integer::ZERO; shape.values().count()];
    let count = stages.len();
    for (done, stage) in stages.into_iter().enumerate() {
        settings.report("reconstruction", done, count)?;
        for (&place, value) in stage.places.iter().zip(stage.combined(&moduli)) {
            values[place] = value;
        }
    }
    let mut values = values.into_iter();
    Ok(Some(shape.map(|()| values.next().unwrap_or_default())))
}

impl Stage {
    fn combined(&self, moduli: &[Modulus]) -> Vec<Integer> {
        const AT_A_TIME: usize = 256;
        let crt = Crt::new(&moduli[..self.primes]);
        let count = self.places.len();
        let parts = parallel::map(count.div_ceil(AT_A_TIME), true, &|k| {
            let span = k * AT_A_TIME..count.min((k + 1) * AT_A_TIME);
            crt.combine(
                &self
                    .residues
                    .iter()
                    .map(|all| &all[span.clone()])
                    .collect::<Vec<_>>(),
            )
        });
        parts.into_iter().flatten().collect()
    }
}
