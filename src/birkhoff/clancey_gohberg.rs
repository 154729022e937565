//! The algorithm of Clancey and Gohberg (Factorization of Matrix Functions and Singular Integral
//! Operators, 1981).
//!
//! It keeps `z^m·M = M₋·D·M′`. Each round takes all powers of z out of the rows of M′ into D, sorted
//! downward, and then clears the constant terms of one row with the rows above it.

use super::loops::Loop;
use super::result::Birkhoff;
use super::split::Split;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::linear::kernel;
use crate::matrix::{Matrix, sorted};
use crate::ring::dense::exact;
use crate::ring::matrices::identity;
use crate::ring::{Field, Laurent, LaurentPolynomial, Ring};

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

/// `z^m·M = M₋·D·M′`.
struct Reduction<'a, K: Field> {
    ring: &'a Laurent<K>,
    /// M₋, a polynomial in z⁻¹ whose determinant is constant.
    minus: Matrix<LaurentPolynomial<K::Elem>>,
    /// D = diag(z^powers).
    powers: Vec<i64>,
    /// M′, a polynomial in z.
    rest: Matrix<LaurentPolynomial<K::Elem>>,
}

/// At z = 0, this row of M′ plus these multiples of the rows above it is zero.
struct Relation<E> {
    row: usize,
    multiples: Vec<E>,
}

/// The raw factors, and the normalised ones.
pub(crate) fn factor<K: Field>(
    m: &Loop<'_, K>,
    watch: &mut dyn FnMut(Round<'_, K::Elem>),
    settings: &Settings,
) -> Result<(Birkhoff<K>, Birkhoff<K>)> {
    // Each round moves a power of z from det M′ to det D, so there are at most this many.
    let total = m.determinant.degree().unwrap_or(0);
    let mut state = Reduction::new(m);
    loop {
        state.take_out_powers_of_z();
        let order = state.sort_rows_by_power();
        settings.report(
            "Clancey–Gohberg",
            state.powers.iter().sum::<i64>() as usize,
            total,
        )?;
        let relation = state.first_row_dependent_at_zero(settings)?;
        watch(state.round(m.low, &order, relation.as_ref()));
        match relation {
            Some(relation) => state.clear_constant_terms(&relation),
            None => break,
        }
    }
    let raw = state.into_factors();
    let normalised = m.normalised(&raw.inner, &raw.outer, settings)?;
    Ok((m.factors(raw), normalised))
}

impl<'a, K: Field> Reduction<'a, K> {
    /// M₋ = D = I.
    fn new(m: &Loop<'a, K>) -> Self {
        let ring = m.ring;
        let size = m.matrix.rows();
        Self {
            ring,
            minus: identity(ring, size),
            powers: vec![0; size],
            rest: m.matrix.map(|entry| ring.polynomial(0, entry.0.clone())),
        }
    }

    fn size(&self) -> usize {
        self.powers.len()
    }

    fn field(&self) -> &'a K {
        self.ring.polynomials().coefficient_ring()
    }

    /// Moves the highest power of z that divides each row of M′ into D.
    fn take_out_powers_of_z(&mut self) {
        for i in 0..self.size() {
            let ranges = self
                .rest
                .row(i)
                .iter()
                .filter_map(LaurentPolynomial::powers);
            let common = ranges.map(|(lowest, _)| lowest).min().unwrap_or(0);
            for entry in self.rest.row_mut(i) {
                if !self.ring.is_zero(entry) {
                    entry.low -= common;
                }
            }
            self.powers[i] += common;
        }
    }

    /// Permutes so that the powers in D decrease. Row k is then the earlier row `order[k]`.
    fn sort_rows_by_power(&mut self) -> Vec<usize> {
        let order = sorted(0..self.size(), &|&i| -self.powers[i]);
        self.minus = self.minus.select_cols(&order);
        self.powers = order.iter().map(|&i| self.powers[i]).collect();
        self.rest = self.rest.select_rows(&order);
        order
    }

    /// `None` if M′(0) is invertible, which makes M′ a plus factor.
    fn first_row_dependent_at_zero(
        &self,
        settings: &Settings,
    ) -> Result<Option<Relation<K::Elem>>> {
        let field = self.field();
        let at_zero = self.rest.map(|entry| {
            entry
                .coefficient(0)
                .cloned()
                .unwrap_or_else(|| field.zero())
        });
        let relations = kernel(field, &at_zero.transpose(), &settings.inner())?;
        if relations.cols() == 0 {
            return Ok(None);
        }
        // The first vector of the kernel ends at the first row that depends on those above it.
        let weights: Vec<&K::Elem> = (0..self.size()).map(|i| &relations[(i, 0)]).collect();
        let row = weights
            .iter()
            .rposition(|weight| !field.is_zero(weight))
            .expect("a basis vector is not zero");
        let multiples = weights[..row]
            .iter()
            .map(|weight| exact(field, weight, weights[row]))
            .collect();
        Ok(Some(Relation { row, multiples }))
    }

    /// Adds the multiples of the rows above to the row of M′, and undoes that on the columns of M₋.
    fn clear_constant_terms(&mut self, relation: &Relation<K::Elem>) {
        let ring = self.ring;
        let row = relation.row;
        for (above, multiple) in relation.multiples.iter().enumerate() {
            let forward = ring.polynomial(0, vec![multiple.clone()]);
            // Passing through D gives this power, which is not positive, since the powers decrease.
            let power = self.powers[row] - self.powers[above];
            let backward = ring.polynomial(power, vec![self.field().neg(multiple)]);
            for k in 0..self.size() {
                let added_to_row = ring.mul(&forward, &self.rest[(above, k)]);
                self.rest[(row, k)] = ring.add(&self.rest[(row, k)], &added_to_row);
                let added_to_column = ring.mul(&backward, &self.minus[(k, row)]);
                self.minus[(k, above)] = ring.add(&self.minus[(k, above)], &added_to_column);
            }
        }
    }

    /// For a loop whose lowest power of z is `low`.
    fn round<'r>(
        &'r self,
        low: i64,
        order: &'r [usize],
        relation: Option<&'r Relation<K::Elem>>,
    ) -> Round<'r, K::Elem> {
        Round {
            order,
            powers: self.powers.iter().map(|power| power + low).collect(),
            rest: &self.rest,
            operation: relation.map(|relation| (relation.row, &relation.multiples[..])),
        }
    }

    /// M₋·D and M′. The first is a polynomial matrix too, since it is z^m·M times the inverse of M′.
    fn into_factors(self) -> Split<K::Elem> {
        let ring = self.ring;
        let times_power = |i, j| ring.to_polynomial(&self.minus[(i, j)], -self.powers[j]);
        Split {
            degrees: self.powers.iter().map(|&power| power as usize).collect(),
            inner: Matrix::from_fn(self.size(), self.size(), times_power),
            outer: self.rest.map(|entry| ring.to_polynomial(entry, 0)),
        }
    }
}
