//! The structure at infinity, by Silverman's structure algorithm (1969).
//!
//! Let d be the degree of a polynomial matrix. The rank of its coefficient of `x^d` counts the orders −d. Rows that are
//! combined so that this coefficient vanishes are multiplied by x, which lowers their orders by one and keeps the others.

use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::{kernel, last_minor, mul};
use crate::matrix::Matrix;
use crate::ring::transfer::{Poly, degree, highest_degree};
use crate::ring::{Field, Polynomials, Ring};

pub(crate) struct Infinity<K: Field> {
    /// Ascending, and negative for poles.
    pub orders: Vec<i64>,
    /// With parameters, the orders hold where none of these vanishes.
    pub minors: Vec<K::Elem>,
}

/// For `N/q`, which has this rank.
pub(crate) fn structure<K: Field>(
    ring: &Polynomials<K>,
    (n, q): (&Matrix<Poly<K>>, &Poly<K>),
    rank: usize,
    settings: &Settings,
) -> Result<Infinity<K>> {
    let field = ring.coefficient_ring();
    let inner = &settings.inner();
    let top = highest_degree(n.entries());
    let mut rows = n.clone();
    let mut order = degree(q) as i64 - top as i64;
    let mut found = Infinity {
        orders: Vec::new(),
        minors: Vec::new(),
    };
    loop {
        settings.report("structure at infinity", found.orders.len(), rank)?;
        let leading = rows.map(|entry| ring.coefficient(entry, top));
        let (pivots, minor) = last_minor(field, &leading, inner)?;
        found.orders.resize(pivots.len(), order);
        found.minors.push(minor);
        if pivots.len() == rank {
            return Ok(found);
        }

        // Each relation ends at a row that depends on those above it, and takes its place.
        let relations = kernel(field, &leading.transpose(), inner)?.transpose();
        let constants = relations.map(|weight| ring.polynomial(vec![weight.clone()]));
        let lowered = mul(ring, &constants, &rows, inner)?;
        let gap = top - highest_degree(lowered.entries());
        for k in 0..relations.rows() {
            let weights = relations.row(k);
            let last = weights.iter().rposition(|weight| !field.is_zero(weight));
            let row = rows.row_mut(last.expect("a basis vector is not 0"));
            for (entry, low) in row.iter_mut().zip(lowered.row(k)) {
                *entry = ring.combine(&ring.zero(), gap, low, false);
            }
        }
        order += gap as i64;
    }
}
