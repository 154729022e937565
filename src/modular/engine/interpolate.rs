//! Interpolation of many polynomials at the same points, as a product with an inverse Vandermonde matrix.

use crate::modular::word::block::{Block, Rows, padded};
use crate::modular::word::kernel::{Kernel, Shifted};
use crate::modular::word::product::Update;
use crate::modular::word::simd::LANES;

/// `∏(x − point)`, from the constant coefficient up.
pub(crate) fn vanishing_polynomial(kernel: &Kernel, points: &[u64]) -> Vec<u64> {
    let mut product = vec![0; points.len() + 1];
    let mut previous = Vec::new();
    product[points.len()] = 1;
    for (done, &point) in points.iter().enumerate() {
        let low = points.len() - done;
        previous.clear();
        previous.extend_from_slice(&product[low..]);
        kernel.subtract_combination(
            &mut product[low - 1..],
            &[Shifted {
                factor: point,
                offset: 0,
                values: &previous,
            }],
        );
    }
    product
}

/// Column t of `values` holds a polynomial at the distinct `points`; column t of the result holds
/// its coefficients.
pub(crate) fn interpolate(kernel: &Kernel, points: &[u64], values: Rows<'_>) -> Block {
    /// Rows of the inverse matrix that exist at one time.
    const STRIP: usize = 64;
    let n = points.len();
    let modulus = kernel.modulus(0);
    let master = vanishing_polynomial(kernel, points);
    let mut nodes = points.to_vec();
    nodes.resize(padded(n), 0);

    let mut weights = vec![0; nodes.len()];
    for k in (1..=n).rev() {
        kernel.multiply_add(
            &mut weights,
            &nodes,
            modulus.mul(master[k], k as u64 % modulus.p),
        );
    }
    modulus.invert_all(&mut weights);
    let mut weighted = Block::zeros(n, values.words);
    for (j, &weight) in weights[..n].iter().enumerate() {
        weighted.row_mut(j)[..values.words].copy_from_slice(values.row(j));
        kernel.scale(weighted.row_mut(j), &[weight; LANES]);
    }

    // Word j of `quotients` runs through the coefficients of master/(x − point j), from the top.
    let mut quotients = vec![0; nodes.len()];
    let mut strip = Block::zeros(STRIP.min(n), n);
    let mut coefficients = Block::zeros(n, values.words);
    for low in (0..n).step_by(STRIP).rev() {
        let high = n.min(low + STRIP);
        for k in (low..high).rev() {
            kernel.multiply_add(&mut quotients, &nodes, master[k + 1]);
            strip.row_mut(k - low).copy_from_slice(&quotients);
        }
        let target = coefficients.all_mut().part(low..high, 0..weighted.words);
        kernel.product(
            Update::Set,
            target,
            strip.all().part(0..high - low, 0..n),
            weighted.all(),
        );
    }
    coefficients
}
