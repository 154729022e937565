//! The invariants of a diagonal matrix.

use crate::base::integer::Integer;

/// Distinct positive numbers, each a divisor of the next, and how often each stands.
pub(crate) type Chain = Vec<(Integer, usize)>;

/// The chain with `count` more entries `value` on the diagonal.
///
/// For each prime, the new exponents are the old ones with those of `value` sorted in. So entry k is `value`, kept
/// between the old entries `k − count` and k.
pub(super) fn with_entries(chain: &Chain, value: &Integer, count: usize) -> Chain {
    let mut ends = Vec::with_capacity(chain.len());
    for (_, repeats) in chain {
        ends.push(ends.last().unwrap_or(&0) + repeats);
    }
    let old_entry = |k: usize| {
        chain
            .get(ends.partition_point(|&end| end <= k))
            .map(|run| &run.0)
    };
    let mut cuts = vec![0, count];
    cuts.extend(ends.iter().flat_map(|&end| [end, end + count]));
    cuts.sort_unstable();
    cuts.dedup();

    let mut merged = Chain::new();
    for stretch in cuts.windows(2) {
        let [start, end] = [stretch[0], stretch[1]];
        let mut entry = old_entry(start).map_or_else(|| value.clone(), |upper| upper.gcd(value));
        if let Some(lower) = start.checked_sub(count).and_then(old_entry) {
            entry = entry.lcm(lower);
        }
        match merged.last_mut() {
            Some((last, repeats)) if *last == entry => *repeats += end - start,
            _ => merged.push((entry, end - start)),
        }
    }
    merged
}
