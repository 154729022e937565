//! Room for packed factors, which each thread keeps from one product to the next.

use std::cell::Cell;

use bytemuck::Pod;

const LINE_WORDS: usize = 8;

#[derive(Default)]
pub struct Scratch(Vec<u64>);

thread_local!(static KEPT: Cell<[Scratch; 2]> = Cell::default());

impl Scratch {
    /// Lends the room for a left and a right factor.
    pub fn with(work: impl FnOnce(&mut Self, &mut Self)) {
        let [mut left, mut right] = KEPT.take();
        work(&mut left, &mut right);
        KEPT.set([left, right]);
    }

    /// Items of any value, from the start of a cache line.
    #[inline]
    pub fn room<T: Pod>(&mut self, count: usize) -> &mut [T] {
        let words = (count * size_of::<T>()).div_ceil(size_of::<u64>());
        if self.0.len() < words + LINE_WORDS {
            self.0 = vec![0; words + LINE_WORDS];
        }
        let start = self.0.as_ptr().addr().wrapping_neg() / size_of::<u64>() % LINE_WORDS;
        &mut bytemuck::cast_slice_mut(&mut self.0[start..start + words])[..count]
    }
}
