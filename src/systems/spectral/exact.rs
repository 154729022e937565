//! Spectral factors that lie over the coefficient field.

use super::spectrum::{Spectrum, value_at};
use crate::base::error::{Error, Result};
use crate::linear::{inverse, last_minor, mul, solve_square};
use crate::matrix::Matrix;
use crate::ring::dense::normal;
use crate::ring::matrices::{adjoint, sub};
use crate::ring::transfer::{Function, Poly, degree, highest_degree, mirrored_in_axis, quotient};
use crate::ring::{Euclidean, Field, Polynomials, Ring};
use crate::wiener_hopf::Contour;

/// W and Σ.
pub(super) type Factors<K> = (Matrix<Function<K>>, Matrix<<K as Ring>::Elem>);

impl<K: Field> Spectrum<'_, K> {
    /// With whether W is shown to have the least degree.
    pub fn factor_exactly(&self) -> Result<(Factors<K>, bool)> {
        let ring = self.field.base();
        let basis = self.most_balanced_basis()?;
        let rooms = self.rooms(&basis);
        let poles = ring.mul(&self.inner_poles(), &self.contour_poles(&|_| true));
        let d = normal(ring, &self.bending.polynomial(&poles));
        let mut p = self.unbent(&basis);
        if rooms.iter().any(|&room| room != 0) {
            if self.contour == Contour::Circle {
                return Err(self.is_unbalanced(Some(&rooms)));
            }
            p = self.with_constant_form(&p, &d, &rooms)?;
        }
        let w = self
            .in_normal_form(&p, &d)?
            .map(|entry| quotient(self.field, entry, &d));
        let sigma = self.middle_factor(&w)?;
        // The degree of W is half that of S, and at most this more. If the zeros leave no choice, half is too little.
        let excess: i64 = rooms.iter().map(|room| room.max(&0)).sum();
        Ok(((w, sigma), excess == 0 || excess == 1 && self.is_forced()))
    }

    fn most_balanced_basis(&self) -> Result<Matrix<Poly<K>>> {
        let imbalance = |basis: &Matrix<Poly<K>>| -> i64 {
            self.rooms(basis).iter().map(|room| room.abs()).sum()
        };
        let mut best = self.basis(0)?;
        for choice in 1..self.choices() {
            if imbalance(&best) == 0 {
                break;
            }
            let basis = self.basis(choice)?;
            if imbalance(&basis) < imbalance(&best) {
                best = basis;
            }
        }
        Ok(best)
    }

    /// Why there is no factor, where no basis has all the degree of d. `rooms` are known for an exact one.
    pub fn is_unbalanced(&self, rooms: Option<&[i64]>) -> Error {
        if !self.is_forced() {
            return Error::limit(
                "no factor was found, though one may exist: the spectrum is indefinite, and its zeros on the contour \
                 can be split in more ways than the limit lets be tried",
            );
        }
        let Some(rooms) = rooms else {
            return Error::NoFactorization(
                "the spectrum has no factorization: its partial indices are not all 0".into(),
            );
        };
        let mut indices = rooms.to_vec();
        indices.sort_unstable_by(|a, b| b.cmp(a));
        Error::NoFactorization(format!(
            "the spectrum has no factorization: its partial indices are {indices:?}, and not all 0"
        ))
    }

    /// On the axis W may have a pole at ∞, so columns of too high a degree can stay.
    ///
    /// Entry (i, j) of `G = V~·S⁻¹·V`, for `V = P/d`, is a polynomial of degree at most `−room_i − room_j`. So with the
    /// columns of positive, zero and negative room as blocks, G is zero above its antidiagonal, and constant in the
    /// middle. The short columns then make the rest constant too.
    fn with_constant_form(
        &self,
        p: &Matrix<Poly<K>>,
        d: &Poly<K>,
        rooms: &[i64],
    ) -> Result<Matrix<Poly<K>>> {
        let field = self.field;
        let inner = &self.settings.inner();
        let v = p.map(|entry| quotient(field, entry, d));
        let with_sign = |sign: i64| {
            let columns: Vec<usize> = (0..rooms.len())
                .filter(|&j| rooms[j].signum() == sign)
                .collect();
            v.select_cols(&columns)
        };
        let mirrored =
            |a: &Matrix<Function<K>>| a.transpose().map(|entry| mirrored_in_axis(field, entry));
        let form = |a: &Matrix<Function<K>>, b: &Matrix<Function<K>>| {
            mul(
                field,
                &mirrored(a),
                &solve_square(field, self.given, b, inner)?,
                inner,
            )
        };
        let (short, middle, long) = (with_sign(1), with_sign(0), with_sign(-1));

        let dual = inverse(field, &form(&long, &short)?, inner)?;
        let short = mul(field, &short, &dual, inner)?;
        let excess = mul(field, &short, &form(&long, &middle)?, inner)?;
        let middle = sub(field, middle.view(), excess.view());
        let two = field.base().integer(2.into());
        let half = quotient(field, &field.base().one(), &two);
        let excess = mul(field, &short, &form(&long, &long)?, inner)?;
        let long = sub(
            field,
            long.view(),
            excess.map(|entry| field.mul(entry, &half)).view(),
        );

        let whole = short.beside(&middle).beside(&long);
        Ok(whole.map(|entry| field.mul(entry, &d.clone().into()).numerator))
    }

    /// P times the constant matrix that puts the stacked coefficients of `P/d` at ∞ in reduced column echelon form.
    fn in_normal_form(&self, p: &Matrix<Poly<K>>, d: &Poly<K>) -> Result<Matrix<Poly<K>>> {
        let ring = self.field.base();
        let constants = ring.coefficient_ring();
        let inner = &self.settings.inner();
        let series = p.map(|entry| {
            let raised = ring.combine(&ring.zero(), degree(d), entry, false);
            ring.div_rem(&raised, d).expect("d is monic").0
        });
        let stack = stacked(ring, &series);
        let (pivots, _) = last_minor(constants, &stack.transpose(), inner)?;
        let rows: Vec<usize> = pivots.iter().map(|pivot| pivot.1).collect();
        let change = inverse(constants, &stack.select_rows(&rows), inner)?;
        mul(
            ring,
            p,
            &change.map_into(|c| ring.polynomial(vec![c])),
            inner,
        )
    }

    /// `Σ = W⁻¹·S·W~⁻¹`, at one point.
    fn middle_factor(&self, w: &Matrix<Function<K>>) -> Result<Matrix<K::Elem>> {
        let ring = self.field.base();
        let constants = ring.coefficient_ring();
        let inner = &self.settings.inner();
        let (points, s) = self.sample();
        let [here, there] = points.map(|point| w.map(|entry| value_at(ring, entry, &point)));
        let half = solve_square(constants, &here, &s, inner)?;
        solve_square(constants, &there, &adjoint(constants, &half), inner)
    }
}

/// The coefficient matrices on top of each other, from the highest power down.
pub(super) fn stacked<K: Field>(ring: &Polynomials<K>, a: &Matrix<Poly<K>>) -> Matrix<K::Elem> {
    let top = highest_degree(a.entries());
    Matrix::from_fn((top + 1) * a.rows(), a.cols(), |k, j| {
        ring.coefficient(&a[(k % a.rows(), j)], top - k / a.rows())
    })
}
