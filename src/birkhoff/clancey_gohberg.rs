//! The algorithm of Clancey and Gohberg (Factorization of Matrix Functions and Singular Integral
//! Operators, 1981).
//!
//! It keeps `z^m·M = M₋·D·M′`. Each round takes all powers of z out of the rows of M′ into D, sorted
//! downward, and then clears the constant terms of one row with the rows above it.

use super::split::Split;
use super::{Birkhoff, Loop};
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::kernel;
use crate::matrix::{Matrix, sorted};
use crate::ring::dense::exact;
use crate::ring::matrices::identity;
use crate::ring::{Field, LaurentPolynomial, Ring};

/// The state after the powers were taken out and sorted.
pub(crate) struct Round<'a, E> {
    /// Row k is the earlier row `order[k]`.
    pub order: &'a [usize],
    /// The powers of z in D, for the loop itself.
    pub powers: Vec<i64>,
    /// M′.
    pub rest: &'a Matrix<LaurentPolynomial<E>>,
    /// The row that changes next, and the multiples of the rows above that are added to it.
    pub operation: Option<(usize, &'a [E])>,
}

/// The raw factors, and the normalised ones.
pub(crate) fn factor<K: Field>(
    m: &Loop<'_, K>,
    watch: &mut dyn FnMut(Round<'_, K::Elem>),
    settings: &Settings,
) -> Result<(Birkhoff<K>, Birkhoff<K>)> {
    let (ring, size, inner) = (m.ring, m.matrix.rows(), settings.inner());
    let (field, total) = (ring.polynomials().coefficient_ring(), m.determinant.degree().unwrap_or(0));
    let (mut minus, mut powers, mut rest) =
        (identity(ring, size), vec![0; size], m.matrix.map(|entry| ring.polynomial(0, entry.0.clone())));
    loop {
        for (i, power) in powers.iter_mut().enumerate() {
            let lowest =
                rest.row(i).iter().filter_map(|entry| entry.powers()).map(|powers| powers.0).min().unwrap_or(0);
            rest.row_mut(i).iter_mut().filter(|entry| !ring.is_zero(entry)).for_each(|entry| entry.low -= lowest);
            *power += lowest;
        }
        let order = sorted(0..size, &|&i| -powers[i]);
        (minus, rest, powers) =
            (minus.select_cols(&order), rest.select_rows(&order), order.iter().map(|&i| powers[i]).collect());
        settings.report("Clancey–Gohberg", powers.iter().sum::<i64>() as usize, total)?;

        let constants =
            Matrix::from_fn(size, size, |j, i| rest[(i, j)].coefficient(0).cloned().unwrap_or_else(|| field.zero()));
        let relations = kernel(field, &constants, &inner)?;
        let dependent = (0..size).rev().find(|&i| relations.cols() > 0 && !field.is_zero(&relations[(i, 0)]));
        let multiples: Vec<K::Elem> = dependent
            .iter()
            .flat_map(|&row| (0..row).map(move |i| (i, row)))
            .map(|(i, row)| exact(field, &relations[(i, 0)], &relations[(row, 0)]))
            .collect();
        let operation = dependent.map(|row| (row, &multiples[..]));
        watch(Round {
            order: &order,
            powers: powers.iter().map(|power| power + m.low).collect(),
            rest: &rest,
            operation,
        });
        let Some(row) = dependent else { break };
        for (above, multiple) in multiples.iter().enumerate() {
            let (forward, backward) = (
                ring.polynomial(0, vec![multiple.clone()]),
                ring.polynomial(powers[row] - powers[above], vec![field.neg(multiple)]),
            );
            for k in 0..size {
                rest[(row, k)] = ring.add(&rest[(row, k)], &ring.mul(&forward, &rest[(above, k)]));
                minus[(k, above)] = ring.add(&minus[(k, above)], &ring.mul(&backward, &minus[(k, row)]));
            }
        }
    }
    // M₋·D is a polynomial matrix, since it is z^m·M times the inverse of M′.
    let columns = Matrix::from_fn(size, size, |i, j| ring.to_polynomial(&minus[(i, j)], -powers[j]));
    let raw = Split {
        degrees: powers.iter().map(|&power| power as usize).collect(),
        inner: columns,
        outer: rest.map(|entry| ring.to_polynomial(entry, 0)),
    };
    let normalised = m.normalised(&raw.inner, &raw.outer, settings)?;
    Ok((m.factors(raw), normalised))
}
