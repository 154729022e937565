//! The conditions on a spectral factor at the zeros of one irreducible factor f of det N.
//!
//! Let `U·N·V = diag(f^m_i)`, with U and V invertible at f. Inside the circle, a column v of P needs `U_i·v ≡ 0` modulo
//! `f^m_i`. On the circle it needs that modulo `f^⌊m_i/2⌋`. The rows with odd `m_i`, which a definite spectrum lacks,
//! carry a Hermitian form, and each vector of a maximal isotropic space gives one more condition. There is such a space
//! exactly if as many eigenvalues of S turn positive there as negative.

use super::isotropic::Form;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::matrix::Matrix;
use crate::numeric::ball::{Ball, Precision};
use crate::numeric::roots::Location;
use crate::ring::dense::{exact, remainder};
use crate::ring::terms::terms_of;
use crate::ring::transfer::{Function, Functions, Poly, mirrored_in_circle, quotient};
use crate::ring::{Domain, Euclidean, Field, Polynomials, Ring, power};
use crate::wiener_hopf::circle::Piece;

/// `row·v` vanishes to this order at some zeros of f.
#[derive(Clone)]
pub(super) struct Condition<K: Field> {
    pub row: Vec<Poly<K>>,
    pub order: usize,
}

pub(super) struct Place<K: Field> {
    functions: Functions<K>,
    pub piece: Piece<K>,
    /// The `U_i` and `m_i`, where that is positive.
    pub inside: Vec<Condition<K>>,
    /// On the rows of odd order, if f has zeros on the circle.
    form: Option<Form<K>>,
}

/// The orthogonal conditions that only real square roots can make isotropic.
pub(super) struct Unpaired<K: Field> {
    pub condition: Condition<K>,
    /// Its value under the form, up to a factor that all share.
    pub value: Poly<K>,
}

/// The values of the unpaired conditions at one zero.
pub(super) struct AtZero {
    pub zero: Ball,
    pub values: Vec<Ball>,
}

impl<K: Field> Place<K> {
    pub fn new(
        functions: &Functions<K>,
        [n, adjugate]: [&Matrix<Poly<K>>; 2],
        (multiplicity, piece): (usize, Piece<K>),
        settings: &Settings,
    ) -> Result<Self> {
        let f = &piece.polynomial;
        let mut place = Self {
            functions: functions.clone(),
            inside: smith_rows(functions.base(), adjugate, f, multiplicity, settings)?,
            piece,
            form: None,
        };
        if place.piece.has(Location::On) && place.odd().next().is_some() {
            let gram = place.gram(n);
            place.form = Some(Form::new(functions, &place.piece.polynomial, &gram));
        }
        Ok(place)
    }

    fn odd(&self) -> impl Iterator<Item = &Condition<K>> {
        self.inside.iter().filter(|own| own.order % 2 == 1)
    }

    fn power_of_factor(&self, exponent: usize) -> Poly<K> {
        power(
            self.functions.base(),
            &self.piece.polynomial,
            exponent as u64,
        )
    }

    /// `u_i·N·u_j~/f`, for the rows `u_i = U_i/f^⌊m_i/2⌋` of odd order.
    fn gram(&self, n: &Matrix<Poly<K>>) -> Matrix<Function<K>> {
        let field = &self.functions;
        let ring = field.base();
        let odd: Vec<&Condition<K>> = self.odd().collect();
        Matrix::from_fn(odd.len(), odd.len(), |i, j| {
            let mut sum = field.zero();
            for k in 0..n.cols() {
                let pairs: Vec<_> = (0..n.rows())
                    .map(|l| (&odd[i].row[l], &n[(l, k)]))
                    .collect();
                let left = quotient(
                    field,
                    &ring.dot(&pairs),
                    &self.power_of_factor(odd[i].order / 2 + 1),
                );
                let right = quotient(
                    field,
                    &odd[j].row[k],
                    &self.power_of_factor(odd[j].order / 2),
                );
                sum = field.add(&sum, &field.mul(&left, &mirrored_in_circle(field, &right)));
            }
            sum
        })
    }

    /// That the combination of the `u_i·v` with these weights vanishes.
    fn combination(&self, weights: &[Poly<K>]) -> Condition<K> {
        let ring = self.functions.base();
        let highest = self.odd().map(|own| own.order / 2).max().unwrap_or(0);
        let mut row = vec![ring.zero(); self.inside[0].row.len()];
        for (weight, own) in weights.iter().zip(self.odd()) {
            let factor = ring.mul(weight, &self.power_of_factor(highest - own.order / 2));
            for (sum, entry) in row.iter_mut().zip(&own.row) {
                *sum = ring.add(sum, &ring.mul(&factor, entry));
            }
        }
        Condition {
            row,
            order: highest + 1,
        }
    }

