//! Short arrays of words.

/// As `std::array::from_fn`, whose inner calls are not inlined from another unit of compilation.
#[inline(always)]
pub fn words<const N: usize>(mut word: impl FnMut(usize) -> u64) -> [u64; N] {
    let mut words = [0; N];
    for (k, own) in words.iter_mut().enumerate() {
        *own = word(k);
    }
    words
}
