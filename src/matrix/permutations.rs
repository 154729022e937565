//! Lists of rows or columns.

/// The indices below `size` that are not in `taken`, in increasing order.
pub(crate) fn complement(size: usize, taken: &[usize]) -> Vec<usize> {
    let mut free = vec![true; size];
    for &i in taken.iter() {
        free[i] = false;
    }
    (0..size).filter(|&i| free[i]).collect()
}

/// `taken`, then the other indices below `size` in increasing order.
pub(crate) fn completed(size: usize, taken: &[usize]) -> Vec<usize> {
    [taken, &complement(size, taken)].concat()
}

/// The inverse of a permutation.
pub(crate) fn inverted(permutation: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; permutation.len()];
    for (at, &i) in permutation.iter().enumerate() {
        inverse[i] = at;
    }
    inverse
}

/// The items by rising key, equal ones in their old order. Unlike `sort_by_key` it compiles one sort
/// for all rings.
pub(crate) fn sorted<T>(items: impl IntoIterator<Item = T>, key: &dyn Fn(&T) -> i64) -> Vec<T> {
    let mut items: Vec<Option<T>> = items.into_iter().map(Some).collect();
    let mut order: Vec<(i64, usize)> = items.iter().flatten().map(key).zip(0..).collect();
    order.sort_unstable();
    order
        .into_iter()
        .filter_map(|(_, at)| items[at].take())
        .collect()
}
