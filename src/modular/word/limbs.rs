//! Integers cut into pieces that the kernels can multiply.

use crate::base::integer::{Integer, bits_at};

/// Bits in a limb: a whole number of bytes.
pub(crate) const LIMB_BITS: usize = 48;
pub(crate) const LIMB_MASK: u64 = (1 << LIMB_BITS) - 1;

/// Fills `limbs` with those of `|value|`, from the lowest up.
pub(crate) fn split_into_limbs(value: &Integer, limbs: &mut [u64]) {
    let words = value.words();
    for (k, limb) in limbs.iter_mut().enumerate() {
        *limb = bits_at(words, k * LIMB_BITS) & LIMB_MASK;
    }
}