    /// Whether there are several ways to split its zeros on the circle, which `choice` picks from.
    pub fn has_choices(&self) -> bool {
        self.form.is_some()
    }

    /// The conditions over K at the zeros on the circle.
    pub fn on_circle(&self, choice: usize) -> Vec<Condition<K>> {
        let mut conditions = Vec::new();
        for own in self.inside.iter().filter(|own| own.order > 1) {
            conditions.push(Condition {
                row: own.row.clone(),
                order: own.order / 2,
            });
        }
        if let Some(form) = &self.form {
            let vectors = form.isotropic_vectors(choice);
            conditions.extend(vectors.iter().map(|weights| self.combination(weights)));
        }
        conditions
    }

    pub fn unpaired(&self) -> Vec<Unpaired<K>> {
        let lines = self.form.iter().flat_map(Form::lines);
        let unpaired = |(weights, value): (&Vec<Poly<K>>, Poly<K>)| Unpaired {
            condition: self.combination(weights),
            value,
        };
        lines.map(unpaired).collect()
    }

    /// For each zero on the circle. `None` if a sign is not known.
    pub fn values_on_circle(
        &self,
        precision: Precision,
        settings: &Settings,
    ) -> Result<Option<Vec<AtZero>>> {
        let unpaired = self.unpaired();
        let mut all = Vec::new();
        if unpaired.is_empty() {
            return Ok(Some(all));
        }
        let mut roots = self.piece.roots.clone();
        for zero in roots.narrowed(Location::On, precision, settings)? {
            let mut values = Vec::new();
            for own in &unpaired {
                let terms = terms_of(self.functions.base(), &own.value).unwrap_or_default();
                let value = precision.value_at(&precision.polynomial(&roots.field, &terms), &zero);
                if value.re.abs() <= value.radius {
                    return Ok(None);
                }
                values.push(value);
            }
            all.push(AtZero { zero, values });
        }
        Ok(Some(all))
    }

    /// Whether S has as many positive eigenvalues before each zero on the circle as after it.
    pub fn keeps_signature(&self, settings: &Settings) -> Result<bool> {
        let mut precision = Precision(256);
        loop {
            if let Some(all) = self.values_on_circle(precision, settings)? {
                let negative =
                    |values: &[Ball]| values.iter().filter(|value| value.re.is_negative()).count();
                return Ok(all
                    .iter()
                    .all(|at| 2 * negative(&at.values) == at.values.len()));
            }
            precision.0 *= 2;
        }
    }
}

/// Modulo the power `f^μ` in det N, the rows of adj N span those of `f^(μ − m_i)·U_i`. So elimination with pivots of least
/// order finds the `U_i`, from the largest `m_i` down.
fn smith_rows<K: Field>(
    ring: &Polynomials<K>,
    adjugate: &Matrix<Poly<K>>,
    f: &Poly<K>,
    multiplicity: usize,
    settings: &Settings,
) -> Result<Vec<Condition<K>>> {
    let mut order = multiplicity;
    let mut modulus = power(ring, f, order as u64);
    let mut rest = adjugate.clone();
    let mut missing = multiplicity;
    let mut conditions = Vec::new();
    loop {
        settings.check_cancelled()?;
        let is_unit = |entry: &Poly<K>| ring.divide(entry, f).is_none();
        let Some(at) = rest.entries().iter().position(is_unit) else {
            rest = rest.map(|entry| exact(ring, entry, f));
            modulus = exact(ring, &modulus, f);
            order -= 1;
            continue;
        };
        let (pivot_row, pivot_column) = (at / rest.cols(), at % rest.cols());
        let reduced = |entry: &Poly<K>| remainder(ring, entry, &modulus);
        let row: Vec<Poly<K>> = rest.row(pivot_row).iter().map(reduced).collect();
        conditions.push(Condition {
            row: row.clone(),
            order,
        });
        missing -= order;
        if missing == 0 {
            return Ok(conditions);
        }
        let (_, reciprocal, _) = ring.extended_gcd(&row[pivot_column], &modulus);
        for i in 0..rest.rows() {
            let factor = reduced(&ring.mul(&rest[(i, pivot_column)], &reciprocal));
            for (entry, value) in rest.row_mut(i).iter_mut().zip(&row) {
                *entry = reduced(&ring.sub(entry, &ring.mul(&factor, value)));
            }
        }
    }
}
