//! Loops of high degree, by approximant bases (Giorgi, Jeannerod and Villard 2003).
//!
//! If P is a reduced basis of the rows p with `p·N ≡ 0 mod z^σ`, then `R = P·N/z^σ` is a polynomial
//! matrix. Once R(0) is invertible, R is a plus factor of N, and `N·R⁻¹` is column reduced.

use super::split::PolynomialMatrix;
use crate::base::error::Result;
use crate::base::settings::Settings;
use crate::base::tuning::tuning;
use crate::linear::{inverse, mul, rank};
use crate::matrix::{Matrix, sorted};
use crate::ring::dense::Shifted;
use crate::ring::internals::Internals;
use crate::ring::matrices::sub;
use crate::ring::{Field, Polynomial, Polynomials};

struct Series<'a, K> {
    ring: &'a Polynomials<K>,
    settings: Settings,
}

/// `N = reduced·unimodular`, for an N of this degree whose determinant is a monomial.
pub(super) fn factor<K: Field>(
    ring: &Polynomials<K>,
    n: &PolynomialMatrix<K>,
    degree: usize,
    settings: &Settings,
) -> Result<[PolynomialMatrix<K>; 2]> {
    let series = Series {
        ring,
        settings: settings.inner(),
    };
    let step = degree.div_ceil(2);
    let mut plus = n.clone();
    let mut degrees = vec![0; n.rows()];
    while rank(
        ring.coefficient_ring(),
        &series.constants(&plus),
        &series.settings,
    )? < n.rows()
    {
        let basis = series.basis(&plus, step, &mut degrees)?;
        plus = series.part(&series.times(&basis, &plus)?, step, usize::MAX);
    }
    Ok([
        series.part(
            &series.times(n, &series.inverse(&plus, degree + 1)?)?,
            0,
            degree + 1,
        ),
        plus,
    ])
}

impl<K: Field> Series<'_, K> {
    fn times(
        &self,
        a: &PolynomialMatrix<K>,
        b: &PolynomialMatrix<K>,
    ) -> Result<PolynomialMatrix<K>> {
        mul(self.ring, a, b, &self.settings)
    }

    /// `a/z^start mod z^length`.
    fn part(&self, a: &PolynomialMatrix<K>, start: usize, length: usize) -> PolynomialMatrix<K> {
        a.map(|entry| {
            self.ring
                .polynomial(entry.0.iter().skip(start).take(length).cloned().collect())
        })
    }

    fn constants(&self, a: &PolynomialMatrix<K>) -> Matrix<K::Elem> {
        a.map(|entry| {
            entry
                .0
                .first()
                .cloned()
                .unwrap_or_else(|| self.ring.coefficient_ring().zero())
        })
    }

    /// `a⁻¹ mod z^order`, by Newton's iteration.
    fn inverse(&self, a: &PolynomialMatrix<K>, order: usize) -> Result<PolynomialMatrix<K>> {
        let ring = self.ring;
        let half = order.div_ceil(2);
        if order == 1 {
            return Ok(
                inverse(ring.coefficient_ring(), &self.constants(a), &self.settings)?
                    .map_into(|c| ring.polynomial(vec![c])),
            );
        }
        let known = self.inverse(a, half)?;
        let excess = self.part(
            &self.times(&self.part(a, 0, order), &known)?,
            half,
            order - half,
        );
        let correction = self
            .part(&self.times(&known, &excess)?, 0, order - half)
            .map(|entry| ring.combine(&Polynomial(Vec::new()), half, entry, false));
        Ok(sub(ring, known.view(), correction.view()))
    }

    /// The approximant basis of `a` at `order`, reduced for the row `degrees`, which it updates.
    fn basis(
        &self,
        a: &PolynomialMatrix<K>,
        order: usize,
        degrees: &mut [usize],
    ) -> Result<PolynomialMatrix<K>> {
        if order <= tuning().approximant_base {
            return Ok(self.basis_by_steps(a, order, degrees));
        }
        let a = self.part(a, 0, order);
        let half = order / 2;
        let first = self.basis(&a, half, degrees)?;
        let second = self.basis(
            &self.part(&self.times(&first, &a)?, half, order - half),
            order - half,
            degrees,
        )?;
        self.times(&second, &first)
    }

    /// One order at a time. A row of `[P·a | P]` is one vector, degree after degree.
    fn basis_by_steps(
        &self,
        a: &PolynomialMatrix<K>,
        order: usize,
        degrees: &mut [usize],
    ) -> PolynomialMatrix<K> {
        let field = self.ring.coefficient_ring();
        let size = a.rows();
        let width = 2 * a.rows();
        let start = |i: usize, at: usize| match at % width {
            j if j < size => a[(i, j)]
                .0
                .get(at / width)
                .cloned()
                .unwrap_or_else(|| field.zero()),
            _ if at == size + i => field.one(),
            _ => field.zero(),
        };
        let mut rows: Vec<Vec<K::Elem>> = (0..size)
            .map(|i| (0..(order + 1) * width).map(|at| start(i, at)).collect())
            .collect();
        for layer in (0..order).map(|t| t * width) {
            let mut pivots: Vec<(usize, usize, K::Elem)> = Vec::new();
            for i in sorted(0..size, &|&i| degrees[i] as i64) {
                let mut row = std::mem::take(&mut rows[i]);
                for (above, at, inverse) in &pivots {
                    let factor = field.mul(&row[*at], inverse);
                    field.subtract_combination(
                        &mut row,
                        &[Shifted {
                            factor,
                            offset: 0,
                            values: &rows[*above],
                        }],
                    );
                }
                pivots.extend(
                    (layer..layer + size)
                        .find_map(|at| Some((i, at, field.divide(&field.one(), &row[at])?))),
                );
                rows[i] = row;
            }
            for (i, ..) in pivots {
                rows[i].rotate_right(width);
                rows[i][..width].fill(field.zero());
                degrees[i] += 1;
            }
        }
        Matrix::from_fn(size, size, |i, j| {
            self.ring.polynomial(
                rows[i]
                    .iter()
                    .skip(size + j)
                    .step_by(width)
                    .cloned()
                    .collect(),
            )
        })
    }
}
