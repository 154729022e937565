//! Arithmetic on one vector of eight residues, for work whose numbers do not lie side by side.

use crate::kernel::Kernel;
use crate::simd::{Lanes, Loop, Moduli, Simd};

impl Kernel {
    /// Adds `a·b` to `sum`, lane by lane.
    #[inline]
    pub fn add_lane_products(&self, sum: &mut Lanes, a: &Lanes, b: &Lanes) {
        self.run(|moduli| AddProducts { sum, a, b, moduli });
    }
}

struct AddProducts<'a> {
    sum: &'a mut Lanes,
    a: &'a Lanes,
    b: &'a Lanes,
    moduli: &'a Moduli,
}

impl Loop for AddProducts<'_> {
    #[inline(always)]
    fn run<S: Simd, const ROWS: usize, const COLS: usize>(self, simd: S) {
        let products = simd.mul_residues(simd.load(self.a), simd.load(self.b), self.moduli);
        *self.sum = simd.add_residues(self.sum, &products, self.moduli);
    }
}
